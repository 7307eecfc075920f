//! Turns a batch's triples into columns of plain UTF-8, the one string type that Spark takes.
//!
//! Columns repeat what a batch holds once, so a batch with a long subject can spell out to any
//! size. It is therefore cut into pieces of bounded size, which are built only as they are needed.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::{Arc, LazyLock};

use arrow_array::builder::StringBuilder;
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rdfbulk::{Batch, Document, Term, Triple};

use crate::triple_term;

/// The text at which a piece ends. A single row may be larger.
const PIECE_BYTES: usize = 16 << 20;
/// What 32-bit offsets can span.
const COLUMN_BYTES: usize = i32::MAX as usize;

const BLANK_PREFIX: &str = "_:";

pub static SCHEMA: LazyLock<SchemaRef> = LazyLock::new(|| {
    let required = |name| Field::new(name, DataType::Utf8, false);
    let optional = |name| Field::new(name, DataType::Utf8, true);
    Arc::new(Schema::new(vec![
        required("subject"),
        required("predicate"),
        required("object"),
        required("object_kind"),
        optional("datatype"),
        optional("language"),
        optional("direction"),
        required("document"),
    ]))
});

/// The schema as a capsule of the Arrow C data interface.
#[pyfunction]
pub fn export_schema(py: Python<'_>) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = FFI_ArrowSchema::try_from(SCHEMA.as_ref()).expect("strings can be exported");
    PyCapsule::new_with_value(py, schema, c"arrow_schema")
}

/// The value of the `document` column.
pub fn document_name(document: &Document) -> Cow<'_, str> {
    match document.offset() {
        Some(offset) => format!("{}#{offset}", document.name()).into(),
        None => document.name().into(),
    }
}

/// A triple term whose text no column can hold, and its document.
pub struct Oversized(pub String);

/// The rows of one batch, in pieces.
#[derive(Default)]
pub struct Pieces {
    built: Option<Result<RecordBatch, Oversized>>,
    /// The batch and the first of its triples that is in no piece yet.
    rest: Option<(Batch, usize)>,
}

impl Pieces {
    /// Builds the first piece, which is nearly always the only one.
    pub fn of(batch: Batch) -> Self {
        let mut pieces = Self { built: None, rest: Some((batch, 0)) };
        pieces.built = pieces.next();
        pieces
    }
}

impl Iterator for Pieces {
    type Item = Result<RecordBatch, Oversized>;

    fn next(&mut self) -> Option<Self::Item> {
        self.built.take().or_else(|| {
            let (batch, start) =
                self.rest.take().filter(|(batch, _)| !batch.triples().is_empty())?;
            Some(piece(&batch, start).inspect(|piece| {
                let end = start + piece.num_rows();
                self.rest = (end < batch.triples().len()).then_some((batch, end));
            }))
        })
    }
}

/// What a term puts into the columns.
#[derive(Clone, Copy, Default)]
struct Cells<'a> {
    prefix: bool,
    text: &'a str,
    /// The bytes of the term's own cell.
    size: usize,
    quoted: Option<Triple>,
    kind: &'static str,
    annotations: [Option<&'a str>; 3],
}

impl<'a> Cells<'a> {
    #[inline]
    fn of(batch: &'a Batch, term: Term<'a>) -> Self {
        let plain = |kind, text: &'a str| Self { kind, text, size: text.len(), ..Self::default() };
        match term {
            Term::Iri(iri) => plain("iri", iri),
            Term::Blank(label) => {
                let size = BLANK_PREFIX.len() + label.len();
                Self { prefix: true, size, ..plain("blank", label) }
            }
            Term::Literal(literal) => {
                let datatype = literal.datatype.map(|id| match batch.term(id) {
                    Term::Iri(iri) => iri,
                    _ => unreachable!("a datatype is an IRI"),
                });
                let direction = literal.direction.map(|direction| direction.name());
                let annotations = [datatype, literal.language, direction];
                Self { annotations, ..plain("literal", literal.text) }
            }
            Term::Triple(triple) => {
                let size = triple_term::size(batch, triple);
                Self { quoted: Some(triple), size, ..plain("triple", "") }
            }
        }
    }

    #[inline]
    fn append(&self, batch: &Batch, column: &mut StringBuilder) {
        // What is written to a builder becomes the start of its next value, and cannot fail.
        if self.prefix {
            let _ = column.write_str(BLANK_PREFIX);
        } else if let Some(triple) = self.quoted {
            let _ = triple_term::write(batch, triple, column);
        }
        column.append_value(self.text);
    }
}

/// The rows from `start` on, as many as fit.
fn piece(batch: &Batch, start: usize) -> Result<RecordBatch, Oversized> {
    let terms: Vec<_> = batch.terms().map(|term| Cells::of(batch, term)).collect();
    let cells = |triple: &Triple| {
        [triple.subject, triple.predicate, triple.object].map(|id| &terms[id.index()])
    };

    let mut sizes = [0; 8];
    let mut runs = Vec::new();
    let mut end = start;
    for span in batch.spans().iter().filter(|span| span.triples().end > start) {
        let (name, first) = (document_name(span.document()), end);
        for triple in &batch.triples()[first..span.triples().end] {
            let [subject, predicate, object] = cells(triple);
            let [datatype, language, direction] = object.annotations.map(|a| a.map_or(0, str::len));
            let (kind, name) = (object.kind.len(), name.len());
            let row = [
                subject.size,
                predicate.size,
                object.size,
                kind,
                datatype,
                language,
                direction,
                name,
            ];
            let grown: [usize; 8] = std::array::from_fn(|column| sizes[column] + row[column]);
            if end > start && grown.iter().sum::<usize>() > PIECE_BYTES {
                break;
            }
            (sizes, end) = (grown, end + 1);
        }
        if sizes.iter().any(|&size| size > COLUMN_BYTES) {
            return Err(Oversized(name.into_owned()));
        }
        runs.push((name, end - first));
        if end < span.triples().end {
            break;
        }
    }

    let mut columns = sizes.map(|size| StringBuilder::with_capacity(end - start, size));
    let [subjects, predicates, objects, kinds, annotations @ .., documents] = &mut columns;
    // Most annotations are null, and a run of nulls is appended at once.
    let mut filled = [0; 3];
    for (row, triple) in batch.triples()[start..end].iter().enumerate() {
        let [subject, predicate, object] = cells(triple);
        subject.append(batch, subjects);
        predicates.append_value(predicate.text);
        object.append(batch, objects);
        kinds.append_value(object.kind);
        for (index, annotation) in object.annotations.iter().enumerate() {
            if let Some(annotation) = annotation {
                annotations[index].append_nulls(row - filled[index]);
                annotations[index].append_value(annotation);
                filled[index] = row + 1;
            }
        }
    }
    for (column, filled) in annotations.iter_mut().zip(filled) {
        column.append_nulls(end - start - filled);
    }
    for (name, rows) in runs {
        documents.append_value_n(name, rows);
    }
    let columns = columns.map(|mut column| Arc::new(column.finish()) as ArrayRef);
    Ok(RecordBatch::try_new(SCHEMA.clone(), columns.into()).expect("the columns fit the schema"))
}
