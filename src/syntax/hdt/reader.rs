//! Reads a range of triples into a batch.
//!
//! What a triple gives does not depend on the range that it is read in: a term is made again for
//! each triple if it draws a warning, and a range whose lookup fails is narrowed to the first triple
//! that fails by itself.

use std::ops::Range;

use foldhash::HashMap;

use super::dictionary::Strings;
use super::terms::{self, Role};
use super::{Cursor, File};
use crate::batch::{FULL_WEIGHT, TermId, Triple};
use crate::fault::Result;
use crate::syntax::Emitter;

/// The longest range. No more triples fit in a batch.
pub(crate) const MOST_TRIPLES: u64 = 16 << 10;

/// A range is cut short where its batch reaches this weight, and halved if its strings alone do.
const LARGEST_WEIGHT: usize = 2 * FULL_WEIGHT;

/// A term is stored once, but a writer repeats it for each triple. So this fraction of a triple's
/// text counts towards the weight of the batch.
const REPEATED_FRACTION: usize = 16;

/// Holds only buffers, so it can read the ranges of any file in any order.
#[derive(Default)]
pub(in crate::syntax) struct Reader {
    buffers: [Vec<u8>; 4],
    /// The triples of the range, as indices into `entries`.
    triples: Vec<[u32; 3]>,
    /// The distinct terms of the range.
    entries: Vec<Entry>,
    /// The index of each term's entry, by its number in the dictionary.
    indices: HashMap<u64, u32>,
    /// The same pairs in ascending order, and their numbers alone.
    sorted: Vec<(u64, u32)>,
    numbers: Vec<u64>,
    strings: Strings,
}

#[derive(Clone, Default)]
struct Entry {
    string: Range<usize>,
    /// Set once the term is in the batch, if it can be used again without a warning.
    term: Option<TermId>,
}

impl Reader {
    /// Reads between one and `count` triples, and returns how many. `longest` bounds one string.
    pub fn read(
        &mut self,
        file: &File,
        (from, mut count): (Cursor, u64),
        longest: usize,
        out: &mut Emitter,
    ) -> Result<u64> {
        debug_assert!((1..=MOST_TRIPLES).contains(&count));
        let found = loop {
            let room = if count > 1 { LARGEST_WEIGHT } else { longest.saturating_mul(3) };
            match self.look_up(file, (from, count), room) {
                Ok(true) => break Ok(()),
                _ if count > 1 => count /= 2,
                Ok(false) => break Err(out.too_large()),
                Err(fault) => break Err(fault),
            }
        };
        let found = file.bytes.check().and(found).map_err(|fault| fault.at(from.triple));
        let outcome = found.and_then(|()| self.add_triples(from.triple, out));
        self.strings.release(2 * LARGEST_WEIGHT);
        outcome
    }

    /// Finds the ids and strings of a range. Returns false if the strings do not fit in `room` bytes.
    fn look_up(&mut self, file: &File, range: (Cursor, u64), room: usize) -> Result<bool> {
        let Self { buffers, triples, entries, indices, sorted, numbers, strings } = self;
        triples.clear();
        indices.clear();
        sorted.clear();
        // No number is that large, and most triples repeat a term of the one before.
        let mut last = [(u64::MAX, 0); 3];
        file.triples.read(&file.bytes, range, buffers, |ids| {
            for (last, number) in last.iter_mut().zip(file.dictionary.numbers(ids)?) {
                if last.0 != number {
                    let index = indices.entry(number).or_insert_with(|| {
                        sorted.push((number, sorted.len() as u32));
                        sorted.len() as u32 - 1
                    });
                    *last = (number, *index);
                }
            }
            triples.push(last.map(|(_, index)| index));
            Ok(())
        })?;
        sorted.sort_unstable_by_key(|&(number, _)| number);
        numbers.clear();
        numbers.extend(sorted.iter().map(|&(number, _)| number));
        if !file.dictionary.look_up(&file.bytes, numbers, room, strings)? {
            return Ok(false);
        }
        entries.clear();
        entries.resize(sorted.len(), Entry::default());
        let mut start = 0;
        for (&(_, index), &end) in sorted.iter().zip(&strings.ends) {
            entries[index as usize].string = std::mem::replace(&mut start, end)..end;
        }
        Ok(true)
    }

    /// Adds the triples that were looked up, while they fit, and returns how many. The first has the
    /// index `first`.
    fn add_triples(&mut self, first: u64, out: &mut Emitter) -> Result<u64> {
        let bytes = &self.strings.text[..];
        let text = simdutf8::basic::from_utf8(bytes).ok();
        for (at, indices) in (first..).zip(&self.triples) {
            if at > first && out.batch.weight() >= LARGEST_WEIGHT {
                return Ok(at - first);
            }
            let (mut made, mut length) = ([None; 3], 0);
            for ((made, role), &index) in made.iter_mut().zip(Role::ALL).zip(indices) {
                let entry = &mut self.entries[index as usize];
                let string = &bytes[entry.string.clone()];
                length += string.len();
                *made = match entry.term {
                    _ if !role.allows(string) => role.refuse(string, at, out)?,
                    Some(term) => Some(term),
                    None => entry.make(bytes, text, at, out).map_err(|fault| fault.at(at))?,
                };
            }
            if let [Some(subject), Some(predicate), Some(object)] = made {
                out.triple(Triple { subject, predicate, object }, at)?;
                out.batch.add_weight((length / REPEATED_FRACTION) as isize);
            }
        }
        Ok(self.triples.len() as u64)
    }
}

impl Entry {
    /// `text` is `bytes`, if all of that is UTF-8.
    #[inline(never)]
    fn make(
        &mut self,
        bytes: &[u8],
        text: Option<&str>,
        at: u64,
        out: &mut Emitter,
    ) -> Result<Option<TermId>> {
        let warnings = out.batch.warning_count();
        let term = match text.and_then(|text| text.get(self.string.clone())) {
            Some(string) => terms::term(string, at, out)?,
            None => terms::unchecked_term(&bytes[self.string.clone()], at, out)?,
        };
        // The lints look at a literal only when it is new.
        self.term = term.filter(|_| out.batch.warning_count() == warnings && !out.lints());
        Ok(term)
    }
}
