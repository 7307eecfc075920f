//! Takes the bytes of an HDT file or of its index to the output, in large pieces.

use crate::fault::Result;
use crate::graph::{Handle, Phase};
use crate::output::destination::{Output, write_failed};

const BUFFER_SIZE: usize = 256 << 10;

pub(super) struct File<'a> {
    output: &'a mut dyn Output,
    handle: Handle,
    buffer: Vec<u8>,
    size: u64,
}

impl<'a> File<'a> {
    /// The progress counts towards `expected_size`.
    pub fn new(output: &'a mut dyn Output, handle: Handle, expected_size: u64) -> Self {
        handle.begin(Phase::Reading, expected_size);
        Self { output, handle, buffer: Vec::with_capacity(BUFFER_SIZE), size: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += bytes.len() as u64;
        for piece in bytes.chunks(BUFFER_SIZE) {
            if self.buffer.len() + piece.len() > BUFFER_SIZE {
                self.flush()?;
            }
            self.buffer.extend_from_slice(piece);
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.handle.check()?;
        self.output.write(&self.buffer).map_err(write_failed)?;
        self.handle.advance(self.buffer.len() as u64);
        self.buffer.clear();
        Ok(())
    }

    /// Returns the size of the file.
    pub fn finish(mut self) -> Result<u64> {
        self.flush().map(|()| self.size)
    }
}
