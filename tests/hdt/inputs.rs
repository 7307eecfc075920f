//! The ways in which an HDT file reaches a load, and the control of that load.

use std::fs;
use std::io::{self, Cursor, Read};

use rdfbulk::{Code, Format, Input, Loader, Parser, Part};

use crate::file::{File, SAMPLE};
use crate::loaded::Loaded;
use crate::{buffer, graph_of, load_once, options, pack, scattered};

#[test]
fn files_streams_and_members_are_known_by_their_content() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("named.ttl");
    // The larger file would be mapped if it were text, and needs a temporary file if it is a stream.
    for triples in [scattered(10, 0), scattered(300, 6000)] {
        let bytes = File::of(&triples).bytes();
        let members = [("a.hdt", &bytes[..]), ("a.hdt.index.v1-1", b"$HDT\x05")];
        let mut forms = vec![bytes.clone(), pack::tar(&members), pack::zip(0, &members)];
        forms.extend(pack::CODECS.first().map(|(_, compress)| compress(&bytes)));
        for form in forms {
            fs::write(&path, &form).unwrap();
            let stream = Input::reader(Cursor::new(form.clone()));
            for input in [Input::path(&path), Input::bytes(form), stream] {
                let options = options(|it| (it.all_formats, it.threads) = (true, 2));
                assert!(Loaded::from([input], &options).graph() == graph_of(&triples));
            }
        }
    }
    assert_eq!(load_once(b"<e:s> <e:p> <e:o> .", &options(|_| {})).graph(), ["<e:s> <e:p> <e:o>"]);
}

#[test]
fn a_stream_that_fails_after_a_whole_file_gives_no_triple() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    for size in [0, 2000] {
        let stream = Cursor::new(File::of(&scattered(300, size)).bytes()).chain(Failing);
        let loaded = Loaded::from([Input::reader(stream)], &options(|_| {}));
        loaded.fails(Code::Io, "unplugged");
        assert_eq!(loaded.lines(), [""; 0]);
    }
}

#[test]
fn a_search_takes_hdt_only_if_it_is_asked_to() {
    let names = ["a.rdf", "a.nt", "a.hdt", "a.HDT.gz", "a.hdt.index.v1-1", "a.hdt.index", "a.txt"];
    let chosen = |format, all_formats| {
        let options = options(|it| (it.format, it.all_formats) = (format, all_formats));
        Vec::from_iter(names.into_iter().filter(|name| options.reads_file_named(name)))
    };
    assert_eq!(chosen(Format::Auto, false), ["a.rdf"]);
    assert_eq!(chosen(Format::RdfXml, false), ["a.rdf"]);
    assert_eq!(chosen(Format::Turtle, false), ["a.nt"]);
    assert_eq!(chosen(Format::Hdt, false), ["a.hdt", "a.HDT.gz"]);
    assert_eq!(chosen(Format::Auto, true), names[..4]);
}

#[test]
fn keep_going_loads_the_files_around_a_damaged_one() {
    let bytes = File::of(&SAMPLE).bytes();
    let inputs = [&bytes, &bytes[..bytes.len() - 1], b"<e:s> <e:p> 1 .", &bytes].map(buffer);
    let loaded = Loaded::from(inputs, &options(|it| it.keep_going = true));
    let outcomes = loaded.documents.iter().map(|it| (it.triples.len(), it.outcome == Some(Ok(()))));
    assert_eq!(Vec::from_iter(outcomes), [(8, true), (0, false), (1, true), (8, true)]);
}

#[test]
fn the_push_parser_refuses_it_and_goes_on() {
    let mut parser = Parser::new(&options(|_| {})).unwrap();
    for size in [0, 2000] {
        let bytes = File::of(&scattered(300, size)).bytes();
        Loaded::pushed(&mut parser, &bytes, 100).fails(Code::WrongFormat, "a Loader reads it");
    }
    assert_eq!(Loaded::pushed(&mut parser, b"<e:s> <e:p> <e:o> .", 5).graph().len(), 1);
}

#[test]
fn a_file_is_one_part() {
    let (bytes, options) = (File::of(&SAMPLE).bytes(), options(|_| {}));
    let parts = rdfbulk::split(Cursor::new(&bytes), 10, &options).unwrap();
    assert_eq!(parts, [Part::new(0, 0..bytes.len() as u64, true)]);
    let load = |part| Loaded::from([buffer(&bytes).with_part(part)], &options);
    assert_eq!(load(parts[0].clone()).graph(), graph_of(&SAMPLE));
    load(Part::new(0, 0..100, false)).fails(Code::Truncated, "HDT cannot be read in parts");
}

#[test]
fn a_load_shows_progress_can_be_cancelled_and_notices_a_change() {
    let directory = tempfile::tempdir().unwrap();
    let (path, bytes) = (directory.path().join("a.hdt"), File::of(&scattered(900, 30_000)).bytes());
    fs::write(&path, &bytes).unwrap();
    let start = || {
        let mut loader = Loader::start([Input::path(&path)], &options(|_| {})).unwrap();
        loader.nth(1).unwrap().unwrap();
        (loader.handle(), loader)
    };

    let (handle, loader) = start();
    assert!((1..bytes.len() as u64 / 2).contains(&handle.bytes_done()), "{}", handle.bytes_done());
    assert!(loader.last().unwrap().is_ok());
    assert_eq!(handle.bytes_done(), bytes.len() as u64);

    let (handle, loader) = start();
    handle.cancel();
    assert_eq!(loader.last().unwrap().unwrap_err().code(), Code::Cancelled);

    let (_, loader) = start();
    fs::File::options().write(true).open(&path).unwrap().set_len(1000).unwrap();
    let error = loader.last().unwrap().unwrap_err();
    assert_eq!(error.message(), "the file changed while it was read");
}

#[test]
#[cfg(feature = "graph")]
fn a_conversion_copies_to_the_loads_directory_or_else_to_that_of_its_sorting() {
    let (directory, bytes) =
        (tempfile::tempdir().unwrap(), File::of(&scattered(300, 2000)).bytes());
    let sorting = directory.path().join("sorting");
    for (temp_dir, used) in [(Some("missing".into()), "missing"), (None, "sorting")] {
        fs::create_dir(&sorting).unwrap();
        let mut output = rdfbulk::WriteOptions::default();
        output.sorting.temp_dir = Some(sorting.clone());
        let inputs = [Input::reader(Cursor::new(bytes.clone()))];
        let converter =
            rdfbulk::Converter::new(inputs, &options(|it| it.temp_dir = temp_dir), &output);
        fs::remove_dir(&sorting).unwrap();
        let error = converter.unwrap().write_to(io::sink()).unwrap_err();
        assert!(error.message().contains(&format!("{used}: ")), "{error}");
    }
}

#[test]
fn a_stream_whose_start_shows_a_fault_is_not_copied() {
    let fails = |bytes: Vec<u8>, code, cause| {
        let options = options(|it| it.temp_dir = Some("missing".into()));
        Loaded::from([Input::reader(Cursor::new(bytes))], &options).fails(code, cause);
    };
    let mut file = File::of(&scattered(300, 2000));
    let mut bytes = file.bytes();
    fails(bytes.clone(), Code::Io, "a temporary file in missing");
    bytes[10] ^= 1;
    fails(bytes, Code::Container, "has a wrong checksum");
    file.controls[2][0] = "<dictionaryMult>".into();
    fails(file.bytes(), Code::Container, "a dictionary of the type 'dictionaryMult'");
}
