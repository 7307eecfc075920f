//! Copies of the stack, so that one parser can go on where another stands.

use super::{Frame, Stack, State};
use crate::batch::{Resource, Tag, TermId};
use crate::syntax::rdfxml::RdfXml;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::Base;
use crate::syntax::{Emitter, Scope};

/// A deeper stack costs too much to copy.
const DEEPEST: usize = 64;

/// The grammar's state between two sibling elements. Equality ignores the subjects.
#[derive(Clone)]
pub(in crate::syntax) struct Nesting {
    /// One for each open element, from the root on.
    frames: Vec<Frame>,
    /// The scope outside the root, then that of each frame that has one.
    scopes: Vec<Scope>,
    may_be_host: bool,
}

impl PartialEq for Nesting {
    fn eq(&self, other: &Self) -> bool {
        let frame = |it: &Frame| (it.state, it.has_scope, it.holds_xhtml, it.count);
        fn scope(it: &Scope) -> impl PartialEq {
            let base = it.base.as_ref().map(Base::without_fragment);
            (base, &it.language, it.direction, it.is_rdf12)
        }
        self.may_be_host == other.may_be_host
            && self.frames.iter().map(frame).eq(other.frames.iter().map(frame))
            && self.scopes.iter().map(scope).eq(other.scopes.iter().map(scope))
    }
}

impl Nesting {
    /// Whether a guess can begin here. It must not need to know the subjects, which it would for
    /// the checks of [`State::CheckedPropertyEltList`].
    pub fn suits_a_guess(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.state != State::Complete)
            && self.frames.iter().all(|frame| frame.state != State::CheckedPropertyEltList)
    }

    /// Replaces the stand-ins that [`RdfXml::assume`] made.
    pub fn substitute(&mut self, subjects: &[TermId]) {
        for frame in &mut self.frames {
            frame.subject = subjects.get(frame.subject.index()).copied().unwrap_or(frame.subject);
        }
    }
}

impl RdfXml {
    /// The outermost `depth` frames, if they hold all the state that there is at that depth.
    pub fn nesting(&self, depth: usize) -> Option<Nesting> {
        let Stack { top, scope, below, outer_scopes, may_be_host, .. } = &self.stack;
        if depth == 0 || depth > below.len().min(DEEPEST) {
            return None;
        }
        let frames: Vec<_> = below[1..].iter().chain([top]).take(depth).copied().collect();
        let is_whole = |it: &Frame| it.state <= State::Complete || it.state == State::Collection;
        let count = 1 + frames.iter().filter(|frame| frame.has_scope).count();
        frames.iter().all(is_whole).then(|| Nesting {
            scopes: outer_scopes.iter().chain([scope]).take(count).cloned().collect(),
            may_be_host: *may_be_host,
            frames,
        })
    }

    /// The number of open frames.
    pub fn depth(&self) -> usize {
        self.stack.below.len()
    }

    /// Goes on from `nesting`, whose subjects are in the batch at hand.
    pub fn restore(&mut self, Nesting { mut frames, mut scopes, may_be_host }: Nesting) {
        self.reset(scopes.pop().unwrap_or_default());
        let stack = &mut self.stack;
        stack.top = frames.pop().unwrap_or_default();
        stack.below.extend([Frame::default()].into_iter().chain(frames));
        stack.outer_scopes.extend(scopes);
        stack.may_be_host = may_be_host;
    }

    /// Goes on from `nesting` in an empty batch, whose first terms become stand-ins for the
    /// subjects. Returns their number.
    pub fn assume(&mut self, mut nesting: Nesting, out: &mut Emitter) -> usize {
        let frames = nesting.frames.iter_mut().filter(|frame| frame.subject != TermId::NONE);
        let count = frames.fold(0, |count, frame| {
            frame.subject = out.batch.literal("", Tag::None);
            count + 1
        });
        self.restore(nesting);
        count
    }

    /// What the stand-ins of [`Self::assume`] would stand for here. It is `None` if a subject is so
    /// long that its uses have to be charged.
    pub fn subjects(&self, out: &Emitter) -> Option<Vec<Resource>> {
        let Stack { top, below, parked, .. } = &self.stack;
        let frames = below.iter().chain([top]).skip(parked.len());
        let in_batch = frames.filter(|frame| frame.subject != TermId::NONE);
        let in_batch = in_batch.map(|frame| out.batch.resource(frame.subject));
        let subjects = parked.iter().flatten().cloned().chain(in_batch);
        let is_short = |(Resource::Iri(it) | Resource::Blank(it)): &Resource| it.len() <= LONG;
        subjects.map(|subject| is_short(&subject).then_some(subject)).collect()
    }

    /// Forgets the elements that are open inside `rdf:RDF`, and says whether there were any.
    pub fn unwind_to_root(&mut self) -> bool {
        let was_inside = self.stack.top.state == State::Skipped
            || self.stack.innermost_state() != State::NodeElementList;
        if let Some(root) = self.nesting(1) {
            self.restore(root);
        }
        was_inside
    }

    /// Whether the root is an `rdf:RDF` that is still open.
    pub fn has_top_level(&self) -> bool {
        self.stack.below.get(1).unwrap_or(&self.stack.top).state == State::NodeElementList
    }
}
