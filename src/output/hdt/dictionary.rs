//! The four sections of terms: shared (both subject and object), subjects, predicates and objects.
//!
//! HDT spells and sorts terms as the graph does its keys, so a section is a selection of those.

use super::encoding::{
    Out, Packed, Part, control_information, preamble, write_checked, write_vbyte,
};
use crate::fault::Result;
use crate::graph::{Flags, Graph, Numbering, Spool, common_prefix};

pub(super) const FORMAT: &str = "<http://purl.org/HDT/hdt#dictionaryFour>";
/// Subjects and objects that are not shared are each numbered from the end of the shared terms on.
pub(super) const MAPPING: u64 = 1;
/// The strings in a block, of which only the first is stored whole.
pub(super) const BLOCK_SIZE: u64 = 16;

/// The type code of a section in plain front coding.
const FRONT_CODED: u8 = 2;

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

/// Gives HDT's ids, which start at 1, to terms that come in ascending order.
pub(super) fn numbering(shared_terms: u64) -> impl FnMut(Flags) -> Numbering {
    let mut last_ids = [0, shared_terms, 0, shared_terms];
    move |flags| {
        let node = node_role(flags).map_or(0, |role| {
            last_ids[role as usize] += 1;
            last_ids[role as usize]
        });
        // For other terms it repeats the last predicate's id, which takes less room than a 0.
        last_ids[Role::Predicate as usize] += u64::from(flags.has(Flags::PREDICATE));
        Numbering { node, predicate: last_ids[Role::Predicate as usize] }
    }
}

pub(super) struct Dictionary(Vec<Section>);

impl Dictionary {
    pub fn encode(graph: &Graph) -> Result<Self> {
        let mut sections = [(); 4].map(|()| SectionEncoder::new(graph));
        graph.visit_terms(|key, flags| {
            if flags.has(Flags::PREDICATE) {
                sections[Role::Predicate as usize].push(key.as_bytes())?;
            }
            node_role(flags).map_or(Ok(()), |role| sections[role as usize].push(key.as_bytes()))
        })?;
        sections.into_iter().map(|section| section.finish(graph)).collect::<Result<_>>().map(Self)
    }

    /// The bytes of the sections' arrays.
    pub fn size(&self) -> u64 {
        self.0.iter().map(|section| section.strings.len() + section.offsets.size()).sum()
    }

    pub fn write(self, out: Out) -> Result<()> {
        let elements = self.0.iter().map(|section| section.count).sum();
        let properties =
            [("elements", elements), ("mapping", MAPPING), ("sizeStrings", self.size())];
        out(&control_information(Part::Dictionary, FORMAT, &properties))?;
        for Section { count, offsets, strings } in self.0 {
            out(&preamble(&[FRONT_CODED], &[count, strings.len(), BLOCK_SIZE]))?;
            offsets.write_as_sequence(out)?;
            write_checked(strings, &[], out)?;
        }
        Ok(())
    }
}

struct Section {
    count: u64,
    /// Where each block of strings starts, and where the last one ends.
    offsets: Packed,
    strings: Spool,
}

struct SectionEncoder {
    count: u64,
    /// Eight bytes each, until it is known how wide they need to be.
    offsets: Spool,
    strings: Spool,
    previous: Vec<u8>,
}

impl SectionEncoder {
    fn new(graph: &Graph) -> Self {
        Self { count: 0, offsets: graph.spool(), strings: graph.spool(), previous: Vec::new() }
    }

    #[inline]
    fn push(&mut self, key: &[u8]) -> Result<()> {
        let begins_block = self.count.is_multiple_of(BLOCK_SIZE);
        if begins_block {
            self.offsets.append(|bytes| bytes.extend(self.strings.len().to_le_bytes()))?;
            self.previous.clear();
        }
        self.count += 1;
        let shared = common_prefix(&self.previous, key);
        self.previous.truncate(shared);
        self.previous.extend_from_slice(&key[shared..]);
        self.strings.append(|bytes| {
            if !begins_block {
                write_vbyte(shared as u64, bytes);
            }
            bytes.extend_from_slice(&key[shared..]);
            bytes.push(0);
        })
    }

    fn finish(self, graph: &Graph) -> Result<Section> {
        let mut offsets = Packed::new(self.strings.len(), graph.spool());
        self.offsets.drain(|bytes| {
            bytes.as_chunks().0.iter().try_for_each(|&word| offsets.push(u64::from_le_bytes(word)))
        })?;
        offsets.push(self.strings.len())?;
        Ok(Section { count: self.count, offsets, strings: self.strings })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_go_on_after_more_than_four_billion_shared_terms() {
        let mut number = numbering(5 << 32);
        let roles = [Flags::OBJECT, Flags::SUBJECT | Flags::OBJECT, Flags::SUBJECT, Flags::OBJECT];
        let expected = [(5 << 32) + 1, 1, (5 << 32) + 1, (5 << 32) + 2];
        assert_eq!(roles.map(|flags| number(flags).node), expected);
    }
}
