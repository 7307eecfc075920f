//! The grammar of RDF 1.2 XML, as a machine with one frame for each open element.
//!
//! `node`, `property` and `triple_term` hold the productions, `leaf` a shortcut for the commonest
//! of them, and `stack` the frames. What breaks the grammar is dealt with at the token that shows
//! it, and no triple is ever taken back: `attributes` sorts out attributes, `markup` finds literals
//! that lack their `rdf:parseType`, and `repair` does the rest.

mod attributes;
mod leaf;
mod markup;
mod node;
mod property;
mod repair;
mod stack;
mod statement;
mod triple_term;

use markup::Striping;
use property::Description;
pub(super) use stack::Nesting;
use stack::{Stack, State};
use statement::Statement;
use triple_term::TripleTerm;

use crate::fault::Result;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::vocabulary::{ElementRole, is_marked_as_node};
use crate::syntax::{Element, Emitter, Scope};
use crate::xml::{Canonical, is_blank};

#[derive(Default)]
pub(super) struct RdfXml {
    stack: Stack,
    /// The property element whose object is still to come. One that has a child element has had
    /// its object, or is in `triple_terms`, so there is only ever one.
    pending: Statement,
    /// The text so far of a literal, or the start of stray text.
    text: String,
    literal: Canonical,
    /// For [`State::Described`].
    description: Description,
    /// For [`State::Markup`], while it is open whether other loads would refuse the markup.
    striping: Option<Striping>,
    /// The open elements with `rdf:parseType="Triple"`.
    triple_terms: Vec<TripleTerm>,
    /// A nested `rdf:RDF` means that a document was cut off, so it may not be passed over.
    pub expects_other_documents: bool,
}

impl RdfXml {
    /// Gets ready for a root element that inherits `scope`.
    pub fn reset(&mut self, scope: Scope) {
        self.stack.reset(scope);
        self.triple_terms.clear();
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.stack.top.state != State::Outside
    }

    /// Whether the innermost open element is `rdf:RDF`.
    #[inline]
    pub fn is_at_top_level(&self) -> bool {
        self.stack.top.state == State::NodeElementList
    }

    #[inline]
    pub fn keeps_space(&self) -> bool {
        self.stack.top.state >= State::Outside
    }

    /// Only a lenient load can make a literal of the white space before a property's first element.
    #[inline]
    pub fn keeps_space_before_tag(&self, out: &Emitter) -> bool {
        self.stack.top.state != State::Undecided || !self.text.is_empty() || out.is_lenient()
    }

