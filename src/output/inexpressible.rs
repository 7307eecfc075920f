//! Why a syntax cannot express a triple, and the fault that says so.

use super::escape::ForbiddenCharacter;
use super::serializer::write_object;
use super::syntax::Syntax;
use crate::batch::{Batch, Document, TermId, Triple};
use crate::fault::{Code, Fault, Repair};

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

/// Words the faults of one conversion.
#[derive(Clone, Copy)]
pub(super) struct Refusals {
    pub syntax: Syntax,
    pub is_lenient: bool,
    /// False for sorted batches, whose spans are graphs and not documents.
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
        let terms = [triple.subject, triple.predicate, triple.object].map(|term| show(batch, term));
        let message = format!("{} cannot express {obstacle}: {}", self.syntax, terms.join(" "));
        let mut fault = Fault::new(Code::Inexpressible, message).and("--to turtle can");
        if self.names_documents {
            fault.set_document(&document.source().name);
        }
        if !self.is_lenient {
            return Err(fault.and("--lenient leaves the triple out"));
        }
        left_out.push(fault.and("the triple is left out").repaired(Repair::SkippedElement));
        Ok(())
    }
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
