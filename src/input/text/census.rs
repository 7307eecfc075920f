//! Chooses among the text syntaxes by counting the kinds of lines at the start of a text.

use super::lines::LineKind::{self, *};
use super::statements::Sample;
use crate::format::Format;

/// So many lines for one syntax settle the choice, which spares small files a second reading.
const ENOUGH: usize = 32;
/// Whole statements clearly outnumber other lines if there are so many for each.
const CLEAR_RATIO: usize = 4;

/// Lines that only Turtle and TriG allow.
const TURTLE: &[LineKind] = &[Directive, Graph, Abbreviated, Irregular];
/// Lines that may be Turtle, or else faults of a line-based syntax.
const DOUBTFUL: &[LineKind] = &[RelativeTriple, Fragment];

pub(super) struct Census {
    /// By [`LineKind`].
    counts: [usize; Broken as usize + 1],
    is_whole: bool,
    has_only_comments: bool,
}

impl Census {
    /// `named` is the text syntax that the document's name promises.
    pub fn of(sample: Sample<'_>, named: Option<Format>) -> Self {
        let mut census = Self {
            counts: Default::default(),
            is_whole: sample.is_whole,
            has_only_comments: sample.has_only_comments(),
        };
        let has_brace = sample.has_brace();
        for kind in sample.lines() {
            census.counts[kind as usize] += 1;
            if named.is_some_and(|named| census.confirms(named)) || census.is_settled(has_brace) {
                break;
            }
        }
        census
    }

    fn count(&self, kinds: &[LineKind]) -> usize {
        kinds.iter().map(|&kind| self.counts[kind as usize]).sum()
    }

    /// The lines that are neither directives nor broken.
    fn statement_lines(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.count(&[Directive, Broken])
    }

    fn confirms(&self, named: Format) -> bool {
        let against = if named == Format::NQuads { 0 } else { self.count(&[Quad]) };
        self.statement_lines() - against >= ENOUGH && !self.contradicts(named)
    }

    /// Whether the content shows a syntax that later lines are unlikely to change.
    fn is_settled(&self, has_brace: bool) -> bool {
        let knows_graphs = self.count(&[Graph]) > 0 || !has_brace;
        self.count(&[Quad]) >= ENOUGH
            || knows_graphs && self.count(&[Graph, Abbreviated, Irregular]) >= ENOUGH
    }

    /// The syntax with the fewest features that fits the sample.
    pub fn narrowest(&self) -> Format {
        let (quads, turtle, doubtful) =
            (self.count(&[Quad]), self.count(TURTLE), self.count(DOUBTFUL));
        let is_line_based = turtle == 0
            && self.count(&[Triple, Quad]) >= CLEAR_RATIO * (doubtful + self.count(&[Broken]));
        // Where no quad can follow, Turtle loses nothing and may read the doubtful lines.
        let prefers_turtle = self.has_only_comments || self.is_whole && doubtful > 0;
        if quads > 0 && (is_line_based || quads >= turtle + doubtful) {
            Format::NQuads
        } else if self.count(&[Graph]) > 0 {
            Format::TriG
        } else if is_line_based && !prefers_turtle {
            Format::NTriples
        } else {
            Format::Turtle
        }
    }

    /// Whether the sample is more than a document in the `named` syntax with some broken lines.
    pub fn contradicts(&self, named: Format) -> bool {
        let statements = self.count(&[Triple, RelativeTriple, Quad]);
        match self.narrowest() {
            shown if named.includes(shown) => false,
            // A stray fourth term is a mistake, such as a datatype without its `^^`.
            Format::NQuads => 2 * self.count(&[Quad]) > self.statement_lines(),
            _ if !named.is_line_based() => self.count(&[Broken]) == 0,
            // TriG cannot read the quads that may follow, so a directive is not enough.
            _ if named.has_graphs() => self.count(TURTLE) > statements,
            _ => self.count(&[Directive]) > 0 || self.count(&[Graph, Abbreviated]) > statements,
        }
    }
}
