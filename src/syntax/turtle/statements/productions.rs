//! The grammar of statements and graphs, and the brackets that nest in them.

use super::assertion::too_deep;
use super::order::early_node;
use super::stack::{Bracket, Expect, Frame};
use super::{Held, Outcome, Progress, Statements, Step, TAKEN};
use crate::fault::{Fault, Result};
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::Node;
use crate::text::{Keyword, Kind, Place};

/// Whether a token is a term or opens one, rightly or not.
pub(super) fn starts_term(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Iri | Name | UnescapedName | Label | String | LongString | Number(_) | Word)
        || matches!(kind, Stray | OpenBracket | OpenList | OpenReified | OpenTripleTerm)
}

impl Statements {
    pub(super) fn triples(&mut self, step: &mut Step<'_>) -> Outcome {
        let expect = self.stack.top.expect;
        if let Some(keyword) = Keyword::of(step.source.lexer, step.token) {
            if self.is_between_statements() {
                return self.begin_directive(keyword, step);
            }
            let can_end = matches!(expect, Expect::AfterObject | Expect::AfterReifier)
                || (matches!(expect, Expect::NextVerb | Expect::VerbOrEnd)
                    && self.stack.depth() == 0);
            if !can_end && self.starts_directive(step)? {
                return self.refuse("the rest of the statement", step);
            }
        }
        match expect {
            Expect::Subject if self.stack.top.is_quoted() => self.quoted_subject(step),
            Expect::Subject => self.statement(step),
            Expect::Verb
            | Expect::VerbOrGraph
            | Expect::FirstVerb
            | Expect::VerbOrEnd
            | Expect::NextVerb => self.verb(step),
            Expect::Object => self.object(step),
            Expect::FirstItem | Expect::FirstItemOfSubject | Expect::NextItem => self.item(step),
            Expect::AfterObject | Expect::AfterReifier => self.after_object(step),
            Expect::Reifier => self.reifier(step),
            Expect::CloseBracket if step.token.kind == Kind::CloseBracket => self.close(step),
            Expect::CloseBracket => self.refuse("']'", step),
            Expect::GraphName => self.graph_name(step),
            Expect::OpenGraph if step.token.kind == Kind::OpenGraph => {
                self.open_graph(step.offset(), step.out);
                TAKEN
            }
            Expect::OpenGraph => self.supply_opening_brace(step),
        }
    }

