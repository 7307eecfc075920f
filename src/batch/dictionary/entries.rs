//! IRIs with their ids, packed into pages.
//!
//! An entry is a 64-bit header (the id, the number of a prefix, and the length of the rest), then
//! the rest of the IRI. A long rest has its length in 32 further bits.

use super::prefixes::{PrefixId, Prefixes};

const PAGE_BYTES: usize = 1 << 18;
/// Entries start at multiples of this, so that 32 bits address 16 GiB.
const ALIGNMENT: usize = 4;
const LONG: u8 = u8::MAX;

/// Where an entry starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Address(u32);

impl Address {
    #[inline]
    fn new(page: usize, start: usize) -> Self {
        let place = u32::try_from((page * PAGE_BYTES + start) / ALIGNMENT);
        Self(place.expect("the dictionary holds at most 512 GiB of IRIs"))
    }

    #[inline]
    fn split(self) -> (usize, usize) {
        let offset = self.0 as usize * ALIGNMENT;
        (offset / PAGE_BYTES, offset % PAGE_BYTES)
    }
}

struct Entry<'a> {
    id: u64,
    prefix: PrefixId,
    rest: &'a [u8],
}

impl<'a> Entry<'a> {
    #[inline]
    fn size(rest: usize) -> usize {
        (if rest < LONG.into() { 8 } else { 12 } + rest).next_multiple_of(ALIGNMENT)
    }

    #[inline]
    fn read(bytes: &'a [u8]) -> Self {
        let header = u64::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[..8]));
        let rest = match header as u8 {
            LONG => &bytes[12..][..bytemuck::pod_read_unaligned::<u32>(&bytes[8..12]) as usize],
            short => &bytes[8..][..short.into()],
        };
        Self { id: header >> 24, prefix: (header >> 8) as PrefixId, rest }
    }

    #[inline]
    fn write(&self, page: &mut Vec<u8>) {
        let end = page.len() + Self::size(self.rest.len());
        let length = self.rest.len().min(LONG.into());
        let header = self.id << 24 | u64::from(self.prefix) << 8 | length as u64;
        page.extend_from_slice(&header.to_le_bytes());
        if length == LONG.into() {
            page.extend_from_slice(&(self.rest.len() as u32).to_ne_bytes());
        }
        page.extend_from_slice(self.rest);
        // A copy of a fixed size needs no call.
        page.extend_from_slice(&[0; ALIGNMENT]);
        page.truncate(end);
    }
}

#[derive(Default)]
pub(super) struct Entries {
    /// An entry that is larger than a page has one to itself.
    pages: Vec<Vec<u8>>,
    prefixes: Prefixes,
}

impl Entries {
    #[inline]
    fn bytes_at(&self, place: Address) -> &[u8] {
        let (page, start) = place.split();
        &self.pages[page][start..]
    }

    /// Reads an entry's first byte.
    #[inline]
    pub fn touch(&self, place: Address) -> u8 {
        self.bytes_at(place)[0]
    }

    #[inline]
    pub fn id_if_equal(&self, place: Address, text: &[u8]) -> Option<u64> {
        let entry = Entry::read(self.bytes_at(place));
        (text.strip_prefix(self.prefixes.text(entry.prefix)) == Some(entry.rest))
            .then_some(entry.id)
    }

    /// The place from which [`Self::nth_text`] counts the entries that are added next.
    pub fn end(&self) -> Address {
        match self.pages.last() {
            Some(page) if page.len() < PAGE_BYTES => Address::new(self.pages.len() - 1, page.len()),
            _ => Address::new(self.pages.len(), 0),
        }
    }

    pub fn nth_text(&self, from: Address, mut steps: u64) -> Vec<u8> {
        let (mut page, mut start) = from.split();
        loop {
            if start == self.pages[page].len() {
                (page, start) = (page + 1, 0);
            }
            let entry = Entry::read(&self.pages[page][start..]);
            if steps == 0 {
                return [self.prefixes.text(entry.prefix), entry.rest].concat();
            }
            start += Entry::size(entry.rest.len());
            steps -= 1;
        }
    }

    #[inline]
    pub fn push(&mut self, text: &[u8], id: u64) -> Address {
        let (prefix, rest) = self.prefixes.split(text);
        let room = Entry::size(rest.len()) + ALIGNMENT;
        if self.pages.last().is_none_or(|page| page.len() + room > PAGE_BYTES) {
            self.pages.push(Vec::with_capacity(room.max(PAGE_BYTES)));
        }
        let number = self.pages.len() - 1;
        let place = Address::new(number, self.pages[number].len());
        Entry { id, prefix, rest }.write(&mut self.pages[number]);
        place
    }
}
