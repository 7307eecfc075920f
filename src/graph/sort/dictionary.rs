//! Merges the terms of all runs, and gives each run the ids of its terms.
//!
//! A merge remembers which inputs had each term. A number or a key for each term of its output can
//! then be handed down to its inputs, and so through all passes to the runs.

use std::mem;

use super::census::Census;
use super::key_merge::{MergedKeys, merge_keys};
use super::pass::Pass;
use super::sources::visit_sources;
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{
    Access, Flags, KeyReader, KeyWriter, LONGEST_BOUND, List, RowReader, RowWriter, Store,
};
use crate::graph::threads::Sorter;

/// Every term of a graph. A term's id is its position.
#[derive(Clone)]
pub(in crate::graph) struct Dictionary {
    pub census: Census,
    /// The keys of each part of the last merge.
    keys: Vec<List>,
    /// The merges of each pass. The last pass has one.
    passes: Vec<Vec<Merge>>,
}

#[derive(Clone)]
struct Merge {
    inputs: usize,
    parts: Vec<Part>,
}

/// What one task of a merge did.
#[derive(Clone)]
struct Part {
    /// The merge's terms before this part, and with it.
    before: Census,
    after: Census,
    sources: List,
    /// The bytes that the task took. Handing down takes as many.
    weight: usize,
}

/// A part, and where to write what each input of its merge gets.
struct Distribution<'a> {
    part: &'a Part,
    inputs: usize,
    store: &'a Store,
}

/// Numbers terms one after the other.
pub(in crate::graph) fn counter(mut next: u64) -> impl FnMut(Flags) -> u64 {
    move |_| {
        next += 1;
        next - 1
    }
}

impl Dictionary {
    pub fn merge(sorter: &Sorter, mut lists: Vec<List>) -> Result<Self> {
        let workspace = &*sorter.workspace;
        let mut passes = Vec::new();
        loop {
            let pass = Pass::plan(workspace, &lists, 1);
            if passes.is_empty() {
                let terms: u64 = lists.iter().map(List::len).sum();
                workspace.handle.begin(Phase::MergingTerms, terms * pass.estimated_passes);
            }
            let stores = (&workspace.store(Access::InParts), &workspace.store(Access::Whole));
            let merge = |it, weight| Ok((merge_keys(it, stores, &workspace.handle)?, weight));
            let results = pass.run(sorter, &mut lists, LONGEST_BOUND, merge)?;
            let (merges, mut keys): (Vec<_>, Vec<_>) =
                pass.merges.iter().zip(results).map(|(&inputs, it)| Merge::new(inputs, it)).unzip();
            let census = merges[0].parts.last().map(|part| part.after).unwrap_or_default();
            passes.push(merges);
            if pass.is_last {
                workspace.handle.end_phase();
                return Ok(Self { census, keys: keys.remove(0), passes });
            }
            lists.splice(..0, keys.into_iter().map(List::concat));
        }
    }

    pub fn passes(&self) -> usize {
        self.passes.len()
    }

    pub fn keys(&self) -> List {
        List::concat(self.keys.iter().cloned())
    }

    /// Takes the keys out, in parts. Each comes with the census before it and after it.
    pub fn take_keys(&mut self) -> Vec<([Census; 2], List)> {
        let parts = self.passes.last().into_iter().flat_map(|pass| &pass[0].parts);
        parts.map(|part| [part.before, part.after]).zip(mem::take(&mut self.keys)).collect()
    }

    /// For each run, the ids of its terms.
    pub fn ids(&self, sorter: &Sorter) -> Result<Vec<List>> {
        self.numbers(sorter, Flags::default(), |before| counter(before.terms))
    }

    /// For each run, a number for each term that has this role there. The role is
    /// [`Flags::PREDICATE`], or no flag for all terms. `numbering` gives a function that numbers the terms after a census.
    pub fn numbers<N: FnMut(Flags) -> u64>(
        &self,
        sorter: &Sorter,
        role: Flags,
        numbering: impl Fn(Census) -> N + Sync,
    ) -> Result<Vec<List>> {
        let last = self.passes.len() - 1;
        let mut lists = self.hand_down(sorter, last, vec![List::default()], role, |to, _, _| {
            let mut number = numbering(to.part.before);
            to.numbers(role, |flags| Ok(number(flags)))
        })?;
        for pass in (0..last).rev() {
            lists = self.hand_down(sorter, pass, lists, role, |to, numbers, skipped| {
                let mut numbers = RowReader::<1>::new(numbers);
                let mut next = || Ok(numbers.next()?.expect("each term has a number")[0]);
                (0..skipped).try_for_each(|_| next().map(drop))?;
                to.numbers(role, |_| next())
            })?;
        }
        Ok(lists)
    }

