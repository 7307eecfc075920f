//! Turns a batch's triples into columns of plain UTF-8, the one string type that Spark takes.
//!
//! Columns repeat what a batch holds once, so a batch with a long subject can spell out to any
//! size. It is therefore cut into pieces of bounded size, which are built only as they are needed.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use arrow_array::RecordBatch;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rdfbulk::{Batch, Document, Term, Triple};

use crate::column::Column;

/// A piece ends with the row that brings its text to this size.
const PIECE_BYTES: usize = 16 << 20;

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

/// The rows from `start` on, as many as fit.
fn piece(batch: &Batch, start: usize) -> Result<RecordBatch, Oversized> {
    let mut rows = Rows::with_room_for(batch, &batch.triples()[start..]);
    let (mut end, mut names, mut name_bytes) = (start, Vec::new(), 0);
    for span in batch.spans().iter().filter(|span| span.triples().end > start) {
        let (name, first) = (document_name(span.document()), end);
        while end < span.triples().end && rows.bytes() + name_bytes < PIECE_BYTES {
            rows.push(batch, batch.triples()[end]);
            (end, name_bytes) = (end + 1, name_bytes + name.len());
        }
        if end > first {
            names.push((name, end - first));
        }
    }
    let mut documents = Column::with_capacity(end - start, name_bytes);
    names.iter().for_each(|(name, rows)| documents.repeat(name, *rows));

    let columns = rows.0.into_iter().chain([documents]).zip(SCHEMA.fields());
    let arrays = columns.map(|(column, field)| column.finish(field.is_nullable()));
    let Some(arrays) = arrays.collect() else {
        return Err(Oversized(names.pop().expect("a piece has a row").0.into_owned()));
    };
    Ok(RecordBatch::try_new(SCHEMA.clone(), arrays).expect("the columns fit the schema"))
}

/// The columns before `document`.
struct Rows([Column; 7]);

impl Rows {
    /// Sizes the three large columns, so that they need not move as they grow.
    fn with_room_for(batch: &Batch, triples: &[Triple]) -> Self {
        let size = |term| match term {
            Term::Iri(iri) => iri.len(),
            Term::Blank(label) => BLANK_PREFIX.len() + label.len(),
            Term::Literal(literal) => literal.text.len(),
            Term::Triple(_) => 0,
        };
        let sizes: Vec<_> = batch.terms().map(size).collect();
        let mut bytes = [0, 0, 0, "literal".len() * triples.len(), 0, 0, 0];
        for triple in triples {
            let terms = [triple.subject, triple.predicate, triple.object];
            bytes.iter_mut().zip(terms).for_each(|(sum, term)| *sum += sizes[term.index()]);
        }
        Self(bytes.map(|bytes| Column::with_capacity(triples.len(), bytes.min(PIECE_BYTES))))
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.0.iter().map(Column::bytes).sum()
    }

    #[inline]
    fn push(&mut self, batch: &Batch, triple: Triple) {
        let [subjects, predicates, objects, kinds, datatypes, languages, directions] = &mut self.0;
        write_resource(batch.term(triple.subject), subjects);
        write_resource(batch.term(triple.predicate), predicates);
        match batch.term(triple.object) {
            object @ Term::Iri(_) => {
                write_resource(object, objects);
                kinds.write("iri");
            }
            object @ Term::Blank(_) => {
                write_resource(object, objects);
                kinds.write("blank");
            }
            Term::Literal(literal) => {
                objects.write(literal.text);
                kinds.write("literal");
                literal.datatype.inspect(|&iri| write_resource(batch.term(iri), datatypes));
                literal.language.inspect(|language| languages.write(language));
                literal.direction.inspect(|direction| directions.write(direction.name()));
            }
            Term::Triple(_) => {
                objects.write_ntriples(batch, triple.object);
                kinds.write("triple");
            }
        }
        self.0.iter_mut().for_each(Column::end_row);
    }
}

#[inline(always)]
fn write_resource(term: Term<'_>, column: &mut Column) {
    match term {
        Term::Iri(iri) => column.write(iri),
        Term::Blank(label) => {
            column.write(BLANK_PREFIX);
            column.write(label);
        }
        Term::Literal(_) | Term::Triple(_) => unreachable!("only an object can be this"),
    }
}
