//! Zip archives, zip64 included.
//!
//! A file or buffer is read through its central [`directory`], so that members open in parallel.
//! Anything else, and an archive whose directory is missing, is read [`sequential`]ly. The zip
//! crates cannot do that for members whose size follows their data, which is how every streaming
//! writer stores them, so the few records that matter are decoded here.

mod directory;
mod member;
mod record;
mod sequential;

pub(super) use directory::Directory;
pub(super) use member::Member;

const WHAT: &str = "the zip archive";

pub(super) fn is_start(head: &[u8]) -> bool {
    head.starts_with(record::LOCAL) || head.starts_with(record::END)
}
