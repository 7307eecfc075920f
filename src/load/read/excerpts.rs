//! Keeps the text around the reading position, to show faults in their lines.

use crate::fault::{Excerpt, Fault};

/// The most bytes of an excerpt on each side of its fault. The text must be known this far ahead,
/// so that an excerpt does not depend on how the text was cut.
pub(super) const REACH: usize = 160;

#[derive(Default)]
pub(super) struct Excerpts {
    text: Vec<u8>,
    /// Of `text[0]`.
    offset: u64,
}

impl Excerpts {
    pub fn restart(&mut self, offset: u64) {
        self.text.clear();
        self.offset = offset;
    }

    /// Adds the next bytes of the text, and forgets those that are far behind `position`.
    pub fn extend(&mut self, bytes: &[u8], position: u64) {
        let behind = (position.saturating_sub(self.offset) as usize).saturating_sub(REACH);
        if 2 * behind > self.text.len() {
            self.text.drain(..behind);
            self.offset += behind as u64;
        }
        self.text.extend_from_slice(bytes);
    }

    pub fn attach(&self, fault: &mut Fault) {
        let at = fault.position().and_then(|position| position.offset.checked_sub(self.offset));
        let Some((before, after)) = at.and_then(|at| self.text.split_at_checked(at as usize))
        else {
            return;
        };
        let before = &before[before.len().saturating_sub(REACH)..];
        let before = &before[memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1)..];
        let after = &after[..after.len().min(REACH)];
        let after = &after[..memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())];
        let (mut before, mut after) =
            (String::from_utf8_lossy(before), String::from_utf8_lossy(after));
        // A character that the reach cuts in two is not a fault of the document.
        if before.len() >= REACH {
            before = before.trim_start_matches(char::REPLACEMENT_CHARACTER).to_owned().into();
        }
        if after.len() >= REACH {
            after = after.trim_end_matches(char::REPLACEMENT_CHARACTER).to_owned().into();
        }
        let before = before.trim_start_matches('\u{FEFF}').to_owned();
        fault.set_excerpt(Excerpt { before, after: after.into_owned() });
    }
}
