//! Merges the terms of all runs, and tells each run the numbers of its own.
//!
//! A merge remembers where each input's terms went. Any numbering of its output can then be handed
//! down to its inputs, and so through all passes to the runs, in one sweep for each pass.

use std::ops::{Add, Range};
use std::sync::Arc;

use rayon::prelude::*;

use super::keys::leading_bytes;
use super::run::{NumberedRun, Run};
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{
    Column, Flags, Interval, KeyBlock, KeyList, KeyWriter, List, Store, Stored, common_prefix,
    intervals,
};
use crate::graph::workspace::Workspace;

/// A number for each term of a list of keys.
pub(in crate::graph) type Numbers = List<(), Column>;

impl Numbers {
    pub fn read(&self, positions: Range<u64>) -> Result<Vec<u64>> {
        let mut numbers = Vec::with_capacity((positions.end - positions.start) as usize);
        for entry in self.at(positions.clone()) {
            let skipped = positions.start.saturating_sub(entry.start) as usize;
            let column = entry.block.load()?;
            let end = (positions.end - entry.start).min(column.len() as u64) as usize;
            numbers.extend((skipped..end).map(|index| column.get(index)));
        }
        Ok(numbers)
    }

    pub fn read_all(&self) -> Result<Vec<u64>> {
        self.read(0..self.len())
    }
}

/// Every term of a graph. A term's id is its position.
pub(in crate::graph) struct Dictionary {
    pub keys: KeyList,
    pub census: Census,
    /// The merges of each pass, in the order of their inputs. The last pass has one.
    passes: Vec<Vec<Merge>>,
}

/// How many terms there are of some kinds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Census {
    pub subjects: u64,
    pub predicates: u64,
    pub objects: u64,
    /// Terms that are both a subject and an object.
    pub shared: u64,
    pub triple_terms: u64,
    pub has_nul: bool,
}

struct Merge {
    inputs: usize,
    parts: Vec<Part>,
}

/// What one task of a merge did.
struct Part {
    /// The positions of its terms in the output.
    terms: Range<u64>,
    places: Places,
}

/// Each input that had terms in a part, and where those are among the part's terms.
type Places = Vec<(usize, Stored<Column>)>;

/// Where the results of a pass go.
struct Stores {
    keys: Store,
    places: Store,
}

impl Dictionary {
    pub fn merge(workspace: &Workspace, runs: Vec<Run>) -> Result<(Self, Vec<NumberedRun>)> {
        let fan_in = workspace.fan_in();
        let terms: u64 = runs.iter().map(|run| run.keys.len()).sum();
        workspace.handle.begin(Phase::MergingTerms, terms * super::passes(runs.len(), fan_in));

        let (mut passes, mut merged) = (Vec::new(), Vec::<(KeyList, Census)>::new());
        while passes.is_empty() || merged.len() > 1 {
            let inputs: Vec<&KeyList> = match passes.len() {
                0 => runs.iter().map(|run| &run.keys).collect(),
                _ => merged.iter().map(|(keys, _)| keys).collect(),
            };
            let stores = Stores { keys: workspace.store(), places: workspace.store() };
            let groups = inputs.par_chunks(super::group_size(inputs.len(), fan_in));
            let results = groups.map(|group| merge(workspace, &stores, group));
            let (merges, outputs) = results.collect::<Result<(Vec<_>, Vec<_>)>>()?;
            passes.push(merges);
            merged = outputs;
        }
        workspace.handle.advance(u64::MAX);

        let (keys, census) = merged.pop().unwrap_or_default();
        let dictionary = Self { keys, census, passes };
        let ids = dictionary.hand_down(workspace, |positions| Ok(positions.collect()))?;
        let runs = runs.into_iter().zip(ids).map(|(run, ids)| NumberedRun { run, ids });
        Ok((dictionary, runs.collect()))
    }

    pub fn passes(&self) -> usize {
        self.passes.len()
    }

