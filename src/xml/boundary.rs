//! Rough searches for element boundaries in text that begins at an unknown place.
//!
//! Their answers are guesses. A wrong one costs time, since the caller verifies it.

use memchr::{memchr, memchr_iter, memmem};

/// The first `<` at or after `from` that looks like a start tag.
pub(crate) fn next_start_tag(bytes: &[u8], from: usize) -> Option<usize> {
    let mut candidates = memchr_iter(b'<', bytes.get(from..)?).map(|at| from + at);
    candidates.find(|&at| bytes.get(at + 1).is_some_and(|next| !b"/!?".contains(next)))
}

/// The position after the first end tag that has no start tag at or after `from`.
pub(crate) fn after_parent_end(bytes: &[u8], mut from: usize) -> Option<usize> {
    let mut depth = 0usize;
    loop {
        from += memchr(b'<', &bytes[from..])?;
        let rest = &bytes[from..];
        from += match rest {
            [_, b'!', b'-', b'-', ..] => memmem::find(rest, b"-->")? + 3,
            [_, b'!', b'[', ..] => memmem::find(rest, b"]]>")? + 3,
            [_, b'!' | b'?', ..] => 2,
            [_, b'/', ..] if depth == 0 => return Some(from + 2),
            [_, b'/', ..] => {
                depth -= 1;
                2
            }
            _ => {
                let end = memchr(b'>', rest)?;
                depth += usize::from(rest[end - 1] != b'/');
                end
            }
        };
    }
}
