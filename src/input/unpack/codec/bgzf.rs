//! The gzip that bgzip writes (BGZF, section 4.1 of the SAM specification).
//!
//! Each member is whole in itself, so only the end mark shows that a file was not cut between two.

use crate::fault::{Code, Fault};

/// The empty member that ends a file.
pub const END_MARK: &[u8; 28] =
    b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";

/// The bytes of a member that [`member_size`] needs.
pub const HEADER_SIZE: usize = 18;

/// The size that a member states in its extra field `BC`. Other gzip members have no size.
pub fn member_size(member: &[u8]) -> Option<usize> {
    const HAS_EXTRA_FIELD: u8 = 4;
    let [0x1F, 0x8B, _, flags, .., b'B', b'C', 2, 0, low, high] =
        *member.first_chunk::<HEADER_SIZE>()?
    else {
        return None;
    };
    (flags & HAS_EXTRA_FIELD != 0).then_some(usize::from(u16::from_le_bytes([low, high])) + 1)
}

/// It is only a warning, since old programs wrote no mark.
pub fn no_end_mark() -> Fault {
    Fault::new(Code::Container, "the BGZF stream lacks its end mark, so it may be cut off")
}
