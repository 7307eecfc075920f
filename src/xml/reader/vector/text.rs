//! Character data, comments and the references in attribute values.

use wide::u8x16;

use super::scanner::{Scanner, TokenEnd, Value};
use crate::fault::Result;
use crate::xml::Handler;
use crate::xml::budget::cost;
use crate::xml::chars::{Version, find_cdata_end, push_with_line_feeds};
use crate::xml::dtd::{Dtd, Expander};
use crate::xml::reference::Reference;
use crate::xml::repair::Origin;

/// Reports the text that begins at `at`, and returns its end.
#[inline(never)]
pub(super) fn character_data(
    scanner: &Scanner<'_>,
    at: usize,
    scratch: &mut String,
    handler: &mut impl Handler,
) -> Result<Option<TokenEnd>> {
    let mut end = scanner.text_stops.next(at);
    // A CR before the LF that begins the text, as in indentation, is dropped without a copy.
    let mut start = at;
    let mut needs_copy = false;
    loop {
        match scanner.byte(end) {
            b'<' | b'&' if end > at => break,
            b'\r' if end == at && scanner.byte(end + 1) == b'\n' => start += 1,
            b'\r' => needs_copy = true,
            b'>' if !scanner.ends_cdata(at, end) => {}
            _ => return Ok(None),
        }
        end = scanner.text_stops.next(end + 1);
    }
    let mut text = &scanner.text[start..end];
    if needs_copy {
        scratch.clear();
        push_with_line_feeds(text, scratch);
        text = scratch;
    }
    let first_visible = scanner.skip_space(at);
    let shown = if first_visible < end { first_visible } else { at };
    handler.text(text, scanner.offset + shown as u64)?;
    Ok(TokenEnd::new(end))
}

/// The end of the comment at `at`.
#[inline(never)]
pub(super) fn comment(scanner: &Scanner<'_>, at: usize) -> Option<TokenEnd> {
    let mut from = scanner.rest(at).starts_with(b"<!--").then_some(at + 4)?;
    let hyphens = loop {
        let marks = scanner.vector(from)?.simd_eq(u8x16::splat(b'-')).to_bitmask();
        let pairs = marks & marks >> 1;
        if pairs != 0 {
            break from + pairs.trailing_zeros() as usize;
        }
        // The last byte may begin a pair.
        from += 15;
    };
    TokenEnd::new(hyphens + 3).filter(|_| scanner.byte(hyphens + 2) == b'>')
}

/// Decodes the character data and CDATA sections from `at` on into `out`. Returns the position of
/// the markup after them, and what their entities cost.
#[inline]
pub(super) fn decode(
    scanner: &Scanner<'_>,
    mut at: usize,
    dtd: Option<&Dtd>,
    out: &mut String,
) -> Option<(usize, u64)> {
    /// Larger expansions go through the lane that checks the budget at each reference.
    const LARGEST_COST: u64 = 1 << 16;
    let start = at;
    let mut total_cost = 0;
    out.clear();
    loop {
        let stop = scanner.text_stops.next(at);
        out.push_str(scanner.text.get(at..stop)?);
        at = stop + 1;
        match scanner.byte(stop) {
            b'<' => {
                let Some(section) = scanner.text[at..].strip_prefix("![CDATA[") else {
                    return Some((stop, total_cost));
                };
                let length = find_cdata_end(section)?;
                push_with_line_feeds(&section[..length], out);
                at += "![CDATA[".len() + length + "]]>".len();
            }
            b'>' if !scanner.ends_cdata(start, stop) => out.push('>'),
            b'\r' if scanner.byte(at) == b'\n' => {}
            b'\r' => out.push('\n'),
            b'&' => {
                let (reference, after) = Reference::parse(&scanner.text[at..], Version::V1_0)?;
                at = scanner.text.len() - after.len();
                match reference {
                    Reference::Character(c) => out.push(c),
                    Reference::Entity(name) if total_cost < LARGEST_COST => {
                        let text = dtd?.plain_entity(name)?;
                        total_cost += cost(text);
                        out.push_str(text);
                    }
                    Reference::Entity(_) | Reference::Faulty(_) => return None,
                }
            }
            _ => return None,
        }
    }
}

/// Normalises a value that is not plain into `out`. `offset` is that of its tag.
#[inline]
pub(super) fn expand_value(
    scanner: &Scanner<'_>,
    value: Value<'_>,
    dtd: Option<&Dtd>,
    offset: u64,
    out: &mut String,
    handler: &mut impl Handler,
) -> Result<()> {
    out.clear();
    let Some((text, rest)) = dtd.and_then(|dtd| abbreviation(scanner, &value, dtd)) else {
        let expander = Expander { dtd, version: Version::V1_0 };
        return expander.attribute_value(value.text, Origin::source(offset), handler, out);
    };
    handler.budget().charge(cost(text), offset)?;
    handler.check_size(text.len().saturating_sub(value.text.len()))?;
    out.push_str(text);
    out.push_str(rest);
    Ok(())
}

/// Splits a value such as `&xsd;string`, which ontology editors write for most IRIs, into the text
/// of its entity and the plain rest.
#[inline]
fn abbreviation<'a>(
    scanner: &Scanner<'_>,
    value: &Value<'a>,
    dtd: &'a Dtd,
) -> Option<(&'a str, &'a str)> {
    let text = value.text.strip_prefix('&')?;
    let (start, quote) = (value.end - 1 - text.len(), value.end - 1);
    let bytes = scanner.vector(start).filter(|_| scanner.tag_stops.next(start) == quote)?;
    let length = bytes.simd_eq(u8x16::splat(b';')).to_bitmask().trailing_zeros();
    let name = u128::from_le_bytes(bytes.to_array()) & !u128::MAX.checked_shl(8 * length)?;
    Some((dtd.abbreviation(name)?, text.get(length as usize + 1..)?))
}
