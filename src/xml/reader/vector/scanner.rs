//! Finds the parts of tokens in a window.

use std::num::NonZeroUsize;

use wide::u8x16;

use crate::scan::{Mask, Padded};
use crate::xml::Window;
use crate::xml::names::Name;
use crate::xml::window::{End, Masks};

/// A window together with its masks.
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub offset: u64,
    pub text_stops: Mask<'a>,
    pub tag_stops: Mask<'a>,
    /// Where the next window probably begins, or this one if none follows.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    next_window: *const u8,
}

/// The position after a token. It is never zero, so a `Result` of an optional one is returned in
/// registers.
pub(super) type TokenEnd = NonZeroUsize;

/// How a start tag ends.
#[derive(Clone, Copy)]
pub(super) struct Close {
    /// The position after the `>`.
    pub end: usize,
    /// It is `/>`.
    pub is_empty: bool,
}

/// An attribute value as written.
pub(super) struct Value<'a> {
    pub text: &'a str,
    /// It holds no reference and no white space but spaces.
    pub is_plain: bool,
    /// The position after the closing quote.
    pub end: usize,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn new(window: &Window<'a>, masks: &'a Masks) -> Self {
        let distance = if window.end == End::MoreToCome { window.text.len() } else { 0 };
        Self {
            next_window: window.text.as_ptr().wrapping_add(distance),
            text: window.text,
            offset: window.offset,
            text_stops: masks.text_stops(),
            tag_stops: masks.tag_stops(),
        }
    }

    /// Asks for the next window's bytes around `at`. Spread over the tokens, the wait for memory
    /// overlaps with parsing, which it would not in the short pass that fills the masks.
    #[inline(always)]
    pub fn prefetch(&self, at: usize) {
        for line in [at, at + 64] {
            crate::prefetch::into_level::<2, _>(self.next_window.wrapping_add(line));
        }
    }

    /// The byte at `at`, or zero, which no window holds, beyond the end.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// The bytes from `at` on.
    #[inline(always)]
    pub fn rest(&self, at: usize) -> &'a [u8] {
        &self.text.as_bytes()[at..]
    }

    /// The text between the ASCII characters at `before` and `after`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn between(&self, before: usize, after: usize) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        if before >= after || !(bytes.get(after)? | bytes[before]).is_ascii() {
            return None;
        }
        // SAFETY: both positions are in the text and in order, and in UTF-8 a character begins at
        // an ASCII byte and after it.
        Some(unsafe { self.text.get_unchecked(before + 1..after) })
    }

    /// The 16 bytes from `at` on, if there are as many.
    #[inline(always)]
    pub fn vector(&self, at: usize) -> Option<u8x16> {
        self.rest(at).first_chunk().copied().map(u8x16::from_array)
    }

    /// The first position from `at` on that holds no white space.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_space(&self, mut at: usize) -> usize {
        // A window holds nothing but white space up to 0x20. The sum sets the top bit of the rest.
        while let Some(bytes) = self.vector(at) {
            let visible = bytes.saturating_add(u8x16::splat(0x7F - b' ')).to_bitmask();
            if visible != 0 {
                return at + visible.trailing_zeros() as usize;
            }
            at += 16;
        }
        at + self.rest(at).iter().take_while(|&&byte| byte <= b' ').count()
    }

    #[inline(always)]
    pub fn is_start_tag(&self, at: usize) -> bool {
        matches!(self.rest(at), [b'<', next, ..] if !matches!(next, b'/' | b'!' | b'?'))
    }

    /// The position of the last byte of the tag part that goes on at `from`, and that byte: in a
    /// well-formed tag, a quote or `>`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last_of_tag_part(&self, mut from: usize) -> Option<(usize, u8)> {
        loop {
            let stop = self.tag_stops.next(from);
            let byte = *self.text.as_bytes().get(stop)?;
            if byte > b' ' {
                return Some((stop, byte));
            }
            from = stop + 1;
        }
    }

    /// The value whose opening quote is at `at`, unless it is cut off or holds a `<`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&self, at: usize) -> Option<Value<'a>> {
        let quote = self.byte(at);
        let mut stop = self.tag_stops.next(at + 1);
        let mut is_plain = true;
        loop {
            match *self.text.as_bytes().get(stop)? {
                byte if byte == quote => break,
                b'<' => return None,
                byte => is_plain &= byte != b'&' && byte > b' ',
            }
            stop = self.tag_stops.next(stop + 1);
        }
        Some(Value { text: self.between(at, stop)?, is_plain, end: stop + 1 })
    }

    /// A quicker [`Self::value`], for one without any tag stop. Also gives the position after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn simple_value(&self, at: usize) -> Option<(&'a str, usize)> {
        let stop = self.tag_stops.next(at + 1);
        let text = self.between(at, stop).filter(|_| self.byte(stop) == self.byte(at))?;
        Some((text, stop + 1))
    }

    /// The end of the tag, if it comes at `at` in one of the usual spellings.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&self, at: usize) -> Option<Close> {
        match self.rest(at) {
            [b'>', ..] => Some(Close { end: at + 1, is_empty: false }),
            [b'/', b'>', ..] => Some(Close { end: at + 2, is_empty: true }),
            [b' ', b'/', b'>', ..] => Some(Close { end: at + 3, is_empty: true }),
            _ => None,
        }
    }

    /// The end of a well-formed tag whose `>` is at `at`.
    #[inline(always)]
    pub fn close_at(&self, at: usize) -> Close {
        Close { end: at + 1, is_empty: self.byte(at - 1) == b'/' }
    }

    /// The end of the name's end tag, if that stands at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end_tag<M>(&self, at: usize, name: &Name<M>) -> Option<usize> {
        let (rest, length) = (self.rest(at), name.qualified().len() + 3);
        let is_there = match Padded::read(rest, length) {
            Some(found) => name.end_tag.equals(&found),
            None => is_end_tag(rest, name.qualified()),
        };
        is_there.then_some(at + length)
    }

    /// Whether the `>` at `at` ends a `]]>` in the text that begins at `start`.
    #[inline]
    pub fn ends_cdata(&self, start: usize, at: usize) -> bool {
        self.text.as_bytes()[start..at].ends_with(b"]]")
    }
}

#[cold]
fn is_end_tag(bytes: &[u8], name: &str) -> bool {
    let rest = bytes.strip_prefix(b"</").and_then(|rest| rest.strip_prefix(name.as_bytes()));
    rest.is_some_and(|rest| rest.starts_with(b">"))
}
