//! RDF 1.2 XML, and Sub-RDF/XML, which has the same shape but other attributes.

use std::ops::Range;

use foldhash::HashSet;

use super::{put, text_of, xml};
use crate::batch::{Batch, Direction, Kind, Record, Term, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::escape;
use crate::output::inexpressible::{Hazard, Obstacle};
use crate::output::prefixes::{self, Edition, ITS, Prefixes, RDF};
use crate::output::preview::Rdf12;
use crate::output::text::{CHUNK, Text};
use crate::syntax::has_dot_segment;

/// The names in the RDF namespace that a property element cannot have, or that mean another
/// predicate there.
const SYNTAX_TERMS: &[&str] = &[
    "Description",
    "ID",
    "RDF",
    "about",
    "aboutEach",
    "aboutEachPrefix",
    "annotation",
    "annotationNodeID",
    "bagID",
    "datatype",
    "li",
    "nodeID",
    "parseType",
    "resource",
    "version",
];

const VERSION: &str = "rdf:version=\"1.2\"";
const ITS_VERSION: &str = "its:version=\"2.0\"";

/// Writes the header, and returns the footer.
pub(super) fn begin(prefixes: &Prefixes, rdf12: Rdf12, out: &mut Vec<u8>) -> &'static str {
    put!(out, xml::DECLARATION, "<rdf:RDF");
    xml::declare(prefixes, out);
    if rdf12.directions {
        if prefixes.iter().all(|(name, _)| name != "its") {
            put!(out, "\n    xmlns:its=\"", ITS, "\"");
        }
        put!(out, "\n    ", ITS_VERSION);
    }
    if rdf12.directions || rdf12.triple_terms {
        put!(out, "\n    ", VERSION);
    }
    put!(out, ">\n");
    "</rdf:RDF>\n"
}

/// Writes an IRI as the value of an attribute, without the quotes.
#[inline(always)]
fn reference(batch: &Batch, iri: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
    let record = &batch.records()[iri.index()];
    match record.kind {
        Kind::Iri => Ok(escape::valid_iri_in_xml(Text::of(batch, record), out)?),
        _ if has_dot_segment(text_of(batch, iri)) => Err(Obstacle::DotSegment),
        _ => xml::text(text_of(batch, iri), out),
    }
}

#[derive(Clone, Copy)]
pub(super) enum Dialect {
    /// With what the root announces. Any other use of RDF 1.2 is announced on its element.
    Full(Rdf12),
    Sub,
}

/// The tags of a property element, as ranges of [`RdfXml::tag_text`].
#[derive(Clone)]
struct Tags {
    /// Indented, and without the `>`.
    start: Range<usize>,
    /// With the end of the line.
    end: Range<usize>,
}

pub(super) struct RdfXml<'a> {
    batch: &'a Batch,
    prefixes: &'a Prefixes,
    dialect: Dialect,
    /// For each term of the batch: 0, or the index into `tags` plus 1.
    places: Vec<u32>,
    tags: Vec<Tags>,
    tag_text: Vec<u8>,
    /// The predicates whose elements have names that only the fifth edition of XML allows.
    with_new_names: HashSet<TermId>,
}

