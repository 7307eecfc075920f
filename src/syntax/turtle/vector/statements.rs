//! The vector lane of Turtle and TriG. It leaves annotations, triple terms and the directives for
//! the base and the version to the plain lane.
//!
//! Each production returns the end of the last token that it has taken, or `None` if it has taken
//! none. An object is taken only together with a look at the token after it, since the plain lane
//! would hold it until then.

use super::terms::Text;
use super::{Lane, Last};
use crate::batch::TermId;
use crate::fault::Result;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::Node;
use crate::syntax::turtle::statements::order::early_node;
use crate::syntax::turtle::statements::stack::{Bracket, Expect, Frame};
use crate::syntax::turtle::statements::{Gap, Statements};
use crate::text::Place;
use crate::xml::is_space;

type Advance = Result<Option<usize>>;

/// A term that is an object or an item.
#[derive(Clone, Copy)]
struct Value {
    term: TermId,
    end: usize,
    /// The start of the token that completes it. For a bare string that is the next one.
    last_token: Option<usize>,
}

/// What stands after an object.
#[derive(Clone, Copy)]
struct Follower {
    start: usize,
    /// Where reading goes on, and in which state.
    end: usize,
    then: Expect,
}

#[inline(always)]
fn starts_name(first: u8) -> bool {
    first.is_ascii_alphabetic() || first == b':' || !first.is_ascii()
}

