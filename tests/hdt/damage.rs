//! Files that are damaged, cut off, lying or of a kind that is not read.

use rdfbulk::{Code, Format, Input, Strictness};

use crate::file::{File, Numbers, SAMPLE, seal};
use crate::loaded::Loaded;
use crate::{graph_of, load, load_once, options, scattered};

fn changed(change: impl FnOnce(&mut File)) -> Loaded {
    let mut file = File::shaped(&SAMPLE, "SPO", 2);
    change(&mut file);
    load(&file.bytes(), &options(|it| it.strictness = Strictness::Lenient))
}

#[test]
fn damage_to_any_byte_but_the_headers_text_is_an_error_before_any_triple() {
    let bytes = File::of(&SAMPLE).bytes();
    let header = bytes.windows(3).position(|it| it == b"_:h").unwrap();
    for at in 0..bytes.len() {
        for mask in [0x01, 0x07, 0x18, 0x80, 0xFF] {
            let mut bytes = bytes.clone();
            bytes[at] ^= mask;
            let loaded = load_once(&bytes, &options(|it| it.strictness = Strictness::Lenient));
            if (header..header + 16).contains(&at) {
                assert_eq!(loaded.graph(), graph_of(&SAMPLE));
            } else {
                assert!(loaded.error.is_some() && loaded.lines().is_empty(), "{at} {mask}");
            }
        }
    }
}

