//! Drives the reader of HDT, which is given ranges of triples instead of pieces of text.

use super::{Parser, Phase, Stream};
use crate::batch::{Batch, Builder, Document, FULL_WEIGHT, Mark};
use crate::fault::Result;
use crate::syntax::hdt::{Cursor, File, MOST_TRIPLES};

/// What came of reading the start of a range.
#[derive(Clone, Copy)]
pub(crate) struct RangeRead {
    pub triples: u64,
    /// What they have added to the batch.
    weight: usize,
}

impl RangeRead {
    /// How many more triples like these make a batch.
    pub fn triples_per_batch(self) -> u64 {
        (self.triples * FULL_WEIGHT as u64 / self.weight.max(1) as u64).clamp(1, MOST_TRIPLES)
    }
}

/// The start of a range that was read before the triples ahead of it.
pub(crate) struct ReadAhead {
    pub read: RangeRead,
    batch: Builder,
}

impl Parser {
    pub(super) fn begin_hdt(&mut self, stream: Stream) {
        self.state.set_stream(stream);
        self.state.begin_document(None);
    }

    fn read_range(
        &mut self,
        file: &File,
        range: (Cursor, u64),
        longest: usize,
    ) -> Result<RangeRead> {
        let out = &mut self.state.dispatch.out;
        let before = out.batch.weight();
        let triples = self.hdt_reader.get_or_insert_default().read(file, range, longest, out)?;
        Ok(RangeRead { triples, weight: out.batch.weight() - before })
    }

    fn locate_hdt_faults(&mut self, file: &File) {
        self.new_faults().for_each(|fault| file.locate(fault));
    }

    /// Reads at least one of so many triples, unless it fails the document.
    pub fn read_hdt(&mut self, file: &File, range: (Cursor, u64)) -> Option<RangeRead> {
        let read = self.read_range(file, range, self.largest_token());
        let read = read.map_err(|fault| self.abort(fault)).ok();
        self.locate_hdt_faults(file);
        read
    }

    /// The same, for another parser to [adopt](Self::adopt_hdt). It is `None` after any error, which
    /// that parser must find by itself.
    pub fn read_hdt_ahead(
        &mut self,
        stream: &Stream,
        file: &File,
        range: (Cursor, u64),
    ) -> Option<ReadAhead> {
        let out = &mut self.state.dispatch.out;
        out.batch.roll_back(Mark::default());
        out.begin(&Document::new(stream.source.clone(), None), range.0.triple, false);
        // Huge terms are left to that parser too, or each task that is ahead could hold one.
        let read = self.read_range(file, range, FULL_WEIGHT);
        let out = &mut self.state.dispatch.out;
        out.new_faults().for_each(|fault| file.locate(fault));
        let batch = std::mem::replace(&mut out.batch, Builder::new(&self.pool));
        Some(ReadAhead { read: read.ok()?, batch })
    }

    /// Makes the next triples the batch at hand, and returns the batch before it.
    pub fn adopt_hdt(&mut self, ReadAhead { mut batch, .. }: ReadAhead) -> Option<Batch> {
        let own = &mut self.state.dispatch.out.batch;
        batch.continue_from(own);
        std::mem::replace(own, batch).finish()
    }

    /// Ends the document after its last triple.
    pub fn end_hdt(&mut self, file: &File) {
        self.state.end_document(file.triple_count().saturating_sub(1));
        self.state.phase = Phase::Ended;
        self.locate_hdt_faults(file);
    }
}