impl<'a> RdfXml<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes, dialect: Dialect) -> Self {
        let places = vec![0; batch.records().len()];
        let (tags, tag_text, with_new_names) = Default::default();
        Self { batch, prefixes, dialect, places, tags, tag_text, with_new_names }
    }

    #[inline(always)]
    fn tags(&mut self, predicate: TermId) -> Result<Tags, Obstacle> {
        if self.places[predicate.index()] == 0 {
            self.make_tags(predicate)?;
        }
        Ok(self.tags[self.places[predicate.index()] as usize - 1].clone())
    }

    #[inline(always)]
    fn tag(&self, range: Range<usize>, out: &mut Vec<u8>) {
        Text::within(&self.tag_text, range).copy(out);
    }

    #[inline(never)]
    fn make_tags(&mut self, predicate: TermId) -> Result<(), Obstacle> {
        let iri = text_of(self.batch, predicate);
        if iri.strip_prefix(RDF).is_some_and(|local| SYNTAX_TERMS.contains(&local)) {
            return Err(Obstacle::SyntaxTerm);
        }
        let named =
            Edition::BY_PREFERENCE.into_iter().find_map(|it| Some((it, self.name(iri, it)?)));
        let (edition, (name, namespace)) = named.ok_or(Obstacle::PredicateWithoutName)?;
        let mut declaration = Vec::new();
        if let Some(((prefix, _), namespace)) = name.split_once(':').zip(namespace) {
            put!(declaration, " xmlns:", prefix, "=\"");
            xml::text(namespace, &mut declaration)?;
            put!(declaration, "\"");
        }
        if edition == Edition::Fifth {
            self.with_new_names.insert(predicate);
        }
        let text = &mut self.tag_text;
        text.truncate(self.tags.last().map_or(0, |last| last.end.end));
        let start = text.len();
        put!(text, "    <", &name, &declaration);
        let middle = text.len();
        put!(text, "</", &name, ">\n");
        self.tags.push(Tags { start: start..middle, end: middle..text.len() });
        // Room for copying the last tag as a whole chunk.
        text.resize(text.len() + CHUNK, 0);
        self.places[predicate.index()] = self.tags.len() as u32;
        Ok(())
    }

    /// The name of a predicate's element, and its namespace if the element has to declare that.
    fn name<'i>(&self, iri: &'i str, edition: Edition) -> Option<(String, Option<&'i str>)> {
        Some(match self.prefixes.abbreviate(iri, |local| edition.is_name(local)) {
            Some(("", local)) => (local.to_owned(), None),
            Some((prefix, local)) => (format!("{prefix}:{local}"), None),
            None => {
                let (namespace, local) = prefixes::split(iri, edition)?;
                (format!("{}:{local}", self.prefixes.spare_name()), Some(namespace))
            }
        })
    }

    #[inline(always)]
    fn description(&self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let record = &self.batch.records()[subject.index()];
        if record.kind == Kind::Blank {
            put!(out, "  <rdf:Description");
            self.node_id(record, out);
        } else {
            put!(out, "  <rdf:Description rdf:about=\"");
            reference(self.batch, subject, out)?;
        }
        put!(out, "\">\n");
        Ok(())
    }

    /// Writes the attribute up to its closing quote.
    #[inline(always)]
    fn node_id(&self, record: &Record, out: &mut Vec<u8>) {
        match self.dialect {
            Dialect::Full(_) => put!(out, " rdf:nodeID=\""),
            Dialect::Sub => put!(out, " rdf:nodeId=\""),
        }
        xml::label(Text::of(self.batch, record), out);
    }

    /// Writes a property element whose object is not a triple term.
    #[inline]
    fn property(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let (batch, tags) = (self.batch, self.tags(triple.predicate)?);
        let record = &batch.records()[triple.object.index()];
        self.tag(tags.start, out);
        match (record.kind, self.dialect) {
            (Kind::Iri | Kind::IrregularIri, dialect) => {
                match dialect {
                    Dialect::Full(_) => put!(out, " rdf:resource=\""),
                    Dialect::Sub => put!(out, " rdf:about=\""),
                }
                reference(batch, triple.object, out)?;
                put!(out, "\"/>\n");
                return Ok(());
            }
            (Kind::Blank, _) => {
                self.node_id(record, out);
                put!(out, "\"/>\n");
                return Ok(());
            }
            (Kind::Simple, _) => out.push(b'>'),
            (Kind::Tagged, _) => {
                if let Some(direction) = record.direction {
                    self.direction(direction, out)?;
                }
                put!(out, " xml:lang=\"");
                Text::within(batch.text(), record.language()).copy(out);
                put!(out, "\">");
            }
            // An XML literal is written as text too, since readers differ in how they turn markup
            // into its canonical form.
            (Kind::Typed, Dialect::Full(_)) => {
                put!(out, " rdf:datatype=\"");
                reference(batch, record.datatype(), out)?;
                put!(out, "\">");
            }
            (Kind::Typed, Dialect::Sub) => {
                if let Term::Literal(literal) = batch.term(triple.object)
                    && xml::is_markup(batch, &literal)?
                {
                    put!(out, " rdf:parseType=\"XMLLiteral\">", literal.text);
                    self.tag(tags.end, out);
                    return Ok(());
                }
                put!(out, " rdf:type=\"");
                reference(batch, record.datatype(), out)?;
                put!(out, "\">");
            }
            (Kind::Triple, _) => return Err(Obstacle::TripleTerm),
        }
        escape::xml(Text::of(batch, record), out)?;
        self.tag(tags.end, out);
        Ok(())
    }

    #[cold]
    fn direction(&self, direction: Direction, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        let Dialect::Full(announced) = self.dialect else {
            return Err(Obstacle::Direction);
        };
        if !announced.directions {
            put!(out, " ", VERSION, " xmlns:its=\"", ITS, "\" ", ITS_VERSION);
        }
        put!(out, " its:dir=\"", direction.name(), "\"");
        Ok(())
    }

    /// Writes a property element whose object is a triple term, and those nested in it.
    #[cold]
    fn quotation(
        &mut self,
        mut triple: Triple,
        announced: Rdf12,
        out: &mut Vec<u8>,
    ) -> Result<(), Obstacle> {
        // The indentation stops growing, or deep nesting would take quadratic space.
        let indent =
            |depth: usize, out: &mut Vec<u8>| out.resize(out.len() + 4 * depth.min(8), b' ');
        let mut end_tags = Vec::new();
        while let Term::Triple(inner) = self.batch.term(triple.object) {
            let tags = self.tags(triple.predicate)?;
            self.tag(tags.start, out);
            if end_tags.is_empty() && !announced.triple_terms && !announced.directions {
                put!(out, " ", VERSION);
            }
            put!(out, " rdf:parseType=\"Triple\">\n");
            end_tags.push(tags.end);
            indent(end_tags.len(), out);
            self.description(inner.subject, out)?;
            indent(end_tags.len(), out);
            triple = inner;
        }
        self.property(triple, out)?;
        while let Some(end_tag) = end_tags.pop() {
            indent(end_tags.len() + 1, out);
            put!(out, END_DESCRIPTION);
            indent(end_tags.len() + 1, out);
            self.tag(end_tag, out);
        }
        Ok(())
    }
}

const END_DESCRIPTION: &str = "  </rdf:Description>\n";

impl Notation for RdfXml<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        Punctuation::ending_with(END_DESCRIPTION)
    }

    #[inline(always)]
    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.description(subject, out)
    }

    #[inline(always)]
    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        match (self.batch.records()[triple.object.index()].kind, self.dialect) {
            (Kind::Triple, Dialect::Full(announced)) => self.quotation(triple, announced, out),
            _ => self.property(triple, out),
        }
    }

    fn may_have_hazards(&self) -> bool {
        !self.with_new_names.is_empty()
            || (matches!(self.dialect, Dialect::Sub) && xml::may_have_markup(self.batch))
    }

    fn hazard(&self, index: usize) -> Option<Hazard> {
        let triple = self.batch.triples()[index];
        let is_new =
            self.batch.nested(triple).any(|it| self.with_new_names.contains(&it.predicate))
                || (matches!(self.dialect, Dialect::Sub)
                    && xml::has_new_name(self.batch, triple.object));
        is_new.then_some(Hazard::NewName)
    }
}
