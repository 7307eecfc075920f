//! RxML in ZML 0.7, with one line for each triple.

use super::rxml::{Element, checked_iri};
use super::{put, xml};
use crate::batch::{Batch, Term, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::escape;
use crate::output::inexpressible::Obstacle;
use crate::output::prefixes::Prefixes;

/// Writes the header, and returns the footer.
pub(super) fn begin(prefixes: &Prefixes, out: &mut Vec<u8>) -> &'static str {
    put!(out, "#?zml0.7 markup\nrx:\n  prefixes:\n");
    for (name, iri) in prefixes.iter() {
        put!(out, "    ", name, ": `", iri, "\n");
    }
    ""
}

pub(super) struct Zml<'a> {
    batch: &'a Batch,
    prefixes: &'a Prefixes,
}

impl<'a> Zml<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes) -> Self {
        Self { batch, prefixes }
    }

    fn resource(&self, term: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        element(Element::abbreviated(self.batch, self.prefixes, term)?, out)
    }
}

/// Writes the parts as one string. ZML stands for XML, so it has only the characters of XML.
fn string<const N: usize>(parts: [&str; N], out: &mut Vec<u8>) -> Result<(), Obstacle> {
    out.push(b'"');
    for part in parts {
        escape::check_xml(part)?;
        escape::string(part.into(), out);
    }
    out.push(b'"');
    Ok(())
}

fn element(element: Element<'_>, out: &mut Vec<u8>) -> Result<(), Obstacle> {
    element.write_name(out);
    let Element::Resource(scheme, rest) = element else { return Ok(()) };
    put!(out, " id=");
    string([scheme, rest], out)
}

impl Notation for Zml<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        Punctuation::ending_with("")
    }

    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        put!(out, "\n  ");
        self.resource(subject, out)?;
        put!(out, ":\n");
        Ok(())
    }

    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        put!(out, "    ");
        element(Element::property(self.batch, self.prefixes, triple.predicate)?, out)?;
        put!(out, ": ");
        match self.batch.term(triple.object) {
            Term::Triple(_) => return Err(Obstacle::TripleTerm),
            Term::Iri(_) | Term::Blank(_) => self.resource(triple.object, out)?,
            Term::Literal(literal) => {
                let datatype = literal.datatype.map(|iri| checked_iri(self.batch, iri));
                let attribute = match datatype.transpose()? {
                    Some(datatype) => Some(("l rdf:datatype=", datatype)),
                    None => xml::language(&literal)?.map(|language| ("l xml:lang=", language)),
                };
                if let Some((start, value)) = attribute {
                    put!(out, start);
                    string([value], out)?;
                    put!(out, ": ");
                }
                string([literal.text], out)?;
            }
        }
        out.push(b'\n');
        Ok(())
    }
}
