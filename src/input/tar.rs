//! Reads a tar archive from front to back.
//!
//! The tar crate decodes the headers. The loop over them is here, because that crate's reader takes
//! an archive that is cut off between members for a whole one, and holds a long name of any size.

use std::ops::ControlFlow;

use ::tar::{EntryType, Header, PaxExtensions};

use super::archive::{self, Part};
use super::entry::{Entry, Kind};
use super::open::Opener;
use super::place::Place;
use super::stream::{Stream, cut_off, damaged};
use crate::fault::{Code, Fault, Result};

const WHAT: &str = "the tar archive";
const BLOCK: usize = 512;
const CHECKSUM: std::ops::Range<usize> = 148..156;
const LARGEST_EXTENSION: u64 = 1 << 20;
/// Where a block that continues a sparse file's map says that another follows.
const SPARSE_CONTINUES: usize = 504;

/// Whether the bytes start with a header that has the right checksum.
pub(super) fn is_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK) else {
        return false;
    };
    // Every header has zero bytes, and 8-bit text has none.
    memchr::memchr(0, block).is_some()
        && Header::from_byte_slice(block).cksum().is_ok_and(|stated| {
            let mut blanked = [0; BLOCK];
            blanked.copy_from_slice(block);
            blanked[CHECKSUM].fill(b' ');
            // Some old programs summed signed bytes.
            let sum = |value: fn(u8) -> i64| blanked.into_iter().map(value).sum::<i64>();
            i64::from(stated) == sum(i64::from) || i64::from(stated) == sum(|b| (b as i8).into())
        })
}

struct Member {
    path: Vec<u8>,
    size: u64,
    kind: EntryType,
}

fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK as u64
}

/// The next header, or `None` at the end. Archives that follow each other are read as one.
fn next_header(stream: &mut Stream<'_>) -> Result<Option<Header>> {
    let is_end_mark = stream.require(BLOCK, WHAT)?.iter().all(|&byte| byte == 0);
    if is_end_mark && !stream.skip_zeros()? {
        return Ok(None);
    }
    let block = stream.require(BLOCK, WHAT)?;
    if !is_header(block) {
        return Err(damaged(WHAT, "a header has a wrong checksum"));
    }
    let header = Header::from_byte_slice(block).clone();
    stream.consume(BLOCK);
    Ok(Some(header))
}

fn read_extension(stream: &mut Stream<'_>, size: u64) -> Result<Vec<u8>> {
    if size > LARGEST_EXTENSION {
        return Err(damaged(WHAT, "an extended header is over 1 MiB long"));
    }
    let data = stream.require(size as usize, WHAT)?.to_vec();
    stream.skip(size + padding(size), WHAT)?;
    Ok(data)
}

/// Reads up to the data of the next member.
fn next_member(stream: &mut Stream<'_>) -> Result<Option<Member>> {
    let unreadable = || damaged(WHAT, "a header cannot be read");
    let (mut long_path, mut long_size, mut is_sparse) = (None, None, false);
    while let Some(header) = next_header(stream)? {
        let size = header.entry_size().map_err(|_| unreadable())?;
        match header.entry_type() {
            EntryType::GNULongName => {
                let mut path = read_extension(stream, size)?;
                path.truncate(memchr::memchr(0, &path).unwrap_or(path.len()));
                long_path = Some(path);
            }
            EntryType::XHeader => {
                // Binary attributes can make a record unreadable; they do not matter here.
                for record in PaxExtensions::new(&read_extension(stream, size)?).flatten() {
                    let key = record.key_bytes();
                    is_sparse |= key.starts_with(b"GNU.sparse.");
                    if key == b"path" {
                        long_path = Some(record.value_bytes().to_vec());
                    } else if key == b"size" {
                        let size = record.value().ok().and_then(|size| size.parse().ok());
                        long_size = Some(size.ok_or_else(unreadable)?);
                    }
                }
            }
            EntryType::GNULongLink | EntryType::XGlobalHeader => {
                stream.skip(size.saturating_add(padding(size)), WHAT)?;
            }
            kind => {
                let gnu = header.as_gnu().filter(|_| kind.is_gnu_sparse());
                let mut continues = gnu.is_some_and(|gnu| gnu.is_extended());
                while continues {
                    continues = stream.require(BLOCK, WHAT)?[SPARSE_CONTINUES] != 0;
                    stream.consume(BLOCK);
                }
                return Ok(Some(Member {
                    path: long_path.unwrap_or_else(|| header.path_bytes().into_owned()),
                    size: if kind.is_dir() { 0 } else { long_size.unwrap_or(size) },
                    kind: if is_sparse { EntryType::GNUSparse } else { kind },
                }));
            }
        }
    }
    match long_path {
        Some(_) => Err(cut_off(WHAT)),
        None => Ok(None),
    }
}

impl Opener<'_> {
    /// An error is the archive's own; those of members go to the visitor.
    pub fn tar(&mut self, place: &Place, stream: &mut Stream<'_>) -> Result<ControlFlow<()>> {
        let mut index = 0;
        while let Some(Member { path, size, kind }) = next_member(stream)? {
            let mut data = Part { archive: stream, left: size, what: WHAT };
            let is_directory = kind.is_dir() || path.ends_with(b"/");
            let is_file = kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse();
            if !is_directory && archive::selects(self.context, &path, is_file) {
                let flow = self.tar_member(place.member(index, &path), kind, &mut data);
                if flow.is_break() {
                    return Ok(flow);
                }
            }
            data.skip_rest()?;
            stream.skip(padding(size), WHAT)?;
            index += 1;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn tar_member(&mut self, place: Place, kind: EntryType, data: &mut Part) -> ControlFlow<()> {
        if kind.is_gnu_sparse() {
            let message = "a sparse tar member cannot be read; unpack the archive first";
            return self.fail(place, Fault::new(Code::Container, message));
        }
        self.with_stream(data, |opener, mut data| match archive::hold(&mut data) {
            Some(bytes) => {
                let kind = Kind::Held(bytes);
                opener.visitor.later(Entry { place, kind })
            }
            None => opener.stream(place, data),
        })
    }
}
