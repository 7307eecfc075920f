//! Starting, watching and stopping a load.

use std::io::{self, Cursor, Read};
use std::sync::mpsc;
use std::task::Poll;
use std::thread;
use std::time::{Duration, Instant};

use rdfbulk::{Batch, Code, Input, Loader, Options};

use crate::harness::{buffer, located, options, rdf, records, stream};
use crate::loaded::Loaded;

/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

fn without_end_tag(content: &str) -> Cursor<String> {
    Cursor::new(rdf(content).replace("</rdf:RDF>", ""))
}

struct Repeating(Cursor<String>);

impl Read for Repeating {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.set_position(self.0.position() % self.0.get_ref().len() as u64);
        self.0.read(room)
    }
}

/// A load of a document that never ends.
fn endless(content: String, threads: usize) -> Loader {
    let input = Input::reader(without_end_tag("").chain(Repeating(Cursor::new(content))));
    Loader::start([located(input)], &options(|options| options.threads = threads)).unwrap()
}

#[test]
fn another_thread_can_cancel_a_load() {
    for threads in [1, 3] {
        let mut loader = endless(records(100), threads);
        let handle = loader.handle();
        loader.next().unwrap().unwrap();
        thread::spawn(move || handle.cancel());
        assert_eq!(loader.find_map(Result::err).unwrap().code(), Code::Cancelled);
        assert!(loader.next().is_none());
    }
}

#[test]
fn a_load_that_delivers_nothing_can_be_polled_and_dropped() {
    let mut loader = endless("<!-- no triple -->".repeat(100), 1);
    let (handle, start) = (loader.handle(), Instant::now());
    while handle.bytes_done() < 2 << 20 {
        assert!(matches!(loader.next_timeout(Duration::from_millis(20)), Poll::Pending));
        assert!(start.elapsed() < PATIENCE, "the worker has stalled");
    }
    drop(loader);
    handle.cancel();
}

#[test]
fn a_consumer_that_waits_holds_the_workers_back() {
    let mut loader = endless(format!("<e:A e:p='{}'/>", "x".repeat(10_000)), 2);
    let handle = loader.handle();
    let (mut done, start) = (0, Instant::now());
    while done == 0 || done != handle.bytes_done() {
        assert!(start.elapsed() < PATIENCE, "the workers have not begun");
        done = handle.bytes_done();
        assert!(done < 32 << 20);
        thread::sleep(Duration::from_millis(200));
    }
    // Workers that had merely stalled would not go on now.
    while handle.bytes_done() < done + (32 << 20) {
        assert!(matches!(loader.next_timeout(PATIENCE), Poll::Ready(Some(Ok(_)))));
    }
}

#[test]
fn a_detached_load_does_not_wait_for_a_blocked_reader() {
    /// Says when it is read and when it is dropped.
    struct Blocking(mpsc::Sender<()>, mpsc::Receiver<()>);
    impl Read for Blocking {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            let _ = self.0.send(());
            Ok(self.1.recv().map_or(0, |()| 0))
        }
    }
    let ((reading, is_reading), (release, released)) = (mpsc::channel(), mpsc::channel());
    let loader = Loader::start([Input::reader(Blocking(reading, released))], &options(|_| {}));
    is_reading.recv_timeout(PATIENCE).unwrap();
    loader.unwrap().detach();
    drop(release);
    assert_eq!(is_reading.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
}

#[test]
fn the_serial_time_is_a_part_of_the_whole() {
    let options = options(|options| (options.threads, options.chunk_size) = (2, 64 << 10));
    let mut loader = Loader::start([buffer(rdf(&records(50_000)))], &options).unwrap();
    loader.by_ref().for_each(drop);
    let time = loader.handle().cpu_time();
    assert!(Duration::ZERO < time.serial && time.serial < time.total, "{time:?}");
}

#[test]
fn progress_rises_to_the_total() {
    let (large, small) = (rdf(&records(50_000)), rdf("<e:A/>"));
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("large.rdf"), &large).unwrap();
    let inputs = [Input::path(directory.path()), buffer(&small)];
    let mut loader = Loader::start(inputs, &options(|o| o.chunk_size = 10_000)).unwrap();
    let (handle, total) = (loader.handle(), (large.len() + small.len()) as u64);
    assert_eq!(handle.bytes_total(), Some(total));
    let done: Vec<_> = loader.by_ref().map(|_| handle.bytes_done()).collect();
    assert!(done.is_sorted() && done[0] > 0, "{done:?}");
    assert_eq!(handle.bytes_done(), total);
    let summary = loader.summary();
    assert_eq!((summary.triples, summary.documents, summary.failed_documents), (50_001, 2, 0));
}

#[test]
fn a_stream_has_progress_but_no_total() {
    let loader = Loader::start([stream(rdf(""))], &Options::default()).unwrap();
    let handle = loader.handle();
    assert_eq!(loader.map(Result::unwrap).count(), 1);
    assert_eq!((handle.bytes_done(), handle.bytes_total()), (rdf("").len() as u64, None));
}

#[test]
fn a_failing_reader_ends_its_document_after_the_triples_before_it() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    let input = located(Input::reader(without_end_tag("<e:A/>\n").chain(Failing)));
    let loaded = Loaded::from([input], &options(|_| {}));
    loaded.holds("_:1 rdf:type e:A").fails_at((3, 1), Code::Io, "unplugged");
}

#[test]
fn a_panic_on_a_worker_is_an_error() {
    let convert = |_: Batch| panic!("in a conversion");
    let mut loader =
        Loader::<()>::start_with([buffer(rdf(""))], &options(|_| {}), convert).unwrap();
    let error = loader.next().unwrap().unwrap_err();
    assert!(error.code() == Code::Internal && error.message().contains("in a conversion"));
}

#[test]
fn wrong_arguments_are_refused_at_the_start() {
    for (input, options) in [
        (buffer(""), options(|options| options.base = Some("relative".into()))),
        (buffer(""), options(|options| options.threads = 1025)),
        (buffer(""), options(|options| options.limits.term_size = u64::MAX)),
        (buffer("").with_base("a b:"), Options::default()),
        (buffer("").with_location("#a"), Options::default()),
    ] {
        assert_eq!(Loader::start([input], &options).unwrap_err().code(), Code::InvalidArgument);
    }
    assert_eq!(Loaded::from([], &Options::default()).error.unwrap().code(), Code::NoDocument);
}
