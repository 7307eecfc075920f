//! The `.index.v1-1` file, with which hdt-cpp and hdt-java answer patterns that have no subject.
//!
//! It refers to a pair of a subject and a predicate by its position in the triples' sequence of
//! predicates. It lists the pairs of each object, by predicate and position, and then those of each
//! predicate. A bitmap before each of the two marks the last entry of every list. Last comes the
//! number of triples of each predicate.

use super::encoding::{ArrayWriter, Packed, PackedPart, Packer, control_information, width_for};
use super::file::File;
use super::triples::SPO;
use crate::fault::Result;
use crate::graph::{List, QuadMerge, RowReader, RowSorter, RowWriter, Sorter, Store};
use crate::hdt::Part;

const FORMAT: &str = "<http://purl.org/HDT/hdt#indexFoQ>";

/// Some triples in the order of the file, each as its pair, predicate and object.
#[derive(Clone)]
pub(super) struct IndexRows {
    /// The position from which these pairs count.
    pub first_pair: u64,
    pub rows: List,
}

pub(super) struct Index<'a> {
    pub sorter: Sorter,
    pub store: &'a Store,
    pub triples: u64,
    pub pairs: u64,
}

impl Index<'_> {
    pub fn write(&self, parts: Vec<IndexRows>, file: &mut File<'_>) -> Result<()> {
        let properties = [("numTriples", self.triples), ("order", SPO)];
        file.write(&control_information(Part::Index, FORMAT, &properties))?;

        let encode = |merge| self.encode_lists(merge, 2, |_| Ok(()));
        let lists = self.sorter.sort_rows(parts.clone(), self.triples, rows_by_object, encode)?;
        self.write_lists(lists, file)?;

        let encode = |merge| self.encode_predicates(merge);
        let results = self.sorter.sort_rows(parts, self.pairs, rows_by_predicate, encode)?;
        let (lists, counts): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        self.write_lists(lists, file)?;

        let (width, len) = (width_for(self.triples), counts.iter().map(List::len).sum());
        let mut array = ArrayWriter::sequence(width, len, file)?;
        for counts in counts {
            RowReader::visit(counts, |[count]| array.push(count, width))?;
        }
        array.finish()
    }

    /// Packs a list for each number in the first column, with the pairs that are in `pair_column`.
    fn encode_lists(
        &self,
        merge: QuadMerge,
        pair_column: usize,
        mut note: impl FnMut([u64; 3]) -> Result<()>,
    ) -> Result<[PackedPart; 2]> {
        let mut ends = Packer::new(1, self.store);
        let (mut pairs, mut last) = (Packer::new(width_for(self.pairs), self.store), None);
        merge.visit(|row @ [first, second, third, _], _| {
            if let Some(last) = last.replace(first) {
                ends.push((first != last).into())?;
            }
            pairs.push(row[pair_column])?;
            note([first, second, third])
        })?;
        if last.is_some() {
            ends.push(1)?;
        }
        Ok([ends.finish()?, pairs.finish()?])
    }

    /// Also counts the triples of each predicate. hdt-java counts pairs there, but only for estimates,
    /// while hdt-cpp gives the number as exact.
    fn encode_predicates(&self, merge: QuadMerge) -> Result<([PackedPart; 2], List)> {
        let (mut counts, mut current) = (RowWriter::new(self.store), (0, 0));
        let lists = self.encode_lists(merge, 1, |[predicate, _, triples]| {
            if predicate != current.0 && current.1 > 0 {
                counts.push([std::mem::take(&mut current.1)])?;
            }
            current = (predicate, current.1 + triples);
            Ok(())
        })?;
        if current.1 > 0 {
            counts.push([current.1])?;
        }
        Ok((lists, counts.finish()?))
    }

    fn write_lists(&self, parts: Vec<[PackedPart; 2]>, file: &mut File<'_>) -> Result<()> {
        let (mut ends, mut pairs) = (Packed::new(1), Packed::new(width_for(self.pairs)));
        for [part_ends, part_pairs] in parts {
            ends.append(part_ends);
            pairs.append(part_pairs);
        }
        ends.end_bitmap();
        ends.write_as_bitmap(file)?;
        pairs.write_as_sequence(file)
    }
}

fn rows_by_object(
    IndexRows { first_pair, rows }: IndexRows,
    sorter: &mut RowSorter<'_>,
) -> Result<()> {
    RowReader::visit(rows, |[pair, predicate, object]| {
        sorter.push([object, predicate, first_pair + pair])
    })
}

/// Each pair, with the number of its triples.
fn rows_by_predicate(
    IndexRows { first_pair, rows }: IndexRows,
    sorter: &mut RowSorter<'_>,
) -> Result<()> {
    let mut current: Option<[u64; 3]> = None;
    RowReader::visit(rows, |[pair, predicate, _]| match &mut current {
        Some([_, position, triples]) if *position == first_pair + pair => {
            *triples += 1;
            Ok(())
        }
        _ => {
            current.replace([predicate, first_pair + pair, 1]).map_or(Ok(()), |it| sorter.push(it))
        }
    })?;
    current.map_or(Ok(()), |row| sorter.push(row))
}
