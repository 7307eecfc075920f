//! Blocks, whole texts and identities of plain inputs.

use super::*;
use crate::format::Format;
use crate::input::text::SMALL;

#[test]
fn every_kind_of_input_gives_its_bytes_at_any_block_size() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("any name");
    for size in [7, 5000, SMALL, SMALL + 1, 5 << 20] {
        let text = xml(size);
        std::fs::write(&path, &text).unwrap();
        for (block_size, memory_map) in
            [(size / 5000 + 1, true), (70_001, false), (usize::MAX, true)]
        {
            let mut inputs = Vec::from(both_ways(&text));
            inputs.push(Input::path(&path));
            let read = collect(inputs, options(|o| o.memory_map = memory_map), block_size);
            assert_eq!(read.documents.len(), 3);
            for document in read.documents {
                assert!(document.text == text && document.fault.is_none());
                assert_eq!(document.was_whole, size <= SMALL);
            }
        }
    }
}

/// Opens one input and hands its text to a closure.
fn with_text(input: Input, inspect: impl FnMut(Text<'_>)) {
    struct Inspector<F>(F, usize);
    impl<F: FnMut(Text<'_>)> Visitor for Inspector<F> {
        fn document(&mut self, _: Origin, text: Result<Text<'_>>) -> ControlFlow<()> {
            self.0(text.unwrap());
            self.1 += 1;
            ControlFlow::Continue(())
        }
        fn binary(&mut self, _: Origin, _: Binary) -> ControlFlow<()> {
            unreachable!()
        }
        fn warning(&mut self, _: Fault) -> ControlFlow<()> {
            unreachable!()
        }

        fn entries(&mut self, _: Entries) -> ControlFlow<()> {
            unreachable!()
        }
        fn later(&mut self, _: Entry) -> ControlFlow<()> {
            unreachable!()
        }
    }
    let context = Arc::new(Context::try_new(options(|o| o.concatenated = true)).unwrap());
    let entry = entries(vec![input], context.clone()).next().unwrap();
    let mut inspector = Inspector(inspect, 0);
    let flow = entry.open(&context, &mut Scratch::default(), &mut inspector);
    assert_eq!((flow, inspector.1), (ControlFlow::Continue(()), 1));
}

#[test]
fn a_buffer_is_not_copied() {
    let bytes: Arc<[u8]> = xml(1000).into();
    with_text(Input::bytes(bytes.clone()), |mut text| {
        assert_eq!(text.next_block(10).unwrap().unwrap().as_ptr(), bytes.as_ptr());
    });
}

#[test]
fn a_concatenated_stream_only_says_what_it_looks_like() {
    with_text(Input::bytes("{}"), |text| {
        assert_eq!(text.other_format(), Some(OtherFormat::Unsupported("JSON")));
    });
}

#[cfg(target_os = "linux")]
#[test]
fn mapped_pages_leave_memory_with_their_blocks() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [xml(10), vec![b' '; 40 << 20]].concat()).unwrap();
    let resident_kib = || {
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let (_, map) = maps.split_once(file.path().to_str().unwrap()).unwrap();
        let (_, resident) = map.split_once("Rss:").unwrap();
        let number = resident.split_whitespace().next().unwrap();
        number.parse::<usize>().unwrap()
    };
    with_text(Input::path(file.path()), |mut text| {
        let mut held = Vec::new();
        while let Some(block) = text.next_block(700_001).unwrap() {
            assert!(block.iter().step_by(4096).all(|&byte| byte != 0));
            held.push(block);
            if held.len() == 3 {
                assert!((2000..=12 << 10).contains(&resident_kib()));
                held.drain(..).rev().for_each(drop);
            }
        }
    });
}

#[test]
fn a_failing_reader_gives_its_bytes_and_then_its_fault() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("connection reset"))
        }
    }
    for start in ["", "<a/>"] {
        let found = read(Input::reader(start.as_bytes().chain(Broken))).remove(0);
        assert_eq!((found.code(), found.was_whole), (Some(Code::Io), false));
        assert_eq!(found.message(), "cannot read it: connection reset");
        assert_eq!(found.fault.unwrap().io_kind(), Some(io::ErrorKind::Other));
        assert_eq!(found.text, start.as_bytes());
    }
}