    fn statement(&mut self, step: &mut Step<'_>) -> Outcome {
        self.stack.top = Frame::default();
        if step.token.kind == Kind::AtWord {
            return self.unknown_directive(step);
        }
        let has_graphs = self.dialect.has_graphs;
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let subject = step.resource()?;
                self.put_subject(subject, Expect::VerbOrGraph);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::FirstVerb, step)?,
            Kind::OpenReified => self.open(Bracket::Reified, Expect::Subject, step)?,
            Kind::OpenList => {
                self.check_depth(step.out)?;
                self.stack.top.expect = Expect::FirstItemOfSubject;
            }
            Kind::OpenGraph if has_graphs && !self.graphs.is_inside(false) => {
                self.graphs.open(None, step.out);
            }
            Kind::CloseGraph if self.graphs.is_inside(true) => self.graphs.close(step.out),
            Kind::Word if has_graphs && step.bytes().eq_ignore_ascii_case(b"graph") => {
                self.supply_closing_brace(step)?;
                self.stack.top.expect = Expect::GraphName;
            }
            _ => return self.refuse("a subject", step),
        }
        TAKEN
    }

    fn quoted_subject(&mut self, step: &mut Step<'_>) -> Outcome {
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let subject = step.resource()?;
                self.put_subject(subject, Expect::Verb);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::CloseBracket, step)?,
            Kind::OpenReified if self.stack.top.bracket == Bracket::Reified => {
                self.open(Bracket::Reified, Expect::Subject, step)?;
            }
            _ => return self.refuse("a subject", step),
        }
        TAKEN
    }

    pub(super) fn put_subject(&mut self, subject: Node, then: Expect) {
        let top = &mut self.stack.top;
        (top.subject, top.expect) = (subject, if top.is_quoted() { Expect::Verb } else { then });
    }

    fn graph_name(&mut self, step: &mut Step<'_>) -> Outcome {
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let name = step.resource()?;
                self.put_subject(name, Expect::OpenGraph);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::CloseBracket, step)?,
            _ => return self.refuse("the name of a graph", step),
        }
        TAKEN
    }

    /// At the `{` after the name of a graph.
    pub fn open_graph(&mut self, offset: u64, out: &mut Emitter) {
        let mut name = std::mem::take(&mut self.stack.top).subject;
        name.name(offset, out);
        self.graphs.open(Some(name), out);
    }

    fn verb(&mut self, step: &mut Step<'_>) -> Outcome {
        let expect = self.stack.top.expect;
        if matches!(expect, Expect::NextVerb | Expect::VerbOrEnd) && self.supply_dot(step)? {
            return Ok(Progress::Again);
        }
        let predicate = match step.extend(Place::Verb)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName => step.resource()?,
            Kind::Word if step.bytes() == b"a" => step.rdf(Rdf::Type),
            Kind::Word | Kind::Stray => step.broken("a predicate")?,
            Kind::Semicolon if expect == Expect::NextVerb => return TAKEN,
            Kind::OpenGraph if expect == Expect::VerbOrGraph && self.dialect.has_graphs => {
                self.supply_closing_brace(step)?;
                self.open_graph(step.offset(), step.out);
                return TAKEN;
            }
            kind if !matches!(expect, Expect::Verb | Expect::VerbOrGraph) && self.closes(kind) => {
                return self.close(step);
            }
            _ => return self.refuse("a predicate", step),
        };
        (self.stack.top.predicate, self.stack.top.expect) = (predicate, Expect::Object);
        TAKEN
    }

    /// Puts the node that a closing bracket completes where its opening bracket stood.
    pub(super) fn put_closed(&mut self, node: Node, then_as_subject: Expect, step: &mut Step<'_>) {
        let offset = step.offset();
        match self.stack.top.expect {
            Expect::Subject | Expect::FirstItemOfSubject => self.put_subject(node, then_as_subject),
            Expect::GraphName => self.put_subject(node, Expect::OpenGraph),
            Expect::Reifier => self.put_reifier(node, step),
            _ => {
                step.out.bookmark(offset);
                self.put_object(node, Held { offset, label_offset: offset, may_be_subject: false });
            }
        }
    }

    fn after_object(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, top) = (step.token.kind, self.stack.top);
        let is_allowed = match kind {
            Kind::Comma | Kind::Semicolon | Kind::OpenAnnotation => !top.is_quoted(),
            Kind::Tilde if top.is_quoted() => {
                (top.bracket, top.expect) == (Bracket::Reified, Expect::AfterObject)
            }
            Kind::Tilde => true,
            _ => self.closes(kind),
        };
        if !is_allowed {
            return self.supply_or_refuse(step);
        }
        let needs_reifier = kind == Kind::OpenAnnotation && top.expect == Expect::AfterObject;
        let reifier = needs_reifier.then(|| early_node(step.offset(), step.out));
        if let Kind::CloseBracket | Kind::CloseReified = kind {
            self.label_outer_subject(step.offset(), step.out);
        }
        self.deliver(step.out)?;
        match kind {
            Kind::Comma => self.stack.top.go_on(Expect::Object),
            Kind::Semicolon => self.stack.top.go_on(Expect::NextVerb),
            Kind::Tilde => self.stack.top.expect = Expect::Reifier,
            Kind::OpenAnnotation => {
                if let Some(reifier) = reifier {
                    self.reify(reifier, step.offset(), step.out)?;
                }
                // The next block has a reifier of its own.
                let subject = std::mem::take(&mut self.stack.top.reifier);
                self.stack.top.expect = Expect::AfterObject;
                self.open(Bracket::Annotation, Expect::Verb, step)?;
                self.stack.top.subject = subject;
            }
            _ => return self.close(step),
        }
        TAKEN
    }

    pub(super) fn check_depth(&self, out: &Emitter) -> Result<()> {
        match self.stack.depth() < out.limits.depth {
            true => Ok(()),
            false => Err(Fault::limit("the depth of brackets", out.limits.depth, "--max-depth")),
        }
    }

    pub(super) fn open(&mut self, bracket: Bracket, expect: Expect, step: &Step<'_>) -> Result<()> {
        self.check_depth(step.out)?;
        self.stack.push(Frame { bracket, expect, ..Frame::default() });
        match self.stack.triple_terms > step.out.limits.triple_depth {
            true => Err(too_deep(step.out)),
            false => Ok(()),
        }
    }

    /// Whether a token ends the top frame.
    pub(super) fn closes(&mut self, kind: Kind) -> bool {
        match self.stack.top.bracket {
            Bracket::None if kind == Kind::CloseGraph => self.graphs.is_inside(true),
            Bracket::None => kind == Kind::Dot,
            Bracket::Properties => kind == Kind::CloseBracket,
            Bracket::List => kind == Kind::CloseList,
            Bracket::Annotation => kind == Kind::CloseAnnotation,
            Bracket::Reified => kind == Kind::CloseReified,
            Bracket::TripleTerm => kind == Kind::CloseTripleTerm,
        }
    }

    fn close(&mut self, step: &mut Step<'_>) -> Outcome {
        if (self.stack.top.bracket, self.stack.top.expect)
            == (Bracket::Reified, Expect::AfterObject)
        {
            self.reify(Node::Unnamed, step.offset(), step.out)?;
        }
        let frame = self.stack.pop(step.out);
        match frame.bracket {
            Bracket::None if step.token.kind == Kind::CloseGraph => self.graphs.close(step.out),
            Bracket::None | Bracket::Annotation | Bracket::List => {}
            Bracket::Properties => {
                let is_empty = matches!(frame.expect, Expect::FirstVerb | Expect::CloseBracket);
                let then = if is_empty { Expect::VerbOrGraph } else { Expect::VerbOrEnd };
                self.put_closed(frame.subject, then, step);
            }
            Bracket::Reified => self.put_closed(frame.reifier, Expect::VerbOrEnd, step),
            Bracket::TripleTerm => {
                self.quoted.push([frame.subject, frame.predicate]);
                self.put_closed(frame.object, Expect::Verb, step);
            }
        }
        TAKEN
    }
}
