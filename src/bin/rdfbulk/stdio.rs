//! The standard streams, without the locks and line buffers of `std`.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;

use rdfbulk::Printable;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::{Errno, retry_on_intr};

use crate::failure::Failure;

pub const INPUT_NAME: &str = "<stdin>";
pub const OUTPUT_NAME: &str = "<stdout>";

/// Waits for a descriptor even if it is non-blocking. That flag is shared with the parent process,
/// which may depend on it, so it is left as it is.
pub struct Blocking<T = File>(pub T);

impl<T: AsFd> Blocking<T> {
    fn when_ready(
        &self,
        event: PollFlags,
        mut transfer: impl FnMut(&T) -> Result<usize, Errno>,
    ) -> io::Result<usize> {
        loop {
            match retry_on_intr(|| transfer(&self.0)).map_err(io::Error::from) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    retry_on_intr(|| poll(&mut [PollFd::new(&self.0, event)], None))?;
                }
                outcome => return outcome,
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

pub fn input() -> Result<Blocking, Failure> {
    unbuffered(io::stdin()).map_err(|error| Failure::reading(INPUT_NAME, &error))
}

pub fn output() -> Result<Blocking, Failure> {
    unbuffered(io::stdout()).map_err(|error| Failure::writing(OUTPUT_NAME, &error))
}

fn unbuffered(stream: impl AsFd) -> io::Result<Blocking> {
    // A pipe's default of 64 KiB costs many context switches for each batch. For anything but a
    // pipe the call fails, which does no harm.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&stream, 1 << 20);
    Ok(Blocking(stream.as_fd().try_clone_to_owned()?.into()))
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let written = Blocking(io::stdout()).write_all(text.as_ref());
    written.map_err(|error| Failure::writing(OUTPUT_NAME, &error))
}

/// Writes one line to standard error, with anything that would steer a terminal escaped.
pub fn say(text: &str) {
    // A message that cannot be shown is no reason to stop a load.
    let _ = Blocking(io::stderr()).write_all(format!("{}\n", Printable(text)).as_bytes());
}
