//! The directives for prefixes, the base and the version.

use std::sync::Arc;

use super::skip::Skip;
use super::{Mode, Progress, Statements, Step};
use crate::fault::{Fault, Repair};
use crate::syntax::breach;
use crate::syntax::terms::iri::Base;
use crate::syntax::turtle::declarations::Directive;
use crate::syntax::turtle::source::Halt;
use crate::text::{Kind, Lexer, Starved, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Prefix,
    Base,
    Version,
}

pub(super) struct OpenDirective {
    next: Part,
    /// It began with `@`.
    needs_dot: bool,
}

#[derive(Clone)]
enum Part {
    Name,
    Namespace(Arc<str>),
    Base,
    Version,
    Dot,
}

impl Keyword {
    /// In either form and any case.
    pub fn of(lexer: Lexer<'_>, token: Token) -> Option<Self> {
        let word = match token.kind {
            Kind::Word => lexer.bytes_of(token),
            Kind::AtWord => &lexer.bytes_of(token)[1..],
            _ => return None,
        };
        let all = [("prefix", Self::Prefix), ("base", Self::Base), ("version", Self::Version)];
        all.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes())).map(|it| it.1)
    }

    /// Whether the tokens after it show that this is a directive, and no word of a broken string.
    pub fn is_certain(self, lexer: Lexer<'_>, token: Token) -> Result<bool, Starved> {
        let (next, _) = lexer.next_token(token.end)?;
        Ok(match self {
            Self::Prefix => next.kind == Kind::Name && lexer.bytes_of(next).ends_with(b":"),
            Self::Base => next.kind == Kind::Iri,
            Self::Version => next.kind == Kind::String,
        })
    }
}

impl Statements {
    /// Whether a directive starts at the token, where a statement has not ended.
    pub(super) fn starts_directive(&self, step: &Step<'_>) -> Result<bool, Starved> {
        let keyword = Keyword::of(step.source.lexer, step.token);
        keyword.map_or(Ok(false), |keyword| keyword.is_certain(step.source.lexer, step.token))
    }

    pub(super) fn begin_directive(
        &mut self,
        keyword: Keyword,
        step: &mut Step<'_>,
    ) -> Result<Progress, Halt> {
        let (needs_dot, offset) = (step.token.kind == Kind::AtWord, step.offset());
        if needs_dot && step.bytes().iter().any(u8::is_ascii_uppercase) {
            let fault = breach("a directive with '@' is written in lower case");
            step.out.repair(fault, Repair::Reinterpreted, "accepts it", offset)?;
        }
        if self.graphs.is_inside(false) {
            let fault = breach("a directive stands inside a graph");
            step.out.repair(fault, Repair::Reinterpreted, "accepts it", offset)?;
        }
        let next = match keyword {
            Keyword::Prefix => Part::Name,
            Keyword::Base => Part::Base,
            Keyword::Version => Part::Version,
        };
        self.mode = Mode::Directive(OpenDirective { next, needs_dot });
        Ok(Progress::Taken)
    }

    pub(super) fn directive(&mut self, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let Mode::Directive(open) = &mut self.mode else { return Ok(Progress::Again) };
        let (source, token) = (step.source, step.token);
        let name = source.text_of(token).ok().map(|it| it.split_once(':').unwrap_or((it, "")));
        let directive = match (open.next.clone(), token.kind) {
            (Part::Name, Kind::Name) if let Some((name, "")) = name => {
                open.next = Part::Namespace(name.into());
                return Ok(Progress::Taken);
            }
            (Part::Namespace(name), Kind::Iri) => {
                let iri = step.terms.iri(source, token, step.out)?;
                Some(Directive::Prefix(name, iri.map(Arc::from)))
            }
            (Part::Base, Kind::Iri) => {
                let iri = step.terms.iri(source, token, step.out)?;
                Some(Directive::Base(iri.map(|iri| Base::new(iri.into()))))
            }
            (Part::Version, Kind::String) => None,
            (Part::Dot, kind) => {
                self.mode = Mode::Triples;
                if kind == Kind::Dot {
                    return Ok(Progress::Taken);
                }
                let fault = source.unexpected(token, "the dot after a directive");
                step.out.repair(fault, Repair::Reinterpreted, "supplies it", step.offset())?;
                return Ok(Progress::Again);
            }
            (part, kind) => {
                let is_name = matches!(kind, Kind::Name | Kind::Word) && !self.gap.has_line_end;
                let (expected, lost) = match part {
                    Part::Name => {
                        let name = name.filter(|_| is_name).map(|(name, _)| name.into());
                        ("a prefix such as 'ex:'", name.map(|name| Directive::Prefix(name, None)))
                    }
                    Part::Namespace(name) => ("an IRI", Some(Directive::Prefix(name, None))),
                    Part::Base => ("an IRI", Some(Directive::Base(None))),
                    Part::Version | Part::Dot => ("a version such as \"1.2\"", None),
                };
                return self.break_directive(source.unexpected(token, expected), lost, step);
            }
        };
        open.next = Part::Dot;
        if !open.needs_dot {
            self.mode = Mode::Triples;
        }
        step.apply(directive);
        Ok(Progress::Taken)
    }

    #[cold]
    fn break_directive(
        &mut self,
        fault: Fault,
        lost: Option<Directive>,
        step: &mut Step<'_>,
    ) -> Result<Progress, Halt> {
        step.out.repair(
            fault,
            Repair::SkippedElement,
            "passes over the directive",
            step.offset(),
        )?;
        step.apply(lost);
        self.mode = Mode::Skipping(Skip::Line);
        Ok(Progress::Again)
    }
}

impl Step<'_> {
    fn apply(&mut self, directive: Option<Directive>) {
        if let Some(directive) = directive {
            self.terms.declarations.apply(directive, self.out.batch.document_triples());
        }
    }
}
