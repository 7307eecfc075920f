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

    /// The positions in a triple, the most significant first.
    pub(super) const fn columns(self) -> [usize; 3] {
        match self {
            Self::Spo => [S, P, O],
            Self::Sop => [S, O, P],
            Self::Pso => [P, S, O],
            Self::Pos => [P, O, S],
            Self::Osp => [O, S, P],
            Self::Ops => [O, P, S],
        }
    }

    /// Stable sorts by these positions, one after the other, lead from SPO to this order.
    pub(super) const fn steps_from_spo(self) -> &'static [usize] {
        match self {
            Self::Spo => &[],
            Self::Sop => &[O, S],
            Self::Pso => &[P],
            Self::Pos => &[O, P],
            Self::Osp => &[O],
            Self::Ops => &[P, O],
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
    /// Puts the columns of a quad in the order of sorting.
    #[inline]
    pub(super) fn arrange(self, [a, b, c, graph]: Quad) -> Quad {
        match self {
            Self::GraphLast => [a, b, c, graph],
            Self::GraphFirst => [graph, a, b, c],
        }
    }

    /// Undoes [`Self::arrange`].
    #[inline]
    pub(in crate::graph) fn restore(self, [a, b, c, d]: Quad) -> Quad {
        match self {
            Self::GraphLast => [a, b, c, d],
            Self::GraphFirst => [b, c, d, a],
        }
    }
}