impl Lane<'_> {
    /// Reads from `from` on, up to the first statement that follows `pause`. Returns where it has
    /// stopped, which is at the end of a token.
    pub fn read_statements(
        &mut self,
        state: &mut Statements,
        from: usize,
        pause: usize,
    ) -> Result<usize> {
        if !(self.is_usual(&state.stack.top) && state.graphs.is_usual(self.out)) {
            return Ok(from);
        }
        let mut at = from;
        while let Some(end) = self.production(state, at, pause)? {
            at = end;
        }
        if at > from {
            state.gap = Gap::default();
        }
        Ok(at)
    }

    /// Whether the triples of a frame need no closer look.
    #[inline]
    fn is_usual(&self, frame: &Frame) -> bool {
        let is_usual = |node| match node {
            Node::Term(term) => self.out.batch.length_of(term) <= LONG,
            Node::Unnamed => true,
            Node::Broken => false,
        };
        let awaits_label = frame.bracket == Bracket::List && frame.subject == Node::Unnamed;
        !frame.is_quoted() && !awaits_label && is_usual(frame.subject) && is_usual(frame.predicate)
    }

    #[inline(always)]
    fn production(&mut self, state: &mut Statements, mut at: usize, pause: usize) -> Advance {
        let from = at;
        let advanced = |at| Ok((at > from).then_some(at));
        self.window.prefetch(at, 2);
        if state.stack.top.expect == Expect::Subject {
            let Some(end) = (at < pause).then(|| self.subject(state, at)).flatten() else {
                return Ok(None);
            };
            at = end;
        }
        let mut before_verb = None;
        if state.stack.top.expect.takes_verb() {
            let (start, first) = self.window.next_token(at);
            let Some((predicate, end)) = self.predicate(start, first) else {
                return self.instead_of_verb(state, start)?.map_or_else(|| advanced(at), advanced);
            };
            // A predicate is taken only with its object, since it may be the next subject.
            let top = &mut state.stack.top;
            let expect = std::mem::replace(&mut top.expect, Expect::Object);
            top.predicate = Node::Term(predicate);
            (at, before_verb) = (end, Some((at, expect)));
        }
        let end = match state.stack.top.expect {
            Expect::Object if state.stack.top.bracket != Bracket::List => self.object(state, at)?,
            _ => self.rare_production(state, at)?,
        };
        if let (None, Some(before)) = (end, before_verb) {
            (at, state.stack.top.expect) = before;
        }
        advanced(end.unwrap_or(at))
    }

    #[inline(never)]
    fn rare_production(&mut self, state: &mut Statements, at: usize) -> Advance {
        let (start, first) = self.window.next_token(at);
        match state.stack.top.expect {
            Expect::FirstItem | Expect::NextItem => self.item(state, start, first),
            Expect::AfterObject => match self.follower(state, state.stack.top.bracket, at) {
                Some(Follower { then: Expect::AfterObject, .. }) => self.close(state, start),
                Some(Follower { then, end, .. }) => {
                    state.stack.top.go_on(then);
                    Ok(Some(end))
                }
                None => Ok(None),
            },
            Expect::GraphName => {
                Ok(self.resource(start, first, Place::Subject).map(|(name, end)| {
                    (state.stack.top.subject, state.stack.top.expect) =
                        (Node::Term(name), Expect::OpenGraph);
                    end
                }))
            }
            Expect::OpenGraph if first == b'{' => Ok(self.open_graph(state, start)),
            _ => Ok(None),
        }
    }

    /// An IRI, a name or a label.
    #[inline(always)]
    fn resource(&mut self, start: usize, first: u8, place: Place) -> Option<(TermId, usize)> {
        match first {
            _ if starts_name(first) => self.name(start, place),
            b'<' if self.window.byte(start + 1) != b'<' => self.iri(start),
            b'_' => {
                let end = self.plain_end(start, place)?;
                Some((self.label(start, end)?, end))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn subject(&mut self, state: &mut Statements, at: usize) -> Option<usize> {
        let (start, first) = self.window.next_token(at);
        let resource = match first {
            b'<' => self.repeated_subject(start),
            _ => self.resource(start, first, Place::Subject),
        };
        let Some((subject, end)) = resource else {
            return self.instead_of_subject(state, start);
        };
        (state.stack.top.subject, state.stack.top.expect) =
            (Node::Term(subject), Expect::VerbOrGraph);
        Some(end)
    }

    /// An IRI. Where each statement is one triple, it is mostly the last subject again.
    #[inline(never)]
    fn repeated_subject(&mut self, start: usize) -> Option<(TermId, usize)> {
        self.last_subject.repeated_at(&self.window, start).or_else(|| {
            let (term, end) = self.resource(start, b'<', Place::Subject)?;
            self.last_subject = Last::new(&self.window, start..end, term);
            Some((term, end))
        })
    }

    #[inline(never)]
    fn instead_of_subject(&mut self, state: &mut Statements, start: usize) -> Option<usize> {
        match self.window.rest(start) {
            [b'[', ..] => self.open_bracket(state, start),
            [b'@' | b'P' | b'p', ..] => self.prefix_directive(state, start),
            [b'}', ..] if state.graphs.is_inside(true) => {
                state.graphs.close(self.out);
                Some(start + 1)
            }
            [b'G', b'R', b'A', b'P', b'H', b' ', ..]
                if state.dialect.has_graphs && !state.graphs.is_inside(false) =>
            {
                state.stack.top.expect = Expect::GraphName;
                Some(start + "GRAPH".len())
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn predicate(&mut self, start: usize, first: u8) -> Option<(TermId, usize)> {
        match self.window.byte(start + 1) {
            b' ' | b'\t' if first == b'a' => Some((self.out.rdf(Rdf::Type), start + 1)),
            _ if starts_name(first) => self.name(start, Place::Verb),
            second if first == b'<' && second != b'<' => self.iri(start),
            _ => None,
        }
    }

    #[inline(never)]
    fn instead_of_verb(&mut self, state: &mut Statements, start: usize) -> Advance {
        match state.stack.top.expect {
            Expect::VerbOrGraph if self.window.byte(start) == b'{' => {
                Ok(self.open_graph(state, start))
            }
            Expect::FirstVerb | Expect::VerbOrEnd | Expect::NextVerb => self.close(state, start),
            _ => Ok(None),
        }
    }

    /// Takes the `{` only if the graph's triples need no closer look.
    fn open_graph(&mut self, state: &mut Statements, start: usize) -> Option<usize> {
        let is_allowed = !matches!(self.window.byte(start + 1), b'|' | 0)
            && state.dialect.has_graphs
            && state.stack.top.subject.term().is_some_and(|name| !self.out.drops(name))
            && self.out.takes_named_graphs()
            && !state.graphs.is_inside(false);
        is_allowed.then(|| {
            state.open_graph(self.offset + start as u64, self.out);
            start + 1
        })
    }

    #[inline(always)]
    fn can_nest(&self, state: &Statements, start: usize) -> bool {
        state.stack.depth() < self.out.limits.depth && self.window.byte(start + 1) != 0
    }

    #[inline(always)]
    fn open_bracket(&mut self, state: &mut Statements, start: usize) -> Option<usize> {
        let frame =
            Frame { bracket: Bracket::Properties, expect: Expect::FirstVerb, ..Frame::default() };
        self.can_nest(state, start).then(|| state.stack.push(frame))?;
        Some(start + 1)
    }

    #[inline(always)]
    fn value(&mut self, start: usize, first: u8, place: Place) -> Option<Value> {
        let string = match first {
            b'"' if self.window.rest(start).starts_with(b"\"\"\"") => {
                (Text::Decoded, self.caches.decoded.read::<true>(&self.window, start + 3)?)
            }
            b'"' => self.string(start)?,
            b'\'' => self.single_quoted(start)?,
            _ => {
                let (term, end) = match first {
                    b'0'..=b'9' | b'+' | b'-' | b'.' => self.number(start, place)?,
                    b't' | b'f' if let Some(boolean) = self.boolean(start, place) => boolean,
                    _ => self.resource(start, first, place)?,
                };
                return Some(Value { term, end, last_token: Some(start) });
            }
        };
        let (term, end) = self.literal(string, Some(place))?;
        let carets = if self.window.byte(string.1) == b'^' { 2 } else { 0 };
        Some(Value { term, end, last_token: (end > string.1).then_some(string.1 + carets) })
    }

    /// The token from `at` on, if it can follow an object inside `bracket`. It takes punctuation,
    /// but leaves a closing bracket or brace.
    #[inline(always)]
    fn follower(&self, state: &mut Statements, bracket: Bracket, at: usize) -> Option<Follower> {
        let (start, first) = self.window.next_token(at);
        let (end, then) = match (first, self.window.byte(start + 1)) {
            (_, 0) => return None,
            (b';', _) => (start + 1, Expect::NextVerb),
            (b',', _) => (start + 1, Expect::Object),
            (b'.', next) if bracket == Bracket::None && !next.is_ascii_digit() => {
                (start + 1, Expect::Subject)
            }
            (b']', _) if bracket == Bracket::Properties => (at, Expect::AfterObject),
            (b'}', _) if bracket == Bracket::None && state.graphs.is_inside(true) => {
                (at, Expect::AfterObject)
            }
            _ => return None,
        };
        Some(Follower { start, end, then })
    }

    #[inline(always)]
    fn object(&mut self, state: &mut Statements, at: usize) -> Advance {
        let (start, first) = self.window.next_token(at);
        if let b'[' | b'(' = first {
            return Ok(self.open(state, start));
        }
        let Some(value) = self.value(start, first, Place::Object) else { return Ok(None) };
        let Some(follower) = self.follower(state, state.stack.top.bracket, value.end) else {
            return Ok(None);
        };
        let label = value.last_token.unwrap_or(follower.start);
        if self.window.byte(label) == b']' {
            state.label_outer_subject(self.offset + label as u64, self.out);
            self.ordered_triple(state, Node::Term(value.term), start, label)?;
        } else {
            self.triple(&mut state.stack.top, Node::Term(value.term), start, label)?;
        }
        state.stack.top.expect = follower.then;
        Ok(Some(follower.end))
    }

    /// Opens the bracket or the list that is an object.
    fn open(&mut self, state: &mut Statements, start: usize) -> Option<usize> {
        if self.window.byte(start) == b'[' {
            return self.open_bracket(state, start);
        }
        self.can_nest(state, start).then(|| state.stack.top.expect = Expect::FirstItem)?;
        Some(start + 1)
    }

    /// Adds the triple of a usual frame. Unnamed nodes take their labels from the token at `label`.
    #[inline(always)]
    fn triple(
        &mut self,
        frame: &mut Frame,
        mut object: Node,
        start: usize,
        label: usize,
    ) -> Result<()> {
        frame.subject.name(self.offset + label as u64, self.out);
        object.name(self.offset + label as u64, self.out);
        let triple = Node::triple([frame.subject, frame.predicate, object]);
        self.out
            .triple(triple.expect("a usual frame has no broken node"), self.offset + start as u64)
    }

    /// The same, if that token can complete another triple too.
    fn ordered_triple(
        &mut self,
        state: &mut Statements,
        object: Node,
        start: usize,
        label: usize,
    ) -> Result<()> {
        let index = self.out.batch.triple_count();
        self.triple(&mut state.stack.top, object, start, label)?;
        state.put_in_order(index, self.offset + label as u64, self.out);
        Ok(())
    }

    /// Whether an item that ends at `at` is whole.
    fn ends_item(&self, at: usize) -> bool {
        is_space(self.window.byte(at)) || self.closes_list(at)
    }

    fn closes_list(&self, at: usize) -> bool {
        self.window.byte(at) == b')' && !matches!(self.window.byte(at + 1), b'>' | 0)
    }

    fn item(&mut self, state: &mut Statements, start: usize, first: u8) -> Advance {
        let offset = self.offset + start as u64;
        if self.closes_list(start) {
            let is_usual = state.stack.top.expect == Expect::NextItem
                && state.stack.parent().is_some_and(|parent| self.is_usual(parent));
            return is_usual
                .then(|| state.close_list(offset, self.out).map(|()| start + 1))
                .transpose();
        }
        if let b'[' | b'(' = first {
            // The list's own frame may still have to be opened.
            let has_room =
                state.stack.depth() + 1 < self.out.limits.depth && self.can_nest(state, start);
            has_room.then(|| state.begin_item(Node::Unnamed, offset, self.out)).transpose()?;
            return Ok(has_room.then(|| self.open(state, start)).flatten());
        }
        let Some(value) = self.value(start, first, Place::Item) else { return Ok(None) };
        let (next, first) = self.window.next_token(value.end);
        let may_have_suffix = value.last_token.is_none() && matches!(first, b'@' | b'^' | 0);
        if may_have_suffix || !self.ends_item(value.end) {
            return Ok(None);
        }
        let is_one_token = value.last_token == Some(start);
        let cell = if is_one_token { early_node(offset, self.out) } else { Node::Unnamed };
        state.begin_item(cell, offset, self.out)?;
        self.ordered_triple(
            state,
            Node::Term(value.term),
            start,
            value.last_token.unwrap_or(next),
        )?;
        state.stack.top.expect = Expect::NextItem;
        Ok(Some(value.end))
    }

    /// Takes the token at `start` if it ends the top frame.
    fn close(&mut self, state: &mut Statements, start: usize) -> Advance {
        let Some(follower) = self.follower(state, state.stack.top.bracket, start) else {
            return Ok(None);
        };
        match self.window.byte(start) {
            b']' => return self.close_bracket(state, start),
            b'}' => state.graphs.close(self.out),
            _ if follower.then == Expect::Subject => {}
            _ => return Ok(None),
        }
        state.stack.top.expect = Expect::Subject;
        Ok(Some(start + 1))
    }

    fn close_bracket(&mut self, state: &mut Statements, start: usize) -> Advance {
        let Some(&Frame { bracket, expect, .. }) =
            state.stack.parent().filter(|it| self.is_usual(it))
        else {
            return Ok(None);
        };
        let end = start + 1;
        let follower = match (expect, bracket) {
            (Expect::Subject, _) => {
                let Frame { subject, expect, .. } = state.stack.pop(self.out);
                let then = if expect == Expect::FirstVerb {
                    Expect::VerbOrGraph
                } else {
                    Expect::VerbOrEnd
                };
                (state.stack.top.subject, state.stack.top.expect) = (subject, then);
                return Ok(Some(end));
            }
            (_, Bracket::List) => {
                self.ends_item(end).then_some(Follower { start, end, then: Expect::NextItem })
            }
            _ => self.follower(state, bracket, end),
        };
        let Some(Follower { end, then, .. }) = follower else { return Ok(None) };
        let node = state.stack.pop(self.out).subject;
        self.ordered_triple(state, node, start, start)?;
        state.stack.top.expect = then;
        Ok(Some(end))
    }
}