    /// For each run, the keys of its terms, all of them whole.
    pub fn into_keys_of_runs(mut self, sorter: &Sorter) -> Result<Vec<List>> {
        let mut lists = vec![List::concat(mem::take(&mut self.keys))];
        for pass in (0..self.passes.len()).rev() {
            lists =
                self.hand_down(sorter, pass, lists, Flags::default(), |to, keys, skipped| {
                    to.keys(keys, skipped)
                })?;
        }
        Ok(lists)
    }

    /// Turns a list for each output of a pass into one for each input. `hand` gets a part, the
    /// segments that hold its items, and the number of other items with which those begin.
    fn hand_down(
        &self,
        sorter: &Sorter,
        pass: usize,
        mut above: Vec<List>,
        role: Flags,
        hand: impl Fn(Distribution<'_>, List, u64) -> Result<Vec<List>> + Sync,
    ) -> Result<Vec<List>> {
        let merges = &self.passes[pass];
        let store =
            &sorter.workspace.store(if pass == 0 { Access::Whole } else { Access::InParts });
        let position = |it: Census| if role == Flags::PREDICATE { it.predicates } else { it.terms };
        let mut tasks = Vec::new();
        for (merge, list) in merges.iter().zip(above.drain(..merges.len())) {
            let starts = list.starts();
            for part in &merge.parts {
                let items = list.at(&starts, position(part.before)..position(part.after));
                tasks.push((Distribution { part, inputs: merge.inputs, store }, items));
            }
        }
        let results = sorter.map(
            tasks,
            |(to, _)| to.part.weight,
            |(to, (list, skipped))| hand(to, list, skipped),
        )?;
        let (mut results, mut below) = (results.into_iter(), Vec::new());
        for merge in merges {
            let mut lists = vec![List::default(); merge.inputs];
            for pieces in results.by_ref().take(merge.parts.len()) {
                lists.iter_mut().zip(pieces).for_each(|(list, piece)| list.append(piece));
            }
            below.append(&mut lists);
        }
        below.append(&mut above);
        Ok(below)
    }
}

impl Merge {
    /// Also gives the keys of each part.
    fn new(inputs: usize, results: Vec<(MergedKeys, usize)>) -> (Self, Vec<List>) {
        let mut after = Census::default();
        let part = |(MergedKeys { keys, sources, census }, weight)| {
            let before = after;
            after += census;
            (Part { before, after, sources, weight }, keys)
        };
        let (parts, keys) = results.into_iter().map(part).unzip();
        (Self { inputs, parts }, keys)
    }
}

impl Distribution<'_> {
    fn numbers(
        self,
        role: Flags,
        mut number: impl FnMut(Flags) -> Result<u64>,
    ) -> Result<Vec<List>> {
        let mut writers: Vec<_> = (0..self.inputs).map(|_| RowWriter::new(self.store)).collect();
        visit_sources(self.part.sources.clone(), role, |flags, inputs| {
            let number = number(flags)?;
            inputs.iter().try_for_each(|&input| writers[usize::from(input)].push([number]))
        })?;
        writers.into_iter().map(RowWriter::finish).collect()
    }

    fn keys(self, keys: List, skipped: u64) -> Result<Vec<List>> {
        let mut writers: Vec<_> = (0..self.inputs).map(|_| KeyWriter::new(self.store)).collect();
        let (mut reader, mut key) = (KeyReader::new(keys), Vec::new());
        let mut next = |key: &mut Vec<u8>| -> Result<Flags> {
            assert!(reader.advance()?, "each term has a key");
            reader.update(key);
            Ok(reader.flags())
        };
        (0..skipped).try_for_each(|_| next(&mut key).map(drop))?;
        visit_sources(self.part.sources.clone(), Flags::default(), |_, inputs| {
            let flags = next(&mut key)?;
            inputs.iter().try_for_each(|&input| writers[usize::from(input)].push(&key, 0, flags))
        })?;
        writers.into_iter().map(KeyWriter::finish).collect()
    }
}
