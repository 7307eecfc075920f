//! Reads a zip archive from front to back, by its local headers.
//!
//! Where a member's size follows its data, the end is found without unpacking: it is a descriptor
//! that states the number of bytes before it and is followed by another header. That works for any
//! method, lets other threads do the unpacking, and gets past a damaged member.

use std::cell::Cell;

use super::WHAT;
use super::record::{self, Checksum, Header, Packing, number};
use crate::fault::{Code, Fault, Result};
use crate::input::bytes::{Source, Stream, cut_off, damaged};
use crate::input::unpack::member_data::MemberData;
use crate::input::unpack::trailing;

/// The forms of a descriptor: whether it has a signature, and the width of its two sizes.
const DESCRIPTORS: [(bool, usize); 4] = [(true, 4), (true, 8), (false, 8), (false, 4)];
/// The longest descriptor and all but one byte of the signature after it.
const HELD_BACK: usize = 24 + 3;

/// Finds the local headers. After each one, the caller reads or skips the member's [`Data`].
#[derive(Default)]
pub struct Reader {
    local_headers: u64,
    central_headers: u64,
}

impl Reader {
    /// Reads up to the data of the next member; `None` at the end of the archive.
    pub fn next_header(&mut self, stream: &mut Stream<'_>) -> Result<Option<Header>> {
        loop {
            let length = match stream.require(record::LOCAL.len(), WHAT)? {
                record::LOCAL => {
                    let length = record::local_length(stream.require(record::LOCAL_SIZE, WHAT)?);
                    let header = Header::local(stream.require(length, WHAT)?);
                    stream.consume(length);
                    self.local_headers += 1;
                    return Ok(Some(header));
                }
                record::CENTRAL => {
                    self.central_headers += 1;
                    record::central_length(stream.require(record::CENTRAL_SIZE, WHAT)?) as u64
                }
                record::SIGNATURE => 6 + number(stream.require(6, WHAT)?, 4, 2),
                record::END_64 => number(stream.require(12, WHAT)?, 4, 8).saturating_add(12),
                record::LOCATOR_64 => record::LOCATOR_64_SIZE as u64,
                record::END => {
                    self.skip_end(stream)?;
                    // Archives that follow each other are read as one.
                    if stream.skip_zeros()? && super::is_start(stream.peek(record::LOCAL.len())) {
                        continue;
                    }
                    return trailing::skip(stream, WHAT).map(|()| None);
                }
                _ => return Err(damaged(WHAT, "a header cannot be read")),
            };
            stream.skip(length, WHAT)?;
        }
    }

    fn skip_end(&self, stream: &mut Stream<'_>) -> Result<()> {
        let end = stream.require(record::END_SIZE, WHAT)?;
        if self.local_headers == self.central_headers {
            let length = record::end_length(end);
            stream.skip(length as u64, WHAT)
        } else if record::is_split(end) {
            let message = "the zip archive is the last part of a split archive";
            Err(Fault::new(Code::Container, message).and("join the parts first"))
        } else {
            Err(damaged(WHAT, "its directory does not match its members"))
        }
    }
}

/// The packed bytes of one member.
pub struct Data<'a, 'b> {
    /// The bytes ahead that are known to be data.
    known: MemberData<'a, 'b>,
    /// The size of the data up to the end of `known`.
    size: u64,
    /// The length of the descriptor after `known`; `None` while it is still to be found.
    trailer: Option<usize>,
    checksum: &'a Cell<Checksum>,
}

impl<'a, 'b> Data<'a, 'b> {
    /// `checksum` is set if a descriptor is found after the data.
    pub fn new(
        archive: &'a mut Stream<'b>,
        packing: &Packing,
        checksum: &'a Cell<Checksum>,
    ) -> Self {
        let (size, trailer) =
            if packing.has_descriptor() { (0, None) } else { (packing.packed_size, Some(0)) };
        Self { known: MemberData { archive, left: size, what: WHAT }, size, trailer, checksum }
    }

    /// Extends `known`, once it is used up, or finds the descriptor.
    fn look_ahead(&mut self) -> Result<()> {
        if self.known.left > 0 || self.trailer.is_some() {
            return Ok(());
        }
        let ahead = self.known.archive.peek(HELD_BACK + 1);
        let length = match find_descriptor(ahead, self.size) {
            Some((start, length, checksum)) => {
                self.trailer = Some(length);
                self.checksum.set(checksum);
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

    pub fn skip_rest(mut self) -> Result<()> {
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
fn find_descriptor(ahead: &[u8], before: u64) -> Option<(usize, usize, Checksum)> {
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
            let checksum = Checksum {
                crc: number(ahead, crc, 4) as u32,
                size: number(ahead, crc + 4 + width, 4) as u32,
            };
            fits.then_some((start, header - start, checksum))
        })
    })
}
