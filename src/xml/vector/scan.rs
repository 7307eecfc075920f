//! Finds the parts of tokens in a window.

use super::masks::Mask;
use super::{Masks, Short};
use crate::xml::Window;
use crate::xml::names::{Name, NameId};
use crate::xml::tag::RawAttribute;

/// A window together with its masks.
pub(super) struct Scan<'a> {
    pub text: &'a str,
    pub bytes: &'a [u8],
    pub offset: u64,
    pub text_stops: Mask<'a>,
    pub value_stops: Mask<'a>,
    head_stops: Mask<'a>,
    pub non_space: Mask<'a>,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    pub fn new(window: &Window<'a>, masks: &'a Masks) -> Self {
        Self {
            text: window.text,
            bytes: window.text.as_bytes(),
            offset: window.offset,
            text_stops: masks.text_stops(),
            value_stops: masks.value_stops(),
            head_stops: masks.head_stops(),
            non_space: masks.non_space(),
        }
    }

    /// The byte at `at`, or zero, which no window holds, beyond the end.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    /// The bounds of the head that begins at `at`.
    #[inline(always)]
    pub fn head(&self, at: usize) -> (usize, usize) {
        (at, self.head_stops.next(at) + 1)
    }

    /// The value that begins at `at`, and the position after its closing quote.
    #[inline(always)]
    pub fn value(&self, name: NameId, at: usize, quote: u8) -> Option<(RawAttribute<'a>, usize)> {
        let mut end = self.value_stops.next(at);
        let mut is_plain = true;
        while self.byte(end) != quote {
            match self.byte(end) {
                0 | b'<' => return None,
                b'"' | b'\'' => {}
                _ => is_plain = false,
            }
            end = self.value_stops.next(end + 1);
        }
        Some((RawAttribute { name, value: self.text.get(at..end)?, is_plain }, end + 1))
    }

    /// If the tag closes at `at` in one of the usual ways: whether it is empty, and its end.
    #[inline(always)]
    pub fn close(&self, at: usize) -> Option<(bool, usize)> {
        match self.bytes.get(at..)? {
            [b'>', ..] => Some((false, at + 1)),
            [b'/', b'>', ..] => Some((true, at + 2)),
            [b' ', b'/', b'>', ..] => Some((true, at + 3)),
            _ => None,
        }
    }

    /// The end of the name's end tag, if that stands at `at`.
    #[inline(always)]
    pub fn end_tag<M>(&self, at: usize, name: &Name<M>) -> Option<usize> {
        let (rest, length) = (self.bytes.get(at..)?, name.qualified().len() + 3);
        let is_there = match (&name.end_tag, Short::read(rest, length)) {
            (Some(expected), Some(found)) => expected.equals(&found),
            _ => is_end_tag(rest, name.qualified()),
        };
        is_there.then_some(at + length)
    }

    /// Whether the `>` at `at` ends a `]]>` in the text that begins at `start`.
    #[inline]
    pub fn ends_cdata(&self, start: usize, at: usize) -> bool {
        self.bytes[start..at].ends_with(b"]]")
    }
}

#[inline(never)]
fn is_end_tag(bytes: &[u8], name: &str) -> bool {
    let rest = bytes.strip_prefix(b"</").and_then(|rest| rest.strip_prefix(name.as_bytes()));
    rest.is_some_and(|rest| rest.starts_with(b">"))
}
