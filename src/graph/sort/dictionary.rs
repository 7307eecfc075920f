//! Merges the terms of all runs, and tells each run the numbers of its own.
//!
//! A merge remembers where each input's terms went. Any numbering of its output can then be handed
//! down to its inputs, and so through all passes to the runs, in one sweep for each pass.

use std::mem;
use std::ops::{Add, Range};
use std::sync::Arc;

use rayon::prelude::*;

use super::run::{NumberedRun, Run};
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{
    Column, Flags, KeyBlock, KeyList, KeyWriter, Numbers, Store, Stored, Task, common_prefix, tasks,
};
use crate::graph::workspace::Workspace;

/// Every term of a graph. A term's id is its position.
pub(in crate::graph) struct Dictionary {
    pub keys: KeyList,
    pub census: Census,
    /// Whether it may be read into memory whole. If so, the runs no longer have their keys.
    pub is_small: bool,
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
    census: Census,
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
    pub fn merge(workspace: &Workspace, mut runs: Vec<Run>) -> Result<(Self, Vec<NumberedRun>)> {
        let fan_in = workspace.fan_in();
        let terms: u64 = runs.iter().map(|run| run.keys.len()).sum();
        workspace.handle.begin(Phase::MergingTerms, terms * super::passes(runs.len(), fan_in));

        // The runs' own keys are needed again only if the dictionary cannot be held in memory.
        let fits = |size| size <= workspace.room_for_dictionary();
        let is_small = fits(runs.iter().map(|run| run.keys.size()).sum());
        let keys_of =
            |run: &mut Run| if is_small { mem::take(&mut run.keys) } else { run.keys.clone() };
        let mut lists: Vec<KeyList> = runs.iter_mut().map(keys_of).collect();

        let (mut passes, mut census) = (Vec::new(), Census::default());
        while passes.is_empty() || lists.len() > 1 {
            let stores = Stores { keys: workspace.store(), places: workspace.store() };
            let groups = super::groups(lists, fan_in).into_par_iter();
            let results = groups.map(|group| merge(workspace, &stores, group));
            let merges: Vec<Merge>;
            (merges, lists) = results.collect::<Result<_>>()?;
            census = merges.last().map(|merge| merge.census).unwrap_or_default();
            passes.push(merges);
        }
        workspace.handle.advance(u64::MAX);

        let keys = lists.pop().unwrap_or_default();
        let is_small = is_small || fits(keys.size());
        if is_small {
            runs.iter_mut().for_each(|run| run.keys = KeyList::default());
        }
        let dictionary = Self { keys, census, is_small, passes };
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

fn merge(workspace: &Workspace, stores: &Stores, lists: Vec<KeyList>) -> Result<(Merge, KeyList)> {
    let inputs = lists.len();
    let results =
        tasks(lists).into_par_iter().map(|task| merge_interval(workspace, stores, inputs, &task));
    let (mut keys, mut census, mut parts) = (KeyList::default(), Census::default(), Vec::new());
    for (part_keys, part_census, places) in results.collect::<Result<Vec<_>>>()? {
        parts.push(Part { terms: keys.len()..keys.len() + part_keys.len(), places });
        keys.append(part_keys);
        census = census + part_census;
    }
    Ok((Merge { inputs, parts, census }, keys))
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

fn merge_interval(
    workspace: &Workspace,
    stores: &Stores,
    inputs: usize,
    task: &Task<Box<[u8]>, KeyBlock>,
) -> Result<(KeyList, Census, Places)> {
    let (blocks, interval) = (task.load()?, &task.interval);
    let shared = interval.high.as_ref().map_or(0, |high| common_prefix(&interval.low, high));
    let mut items = Vec::with_capacity(blocks.iter().map(|block| block.len()).sum());
    for (input, block) in task.inputs().zip(&blocks) {
        let end = interval.high.as_ref().map_or(block.len(), |high| block.count_below(high));
        items.extend((block.count_below(&interval.low)..end).map(|index| {
            let (key, flags) = block.get(index);
            Item { head: block.head(index, shared), key, input: input as u32, flags }
        }));
    }
    items.sort_by(|a, b| a.head.cmp(&b.head).then_with(|| a.key.cmp(b.key)));

    let mut keys = KeyWriter::new(&stores.keys, workspace.block_size(), interval.low.clone());
    let mut places = vec![Vec::new(); inputs];
    let has_nul = |block: &Arc<KeyBlock>| memchr::memchr(0, block.text().as_bytes()).is_some();
    let mut census = Census { has_nul: blocks.iter().any(has_nul), ..Census::default() };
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
