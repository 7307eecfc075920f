//! The layout of the records of a zip archive (PKWARE's APPNOTE, section 4.3).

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

/// What a member must unpack to. Some writers let a large size wrap, so only 32 bits count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Summary {
    pub crc: u32,
    pub size: u32,
}

/// How a member is stored.
#[derive(Clone, Copy)]
pub struct Packing {
    flags: u64,
    pub method: u64,
    pub packed_size: u64,
    pub summary: Summary,
}

impl Packing {
    pub fn is_encrypted(&self) -> bool {
        self.flags & 1 != 0
    }

    /// Whether the local header leaves the sizes to a descriptor after the data.
    pub fn has_descriptor(&self) -> bool {
        self.flags & 8 != 0
    }
}

pub struct Header<'a> {
    pub path: &'a [u8],
    pub packing: Packing,
    /// Known from a central header only, as is `is_link`.
    pub local_offset: u64,
    pub is_link: bool,
}

impl<'a> Header<'a> {
    pub fn local(record: &'a [u8]) -> Self {
        Self::new(&record[6..], &record[LOCAL_SIZE..], 0, false)
    }

    pub fn central(record: &'a [u8]) -> Self {
        let is_link = number(record, 40, 2) & 0o170_000 == 0o120_000;
        let offset = number(record, 42, 4);
        Self::new(&record[8..], &record[CENTRAL_SIZE..], offset, is_link)
    }

    /// From the flags on, both kinds of header have the same fields.
    fn new(fields: &[u8], tail: &'a [u8], offset: u64, is_link: bool) -> Self {
        let (path, tail) = tail.split_at(length(fields, 20));
        let mut wide = zip_64_field(&tail[..length(fields, 22)]).chunks_exact(8);
        let [size, packed_size, local_offset] =
            [number(fields, 16, 4), number(fields, 12, 4), offset].map(|narrow| match narrow {
                0xFFFF_FFFF => wide.next().map_or(narrow, |wide| number(wide, 0, 8)),
                _ => narrow,
            });
        let packing = Packing {
            flags: number(fields, 0, 2),
            method: number(fields, 2, 2),
            packed_size,
            summary: Summary { crc: number(fields, 8, 4) as u32, size: size as u32 },
        };
        Self { path, packing, local_offset, is_link }
    }

    pub fn is_directory(&self) -> bool {
        self.path.ends_with(b"/")
    }
}

fn zip_64_field(mut extra: &[u8]) -> &[u8] {
    while let Some((tag, rest)) = extra.split_first_chunk::<4>()
        && let Some((field, rest)) = rest.split_at_checked(length(tag, 2))
    {
        if number(tag, 0, 2) == ZIP_64_FIELD {
            return field;
        }
        extra = rest;
    }
    &[]
}
