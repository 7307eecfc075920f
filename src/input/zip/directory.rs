//! Lists the members of a seekable zip from its central directory, a piece at a time.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;

use super::record::{self, Header, number};
use super::{Member, WHAT};
use crate::fault::Result;
use crate::input::entry::{Entry, Kind};
use crate::input::place::Place;
use crate::input::stored::Stored;
use crate::input::stream::damaged;
use crate::input::{Context, archive};

const PIECE: usize = 64 << 10;
const LONGEST_END: usize = record::LOCATOR_64_SIZE + record::END_SIZE + u16::MAX as usize;

pub(crate) struct Directory {
    stored: Arc<Stored>,
    context: Arc<Context>,
    place: Place,
    /// The part of the directory that is not yet in `piece`.
    unread: Range<u64>,
    piece: Vec<u8>,
    used: usize,
    index: u64,
    /// The bytes before the directory that no member has claimed.
    unclaimed: u64,
}

impl Directory {
    /// Where the directory is, if the archive ends with one that is where it claims to be. If not,
    /// a sequential read gets what there is, and finds the fault.
    pub fn locate(stored: &Stored) -> Option<Range<u64>> {
        let mut tail = vec![0; stored.size.min(LONGEST_END as u64) as usize];
        let tail_offset = stored.size - tail.len() as u64;
        stored.read_exactly(&mut tail, tail_offset, WHAT).ok()?;
        let at = memmem::rfind_iter(&tail, record::END).find(|&at| {
            let end = &tail[at..];
            end.len() >= record::END_SIZE && end.len() == record::end_length(end)
        })?;
        let locator = &tail[at.saturating_sub(record::LOCATOR_64_SIZE)..at];
        let (size, start, end) = if locator.len() == record::LOCATOR_64_SIZE
            && locator.starts_with(record::LOCATOR_64)
        {
            let (mut wide, offset) = ([0; record::END_64_SIZE], number(locator, 8, 8));
            stored.read_exactly(&mut wide, offset, WHAT).ok()?;
            let locator_offset = tail_offset + (at - locator.len()) as u64;
            if number(&wide, 4, 8).checked_add(offset + 12)? != locator_offset {
                return None;
            }
            (number(&wide, 40, 8), number(&wide, 48, 8), offset)
        } else {
            let (end, offset) = (&tail[at..], tail_offset + at as u64);
            (number(end, 12, 4), number(end, 16, 4), offset)
        };
        (start.checked_add(size)? == end).then_some(start..end)
    }

    pub fn new(stored: Stored, range: Range<u64>, place: Place, context: Arc<Context>) -> Self {
        Self {
            stored: Arc::new(stored),
            context,
            place,
            unclaimed: range.start,
            unread: range,
            piece: Vec::new(),
            used: 0,
            index: 0,
        }
    }

    /// Has `piece` hold the next `length` bytes from `used` on.
    fn require(&mut self, length: usize) -> Result<&[u8]> {
        if self.piece.len() - self.used < length {
            self.piece.drain(..std::mem::take(&mut self.used));
            let kept = self.piece.len();
            let more = (self.unread.end - self.unread.start).min(length.max(PIECE) as u64);
            self.piece.resize(kept + more as usize, 0);
            let room = &mut self.piece[kept..];
            self.stored.read_exactly(room, self.unread.start, WHAT)?;
            self.unread.start += more;
        }
        let record = self.piece.get(self.used..self.used + length);
        record.ok_or_else(|| damaged(WHAT, "its directory ends within a record"))
    }

    fn next_member(&mut self) -> Result<Option<Entry>> {
        while self.used < self.piece.len() || !self.unread.is_empty() {
            match self.require(record::CENTRAL.len())? {
                record::CENTRAL => {}
                record::SIGNATURE => break,
                _ => return Err(damaged(WHAT, "its directory cannot be read")),
            }
            let length = record::central_length(self.require(record::CENTRAL_SIZE)?);
            self.require(length)?;
            let header = Header::central(&self.piece[self.used..self.used + length]);
            let index = self.index;
            self.used += length;
            self.index += 1;
            // Members that share their data would multiply the work without bound.
            self.unclaimed = (self.unclaimed.checked_sub(header.packing.packed_size))
                .ok_or_else(|| damaged(WHAT, "its members claim more bytes than it has"))?;
            if !header.is_directory()
                && archive::selects(&self.context, header.path, !header.is_link)
            {
                return Ok(Some(Entry {
                    place: self.place.member(index, header.path),
                    kind: Kind::Zipped(Member {
                        stored: self.stored.clone(),
                        local_offset: Some(header.local_offset),
                        packing: header.packing,
                    }),
                }));
            }
        }
        Ok(None)
    }
}

impl Iterator for Directory {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.next_member().unwrap_or_else(|fault| {
            (self.unread, self.used) = (0..0, self.piece.len());
            Some(Entry { place: self.place.clone(), kind: Kind::Failed(fault) })
        })
    }
}
