//! What tar and zip have in common when they are read from front to back.
//!
//! A small member is copied out and handed on, so that other threads parse while this one reads.
//! A large one is opened where it stands.

use std::sync::Arc;

use super::stored::Bytes;
use super::stream::{Source, Stream, cut_off};
use super::{Context, names};
use crate::fault::Result;

/// The size of the largest member that is held in memory.
const LARGEST_HELD: usize = 1 << 20;

/// Whether to read a member with this path; if not, it is counted as passed over.
pub(super) fn selects(context: &Context, path: &[u8], is_file: bool) -> bool {
    // `zip` gives the name `-` to what it reads from a pipe.
    let is_known = path == b"-" || names::role(path).is_some_and(|r| r.is_wanted(&context.options));
    if !(is_file && is_known) {
        context.pass_over(path);
    }
    is_file && is_known
}

/// A copy of a member, if it is small and sound.
pub(super) fn hold(member: &mut Stream<'_>) -> Option<Bytes> {
    let is_small = member.peek(LARGEST_HELD + 1).len() <= LARGEST_HELD && member.is_complete();
    is_small.then(|| Arc::new(member.buffered().to_vec()) as Bytes)
}

/// The next bytes of an archive, of a known number.
pub(super) struct Part<'a, 'b> {
    pub archive: &'a mut Stream<'b>,
    pub left: u64,
    /// What to call the archive if it ends too early.
    pub what: &'static str,
}

impl Part<'_, '_> {
    pub fn skip_rest(&mut self) -> Result<()> {
        self.archive.skip(std::mem::take(&mut self.left), self.what)
    }
}

impl Source for Part<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let wanted = self.left.min(room.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        match self.archive.read(&mut room[..wanted])? {
            0 => Err(cut_off(self.what)),
            count => {
                self.left -= count as u64;
                Ok(count)
            }
        }
    }
}
