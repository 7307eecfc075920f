//! Lists the members of a seekable zip from its central directory, a piece at a time.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;

use super::WHAT;
use super::member::Member;
use super::record::{self, Header, number};
use crate::fault::Result;
use crate::input::bytes::{Seekable, damaged};
use crate::input::unpack::trailing;

const PIECE: usize = 64 << 10;
const LONGEST_END: usize = record::LOCATOR_64_SIZE + record::END_SIZE + u16::MAX as usize;

/// Where a central directory is.
#[derive(Debug, PartialEq, Eq)]
pub struct DirectoryRange {
    pub range: Range<u64>,
    /// What must be added to the offsets in the archive: the size of a prefix that they ignore.
    pub shift: u64,
}

impl DirectoryRange {
    /// Finds the directory of an archive that starts after `prefix` bytes, if it is where it claims
    /// to be. If not, a sequential read gets what there is, and finds the fault.
    pub fn locate(archive: &Seekable, prefix: u64) -> Option<Self> {
        let mut tail = vec![0; archive.size().min(LONGEST_END as u64) as usize];
        let tail_offset = archive.size() - tail.len() as u64;
        archive.read_exactly(&mut tail, tail_offset, WHAT).ok()?;
        let at = memmem::rfind_iter(&tail, record::END).find(|&at| {
            let end = &tail[at..];
            let after =
                end.get(..record::END_SIZE).and_then(|it| end.get(record::end_length(it)..));
            after.is_some_and(|after| !trailing::may_hold_members(after))
        })?;
        if record::is_split(&tail[at..]) {
            return None;
        }
        let end_offset = tail_offset + at as u64;
        let locator = at.checked_sub(record::LOCATOR_64_SIZE).map(|start| &tail[start..at]);
        [0, prefix].into_iter().find_map(|shift| {
            let (size, start, end) = match locator.filter(|it| it.starts_with(record::LOCATOR_64)) {
                Some(locator) => {
                    let offset = number(locator, 8, 8).checked_add(shift)?;
                    let mut wide = [0; record::END_64_SIZE];
                    archive.read_exactly(&mut wide, offset, WHAT).ok()?;
                    let wide_end = number(&wide, 4, 8).checked_add(offset + 12)?;
                    if wide_end != end_offset - locator.len() as u64 {
                        return None;
                    }
                    (number(&wide, 40, 8), number(&wide, 48, 8), offset)
                }
                None => (number(&tail, at + 12, 4), number(&tail, at + 16, 4), end_offset),
            };
            let start = start.checked_add(shift)?;
            // An empty directory cannot be that of an archive that starts with a member.
            (size > 0 && start.checked_add(size)? == end)
                .then_some(Self { range: start..end, shift })
        })
    }
}

pub struct Directory {
    archive: Arc<Seekable>,
    shift: u64,
    /// The part of the directory that is not yet in `piece`.
    unread: Range<u64>,
    piece: Vec<u8>,
    used: usize,
    /// The bytes before the directory that no member has claimed.
    unclaimed: u64,
}

impl Directory {
    pub fn new(archive: Seekable, DirectoryRange { range, shift }: DirectoryRange) -> Self {
        Self {
            archive: Arc::new(archive),
            shift,
            unclaimed: range.start,
            unread: range,
            piece: Vec::new(),
            used: 0,
        }
    }

    /// The next `length` bytes of the directory, without consuming them.
    fn require(&mut self, length: usize) -> Result<&[u8]> {
        if self.piece.len() - self.used < length {
            self.piece.drain(..std::mem::take(&mut self.used));
            let kept = self.piece.len();
            let more = (self.unread.end - self.unread.start).min(length.max(PIECE) as u64);
            self.piece.resize(kept + more as usize, 0);
            let room = &mut self.piece[kept..];
            self.archive.read_exactly(room, self.unread.start, WHAT)?;
            self.unread.start += more;
        }
        let record = self.piece.get(self.used..self.used + length);
        record.ok_or_else(|| damaged(WHAT, "its directory ends within a record"))
    }

    fn next_member(&mut self) -> Result<Option<(Header, Member)>> {
        if self.used == self.piece.len() && self.unread.is_empty() {
            return Ok(None);
        }
        match self.require(record::CENTRAL.len())? {
            record::CENTRAL => {}
            record::SIGNATURE => return Ok(None),
            _ => return Err(damaged(WHAT, "its directory cannot be read")),
        }
        let length = record::central_length(self.require(record::CENTRAL_SIZE)?);
        let header = Header::central(self.require(length)?);
        self.used += length;
        // Members that share their data would multiply the work without bound.
        self.unclaimed = (self.unclaimed.checked_sub(header.packing.packed_size))
            .ok_or_else(|| damaged(WHAT, "its members claim more bytes than it has"))?;
        let member = Member {
            archive: self.archive.clone(),
            local_offset: Some(header.local_offset.saturating_add(self.shift)),
            packing: header.packing,
        };
        Ok(Some((header, member)))
    }
}

impl Iterator for Directory {
    type Item = Result<(Header, Member)>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_member();
        if next.is_err() {
            (self.unread, self.used) = (0..0, self.piece.len());
        }
        next.transpose()
    }
}
