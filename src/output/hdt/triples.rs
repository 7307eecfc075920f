//! Bitmap triples: the predicates of each subject, and the objects of each such pair.
//!
//! Subjects are not stored, since they count up from 1. A bitmap beside each of the two sequences
//! marks the last entry of every list.

use super::dictionary::numbering;
use super::encoding::{Packed, PackedPart, Packer, control_information, width_for};
use super::file::File;
use super::index::IndexRows;
use crate::fault::Result;
use crate::graph::{List, Numbered, QuadMerge, RowWriter, Store};
use crate::hdt::{BITMAP_TRIPLES, Part};

/// The code of the order SPO.
pub(super) const SPO: u64 = 1;

pub(super) struct BitmapTriples {
    predicate_ends: Packed,
    object_ends: Packed,
    predicates: Packed,
    objects: Packed,
}

impl BitmapTriples {
    /// Also gives what the index is made of, which is nothing unless it is wanted.
    pub fn encode(graph: Numbered, wants_index: bool) -> Result<(Self, Vec<IndexRows>)> {
        let (census, store) = (graph.census(), &graph.store());
        let widths = [1, 1, width_for(census.predicates), width_for(census.objects)];
        let parts = graph.encode_triples(
            |before| numbering(before, census.shared),
            census.shared + 1,
            |merge| encode_part(merge, widths, wants_index, store),
        )?;
        let (mut arrays, mut for_index) = (widths.map(Packed::new), Vec::new());
        for (part, rows) in parts {
            for_index.push(IndexRows { first_pair: arrays[2].len(), rows });
            arrays.iter_mut().zip(part).for_each(|(array, part)| array.append(part));
        }
        arrays[..2].iter_mut().for_each(Packed::end_bitmap);
        let [predicate_ends, object_ends, predicates, objects] = arrays;
        Ok((Self { predicate_ends, object_ends, predicates, objects }, for_index))
    }

    pub fn len(&self) -> u64 {
        self.objects.len()
    }

    /// The number of pairs of a subject and a predicate.
    pub fn pairs(&self) -> u64 {
        self.predicates.len()
    }

    /// The bytes of the four arrays.
    pub fn size(&self) -> u64 {
        let Self { predicate_ends, object_ends, predicates, objects } = self;
        predicate_ends.size() + object_ends.size() + predicates.size() + objects.size()
    }

    pub fn write(self, file: &mut File<'_>) -> Result<()> {
        let properties = [("numTriples", self.len()), ("order", SPO)];
        file.write(&control_information(Part::Triples, BITMAP_TRIPLES, &properties))?;
        self.predicate_ends.write_as_bitmap(file)?;
        self.object_ends.write_as_bitmap(file)?;
        self.predicates.write_as_sequence(file)?;
        self.objects.write_as_sequence(file)
    }
}

/// Gives a part of each array, in the order of the file, and the list of [`IndexRows`].
fn encode_part(
    merge: QuadMerge,
    widths: [u32; 4],
    wants_index: bool,
    store: &Store,
) -> Result<(Vec<PackedPart>, List)> {
    let mut packers = widths.map(|width| Packer::new(width, store));
    let [predicate_ends, object_ends, predicates, objects] = &mut packers;
    let (mut rows, mut pairs, mut last) = (RowWriter::new(store), 0_u64, None);
    merge.visit(|[subject, predicate, object, _], _| {
        let begins_pair = last != Some((subject, predicate));
        if let Some((last_subject, _)) = last.replace((subject, predicate)) {
            object_ends.push(begins_pair.into())?;
            if begins_pair {
                predicate_ends.push((subject != last_subject).into())?;
            }
        }
        if begins_pair {
            predicates.push(predicate)?;
            pairs += 1;
        }
        if wants_index {
            rows.push([pairs - 1, predicate, object])?;
        }
        objects.push(object)
    })?;
    if last.is_some() {
        predicate_ends.push(1)?;
        object_ends.push(1)?;
    }
    Ok((packers.into_iter().map(Packer::finish).collect::<Result<_>>()?, rows.finish()?))
}
