//! Character data and comments.

use super::scan::Scan;
use crate::fault::Result;
use crate::xml::Handler;
use crate::xml::chars::with_line_feeds;
use crate::xml::dtd::Dtd;
use crate::xml::entity::{self, Reference};

/// Reports the text that begins at `at`, and returns its end.
#[inline(never)]
pub(super) fn character_data(
    scan: &Scan<'_>,
    at: usize,
    scratch: &mut String,
    handler: &mut impl Handler,
) -> Result<Option<usize>> {
    let mut end = scan.text_stops.next(at);
    let mut has_carriage_return = false;
    loop {
        match scan.byte(end) {
            b'<' | b'&' if end > at => break,
            b'\r' => has_carriage_return = true,
            b'>' if !scan.ends_cdata(at, end) => {}
            _ => return Ok(None),
        }
        end = scan.text_stops.next(end + 1);
    }
    let mut text = &scan.text[at..end];
    if has_carriage_return {
        text = with_line_feeds(text, scratch);
    }
    let first_visible = scan.non_space.next(at);
    let shown = if first_visible < end { first_visible } else { at };
    handler.text(text, scan.offset + shown as u64)?;
    Ok(Some(end))
}

/// The end of the comment at `at`.
#[inline(never)]
pub(super) fn comment(scan: &Scan<'_>, at: usize) -> Option<usize> {
    let body = scan.bytes[at..].strip_prefix(b"<!--")?;
    let dashes = memchr::memchr_iter(b'-', body).find(|&dash| body.get(dash + 1) == Some(&b'-'))?;
    (body.get(dashes + 2) == Some(&b'>')).then_some(at + dashes + 7)
}

/// The character data from `at` to the next `<`, where that is, and what its entities cost.
#[inline(always)]
pub(super) fn leaf_text<'a>(
    scan: &Scan<'a>,
    at: usize,
    dtd: Option<&Dtd>,
    scratch: &'a mut String,
) -> Option<(&'a str, usize, u64)> {
    let stop = scan.text_stops.next(at);
    if scan.byte(stop) == b'<' {
        return Some((scan.text.get(at..stop)?, stop, 0));
    }
    decoded_leaf_text(scan, at, dtd, scratch)
}

#[inline(never)]
fn decoded_leaf_text<'a>(
    scan: &Scan<'a>,
    mut at: usize,
    dtd: Option<&Dtd>,
    out: &'a mut String,
) -> Option<(&'a str, usize, u64)> {
    /// Larger expansions go through the lane that checks the budget at each reference.
    const LARGEST_COST: u64 = 1 << 16;
    let start = at;
    let mut cost = 0;
    out.clear();
    loop {
        let stop = scan.text_stops.next(at);
        out.push_str(scan.text.get(at..stop)?);
        at = stop + 1;
        match scan.byte(stop) {
            b'<' => return Some((out, stop, cost)),
            b'>' if !scan.ends_cdata(start, stop) => out.push('>'),
            b'\r' if scan.byte(at) == b'\n' => {}
            b'\r' => out.push('\n'),
            b'&' => {
                let (name, _) = entity::split_reference(&scan.text[at..])?;
                at += name.len() + 1;
                match Reference::of(name).ok()? {
                    Reference::Character(c) => out.push(c),
                    Reference::Illegal(_) => return None,
                    Reference::Entity => {
                        let text = dtd?.plain_entity(name).filter(|_| cost < LARGEST_COST)?;
                        cost += entity::cost(text);
                        out.push_str(text);
                    }
                }
            }
            _ => return None,
        }
    }
}
