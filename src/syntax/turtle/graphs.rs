//! The graph that statements go to, and what the load does with its name.

use super::node::Node;
use crate::fault::{Code, Fault, Result};
use crate::format::Dialect;
use crate::syntax::Emitter;
use crate::syntax::terms::emitter::LONG;

/// TriG's braces.
#[derive(Clone, Copy, Default)]
pub(super) struct Graphs {
    is_inside: bool,
    /// `None` in the default graph.
    pub name: Option<Node>,
    /// The first triple of the batch that has not been given the name.
    first: usize,
    /// Set in a guess, which starts in a graph that it does not know.
    pub inherited: Option<Inherited>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Inherited {
    /// Whether the guess has assumed that it starts inside braces, once that has mattered.
    pub was_inside: Option<bool>,
    /// The number of triples before the first brace, once there was one.
    pub triples: Option<usize>,
}

impl Graphs {
    /// Whether a `{` is open. A guess that does not know assumes what is `likely`.
    pub fn is_inside(&mut self, likely: bool) -> bool {
        if let Some(Inherited { was_inside: assumed @ None, .. }) = &mut self.inherited {
            (*assumed, self.is_inside) = (Some(likely), likely);
        }
        self.is_inside
    }

    pub fn open(&mut self, name: Option<Node>, out: &mut Emitter) {
        self.close(out);
        (self.is_inside, self.name) = (true, name.map(|name| usable_name(name, out)));
    }

    pub fn close(&mut self, out: &mut Emitter) {
        // A guess must settle what it assumes about its start before it leaves that.
        self.is_inside(false);
        self.name_triples(out);
        if let Some(inherited) = &mut self.inherited {
            inherited.triples.get_or_insert(self.first);
        }
        (self.is_inside, self.name) = (false, None);
    }

    /// Gives the triples so far their graph's name. Doing it for many at once keeps it out of the
    /// way of each triple.
    pub fn name_triples(&mut self, out: &mut Emitter) {
        let end = out.batch.triple_count();
        if let Some(Node::Term(name)) = self.name {
            out.name_graph(self.first..end, name);
        }
        self.first = end;
    }

    /// Goes on at the end of the batch at hand, in which the graph has this name.
    pub fn resume(&mut self, name: Option<Node>, out: &Emitter) {
        (self.name, self.first) = (name, out.batch.triple_count());
    }

    /// Whether triples can go to the graph without a closer look.
    #[inline]
    pub fn is_usual(&self, out: &Emitter) -> bool {
        self.name.is_none_or(|name| {
            out.takes_named_graphs()
                && name.term().is_some_and(|name| out.batch.length_of(name) <= LONG)
        })
    }
}

/// The name, or a broken one if the load leaves out what holds it.
pub(super) fn usable_name(name: Node, out: &Emitter) -> Node {
    if name.term().is_some_and(|name| out.drops(name)) { Node::Broken } else { name }
}

/// The error for the start of a graph in a syntax without braces. It cannot be passed over, since
/// the statements after it would go to another graph.
#[cold]
pub(super) fn needs_trig(dialect: Dialect) -> Fault {
    let message = format!("a graph opens as in TriG, not {}", dialect.title);
    Fault::new(Code::WrongFormat, message).and("--format trig reads that")
}

/// Refuses a statement at `offset` that is in a named graph, unless the load takes those.
pub(super) fn check_named(dialect: Dialect, offset: u64, out: &Emitter) -> Result<()> {
    if out.takes_named_graphs() {
        return Ok(());
    }
    let message = format!("a statement of this {} document is in a named graph", dialect.title);
    let ways = "--to nquads or --to trig keeps the names of graphs, and --merge-graphs drops them";
    let option = "a program sets the option named_graphs to keep or merge";
    Err(out.place(Fault::new(Code::NamedGraph, message).and(ways).and(option), offset))
}
