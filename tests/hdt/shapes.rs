//! The ways in which writers lay a graph out.

use rdfbulk::{Code, Loader};

use crate::file::{File, Numbers, ORDERS, SAMPLE};
use crate::{buffer, graph_of, load, load_once, options, scattered};

#[track_caller]
fn graph(file: &File) -> Vec<String> {
    load(&file.bytes(), &options(|_| {})).graph()
}

#[test]
fn triples_come_in_the_order_of_the_file() {
    let loaded = load(&File::of(&SAMPLE).bytes(), &options(|_| {}));
    let expected = [
        "_:b <e:p> <e:a>",
        "<e:a> <e:p> \"x\"",
        "<e:a> <e:p> \"x\"@en",
        "<e:a> <e:p> \"x\"^^<e:t>",
        "<e:a> <e:q> _:b",
        "<e:b> <e:p> <e:o>",
        "<e:c> <e:q> <e:a>",
        "<e:c> <e:q> \"é\"",
    ];
    assert_eq!(loaded.lines(), expected);
}

#[test]
fn what_release_1_1_wrote_is_read() {
    let loaded = load(include_bytes!("../compatibility/1.1/output.hdt"), &options(|_| {}));
    let text = load_once(include_bytes!("../compatibility/1.1/output.nt"), &options(|_| {}));
    let mut expected = text.graph();
    expected.dedup();
    let named = |lines: Vec<String>| {
        (lines.len(), Vec::from_iter(lines.into_iter().filter(|it| !it.contains("_:"))))
    };
    assert_eq!(named(loaded.graph()), named(expected));
    assert!(loaded.lines().contains(&r#"<http://e.org/s> <http://e.org/p> "x"@ar--rtl"#.into()));
}

#[test]
fn every_order_and_block_size_gives_the_graph() {
    let triples = scattered(120, 0);
    for order in ORDERS {
        for block_size in [1, 2, 7, 16, 1 << 40] {
            let file = File::shaped(&triples, order, block_size);
            assert_eq!(graph(&file), graph_of(&triples), "{order} {block_size}");
        }
    }
}

#[test]
fn numbers_may_be_wider_than_they_need_to_be() {
    for width in 6..=64 {
        let mut file = File::shaped(&SAMPLE, "SPO", 2);
        let offsets = file.sections.iter_mut().map(|section| &mut section.offsets);
        offsets.chain(&mut file.sequences).for_each(|numbers| numbers.width = width);
        assert_eq!(graph(&file), graph_of(&SAMPLE), "{width}");
    }
}

#[test]
fn only_mapping_0_numbers_the_objects_after_the_subjects() {
    let mut file = File::of(&SAMPLE);
    for properties in ["", "mapping=1;", "elements=11;mapping=2;"] {
        file.controls[2][1] = properties.into();
        assert_eq!(graph(&file), graph_of(&SAMPLE));
    }
    file.controls[2][1] = "mapping=0;".into();
    load(&file.bytes(), &options(|_| {})).fails(Code::Container, "no object with the id 3");
    let (shared, subjects) = (file.sections[0].count, file.sections[1].count);
    let ids =
        file.sequences[1].values.iter().map(|&id| if id > shared { id + subjects } else { id });
    file.sequences[1] = Numbers::of(ids.collect());
    assert_eq!(graph(&file), graph_of(&SAMPLE));
}

#[test]
fn an_empty_graph_is_a_document_however_it_is_written() {
    let bare = File::of(&[[""; 3]; 0]);
    let mut with_bits = bare.clone();
    with_bits.bitmaps = [(); 2].map(|()| Numbers::of(vec![1]));
    let mut without_offsets = bare.clone();
    for section in &mut without_offsets.sections {
        (section.block_size, section.offsets) = (0, Numbers::of(Vec::new()));
    }
    // Each bitmap has no bits and yet one byte, which takes the place of its empty checksum.
    let mut with_bytes = bare.bytes();
    for end in [16, 23].map(|distance| with_bytes.len() - distance) {
        with_bytes.splice(end - 4..end, [0, 0x51, 0x53, 0x7D, 0x52]);
    }

    for bytes in [bare.bytes(), with_bits.bytes(), without_offsets.bytes(), with_bytes] {
        let loaded = load(&bytes, &options(|_| {}));
        assert_eq!((loaded.graph().len(), loaded.documents.len()), (0, 1));
    }
}

#[test]
fn a_dictionary_that_is_not_held_in_memory_is_read_in_blocks_of_any_size() {
    let triples = scattered(20_000, 350);
    for block_size in [16, 1000] {
        let file = File::shaped(&triples, "SPO", block_size);
        assert!(file.sections[3].strings.len() > 4 << 20);
        assert!(graph(&file) == graph_of(&triples), "{block_size}");
    }
}

#[test]
fn batches_stay_small_if_terms_are_long_or_long_terms_repeat() {
    let long = format!("\"{}\"", "x".repeat(300_000));
    let repeats = Vec::from_iter((0..200).map(|n| [format!("e:s{n}"), "e:p".into(), long.clone()]));
    for triples in [scattered(60, 600_000), repeats] {
        let bytes = File::of(&triples).bytes();
        let loader = Loader::start([buffer(&bytes)], &options(|it| it.threads = 2)).unwrap();
        let sizes = Vec::from_iter(loader.map(|batch| batch.unwrap().triples().len()));
        assert_eq!(sizes.iter().sum::<usize>(), triples.len());
        assert!(sizes.iter().all(|&size| size <= triples.len() / 4), "{sizes:?}");
    }
}
