//! Turns bytes into well-formed, namespace-resolved events.
//!
//! A [`Validator`] checks a window of bytes for illegal characters and classifies them. The
//! [`Reader`] then takes whole tokens from the window and stops before one that is cut off, so a
//! document may arrive in any pieces. It reports them to a [`Handler`].

mod boundary;
mod budget;
mod canonical;
pub(crate) mod chars;
mod comment;
mod context;
mod declaration;
mod dtd;
mod lines;
mod names;
mod reader;
mod reference;
mod repair;
mod window;

pub(crate) use boundary::{after_parent_end, next_start_tag, unclosed_start_tags};
pub(crate) use budget::Budget;
pub(crate) use canonical::Canonical;
pub(crate) use chars::{is_blank, is_name_char, is_name_start, is_ncname, is_qname, is_space};
pub(crate) use context::{Ancestors, Context};
pub(crate) use lines::{Extent, Locator};
pub(crate) use names::{Meaning, Name, XML_NAMESPACE};
pub(crate) use reader::token_length;
pub(crate) use reader::{Reader, Stop};
pub(crate) use window::{Validator, Window};

use crate::fault::{Code, Fault, Result};

/// A start tag. Namespace declarations are not among its attributes.
pub(crate) struct Element<'a, M> {
    pub name: &'a Name<M>,
    pub attributes: &'a [Attribute<'a, M>],
    /// Of the `<`, or of the reference to the entity that holds it.
    pub offset: u64,
    names: &'a names::Names<M>,
}

impl<M: Meaning> Element<'_, M> {
    /// Whether any prefix in scope, or the default, is bound to `namespace`.
    pub fn has_in_scope(&self, namespace: &str) -> bool {
        self.bindings().any(|(_, bound)| bound == namespace)
    }

    /// The prefix and namespace of each declaration on this element and those around it, in the
    /// order of the document. The default namespace has the empty prefix. Of two declarations of one
    /// prefix, the later one holds.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.names.bindings().map(|(prefix, namespace)| (&**prefix, &**namespace))
    }
}

/// An attribute, with its value normalised and its references expanded.
pub(crate) struct Attribute<'a, M> {
    pub name: &'a Name<M>,
    pub value: &'a str,
}

impl<M> Clone for Attribute<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Attribute<'_, M> {}

/// Receives the events of a [`Reader`]. A fault that it returns without a place is given the
/// offset of the token at hand.
pub(crate) trait Handler {
    /// What the handler wants to remember about each distinct name.
    type Meaning: Meaning;

    /// False keeps a second copy of the vector lane out of the build, for a handler that is rarely
    /// used.
    const USES_VECTOR_LANE: bool = true;

    fn start(&mut self, element: &Element<'_, Self::Meaning>) -> Result<()>;

    fn end(&mut self, offset: u64) -> Result<()>;

    /// A piece of character data. `offset` is that of its first character that is not white space.
    fn text(&mut self, text: &str, offset: u64) -> Result<()>;

    fn comment(&mut self, text: &str) -> Result<()>;

    fn instruction(&mut self, target: &str, data: &str) -> Result<()>;

    /// The encoding that the XML declaration names.
    fn encoding(&mut self, label: &str, offset: u64) -> Result<()>;

    fn warn(&mut self, warning: Fault);

    /// Reports a fault that only a strict load refuses.
    fn mend(&mut self, fault: Fault, remedy: &str, offset: u64) -> Result<()>;

    fn is_lenient(&self) -> bool;

    fn budget(&mut self) -> &mut Budget;

    /// Refuses text that has grown too long for a term.
    fn check_size(&self, bytes: usize) -> Result<()>;

    /// If false, the reader may leave out comments, and text that is all white space.
    fn keeps_space(&self) -> bool;

    /// If false, the reader may leave out white space that a start tag follows, as it does between
    /// a property element's start tag and its node element. Asked only if [`Self::keeps_space`].
    #[inline(always)]
    fn keeps_space_before_tag(&self) -> bool {
        true
    }

    /// Whether [`Self::leaf`] is worth calling here.
    fn takes_leaf(&self) -> bool;

    /// A shortcut for `start`, `text` and `end` of an element that holds only `text`. The handler
    /// may decline by returning false, and then gets those events.
    fn leaf(
        &mut self,
        name: &Name<Self::Meaning>,
        attribute: Option<Attribute<'_, Self::Meaning>>,
        text: &str,
    ) -> bool;

    /// Asked between tokens; true makes the reader return [`Stop::Paused`].
    fn wants_pause(&mut self, offset: u64) -> bool;
}

#[cold]
fn ill_formed(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::Xml, message)
}
