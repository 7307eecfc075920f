//! Turtle 1.2. All prefixes come first and no literal holds a raw line break, so that a reader can
//! split the file at the ends of lines.

use std::ops::Range;

use super::{put, text_of};
use crate::batch::{Batch, Kind, Record, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::escape;
use crate::output::inexpressible::Obstacle;
use crate::output::prefixes::{Prefixes, RDF, XSD};
use crate::output::serializer::{write_object, write_resource};
use crate::xml::is_ncname;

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
    /// Where the block has each IRI already, so that it is abbreviated only once. Turtle can
    /// express everything, so no text is ever taken back.
    written: Vec<Range<usize>>,
}

impl<'a> Turtle<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes) -> Self {
        Self { batch, prefixes, written: vec![0..0; batch.records().len()] }
    }

    #[inline(always)]
    fn resource(&mut self, term: TermId, out: &mut Vec<u8>) {
        match self.written[term.index()].clone() {
            written if written.is_empty() => self.new_resource(term, out),
            written => out.extend_from_within(written),
        }
    }

    fn new_resource(&mut self, term: TermId, out: &mut Vec<u8>) {
        let start = out.len();
        let is_regular = self.batch.records()[term.index()].kind == Kind::Iri;
        let iri = is_regular.then(|| text_of(self.batch, term));
        match iri.and_then(|iri| self.prefixes.abbreviate(iri, is_local_name)) {
            Some((prefix, local)) => put!(out, prefix, ":", local),
            None => write_resource(self.batch, term, out),
        }
        self.written[term.index()] = start..out.len();
    }

    #[inline(always)]
    fn verb(&mut self, predicate: TermId, out: &mut Vec<u8>) {
        if is_named(self.batch, predicate, RDF, "type") {
            put!(out, "a ");
        } else {
            self.resource(predicate, out);
            out.push(b' ');
        }
    }

    fn typed_literal(&mut self, record: &Record, out: &mut Vec<u8>) {
        let (text, datatype) = (&self.batch.text()[record.text()], record.datatype());
        let is_bare = (is_named(self.batch, datatype, XSD, "integer") && is_plain_integer(text))
            || (is_named(self.batch, datatype, XSD, "boolean")
                && matches!(text, b"true" | b"false"));
        if is_bare {
            return put!(out, text);
        }
        out.push(b'"');
        escape::string(text, out);
        put!(out, "\"^^");
        self.resource(datatype, out);
    }
}

#[inline(always)]
fn is_named(batch: &Batch, term: TermId, namespace: &str, local: &str) -> bool {
    let record = &batch.records()[term.index()];
    record.length as usize == namespace.len() + local.len()
        && batch.text()[record.text()].strip_suffix(local.as_bytes()) == Some(namespace.as_bytes())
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
    const PUNCTUATION: Option<Punctuation> = Some(Punctuation {
        next_object: " ,\n        ",
        next_predicate: " ;\n    ",
        end_subject: " .\n",
    });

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
                Kind::Simple | Kind::Tagged => break write_object(batch, triple.object, out),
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
}