#[test]
fn damage_in_any_piece_of_a_long_array_is_found() {
    let bytes = File::of(&scattered(3000, 100)).bytes();
    for at in (bytes.len() / 8..bytes.len() * 7 / 8).step_by(bytes.len() / 11) {
        let mut bytes = bytes.clone();
        bytes[at] ^= 1;
        let loaded = load(&bytes, &options(|_| {}));
        loaded.fails(Code::Container, "the checksum of the dictionary's objects, from byte");
        assert_eq!(loaded.lines(), [""; 0]);
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_says_so() {
    let bytes = File::of(&SAMPLE).bytes();
    for length in 0..bytes.len() {
        let loaded = load_once(&bytes[..length], &options(|it| it.concatenated = length % 2 == 0));
        loaded.fails(Code::Truncated, "the HDT file is cut off in ");
        assert_eq!(loaded.lines(), [""; 0]);
    }
}

#[test]
fn files_that_were_joined_do_not_pass_for_the_first() {
    let bytes = File::of(&SAMPLE).bytes();
    let cause = format!("it ends at byte {}, and more bytes follow", bytes.len());
    let joined = format!("{cause}; HDT files cannot be joined, so name them as separate inputs");
    load(&bytes.repeat(2), &options(|_| {})).fails(Code::Container, &joined);
    let padded = load(&[&bytes[..], b"\n"].concat(), &options(|_| {}));
    assert!(padded.fails(Code::Container, &cause).message().ends_with(&cause));
}

#[test]
fn a_file_with_a_damaged_start_does_not_pass_for_text() {
    let bytes = File::of(&SAMPLE).bytes();
    let zeroed = [&[0; 64], &bytes[64..]].concat();
    let [answer, marked] =
        ["HTTP/1.1 200 OK\r\n\r\n", "\u{FEFF}"].map(|start| [start.as_bytes(), &bytes].concat());
    let lenient = options(|it| it.strictness = Strictness::Lenient);
    for damaged in [&zeroed, &answer, &marked] {
        let loaded = load_once(damaged, &lenient);
        loaded.fails(Code::WrongFormat, "this is not HDT, or its first bytes are damaged");
        assert_eq!(loaded.lines(), [""; 0]);
    }
    for (name, expected) in [("a.rdf", "RDF/XML"), ("a.ttl", "Turtle")] {
        let loaded = Loaded::from([Input::bytes(marked.clone()).with_name(name)], &lenient);
        assert_eq!(
            loaded.fails(Code::WrongFormat, "").message(),
            format!("this looks like damaged HDT (other bytes come before '$HDT'), not {expected}")
        );
    }
    load_once(b"PAR1\0", &lenient).fails(Code::WrongFormat, "a Parquet file, not HDT");
}

/// `Loaded` fails on a panic and on a batch that breaks its contract.
#[test]
fn any_byte_may_lie_under_right_checksums() {
    let bytes = File::shaped(&SAMPLE, "SPO", 2).bytes();
    let (mut errors, mut graphs) = (0, 0);
    for at in 0..bytes.len() {
        for value in [0, bytes[at].wrapping_add(1), bytes[at].wrapping_sub(1), 0x7F, 0xFF] {
            let mut bytes = bytes.clone();
            bytes[at] = value;
            seal(&mut bytes);
            let loaded = load(&bytes, &options(|it| it.strictness = Strictness::Lenient));
            errors += usize::from(loaded.error.is_some() && !loaded.lines().is_empty());
            graphs += usize::from(loaded.error.is_none());
        }
    }
    assert!(errors > 50 && graphs > 50, "{errors} {graphs}");
}

#[test]
fn no_length_is_believed() {
    for len in [1 << 20, 1 << 40, 1 << 61, u64::MAX] {
        changed(|it| it.sequences[1].len = len).fails(Code::Truncated, "the second sequence");
        changed(|it| it.bitmaps[0].len = len).fails(Code::Truncated, "the first bitmap");
        changed(|it| it.sections[3].offsets.len = len).fails(Code::Truncated, "the offsets");
        changed(|it| it.sections[0].count = len).fails(Code::Container, "contradict each other");
        changed(|it| it.controls[1][1] = format!("length={len};")).fails(Code::Truncated, "header");
        // Numbers of no width take no room.
        let nothing = Numbers { len, ..Numbers::of(Vec::new()) };
        changed(|it| it.sequences[1] = nothing).fails(Code::Container, "shorter than its sequence");
    }
    changed(|it| it.sections[1].block_size = 0).fails(Code::Container, "contradict each other");
    changed(|it| it.sequences[0].width = 65).fails(Code::Container, "have 65 bits");
    changed(|it| it.controls[1][1].clear()).fails(Code::Container, "the header has no length");
    changed(|it| it.controls[2][1] = "x".repeat(1 << 20)).fails(Code::Container, "has no end");
}

#[test]
fn arrays_that_contradict_each_other_are_errors() {
    let fails =
        |cause, change: fn(&mut File)| changed(change).fails(Code::Container, cause).clone();
    fails("no predicate with the id 3", |it| it.sequences[0].values[1] = 3);
    fails("no subject with the id 5", |it| it.bitmaps[0].values.fill(1));
    fails("the first sequence of the triples ends before", |it| it.bitmaps[1].values.fill(1));
    fails("the second sequence of the triples ends before", |it| it.sequences[1].len -= 1);
    fails("out of order or out of range", |it| it.sections[3].offsets.values[1] = 0);
    fails("out of order or out of range", |it| it.sections[2].offsets.values[1] += 1);
    // A shared start that is longer than the string before, a missing NUL, and a string too many.
    fails("predicates cannot be decoded", |it| it.sections[2].strings[4] = 0x84);
    fails("predicates cannot be decoded", |it| it.sections[2].strings[6] = b'x');
    fails("shared terms cannot be decoded", |it| it.sections[0].count -= 1);

    let loaded = changed(|it| it.sequences[1].values[5] = 0);
    let position = loaded.fails(Code::Container, "no object with the id 0").position().unwrap();
    assert_eq!((loaded.lines().len(), position.line), (5, 6));
}

#[test]
fn what_cannot_be_read_is_named() {
    let fails =
        |cause, change: fn(&mut File)| changed(change).fails(Code::Container, cause).clone();
    fails("container of the type 'HDTv2'", |it| it.controls[0][0] = "<HDTv2>".into());
    fails("dictionary of the type 'http://purl.org/HDT/hdt#dictionaryMult'", |it| {
        it.controls[2][0] = "<http://purl.org/HDT/hdt#dictionaryMult>".into();
    });
    fails("triples of the type 'triplesList'", |it| it.controls[3][0] = "<triplesList>".into());
    fails("triples in an unknown order", |it| it.controls[3][1] = "order=0;".into());
    fails("objects in the encoding 4 (FM-index)", |it| it.sections[3].code = 4);
    fails("in the encoding 2 (32-bit integers)", |it| it.sequences[0].code = 2);
    fails("bitmap of the triples in the encoding 9 (unknown)", |it| it.bitmaps[1].code = 9);
    fails("blocks of more than 65536 strings", |it| {
        let section = &mut it.sections[2];
        (section.count, section.block_size, section.strings) = (70_000, 70_000, vec![0; 70_000]);
    });
}

#[test]
fn an_index_and_other_formats_are_told_from_hdt() {
    let bytes = File::of(&SAMPLE).bytes();
    let mut index = bytes.clone();
    index[4] = 5;
    seal(&mut index);
    let fails = |bytes: &[u8], format, cause| {
        load_once(bytes, &options(|it| it.format = format)).fails(Code::WrongFormat, cause).clone()
    };
    fails(&index, Format::Auto, "this is the index of an HDT file");
    fails(&index, Format::RdfXml, "this looks like the index of an HDT file");
    fails(&bytes, Format::Turtle, "looks like HDT, not Turtle; --format hdt reads it");
    fails(b"<e:s> <e:p> <e:o> .", Format::Hdt, "this is not HDT");
    fails(b"version https://git-lfs", Format::Auto, "a Git LFS pointer, not HDT");
}
