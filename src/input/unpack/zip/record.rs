//! The layout of the records of a zip archive (PKWARE's APPNOTE, section 4.3).

use super::name;
use crate::fault::{Code, Fault, Result};
use crate::input::unpack::codec::Codec;

pub const LOCAL: &[u8] = b"PK\x03\x04";
pub const DESCRIPTOR: &[u8] = b"PK\x07\x08";
pub const CENTRAL: &[u8] = b"PK\x01\x02";
pub const SIGNATURE: &[u8] = b"PK\x05\x05";
pub const END_64: &[u8] = b"PK\x06\x06";
pub const LOCATOR_64: &[u8] = b"PK\x06\x07";
pub const END: &[u8] = b"PK\x05\x06";

pub const LOCAL_SIZE: usize = 30;
pub const CENTRAL_SIZE: usize = 46;
pub const END_64_SIZE: usize = 56;
pub const LOCATOR_64_SIZE: usize = 20;
pub const END_SIZE: usize = 22;

const ZIP_64_FIELD: u64 = 1;
const UNICODE_PATH_FIELD: u64 = 0x7075;

const ENCRYPTED_FLAG: u64 = 1;
const DESCRIPTOR_FLAG: u64 = 1 << 3;
const UTF8_FLAG: u64 = 1 << 11;

/// The little-endian number of `width` bytes at `at`.
pub fn number(record: &[u8], at: usize, width: usize) -> u64 {
    let bytes = record[at..at + width].iter();
    bytes.rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn length(record: &[u8], at: usize) -> usize {
    number(record, at, 2) as usize
}

/// The whole length of a record, from its fixed part.
pub fn local_length(fixed: &[u8]) -> usize {
    LOCAL_SIZE + length(fixed, 26) + length(fixed, 28)
}

pub fn central_length(fixed: &[u8]) -> usize {
    CENTRAL_SIZE + length(fixed, 28) + length(fixed, 30) + length(fixed, 32)
}

pub fn end_length(fixed: &[u8]) -> usize {
    END_SIZE + length(fixed, 20)
}

/// Whether an end record is that of an archive in several files: its own is not the first.
pub fn is_split(end: &[u8]) -> bool {
    // The largest number means that a zip64 record has the real one.
    !matches!(length(end, 4), 0 | 0xFFFF)
}

/// Tells a local header from its signature alone, which the code of an extractor also holds.
pub fn is_local(bytes: &[u8]) -> bool {
    let Some(fixed) = bytes.get(..LOCAL_SIZE) else {
        return false;
    };
    let name = bytes.get(LOCAL_SIZE..LOCAL_SIZE + length(fixed, 26)).unwrap_or_default();
    let (version, method) = (fixed[4], number(fixed, 8, 2));
    version < 100 && method < 100 && !name.is_empty() && !name.iter().any(u8::is_ascii_control)
}

/// What a member must unpack to. Some writers let a large size wrap, so only 32 bits count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Checksum {
    pub crc: u32,
    pub size: u32,
}

/// How a member is stored.
#[derive(Clone, Copy)]
pub struct Packing {
    flags: u64,
    method: u64,
    pub packed_size: u64,
    pub checksum: Checksum,
}

impl Packing {
    /// `None` for a member that is stored as it is.
    pub fn codec(&self) -> Result<Option<Codec>> {
        let obstacle = match self.method {
            _ if self.flags & ENCRYPTED_FLAG != 0 => "encrypted".to_owned(),
            0 => return Ok(None),
            8 => return Ok(Some(Codec::Deflate)),
            9 => return Ok(Some(Codec::Deflate64)),
            12 => return Ok(Some(Codec::Bzip2)),
            93 => return Ok(Some(Codec::Zstd)),
            95 => return Ok(Some(Codec::Xz)),
            14 => "compressed with LZMA".to_owned(),
            other => format!("compressed with method {other}"),
        };
        let message = format!("the zip member is {obstacle}, which cannot be read");
        Err(Fault::new(Code::Container, message).and("unpack the archive first"))
    }

    /// Whether the local header leaves the sizes to a descriptor after the data.
    pub fn has_descriptor(&self) -> bool {
        self.flags & DESCRIPTOR_FLAG != 0
    }
}

pub struct Header {
    pub path: Vec<u8>,
    pub packing: Packing,
    /// Known from a central header only, as is `is_link`.
    pub(super) local_offset: u64,
    pub is_link: bool,
}

impl Header {
    pub fn local(record: &[u8]) -> Self {
        Self::new(&record[6..], &record[LOCAL_SIZE..], 0, false)
    }

    pub fn central(record: &[u8]) -> Self {
        let is_link = number(record, 40, 2) & 0o170_000 == 0o120_000;
        let offset = number(record, 42, 4);
        Self::new(&record[8..], &record[CENTRAL_SIZE..], offset, is_link)
    }

    /// From the flags on, both kinds of header have the same fields.
    fn new(fields: &[u8], tail: &[u8], offset: u64, is_link: bool) -> Self {
        let (name, tail) = tail.split_at(length(fields, 20));
        let extra = &tail[..length(fields, 22)];
        let mut wide = extra_field(extra, ZIP_64_FIELD).chunks_exact(8);
        let [size, packed_size, local_offset] =
            [number(fields, 16, 4), number(fields, 12, 4), offset].map(|narrow| match narrow {
                0xFFFF_FFFF => wide.next().map_or(narrow, |wide| number(wide, 0, 8)),
                _ => narrow,
            });
        let packing = Packing {
            flags: number(fields, 0, 2),
            method: number(fields, 2, 2),
            packed_size,
            checksum: Checksum { crc: number(fields, 8, 4) as u32, size: size as u32 },
        };
        let is_utf8 = packing.flags & UTF8_FLAG != 0;
        let path = name::decode(name, is_utf8, extra_field(extra, UNICODE_PATH_FIELD));
        Self { path, packing, local_offset, is_link }
    }

    pub fn is_directory(&self) -> bool {
        self.path.ends_with(b"/")
    }
}

/// The content of the field with this id, or nothing.
fn extra_field(mut extra: &[u8], id: u64) -> &[u8] {
    while let Some((tag, rest)) = extra.split_first_chunk::<4>()
        && let Some((field, rest)) = rest.split_at_checked(length(tag, 2))
    {
        if number(tag, 0, 2) == id {
            return field;
        }
        extra = rest;
    }
    &[]
}
