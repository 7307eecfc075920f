//! Merges lists of keys without reading their common starts again.
//!
//! This is offset-value coding. A key's code in the tournament says in which word of eight bytes it
//! first differs from the key that last beat it, and what that word is. So two codes are enough to
//! compare two keys, unless they are equal.

use super::census::{Census, Tally};
use super::sources::SourceWriter;
use super::tournament::{Entry, Tournament};
use crate::fault::Result;
use crate::graph::Handle;
use crate::graph::store::{
    Flags, Interval, KeyReader, KeyWriter, List, Store, Threshold, common_prefix, word_at,
};

/// The code of a key that equals the one before it.
const DUPLICATE: u128 = 0;
/// A key that differs later is less, so a code counts the words down from here.
const MOST_WORDS: u64 = 1 << 44;
/// An input that has won this often in a row will probably go on.
const WINS_BEFORE_STRETCH: u64 = 3;
/// Keys between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 16;

/// What one interval of a merge has made.
pub(super) struct MergedKeys {
    pub keys: List,
    pub sources: List,
    pub census: Census,
}

/// The place where a key differs from a lesser one.
struct Difference {
    /// A multiple of eight.
    offset: usize,
    /// The key's bytes there, the first of them highest.
    word: u64,
    /// The bytes of the word that the key has. It tells the end of a key from NULs.
    length: usize,
}

impl Difference {
    /// The bytes of `word` beyond the end of the key may be anything.
    #[inline]
    fn code(offset: usize, word: u64, key_length: usize) -> u128 {
        let length = (key_length - offset).min(8);
        let word = word & !u64::MAX.unbounded_shr(8 * length as u32);
        u128::from(MOST_WORDS - offset as u64 / 8) << 68 | u128::from(word) << 4 | length as u128
    }

    #[inline]
    fn of(code: u128) -> Self {
        let offset = 8 * (MOST_WORDS - (code >> 68) as u64) as usize;
        Self { offset, word: (code >> 4) as u64, length: code as usize & 0xF }
    }
}

/// The last key of the output, followed by eight bytes that mean nothing.
struct Current(Vec<u8>);

impl Current {
    #[inline]
    fn key(&self) -> &[u8] {
        &self.0[..self.0.len() - 8]
    }

    #[inline]
    fn word(&self, offset: usize) -> u64 {
        word_at(&self.0, offset).swap_bytes()
    }

    /// The code of a reader's key, which has exactly `shared` bytes in common with this one and is
    /// greater.
    #[inline]
    fn code_of(&self, reader: &KeyReader, shared: usize) -> u128 {
        let (offset, bits) = (shared / 8 * 8, 8 * (shared % 8));
        let word = self.word(offset) & !(u64::MAX >> bits) | reader.word(shared) >> bits;
        Difference::code(offset, word, reader.key_length())
    }

    /// The bytes that the key with this code has in common with this one.
    #[inline]
    fn shared_with(&self, code: u128) -> usize {
        if code == DUPLICATE {
            return self.key().len();
        }
        let Difference { offset, word, length } = Difference::of(code);
        let equal = (word ^ self.word(offset)).leading_zeros() as usize / 8;
        (offset + equal.min(length)).min(self.key().len())
    }

    /// Takes a reader to its first key that is not less than this one, and gives the code of that.
    fn seek(&self, reader: &mut KeyReader) -> Result<u128> {
        let mut low = Threshold::new(self.key());
        while reader.advance()? {
            let (shared, suffix) = (reader.shared(), reader.suffix());
            match low.compare(shared, suffix) {
                std::cmp::Ordering::Less => {}
                std::cmp::Ordering::Equal => return Ok(DUPLICATE),
                std::cmp::Ordering::Greater => {
                    let shared = shared + common_prefix(&self.key()[shared..], suffix);
                    return Ok(self.code_of(reader, shared));
                }
            }
        }
        Ok(Entry::ENDED)
    }
}

/// Compares the rest of two keys whose codes are equal, and gives the loser its code against the
/// winner.
#[inline(never)]
fn break_tie(readers: &[KeyReader], a: Entry, b: Entry) -> [Entry; 2] {
    let equal = [a, Entry::new(DUPLICATE, b.input())];
    if a.code() == DUPLICATE {
        return equal;
    }
    let Difference { offset, length: 8, .. } = Difference::of(a.code()) else {
        return equal;
    };
    let (rest_a, rest_b) =
        (readers[a.input()].rest(offset + 8), readers[b.input()].rest(offset + 8));
    let shared = common_prefix(rest_a, rest_b);
    let (next_a, next_b) = (rest_a.get(shared), rest_b.get(shared));
    if next_a == next_b {
        return equal;
    }
    let (winner, loser) = if next_a < next_b { (a, b.input()) } else { (b, a.input()) };
    let (reader, offset) = (&readers[loser], offset + 8 + shared / 8 * 8);
    [winner, Entry::new(Difference::code(offset, reader.word(offset), reader.key_length()), loser)]
}

