//! Turns a batch's triples into columns of UTF-8.
//!
//! Plain columns repeat what a batch holds once, so a batch with a long subject can grow to any
//! size. It is therefore cut into pieces of bounded size, which are built only as they are needed.

use std::borrow::Cow;
use std::collections::HashMap;
use std::iter;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use rdfbulk::{Batch, Direction, Document, Term, Triple};

use crate::column::{Encoding, MOST_ROWS, NULL, Strings, Value};

/// A piece ends with the row that brings its text to this size.
const PIECE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Iri,
    Blank,
    Literal,
    Triple,
}

/// The names of the kinds and directions, by their keys.
const KINDS: [&str; 4] = ["iri", "blank", "literal", "triple"];
const DIRECTIONS: [&str; 2] = [Direction::Ltr.name(), Direction::Rtl.name()];

/// The columns that a load gives.
#[derive(Clone)]
pub struct Layout {
    pub schema: SchemaRef,
    encoding: Encoding,
    graph_column: Option<GraphColumn>,
}

/// The column of graph names, which are those that N-Quads would have.
#[derive(Clone)]
pub struct GraphColumn {
    /// The graph of every triple that has no name of its own.
    pub default: Option<Arc<str>>,
}

impl Layout {
    pub fn new(encoding: Encoding, graph_column: Option<GraphColumn>) -> Self {
        let repeating = match encoding {
            Encoding::Plain => DataType::Utf8,
            Encoding::Dictionary => {
                DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into())
            }
        };
        let required = |name| Field::new(name, repeating.clone(), false);
        let optional = |name| Field::new(name, repeating.clone(), true);
        let mut fields = vec![
            required("subject"),
            required("predicate"),
            // Most objects differ from each other, so a dictionary would not pay for them.
            Field::new("object", DataType::Utf8, false),
            required("object_kind"),
            optional("datatype"),
            optional("language"),
            optional("direction"),
            required("document"),
        ];
        fields.extend(graph_column.as_ref().map(|_| optional("graph")));
        Self { schema: Arc::new(Schema::new(fields)), encoding, graph_column }
    }

    /// The `graph` of those triples of a document that have no name of their own.
    fn graph_of(&self, document: &Document) -> Option<Arc<str>> {
        let column = self.graph_column.as_ref()?;
        column.default.clone().or_else(|| document.graph_name().map(Arc::from))
    }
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
    rest: Option<(Batch, usize, Layout)>,
}

impl Pieces {
    /// Builds the first piece, which is nearly always the only one.
    pub fn of(batch: Batch, layout: Layout) -> Self {
        let mut pieces = Self { built: None, rest: Some((batch, 0, layout)) };
        pieces.built = pieces.next();
        pieces
    }
}

impl Iterator for Pieces {
    type Item = Result<RecordBatch, Oversized>;

    fn next(&mut self) -> Option<Self::Item> {
        self.built.take().or_else(|| {
            let (batch, start, layout) =
                self.rest.take().filter(|(batch, ..)| !batch.triples().is_empty())?;
            Some(piece(&batch, start, &layout).inspect(|piece| {
                let end = start + piece.num_rows();
                self.rest = (end < batch.triples().len()).then_some((batch, end, layout));
            }))
        })
    }
}

/// What a term puts into the columns that describe an object, as keys.
#[derive(Clone, Copy)]
struct Description {
    kind: Kind,
    datatype: u32,
    language: u32,
    direction: u32,
}

/// A batch's terms, each decoded once however many rows it is in.
struct Terms<'a> {
    values: Vec<Value<'a>>,
    descriptions: Vec<Description>,
    languages: Vec<Value<'a>>,
}

impl<'a> Terms<'a> {
    fn of(batch: &'a Batch) -> Self {
        let count = batch.terms().len();
        let (mut values, mut descriptions) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut languages, mut keys) = (Vec::<Value>::new(), HashMap::new());
        let mut key_of = |language: &'a str| {
            // Most documents have few languages, and comparing those is faster than hashing.
            let early = languages.iter().take(8).position(|known| known.text == language);
            early.unwrap_or_else(|| {
                *keys.entry(language).or_insert_with(|| {
                    languages.push(language.into());
                    languages.len() - 1
                })
            }) as u32
        };
        let bare = |kind| Description { kind, datatype: NULL, language: NULL, direction: NULL };
        for term in batch.terms() {
            let (text, description) = match term {
                Term::Iri(iri) => (iri, bare(Kind::Iri)),
                Term::Blank(label) => (label, bare(Kind::Blank)),
                Term::Triple(_) => ("", bare(Kind::Triple)),
                Term::Literal(literal) => {
                    let description = Description {
                        kind: Kind::Literal,
                        datatype: literal.datatype.map_or(NULL, |iri| iri.index() as u32),
                        language: literal.language.map_or(NULL, &mut key_of),
                        direction: literal
                            .direction
                            .map_or(NULL, |to| (to == Direction::Rtl).into()),
                    };
                    (literal.text, description)
                }
            };
            values.push(Value { text, is_blank: description.kind == Kind::Blank });
            descriptions.push(description);
        }
        Self { values, descriptions, languages }
    }

    /// The bytes of a row in the columns that can be long, other than `object` and `document`.
    #[inline]
    fn size_beside_object(&self, triple: &Triple) -> usize {
        let size = |values: &[Value], key: usize| values.get(key).map_or(0, |value| value.size());
        let object = self.descriptions[triple.object.index()];
        size(&self.values, triple.subject.index())
            + size(&self.values, triple.predicate.index())
            + size(&self.values, object.datatype as usize)
            + size(&self.languages, object.language as usize)
    }
}

