//! Reads and writes descriptors that another process may have made non-blocking.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

/// Waits for a descriptor even if it is non-blocking. That flag is shared with the parent process,
/// which may depend on it, so it is left as it is. Nothing is buffered.
#[doc(hidden)]
#[derive(Debug)]
pub struct Blocking<T = File>(pub T);

impl<T: AsFd> Blocking<T> {
    fn when_ready(
        &self,
        event: PollFlags,
        mut transfer: impl FnMut(&T) -> Result<usize, Errno>,
    ) -> io::Result<usize> {
        loop {
            match transfer(&self.0) {
                Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&self.0, event)], None)?,
                outcome => return Ok(outcome?),
            }
        }
    }
}

impl<T: AsFd> Read for Blocking<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when_ready(PollFlags::IN, |stream| rustix::io::read(stream, &mut *buffer))
    }
}

impl<T: AsFd> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when_ready(PollFlags::OUT, |stream| rustix::io::write(stream, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
