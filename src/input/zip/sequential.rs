//! Reads a zip archive from front to back, by its local headers.
//!
//! Where a member's size follows its data, the end is found without unpacking: it is a descriptor
//! that states the number of bytes before it and is followed by another header. That works for any
//! method, lets other threads do the unpacking, and gets past a damaged member.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::record::{self, Header, Packing, Summary, number};
use super::{Member, WHAT};
use crate::fault::Result;
use crate::input::archive::{self, Part};
use crate::input::entry::{Entry, Kind};
use crate::input::open::Opener;
use crate::input::place::Place;
use crate::input::stored::{Meter, Stored};
use crate::input::stream::{Source, Stream, cut_off, damaged};

/// The forms of a descriptor: whether it has a signature, and the width of its two sizes.
const DESCRIPTORS: [(bool, usize); 4] = [(true, 4), (true, 8), (false, 8), (false, 4)];
/// The longest descriptor and all but one byte of the signature after it.
const HELD_BACK: usize = 24 + 3;

impl Opener<'_> {
    /// An error is the archive's own; those of members go to the visitor.
    pub fn zip(&mut self, place: &Place, stream: &mut Stream<'_>) -> Result<ControlFlow<()>> {
        let (mut met, mut listed) = (0, 0);
        loop {
            let length = match stream.require(record::LOCAL.len(), WHAT)? {
                record::LOCAL => {
                    if self.local_member(place, met, stream)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                    met += 1;
                    0
                }
                record::CENTRAL => {
                    listed += 1;
                    record::central_length(stream.require(record::CENTRAL_SIZE, WHAT)?) as u64
                }
                record::SIGNATURE => 6 + number(stream.require(6, WHAT)?, 4, 2),
                record::END_64 => number(stream.require(12, WHAT)?, 4, 8).saturating_add(12),
                record::LOCATOR_64 => record::LOCATOR_64_SIZE as u64,
                record::END if met != listed => {
                    return Err(damaged(WHAT, "its directory does not match its members"));
                }
                record::END => {
                    let length = record::end_length(stream.require(record::END_SIZE, WHAT)?);
                    stream.skip(length as u64, WHAT)?;
                    // Archives that follow each other are read as one.
                    if !stream.skip_zeros()? {
                        return Ok(ControlFlow::Continue(()));
                    }
                    if !super::is_start(stream.peek(record::LOCAL.len())) {
                        return Err(damaged(WHAT, "other data follows its end"));
                    }
                    0
                }
                _ => return Err(damaged(WHAT, "a header cannot be read")),
            };
            stream.skip(length, WHAT)?;
        }
    }

    fn local_member(
        &mut self,
        place: &Place,
        index: u64,
        stream: &mut Stream<'_>,
    ) -> Result<ControlFlow<()>> {
        let length = record::local_length(stream.require(record::LOCAL_SIZE, WHAT)?);
        let header = Header::local(stream.require(length, WHAT)?);
        let is_wanted = !header.is_directory() && archive::selects(self.context, header.path, true);
        let place = is_wanted.then(|| place.member(index, header.path));
        let packing = header.packing;
        stream.consume(length);

        let summary = Cell::new(packing.summary);
        let mut data = Data::new(stream, &packing, &summary);
        if let Some(place) = place {
            let flow = self.with_stream(&mut data, |opener, mut data| {
                let Some(bytes) = archive::hold(&mut data) else {
                    return opener.unzip(place, data, &packing, &summary);
                };
                let stored = Stored::memory(bytes, Meter::new(opener.context, 0));
                let mut packing = packing;
                (packing.packed_size, packing.summary) = (stored.size, summary.get());
                let kind =
                    Kind::Zipped(Member { stored: Arc::new(stored), local_offset: None, packing });
                opener.visitor.later(Entry { place, kind })
            });
            if flow.is_break() {
                return Ok(flow);
            }
        }
        data.skip_rest().map(ControlFlow::Continue)
    }
}

/// The packed bytes of one member.
struct Data<'a, 'b> {
    /// The bytes ahead that are known to be data.
    known: Part<'a, 'b>,
    /// The size of the data up to the end of `known`.
    size: u64,
    /// The length of the descriptor after `known`; `None` while it is still to be found.
    trailer: Option<usize>,
    summary: &'a Cell<Summary>,
}

impl<'a, 'b> Data<'a, 'b> {
    fn new(archive: &'a mut Stream<'b>, packing: &Packing, summary: &'a Cell<Summary>) -> Self {
        let (size, trailer) =
            if packing.has_descriptor() { (0, None) } else { (packing.packed_size, Some(0)) };
        Self { known: Part { archive, left: size, what: WHAT }, size, trailer, summary }
    }

    /// Extends `known`, once it is used up, or finds the descriptor.
    fn look_ahead(&mut self) -> Result<()> {
        if self.known.left > 0 || self.trailer.is_some() {
            return Ok(());
        }
        let ahead = self.known.archive.peek(HELD_BACK + 1);
        let length = match find_descriptor(ahead, self.size) {
            Some((start, length, summary)) => {
                self.trailer = Some(length);
                self.summary.set(summary);
                start
            }
            None if ahead.len() > HELD_BACK => ahead.len() - HELD_BACK,
            None if ahead.is_empty() => {
                self.known.archive.check()?;
                return Err(cut_off(WHAT));
            }
            None => ahead.len(),
        };
        self.known.left = length as u64;
        self.size += length as u64;
        Ok(())
    }

    fn skip_rest(mut self) -> Result<()> {
        loop {
            self.known.skip_rest()?;
            match self.trailer {
                Some(length) => return self.known.archive.skip(length as u64, WHAT),
                None => self.look_ahead()?,
            }
        }
    }
}

impl Source for Data<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        self.look_ahead()?;
        self.known.read(room)
    }
}

/// The start, length and content of the descriptor of a member with `before` earlier bytes.
fn find_descriptor(ahead: &[u8], before: u64) -> Option<(usize, usize, Summary)> {
    let is_header = |at: &usize| {
        ahead[*at..].starts_with(record::LOCAL) || ahead[*at..].starts_with(record::CENTRAL)
    };
    let mut headers = memchr::memmem::find_iter(ahead, b"PK").filter(is_header);
    headers.find_map(|header| {
        DESCRIPTORS.into_iter().find_map(|(is_signed, width)| {
            let crc = header.checked_sub(4 + 2 * width)?;
            let start = crc.checked_sub(if is_signed { 4 } else { 0 })?;
            let size = (before + start as u64) & (u64::MAX >> (64 - 8 * width));
            let fits = number(ahead, crc + 4, width) == size
                && (!is_signed || ahead[start..].starts_with(record::DESCRIPTOR));
            let summary = Summary {
                crc: number(ahead, crc, 4) as u32,
                size: number(ahead, crc + 4 + width, 4) as u32,
            };
            fits.then_some((start, header - start, summary))
        })
    })
}
