//! TreeTriples. It is written from the sorted graph, since each subject can have only one `s`, and
//! each predicate one `p` in it.

#[cfg_attr(not(feature = "graph"), allow(dead_code))]
mod short_forms;

#[cfg(feature = "graph")]
pub(in crate::output) use short_forms::Gatherer;
pub(in crate::output) use short_forms::ShortForms;

use super::{put, text_of, xml};
use crate::batch::{Batch, Term, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::inexpressible::{Hazard, Obstacle};

const NAMESPACE: &str = "http://djpowell.net/schemas/treetriples/1/";

/// Writes the header, and returns the footer.
pub(super) fn begin(out: &mut Vec<u8>) -> &'static str {
    put!(out, xml::DECLARATION, "<rdf xmlns=\"", NAMESPACE, "\">\n");
    "</rdf>\n"
}

/// Writes a resource as the value of an attribute, without the quotes.
fn id(batch: &Batch, term: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
    let Term::Blank(label) = batch.term(term) else { return xml::text(text_of(batch, term), out) };
    put!(out, "_:");
    xml::label(label.into(), out);
    Ok(())
}

/// Writes an `o` and the end of its line. Returns the place in `out` for one more attribute.
fn o(batch: &Batch, object: TermId, out: &mut Vec<u8>) -> Result<usize, Obstacle> {
    let mut place = out.len() + "<o".len();
    match batch.term(object) {
        Term::Triple(_) => return Err(Obstacle::TripleTerm),
        Term::Iri(_) | Term::Blank(_) => {
            put!(out, "<o id=\"");
            id(batch, object, out)?;
            put!(out, "\"/>\n");
        }
        // The default namespace must not reach the elements of an XML literal.
        Term::Literal(literal) if xml::is_markup(batch, &literal)? => {
            put!(out, "<t:o");
            place = out.len();
            put!(out, " parse=\"xml\" xmlns=\"\" xmlns:t=\"", NAMESPACE, "\">");
            put!(out, literal.text, "</t:o>\n");
        }
        Term::Literal(literal) => {
            put!(out, "<o");
            if let Some(datatype) = literal.datatype {
                put!(out, " datatype=\"");
                xml::text(text_of(batch, datatype), out)?;
                out.push(b'"');
            } else if let Some(language) = xml::language(&literal)? {
                put!(out, " xml:lang=\"", language, "\"");
            }
            out.push(b'>');
            xml::text(literal.text, out)?;
            put!(out, "</o>\n");
        }
    }
    Ok(place)
}

pub(super) struct TreeTriples<'a> {
    batch: &'a Batch,
    short_forms: &'a ShortForms,
}

impl<'a> TreeTriples<'a> {
    pub fn new(batch: &'a Batch, short_forms: &'a ShortForms) -> Self {
        Self { batch, short_forms }
    }

    fn start_tag(&self, start: &str, term: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        put!(out, start, " id=\"");
        id(self.batch, term, out)?;
        put!(out, "\">\n");
        Ok(())
    }
}

impl Notation for TreeTriples<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        Some(Punctuation {
            next_object: "",
            next_predicate: "    </p>\n",
            end_subject: "    </p>\n  </s>\n",
        })
    }

    fn postpones(&mut self, triple: Triple) -> bool {
        self.short_forms.takes(self.batch, triple)
    }

    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.start_tag("  <s", subject, out)
    }

    fn predicate(&mut self, predicate: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.start_tag("    <p", predicate, out)
    }

    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        put!(out, "      ");
        o(self.batch, triple.object, out).map(drop)
    }

    fn may_have_hazards(&self) -> bool {
        xml::may_have_markup(self.batch)
    }

    fn hazard(&self, index: usize) -> Option<Hazard> {
        xml::has_new_name(self.batch, self.batch.triples()[index].object).then_some(Hazard::NewName)
    }
}
