//! The vector lane of N-Triples and N-Quads, which takes whole lines.

use super::{Lane, Last};
use crate::batch::{TermId, Triple};
use crate::fault::Result;

struct Line {
    triple: Triple,
    graph: Option<TermId>,
    /// Where its object starts.
    object: usize,
    end: usize,
}

impl<'a> Lane<'a> {
    /// Reads the lines from `at` on that start before `pause`, and returns where it has stopped.
    pub fn read_lines(&mut self, has_graphs: bool, mut at: usize, pause: usize) -> Result<usize> {
        let has_graphs = has_graphs && self.out.takes_named_graphs();
        let mut last = [Last::NONE; 2];
        while at < pause {
            self.window.prefetch(at, 4);
            let Some(line) = self.line(at, has_graphs, &mut last) else {
                let Some(end) = self.end_of_line(at) else { break };
                at = end;
                continue;
            };
            let first = self.out.batch.triple_count();
            self.out.triple(line.triple, self.offset + line.object as u64)?;
            if let Some(graph) = line.graph {
                self.out.name_graph(first..self.out.batch.triple_count(), graph);
            }
            at = line.end;
        }
        Ok(at)
    }

    #[inline(always)]
    fn line(&mut self, at: usize, has_graphs: bool, last: &mut [Last<'a>; 2]) -> Option<Line> {
        let (subject, at) = self.repeated_resource(self.after_blanks(at).0, &mut last[0])?;
        let (at, b'<') = self.after_blanks(at) else { return None };
        let (predicate, at) = self.absolute_iri(at)?;
        let (start, first) = self.after_blanks(at);
        let (object, at) = match first {
            b'"' => self.string(start).and_then(|string| self.literal(string, None))?,
            b'<' if self.window.byte(start + 1) == b'<' => self.triple_term(start)?,
            _ => self.line_resource(start)?,
        };
        let ((mut at, mut next), mut graph) = (self.after_blanks(at), None);
        if has_graphs && next != b'.' {
            let (name, end) = self.repeated_resource(at, &mut last[1])?;
            ((at, next), graph) = (self.after_blanks(end), Some(name));
        }
        let end = self.end_of_line(at + 1).filter(|_| next == b'.')?;
        Some(Line { triple: Triple { subject, predicate, object }, graph, object: start, end })
    }

    /// Where the next line starts, if only blanks and a comment stand between `at` and there.
    #[inline(always)]
    fn end_of_line(&self, at: usize) -> Option<usize> {
        let end = match self.after_blanks(at) {
            (at, b'#') => self.window.line_end(at),
            (at, _) => at,
        };
        match self.window.byte(end) {
            b'\n' => Some(end + 1),
            b'\r' => Some(end + 1 + usize::from(self.window.byte(end + 1) == b'\n')),
            _ => None,
        }
    }

    /// A triple term that holds no other. With lints it is left to the plain lane, which knows
    /// where its literal starts.
    #[inline(never)]
    fn triple_term(&mut self, at: usize) -> Option<(TermId, usize)> {
        let is_usual = self.window.rest(at).starts_with(b"<<(") && self.out.limits.triple_depth > 0;
        let at = (is_usual && !self.out.lints()).then(|| self.after_blanks(at + 3).0)?;
        let (subject, at) = self.line_resource(at)?;
        let (at, b'<') = self.after_blanks(at) else { return None };
        let (predicate, at) = self.absolute_iri(at)?;
        let (object, at) = match self.after_blanks(at) {
            (at, b'"') => self.string(at).and_then(|string| self.literal(string, None))?,
            (at, _) => self.line_resource(at)?,
        };
        let (at, _) = self.after_blanks(at);
        let is_closed = self.window.rest(at).starts_with(b")>>");
        is_closed
            .then(|| (self.out.batch.triple_term(Triple { subject, predicate, object }), at + 3))
    }

    /// The first position from `at` on that is neither a space nor a tab, and its byte.
    #[inline(always)]
    fn after_blanks(&self, mut at: usize) -> (usize, u8) {
        loop {
            match self.window.byte(at) {
                b' ' | b'\t' => at += 1,
                byte => return (at, byte),
            }
        }
    }

    /// An IRI or a label.
    #[inline(always)]
    fn line_resource(&mut self, at: usize) -> Option<(TermId, usize)> {
        match self.window.byte(at) {
            b'<' => self.absolute_iri(at),
            b'_' => {
                let end = self.window.name_stops.next(at);
                let end = end - usize::from(self.window.byte(end - 1) == b'.');
                // Whatever else follows it spoils the line, but a dot would be taken for its end.
                (self.window.byte(end - 1) != b'.').then(|| Some((self.label(at, end)?, end)))?
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn repeated_resource(&mut self, at: usize, last: &mut Last<'a>) -> Option<(TermId, usize)> {
        if let Some(found) = last.repeated_at(&self.window, at) {
            return Some(found);
        }
        let (term, end) = self.line_resource(at)?;
        *last = Last::new(&self.window, at..end, term);
        Some((term, end))
    }
}