#[test]
fn a_stream_is_identified_by_content_name_position_and_salt() {
    let identity = |input| read(input)[0].origin.identity;
    let text = xml(100_000);
    let [buffer, stream] = both_ways(&text).map(identity);
    assert_eq!(buffer, stream);

    let named = |text: &[u8]| trickle(text).with_name("in");
    let twice = collect(both_ways(&text).into(), Options::default(), 1 << 20).documents;
    let salted = read_with(named(&text), options(|o| o.blank_salt = "x".into()));
    assert_ne!(buffer, identity(named(&xml(100_001))));
    assert_ne!(buffer, identity(trickle(&text)));
    assert_ne!(buffer, twice[1].origin.identity);
    assert_ne!(buffer, salted[0].origin.identity);

    let located = |text| identity(Input::bytes(text).with_location("s3://bucket/a"));
    assert_eq!(located("<a/>"), located("<b/>"));
}

#[test]
fn settings_of_an_input_come_before_those_of_the_load() {
    let origin = |input, options| read_with(input, options).remove(0).origin;
    let input = || Input::bytes("<a/>").with_location("s3://bucket/a");
    let shared = options(|o| (o.base, o.format) = (Some("urn:load".into()), Format::Rxml));

    let plain = origin(Input::bytes("<a/>"), Options::default());
    assert_eq!((&*plain.name, plain.iri, plain.base), ("<buffer>", None, None));
    let located = origin(input(), Options::default());
    assert_eq!(located.base.as_deref(), Some("s3://bucket/a"));
    let loaded = origin(input(), shared.clone());
    assert_eq!((loaded.base.as_deref(), loaded.format), (Some("urn:load"), Format::Rxml));
    let own = origin(input().with_base("urn:own").with_format(Format::RdfXml), shared);
    assert_eq!((own.base.as_deref(), own.format), (Some("urn:own"), Format::RdfXml));
    assert_eq!(own.iri.as_deref(), Some("s3://bucket/a"));

    assert!(input().validate().is_ok());
    for wrong in [input().with_base("relative"), input().with_location("a:b c")] {
        assert_eq!(wrong.validate().unwrap_err().code(), Code::InvalidArgument);
    }
}

#[test]
fn a_single_document_is_recognised_as_in_a_load() {
    let options = options(|o| (o.blank_salt, o.base) = ("x".into(), Some("urn:load".into())));
    let wide = Vec::from_iter("@prefix a: <b> .".bytes().flat_map(|byte| [byte, 0]));
    for text in [xml(100), xml(HEAD + 5), wide, b"#?zml".to_vec(), Vec::new()] {
        for (name, location) in [(None, None), (Some("a.ttl"), None), (None, Some("s3://b/a?c"))] {
            let mut input = Input::bytes(text.clone());
            input = name.into_iter().fold(input, Input::with_name);
            input = location.into_iter().fold(input, Input::with_location);
            let loaded = read_with(input, options.clone()).remove(0);
            let head = &text[..text.len().min(HEAD)];
            let [name, location] = [name, location].map(|text| text.map(str::to_owned));
            let description = Description { name, location, ..Description::default() };
            let (origin, recognised) = recognise(head, &description, &options);
            assert_eq!(format!("{origin:?}"), format!("{:?}", loaded.origin));
            assert_eq!(
                recognised.map(|it| it.encoding),
                loaded.fault.map_or(Ok(loaded.encoding), Err)
            );
        }
    }
    let (_, archive) =
        recognise(&pack::tar(&[("a.rdf", "<a/>")]), &Description::default(), &options);
    assert_eq!(archive.err().map(|fault| fault.code()), Some(Code::Container));
}

#[test]
fn every_part_of_a_file_has_the_identity_of_the_file() {
    let whole = || Input::bytes("<a/>").with_location("s3://bucket/a");
    let parts = [Part::new(0, 0..4, false), Part::new(2, 4..6, true)];
    let inputs = parts.iter().map(|part| whole().with_part(part.clone()));
    let found = collect(inputs.collect(), Options::default(), 100).documents;
    let identity = read(whole())[0].origin.identity;
    let origins = found.into_iter().map(|found| (found.origin.identity, found.origin.part));
    assert!(origins.eq(parts.clone().map(|part| (identity, Some(part)))));

    let [part, _] = parts;
    assert_eq!(whole().with_part(part.clone()).validate(), Ok(()));
    for wrong in [
        Input::bytes("<a/>").with_part(part.clone()),
        Input::path("a").with_location("s3://bucket/a").with_part(part),
        whole().with_part(Part::new(5, 4..6, true)),
    ] {
        assert_eq!(wrong.validate().unwrap_err().code(), Code::InvalidArgument);
    }
}
