//! Carries bytes from a Python thread to a worker.
//!
//! A worker that reaches a streamed input asks for it through [`Requests`], so a file is open only
//! while it is read. Python answers with chunks, and reads ahead while the worker parses.

use std::io::{self, Cursor, Read};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use pyo3::prelude::*;
use rdfbulk::Input;

/// An empty chunk is the end.
type Chunk = io::Result<Vec<u8>>;

/// The streamed inputs that workers have reached, by their place in the list. It ends with the pass.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Requests(Receiver<(usize, Feed)>);

/// Makes the inputs that [`Requests`] stands for.
pub struct Requester(Sender<(usize, Feed)>);

pub fn channel() -> (Requester, Requests) {
    let (sender, receiver) = unbounded();
    (Requester(sender), Requests(receiver))
}

impl Requester {
    pub fn input(&self, index: usize) -> Input {
        let request = (self.0.clone(), index);
        Input::reader(Reader { request, chunks: None, chunk: Cursor::default(), ended: false })
    }
}

#[pymethods]
impl Requests {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> Option<(usize, Feed)> {
        py.detach(|| self.0.recv().ok())
    }
}

/// Where the bytes of one input go.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Feed(Sender<Chunk>);

#[pymethods]
impl Feed {
    /// Waits for room, and tells whether the worker still reads.
    fn send(&self, py: Python<'_>, chunk: &[u8]) -> bool {
        py.detach(|| self.0.send(Ok(chunk.to_vec())).is_ok())
    }

    fn fail(&self, py: Python<'_>, cause: String) {
        py.detach(|| drop(self.0.send(Err(io::Error::other(cause)))));
    }
}

struct Reader {
    request: (Sender<(usize, Feed)>, usize),
    chunks: Option<Receiver<Chunk>>,
    chunk: Cursor<Vec<u8>>,
    ended: bool,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let chunks = self.chunks.get_or_insert_with(|| {
            let (sender, receiver) = bounded(1);
            let (requests, index) = &self.request;
            let _ = requests.send((*index, Feed(sender)));
            receiver
        });
        if !self.ended && self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let lost = |_| io::Error::other("the thread that was reading it has ended");
            self.chunk = Cursor::new(chunks.recv().map_err(lost)??);
            self.ended = self.chunk.get_ref().is_empty();
        }
        self.chunk.read(buffer)
    }
}
