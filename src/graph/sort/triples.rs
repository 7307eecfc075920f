//! Puts the triples of all runs in one order.

use super::groups::{Groups, ID_BITS, visit_sorted};
use super::order::{Columns, G};
use super::pass::Pass;
use super::quad_merge::{QuadMerge, merge_all, merge_down};
use super::run::Run;
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{Access, List, Quad, RowReader, RowWriter, Rows, Store};
use crate::graph::threads::Sorter;

/// The distinct quads, with their ids in these columns. Each run comes with the ids of its terms.
pub(in crate::graph) fn in_order(
    sorter: &Sorter,
    runs: Vec<(Run, List)>,
    columns: Columns,
) -> Result<List> {
    let sorted = sort_each(
        sorter,
        runs,
        |(run, _)| run,
        |(run, ids), store| {
            let (ids, mut writer) = (read_numbers(ids)?, RowWriter::new(store));
            visit_sorted(run, columns, |quad| writer.push(global(quad, columns, &ids)))?;
            writer.finish()
        },
    )?;
    merge_all::<RowReader<4>>(sorter, sorted)
}

/// See [`Numbered::encode_triples`](crate::graph::Numbered::encode_triples). Each run comes with a
/// number for each term, and one for each predicate.
pub(in crate::graph) fn renumbered<R: Send>(
    sorter: &Sorter,
    runs: Vec<((Run, List), List)>,
    second_start: u64,
    encode: impl Fn(QuadMerge) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    /// The bits beside a predicate's id. They are enough for eight million million terms.
    const OBJECT_BITS: u32 = u64::BITS - ID_BITS;
    let sorted = sort_each(
        sorter,
        runs,
        |((run, _), _)| run,
        |((run, nodes), numbers), store| {
            let nodes = read_numbers(nodes)?;
            assert!(nodes.iter().fold(0, |bits, number| bits | number) >> OBJECT_BITS == 0);
            // For each term: whether it is a predicate, and then its place among those.
            let mut places = vec![0_u32; run.terms];
            let mut groups = Groups::new(run, |[subject, predicate, object, _]| {
                places[predicate as usize] = 1;
                (subject, predicate << OBJECT_BITS | nodes[object as usize])
            })?;
            places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
            let (predicates, mut writer) = (read_numbers(numbers)?, RowWriter::new(store));
            for is_second in [false, true] {
                let wants = |subject: usize| (nodes[subject] >= second_start) == is_second;
                groups.visit(wants, |subject, rest| {
                    let predicate = predicates[places[(rest >> OBJECT_BITS) as usize] as usize];
                    writer.push([nodes[subject], predicate, rest % (1 << OBJECT_BITS), 0])
                })?;
            }
            writer.finish()
        },
    )?;
    merge_down(sorter, sorted, 1, encode)
}

pub(super) fn read_numbers(list: List) -> Result<Vec<u64>> {
    let mut numbers = Vec::with_capacity(list.len() as usize);
    for block in list.into_reader() {
        numbers.extend(Rows::<1>::new(block?).map(|[number]| number));
    }
    Ok(numbers)
}

/// A run's quad, arranged in `columns`, with the graph's ids.
#[inline]
pub(super) fn global(quad: Quad, columns: Columns, ids: &[u64]) -> Quad {
    std::array::from_fn(|place| match (columns[place], quad[place]) {
        (G, 0) => 0,
        (G, graph) => ids[graph as usize - 1] + 1,
        (_, term) => ids[term as usize],
    })
}

/// Makes a sorted list of each run, on all workers.
pub(super) fn sort_each<T: Send>(
    sorter: &Sorter,
    runs: Vec<T>,
    run_of: impl Fn(&T) -> &Run,
    sort: impl Fn(T, &Store) -> Result<List> + Sync,
) -> Result<Vec<List>> {
    let workspace = &*sorter.workspace;
    let quads: Vec<List> = runs.iter().map(|it| run_of(it).quads.clone()).collect();
    let steps = 1 + Pass::plan(workspace, &quads, 1).estimated_passes;
    let count: u64 = quads.into_iter().map(|list| list.len()).sum();
    workspace.handle.begin(Phase::SortingTriples, count * steps);

    // A run is larger than half a share only if it holds a huge term, which is copied on the way.
    let weight = |it: &T| {
        let size = run_of(it).size;
        size + 3 * size.saturating_sub(workspace.share() / 2)
    };
    let store = workspace.store(Access::InParts);
    let sort = |run| sort(run, &store).inspect(|list| workspace.handle.advance(list.len()));
    sorter.map(runs, weight, sort)
}