    /// The numbers of each run's terms, given those of any range of ids.
    pub fn hand_down(
        &self,
        workspace: &Workspace,
        numbers_at: impl Fn(Range<u64>) -> Result<Vec<u64>> + Sync,
    ) -> Result<Vec<Numbers>> {
        let mut above: Option<Vec<Numbers>> = None;
        for pass in self.passes.iter().rev() {
            let store = workspace.store();
            let below = pass.par_iter().enumerate().map(|(index, merge)| match &above {
                Some(numbers) => merge.hand_down(&store, |terms| numbers[index].read(terms)),
                None => merge.hand_down(&store, &numbers_at),
            });
            above = Some(below.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
        }
        Ok(above.unwrap_or_default())
    }
}

impl Merge {
    fn hand_down(
        &self,
        store: &Store,
        numbers_at: impl Fn(Range<u64>) -> Result<Vec<u64>> + Sync,
    ) -> Result<Vec<Numbers>> {
        let hand_down_part = |part: &Part| {
            let numbers = numbers_at(part.terms.clone())?;
            let pick = |(input, places): &(usize, Stored<Column>)| {
                let places = places.load()?;
                let column = Column::new(places.iter().map(|place| numbers[place as usize]));
                Ok((*input, column.len(), store.put(column)?))
            };
            part.places.iter().map(pick).collect::<Result<Vec<_>>>()
        };
        let parts = self.parts.par_iter().map(hand_down_part).collect::<Result<Vec<_>>>()?;
        let mut lists: Vec<_> = (0..self.inputs).map(|_| Numbers::default()).collect();
        for (input, count, column) in parts.into_iter().flatten() {
            lists[input].push((), count, column);
        }
        Ok(lists)
    }
}

fn merge(
    workspace: &Workspace,
    stores: &Stores,
    inputs: &[&KeyList],
) -> Result<(Merge, (KeyList, Census))> {
    let tasks = intervals(inputs).into_par_iter();
    let results = tasks.map(|interval| merge_interval(workspace, stores, inputs, &interval));
    let (mut keys, mut census, mut parts) = (KeyList::default(), Census::default(), Vec::new());
    for (part_keys, part_census, places) in results.collect::<Result<Vec<_>>>()? {
        parts.push(Part { terms: keys.len()..keys.len() + part_keys.len(), places });
        keys.append(part_keys);
        census = census + part_census;
    }
    Ok((Merge { inputs: inputs.len(), parts }, (keys, census)))
}

/// A key of one input.
#[derive(Clone, Copy)]
struct Item<'a> {
    /// The first bytes in which the interval's keys can differ. They decide most comparisons.
    head: u64,
    key: &'a str,
    input: u32,
    flags: Flags,
}

/// The input's keys in `interval`.
fn within<'a>(
    blocks: &'a [Arc<KeyBlock>],
    interval: &Interval<Box<[u8]>>,
) -> impl Iterator<Item = (&'a str, Flags)> {
    blocks.iter().flat_map(|block| {
        let end = interval.high.as_ref().map_or(block.len(), |high| block.count_below(high));
        (block.count_below(&interval.low)..end).map(|index| block.get(index))
    })
}

fn merge_interval(
    workspace: &Workspace,
    stores: &Stores,
    inputs: &[&KeyList],
    interval: &Interval<Box<[u8]>>,
) -> Result<(KeyList, Census, Places)> {
    let blocks = inputs.iter().map(|input| input.load_within(interval));
    let blocks = blocks.collect::<Result<Vec<_>>>()?;
    let shared = interval.high.as_ref().map_or(0, |high| common_prefix(&interval.low, high));
    let mut items = Vec::with_capacity(blocks.iter().flatten().map(|block| block.len()).sum());
    for (input, blocks) in (0..).zip(&blocks) {
        within(blocks, interval).for_each(|(key, flags)| {
            let head = (leading_bytes(&key.as_bytes()[shared..]) >> 64) as u64;
            items.push(Item { head, key, input, flags });
        });
    }
    items.sort_by(|a, b| a.head.cmp(&b.head).then_with(|| a.key.cmp(b.key)));

    let mut keys = KeyWriter::new(&stores.keys, workspace.block_size(), interval.low.clone());
    let mut places = vec![Vec::new(); inputs.len()];
    let has_nul = |block: &Arc<KeyBlock>| memchr::memchr(0, block.text().as_bytes()).is_some();
    let mut census = Census { has_nul: blocks.iter().flatten().any(has_nul), ..Census::default() };
    for (place, equal) in (0_u32..).zip(items.chunk_by(|a, b| a.head == b.head && a.key == b.key)) {
        let mut flags = Flags::default();
        for item in equal {
            flags |= item.flags;
            places[item.input as usize].push(place);
        }
        census.count(equal[0].key, flags);
        keys.push(equal[0].key, flags)?;
    }
    workspace.handle.advance(items.len() as u64);

    let places = places.into_iter().enumerate().filter(|(_, places)| !places.is_empty());
    let places = places.map(|(input, places)| {
        Ok((input, stores.places.put(Column::new(places.iter().map(|&place| place.into())))?))
    });
    Ok((keys.finish()?, census, places.collect::<Result<_>>()?))
}

impl Census {
    #[inline]
    fn count(&mut self, key: &str, flags: Flags) {
        self.subjects += u64::from(flags.has(Flags::SUBJECT));
        self.predicates += u64::from(flags.has(Flags::PREDICATE));
        self.objects += u64::from(flags.has(Flags::OBJECT));
        self.shared += u64::from(flags.has(Flags::SUBJECT | Flags::OBJECT));
        self.triple_terms += u64::from(key.starts_with('<'));
    }
}

impl Add for Census {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            subjects: self.subjects + other.subjects,
            predicates: self.predicates + other.predicates,
            objects: self.objects + other.objects,
            shared: self.shared + other.shared,
            triple_terms: self.triple_terms + other.triple_terms,
            has_nul: self.has_nul || other.has_nul,
        }
    }
}