    #[inline]
    pub fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let state = self.stack.top.state;
        match state {
            State::PropertyEltList if self.bare_property_elt(element, out).is_some() => Ok(()),
            State::PropertyEltList | State::CheckedPropertyEltList => {
                self.property_elt(element, out)
            }
            State::NodeElementList | State::NewCollection | State::Collection => {
                self.node_element(element, out)
            }
            State::Undecided if !element.name.meaning.is_markup && !self.has_begun_literal() => {
                self.node_element(element, out)
            }
            _ => self.unusual_start(element, out),
        }
    }

    /// Whether the pending property has a datatype or text.
    #[inline]
    fn has_begun_literal(&self) -> bool {
        self.pending.datatype.is_some() || !is_blank(&self.text)
    }

    #[inline(never)]
    fn unusual_start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::Outside if element.name.meaning.element == ElementRole::Rdf => {
                self.rdf(element, out)
            }
            State::Outside => {
                self.stack.may_be_host = !is_marked_as_node(element);
                self.node_element(element, out)
            }
            State::Literal => self.start_in_literal(element, out),
            State::Markup => self.start_in_markup(element, out),
            State::TripleTerm => self.start_in_triple_term(element, out),
            State::Skipped => {
                self.stack.top.count += 1;
                self.refuse_inner_root(element)
            }
            State::StrayText => {
                self.end_stray_text(out)?;
                self.start(element, out)
            }
            State::Undecided | State::Described => self.doubtful_object(element, out),
            _ => self.further_object(element, out),
        }
    }

    fn start_in_literal(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        self.literal.start(element);
        // A namespace is written anew on each element that uses it.
        let names = element.attributes.iter().map(|a| a.name).chain([element.name]);
        let long = names.map(|name| name.namespace().len()).filter(|&length| length > LONG);
        out.budget.charge(long.sum::<usize>() as u64, element.offset)?;
        out.check_size(self.literal.as_str().len())
    }

    #[inline(always)]
    pub fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        if self.stack.top.state > State::Complete {
            return self.end_with_work(offset, out);
        }
        self.stack.pop(out);
        Ok(())
    }

    #[inline(never)]
    fn end_with_work(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::Skipped if self.stack.top.count > 0 => {
                self.stack.top.count -= 1;
                return Ok(());
            }
            State::Literal if self.literal.end() => return Ok(()),
            State::Markup if self.literal.end() => {
                self.striping = self.striping.map(Striping::after_end_tag);
                return Ok(());
            }
            State::StrayText => {
                self.end_empty_or_stray_text(out)?;
                return self.end(offset, out);
            }
            State::Undecided => self.end_literal_property_elt(out)?,
            State::Described => self.end_described_property_elt(out)?,
            State::Literal => self.end_xml_literal(out)?,
            State::Markup => self.end_markup(out)?,
            State::TripleTerm => self.end_triple_term(offset, out)?,
            State::NewCollection | State::Collection => self.end_collection(offset, out)?,
            _ => {}
        }
        self.stack.pop(out);
        Ok(())
    }

    pub fn text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::Undecided | State::Described => {
                self.text.push_str(text);
                if out.fits(self.text.len()) { Ok(()) } else { self.overlong_text(text, out) }
            }
            State::Literal => self.in_literal(out, |literal| literal.text(text)),
            State::Markup => {
                self.striping = self.striping.map(|striping| striping.after_text(text));
                self.in_literal(out, |literal| literal.text(text))
            }
            State::Skipped => Ok(()),
            state => {
                let counts_space = matches!(state, State::Empty | State::StrayText);
                if !is_blank(text) || (counts_space && !text.is_empty()) {
                    self.stray_text(text, offset, out);
                }
                Ok(())
            }
        }
    }

    /// Refuses a text that `piece` has made too long for a literal. White space alone may turn out
    /// to stand before a node element, so the end tag judges that.
    #[cold]
    fn overlong_text(&mut self, piece: &str, out: &Emitter) -> Result<()> {
        let was_too_long = !out.fits(self.text.len() - piece.len());
        if !is_blank(if was_too_long { piece } else { &self.text }) {
            return Err(out.too_large());
        }
        self.text.truncate(out.limits.term_size as usize + 1);
        Ok(())
    }

    pub fn comment(&mut self, text: &str, out: &Emitter) -> Result<()> {
        self.in_literal(out, |literal| literal.comment(text))
    }

    pub fn instruction(&mut self, target: &str, data: &str, out: &Emitter) -> Result<()> {
        self.in_literal(out, |literal| literal.instruction(target, data))
    }

    fn in_literal(&mut self, out: &Emitter, write: impl FnOnce(&mut Canonical)) -> Result<()> {
        if !matches!(self.stack.top.state, State::Literal | State::Markup) {
            return Ok(());
        }
        write(&mut self.literal);
        out.check_size(self.literal.as_str().len())
    }

    /// Whether the batch may be handed on before the next token.
    pub fn can_pause(&self) -> bool {
        self.unfinished().is_none()
    }

    /// The outermost statement that waits for its object. Its terms are in the batch at hand.
    fn unfinished(&self) -> Option<&Statement> {
        let is_pending = matches!(
            self.stack.innermost_state(),
            State::Undecided
                | State::Described
                | State::Literal
                | State::Markup
                | State::NewCollection
        );
        let outermost = self.triple_terms.first().map(|term| &term.statement);
        outermost.or(is_pending.then_some(&self.pending))
    }

    /// Lets `replace` start another batch, and carries the open subjects over to it.
    pub fn across_batches<T>(
        &mut self,
        out: &mut Emitter,
        replace: impl FnOnce(&mut Emitter) -> T,
    ) -> T {
        self.stack.park(out);
        let result = replace(out);
        self.stack.unpark(out);
        result
    }
}
