//! Remembers the parts of start tags that lie outside attribute values.
//!
//! A *head* runs from `<`, or from the end of a value, through the next quote or `>`:
//! `<rdfs:label xml:lang="`, ` rdf:ID="` or ` />`. A document has few distinct heads, so one
//! look-up replaces scanning, checking and interning up to two names.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Short;
use crate::xml::chars::{is_space, trim_start};
use crate::xml::names::{Meaning, NameId, Names, Usage};

#[derive(Clone, Copy)]
pub(super) struct Head {
    /// Set if the head begins a tag.
    pub element: Option<NameId>,
    pub ending: Ending,
}

#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// `>`, or `/>` if `empty`.
    Close { empty: bool },
    /// An attribute's name, `=` and a quote.
    Value { attribute: NameId, quote: u8 },
}

pub(in crate::xml) struct TagCache {
    table: HashTable<(Box<[u8]>, Head)>,
    hasher: RandomState,
    weight: usize,
    /// A cache in front of the table: by hash, places in `shorts`.
    slots: Box<[u16; SLOTS]>,
    shorts: Vec<(Short<4>, Head)>,
}

const SLOTS: usize = 1 << 13;
const VACANT: u16 = u16::MAX;
/// Bytes of heads beyond which the table starts afresh.
const LARGEST_WEIGHT: usize = 1 << 20;

#[inline]
fn hash(hasher: &RandomState, bytes: &[u8]) -> u64 {
    let mut hasher = hasher.build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

#[inline(always)]
fn slot(short: &Short<4>) -> usize {
    (short.hash() >> (64 - SLOTS.ilog2())) as usize
}

impl Default for TagCache {
    fn default() -> Self {
        Self {
            table: HashTable::new(),
            hasher: RandomState::default(),
            weight: 0,
            slots: Box::new([VACANT; SLOTS]),
            shorts: Vec::new(),
        }
    }
}

impl TagCache {
    /// What the first `length` bytes say, if they were seen before.
    #[inline(always)]
    pub(super) fn known(&self, bytes: &[u8], length: usize) -> Option<&Head> {
        if let Some(short) = Short::read(bytes, length)
            && let Some((known, head)) = self.shorts.get(usize::from(self.slots[slot(&short)]))
            && known.equals(&short)
        {
            return Some(head);
        }
        self.find(bytes.get(..length)?)
    }

    #[inline(never)]
    fn find(&self, bytes: &[u8]) -> Option<&Head> {
        let found = self.table.find(hash(&self.hasher, bytes), |(known, _)| **known == *bytes);
        found.map(|(_, head)| head)
    }

    /// What `text[start..end]` says, or `None` if it is no well-formed head.
    #[inline(always)]
    pub(super) fn get<M: Meaning>(
        &mut self,
        text: &str,
        (start, end): (usize, usize),
        names: &mut Names<M>,
    ) -> Option<Head> {
        match self.known(text.as_bytes().get(start..)?, end - start) {
            Some(&head) => Some(head),
            None => self.learn(text.get(start..end)?, names),
        }
    }

    #[cold]
    fn learn<M: Meaning>(&mut self, text: &str, names: &mut Names<M>) -> Option<Head> {
        let head = parse(text, names)?;
        if self.weight > LARGEST_WEIGHT {
            *self = Self::default();
        }
        self.weight += text.len() + 128;
        let (hasher, bytes) = (&self.hasher, text.as_bytes());
        self.table.insert_unique(hash(hasher, bytes), (bytes.into(), head), |e| hash(hasher, &e.0));
        if let Some(short) = Short::of(bytes) {
            self.slots[slot(&short)] = self.shorts.len() as u16;
            self.shorts.push((short, head));
        }
        Some(head)
    }
}

fn parse<M: Meaning>(text: &str, names: &mut Names<M>) -> Option<Head> {
    let mut name = |text: &str, usage| {
        let length = text.bytes().position(|byte| is_space(byte) || b"/>=".contains(&byte))?;
        Some((names.intern(&text[..length], usage).ok()?, length))
    };
    let (element, rest) = match text.strip_prefix('<') {
        Some(tag) => name(tag, Usage::Element).map(|(id, length)| (Some(id), &tag[length..]))?,
        None => (None, text),
    };
    let ending = match trim_start(rest) {
        ">" => Ending::Close { empty: false },
        "/>" => Ending::Close { empty: true },
        spaced if spaced.len() < rest.len() => {
            let (attribute, length) = name(spaced, Usage::Attribute)?;
            match trim_start(trim_start(&spaced[length..]).strip_prefix('=')?).as_bytes() {
                &[quote @ (b'"' | b'\'')] => Ending::Value { attribute, quote },
                _ => return None,
            }
        }
        _ => return None,
    };
    Some(Head { element, ending })
}
