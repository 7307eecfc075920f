//! The standard streams, without the locks and line buffers of `std`.

use std::io::{self, Write};
use std::os::fd::AsFd;

use rdfbulk::Printable;
use rdfbulk::file::Blocking;

use crate::failure::Failure;

pub const INPUT_NAME: &str = "<stdin>";
pub const OUTPUT_NAME: &str = "<stdout>";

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
