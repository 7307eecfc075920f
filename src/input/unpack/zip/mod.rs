//! Zip archives, zip64 included.
//!
//! A file or buffer is read through its central [`directory`], so that members open in parallel.
//! Anything else, and an archive whose directory is missing, is read [`sequential`]ly. The zip
//! crates cannot do that for members whose size follows their data, which is how every streaming
//! writer stores them, so the few records that matter are decoded here.

mod directory;
mod member;
mod name;
mod record;
mod sequential;

pub use directory::{Directory, DirectoryRange};
pub use member::{Checked, Member};
pub use record::{Checksum, Header, Packing};
pub use sequential::{Data, Reader};

const WHAT: &str = "the zip archive";

/// How far into a program the archive that it extracts may start.
pub const LONGEST_PROGRAM: usize = 16 << 20;

pub fn is_start(head: &[u8]) -> bool {
    head.starts_with(record::LOCAL) || head.starts_with(record::END)
}

/// Whether this is the start of a script, or of a program for Windows or Linux.
pub fn is_program(head: &[u8]) -> bool {
    matches!(head, [b'#', b'!', ..] | [b'M', b'Z', ..] | [0x7F, b'E', b'L', b'F', ..])
}

/// The offset of the first member, after a launcher, a split marker or some other prefix.
pub fn find_start(head: &[u8]) -> Option<usize> {
    memchr::memmem::find_iter(head, record::LOCAL).find(|&at| record::is_local(&head[at..]))
}
