//! The grammar of RDF 1.2 XML, as a machine with one frame for each open element.
//!
//! `node` and `property` hold the productions, `leaf` a shortcut for the commonest of them,
//! `stack` the frames, and `recover` the skipping that a lenient load does.

mod attributes;
mod leaf;
mod node;
mod property;
mod recover;
mod stack;

use property::{Quotation, Statement};
use recover::Hold;
use stack::{Stack, State};

use crate::batch::{TermId, Triple};
use crate::fault::{Quoted, Result};
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Emitter, Scope, breach, misplaced};
use crate::xml::{Canonical, is_blank};

#[derive(Default)]
pub(super) struct RdfXml {
    stack: Stack,
    /// The property element whose object is still to come. One that has a child element has had
    /// its object, or is in `quotations`, so there is only ever one.
    pending: Statement,
    text: String,
    literal: Canonical,
    /// The open elements with `rdf:parseType="Triple"`.
    quotations: Vec<Quotation>,
    hold: Option<Hold>,
    /// A nested `rdf:RDF` means that a document was cut off, so it may not be skipped.
    pub expects_other_documents: bool,
}

impl RdfXml {
    /// Gets ready for a root element that inherits `scope`.
    pub fn reset(&mut self, scope: Scope) {
        self.stack.reset(scope);
        self.quotations.clear();
        self.hold = None;
    }

    /// Goes on as if inside an `rdf:RDF` that has `scope`.
    pub fn enter(&mut self, scope: Scope) {
        self.reset(scope);
        self.stack.push(State::NodeElementList, TermId::NONE, false);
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

    #[inline]
    pub fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let started = match self.stack.top.state {
            State::PropertyEltList | State::LongPropertyEltList => self.property_elt(element, out),
            State::Outside if element.name.meaning.element == ElementRole::Rdf => {
                self.rdf(element, out)
            }
            State::Outside | State::NodeElementList => {
                self.begin_top_level(element.offset, out);
                self.node_element(element, out)
            }
            State::Undecided | State::NewCollection | State::Collection | State::Quotation => {
                self.node_element(element, out)
            }
            State::Literal => {
                self.literal.start(element);
                // A namespace is written anew on each element that uses it.
                self.charge_namespaces(element, out)
                    .and_then(|()| out.check_size(self.literal.as_str().len()))
            }
            State::Skipped => {
                self.stack.top.count += 1;
                Ok(())
            }
            State::Complete => Err(misplaced(
                element,
                "follows the node element of a property, which can have only one",
            )),
            State::Empty => Err(misplaced(
                element,
                "is inside a property element whose attributes give its object",
            )),
        };
        started.or_else(|fault| self.recover(fault, Some(element), element.offset, out))
    }

    fn charge_namespaces(&self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let names = element.attributes.iter().map(|a| a.name).chain([element.name]);
        let long = names
            .map(|name| name.namespace().len())
            .filter(|&n| n > crate::syntax::terms::emitter::LONG);
        out.budget.charge(long.sum::<usize>() as u64, element.offset)
    }

    #[inline]
    pub fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        let top = &mut self.stack.top;
        let ended = match top.state {
            State::Skipped if top.count > 0 => {
                top.count -= 1;
                return Ok(());
            }
            State::Literal if self.literal.end() => return Ok(()),
            State::Undecided
            | State::Literal
            | State::NewCollection
            | State::Collection
            | State::Quotation => self.end_property_elt(out),
            _ => Ok(()),
        };
        self.stack.pop(out);
        ended.or_else(|fault| self.recover(fault, None, offset, out))
    }

    pub fn text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()> {
        let taken = match self.stack.top.state {
            State::Undecided => {
                self.text.push_str(text);
                out.check_size(self.text.len())
            }
            State::Literal => {
                self.literal.text(text);
                out.check_size(self.literal.as_str().len())
            }
            State::Skipped => Ok(()),
            State::Empty if is_blank(text) => self.space_in_empty_property_elt(text, offset, out),
            _ if is_blank(text) => Ok(()),
            state => {
                let expected = match state {
                    State::PropertyEltList | State::LongPropertyEltList => "a property element",
                    State::Complete | State::Empty => "the end of the property element",
                    _ => "a node element",
                };
                let text = Quoted(text.trim_ascii());
                Err(breach(format!("the text {text} stands where {expected} belongs")).at(offset))
            }
        };
        taken.or_else(|fault| self.recover(fault, None, offset, out))
    }

    pub fn comment(&mut self, text: &str, out: &Emitter) -> Result<()> {
        self.in_literal(out, |literal| literal.comment(text))
    }

    pub fn instruction(&mut self, target: &str, data: &str, out: &Emitter) -> Result<()> {
        self.in_literal(out, |literal| literal.instruction(target, data))
    }

    fn in_literal(&mut self, out: &Emitter, write: impl FnOnce(&mut Canonical)) -> Result<()> {
        if self.stack.top.state != State::Literal {
            return Ok(());
        }
        write(&mut self.literal);
        out.check_size(self.literal.as_str().len())
    }

    /// Asserts a triple, or makes it the content of the open triple term.
    #[inline(always)]
    fn emit(
        &mut self,
        subject: TermId,
        predicate: TermId,
        object: TermId,
        out: &mut Emitter,
    ) -> Result<()> {
        let triple = Triple { subject, predicate, object };
        match self.quotations.last_mut() {
            None => {
                out.weigh_subject(subject);
                out.batch.triple(triple);
                Ok(())
            }
            Some(quotation) => quotation.take(triple),
        }
    }

    /// Whether the batch may be handed on before the token at `offset`.
    pub fn can_pause(&self, offset: u64, out: &Emitter) -> bool {
        !matches!(self.stack.top.state, State::Undecided | State::Literal | State::NewCollection)
            && self.quotations.is_empty()
            && !self.is_held(offset, out)
    }

    /// Lets `replace` start another batch, and carries the open subjects over to it.
    pub fn across_batches<T>(
        &mut self,
        out: &mut Emitter,
        replace: impl FnOnce(&mut Emitter) -> T,
    ) -> T {
        self.hold = None;
        self.stack.park(out);
        let result = replace(out);
        self.stack.unpark(out);
        result
    }

    /// The scope directly inside the root element.
    pub fn root_scope(&self) -> Option<&Scope> {
        self.stack.root_scope()
    }
}
