//! The terms of the vector lane. Each function gives a term and the end of its text, or `None`.

use super::Lane;
use super::caches::Spelling;
use crate::batch::{Tag, TermId};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::{has_web_scheme, is_regular, word::is_word};
use crate::syntax::terms::language;
use crate::syntax::terms::vocabulary::{RDF, XSD, is_defined};
use crate::syntax::turtle::terms::{datatype_of, is_string_type};
use crate::text::escapes;
use crate::text::{Decoded, Kind, Place, Token};
use crate::xml::is_space;

/// The longest name of a blank node whose label cannot be a long term. The uses of those are charged,
/// which this lane does not do.
const LONGEST_LABEL: usize = LONG / 2 - 32;

/// The text of a string: as it is written, or decoded into a buffer.
#[derive(Clone, Copy)]
pub(super) enum Text<'a> {
    Written(&'a str),
    Decoded,
}

/// Whether an IRI earns no warning, if it is valid.
#[inline(always)]
fn is_unremarkable(iri: &str, lints: bool) -> bool {
    iri.strip_prefix(RDF).is_none_or(|local| local == "type" || is_defined(local))
        && (!lints || iri.is_ascii())
}

/// Whether the text after a comma or a semicolon plainly starts another token.
#[inline]
fn starts_plainly(bytes: &[u8]) -> bool {
    let letters = bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    match bytes.get(letters) {
        Some(b':') => true,
        Some(&first) => letters == 0 && (is_space(first) || b"<\"[".contains(&first)),
        None => false,
    }
}

impl<'a> Lane<'a> {
    /// At a `<`, in a syntax that has no relative IRIs.
    #[inline(always)]
    pub(super) fn absolute_iri(&mut self, at: usize) -> Option<(TermId, usize)> {
        let (iri, end) = self.written_iri(at)?;
        Some((self.absolute_term(iri)?, end))
    }

    #[inline(always)]
    fn absolute_term(&mut self, iri: &str) -> Option<TermId> {
        let term = is_unremarkable(iri, self.out.lints())
            .then(|| self.out.batch.regular_iri(iri, is_regular))?;
        term.or_else(|| self.escaped_iri(iri))
    }

    /// At a `<`.
    #[inline(always)]
    pub(super) fn iri(&mut self, at: usize) -> Option<(TermId, usize)> {
        let (reference, end) = self.written_iri(at)?;
        if has_web_scheme(reference) {
            return Some((self.absolute_term(reference)?, end));
        }
        let term = match reference.as_bytes() {
            [b'/' | b'.', ..] => self.climbing_iri(reference),
            _ => None,
        };
        let term = term
            .or_else(|| self.out.quick_iri(reference, self.declarations.base.known()))
            .or_else(|| self.escaped_iri(reference))?;
        let iri = self.out.batch.text_of(term);
        (iri.len() <= LONG && is_unremarkable(iri, self.out.lints())).then_some((term, end))
    }

    #[inline(always)]
    pub(super) fn written_iri(&self, at: usize) -> Option<(&'a str, usize)> {
        let end = self.window.iri_ends.next(at);
        let is_whole = end < self.window.text.len() && end - at <= LONG;
        is_whole.then(|| Some((self.window.text.get(at + 1..end)?, end + 1)))?
    }

    #[inline(never)]
    fn climbing_iri(&mut self, reference: &str) -> Option<TermId> {
        let base = self.declarations.base.known().filter(|base| base.len() <= LONG)?;
        let parts = base.climb(reference)?;
        self.caches.text.clear();
        self.caches.text.extend(parts);
        self.out.batch.regular_iri(&self.caches.text, is_regular)
    }

    #[inline(never)]
    fn escaped_iri(&mut self, written: &str) -> Option<TermId> {
        let iri = &mut self.caches.text;
        iri.clear();
        let is_right = escapes::decode(written, escapes::in_iri, iri).is_empty();
        (is_right && iri.len() < written.len() && is_unremarkable(iri, self.out.lints()))
            .then(|| self.out.batch.regular_iri(iri, is_regular))?
    }

    /// The end of the name, label or keyword at `at`, if it holds only plain ASCII.
    #[inline(always)]
    pub(super) fn plain_end(&self, at: usize, place: Place) -> Option<usize> {
        let end = self.window.name_stops.next(at);
        let [last, next, after] = *self.window.rest(end.checked_sub(1)?).first_chunk()?;
        let is_ended = is_space(next) | (matches!(next, b',' | b';') & is_space(after));
        if is_ended & (last != b'.') { Some(end) } else { self.checked_end(at, end, place) }
    }

    /// The same for a token that is not plainly followed by white space.
    #[inline(never)]
    fn checked_end(&self, start: usize, stop: usize, place: Place) -> Option<usize> {
        let next = self.window.byte(stop);
        let end = start + self.window.text.get(start..stop)?.trim_end_matches('.').len();
        let is_plain = end > start && next.is_ascii() && !b"%\\".contains(&next);
        (is_plain && self.is_whole(Token { kind: Kind::Name, start, end }, place)).then_some(end)
    }

