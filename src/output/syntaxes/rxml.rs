//! RxML. A property is repeated for each of its values, since several children would mean a list.

use super::{put, text_of, xml};
use crate::batch::{Batch, Term, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::inexpressible::Obstacle;
use crate::output::prefixes::{Prefixes, RDF, RX, portable};

/// An IRI that begins so is a blank node.
const BNODE: &str = "bnode:";

/// Writes the header, and returns the footer.
pub(super) fn begin(prefixes: &Prefixes, out: &mut Vec<u8>) -> &'static str {
    put!(out, xml::DECLARATION, "<rx xmlns=\"", RX, "\"");
    xml::declare(prefixes, out);
    put!(out, ">\n");
    "</rx>\n"
}

/// The element that stands for a resource, in RxML and in ZML.
#[derive(Clone, Copy)]
pub(super) enum Element<'a> {
    /// `a`, for the predicate `rdf:type`.
    Type,
    /// A prefix and a local name.
    Named(&'a str, &'a str),
    /// `resource`, with an `id` that is these two texts.
    Resource(&'static str, &'a str),
}

impl<'a> Element<'a> {
    pub fn resource(batch: &'a Batch, term: TermId) -> Result<Self, Obstacle> {
        match batch.term(term) {
            Term::Blank(label) => Ok(Self::Resource(BNODE, label)),
            _ => checked_iri(batch, term).map(|iri| Self::Resource("", iri)),
        }
    }

    /// Like [`Self::resource`], but named by a prefix if there is one.
    pub fn abbreviated(
        batch: &'a Batch,
        prefixes: &'a Prefixes,
        term: TermId,
    ) -> Result<Self, Obstacle> {
        // A reader drops one from a local name that is all underscores.
        let is_local_name =
            |local: &str| portable::is_name(local) && local.bytes().any(|byte| byte != b'_');
        Ok(match Self::resource(batch, term)? {
            Self::Resource("", iri) if !iri.starts_with(RX) => prefixes
                .abbreviate(iri, is_local_name)
                .map_or(Self::Resource("", iri), |(prefix, local)| Self::Named(prefix, local)),
            other => other,
        })
    }

    pub fn property(
        batch: &'a Batch,
        prefixes: &'a Prefixes,
        predicate: TermId,
    ) -> Result<Self, Obstacle> {
        match text_of(batch, predicate).strip_prefix(RDF) {
            Some("type") => Ok(Self::Type),
            _ => Self::abbreviated(batch, prefixes, predicate),
        }
    }

    pub fn write_name(self, out: &mut Vec<u8>) {
        match self {
            Self::Type => put!(out, "a"),
            Self::Named(prefix, local) => put!(out, prefix, ":", local),
            Self::Resource(..) => put!(out, "resource"),
        }
    }

    /// Writes the start tag without its `>`.
    fn open(self, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        out.push(b'<');
        self.write_name(out);
        if let Self::Resource(scheme, rest) = self {
            put!(out, " id=\"", scheme);
            xml::text(rest, out)?;
            out.push(b'"');
        }
        Ok(())
    }
}

/// The text of an IRI, if a reader of RxML would take it for that IRI.
pub(super) fn checked_iri(batch: &Batch, iri: TermId) -> Result<&str, Obstacle> {
    Some(text_of(batch, iri)).filter(|iri| !iri.starts_with(BNODE)).ok_or(Obstacle::BnodeScheme)
}

pub(super) struct Rxml<'a> {
    batch: &'a Batch,
    prefixes: &'a Prefixes,
}

impl<'a> Rxml<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes) -> Self {
        Self { batch, prefixes }
    }

    fn value(&self, object: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let literal = match self.batch.term(object) {
            Term::Triple(_) => return Err(Obstacle::TripleTerm),
            Term::Literal(literal) => literal,
            Term::Iri(_) | Term::Blank(_) => {
                Element::abbreviated(self.batch, self.prefixes, object)?.open(out)?;
                put!(out, "/>");
                return Ok(());
            }
        };
        let text = literal.text;
        match (literal.datatype, xml::language(&literal)?) {
            (Some(datatype), _) => {
                put!(out, "<l rdf:datatype=\"");
                xml::text(checked_iri(self.batch, datatype)?, out)?;
                put!(out, "\">");
            }
            (None, Some(language)) => put!(out, "<l xml:lang=\"", language, "\">"),
            // Without `l`, white space could be taken for indentation.
            (None, None) if !text.is_empty() && text.trim_ascii().is_empty() => put!(out, "<l>"),
            (None, None) => return xml::text(text, out),
        }
        xml::text(text, out)?;
        put!(out, "</l>");
        Ok(())
    }
}

impl Notation for Rxml<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        Punctuation::ending_with("  </resource>\n")
    }

    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        put!(out, "  ");
        Element::resource(self.batch, subject)?.open(out)?;
        put!(out, ">\n");
        Ok(())
    }

    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let property = Element::property(self.batch, self.prefixes, triple.predicate)?;
        put!(out, "    ");
        property.open(out)?;
        out.push(b'>');
        self.value(triple.object, out)?;
        put!(out, "</");
        property.write_name(out);
        put!(out, ">\n");
        Ok(())
    }
}
