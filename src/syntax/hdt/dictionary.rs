//! The four sections of strings: shared (both subject and object), subjects, predicates and objects.
//!
//! A *number* counts the strings of all sections from 0, in that order. So a term has the same
//! number as a subject and as an object, and ascending numbers go through the file in order.

use std::ops::Range;

use super::array::{Array, Sequence};
use super::damaged;
use super::front_coding::Decoder;
use crate::fault::Result;
use crate::input::Binary;

/// Offsets that are this near each other are read at once, up to so many.
const NEAR_OFFSETS: u64 = 512;
const MOST_OFFSETS: u64 = 16 << 10;

pub(super) struct Section {
    pub count: u64,
    /// The strings in a block. Not zero, unless the section is empty.
    pub block_size: u64,
    /// Where each block starts in `strings`, and where the last one ends.
    pub offsets: Sequence,
    pub strings: Array,
}

/// A block that holds some wanted strings.
pub(super) struct Block {
    /// Its index in the section.
    index: u64,
    /// Not empty, and within the section's strings.
    pub bytes: Range<u64>,
    /// The numbers of all its strings.
    pub numbers: Range<u64>,
}

pub(super) struct Dictionary {
    sections: [Section; 4],
    /// The number of the first string of each section, and that after the last.
    starts: [u64; 5],
    /// The id of the first object that is not shared.
    first_object: u64,
}

/// The strings that were looked up last, and the buffers that it took.
#[derive(Default)]
pub(super) struct Strings {
    pub text: Vec<u8>,
    /// Where each string ends in `text`.
    pub ends: Vec<usize>,
    blocks: Vec<Block>,
    buffers: [Vec<u8>; 2],
}

impl Strings {
    /// Frees what a huge term has added to the buffers, beyond `size` bytes.
    pub fn release(&mut self, size: usize) {
        for buffer in self.buffers.iter_mut().chain([&mut self.text]) {
            buffer.truncate(size);
            buffer.shrink_to(size);
        }
    }
}

impl Dictionary {
    /// Usually the subjects and the objects that are not shared both take their ids from the end of
    /// the shared terms on.
    pub fn new(sections: [Section; 4], objects_follow_subjects: bool) -> Self {
        let starts = std::array::from_fn(|end| sections[..end].iter().map(|it| it.count).sum());
        let first_object = 1 + if objects_follow_subjects { starts[2] } else { starts[1] };
        Self { sections, starts, first_object }
    }

    pub fn arrays(&self) -> impl Iterator<Item = &Array> {
        self.sections.iter().flat_map(|section| [&section.offsets.array, &section.strings])
    }

    /// Keeps the smallest arrays in memory, up to `room` bytes.
    pub fn hold(&mut self, file: &Binary, mut room: u64) -> Result<()> {
        let sections = self.sections.iter_mut();
        let mut arrays =
            Vec::from_iter(sections.flat_map(|it| [&mut it.offsets.array, &mut it.strings]));
        arrays.sort_by_key(|array| array.len);
        for array in arrays {
            let Some(left) = room.checked_sub(array.len) else { break };
            array.hold(file)?;
            room = left;
        }
        Ok(())
    }

    /// The numbers of the terms of a triple.
    #[inline]
    pub fn numbers(&self, [subject, predicate, object]: [u64; 3]) -> Result<[u64; 3]> {
        let [_, subjects, predicates, objects, end] = self.starts;
        let within = |numbers: Range<u64>, first_id: u64, id: u64| {
            let index = id.wrapping_sub(first_id);
            (index < numbers.end - numbers.start).then(|| numbers.start + index)
        };
        let missing =
            |role: &str, id: u64| damaged(format!("the dictionary has no {role} with the id {id}"));
        Ok([
            within(0..predicates, 1, subject).ok_or_else(|| missing("subject", subject))?,
            within(predicates..objects, 1, predicate)
                .ok_or_else(|| missing("predicate", predicate))?,
            within(0..subjects, 1, object)
                .or(within(objects..end, self.first_object, object))
                .ok_or_else(|| missing("object", object))?,
        ])
    }

    /// Puts the strings with these ascending numbers into `out`. It gives up, and returns false, if
    /// they have more than `room` bytes.
    pub fn look_up(
        &self,
        file: &Binary,
        mut numbers: &[u64],
        room: usize,
        out: &mut Strings,
    ) -> Result<bool> {
        let Strings { text, ends, blocks, buffers: [buffer, string] } = out;
        text.clear();
        ends.clear();
        for (section, bounds) in self.sections.iter().zip(self.starts.windows(2)) {
            let mut wanted;
            (wanted, numbers) = numbers.split_at(numbers.partition_point(|&it| it < bounds[1]));
            section.find_blocks(file, (bounds[0], wanted), buffer, blocks)?;
            let mut decoder = Decoder::new(file, &section.strings, buffer, string, room);
            for (index, block) in blocks.iter().enumerate() {
                decoder.begin(block, &blocks[index + 1..]);
                while let [number, rest @ ..] = wanted
                    && block.numbers.contains(number)
                {
                    match decoder.string(*number)? {
                        Some(string) if text.len() + string.len() <= room => {
                            text.extend_from_slice(string);
                        }
                        _ => return Ok(false),
                    }
                    ends.push(text.len());
                    wanted = rest;
                }
            }
        }
        Ok(true)
    }
}

impl Section {
    /// Lists the blocks of the `wanted` numbers. The section's own start at `first`.
    fn find_blocks(
        &self,
        file: &Binary,
        (first, wanted): (u64, &[u64]),
        buffer: &mut Vec<u8>,
        blocks: &mut Vec<Block>,
    ) -> Result<()> {
        blocks.clear();
        for number in wanted {
            if blocks.last().is_none_or(|last| !last.numbers.contains(number)) {
                let index = (number - first) / self.block_size;
                let start = index * self.block_size;
                let end = start + self.block_size.min(self.count - start);
                blocks.push(Block { index, bytes: 0..0, numbers: first + start..first + end });
            }
        }
        let is_near = |a: &Block, b: &Block| {
            b.index - a.index <= NEAR_OFFSETS && a.index / MOST_OFFSETS == b.index / MOST_OFFSETS
        };
        for run in blocks.chunk_by_mut(is_near) {
            let offsets =
                self.offsets.read(file, run[0].index..run[run.len() - 1].index + 2, buffer)?;
            for block in run {
                block.bytes = offsets.get(block.index)..offsets.get(block.index + 1);
                if block.bytes.is_empty() || block.bytes.end > self.strings.len {
                    let name = &self.offsets.array.name;
                    return Err(damaged(format!("{name} are out of order or out of range")));
                }
            }
        }
        Ok(())
    }
}
