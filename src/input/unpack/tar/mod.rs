//! Tar archives.
//!
//! The tar crate decodes the fields of a header. The loop over the headers is here, because that
//! crate's reader takes an archive that is cut off between members for a whole one, and holds a long
//! name of any size.

mod header;
mod index;
mod pax;

use std::ops::ControlFlow;

pub use header::{Header, MemberKind, is_header, next_header};
pub use index::{Index, Member};

use super::member_data::MemberData;
use crate::fault::Result;
use crate::input::bytes::Stream;

const WHAT: &str = "the tar archive";
const BLOCK: usize = 512;

/// Whether this is all of an archive without members, which is nothing but its end mark.
pub fn is_empty_archive(content: &[u8]) -> bool {
    let is_whole_blocks = content.len() >= 2 * BLOCK && content.len().is_multiple_of(BLOCK);
    is_whole_blocks && is_zero(content)
}

/// Whether the bytes have the signature of a header, even if its checksum is wrong.
pub fn has_signature(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar")
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// The zeros that fill the last block of data of this size.
fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK as u64
}

/// Shows `read` the `size` bytes of data that the stream stands at, and moves on to the next header
/// unless that gives `Break`.
pub fn with_data(
    stream: &mut Stream<'_>,
    size: u64,
    read: impl FnOnce(&mut MemberData<'_, '_>) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let mut data = MemberData { archive: stream, left: size, what: WHAT };
    let flow = read(&mut data);
    if flow.is_continue() {
        data.skip_rest()?;
        stream.skip(padding(size), WHAT)?;
    }
    Ok(flow)
}
