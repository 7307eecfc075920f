//! Distributive referents: descriptions with `aboutEach` or `aboutEachPrefix`.
//!
//! At the root's end they are put in order, because one can range over the Bag of another, and
//! their whole cost is checked. Then they are stated one statement at a time.

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::HashMap;

use super::index::Index;
use crate::batch::Resource;
use crate::fault::{Fault, Quoted, Repair, Result};
use crate::syntax::breach;
use crate::syntax::grammar::members::ordinal;
use crate::syntax::grammar::owned::{Object, Output, Statement, text_of};

/// What is charged for a subject, even if nothing is said about it.
const VISIT_COST: u64 = 8;
/// The bytes of the five statements that put one in a Bag, without the terms that they repeat.
const REIFICATION_COST: u64 = 400;

pub(super) enum Referent {
    Members(Resource),
    Prefix(Box<str>),
}

pub(super) struct Distribution {
    referent: Referent,
    bag: Option<Resource>,
    offset: u64,
    properties: Vec<(Resource, Object)>,
    /// Where its subjects are among the members, or among the sorted IRIs.
    subjects: Range<usize>,
    /// One for each statement, if there is a Bag.
    reifications: Vec<Resource>,
}

impl Distribution {
    pub fn new(referent: Referent, bag: Option<Resource>, offset: u64) -> Self {
        let (properties, reifications) = (Vec::new(), Vec::new());
        Self { referent, bag, offset, properties, subjects: 0..0, reifications }
    }

    pub fn add(&mut self, predicate: Resource, object: Object) {
        self.properties.push((predicate, object));
    }

    /// Faults are found at the root's end, so they say where the description was.
    fn complaint(&self, complaint: &str) -> String {
        let (attribute, value) = match &self.referent {
            Referent::Members(container) => ("aboutEach", text_of(container)),
            Referent::Prefix(prefix) => ("aboutEachPrefix", &**prefix),
        };
        format!("the {attribute} {} at byte {} {complaint}", Quoted(value), self.offset)
    }

    fn refuse(&self, complaint: &str, out: &mut Output<'_>) -> Result<()> {
        let fault = breach(self.complaint(complaint));
        out.repair(fault, Repair::SkippedElement, "passes over the description")
    }

    fn subjects<'a>(&self, index: &'a Index) -> &'a [Resource] {
        let all = match &self.referent {
            Referent::Members(id) => index.containers.get(id).map_or(&[][..], |it| &it.resources),
            Referent::Prefix(_) => index.sorted(),
        };
        &all[self.subjects.clone()]
    }

    fn find_subjects(&mut self, index: &mut Index, out: &mut Output<'_>) -> Result<()> {
        match &self.referent {
            Referent::Prefix(prefix) => {
                self.subjects = index.with_prefix(prefix);
                if self.subjects.is_empty() {
                    out.note_ignored(self.complaint("matches no resource of this document"));
                }
            }
            Referent::Members(id) => {
                let Some(container) = index.containers.get(id) else {
                    return self.refuse("names no container of this document", out);
                };
                self.subjects = 0..container.resources.len();
                if container.has_literals {
                    let fault = breach(self.complaint("ranges over literals"));
                    out.mend(fault, "they cannot be subjects and are passed over")?;
                }
            }
        }
        Ok(())
    }

    /// Charges for the text of all the statements.
    fn charge(&self, index: &Index, out: &mut Output<'_>) -> Result<()> {
        let size = |resource| text_of(resource).len() as u64;
        let count = self.properties.len() as u64;
        let shared: u64 = self.properties.iter().map(|(p, o)| size(p) + o.size() as u64).sum();
        let emitter = &mut *out.emitter;
        for subject in self.subjects(index) {
            let mut cost = VISIT_COST + shared + count * size(subject);
            if let Some(bag) = &self.bag {
                cost = 2 * cost + count * (REIFICATION_COST + size(bag));
            }
            if !emitter.budget.allows(cost, out.offset) {
                let what = self.complaint("states so much that the ratio of output to input");
                return Err(Fault::limit(&what, emitter.limits.expansion, "--max-expansion"));
            }
            emitter.budget.add(cost);
        }
        Ok(())
    }

    fn statement_count(&self) -> usize {
        self.subjects.len() * self.properties.len()
    }

    fn prepare(&mut self, index: &mut Index, out: &mut Output<'_>) -> Result<()> {
        self.find_subjects(index, out)?;
        self.charge(index, out)?;
        if let Some(bag) = self.bag.as_ref().and_then(|bag| index.containers.get_mut(bag)) {
            self.reifications = (0..self.statement_count()).map(|_| out.fresh_blank()).collect();
            bag.resources.extend_from_slice(&self.reifications);
        }
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Distributions {
    queue: VecDeque<Distribution>,
    /// The statements of the first that are made.
    stated: usize,
}

impl Distributions {
    pub fn extend(&mut self, distribution: Option<Distribution>) {
        self.queue.extend(distribution);
    }

    /// Finds the subjects of each, after those of all that fill the Bag it ranges over.
    pub fn plan(&mut self, index: &mut Index, out: &mut Output<'_>) -> Result<()> {
        // For each Bag that is still to be filled: how many fill it, and those that wait for it.
        let mut unfilled = HashMap::<Resource, (usize, Vec<Distribution>)>::default();
        for bag in self.queue.iter().filter_map(|distribution| distribution.bag.clone()) {
            unfilled.entry(bag).or_default().0 += 1;
        }
        let mut unplanned = std::mem::take(&mut self.queue);
        while let Some(mut distribution) = unplanned.pop_front() {
            if let Referent::Members(container) = &distribution.referent
                && let Some((1.., waiting)) = unfilled.get_mut(container)
            {
                waiting.push(distribution);
                continue;
            }
            distribution.prepare(index, out)?;
            let bag = distribution.bag.as_ref();
            if let Some((fillers, waiting)) = bag.and_then(|bag| unfilled.get_mut(bag)) {
                *fillers -= 1;
                if *fillers == 0 {
                    unplanned.extend(waiting.drain(..));
                }
            }
            self.queue.push_back(distribution);
        }
        let mut stuck: Vec<_> = unfilled.into_values().flat_map(|(_, waiting)| waiting).collect();
        stuck.sort_by_cached_key(|distribution| (distribution.offset, distribution.complaint("")));
        stuck.iter().try_for_each(|it| it.refuse("depends on a Bag that depends on itself", out))
    }

    /// Returns true once there is nothing left to state.
    pub fn state_next(&mut self, index: &Index, out: &mut Output<'_>) -> Result<bool> {
        let Some(first) = self.queue.front() else {
            return Ok(true);
        };
        if self.stated == first.statement_count() {
            self.stated = 0;
            self.queue.pop_front();
            return Ok(false);
        }
        let subject = first.subjects(index)[self.stated / first.properties.len()].clone();
        let (predicate, object) = first.properties[self.stated % first.properties.len()].clone();
        let id = first.reifications.get(self.stated);
        self.stated += 1;
        out.assert(Statement { subject, predicate, object }, id)?;
        if let Some((bag, id)) = first.bag.as_ref().zip(id) {
            out.state(bag, &ordinal(self.stated as u64), id.clone().into())?;
        }
        Ok(false)
    }
}
