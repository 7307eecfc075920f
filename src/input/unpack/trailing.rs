//! Bytes after the end of an archive.
//!
//! Transfers and careless scripts add newlines, signatures and the remains of older files. Those are
//! passed over, unless they may hold members, which would be lost without a word.

use memchr::memmem;

use super::Layer;
use crate::fault::Result;
use crate::input::bytes::{Stream, damaged};

/// The size of a tar header, at each multiple of which one may start.
const STEP: usize = 512;
/// The signatures in the headers of zip and tar members.
const SIGNATURES: [&[u8]; 3] = [b"PK\x03\x04", b"ustar\0", b"ustar  \0"];
const LONGEST_SIGNATURE: usize = 8;

/// Whether some bytes after the end of an archive may hold a member or the start of one.
pub fn may_hold_members(bytes: &[u8]) -> bool {
    starts_a_layer(bytes) || has_signature(bytes)
}

fn starts_a_layer(bytes: &[u8]) -> bool {
    let start = &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..];
    let is_cut_signature = !start.is_empty() && SIGNATURES[0].starts_with(start);
    is_cut_signature || Layer::of(start).is_some()
}

fn has_signature(bytes: &[u8]) -> bool {
    SIGNATURES.iter().any(|signature| memmem::find(bytes, signature).is_some())
}

/// Consumes the rest of the stream, which follows the end of `what`.
pub fn skip(stream: &mut Stream<'_>, what: &str) -> Result<()> {
    let refusal = || damaged(what, "data that may hold more members follows its end");
    if starts_a_layer(stream.peek(2 * STEP)) {
        return Err(refusal());
    }
    loop {
        let ahead = stream.peek(STEP + LONGEST_SIGNATURE);
        let ahead = &ahead[..ahead.len().min(STEP + LONGEST_SIGNATURE)];
        if ahead.is_empty() {
            return stream.check();
        }
        // The oldest tar format has no signature, and is known only by its checksum.
        if has_signature(ahead) || Layer::of(ahead) == Some(Layer::Tar) {
            return Err(refusal());
        }
        let step = ahead.len().min(STEP);
        stream.consume(step);
    }
}
