//! Turns byte offsets into lines and columns.

use crate::fault::{Fault, Position};

/// How far a stretch of text moves the position.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    bytes: u64,
    line_ends: u64,
    /// Characters after the last line end.
    columns: u64,
    starts_with_lf: bool,
    ends_with_cr: bool,
}

impl Extent {
    pub fn of(bytes: &[u8]) -> Self {
        let last_line = memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |end| end + 1);
        let (lines, tail) = bytes.split_at(last_line);
        let line_ends = bytecount::count(lines, b'\n') + lone_carriage_returns(lines);
        Self {
            bytes: bytes.len() as u64,
            line_ends: line_ends as u64,
            columns: count_pairs(tail, tail, |byte, _| byte & 0xC0 != 0x80) as u64,
            starts_with_lf: bytes.first() == Some(&b'\n'),
            ends_with_cr: bytes.last() == Some(&b'\r'),
        }
    }
}

fn lone_carriage_returns(bytes: &[u8]) -> usize {
    let Some(first) = memchr::memchr(b'\r', bytes) else {
        return 0;
    };
    let is_lone = |byte, next| (byte == b'\r') & (next != b'\n');
    count_pairs(&bytes[first..], &bytes[first + 1..], is_lone) + usize::from(bytes.ends_with(b"\r"))
}

/// Sums in bytes, a block at a time, which the compiler turns into vector code.
#[inline]
fn count_pairs(left: &[u8], right: &[u8], test: impl Fn(u8, u8) -> bool) -> usize {
    let count = |(left, right): (&[u8], &[u8])| {
        let hits = left.iter().zip(right).map(|(&a, &b)| u8::from(test(a, b)));
        usize::from(hits.fold(0, u8::wrapping_add))
    };
    left.chunks(224).zip(right.chunks(224)).map(count).sum()
}

/// Follows the position through a text that is seen once, piece by piece.
#[derive(Clone, Copy)]
pub(crate) struct Locator {
    position: Position,
    after_cr: bool,
    /// What is missing from a byte-order mark, while the text so far is the start of one.
    rest_of_mark: &'static [u8],
}

impl Default for Locator {
    fn default() -> Self {
        let position = Position { line: 1, column: 1, offset: 0 };
        Self { position, after_cr: false, rest_of_mark: "\u{FEFF}".as_bytes() }
    }
}

impl Locator {
    /// Counts lines from `offset` on, as the text before it is not known.
    pub fn starting_at(offset: u64) -> Self {
        Self {
            position: Position { line: 1, column: 1, offset },
            after_cr: false,
            rest_of_mark: &[],
        }
    }

    pub fn position(&self) -> Position {
        self.position
    }

    pub fn advance(&mut self, bytes: &[u8]) {
        let missing = self.rest_of_mark;
        if !missing.is_empty() && bytes.starts_with(missing) {
            // The mark takes no column.
            self.position.column -= 1;
        }
        self.jump(Extent::of(bytes));
        self.rest_of_mark = missing.strip_prefix(bytes).unwrap_or_default();
    }

    pub fn jump(&mut self, extent: Extent) {
        if extent.bytes == 0 {
            return;
        }
        let position = &mut self.position;
        position.offset += extent.bytes;
        position.line += extent.line_ends - u64::from(self.after_cr && extent.starts_with_lf);
        position.column = extent.columns + if extent.line_ends > 0 { 1 } else { position.column };
        (self.after_cr, self.rest_of_mark) = (extent.ends_with_cr, &[]);
    }

    /// Gives a position to each fault that has only an offset into `bytes`, the text from here on.
    pub fn locate<'a>(mut self, faults: impl Iterator<Item = &'a mut Fault>, mut bytes: &[u8]) {
        let mut recent: Vec<_> = faults.filter_map(|f| Some((f.bare_offset()?, f))).collect();
        recent.sort_by_key(|&(offset, _)| offset);
        for (offset, fault) in recent {
            let distance = offset.saturating_sub(self.position.offset).min(bytes.len() as u64);
            let (passed, rest) = bytes.split_at(distance as usize);
            self.advance(passed);
            bytes = rest;
            fault.set_position(self.position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_cut() {
        let text = "a\r\nb\rc\n\r\n\ré€x".as_bytes();
        for cut in 0..=text.len() {
            let mut locator = Locator::default();
            locator.advance(&text[..cut]);
            locator.advance(&text[cut..]);
            let Position { line, column, offset } = locator.position();
            assert_eq!((line, column, offset), (6, 4, 16), "cut at {cut}");
        }
    }
}
