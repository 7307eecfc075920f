//! Reports a start tag that the fast loop has read, or its whole element if that is a leaf.

use smallvec::SmallVec;

use super::scanner::{Close, Scanner, TokenEnd};
use super::text;
use crate::fault::Result;
use crate::xml::dtd::Dtd;
use crate::xml::names::{Meaning, Name, NameId, Names};
use crate::xml::reader::Open;
use crate::xml::reader::tag::check_expanded_names;
use crate::xml::{Attribute, Element, Handler};

/// An attribute that waits for the rest of its tag, which may declare its prefix.
#[derive(Clone, Copy)]
pub(in crate::xml::reader) struct Pending {
    pub(super) name: NameId,
    /// The positions of the quotes around its value.
    pub(super) quotes: (usize, usize),
}

impl Pending {
    #[inline(always)]
    pub(super) fn attribute<'a, M>(
        self,
        names: &'a Names<M>,
        scanner: &Scanner<'a>,
    ) -> Attribute<'a, M> {
        let value = scanner.between(self.quotes.0, self.quotes.1).expect("quotes are ASCII");
        Attribute { name: &names[self.name], value }
    }
}

/// A start tag whose names are resolved.
pub(super) struct Tag<'a, M> {
    id: NameId,
    name: &'a Name<M>,
    names: &'a Names<M>,
    /// The number of namespace bindings outside the element.
    bindings: usize,
    scanner: &'a Scanner<'a>,
    /// The position of the `<`.
    at: usize,
}

impl<'a, M: Meaning> Tag<'a, M> {
    #[inline(always)]
    pub fn new(
        id: NameId,
        names: &'a Names<M>,
        bindings: usize,
        scanner: &'a Scanner<'a>,
        at: usize,
    ) -> Self {
        Self { id, name: &names[id], names, bindings, scanner, at }
    }

    #[inline(always)]
    fn offset(&self) -> u64 {
        self.scanner.offset + self.at as u64
    }

    /// Reports a tag with at most one attribute: as a leaf if possible, otherwise as a start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report<H: Handler<Meaning = M>>(
        self,
        attribute: Option<Attribute<'_, M>>,
        close: Close,
        dtd: Option<&Dtd>,
        scratch: &mut String,
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        if handler.takes_leaf()
            && let Some(end) = self.leaf(attribute, close, dtd, scratch, handler)
        {
            return Ok(Some(end));
        }
        self.start(attribute.as_slice(), close, open, handler)
    }

    /// Reports the whole element if it holds only text and the handler agrees.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaf<H: Handler<Meaning = M>>(
        &self,
        attribute: Option<Attribute<'_, M>>,
        close: Close,
        dtd: Option<&Dtd>,
        scratch: &mut String,
        handler: &mut H,
    ) -> Option<TokenEnd> {
        let (name, scanner, start) = (self.name, self.scanner, close.end);
        if close.is_empty {
            return if handler.leaf(name, attribute, "") { TokenEnd::new(start) } else { None };
        }
        let stop = scanner.text_stops.next(start);
        if let [b'<', b'/', ..] = scanner.rest(stop) {
            let end = scanner.end_tag(stop, name)?;
            let text = scanner.between(start - 1, stop)?;
            if handler.leaf(name, attribute, text) { TokenEnd::new(end) } else { None }
        } else if scanner.is_start_tag(stop) {
            None
        } else {
            encoded_leaf(name, attribute, scanner, (self.at, start), dtd, scratch, handler)
        }
    }

    /// Reports a tag with any number of attributes, unless two of them are the same.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report_several<H: Handler<Meaning = M>>(
        self,
        pending: &[Pending],
        close: Close,
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let attribute = |pending: &Pending| pending.attribute(self.names, self.scanner);
        let (two, more);
        let attributes = if let [first, second] = pending {
            two = [attribute(first), attribute(second)];
            &two[..]
        } else {
            more = pending.iter().map(attribute).collect::<SmallVec<[_; 8]>>();
            &more[..]
        };
        let local_bits = attributes.iter().try_fold(0, |bits, attribute| {
            (bits & attribute.name.local_bit == 0).then_some(bits | attribute.name.local_bit)
        });
        if local_bits.is_none() && check_expanded_names(attributes).is_err() {
            return Ok(None);
        }
        self.start(attributes, close, open, handler)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start<H: Handler<Meaning = M>>(
        &self,
        attributes: &[Attribute<'_, M>],
        close: Close,
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let offset = self.offset();
        open.push(Open { name: self.id, bindings: self.bindings });
        handler.start(&Element { name: self.name, attributes, offset, names: self.names })?;
        if close.is_empty {
            open.pop();
            handler.end(offset)?;
        }
        Ok(TokenEnd::new(close.end))
    }
}

/// Offers the handler a leaf whose text has references, CDATA sections or CRs, and returns the end
/// of its end tag. The element begins at `at`, and its content at `start`.
#[inline(never)]
fn encoded_leaf<H: Handler>(
    name: &Name<H::Meaning>,
    attribute: Option<Attribute<'_, H::Meaning>>,
    scanner: &Scanner<'_>,
    (at, start): (usize, usize),
    dtd: Option<&Dtd>,
    scratch: &mut String,
    handler: &mut H,
) -> Option<TokenEnd> {
    // Where lines end in CRLF, the indentation of each child element leads here.
    if scanner.is_start_tag(scanner.skip_space(start)) {
        return None;
    }
    let (stop, cost) = text::decode(scanner, start, dtd, scratch)?;
    let end = scanner.end_tag(stop, name)?;
    let is_taken = (cost == 0 || handler.budget().allows(cost, scanner.offset + at as u64))
        && handler.leaf(name, attribute, scratch);
    if !is_taken {
        return None;
    }
    handler.budget().add(cost);
    TokenEnd::new(end)
}
