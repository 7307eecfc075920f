//! The four sections of terms: shared (both subject and object), subjects, predicates and objects.
//!
//! HDT spells and sorts terms as the graph does its keys, so a section is a selection of those.

use std::array;

use super::encoding::control_information;
use super::file::File;
use super::section::{Section, SectionEncoder, SectionPart};
use crate::fault::Result;
use crate::graph::{Census, Flags, KeyReader, Numbered, Store};
use crate::hdt::{FOUR_SECTIONS, Part};

/// Subjects and objects that are not shared are each numbered from the end of the shared terms on.
pub(super) const MAPPING: u64 = 1;

/// The sections, in the order of the file.
#[derive(Clone, Copy)]
enum Role {
    Shared,
    Subject,
    Predicate,
    Object,
}

/// The section that a term is in as a subject or an object.
#[inline]
fn node_role(flags: Flags) -> Option<Role> {
    match (flags.has(Flags::SUBJECT), flags.has(Flags::OBJECT)) {
        (true, true) => Some(Role::Shared),
        (true, false) => Some(Role::Subject),
        (false, true) => Some(Role::Object),
        (false, false) => None,
    }
}

/// The terms that each section has of a census.
fn section_lengths(Census { subjects, predicates, objects, shared, .. }: Census) -> [u64; 4] {
    [shared, subjects - shared, predicates, objects - shared]
}

/// Gives HDT's ids, which start at 1, to the subjects and objects that follow those of a census.
pub(super) fn numbering(before: Census, shared_terms: u64) -> impl FnMut(Flags) -> u64 {
    let mut last_ids = section_lengths(before);
    last_ids[Role::Subject as usize] += shared_terms;
    last_ids[Role::Object as usize] += shared_terms;
    move |flags| {
        node_role(flags).map_or(0, |role| {
            last_ids[role as usize] += 1;
            last_ids[role as usize]
        })
    }
}

pub(super) struct Dictionary(Vec<Section>);

impl Dictionary {
    /// Takes the keys out of the graph.
    pub fn encode(graph: &mut Numbered) -> Result<Self> {
        let store = &graph.store();
        let parts = graph.encode_terms(|census, keys| encode_part(census, keys, store))?;
        let mut sections: [Vec<SectionPart>; 4] = Default::default();
        for part in parts {
            sections.iter_mut().zip(part).for_each(|(section, part)| section.extend(part));
        }
        let sections = sections.into_iter().map(|parts| Section::join(parts, store));
        sections.collect::<Result<_>>().map(Self)
    }

    /// The bytes of the sections' arrays.
    pub fn size(&self) -> u64 {
        self.0.iter().map(Section::size).sum()
    }

    pub fn write(self, file: &mut File<'_>) -> Result<()> {
        let elements = self.0.iter().map(Section::len).sum();
        let properties =
            [("elements", elements), ("mapping", MAPPING), ("sizeStrings", self.size())];
        file.write(&control_information(Part::Dictionary, FOUR_SECTIONS, &properties))?;
        self.0.into_iter().try_for_each(|section| section.write(file))
    }
}

/// `census` counts the terms before these keys, and with them.
fn encode_part(
    census: [Census; 2],
    mut keys: KeyReader,
    store: &Store,
) -> Result<Vec<Option<SectionPart>>> {
    let [starts, ends] = census.map(section_lengths);
    let mut sections: [_; 4] =
        array::from_fn(|role| SectionEncoder::new(starts[role]..ends[role], store));
    // What the key has in common with the last of each section is the least that it and the keys
    // in between have in common with the ones before them.
    let (mut key, mut shared) = (Vec::new(), [0; 4]);
    while keys.advance()? {
        let with_previous = keys.shared_with(&key);
        shared = shared.map(|length| length.min(with_previous));
        keys.update(&mut key);
        let mut push = |role: Role| {
            let shared = std::mem::replace(&mut shared[role as usize], usize::MAX);
            sections[role as usize].push(&key, shared)
        };
        if keys.flags().has(Flags::PREDICATE) {
            push(Role::Predicate)?;
        }
        node_role(keys.flags()).map_or(Ok(()), push)?;
    }
    sections.into_iter().map(SectionEncoder::finish).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_go_on_after_more_than_four_billion_shared_terms() {
        let mut number = numbering(Census::default(), 5 << 32);
        let roles = [Flags::OBJECT, Flags::SUBJECT | Flags::OBJECT, Flags::SUBJECT, Flags::OBJECT];
        let expected = [(5 << 32) + 1, 1, (5 << 32) + 1, (5 << 32) + 2];
        assert_eq!(roles.map(&mut number), expected);
    }
}
