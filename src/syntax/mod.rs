//! Turns text into triples.
//!
//! A [`Parser`] reads one stream of text. It finds the RDF in each document and hands the events to
//! `rdfxml`, which is compiled into the XML reader's loop, or to the `grammar` of another syntax.
//! `zml` is translated to XML first, and `html` is searched for blocks of XML; `turtle` reads the
//! four text syntaxes without XML, and `hdt` the one binary format.
//! All of them make their `terms` through one [`Emitter`].

mod grammar;
pub(crate) mod hdt;
mod html;
mod parser;
mod rdf1999;
mod rdfxml;
mod rxml;
mod sub_rdfxml;
mod terms;
mod treetriples;
mod turtle;
mod zml;

pub(crate) use parser::{Adoption, Guess, Parser, ReadAhead, Snapshot, Step, Stream, Survey};
use terms::emitter::Emitter;
pub(crate) use terms::iri::has_dot_segment;
use terms::scope::Scope;
use terms::vocabulary::Meaning;

use crate::fault::{Code, Fault, Quoted};
use crate::xml;

type Element<'a> = xml::Element<'a, Meaning>;
type Attribute<'a> = xml::Attribute<'a, Meaning>;
type Name = xml::Name<Meaning>;

/// A breach of the syntax's grammar.
#[cold]
fn breach(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::Grammar, message)
}

#[cold]
fn misplaced(element: &Element<'_>, complaint: &str) -> Fault {
    breach(format!("the element {} {complaint}", Quoted(element.name.qualified())))
}
