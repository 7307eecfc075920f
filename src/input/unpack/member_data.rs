//! The data of one member in a streamed archive.

use crate::fault::Result;
use crate::input::bytes::{Source, Stream, cut_off};

/// A known number of bytes from an archive.
pub struct MemberData<'a, 'b> {
    pub archive: &'a mut Stream<'b>,
    pub left: u64,
    /// What to call the archive if it ends too early.
    pub what: &'static str,
}

impl MemberData<'_, '_> {
    pub fn skip_rest(&mut self) -> Result<()> {
        self.archive.skip(std::mem::take(&mut self.left), self.what)
    }
}

impl Source for MemberData<'_, '_> {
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
