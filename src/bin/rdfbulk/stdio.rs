//! The standard streams, without the locks and line buffers of `std`.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;

use crate::failure::Failure;

pub const INPUT_NAME: &str = "<stdin>";
pub const OUTPUT_NAME: &str = "<stdout>";

pub fn input() -> Result<File, Failure> {
    unbuffered(io::stdin()).map_err(|error| Failure::reading(INPUT_NAME, &error))
}

pub fn output() -> Result<File, Failure> {
    unbuffered(io::stdout()).map_err(|error| Failure::writing(OUTPUT_NAME, &error))
}

fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    // The default of 64 KiB costs many context switches for each batch. All but pipes refuse.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&stream, 1 << 20);
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    output()?.write_all(text.as_ref()).map_err(|error| Failure::writing(OUTPUT_NAME, &error))
}

/// Writes one line to standard error, with anything that would steer a terminal escaped.
pub fn say(text: &str) {
    let mut line = String::with_capacity(text.len() + 1);
    for c in text.chars() {
        match c {
            '\0'..' ' | '\x7F'..='\u{9F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                line.extend(c.escape_default());
            }
            _ => line.push(c),
        }
    }
    line.push('\n');
    // A message that cannot be shown is no reason to stop a load.
    let _ = io::stderr().write_all(line.as_bytes());
}
