//! Decodes the strings of a window that have escapes or several lines.

use super::Window;
use super::escapes::{self, Escape};

/// Stretches of up to this many bytes are copied as one block, with no branch on their length.
const BLOCK: usize = 64;

/// The content of the last string that was decoded.
#[derive(Default)]
pub(crate) struct Decoded {
    /// UTF-8 up to `length`, and room to write in after that.
    bytes: Vec<u8>,
    length: usize,
}

impl Decoded {
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        let bytes = &self.bytes[..self.length];
        debug_assert!(str::from_utf8(bytes).is_ok());
        // SAFETY: `length` is set only by `set`, from a `str`, and by `read`, which joins whole
        // characters and stretches of a window that start and end at character boundaries.
        unsafe { str::from_utf8_unchecked(bytes) }
    }

    pub fn set(&mut self, text: &str) {
        self.make_room(text.len())[..text.len()].copy_from_slice(text.as_bytes());
        self.length = text.len();
    }

    /// Empties it, and returns at least `size` bytes.
    #[inline(always)]
    fn make_room(&mut self, size: usize) -> &mut [u8] {
        self.length = 0;
        if self.bytes.len() < size {
            self.bytes.resize(size, 0);
        }
        &mut self.bytes
    }

    /// Decodes the content of a string in one or three double quotes from `at` on, and returns the
    /// string's end. `None` means that it is not whole and right.
    #[inline(never)]
    pub fn read<const IS_LONG: bool>(
        &mut self,
        window: &Window<'_>,
        mut at: usize,
    ) -> Option<usize> {
        // No escape is shorter than its character.
        let bytes = self.make_room(window.text.get(at..)?.len() + BLOCK);
        let mut length = 0;
        let end = loop {
            let (stop, rest) = (window.string_stops.next(at), window.rest(at));
            match rest.first_chunk::<BLOCK>().filter(|_| stop - at <= BLOCK) {
                Some(block) => bytes[length..][..BLOCK].copy_from_slice(block),
                None => bytes[length..][..stop - at].copy_from_slice(&rest[..stop - at]),
            }
            length += stop - at;
            let (c, written) = match window.rest(stop) {
                escape @ [b'\\', ..] => match escapes::in_string(escape) {
                    Escape::Character(c, written) => (c, written),
                    Escape::Pair(_) | Escape::NoCharacter | Escape::Nothing => return None,
                },
                [b'"', ..] if !IS_LONG => break stop + 1,
                [b'"', b'"', b'"', ..] => break stop + 3,
                [byte, ..] if IS_LONG => (char::from(*byte), 1),
                _ => return None,
            };
            length += c.encode_utf8(&mut bytes[length..]).len();
            at = stop + written;
        };
        self.length = length;
        Some(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Lane;
    use crate::text::Classifier;

    #[test]
    fn stretches_of_any_length_between_escapes_are_kept_whole() {
        let escapes = [(r"\n", "\n"), (r"\\", "\\"), (r"\u00E9", "é"), (r"\U0001F426", "🐦")];
        let (mut rng, mut decoded) = (fastrand::Rng::with_seed(1), Decoded::default());
        let mut classifier = Classifier::new(Lane::Auto);
        for _ in 0..2_000 {
            let (mut written, mut expected) = (String::new(), String::new());
            for _ in 0..rng.usize(..5) {
                let stretch = ["a", "ż", "源"][rng.usize(..3)].repeat(rng.usize(..2 * BLOCK));
                let (escape, character) = escapes[rng.usize(..escapes.len())];
                written.extend([escape, &stretch]);
                expected.extend([character, &stretch]);
            }
            let text = format!("{written}\"\"\"{}", "ż".repeat(rng.usize(..BLOCK)));
            let window = classifier.window(text.as_bytes());
            assert_eq!(decoded.read::<false>(&window, 0), Some(written.len() + 1));
            assert_eq!(decoded.as_str(), expected);
            assert_eq!(decoded.read::<true>(&window, 0), Some(written.len() + 3));
            assert_eq!(decoded.as_str(), expected);
            assert_eq!(decoded.read::<false>(&classifier.window(written.as_bytes()), 0), None);
            assert_eq!(decoded.as_str(), "");
        }
    }
}
