//! Rough searches for element boundaries in text that begins at an unknown place.
//!
//! Their answers are guesses. A wrong one costs time, since the caller verifies it.

use memchr::{memchr, memchr_iter, memmem};

/// The first `<` at or after `from` that looks like a start tag.
pub(crate) fn next_start_tag(bytes: &[u8], from: usize) -> Option<usize> {
    let mut candidates = memchr_iter(b'<', bytes.get(from..)?).map(|at| from + at);
    candidates.find(|&at| bytes.get(at + 1).is_some_and(|next| !b"/!?".contains(next)))
}

/// For each start or end tag that is not an empty-element tag: whether it is a start tag, and a
/// position inside it.
fn tags(bytes: &[u8], mut from: usize) -> impl Iterator<Item = (bool, usize)> {
    std::iter::from_fn(move || {
        loop {
            from += memchr(b'<', &bytes[from..])?;
            let rest = &bytes[from..];
            let (length, is_start) = match rest {
                [_, b'!', b'-', b'-', ..] => (memmem::find(rest, b"-->")? + 3, None),
                [_, b'!', b'[', ..] => (memmem::find(rest, b"]]>")? + 3, None),
                [_, b'!' | b'?', ..] => (2, None),
                [_, b'/', ..] => (2, Some(false)),
                _ => {
                    memchr(b'>', rest).map(|end| (end, (rest[end - 1] != b'/').then_some(true)))?
                }
            };
            from += length;
            if let Some(is_start) = is_start {
                return Some((is_start, from));
            }
        }
    })
}

/// A position in the first end tag that has no start tag at or after `from`.
pub(crate) fn after_parent_end(bytes: &[u8], from: usize) -> Option<usize> {
    let mut depth = 1usize;
    tags(bytes, from).find_map(|(is_start, at)| {
        depth = if is_start { depth + 1 } else { depth - 1 };
        (depth == 0).then_some(at)
    })
}

/// The number of elements that begin in `bytes` and do not end there.
pub(crate) fn unclosed_start_tags(bytes: &[u8]) -> usize {
    tags(bytes, 0)
        .fold(0, |open, (is_start, _)| if is_start { open + 1 } else { open.saturating_sub(1) })
}
