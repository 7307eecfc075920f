//! One column of strings. Arrow's own builder takes twice as long for short values.

use std::sync::Arc;

use arrow_array::{ArrayRef, StringArray};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use rdfbulk::{Batch, Serializer, TermId};

pub struct Column {
    /// Whole UTF-8 strings, one after the other.
    text: Vec<u8>,
    /// Zero, then where each row ends. They are right as long as `finish` accepts the text.
    offsets: Vec<i32>,
}

impl Column {
    pub fn with_capacity(rows: usize, bytes: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { text: Vec::with_capacity(bytes), offsets }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Adds to the value of the current row.
    #[inline]
    pub fn write(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    pub fn write_ntriples(&mut self, batch: &Batch, term: TermId) {
        Serializer::write_term(batch, term, &mut self.text);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.offsets.push(self.text.len() as i32);
    }

    pub fn repeat(&mut self, text: &str, rows: usize) {
        let start = self.text.len();
        let end = start + text.len() * rows;
        self.offsets.extend((1..rows + 1).map(|row| (start + row * text.len()) as i32));
        if rows > 0 {
            self.write(text);
        }
        while self.text.len() < end {
            let doubled = (self.text.len() - start).min(end - self.text.len());
            self.text.extend_from_within(start..start + doubled);
        }
    }

    /// In a `nullable` column an empty value is null. `None` if 32-bit offsets cannot span the text.
    pub fn finish(self, nullable: bool) -> Option<ArrayRef> {
        let Self { text, offsets } = self;
        i32::try_from(text.len()).ok()?;
        let rows = offsets.len() - 1;
        let nulls = nullable.then(|| {
            if text.is_empty() {
                return NullBuffer::new_null(rows);
            }
            BooleanBuffer::collect_bool(rows, |row| offsets[row] != offsets[row + 1]).into()
        });
        // SAFETY: the offsets rise from zero, none has wrapped, and each lies between whole strings
        // of the text. There is a null bit for each row.
        Some(Arc::new(unsafe {
            let offsets = OffsetBuffer::new_unchecked(offsets.into());
            StringArray::new_unchecked(offsets, text.into(), nulls)
        }))
    }
}