    /// Whether a token without delimiters does not run on into what follows it.
    #[inline(always)]
    fn is_whole(&self, token: Token, place: Place) -> bool {
        let is_plainly_whole = match self.window.rest(token.end) {
            [b' ' | b'\t' | b'\n' | b'\r' | b']', ..] | [b'.', b'\n' | b'\r', ..] => true,
            [b')', next, ..] => *next != b'>',
            [b',' | b';', rest @ ..] => starts_plainly(rest),
            _ => false,
        };
        is_plainly_whole
            || self.window.lexer().whole_term(token, place).is_ok_and(|it| it.end == token.end)
    }

    /// A prefixed name.
    #[inline(always)]
    pub(super) fn name(&mut self, at: usize, place: Place) -> Option<(TermId, usize)> {
        let Some(end) = self.plain_end(at, place) else { return self.unusual_name(at, place) };
        let Some(spelling) = Spelling::read(self.window.rest(at), end - at) else {
            return Some((self.expand(at, end)?, end));
        };
        if let Some(term) = self.caches.names.get(&spelling, self.caches.epoch) {
            return Some((term, end));
        }
        let term = self.expand(at, end)?;
        self.caches.names.set(spelling, self.caches.epoch, term);
        Some((term, end))
    }

    /// Puts the IRI of a name of plain ASCII into the buffer. Returns whether that is sure
    /// to be regular.
    #[inline(always)]
    fn spell_out(&mut self, start: usize, end: usize) -> Option<bool> {
        let name = self.window.text.get(start..end)?;
        let colon = name.bytes().position(|byte| byte == b':')?;
        let (prefix, local) = (name.get(..colon)?, name.get(colon + 1..)?);
        let namespace = self.declarations.known(prefix)?;
        if namespace.iri.len() + local.len() > LONG || local.starts_with(['-', '.']) {
            return None;
        }
        let iri = &mut self.caches.text;
        iri.clear();
        iri.push_str(&namespace.iri);
        iri.push_str(local);
        Some(namespace.takes_plain_names)
    }

    #[inline(never)]
    fn expand(&mut self, start: usize, end: usize) -> Option<TermId> {
        let is_plain = self.spell_out(start, end)?;
        let iri = &self.caches.text;
        is_unremarkable(iri, self.out.lints())
            .then(|| self.out.batch.regular_iri(iri, |iri| is_plain || is_regular(iri)))?
    }

    /// A name with escapes, or with characters beyond ASCII.
    #[inline(never)]
    fn unusual_name(&mut self, at: usize, place: Place) -> Option<(TermId, usize)> {
        let token = self.window.lexer().token(at).ok().filter(|it| it.kind == Kind::Name)?;
        let (prefix, local) = self.window.text.get(at..token.end)?.split_once(':')?;
        let namespace = &self.declarations.known(prefix)?.iri;
        if namespace.len() + local.len() > LONG || !self.is_whole(token, place) {
            return None;
        }
        let iri = &mut self.caches.text;
        iri.clear();
        iri.push_str(namespace);
        escapes::decode(local, escapes::in_name, iri);
        let term = is_unremarkable(iri, self.out.lints())
            .then(|| self.out.batch.regular_iri(iri, is_regular))?;
        Some((term?, token.end))
    }

    /// At a `_`, with the end of its plain ASCII.
    #[inline(always)]
    pub(super) fn label(&mut self, at: usize, end: usize) -> Option<TermId> {
        let name = self.window.text.get(at..end)?.strip_prefix("_:")?;
        let first = *name.as_bytes().first()?;
        let is_usual =
            (first.is_ascii_alphanumeric() || first == b'_') && name.len() <= LONGEST_LABEL;
        let has_colon = || !is_word(name) && name.contains(':');
        (is_usual && !has_colon()).then(|| self.out.batch.blank(self.out.labels.named(name)))
    }

    /// At a `"`, for a string on one line.
    #[inline(always)]
    pub(super) fn string(&mut self, at: usize) -> Option<(Text<'a>, usize)> {
        let end = self.window.string_stops.next(at + 1);
        match self.window.byte(end) {
            b'"' => Some((Text::Written(self.window.text.get(at + 1..end)?), end + 1)),
            b'\\' => {
                Some((Text::Decoded, self.caches.decoded.read::<false>(&self.window, at + 1)?))
            }
            _ => None,
        }
    }

    /// At a `'`.
    #[inline(never)]
    pub(super) fn single_quoted(&mut self, at: usize) -> Option<(Text<'a>, usize)> {
        let token = self.window.lexer().token(at).ok()?;
        let quotes = match token.kind {
            Kind::String => 1,
            Kind::LongString => 3,
            _ => return None,
        };
        let written = self.window.text.get(at + quotes..token.end - quotes)?;
        self.caches.text.clear();
        let flaws = escapes::decode(written, escapes::in_string, &mut self.caches.text);
        self.caches.decoded.set(&self.caches.text);
        flaws.is_empty().then_some((Text::Decoded, token.end))
    }