/// The rows from `start` on, as many as fit.
fn piece(batch: &Batch, start: usize, layout: &Layout) -> Result<RecordBatch, Oversized> {
    let terms = Terms::of(batch);
    let candidates = start..batch.triples().len().min(start + MOST_ROWS);
    let (objects, mut documents) = objects(batch, &terms, candidates, layout);
    let rows = documents.iter().map(|document| document.rows).sum();
    let triples = &batch.triples()[start..][..rows];
    let columns = columns(&terms, triples, objects, &documents, layout.encoding);
    let columns = columns.and_then(|mut columns| {
        if layout.graph_column.is_some() {
            columns.push(graphs(batch, terms.values, start, &documents, layout.encoding)?);
        }
        Some(columns)
    });
    let Some(columns) = columns else {
        return Err(Oversized(documents.pop().expect("a piece has a row").name.into_owned()));
    };
    Ok(RecordBatch::try_new(layout.schema.clone(), columns).expect("the columns fit the schema"))
}

/// The rows of a piece that come from one document.
struct DocumentRows<'a> {
    name: Cow<'a, str>,
    /// See [`Layout::graph_of`].
    graph: Option<Arc<str>>,
    rows: usize,
}

/// Fills the `object` column until the piece is full. That decides the rows of the other columns,
/// because the size of a triple term is known only once it is written.
fn objects<'a>(
    batch: &'a Batch,
    terms: &Terms<'_>,
    candidates: Range<usize>,
    layout: &Layout,
) -> (Strings, Vec<DocumentRows<'a>>) {
    let triples = batch.triples();
    let sizes = triples[candidates.clone()].iter().map(|it| terms.values[it.object.index()].size());
    let mut objects = Strings::with_capacity(candidates.len(), PIECE_BYTES.min(sizes.sum()));
    let (mut end, mut documents, mut other_bytes) = (candidates.start, Vec::new(), 0);
    for span in batch.spans().iter().filter(|span| span.triples().end > candidates.start) {
        let (name, first) = (document_name(span.document()), end);
        let graph = layout.graph_of(span.document());
        let graph_size = graph.as_deref().map_or(0, str::len);
        let limit = span.triples().end.min(candidates.end);
        while end < limit && objects.bytes() + other_bytes < PIECE_BYTES {
            let triple = &triples[end];
            match terms.descriptions[triple.object.index()].kind {
                Kind::Triple => objects.push_ntriples(batch, triple.object),
                _ => objects.push(terms.values[triple.object.index()]),
            }
            other_bytes += terms.size_beside_object(triple) + name.len();
            other_bytes +=
                batch.graph(end).map_or(graph_size, |it| terms.values[it.index()].size());
            end += 1;
        }
        if end > first {
            documents.push(DocumentRows { name, graph, rows: end - first });
        }
    }
    (objects, documents)
}

/// `None` if a column is too large.
fn columns(
    terms: &Terms<'_>,
    triples: &[Triple],
    objects: Strings,
    documents: &[DocumentRows<'_>],
    encoding: Encoding,
) -> Option<Vec<ArrayRef>> {
    fn keys<T>(rows: &[T], key: impl Fn(&T) -> u32) -> Vec<u32> {
        rows.iter().map(key).collect()
    }
    let described: Vec<_> =
        triples.iter().map(|it| terms.descriptions[it.object.index()]).collect();
    let names: Vec<Value> = documents.iter().map(|it| it.name.as_ref().into()).collect();
    let mut name_keys = Vec::with_capacity(triples.len());
    for (key, document) in (0..).zip(documents) {
        name_keys.extend(iter::repeat_n(key, document.rows));
    }
    let (kinds, directions) = (KINDS.map(Value::from), DIRECTIONS.map(Value::from));
    Some(vec![
        encoding.column(&terms.values, &keys(triples, |it| it.subject.index() as u32))?,
        encoding.column(&terms.values, &keys(triples, |it| it.predicate.index() as u32))?,
        Arc::new(objects.finish(None)?),
        encoding.column(&kinds, &keys(&described, |it| it.kind as u32))?,
        encoding.uniform_column(&terms.values, &keys(&described, |it| it.datatype))?,
        encoding.uniform_column(&terms.languages, &keys(&described, |it| it.language))?,
        encoding.uniform_column(&directions, &keys(&described, |it| it.direction))?,
        encoding.uniform_column(&names, &name_keys)?,
    ])
}

/// The `graph` column of the rows from `start` on. `values` are the terms of the batch.
fn graphs<'a>(
    batch: &Batch,
    mut values: Vec<Value<'a>>,
    start: usize,
    documents: &'a [DocumentRows<'_>],
    encoding: Encoding,
) -> Option<ArrayRef> {
    // Each name gets one key, since pandas refuses a dictionary that has a value twice.
    let (mut keys, mut known) = (Vec::new(), HashMap::new());
    let mut last = None;
    for name in (0..batch.triples().len()).filter_map(|row| batch.graph(row)) {
        if last.replace(name) != Some(name) {
            known.insert(values[name.index()].text, name.index() as u32);
        }
    }
    for document in documents {
        let unnamed = document.graph.as_deref().map_or(NULL, |iri| {
            *known.entry(iri).or_insert_with(|| {
                values.push(iri.into());
                values.len() as u32 - 1
            })
        });
        let rows = (start + keys.len()..).take(document.rows);
        keys.extend(rows.map(|row| batch.graph(row).map_or(unnamed, |it| it.index() as u32)));
    }
    encoding.uniform_column(&values, &keys)
}
