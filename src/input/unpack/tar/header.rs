//! Reads the headers that come before the data of a member.

use super::{BLOCK, WHAT, is_zero, padding, pax};
use crate::fault::{Fault, Result};
use crate::input::bytes::{Stream, cut_off, damaged};
use crate::input::unpack::trailing;

const CHECKSUM: std::ops::Range<usize> = 148..156;
const LARGEST_EXTENSION: u64 = 1 << 20;
/// Where a block that continues a sparse file's map says that another follows.
const SPARSE_CONTINUES: usize = 504;

/// What all the headers of one member say.
pub struct Header {
    pub path: Vec<u8>,
    /// Of the data that follows.
    pub size: u64,
    pub kind: MemberKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemberKind {
    File,
    /// A file without its holes.
    Sparse,
    /// The rest of a file that began in another volume.
    Continued,
    /// A link, a device or a pipe.
    Special,
    /// A directory, or the label of the archive.
    NoFile,
}

/// What extended headers say about the member after them.
#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

/// Whether the bytes start with a header that has the right checksum.
pub fn is_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK) else {
        return false;
    };
    // Every header has zero bytes, and 8-bit text has none.
    memchr::memchr(0, block).is_some()
        && tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| {
            let mut blanked = [0; BLOCK];
            blanked.copy_from_slice(block);
            blanked[CHECKSUM].fill(b' ');
            // Some old programs summed signed bytes.
            let sum = |value: fn(u8) -> i64| blanked.into_iter().map(value).sum::<i64>();
            i64::from(stated) == sum(i64::from) || i64::from(stated) == sum(|b| (b as i8).into())
        })
}

/// Reads up to the data of the next member; `None` at the end of the archive.
pub fn next_header(stream: &mut Stream<'_>) -> Result<Option<Header>> {
    let mut extensions = Extensions::default();
    while let Some(block) = next_block(stream)? {
        let size = stated_size(&block)?;
        match block.entry_type().as_byte() {
            b'L' => {
                let mut path = read_extension(stream, size)?;
                path.truncate(memchr::memchr(0, &path).unwrap_or(path.len()));
                extensions.path = Some(path);
            }
            // Solaris uses the capital letter.
            b'x' | b'X' => extensions.add_pax(&read_extension(stream, size)?)?,
            // The target of a link, and attributes of the whole archive.
            b'K' | b'g' => stream.skip(size.saturating_add(padding(size)), WHAT)?,
            _ => {
                skip_sparse_map(&block, stream)?;
                return Ok(Some(extensions.apply(&block, size)));
            }
        }
    }
    if extensions.path.is_some() { Err(cut_off(WHAT)) } else { Ok(None) }
}

impl Extensions {
    fn add_pax(&mut self, data: &[u8]) -> Result<()> {
        for (key, value) in pax::records(data).filter(|(_, value)| !value.is_empty()) {
            self.is_sparse |= key.starts_with(b"GNU.sparse.");
            if key == b"path" {
                self.path = Some(value.to_vec());
            } else if key == b"size" {
                let size = str::from_utf8(value).ok().and_then(|size| size.parse().ok());
                self.size = Some(size.ok_or_else(unreadable)?);
            }
        }
        Ok(())
    }

    fn apply(self, block: &tar::Header, size: u64) -> Header {
        let path = self.path.unwrap_or_else(|| block.path_bytes().into_owned());
        let flag = block.entry_type().as_byte();
        let kind = match flag {
            b'5' | b'D' | b'V' => MemberKind::NoFile,
            _ if path.ends_with(b"/") => MemberKind::NoFile,
            _ if self.is_sparse => MemberKind::Sparse,
            b'0' | b'7' => MemberKind::File,
            b'S' => MemberKind::Sparse,
            b'M' => MemberKind::Continued,
            _ => MemberKind::Special,
        };
        Header { path, kind, size: if flag == b'5' { 0 } else { self.size.unwrap_or(size) } }
    }
}

fn unreadable() -> Fault {
    damaged(WHAT, "a header cannot be read")
}

fn stated_size(block: &tar::Header) -> Result<u64> {
    // GNU tar leaves the size of a label blank.
    if block.entry_type().as_byte() == b'V' && is_zero(&block.as_old().size) {
        return Ok(0);
    }
    block.entry_size().map_err(|_| unreadable())
}

/// The next header block, or `None` at the end. Archives that follow each other are read as one.
fn next_block(stream: &mut Stream<'_>) -> Result<Option<tar::Header>> {
    if is_zero(stream.require(BLOCK, WHAT)?) && !skip_end_mark(stream)? {
        return Ok(None);
    }
    let block = stream.require(BLOCK, WHAT)?;
    if !is_header(block) {
        return Err(damaged(WHAT, "a header has a wrong checksum"));
    }
    let header = tar::Header::from_byte_slice(block).clone();
    stream.consume(BLOCK);
    Ok(Some(header))
}

/// Consumes blocks of zeros, and tells whether a header must follow. If not, it consumes the rest.
fn skip_end_mark(stream: &mut Stream<'_>) -> Result<bool> {
    let mut blocks = 0_u64;
    while stream.peek(BLOCK).get(..BLOCK).is_some_and(is_zero) {
        stream.consume(BLOCK);
        blocks += 1;
    }
    let ahead = stream.peek(2 * BLOCK);
    let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
    // The mark is two blocks long. A single one before other data is a header that was wiped.
    if is_header(&ahead[zeros..]) || blocks == 1 && zeros < ahead.len() {
        stream.consume(zeros);
        return Ok(true);
    }
    // A header that is cut off before its signature shows a padded name and the digits of a mode.
    if ahead.len() < BLOCK && matches!(ahead.get(99..101), Some([0, b'0'..=b'7'])) {
        return Err(cut_off(WHAT));
    }
    trailing::skip(stream, WHAT).map(|()| false)
}

fn read_extension(stream: &mut Stream<'_>, size: u64) -> Result<Vec<u8>> {
    if size > LARGEST_EXTENSION {
        return Err(damaged(WHAT, "an extended header is over 1 MiB long"));
    }
    let data = stream.require(size as usize, WHAT)?.to_vec();
    stream.skip(size + padding(size), WHAT)?;
    Ok(data)
}

fn skip_sparse_map(block: &tar::Header, stream: &mut Stream<'_>) -> Result<()> {
    let gnu = block.as_gnu().filter(|_| block.entry_type().is_gnu_sparse());
    let mut continues = gnu.is_some_and(|gnu| gnu.is_extended());
    while continues {
        continues = stream.require(BLOCK, WHAT)?[SPARSE_CONTINUES] != 0;
        stream.consume(BLOCK);
    }
    Ok(())
}
