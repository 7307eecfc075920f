//! Errors, cancellation and progress.

use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{Receiver, channel};
use std::task::Poll;
use std::time::Duration;

use rdfbulk::{Code, ConvertHandle, Converter, Format, Input, Loader, Options, Output, Syntax};

use crate::harness::{Files, Job, rdfxml, read};

fn with_a_broken_document() -> Job {
    let documents = ["<e:A rdf:about='urn:a'/><broken", "<e:B rdf:about='urn:b'/>"];
    Job::new(Format::RdfXml, documents.map(rdfxml))
}

#[test]
fn output_that_an_error_cuts_off_cannot_be_read_as_whole() {
    for syntax in [Syntax::Turtle, Syntax::RdfXml, Syntax::Rxml] {
        let (files, outcome) = with_a_broken_document().to(syntax).run();
        assert_eq!(outcome.unwrap_err().document(), Some("doc0"));
        assert!(files.texts[0].contains("urn:a") && files.failures.is_empty());
        assert!(read(syntax, files.texts).run().1.is_err(), "{syntax}");
    }
}

#[test]
fn keep_going_reports_the_failure_and_writes_the_rest() {
    let job = with_a_broken_document().with(|job| job.options.keep_going = true);
    for syntax in [Syntax::RdfXml, Syntax::TreeTriples] {
        let (files, written) = job.to(syntax).run();
        assert_eq!((files.failures.len(), written.unwrap().load.failed_documents), (1, 1));
        assert_eq!(read(syntax, files.texts).graph().len(), 2);
    }
}

#[test]
fn a_failed_write_keeps_its_kind() {
    for &syntax in Syntax::ALL {
        let converter = Job::turtle("e:s e:p 1 .").to(syntax).converter().unwrap();
        let error = converter.write_to(&mut [0; 10][..]).unwrap_err();
        assert_eq!((error.code(), error.io_kind()), (Code::Io, Some(ErrorKind::WriteZero)));
    }
}

#[test]
fn hdt_is_written_and_counted() {
    let job = Job::turtle("e:s e:p 1, 1, _:a, <<( e:s e:p 1 )>> .").to(Syntax::Hdt).skolemized();
    let error = job.converter().unwrap().write_to(io::sink()).unwrap_err();
    assert_eq!(error.code(), Code::Inexpressible);
    let mut bytes = Vec::new();
    let written = job.lenient().converter().unwrap().write_to(&mut bytes).unwrap();
    assert_eq!((written.triples, written.left_out, written.bytes), (2, 1, bytes.len() as u64));
    assert!(bytes.starts_with(b"$HDT"));
    assert!(String::from_utf8_lossy(&bytes).contains(".well-known/genid/"));
}

#[test]
fn a_handle_cancels_before_the_start_and_shows_progress() {
    for job in [Job::turtle("e:s e:p 1 ."), Job::turtle("e:s e:p 1 .").sorted()] {
        let converter = job.converter().unwrap();
        converter.handle().cancel();
        assert_eq!(converter.write_to(io::sink()).unwrap_err().code(), Code::Cancelled);

        let converter = job.converter().unwrap();
        let (handle, size) = (converter.handle(), job.documents[0].len() as u64);
        assert_eq!((handle.bytes_done(), handle.bytes_total()), (0, Some(size)));
        converter.write_to(io::sink()).unwrap();
        assert_eq!((handle.bytes_done(), handle.progress().is_some()), (size, job.output.sort));
    }
}

#[test]
fn a_handle_cancels_while_writing() {
    struct Cancelling(ConvertHandle);

    impl Output for Cancelling {
        fn write(&mut self, _: &[u8]) -> io::Result<()> {
            self.0.cancel();
            Ok(())
        }
    }

    let filler = "x".repeat(4000);
    let node = |number| format!("<e:A rdf:about='urn:{number}' e:p='{number}{filler}'/>");
    let job = Job::new(Format::RdfXml, [rdfxml(&(0..1000).map(node).collect::<String>())]);
    for job in [job.sorted(), job] {
        let converter = job.converter().unwrap();
        let mut output = Cancelling(converter.handle());
        assert_eq!(converter.run(&mut output).unwrap_err().code(), Code::Cancelled);
    }
}

/// Blocks until the sender is dropped.
struct Silent(Receiver<()>);

impl Read for Silent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.recv().map_or(0, |()| 0))
    }
}

#[test]
fn an_error_is_returned_while_another_input_is_silent() {
    let (_sender, receiver) = channel();
    let inputs = [Input::reader(Silent(receiver)), Input::bytes(rdfxml("<broken"))];
    let mut options = Options::default();
    options.threads = 2;
    let converter = Converter::new(inputs, &options, &Default::default()).unwrap();
    assert_eq!(converter.run(&mut Files::default()).unwrap_err().code(), Code::Xml);
}

#[test]
fn a_loader_gives_up_on_a_silent_input_only_when_asked() {
    let (_sender, receiver) = channel();
    let inputs = [Input::reader(Silent(receiver)), Input::bytes(rdfxml("<broken"))];
    let mut options = Options::default();
    options.threads = 2;
    let mut loader = Loader::start(inputs, &options).unwrap();
    while loader.summary().failed_documents == 0 {
        loader.next_or_give_up().unwrap().unwrap();
    }
    assert!(matches!(loader.next_timeout(Duration::from_millis(400)), Poll::Pending));
    assert_eq!(loader.next_or_give_up().unwrap().unwrap_err().code(), Code::Xml);
    assert!(loader.next_or_give_up().is_none());
    drop(loader);
}

#[test]
#[cfg(unix)]
fn the_consumers_time_is_counted_on_the_thread_that_has_the_loader() {
    let loader = Loader::start([Input::bytes(rdfxml("<e:A/>"))], &Options::default()).unwrap();
    let handle = loader.handle();
    assert_eq!(handle.cpu_time().consumer, Duration::ZERO);
    std::thread::spawn(|| loader.for_each(drop)).join().unwrap();
    assert_ne!(handle.cpu_time().consumer, Duration::ZERO);
}