    /// The literal of a string that ends at `end`, with the tag or datatype that touches it. `place`
    /// is `None` in a syntax that has no names and no relative IRIs.
    #[inline(always)]
    pub(super) fn literal(
        &mut self,
        (text, end): (Text<'a>, usize),
        place: Option<Place>,
    ) -> Option<(TermId, usize)> {
        let (tag, end) = match self.window.rest(end) {
            [b'@', ..] => return self.tagged_literal(text, end + 1),
            [b'^', b'^', ..] => {
                let (datatype, end) = self.datatype(end + 2, place)?;
                (datatype.map_or(Tag::None, Tag::Datatype), end)
            }
            _ => (Tag::None, end),
        };
        Some((self.out.batch.literal(text.in_buffer(&self.caches.decoded), tag), end))
    }

    #[inline(always)]
    fn tagged_literal(&mut self, text: Text<'a>, start: usize) -> Option<(TermId, usize)> {
        let mut end = self.window.name_stops.next(start);
        end -= usize::from(self.window.byte(end - 1) == b'.');
        let written = self.window.text.get(start..end)?;
        let out = &mut *self.out;
        let tag =
            if language::is_plain(written) { written } else { out.languages.known(written)? };
        // These are well-formed tags, but they can start a directive.
        if matches!(tag, "prefix" | "base" | "version") {
            return None;
        }
        Some((
            out.batch.literal(text.in_buffer(&self.caches.decoded), Tag::Language(tag, None)),
            end,
        ))
    }

    /// The term is `None` for `xsd:string`.
    #[inline(always)]
    fn datatype(&mut self, at: usize, place: Option<Place>) -> Option<(Option<TermId>, usize)> {
        let end = match self.window.byte(at) {
            b'<' => self.written_iri(at)?.1,
            _ => self.plain_end(at, place?)?,
        };
        let spelling = Spelling::read(self.window.rest(at), end - at);
        let epoch = self.caches.epoch;
        if let Some(datatype) = spelling.and_then(|it| self.caches.datatypes.get(&it, epoch)) {
            return Some((datatype, end));
        }
        let datatype = self.new_datatype(at, end)?;
        spelling.into_iter().for_each(|it| self.caches.datatypes.set(it, epoch, datatype));
        Some((datatype, end))
    }

    #[inline(never)]
    fn new_datatype(&mut self, start: usize, end: usize) -> Option<Option<TermId>> {
        let iri = match self.window.byte(start) {
            b'<' => self.written_iri(start)?.0,
            _ => self.spell_out(start, end).map(|_| &self.caches.text)?,
        };
        if is_string_type(iri) {
            return Some(None);
        }
        let is_usual = is_unremarkable(iri, self.out.lints()) && !iri.ends_with("angString");
        is_usual.then(|| self.out.batch.regular_iri(iri, is_regular))?.map(Some)
    }

    #[inline(never)]
    pub(super) fn number(&mut self, start: usize, place: Place) -> Option<(TermId, usize)> {
        let (kind @ Kind::Number(number), end) = self.window.lexer().number(start).ok()? else {
            return None;
        };
        self.bare_literal(Token { kind, start, end }, place, (number as usize, datatype_of(number)))
    }

    #[inline(never)]
    pub(super) fn boolean(&mut self, start: usize, place: Place) -> Option<(TermId, usize)> {
        let length = match self.window.rest(start) {
            [b't', b'r', b'u', b'e', ..] => 4,
            [b'f', b'a', b'l', b's', b'e', ..] => 5,
            _ => return None,
        };
        let end = self.plain_end(start, place).filter(|&end| end == start + length)?;
        self.bare_literal(Token { kind: Kind::Word, start, end }, place, (3, "boolean"))
    }

    /// The last argument is the datatype: its place in the cache, and its name in XML Schema.
    #[inline(always)]
    fn bare_literal(
        &mut self,
        token: Token,
        place: Place,
        (index, name): (usize, &str),
    ) -> Option<(TermId, usize)> {
        let text = self.window.text.get(token.start..token.end)?;
        if !self.is_whole(token, place) {
            return None;
        }
        let (batch, memo) = (&mut self.out.batch, &mut self.caches.bare_types[index]);
        let datatype = batch.recall(*memo).unwrap_or_else(|| {
            let datatype = batch.iri(&[XSD, name].concat(), |_| true);
            *memo = batch.memo(datatype);
            datatype
        });
        Some((batch.literal(text, Tag::Datatype(datatype)), token.end))
    }
}

impl<'a> Text<'a> {
    #[inline(always)]
    fn in_buffer(self, decoded: &'a Decoded) -> &'a str {
        match self {
            Self::Written(text) => text,
            Self::Decoded => decoded.as_str(),
        }
    }
}
