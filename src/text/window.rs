//! Prepares a window of bytes for the vector lane.

use wide::u8x16;

use super::Lexer;
use crate::options::Lane;
use crate::scan::{Mask, Masks, any_of, valid_prefix, within, without_cut_character};

/// The bytes at which a string in double quotes ends or needs a closer look.
pub(super) const STRING_STOPS: &[u8] = b"\"\\\n\r";
pub(super) const SPACES: &[u8] = b" \t\n\r";

/// Holds the masks of one window after another.
pub(crate) struct Classifier {
    lane: Lane,
    masks: Masks<4>,
}

/// Valid UTF-8 with its masks. Each search stops at the end of the text at the latest.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub text: &'a str,
    /// Marks `>`.
    pub iri_ends: Mask<'a>,
    pub string_stops: Mask<'a>,
    /// Marks all but the ASCII letters and digits, `_`, `-`, `.` and `:`.
    pub name_stops: Mask<'a>,
    non_spaces: Mask<'a>,
}

impl Classifier {
    pub fn new(lane: Lane) -> Self {
        Self { lane, masks: Masks::default() }
    }

    /// The window ends before the first byte that is not UTF-8.
    pub fn window<'a>(&'a mut self, bytes: &'a [u8]) -> Window<'a> {
        let bytes = without_cut_character(bytes);
        let text = match self.classify(bytes) {
            // SAFETY: no byte is above 0x7F, and ASCII is UTF-8.
            true => unsafe { str::from_utf8_unchecked(bytes) },
            false => valid_prefix(bytes),
        };
        if text.len() < bytes.len() {
            self.classify(text.as_bytes());
        }
        let [iri_ends, string_stops, name_stops, non_spaces] =
            [0, 1, 2, 3].map(|question| self.masks.get(question));
        Window { text, iri_ends, string_stops, name_stops, non_spaces }
    }

    /// Fills the masks, and returns whether all bytes are ASCII.
    fn classify(&mut self, bytes: &[u8]) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self.lane == Lane::Auto && is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, as the line above found.
            return unsafe { super::avx2::classify(&mut self.masks, bytes) };
        }
        let _ = self.lane;
        let mut all = u8x16::ZERO;
        self.masks.fill(bytes, |block| portable_words(block, &mut all));
        all.to_bitmask() == 0
    }
}

/// SSE2 on x86-64, NEON on aarch64. `all` gathers the bits of every byte.
#[inline(always)]
fn portable_words(block: &[u8; 64], all: &mut u8x16) -> [[u8; 8]; 4] {
    let mut words = [0u64; 4];
    for (quarter, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*bytes);
        *all |= bytes;
        let letter = within(bytes | u8x16::splat(0x20), b'a', b'z');
        let name = letter | within(bytes, b'0', b':') | any_of(bytes, b"_-.");
        let classes =
            [any_of(bytes, b">"), any_of(bytes, STRING_STOPS), !name, !any_of(bytes, SPACES)];
        for (word, class) in words.iter_mut().zip(classes) {
            *word |= u64::from(class.to_bitmask()) << (16 * quarter);
        }
    }
    words.map(u64::to_le_bytes)
}

impl<'a> Window<'a> {
    /// The byte at `at`. Beyond the end it is zero, with which no token starts.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn rest(&self, at: usize) -> &'a [u8] {
        self.text.as_bytes().get(at..).unwrap_or_default()
    }

    /// Where the next token starts, and its first byte. It passes over whole comments too.
    #[inline(always)]
    pub fn next_token(&self, from: usize) -> (usize, u8) {
        let at = self.non_spaces.next(from);
        match self.byte(at) {
            b'#' => self.after_comments(at),
            byte => (at, byte),
        }
    }

    #[inline(never)]
    fn after_comments(&self, mut at: usize) -> (usize, u8) {
        while self.byte(at) == b'#' {
            at = self.non_spaces.next(self.line_end(at));
        }
        (at, self.byte(at))
    }

    /// The first line end from `from` on, or the end of the text.
    pub fn line_end(&self, from: usize) -> usize {
        let mut at = self.string_stops.next(from);
        while matches!(self.byte(at), b'"' | b'\\') {
            at = self.string_stops.next(at + 1);
        }
        at
    }

    /// The plain lane's view of this text, for what the masks cannot answer.
    #[inline(always)]
    pub fn lexer(&self) -> Lexer<'a> {
        Lexer { bytes: self.text.as_bytes(), is_last: false }
    }

    /// Asks for the next window's bytes around `at`. Spread over the tokens, the wait for memory
    /// overlaps with parsing, which it would not in the short pass that fills the masks.
    #[inline(always)]
    pub fn prefetch(&self, at: usize, lines: usize) {
        let next = self.text.as_ptr().wrapping_add(self.text.len() + at);
        for line in 0..lines {
            crate::prefetch::into_level::<2, _>(next.wrapping_add(64 * line));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::NAME_BYTES;

    #[test]
    fn both_back_ends_mark_what_a_plain_search_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..400 {
            let highest = if round % 2 == 0 { '\u{7F}' } else { '\u{900}' };
            let text: String = (0..round).map(|_| rng.char(..=highest)).collect();
            for lane in [Lane::Auto, Lane::Portable] {
                let bytes = [text.as_bytes(), &b"\xFF>"[..round % 3]].concat();
                let mut classifier = Classifier::new(lane);
                let window = classifier.window(&bytes);
                assert_eq!(window.text, text);
                let questions: [(_, &dyn Fn(u8) -> bool); 4] = [
                    (window.iri_ends, &|byte| byte == b'>'),
                    (window.string_stops, &|byte| STRING_STOPS.contains(&byte)),
                    (window.name_stops, &|byte| !NAME_BYTES[usize::from(byte)]),
                    (window.non_spaces, &|byte| !SPACES.contains(&byte)),
                ];
                for (mask, is_marked) in questions {
                    for from in 0..=text.len() {
                        let distance = text.bytes().skip(from).position(is_marked);
                        assert_eq!(mask.next(from), distance.map_or(text.len(), |it| from + it));
                    }
                }
            }
        }
    }
}
