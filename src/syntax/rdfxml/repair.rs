//! Deals with text and elements that stand where the grammar allows none.
//!
//! A lenient load warns and gives up the smallest thing that holds the fault. Other loads refuse
//! with the same message.

use super::attributes::withdrawn;
use super::markup::{self, NEEDS_PARSE_TYPE};
use super::statement::Statement;
use super::{RdfXml, State};
use crate::batch::TermId;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Emitter, breach, misplaced};

/// More bytes of stray text than a message quotes.
const QUOTED_TEXT: usize = 512;

impl RdfXml {
    /// Reports a breach of the grammar. `remedy` says what a lenient load does about it.
    #[cold]
    pub(super) fn repair(
        &self,
        fault: Fault,
        repair: Repair,
        remedy: &str,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        if !out.is_lenient() {
            return self.refuse(fault, repair, remedy, offset, out);
        }
        // Warnings pile up in a batch for as long as it cannot be handed on.
        let limit = out.limits.skip_size;
        if self.unfinished().is_some_and(|it| offset.saturating_sub(it.offset) > limit) {
            let what = "the size in bytes of faulty markup before a property's object";
            return Err(Fault::limit(what, limit, "--max-skip-size"));
        }
        out.repair(fault, repair, remedy, offset)
    }

    /// Adds a cause that lies further out than the fault, if there may be one.
    fn refuse(
        &self,
        fault: Fault,
        repair: Repair,
        remedy: &str,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let refusal = match self.stack.is_in_xhtml() {
            true => out.repair(fault.and(NEEDS_PARSE_TYPE), repair, markup::REMEDY, offset),
            false => out.repair(fault, repair, remedy, offset),
        };
        refusal.map_err(|fault| match self.stack.may_be_host {
            true => fault.and("if this is other XML that holds rdf:RDF, --embedded reads that"),
            false => fault,
        })
    }

    /// Passes over an element that has just begun, with its content.
    #[cold]
    pub(super) fn skip(
        &mut self,
        fault: Fault,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        if !self.is_open() {
            return Err(fault);
        }
        self.refuse_inner_root(element)?;
        let remedy = "passes over the element";
        self.repair(fault, Repair::SkippedElement, remedy, element.offset, out)?;
        match self.stack.top.state {
            State::Undecided => self.stack.top.count = 1,
            // The white space around the element is no fault of its own.
            State::Empty => self.stack.top.state = State::Complete,
            _ => {}
        }
        self.stack.push(State::Skipped, TermId::NONE, false);
        Ok(())
    }

    /// Refuses an `rdf:RDF` that shows the reading of everything around it to be wrong.
    pub(super) fn refuse_inner_root(&self, element: &Element<'_>) -> Result<()> {
        if element.name.meaning.element != ElementRole::Rdf {
            Ok(())
        } else if self.stack.may_be_host {
            let message = "this is not RDF/XML, but other XML that holds rdf:RDF";
            Err(Fault::new(Code::WrongFormat, message).and("--embedded reads that"))
        } else if self.expects_other_documents {
            Err(misplaced(element, "cannot be a node element or a property element")
                .and("it begins another document before this one has ended"))
        } else {
            Ok(())
        }
    }

    /// Takes an element inside a property element that has its object already.
    #[cold]
    pub(super) fn further_object(
        &mut self,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        let complaint = match self.stack.top.state {
            State::Empty => "is inside a property element whose attributes give its object",
            _ => "follows the object of a property element, which can have only one",
        };
        let (fault, offset) = (misplaced(element, complaint), element.offset);
        if !markup::can_be_node(element) || markup::is_html(element) {
            return self.skip(fault, element, out);
        }
        self.repair(fault, Repair::Reinterpreted, "takes it as a further object", offset, out)?;
        let (subject, predicate) = (self.stack.outer_subject(out), self.stack.top.subject);
        out.charge_subject(subject, offset)?;
        out.charge_subject(predicate, offset)?;
        self.pending = Statement::new(subject, predicate, offset);
        self.stack.top.state = State::Undecided;
        self.node_element(element, out)
    }

    /// Takes a piece of text that has no place. It is reported at the next tag, so that all the
    /// pieces make one fault.
    #[cold]
    pub(super) fn stray_text(&mut self, mut text: &str, offset: u64, out: &mut Emitter) {
        let is_first = self.stack.top.state != State::StrayText;
        if is_first {
            self.stack.push(State::StrayText, TermId::NONE, false);
            self.text.clear();
        }
        if self.text.is_empty() {
            text = text.trim_ascii_start();
            if is_first || !text.is_empty() {
                self.stack.top.count = offset;
                out.bookmark(offset);
            }
        }
        let room = QUOTED_TEXT.saturating_sub(self.text.len());
        self.text.push_str(&text[..text.ceil_char_boundary(room)]);
    }

    /// The same as [`Self::end_stray_text`] at an end tag, where white space alone is a fault too.
    pub(super) fn end_empty_or_stray_text(&mut self, out: &mut Emitter) -> Result<()> {
        if self.text.is_empty() {
            Self::space_in_empty_property_elt(self.stack.top.count, out)?;
        }
        self.end_stray_text(out)
    }

    #[cold]
    pub(super) fn end_stray_text(&mut self, out: &mut Emitter) -> Result<()> {
        let offset = self.stack.top.count;
        self.stack.pop(out);
        if self.text.is_empty() {
            return Ok(());
        }
        let place = match self.stack.top.state {
            State::Empty => "beside rdf:resource or rdf:nodeID",
            State::Complete => "where the end of the property element belongs",
            State::PropertyEltList | State::CheckedPropertyEltList => {
                "where a property element belongs"
            }
            _ => "where a node element belongs",
        };
        let remedy = match self.stack.top.state {
            State::Empty => "keeps the link and passes over the text",
            _ => "passes over the text",
        };
        let fault = breach(format!("the text {} stands {place}", Quoted(self.text.trim_ascii())));
        self.repair(fault, Repair::SkippedText, remedy, offset, out)
    }
}

/// The fault of an element whose name is not allowed in its place.
#[cold]
pub(super) fn misnamed(element: &Element<'_>, complaint: &str) -> Fault {
    match element.name.meaning.element {
        ElementRole::Withdrawn => withdrawn(element.name),
        ElementRole::Unqualified => misplaced(element, "has no namespace"),
        _ => misplaced(element, complaint),
    }
}
