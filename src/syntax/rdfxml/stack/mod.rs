//! The frames and scopes of the open elements.
//!
//! A frame names its subject by its place in the batch. When the batch is handed on, the subjects
//! are *parked*, which copies them out as text. Each returns to a batch only when its frame is on
//! top again, so a deep stack costs nothing for each batch.

mod nesting;

pub(in crate::syntax) use nesting::Nesting;

use crate::batch::{Resource, TermId};
use crate::syntax::{Emitter, Scope};

/// What the innermost element may hold.
///
/// The order counts: an end tag has nothing to do up to `Complete`, and white space matters from
/// `Outside` on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    PropertyEltList,
    /// The same where any triple may earn a warning, so the shortcut of `leaf` does not apply.
    CheckedPropertyEltList,
    NodeElementList,
    /// A property element that has had its object. The frame's subject is the predicate.
    Complete,
    NewCollection,
    /// The frame's subject is the list's last cell.
    Collection,
    /// `rdf:parseType="Triple"`. The frame counts its node elements.
    TripleTerm,
    /// An element that is passed over. The frame counts the open elements inside it.
    Skipped,
    /// Outside the root element.
    #[default]
    Outside,
    /// A property element that may hold text or a node element. The frame's count is 1 once an
    /// element inside it has been passed over.
    Undecided,
    /// A property element that has property attributes, and does not name its object.
    Described,
    /// A property element that names its object. The frame's subject is the predicate.
    Empty,
    Literal,
    /// An XML literal that lacks its `rdf:parseType`.
    Markup,
    /// No element, but text that has no place, up to the next tag. The frame's count is its offset.
    StrayText,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub state: State,
    has_scope: bool,
    /// XHTML inside it is being read as a node element, which may explain a fault there.
    pub holds_xhtml: bool,
    pub subject: TermId,
    /// Of `rdf:li` elements so far, unless the state says otherwise.
    pub count: u64,
}

impl Frame {
    #[inline]
    fn new(state: State, subject: TermId, has_scope: bool) -> Self {
        Self { state, has_scope, holds_xhtml: false, subject, count: 0 }
    }
}

impl Default for Frame {
    fn default() -> Self {
        Self::new(State::Outside, TermId::NONE, false)
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub top: Frame,
    pub scope: Scope,
    /// The root is read as a node element, but may be other XML with RDF inside.
    pub may_be_host: bool,
    below: Vec<Frame>,
    outer_scopes: Vec<Scope>,
    /// The subjects of the first frames in `below`.
    parked: Vec<Option<Resource>>,
}

impl Stack {
    pub fn reset(&mut self, scope: Scope) {
        self.top = Frame::default();
        self.scope = scope;
        self.may_be_host = false;
        self.below.clear();
        self.outer_scopes.clear();
        self.parked.clear();
    }

    /// The state of the innermost element that is not passed over.
    pub fn innermost_state(&self) -> State {
        match (self.top.state, self.below.last()) {
            (State::Skipped | State::StrayText, Some(outer)) => outer.state,
            (state, _) => state,
        }
    }

    pub fn is_in_xhtml(&self) -> bool {
        self.below.iter().chain([&self.top]).any(|frame| frame.holds_xhtml)
    }

    /// The subject of the frame below the top one, as a term of the batch at hand.
    pub fn outer_subject(&self, out: &mut Emitter) -> TermId {
        let index = self.below.len().saturating_sub(1);
        match self.parked.get(index) {
            Some(Some(parked)) => out.intern(parked),
            _ => self.below.get(index).map_or(TermId::NONE, |frame| frame.subject),
        }
    }

    /// Begins the scope of the element whose frame comes next.
    pub fn open_scope(&mut self, scope: Scope) {
        self.outer_scopes.push(std::mem::replace(&mut self.scope, scope));
    }

    #[inline(never)]
    fn close_scope(&mut self) {
        if let Some(scope) = self.outer_scopes.pop() {
            self.scope = scope;
        }
    }

    #[inline(always)]
    pub fn push(&mut self, state: State, subject: TermId, has_scope: bool) {
        let frame = Frame::new(state, subject, has_scope);
        self.below.push(std::mem::replace(&mut self.top, frame));
    }

    #[inline(always)]
    pub fn pop(&mut self, out: &mut Emitter) {
        if self.top.has_scope {
            self.close_scope();
        }
        self.top = self.below.pop().unwrap_or_default();
        if self.parked.len() > self.below.len() {
            self.unpark(out);
        }
    }

    pub fn park(&mut self, out: &Emitter) {
        let frames = self.below[self.parked.len()..].iter().chain([&self.top]);
        let subjects = frames.map(|frame| Some(frame.subject).filter(|&term| term != TermId::NONE));
        self.parked.extend(subjects.map(|subject| subject.map(|term| out.batch.resource(term))));
    }

    /// Brings the subject of the top frame back.
    #[cold]
    pub fn unpark(&mut self, out: &mut Emitter) {
        if let Some(subject) = self.parked.pop().flatten() {
            self.top.subject = out.intern(&subject);
            // A huge subject must not fill each batch by itself.
            let length = out.batch.length_of(self.top.subject);
            if length > crate::batch::FULL_WEIGHT / 2 {
                out.batch.add_weight(-2 * length as isize);
            }
        }
    }
}
