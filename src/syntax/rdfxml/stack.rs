//! The frames and scopes of the open elements.
//!
//! A frame names its subject by its place in the batch. When the batch is handed on, the subjects
//! are *parked* as text, and each returns to a batch only when its frame is on top again, so depth
//! costs nothing for each batch.

use crate::batch::{Resource, TermId};
use crate::syntax::{Emitter, Scope};

/// What the innermost element may hold. White space matters from `Outside` on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    PropertyEltList,
    /// The same with a long subject or inside a triple term, where no shortcut applies.
    LongPropertyEltList,
    NodeElementList,
    /// A property element that has had its node element.
    Complete,
    NewCollection,
    /// The frame's subject is the list's last cell.
    Collection,
    /// `rdf:parseType="Triple"`.
    Quotation,
    /// The frame counts the open elements inside it.
    Skipped,
    /// Outside the root element.
    #[default]
    Outside,
    /// A property element that may hold text or a node element.
    Undecided,
    Empty,
    Literal,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub state: State,
    has_scope: bool,
    pub subject: TermId,
    /// Of `rdf:li` elements so far, unless the state says otherwise.
    pub count: u64,
}

impl Default for Frame {
    fn default() -> Self {
        Self { state: State::Outside, has_scope: false, subject: TermId::NONE, count: 0 }
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub top: Frame,
    pub scope: Scope,
    below: Vec<Frame>,
    outer_scopes: Vec<Scope>,
    /// The subjects of the first frames in `below`.
    parked: Vec<Option<Resource>>,
}

impl Stack {
    pub fn reset(&mut self, scope: Scope) {
        self.top = Frame::default();
        self.scope = scope;
        self.below.clear();
        self.outer_scopes.clear();
        self.parked.clear();
    }

    /// The number of open frames, and of scopes that they have opened.
    pub fn depths(&self) -> (usize, usize) {
        (self.below.len(), self.outer_scopes.len())
    }

    /// Begins the scope of the element whose frame comes next.
    pub fn open_scope(&mut self, scope: Scope) {
        self.outer_scopes.push(std::mem::replace(&mut self.scope, scope));
    }

    fn close_scope(&mut self) {
        if let Some(scope) = self.outer_scopes.pop() {
            self.scope = scope;
        }
    }

    #[inline]
    pub fn push(&mut self, state: State, subject: TermId, has_scope: bool) {
        let frame = Frame { state, has_scope, subject, count: 0 };
        self.below.push(std::mem::replace(&mut self.top, frame));
    }

    #[inline]
    pub fn pop(&mut self, out: &mut Emitter) {
        if self.top.has_scope {
            self.close_scope();
        }
        self.top = self.below.pop().unwrap_or_default();
        if self.parked.len() > self.below.len() {
            self.unpark(out);
        }
    }

    /// Goes back to what [`Self::depths`] gave while a frame without a subject was on top.
    pub fn unwind(&mut self, (frames, scopes): (usize, usize)) {
        if let Some(frame) = self.below.drain(frames..).next() {
            self.top = frame;
        }
        self.parked.truncate(frames);
        while self.outer_scopes.len() > scopes {
            self.close_scope();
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

    /// The scope inside the root, if that is an open `rdf:RDF`.
    pub fn root_scope(&self) -> Option<&Scope> {
        let root = self.below.get(1).unwrap_or(&self.top);
        let scope = self.outer_scopes.get(usize::from(root.has_scope)).unwrap_or(&self.scope);
        (root.state == State::NodeElementList).then_some(scope)
    }
}
