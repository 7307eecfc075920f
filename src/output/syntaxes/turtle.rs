//! Turtle 1.2. All prefixes come first and no literal holds a raw line break, so that a reader can
//! split the file at the ends of lines.

use super::{find_iri, put, text_of};
use crate::batch::{Batch, Kind, Record, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::escape;
use crate::output::inexpressible::{Hazard, Obstacle, holds_dot_segment};
use crate::output::prefixes::{Prefixes, RDF, XSD};
use crate::output::serializer::{write_literal, write_resource};
use crate::output::text::{self, Text};
use crate::xml::is_ncname;

pub(super) const PUNCTUATION: Punctuation =
    Punctuation { next_object: " ,\n        ", next_predicate: " ;\n    ", end_subject: " .\n" };

/// Writes the header, and returns the footer.
pub(super) fn begin(prefixes: &Prefixes, out: &mut Vec<u8>) -> &'static str {
    for (name, iri) in prefixes.iter() {
        put!(out, "@prefix ", name, ": <", iri, "> .\n");
    }
    ""
}

pub(super) struct Turtle<'a> {
    batch: &'a Batch,
    prefixes: &'a Prefixes,
    /// The start and end of each IRI that the block has already, so that it is abbreviated only
    /// once. Turtle can express everything, so no text is ever taken back.
    written: Vec<[u32; 2]>,
    /// The indices of the terms that have a short form, if the batch has them.
    rdf_type: Option<usize>,
    xsd_integer: Option<usize>,
    xsd_boolean: Option<usize>,
    /// Only an irregular IRI can have a dot segment.
    has_irregular_iri: bool,
}

impl<'a> Turtle<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes) -> Self {
        Self {
            batch,
            prefixes,
            written: vec![[0; 2]; batch.records().len()],
            rdf_type: find_iri(batch, RDF, "type"),
            xsd_integer: find_iri(batch, XSD, "integer"),
            xsd_boolean: find_iri(batch, XSD, "boolean"),
            has_irregular_iri: false,
        }
    }

    #[inline(always)]
    pub fn resource(&mut self, term: TermId, out: &mut Vec<u8>) {
        match self.written[term.index()] {
            [_, 0] => self.new_resource(term, out),
            [start, end] => text::repeat(start as usize..end as usize, out),
        }
    }

    fn new_resource(&mut self, term: TermId, out: &mut Vec<u8>) {
        let start = out.len();
        self.spell(term, out);
        if let Ok(end) = u32::try_from(out.len()) {
            self.written[term.index()] = [start as u32, end];
        }
    }

    /// Writes an IRI or a blank node to any buffer, not only that of the block.
    #[inline(always)]
    pub fn spell(&mut self, term: TermId, out: &mut Vec<u8>) {
        let record = &self.batch.records()[term.index()];
        let iri = (record.kind == Kind::Iri).then(|| text_of(self.batch, term));
        match iri.and_then(|iri| self.prefixes.abbreviate(iri, is_local_name)) {
            Some((prefix, local)) => {
                put!(out, prefix, ":");
                Text::of(self.batch, record).skip(record.length as usize - local.len()).copy(out);
            }
            None => {
                self.has_irregular_iri |= record.kind == Kind::IrregularIri;
                write_resource(self.batch, term, out);
            }
        }
    }

    /// Writes a valid IRI that is not a term of the batch.
    pub fn spell_iri(&self, iri: &str, out: &mut Vec<u8>) {
        match self.prefixes.abbreviate(iri, is_local_name) {
            Some((prefix, local)) => put!(out, prefix, ":", local),
            None => put!(out, "<", iri, ">"),
        }
    }

    #[inline(always)]
    fn verb(&mut self, predicate: TermId, out: &mut Vec<u8>) {
        if Some(predicate.index()) == self.rdf_type {
            put!(out, "a ");
        } else {
            self.resource(predicate, out);
            out.push(b' ');
        }
    }

    fn typed_literal(&mut self, record: &Record, out: &mut Vec<u8>) {
        let (text, datatype) = (Text::of(self.batch, record), record.datatype());
        let is = |known| Some(datatype.index()) == known;
        let is_bare = (is(self.xsd_integer) && is_plain_integer(text.bytes()))
            || (is(self.xsd_boolean) && matches!(text.bytes(), b"true" | b"false"));
        if is_bare {
            return text.copy(out);
        }
        out.push(b'"');
        escape::string(text, out);
        put!(out, "\"^^");
        self.resource(datatype, out);
    }
}

/// Whether a reader that turns a bare number into a 64-bit value would give the same text back.
fn is_plain_integer(text: &[u8]) -> bool {
    match text.strip_prefix(b"-").unwrap_or(text) {
        [b'1'..=b'9', rest @ ..] => rest.len() < 18 && rest.iter().all(u8::is_ascii_digit),
        _ => text == b"0",
    }
}

/// Production `PN_LOCAL` without its escapes, for text whose ASCII characters are all letters,
/// digits, `_`, `-` or `.`.
#[inline]
fn is_local_name(local: &str) -> bool {
    let bytes = local.as_bytes();
    !matches!(bytes, [b'-' | b'.', ..] | [.., b'.']) && (bytes.is_ascii() || is_ncname(local))
}

impl Notation for Turtle<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        Some(PUNCTUATION)
    }

    #[inline(always)]
    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        out.push(b'\n');
        self.resource(subject, out);
        out.push(b' ');
        Ok(())
    }

    #[inline(always)]
    fn predicate(&mut self, predicate: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.verb(predicate, out);
        Ok(())
    }

    /// Only an object can be a triple term, so nesting needs no recursion.
    #[inline]
    fn object(&mut self, mut triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let (batch, mut depth) = (self.batch, 0);
        loop {
            let record = &batch.records()[triple.object.index()];
            match record.kind {
                Kind::Iri | Kind::IrregularIri | Kind::Blank => {
                    break self.resource(triple.object, out);
                }
                Kind::Simple | Kind::Tagged => break write_literal(batch, record, out),
                Kind::Typed => break self.typed_literal(record, out),
                Kind::Triple => {
                    (triple, depth) = (batch.quoted(record), depth + 1);
                    put!(out, "<<( ");
                    self.resource(triple.subject, out);
                    out.push(b' ');
                    self.verb(triple.predicate, out);
                }
            }
        }
        (0..depth).for_each(|_| put!(out, " )>>"));
        Ok(())
    }

    fn may_have_hazards(&self) -> bool {
        self.has_irregular_iri
    }

    fn hazard(&self, index: usize) -> Option<Hazard> {
        holds_dot_segment(self.batch, self.batch.triples()[index]).then_some(Hazard::DotSegment)
    }
}