/// Writes the distinct keys of an interval, and which inputs had each.
pub(super) fn merge_keys(
    Interval { low, high, lists }: Interval,
    (key_store, source_store): (&Store, &Store),
    handle: &Handle,
) -> Result<MergedKeys> {
    let mut readers: Vec<_> = lists.into_iter().map(KeyReader::new).collect();
    let mut current = Current([&low[..], &[0; 8]].concat());
    let codes = readers.iter_mut().map(|reader| current.seek(reader)).collect::<Result<_>>()?;
    let mut tournament = Tournament::new(codes, |a, b| break_tie(&readers, a, b));
    // No key of UTF-8 reaches this.
    let mut high = Threshold::new(high.as_deref().unwrap_or(&[0xFF]));
    high.compare(0, &low);

    let (mut keys, mut sources) = (KeyWriter::new(key_store), SourceWriter::new(source_store));
    let (mut tally, mut taken) = (Tally::default(), 0_u64);
    let (mut last_input, mut wins) = (0, 0_u64);
    // Those of the current key, from all inputs so far.
    let mut flags = Flags::default();
    while let Some(winner) = tournament.winner() {
        let reader = &mut readers[winner.input()];
        let is_new = winner.code() != DUPLICATE || taken == 0;
        if is_new {
            let shared = current.shared_with(winner.code());
            if high.compare(shared, reader.rest(shared)).is_ge() {
                break;
            }
            if taken > 0 {
                tally.count(current.key().len(), flags);
            }
            current.0.truncate(shared);
            current.0.extend_from_slice(reader.padded_rest(shared));
            flags = reader.flags();
            keys.push(current.key(), shared, flags)?;
        } else {
            flags |= reader.flags();
            keys.add_flags(flags);
        }
        sources.push(winner.input(), reader.flags(), is_new)?;
        taken += 1;
        if taken.is_multiple_of(REPORT_INTERVAL) {
            handle.advance(REPORT_INTERVAL);
        }
        let code = match reader.advance()? {
            true => {
                reader.prefetch();
                current.code_of(reader, reader.shared_with(current.key()))
            }
            false => Entry::ENDED,
        };
        // A run often has all keys of a range, such as those of its blank nodes.
        wins = if winner.input() == last_input { wins + 1 } else { 1 };
        last_input = winner.input();
        if wins >= WINS_BEFORE_STRETCH {
            tournament.expect_stretch();
        }
        tournament.replace(Entry::new(code, winner.input()), |a, b| break_tie(&readers, a, b));
    }
    if taken > 0 {
        tally.count(current.key().len(), flags);
    }
    handle.advance(taken % REPORT_INTERVAL);
    Ok(MergedKeys { keys: keys.finish()?, sources: sources.finish()?, census: tally.census() })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::graph::store::{LONGEST_BOUND, split};

    fn list_of(keys: &BTreeSet<Vec<u8>>, store: &Store) -> List {
        let (mut writer, mut previous) = (KeyWriter::new(store), &[][..]);
        for key in keys {
            writer.push(key, common_prefix(previous, key), Flags::OBJECT).unwrap();
            previous = key;
        }
        writer.finish().unwrap()
    }

    #[test]
    fn intervals_of_awkward_keys_give_their_union() {
        let pieces: [&[u8]; 7] = [b"\0", b"a", b"b", b"\xF4", b"0123456", &[0; 8], &[b'x'; 130]];
        for seed in 0..60 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let store = Store::for_tests([0, 5000, 1 << 20][seed as usize % 3]);
            let mut sets = vec![BTreeSet::<Vec<u8>>::new(); rng.usize(..7)];
            for set in &mut sets {
                for _ in 0..rng.usize(..300) {
                    let key = (0..rng.usize(1..6)).flat_map(|_| pieces[rng.usize(..7)]);
                    set.insert(key.copied().collect());
                }
            }
            let lists = sets.iter().map(|set| list_of(set, &store)).collect();
            let merge = |it| merge_keys(it, (&store, &store), &Handle::new()).unwrap().keys;
            let merged = List::concat(split(lists, 50, LONGEST_BOUND).into_iter().map(merge));
            let (mut reader, mut key, mut keys) = (KeyReader::new(merged), Vec::new(), Vec::new());
            while reader.advance().unwrap() {
                assert_eq!(reader.shared_with(&key), {
                    let previous = key.clone();
                    reader.update(&mut key);
                    common_prefix(&previous, &key)
                });
                keys.push(key.clone());
            }
            let expected: BTreeSet<_> = sets.into_iter().flatten().collect();
            assert!(keys.iter().eq(&expected), "seed {seed}");
        }
    }
}
