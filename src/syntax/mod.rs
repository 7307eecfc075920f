//! Turns XML events into triples.
//!
//! A [`Parser`] reads one stream of text. Its `dispatch` finds the RDF in each document and hands
//! the events to a grammar: `rdfxml`, which is compiled into the reader's loop, or a [`Grammar`]
//! for another syntax. All of them make terms through one [`Emitter`].

mod blank;
mod choose;
mod dispatch;
mod emitter;
mod gap;
mod host;
mod ids;
mod iri;
mod language;
mod members;
mod owned;
mod parser;
mod rdf1999;
mod rdfxml;
mod rereading;
mod root;
mod rxml;
mod scope;
mod speculate;
mod sub_rdfxml;
mod tags;
mod treetriples;
mod vocabulary;
mod walker;
mod zml;

use emitter::Emitter;
pub(crate) use parser::{Parser, Step, Stream};
use scope::Scope;
pub(crate) use speculate::{Guess, Snapshot};
pub(crate) use zml::{Progress, Translator};

use crate::fault::{Code, Fault, Result};
use crate::xml;

type Element<'a> = xml::Element<'a, vocabulary::Meaning>;
type Attribute<'a> = xml::Attribute<'a, vocabulary::Meaning>;
type Name = xml::Name<vocabulary::Meaning>;

/// A syntax other than RDF/XML. One value gets all events from a root's start tag to its end tag.
///
/// The batch may be handed on between any two events, so a grammar keeps its terms in the forms
/// of `owned`. A fault's offset must lie in the token at hand.
trait Grammar: Send {
    fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()>;

    fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()>;

    /// A piece of character data, which may be all white space.
    fn text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()>;

    fn comment(&mut self, _text: &str) {}

    fn instruction(&mut self, _target: &str, _data: &str) {}

    /// Called after the root's end until it returns true. Returning false lets a full batch go.
    fn finish(&mut self, _out: &mut Emitter) -> Result<bool> {
        Ok(true)
    }
}

/// A breach of the syntax's grammar.
#[cold]
fn breach(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::Grammar, message)
}
