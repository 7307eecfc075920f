//! What the targets for archives and compressed streams share.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::time::Duration;

use rdfbulk::{Input, Options};

pub use crate::loaded::Loaded;

/// A document with a triple for each number.
pub fn document(numbers: std::ops::Range<usize>) -> Vec<u8> {
    let properties = String::from_iter(numbers.map(|n| format!("<value>{n}</value>\n")));
    format!("<Seq xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>{properties}</Seq>").into()
}

/// Adds samples to the corpus, each after its first byte of settings, if the corpus is there.
pub fn write_seeds(target: &str, samples: impl IntoIterator<Item = Vec<u8>>) {
    let corpus = Path::new("corpus").join(target);
    for (number, sample) in samples.into_iter().enumerate().filter(|_| corpus.is_dir()) {
        let path = corpus.join(format!("seed-{number}"));
        std::fs::write(path, [&[0x21], &sample[..]].concat()).unwrap();
    }
}

/// A stream that gives at most so many bytes at a time.
struct Pieces(Cursor<Vec<u8>>, usize);

impl Read for Pieces {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.0.position() == 0 {
            // Work is shared only with workers that are waiting, so let them start.
            std::thread::sleep(Duration::from_micros(50));
        }
        let length = room.len().min(self.1);
        self.0.read(&mut room[..length])
    }
}

pub fn buffer(bytes: &[u8]) -> Input {
    Input::bytes(bytes.to_vec())
}

pub fn stream(bytes: &[u8], piece: usize) -> Input {
    Input::reader(Pieces(Cursor::new(bytes.to_vec()), piece))
}

/// Loads all that can be loaded. A `chunk_size` of 0 means one thread, and any other means three.
pub fn load(input: Input, chunk_size: usize) -> Loaded {
    let mut options = Options::default();
    (options.ordered, options.keep_going) = (true, true);
    (options.threads, options.chunk_size) = (if chunk_size == 0 { 1 } else { 3 }, chunk_size);
    options.limits.decoder_memory = 16 << 20;
    options.limits.term_size = 1 << 16;
    Loaded::from([input.with_name("case").with_location("http://e.org/d/case")], &options)
}

/// Whether nothing at all went wrong.
pub fn is_clean(loaded: &Loaded) -> bool {
    loaded.error.is_none() && loaded.documents.iter().all(|it| it.outcome == Some(Ok(())))
}
