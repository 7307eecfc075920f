//! The directives for prefixes, the base and the version.

use std::sync::Arc;

use super::lookahead::{near_line_end, next_token, starts_triple};
use super::skip::{Skip, Skipped};
use super::{Gap, Mode, Progress, Statements, Step};
use crate::fault::{Fault, Repair};
use crate::syntax::breach;
use crate::syntax::terms::iri::Base;
use crate::syntax::turtle::declarations::Directive;
use crate::syntax::turtle::source::Halt;
use crate::text::{Keyword, Kind, Lexer, Starved, Token};
use crate::xml::{is_name_char, is_name_start};

const NAME: &str = "a prefix such as 'ex:'";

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

/// Whether what follows a keyword shows that it starts a directive, and is no language tag and no
/// word of a broken string. `gap` stands before it.
pub(super) fn starts_at(lexer: Lexer<'_>, token: Token, gap: Gap) -> Result<bool, Starved> {
    let Some(keyword) = Keyword::of(lexer, token) else { return Ok(false) };
    let Some(next) = next_token(lexer, token)? else { return Ok(false) };
    let has_its_shape = keyword.takes(lexer, next);
    let is_broken = matches!(next.kind, Kind::Word | Kind::Name | Kind::Stray | Kind::Unclosed);
    Ok(has_its_shape || (is_broken && token.kind == Kind::AtWord && gap.has_line_end))
}

/// The prefix that a broken directive may declare, from the text after its keyword.
fn likely_prefix(lexer: Lexer<'_>, from: usize) -> Result<Option<Directive>, Starved> {
    let end = near_line_end(lexer, from)?;
    let text = String::from_utf8_lossy(&lexer.bytes[from..end]);
    let text = text.trim_start_matches(|c| !is_name_start(c) && c != ':' && c != '<');
    let name = text.split(|c| !is_name_char(c)).next().unwrap_or_default();
    Ok((!name.is_empty() || text.starts_with(':')).then(|| Directive::Prefix(name.into(), None)))
}

/// The token after a misspelt keyword, if it may hold the prefix: a bare word or a name, but neither
/// the scheme of an IRI nor the subject of the next statement.
fn likely_name(lexer: Lexer<'_>, keyword: Token) -> Result<Option<Token>, Starved> {
    let Some(next) = next_token(lexer, keyword)? else { return Ok(None) };
    if next.kind != Kind::Name {
        return Ok((next.kind == Kind::Word).then_some(next));
    }
    let is_bare = memchr::memchr(b':', lexer.bytes_of(next)) == Some(next.end - next.start - 1);
    let is_scheme = is_bare && lexer.byte(next.end)? == b'/' && lexer.byte(next.end + 1)? == b'/';
    let is_subject = near_line_end(lexer, keyword.end)? < next.start
        && !(is_bare && (declares(lexer, next)? || !starts_triple(lexer, next.start)?));
    Ok((!is_scheme && !is_subject).then_some(next))
}

/// Whether the token is a `name:` that an IRI follows.
fn declares(lexer: Lexer<'_>, name: Token) -> Result<bool, Starved> {
    let is_iri = |it: Token| matches!(it.kind, Kind::Iri | Kind::Unclosed);
    Ok(lexer.bytes_of(name).ends_with(b":") && next_token(lexer, name)?.is_some_and(is_iri))
}

impl Statements {
    /// Whether a directive starts at the token, where a statement has not ended.
    pub(super) fn starts_directive(&self, step: &Step<'_>) -> Result<bool, Starved> {
        starts_at(step.source.lexer, step.token, self.gap)
    }

    /// At an `@` and a word that is no keyword, between statements. It may be a misspelt one.
    #[cold]
    pub(super) fn unknown_directive(&mut self, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let (lexer, token) = (step.source.lexer, step.token);
        let word = String::from_utf8_lossy(step.bytes()).to_ascii_lowercase();
        let is_like = |keyword: &str, edits| {
            word.len() <= keyword.len() + edits && strsim::osa_distance(&word, keyword) <= edits
        };
        let name = likely_name(lexer, token)?;
        let declares = name.map_or(Ok(false), |it| declares(lexer, it))?;
        let is_apart = name.is_some_and(|it| it.start > token.end);
        let lost = if word.starts_with("@prefix") && !is_apart {
            likely_prefix(lexer, token.start + "@prefix".len())?
        } else if (word.starts_with("@base") || is_like("@base", 1)) && !(declares && is_apart) {
            Some(Directive::Base(None))
        } else if declares || word.starts_with("@prefix") || is_like("@prefix", 2) {
            likely_prefix(lexer, name.map_or(token.end, |it| it.start))?
        } else {
            return self.refuse("a subject or a directive", step);
        };
        self.gap = Gap::default();
        self.break_directive(step.source.unexpected(token, "a subject or a directive"), lost, step)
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
            (Part::Version, Kind::String) => {
                step.terms.read_string(source, token, step.out)?;
                None
            }
            (Part::Dot, kind) => {
                self.mode = Mode::Triples;
                if kind == Kind::Dot {
                    return Ok(Progress::Taken);
                }
                let fault = source.unexpected(token, "the dot after a directive");
                step.out.repair(fault, Repair::Reinterpreted, "supplies it", step.offset())?;
                return Ok(Progress::Again);
            }
            (part, _) => {
                let (expected, lost) = match part {
                    Part::Name if self.gap.has_line_end && token.kind != Kind::Word => (NAME, None),
                    Part::Name => (NAME, likely_prefix(source.lexer, token.start)?),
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
        self.mode = Mode::Skipping(Skip::new(Skipped::Directive));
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
