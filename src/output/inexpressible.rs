//! Why a syntax cannot express a triple, or not for every reader, and the fault that says so.

use super::escape::ForbiddenCharacter;
use super::serializer::write_object;
use super::syntax::Syntax;
use crate::batch::{Batch, Document, Kind, Term, TermId, Triple};
use crate::fault::{Code, Fault, Repair};
use crate::syntax::has_dot_segment;

/// The characters of a term that a message shows.
const SHOWN: usize = 160;

/// What keeps a triple from being written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    PredicateWithoutName,
    SyntaxTerm,
    DotSegment,
    ForbiddenCharacter,
    TripleTerm,
    Direction,
    NonCanonicalXml,
    BnodeScheme,
}

impl From<ForbiddenCharacter> for Obstacle {
    fn from(_: ForbiddenCharacter) -> Self {
        Self::ForbiddenCharacter
    }
}

impl Obstacle {
    pub fn description(self) -> &'static str {
        match self {
            Self::PredicateWithoutName => "a predicate that does not end in an XML name",
            Self::SyntaxTerm => "a predicate that is a term of the syntax itself",
            Self::DotSegment => "an IRI with a '.' or '..' segment, which readers remove",
            Self::ForbiddenCharacter => "a character that XML forbids",
            Self::TripleTerm => "a triple term",
            Self::Direction => "the base direction of a literal",
            Self::NonCanonicalXml => "an XML literal that is not in canonical form",
            Self::BnodeScheme => "an IRI that begins with 'bnode:'",
        }
    }
}

/// What is written as the specifications say, but does not get through some widely used readers.
#[derive(Clone, Copy)]
pub(super) enum Hazard {
    NewName,
    DotSegment,
    DotSegmentInGraphName,
}

/// Words the faults of one conversion.
#[derive(Clone, Copy)]
pub(super) struct Refusals {
    pub syntax: Syntax,
    pub is_lenient: bool,
    /// False for sorted batches, which no longer know the document of a triple.
    pub names_documents: bool,
}

impl Refusals {
    /// Adds a warning to `left_out` if the conversion is lenient, and otherwise gives the error.
    /// `obstacle` is what the syntax cannot express.
    #[cold]
    pub fn refuse(
        self,
        obstacle: &str,
        (batch, triple): (&Batch, Triple),
        document: &Document,
        left_out: &mut Vec<Fault>,
    ) -> Result<(), Fault> {
        let fault = self.fault(
            Code::Inexpressible,
            &format!("cannot express {obstacle}"),
            (batch, triple),
            document,
        );
        let fault = fault.and(&format!("--to {} can", safe_syntax(batch, triple)));
        if !self.is_lenient {
            return Err(fault.and("--lenient leaves the triple out"));
        }
        left_out.push(fault.and("the triple is left out").repaired(Repair::SkippedElement));
        Ok(())
    }

    /// The warning for a triple that has been written.
    #[cold]
    pub fn warn(
        self,
        hazard: Hazard,
        (batch, triple): (&Batch, Triple),
        document: &Document,
    ) -> Fault {
        let words = match hazard {
            Hazard::NewName => {
                "needs a name that only the fifth edition of XML allows, \
                 for which Jena, RDF4J and expat refuse the file"
            }
            Hazard::DotSegment => {
                "gets an IRI with a '.' or '..' segment, which some readers remove"
            }
            Hazard::DotSegmentInGraphName => {
                "gets a graph name with a '.' or '..' segment, which some readers remove"
            }
        };
        let fault = self.fault(Code::Suspicious, words, (batch, triple), document);
        let safe =
            if self.syntax.has_graphs() { Syntax::NQuads } else { safe_syntax(batch, triple) };
        fault.and(&format!("--to {safe} avoids that"))
    }

    fn fault(
        self,
        code: Code,
        words: &str,
        (batch, triple): (&Batch, Triple),
        document: &Document,
    ) -> Fault {
        let terms = [triple.subject, triple.predicate, triple.object].map(|term| show(batch, term));
        let mut fault = Fault::new(code, format!("{} {words}: {}", self.syntax, terms.join(" ")));
        if self.names_documents {
            fault.set_document(&document.source().name);
        }
        fault
    }
}

/// A syntax in which the triple reaches every reader as it is.
fn safe_syntax(batch: &Batch, triple: Triple) -> Syntax {
    if holds_dot_segment(batch, triple) { Syntax::NTriples } else { Syntax::Turtle }
}

/// Whether any IRI in the triple has a `.` or `..` segment.
pub(super) fn holds_dot_segment(batch: &Batch, triple: Triple) -> bool {
    let terms = batch.nested(triple).flat_map(|it| [it.subject, it.predicate, it.object]);
    let mut iris = terms.filter_map(|term| {
        let record = &batch.records()[term.index()];
        let term = if record.kind == Kind::Typed { record.datatype() } else { term };
        (batch.records()[term.index()].kind == Kind::IrregularIri).then(|| batch.term(term))
    });
    iris.any(|term| matches!(term, Term::Iri(iri) if has_dot_segment(iri)))
}

/// A term as N-Triples spells it, cut to a readable length.
fn show(batch: &Batch, term: TermId) -> String {
    let mut text = Vec::new();
    write_object(batch, term, &mut text);
    let text = String::from_utf8_lossy(&text);
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into_owned(),
    }
}
