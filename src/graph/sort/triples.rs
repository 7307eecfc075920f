//! Puts the triples of all runs in one order.

use rayon::prelude::*;

use super::run::{LocalQuad, NumberedRun, sorted_by_column};
use super::{Layout, Order};
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{
    Block, Interval, List, Numbers, Quad, QuadBlock, QuadList, Store, Task, tasks, write_quads,
};
use crate::graph::workspace::Workspace;

/// The distinct triples, with their ids in the columns of `order`.
pub(in crate::graph) fn in_order(
    workspace: &Workspace,
    runs: &[NumberedRun],
    order: Order,
) -> Result<QuadList> {
    let [first, second, third] = order.columns();
    sort_and_merge(workspace, runs, |index, writer| {
        let NumberedRun { run, ids } = &runs[index];
        let ids = ids.read_all()?;
        if order == Order::Spo {
            return run.quads.entries().iter().try_for_each(|entry| {
                writer
                    .extend(entry.block.load()?.unpack().into_iter().map(|quad| global(quad, &ids)))
            });
        }
        let mut quads = run.load_quads()?;
        for &column in order.steps_from_spo() {
            quads = sorted_by_column(&quads, column, ids.len());
        }
        let arranged = |quad: &LocalQuad| [quad[first], quad[second], quad[third], quad[3]];
        writer.extend(quads.iter().map(|quad| global(arranged(quad).map(u64::from), &ids)))
    })
}

/// The distinct triples in [`Layout::GraphFirst`], and in each graph in SPO order.
pub(in crate::graph) fn by_graph(workspace: &Workspace, runs: &[NumberedRun]) -> Result<QuadList> {
    sort_and_merge(workspace, runs, |index, writer| {
        let NumberedRun { run, ids } = &runs[index];
        let ids = ids.read_all()?;
        let quads = run.load_by_graph(ids.len())?;
        writer.extend(quads.map(|quad| Layout::GraphFirst.arrange(global(quad, &ids))))
    })
}

/// The distinct triples in SPO order by other numbers, without their graph names. Each run has one
/// list of numbers for its subjects and objects, and one for its predicates.
pub(in crate::graph) fn renumbered(
    workspace: &Workspace,
    runs: &[NumberedRun],
    nodes: &[Numbers],
    predicates: &[Numbers],
) -> Result<QuadList> {
    sort_and_merge(workspace, runs, |index, writer| {
        let (nodes, predicates) = (nodes[index].read_all()?, predicates[index].read_all()?);
        let quads = runs[index].run.load_quads()?;
        let subjects = quads.chunk_by(|a, b| a[0] == b[0]);
        let mut subjects: Vec<_> =
            subjects.map(|quads| (nodes[quads[0][0] as usize], quads)).collect();
        subjects.sort_unstable_by_key(|&(subject, _)| subject);
        let mut pairs = Vec::new();
        for (subject, quads) in subjects {
            pairs.clear();
            pairs.extend(quads.iter().map(|q| (predicates[q[1] as usize], nodes[q[2] as usize])));
            pairs.sort_unstable();
            pairs.dedup();
            writer
                .extend(pairs.iter().map(|&(predicate, object)| [subject, predicate, object, 0]))?;
        }
        Ok(())
    })
}

/// A run's quad with the graph's ids.
#[inline]
pub(super) fn global([a, b, c, graph]: Quad, ids: &[u64]) -> Quad {
    let id = |local: u64| ids[local as usize];
    [id(a), id(b), id(c), graph.checked_sub(1).map_or(0, |name| id(name) + 1)]
}

/// Makes a list of quads that come in ascending order.
struct QuadWriter<'a> {
    store: &'a Store,
    block_size: usize,
    list: QuadList,
    quads: Vec<Quad>,
}

