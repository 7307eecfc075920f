//! Bitmap triples: the predicates of each subject, and the objects of each such pair.
//!
//! Subjects are not stored, since they count up from 1. A bitmap beside each of the two sequences
//! marks the last entry of every list.

use super::dictionary::numbering;
use super::encoding::{Out, Packed, Part, control_information};
use crate::fault::Result;
use crate::graph::Graph;

pub(super) const FORMAT: &str = "<http://purl.org/HDT/hdt#triplesBitmap>";

/// The code of the order SPO.
const SPO: u64 = 1;

pub(super) struct BitmapTriples {
    predicate_ends: Packed,
    object_ends: Packed,
    predicates: Packed,
    objects: Packed,
}

impl BitmapTriples {
    pub fn encode(graph: &Graph) -> Result<Self> {
        let census = graph.census();
        let mut triples = Self {
            predicate_ends: Packed::new(1, graph.spool()),
            object_ends: Packed::new(1, graph.spool()),
            predicates: Packed::new(census.predicates, graph.spool()),
            objects: Packed::new(census.objects, graph.spool()),
        };
        let mut last = None;
        graph.visit_renumbered(numbering(census.shared), |[subject, predicate, object]| {
            let begins_pair = last != Some((subject, predicate));
            if let Some((last_subject, _)) = last.replace((subject, predicate)) {
                triples.object_ends.push(begins_pair.into())?;
                if begins_pair {
                    triples.predicate_ends.push((subject != last_subject).into())?;
                }
            }
            if begins_pair {
                triples.predicates.push(predicate)?;
            }
            triples.objects.push(object)
        })?;
        // An empty graph gets these bits too: hdt-cpp writes them, and readers count on one.
        triples.predicate_ends.push(1)?;
        triples.object_ends.push(1)?;
        Ok(triples)
    }

    pub fn len(&self) -> u64 {
        self.objects.len()
    }

    /// The bytes of the four arrays.
    pub fn size(&self) -> u64 {
        let Self { predicate_ends, object_ends, predicates, objects } = self;
        predicate_ends.size() + object_ends.size() + predicates.size() + objects.size()
    }

    pub fn write(self, out: Out) -> Result<()> {
        let properties = [("numTriples", self.len()), ("order", SPO)];
        out(&control_information(Part::Triples, FORMAT, &properties))?;
        self.predicate_ends.write_as_bitmap(out)?;
        self.object_ends.write_as_bitmap(out)?;
        self.predicates.write_as_sequence(out)?;
        self.objects.write_as_sequence(out)
    }
}
