//! Objects and literals.

use super::stack::{Bracket, Expect};
use super::{Held, Mode, Outcome, Progress, Statements, Step, TAKEN};
use crate::batch::Tag;
use crate::syntax::turtle::node::Node;
use crate::syntax::turtle::terms::datatype_of;
use crate::text::{Kind, Place};

impl Statements {
    fn place_of_object(&self) -> Place {
        if self.stack.top.bracket == Bracket::List { Place::Item } else { Place::Object }
    }

    pub(super) fn object(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, offset, top) =
            (step.extend(self.place_of_object())?, step.offset(), self.stack.top);
        let bare = |step: &mut Step<'_>, datatype| {
            step.terms.bare_literal(step.source.text_of(step.token)?, datatype, step.out)
        };
        let object = match kind {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => step.resource()?,
            Kind::Number(number) => bare(step, datatype_of(number))?,
            Kind::Word if matches!(step.bytes(), b"true" | b"false") => bare(step, "boolean")?,
            Kind::Word | Kind::Stray => step.broken("an object")?,
            Kind::String | Kind::LongString => {
                step.terms.read_string(step.source, step.token, step.out)?;
                step.out.bookmark(offset);
                self.mode = Mode::Suffix(offset);
                return TAKEN;
            }
            Kind::OpenList if !top.is_quoted() => {
                self.check_depth(step.out)?;
                self.stack.top.expect = Expect::FirstItem;
                return TAKEN;
            }
            _ => {
                let (bracket, expect) = match kind {
                    Kind::OpenBracket if top.is_quoted() => {
                        (Bracket::Properties, Expect::CloseBracket)
                    }
                    Kind::OpenBracket => (Bracket::Properties, Expect::FirstVerb),
                    Kind::OpenTripleTerm => (Bracket::TripleTerm, Expect::Subject),
                    Kind::OpenReified if top.bracket != Bracket::TripleTerm => {
                        (Bracket::Reified, Expect::Subject)
                    }
                    _ => return self.refuse("an object", step),
                };
                return Ok(self.open(bracket, expect, step).map(|()| Progress::Taken)?);
            }
        };
        let may_be_subject = self.gap.has_line_end && !matches!(kind, Kind::Number(_) | Kind::Word);
        step.out.bookmark(offset);
        self.put_object(object, Held { offset, label_offset: offset, may_be_subject });
        TAKEN
    }

    /// After a string, at a token that starts with `@` or `^`.
    pub(super) fn suffix(&mut self, offset: u64, step: &mut Step<'_>) -> Outcome {
        // In a list, a tag such as `@base` can be followed by any term.
        let is_tag = self.stack.top.bracket == Bracket::List && !self.gap.has_line_end;
        let (literal, progress) = match step.token.kind {
            Kind::Carets => {
                self.mode = Mode::Datatype(offset);
                return TAKEN;
            }
            Kind::AtWord if is_tag || !self.starts_directive(step)? => {
                (step.terms.tagged_literal(step.source, step.token, step.out)?, Progress::Taken)
            }
            _ => (step.terms.literal(Tag::None, step.out), Progress::Again),
        };
        self.put_literal(literal, offset, step);
        Ok(progress)
    }

    pub(super) fn datatype(&mut self, offset: u64, step: &mut Step<'_>) -> Outcome {
        let is_directive = self.starts_directive(step)?;
        let literal = match step.extend(self.place_of_object())? {
            Kind::Iri | Kind::Name | Kind::UnescapedName => {
                step.terms.typed_literal(step.source, step.token, step.out)?
            }
            Kind::Word | Kind::Stray if !is_directive => step.broken("a datatype")?,
            _ => return self.refuse("a datatype", step),
        };
        self.put_literal(literal, offset, step);
        TAKEN
    }

    /// `offset` is that of its string, which is bookmarked.
    pub(super) fn put_literal(&mut self, literal: Node, offset: u64, step: &Step<'_>) {
        self.mode = Mode::Triples;
        self.put_object(
            literal,
            Held { offset, label_offset: step.offset(), may_be_subject: false },
        );
    }

    pub(super) fn put_object(&mut self, object: Node, held: Held) {
        let top = &mut self.stack.top;
        top.object = object;
        top.expect =
            if top.bracket == Bracket::List { Expect::NextItem } else { Expect::AfterObject };
        self.held = (!top.is_quoted()).then_some(held);
    }
}
