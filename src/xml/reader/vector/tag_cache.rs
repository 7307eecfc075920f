//! Remembers the parts of start tags that lie outside attribute values.
//!
//! A *tag part* runs from `<`, or from the end of a value, through the next quote or `>`:
//! `<rdfs:label xml:lang="`, ` rdf:ID="` or ` />`. A document has few distinct ones, so one
//! look-up replaces scanning, checking and interning up to two names.

use std::cell::Cell;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::scan::Padded;
use crate::xml::chars::{is_space, trim_start};
use crate::xml::names::{Meaning, NameId, Names, NamespaceId, Usage};

/// The names in a tag part.
#[derive(Clone)]
pub(super) struct TagPart {
    /// [`NameId::NONE`] unless the part begins a tag.
    pub element: NameId,
    /// [`NameId::NONE`] unless the part ends with a quote.
    pub attribute: NameId,
    /// If that attribute declares a namespace, the one that it declared here last.
    pub namespace: Cell<NamespaceId>,
    /// The [`Names::generation`] in which both names were last found to be resolved.
    resolved_in: Cell<u64>,
}

impl TagPart {
    /// For the first part of a tag: whether its names are up to date with the bindings in scope.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_resolved<M: Meaning>(&self, names: &Names<M>) -> bool {
        if self.resolved_in.get() != names.generation() {
            let is_resolved = |id| names.is_resolved(id);
            if !(self.attribute.get().is_none_or(is_resolved) && is_resolved(self.element)) {
                return false;
            }
            self.resolved_in.set(names.generation());
        }
        true
    }
}

pub(in crate::xml::reader) struct TagCache {
    table: HashTable<(Box<[u8]>, TagPart)>,
    hasher: RandomState,
    /// Roughly the bytes in use.
    memory: usize,
    /// A quicker table in front of `table`, in which a collision displaces the older part. For
    /// each hash it has an index into `padded`.
    slots: Box<[u16; SLOTS]>,
    padded: Vec<(Padded<4>, TagPart)>,
}

const SLOTS: usize = 1 << 13;
const VACANT: u16 = u16::MAX;
/// The memory at which the cache starts afresh. It also keeps the indices below [`VACANT`].
const MOST_MEMORY: usize = 1 << 20;

#[inline(always)]
fn slot(padded: &Padded<4>) -> usize {
    (padded.hash() >> (64 - SLOTS.ilog2())) as usize
}

impl Default for TagCache {
    fn default() -> Self {
        // `Box::new` would build the array on the stack, which may be small.
        let slots = vec![VACANT; SLOTS].try_into().expect("the length is right");
        let hasher = RandomState::default();
        Self { table: HashTable::new(), hasher, memory: 0, slots, padded: Vec::new() }
    }
}

impl TagCache {
    /// The part that the first `length` bytes are, if it was seen before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn get(&self, bytes: &[u8], length: usize) -> Option<&TagPart> {
        if let Some(padded) = Padded::read(bytes, length)
            && let Some((known, part)) = self.padded.get(usize::from(self.slots[slot(&padded)]))
            && known.equals(&padded)
        {
            return Some(part);
        }
        self.find(bytes, length)
    }

    #[cold]
    #[inline(never)]
    fn find(&self, bytes: &[u8], length: usize) -> Option<&TagPart> {
        let bytes = bytes.get(..length)?;
        let found = self.table.find(self.hasher.hash_one(bytes), |(known, _)| **known == *bytes);
        found.map(|(_, part)| part)
    }

    /// Parses and remembers a new part. `None` if it is not well-formed.
    #[cold]
    pub(super) fn learn<M: Meaning>(
        &mut self,
        text: &str,
        names: &mut Names<M>,
    ) -> Option<TagPart> {
        let part = parse(text, names)?;
        if self.memory > MOST_MEMORY {
            *self = Self::default();
        }
        self.memory += text.len() + 128;
        let (hash, bytes) = (|bytes: &[u8]| self.hasher.hash_one(bytes), text.as_bytes());
        self.table.insert_unique(hash(bytes), (bytes.into(), part.clone()), |it| hash(&it.0));
        if let Some(padded) = Padded::of(bytes) {
            self.slots[slot(&padded)] = self.padded.len() as u16;
            self.padded.push((padded, part.clone()));
        }
        Some(part)
    }
}

fn parse<M: Meaning>(text: &str, names: &mut Names<M>) -> Option<TagPart> {
    let mut name = |text: &str, usage| {
        let length = text.bytes().position(|byte| is_space(byte) || b"/>=".contains(&byte))?;
        Some((names.intern(&text[..length], usage).ok()?, length))
    };
    let (element, rest) = match text.strip_prefix('<') {
        Some(tag) => name(tag, Usage::Element).map(|(id, length)| (id, &tag[length..]))?,
        None => (NameId::NONE, text),
    };
    let attribute = match trim_start(rest) {
        ">" | "/>" => NameId::NONE,
        spaced if spaced.len() < rest.len() => {
            let (attribute, length) = name(spaced, Usage::Attribute)?;
            let quote = trim_start(trim_start(&spaced[length..]).strip_prefix('=')?);
            matches!(quote, "\"" | "'").then_some(attribute)?
        }
        _ => return None,
    };
    Some(TagPart {
        element,
        attribute,
        namespace: Cell::default(),
        resolved_in: Cell::new(u64::MAX),
    })
}
