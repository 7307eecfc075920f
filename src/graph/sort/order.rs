//! The six orders of triples, and the place of the graph name in them.

use crate::graph::store::Quad;

/// An order of triples, named by the positions that decide it: subject, predicate and object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    /// By subject, then predicate, then object.
    #[default]
    Spo,
    /// By subject, then object, then predicate.
    Sop,
    /// By predicate, then subject, then object.
    Pso,
    /// By predicate, then object, then subject.
    Pos,
    /// By object, then subject, then predicate.
    Osp,
    /// By object, then predicate, then subject.
    Ops,
}

const S: usize = 0;
const P: usize = 1;
const O: usize = 2;
pub(super) const G: usize = 3;

/// The positions in a quad that decide an order, the most significant first.
pub(in crate::graph) type Columns = [usize; 4];

impl Order {
    /// All six.
    pub const ALL: &[Self] = &[Self::Spo, Self::Sop, Self::Pso, Self::Pos, Self::Osp, Self::Ops];

    /// The name in lower case, such as `pos`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Spo => "spo",
            Self::Sop => "sop",
            Self::Pso => "pso",
            Self::Pos => "pos",
            Self::Osp => "osp",
            Self::Ops => "ops",
        }
    }

    pub(in crate::graph) const fn columns(self) -> Columns {
        match self {
            Self::Spo => [S, P, O, G],
            Self::Sop => [S, O, P, G],
            Self::Pso => [P, S, O, G],
            Self::Pos => [P, O, S, G],
            Self::Osp => [O, S, P, G],
            Self::Ops => [O, P, S, G],
        }
    }
}

/// Whether quads are sorted by their graph names after their triples, or before them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    GraphLast,
    GraphFirst,
}

impl Layout {
    pub(in crate::graph) const fn columns(self) -> Columns {
        match self {
            Self::GraphLast => [S, P, O, G],
            Self::GraphFirst => [G, S, P, O],
        }
    }

    /// Puts the graph of a sorted quad last.
    #[inline]
    pub(in crate::graph) fn restore(self, [a, b, c, d]: Quad) -> Quad {
        match self {
            Self::GraphLast => [a, b, c, d],
            Self::GraphFirst => [b, c, d, a],
        }
    }
}
