//! Converting to a path from Rust. The tests of the command cover the guarantees in depth.
#![cfg(unix)]

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::Path;
use std::{fs, slice};

use rdfbulk::file::{DirectoryConverter, Observer, OutputFile, Protected};
use rdfbulk::{
    Code, ConvertHandle, Converter, Fault, Input, Options, Output, WriteOptions, Written,
};

const DOCUMENT: &str = r#"<rdf:Description xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:e="http://e/" rdf:about="http://e/s" e:p="o"/>"#;
const LINE: &str = "<http://e/s> <http://e/p> \"o\" .\n";

fn write(input: Input, path: &Path, observer: &impl Observer) -> Result<Written, Fault> {
    let mut options = Options::default();
    options.keep_going = true;
    Converter::new([input], &options, &WriteOptions::for_path(path)?)?.write_file(path, observer)
}

#[derive(Default)]
struct Codes(RefCell<Vec<Code>>);

impl Observer for Codes {
    fn warning(&self, warning: &Fault) {
        self.0.borrow_mut().push(warning.code());
    }

    fn failure(&self, fault: &Fault) {
        self.warning(fault);
    }
}

#[test]
#[cfg(feature = "zstd")]
fn a_name_compresses_even_if_the_options_do_not() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("a.nt.zst");
    let converter =
        Converter::new([Input::bytes(DOCUMENT)], &Options::default(), &WriteOptions::default());
    let written = converter.unwrap().write_file(&path, &()).unwrap();
    let bytes = fs::read(&path).unwrap();
    assert_eq!((written.triples, written.bytes), (1, bytes.len() as u64));
    assert_eq!(zstd::decode_all(&*bytes).unwrap(), LINE.as_bytes());
}

#[test]
fn an_input_is_refused_and_a_later_one_is_warned_of() {
    let (directory, codes) = (tempfile::tempdir().unwrap(), Codes::default());
    let [input, output] = ["a.rdf", "all.rdf"].map(|name| directory.path().join(name));
    fs::write(&input, DOCUMENT).unwrap();
    let refusal = write(Input::path(directory.path()), &input, &codes).unwrap_err();
    assert_eq!(refusal.code(), Code::InvalidArgument);
    assert_eq!(fs::read_to_string(&input).unwrap(), DOCUMENT);
    assert_eq!(write(Input::path(directory.path()), &output, &codes).unwrap().load.warnings, 1);
    assert_eq!(*codes.0.borrow(), [Code::Suspicious]);
}

#[test]
fn neither_failures_nor_an_observer_that_fails_replace_the_file() {
    struct Full;
    impl Observer for Full {
        fn flush(&self) -> io::Result<()> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }
    let (directory, codes) = (tempfile::tempdir().unwrap(), Codes::default());
    let path = directory.path().join("a.nt");
    fs::write(&path, "old").unwrap();
    assert_eq!(write(Input::bytes("<oops"), &path, &codes).unwrap_err().code(), Code::NoDocument);
    assert_eq!(*codes.0.borrow(), [Code::Truncated]);
    let fault = write(Input::bytes(DOCUMENT), &path, &Full).unwrap_err();
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::StorageFull));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    write(Input::bytes(DOCUMENT), &path, &()).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), LINE);
}

#[test]
fn a_cancellation_after_the_load_keeps_the_old_file() {
    struct Cancelling(ConvertHandle);
    impl Observer for Cancelling {
        fn flush(&self) -> io::Result<()> {
            self.0.cancel();
            Ok(())
        }
    }
    let directory = tempfile::tempdir().unwrap();
    // Turtle holds a small document back until the load has ended.
    let path = directory.path().join("a.ttl");
    fs::write(&path, "old").unwrap();
    let output = WriteOptions::for_path(&path).unwrap();
    let converter = Converter::new([Input::bytes(DOCUMENT)], &Options::default(), &output).unwrap();
    let observer = Cancelling(converter.handle());
    assert_eq!(converter.write_file(&path, &observer).unwrap_err().code(), Code::Cancelled);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
}

#[test]
fn a_file_whose_write_has_failed_is_never_published() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("a.nt");
    let mut file = OutputFile::create(&path, &Protected::default()).unwrap();
    file.write_all(b"first").unwrap();
    assert!(file.next_shard().is_err());
    assert_eq!(file.publish().unwrap_err().code(), Code::Io);
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
}

#[test]
fn a_cancelled_conversion_into_a_directory_says_so() {
    let directory = tempfile::tempdir().unwrap();
    let (input, output) = (directory.path().join("a.rdf"), directory.path().join("out"));
    fs::write(&input, DOCUMENT).unwrap();
    let (options, write_options) = (Options::default(), WriteOptions::default());
    let converter =
        DirectoryConverter::new(slice::from_ref(&input), &output, &options, &write_options);
    let converter = converter.unwrap();
    converter.handle().cancel();
    assert_eq!(converter.run(&()).unwrap_err().code(), Code::Cancelled);
    assert!(!output.exists());
}
