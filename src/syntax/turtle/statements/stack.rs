//! The brackets that are open in a statement. They are on the heap, so depth needs no recursion.

use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::{Node, SavedNode};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::syntax::turtle) enum Bracket {
    /// The statement itself.
    #[default]
    None,
    /// `[ ]`.
    Properties,
    /// `( )`. Its subject is the cell at hand, and its predicate `rdf:first`.
    List,
    /// `{| |}`.
    Annotation,
    /// `<< >>`.
    Reified,
    /// `<<( )>>`.
    TripleTerm,
}

/// What can come next inside a bracket.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::syntax::turtle) enum Expect {
    #[default]
    Subject,
    Verb,
    /// After a term that may turn out to name a graph.
    VerbOrGraph,
    /// After `[`.
    FirstVerb,
    /// After a subject that is a statement by itself.
    VerbOrEnd,
    /// After `;`.
    NextVerb,
    Object,
    /// After the `(` of an object. The list's frame opens with its first item.
    FirstItem,
    /// The same for a subject.
    FirstItemOfSubject,
    NextItem,
    AfterObject,
    /// After `~`.
    Reifier,
    AfterReifier,
    /// After a `[` that can only be empty.
    CloseBracket,
    /// After `GRAPH`.
    GraphName,
    OpenGraph,
}

impl Expect {
    #[inline(always)]
    pub fn takes_verb(self) -> bool {
        use Expect::*;
        matches!(self, Verb | VerbOrGraph | FirstVerb | VerbOrEnd | NextVerb)
    }
}

#[derive(Clone, Copy, Default)]
pub(in crate::syntax::turtle) struct Frame<N = Node> {
    pub bracket: Bracket,
    pub expect: Expect,
    pub subject: N,
    pub predicate: N,
    /// Kept for annotations. The vector lane leaves those to the plain lane, and does not set it.
    pub object: N,
    /// The first cell of a list.
    pub head: N,
    pub reifier: N,
}

impl<N> Frame<N> {
    fn map<M>(&self, mut convert: impl FnMut(&N) -> M) -> Frame<M> {
        Frame {
            bracket: self.bracket,
            expect: self.expect,
            subject: convert(&self.subject),
            predicate: convert(&self.predicate),
            object: convert(&self.object),
            head: convert(&self.head),
            reifier: convert(&self.reifier),
        }
    }

    /// Whether its triple is not asserted.
    pub fn is_quoted(&self) -> bool {
        matches!(self.bracket, Bracket::Reified | Bracket::TripleTerm)
    }
}

impl Frame {
    /// The frame of a list whose first item is next.
    #[inline]
    pub fn list(head: Node, out: &mut Emitter) -> Self {
        let predicate = Node::Term(out.rdf(Rdf::First));
        let (bracket, expect) = (Bracket::List, Expect::Object);
        Self { bracket, expect, subject: head, predicate, head, ..Self::default() }
    }

    /// Leaves an object behind, so that it is not copied from batch to batch.
    pub fn go_on(&mut self, expect: Expect) {
        (self.expect, self.object, self.reifier) = (expect, Node::Unnamed, Node::Unnamed);
    }
}

#[derive(Default)]
pub(in crate::syntax::turtle) struct Stack {
    pub top: Frame,
    /// The frames below it whose terms are in the batch at hand.
    live: Vec<Frame>,
    /// The frames below those. Each is restored only when it is the top again, so that a batch costs
    /// no more than its own brackets.
    saved: Vec<Frame<SavedNode>>,
    /// How many frames are triple terms.
    pub triple_terms: u64,
}

impl Stack {
    /// The number of open brackets.
    #[inline]
    pub fn depth(&self) -> u64 {
        (self.live.len() + self.saved.len()) as u64
    }

    #[inline]
    pub fn push(&mut self, frame: Frame) {
        self.triple_terms += u64::from(frame.bracket == Bracket::TripleTerm);
        self.live.push(std::mem::replace(&mut self.top, frame));
    }

    pub fn open_lists(&self) -> u64 {
        let saved = self.saved.iter().map(|frame| frame.bracket);
        let all = saved.chain(self.live.iter().chain([&self.top]).map(|frame| frame.bracket));
        let is_opening = matches!(self.top.expect, Expect::FirstItem | Expect::FirstItemOfSubject);
        all.filter(|&bracket| bracket == Bracket::List).count() as u64 + u64::from(is_opening)
    }

    /// The frame below the top, if its terms are in the batch at hand.
    #[inline]
    pub fn parent(&self) -> Option<&Frame> {
        self.live.last()
    }

    pub fn restored_parent(&mut self, out: &mut Emitter) -> Option<&mut Frame> {
        if self.live.is_empty() {
            self.live.extend(self.saved.pop().map(|frame| frame.map(|node| node.restore(out))));
        }
        self.live.last_mut()
    }

    #[inline]
    pub fn pop(&mut self, out: &mut Emitter) -> Frame {
        let frame = self.top;
        self.triple_terms -= u64::from(frame.bracket == Bracket::TripleTerm);
        match self.live.pop() {
            Some(parent) => self.top = parent,
            None => self.resume(out),
        }
        frame
    }

    pub fn suspend(&mut self, out: &Emitter) {
        let frames = self.live.drain(..).chain([self.top]);
        self.saved.extend(frames.map(|frame| frame.map(|node| node.save(out))));
    }

    #[cold]
    pub fn resume(&mut self, out: &mut Emitter) {
        let frame = self.saved.pop();
        self.top = frame.map_or_else(Frame::default, |frame| frame.map(|node| node.restore(out)));
    }
}
