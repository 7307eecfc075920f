//! What the XML syntaxes other than RDF/XML have in common. Each implements
//! [`productions::Productions`].

pub(super) mod members;
pub(super) mod owned;
pub(super) mod productions;
pub(super) mod tags;
pub(super) mod walker;

use crate::fault::Result;
use crate::syntax::{Element, Emitter};

/// An XML syntax other than RDF/XML. One value gets all events from a root's start tag to its end tag.
///
/// The batch may be handed on between any two events, so a grammar keeps its terms in the forms
/// of `owned`. A fault's offset must lie in the token at hand.
pub(crate) trait Grammar: Send {
    fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()>;

    fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()>;

    /// A piece of character data, which may be all white space.
    fn text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()>;

    fn comment(&mut self, _text: &str) {}

    fn instruction(&mut self, _target: &str, _data: &str) {}

    /// Whether the root holds only elements, so that reading can resume at any of them.
    fn has_top_level(&self) -> bool;

    /// Forgets the elements that are open inside the root.
    fn unwind_to_root(&mut self);

    /// Called after the root's end until it returns true. Returning false lets a full batch go.
    fn finish(&mut self, _out: &mut Emitter) -> Result<bool> {
        Ok(true)
    }
}