impl QuadWriter<'_> {
    #[inline]
    fn extend(&mut self, mut quads: impl ExactSizeIterator<Item = Quad>) -> Result<()> {
        loop {
            let room = self.block_size.div_ceil(size_of::<Quad>()) - self.quads.len();
            let is_last = quads.len() < room;
            self.quads.extend(quads.by_ref().take(room));
            if is_last {
                return Ok(());
            }
            self.flush()?;
        }
    }

    fn flush(&mut self) -> Result<()> {
        write_quads(&mut self.list, &self.quads, self.store, self.block_size)?;
        self.quads.clear();
        Ok(())
    }
}

/// Merges what `sort` writes for the run at each index.
fn sort_and_merge(
    workspace: &Workspace,
    runs: &[NumberedRun],
    sort: impl Fn(usize, &mut QuadWriter) -> Result<()> + Sync,
) -> Result<QuadList> {
    let block_size = workspace.block_size();
    begin_sorting(workspace, runs, super::passes(runs.len(), workspace.fan_in()));
    let sorted = each_run(workspace, runs, |index, store| {
        let mut writer = QuadWriter { store, block_size, list: List::default(), quads: Vec::new() };
        sort(index, &mut writer)?;
        writer.flush()?;
        Ok(writer.list)
    })?;
    let mut merged = merge_down(workspace, sorted, 1, |task, store| {
        let blocks = task.load()?;
        let quads = merged(workspace, blocks.iter().map(|block| &**block), &task.interval);
        let mut list = List::default();
        write_quads(&mut list, &quads, store, block_size).map(|()| list)
    })?;
    Ok(merged.pop().unwrap_or_default())
}

/// Starts the phase in which each run is sorted and then merged in so many passes.
pub(super) fn begin_sorting(workspace: &Workspace, runs: &[NumberedRun], passes: u64) {
    let triples: u64 = runs.iter().map(|numbered| numbered.run.quads.len()).sum();
    workspace.handle.begin(Phase::SortingTriples, triples * (1 + passes));
}

/// Makes a list of the run at each index, on all workers.
pub(super) fn each_run<B: Block + Send + Sync>(
    workspace: &Workspace,
    runs: &[NumberedRun],
    make: impl Fn(usize, &Store) -> Result<List<Quad, B>> + Sync,
) -> Result<Vec<List<Quad, B>>> {
    let store = workspace.store();
    let lists = (0..runs.len()).into_par_iter().with_max_len(1).map(|index| make(index, &store));
    lists.inspect(|list| workspace.handle.advance(list.as_ref().map_or(0, List::len))).collect()
}

/// Merges lists, in as many passes as it takes, until at most `wanted` are left.
pub(super) fn merge_down<B: Block + Send + Sync>(
    workspace: &Workspace,
    mut lists: Vec<List<Quad, B>>,
    wanted: usize,
    merge: impl Fn(&Task<Quad, B>, &Store) -> Result<List<Quad, B>> + Sync,
) -> Result<Vec<List<Quad, B>>> {
    while lists.len() > wanted {
        let store = workspace.store();
        let groups = super::groups(lists, workspace.fan_in()).into_par_iter();
        let merge_group = |group| {
            let parts = tasks(group).into_par_iter().map(|task| merge(&task, &store));
            parts.collect::<Result<_>>().map(List::concat)
        };
        lists = groups.map(merge_group).collect::<Result<_>>()?;
    }
    workspace.handle.advance(u64::MAX);
    Ok(lists)
}

/// The distinct quads that the blocks have in `interval`, in order.
pub(super) fn merged<'a>(
    workspace: &Workspace,
    blocks: impl Iterator<Item = &'a QuadBlock>,
    interval: &Interval<Quad>,
) -> Vec<Quad> {
    let mut quads = QuadBlock::unpack_within(blocks, interval);
    workspace.handle.advance(quads.len() as u64);
    quads.sort_by_key(|&[a, b, c, d]| (a, b, c, d));
    quads.dedup_by(|a, b| a[2] == b[2] && a == b);
    quads
}
