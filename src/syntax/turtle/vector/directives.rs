//! The declarations of prefixes in the vector lane. Nanopublications and files that were joined
//! repeat them every few statements.

use super::Lane;
use crate::syntax::terms::iri::is_regular;
use crate::syntax::turtle::declarations::Directive;
use crate::syntax::turtle::statements::Statements;
use crate::xml::is_space;

impl<'a> Lane<'a> {
    /// Takes a whole `@prefix` or `PREFIX` directive where a subject is expected, and returns its end.
    #[inline(never)]
    pub(super) fn prefix_directive(
        &mut self,
        state: &mut Statements,
        start: usize,
    ) -> Option<usize> {
        let (keyword, needs_dot) = match self.window.rest(start).first_chunk()? {
            b"@prefix" => ("@prefix", true),
            [word @ .., _] if word.eq_ignore_ascii_case(b"prefix") => ("prefix", false),
            _ => return None,
        };
        let at = Some(start + keyword.len()).filter(|&at| is_space(self.window.byte(at)))?;
        let (name, at) = self.prefix_name(at)?;
        let (at, b'<') = self.window.next_token(at) else { return None };
        let (iri, mut end) = self.written_iri(at)?;
        if needs_dot {
            let (dot, b'.') = self.window.next_token(end) else { return None };
            end = is_space(self.window.byte(dot + 1)).then_some(dot + 1)?;
        }
        let is_usual = is_regular(iri) && (!self.out.lints() || iri.is_ascii());
        if !is_usual || !state.is_between_statements() || state.graphs.is_inside(false) {
            return None;
        }
        if self.declarations.known(name).is_none_or(|known| *known.iri != *iri) {
            let directive = Directive::Prefix(name.into(), Some(iri.into()));
            self.declarations.apply(directive, self.out.batch.document_triples());
            self.caches.check(self.declarations, &self.out.batch);
        }
        Some(end)
    }

    /// The next token, if it is a prefix name in plain ASCII, and the end of its colon.
    fn prefix_name(&self, from: usize) -> Option<(&'a str, usize)> {
        let (start, first) = self.window.next_token(from);
        let end = self.window.name_stops.next(start);
        let name = self.window.text.get(start..end)?.strip_suffix(':')?;
        let is_right = (name.is_empty() || first.is_ascii_alphabetic())
            && !name.ends_with('.')
            && name.bytes().all(|byte| byte != b':');
        is_right.then_some((name, end))
    }
}
