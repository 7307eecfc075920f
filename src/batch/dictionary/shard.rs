//! A hash table over [`Entries`], with linear probing.

use std::hint::black_box;

use super::entries::{Address, Entries};

/// 32 bits of an IRI's hash, never zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u32);

impl Tag {
    const VACANT: Self = Self(0);

    #[inline]
    pub fn of(hash: u64) -> Self {
        Self((hash >> 32) as u32 | 1)
    }
}

#[derive(Clone, Copy)]
#[repr(align(8))]
struct Slot {
    tag: Tag,
    place: Address,
}

#[derive(Default)]
pub(super) struct Shard {
    pub entries: Entries,
    slots: Vec<Slot>,
    len: usize,
}

impl Shard {
    /// Taken from the top of the tag, so that growing moves slots in order.
    #[inline]
    fn home(&self, tag: Tag) -> usize {
        ((u64::from(tag.0) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, index: usize) -> usize {
        (index + 1) & (self.slots.len() - 1)
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let mut index = self.home(slot.tag);
        while self.slots[index].tag != Tag::VACANT {
            index = self.after(index);
        }
        self.slots[index] = slot;
    }

    pub fn reserve(&mut self, more: usize) {
        let needed = (self.len + more) * 4 / 3 + 1;
        if needed > self.slots.len() {
            let vacant = Slot { tag: Tag::VACANT, place: Address::default() };
            let old = std::mem::replace(&mut self.slots, vec![vacant; needed.next_power_of_two()]);
            old.into_iter()
                .filter(|slot| slot.tag != Tag::VACANT)
                .for_each(|slot| self.place(slot));
        }
    }

    /// Brings into the cache what [`Self::find`] is likely to read.
    pub fn prefetch(&self, tags: impl Iterator<Item = Tag> + Clone) {
        let homes = tags.map(|tag| (tag, self.slots[self.home(tag)]));
        black_box(homes.clone().fold(0, |sum, (_, slot)| sum ^ slot.tag.0));
        let likely_hits = homes.filter(|&(tag, slot)| slot.tag == tag);
        black_box(likely_hits.fold(0, |sum, (_, slot)| sum ^ self.entries.touch(slot.place)));
    }

    #[inline]
    pub fn find(&self, tag: Tag, text: &[u8]) -> Option<u64> {
        let mut index = self.home(tag);
        loop {
            let slot = self.slots.get(index).filter(|slot| slot.tag != Tag::VACANT)?;
            if slot.tag == tag
                && let Some(id) = self.entries.id_if_equal(slot.place, text)
            {
                return Some(id);
            }
            index = self.after(index);
        }
    }

    /// Room must have been reserved.
    #[inline]
    pub fn add(&mut self, tag: Tag, text: &[u8], id: u64) {
        let place = self.entries.push(text, id);
        self.place(Slot { tag, place });
        self.len += 1;
    }
}
