//! The plain structs that C reads.

mod export;

use std::ffi::c_char;
use std::sync::Arc;

pub(super) use self::export::{Exported, Exporter};
use super::error::rdfbulk_error;
use super::guard::dispose;

/// Kind of term: an absolute IRI.
pub const RDFBULK_TERM_IRI: u8 = 1;
/// Kind of term: a blank node. Its text is an N-Triples label without "_:", which is the same in
/// every batch and in a second pass, and which no other document has.
pub const RDFBULK_TERM_BLANK: u8 = 2;
/// Kind of term: a literal.
pub const RDFBULK_TERM_LITERAL: u8 = 3;
/// Kind of term: a triple term of RDF 1.2. There are no other kinds in any 1.x release.
pub const RDFBULK_TERM_TRIPLE: u8 = 4;
/// The term has no base direction.
pub const RDFBULK_DIRECTION_NONE: u8 = 0;
/// Base direction: left to right.
pub const RDFBULK_DIRECTION_LTR: u8 = 1;
/// Base direction: right to left.
pub const RDFBULK_DIRECTION_RTL: u8 = 2;
/// In place of an index: there is none.
pub const RDFBULK_NO_INDEX: u32 = u32::MAX;
/// In place of a dictionary id: there is none.
pub const RDFBULK_NO_ID: u64 = u64::MAX;

/// An RDF term. The layout is frozen.
#[repr(C)]
pub struct rdfbulk_term {
    /// The IRI, label or lexical form: unescaped UTF-8, then a NUL. It is empty for a triple term.
    pub text: *const c_char,
    /// A literal's language tag in lower case, or NULL.
    pub language: *const c_char,
    /// An IRI's load-wide id with `RDFBULK_OPTION_DICTIONARY`; otherwise `RDFBULK_NO_ID`.
    pub id: u64,
    /// The bytes in `text`, without the NUL.
    pub length: u32,
    /// The index in `terms` of a literal's datatype, or `RDFBULK_NO_INDEX` if the document gave
    /// none. A literal has at most one of a datatype and a language.
    pub datatype: u32,
    /// The index in `triple_terms` of a triple term's content; otherwise `RDFBULK_NO_INDEX`.
    pub triple: u32,
    /// An `RDFBULK_TERM_` value.
    pub kind: u8,
    /// An `RDFBULK_DIRECTION_` value. Only a literal with a language can have a direction.
    pub direction: u8,
    /// Zero in this release.
    pub reserved: u16,
}

/// Three indices into the `terms` of a batch. The layout is frozen.
#[repr(C)]
pub struct rdfbulk_triple {
    /// An IRI or a blank node.
    pub subject: u32,
    /// An IRI.
    pub predicate: u32,
    /// Any term.
    pub object: u32,
}

/// A prefix that a document declares for a namespace. The layout is frozen.
#[repr(C)]
pub struct rdfbulk_prefix {
    /// The name, without a colon. It is empty for the default namespace.
    pub name: *const c_char,
    /// The namespace, as the document writes it.
    pub iri: *const c_char,
}

/// A document. Each span has its own copy, so compare `id`, not addresses. Later releases may add
/// members at the end.
#[repr(C)]
pub struct rdfbulk_document {
    /// A key that tells this document from the others of the load, the same in a second pass.
    pub id: u64,
    /// The input's name or the file's path, followed by "!/" and the member's name in an archive.
    pub name: *const c_char,
    /// The base IRI that the document starts with, or NULL.
    pub base: *const c_char,
    /// An IRI that names the document, or NULL: its location or else its base, with "#" and `offset`
    /// in a concatenated stream.
    pub iri: *const c_char,
    /// The byte at which it starts in a concatenated stream; otherwise `RDFBULK_UNKNOWN`.
    pub offset: u64,
    /// The prefixes that it has declared by the end of the span, in order and each name once. In
    /// XML they are those in scope on the root of its RDF. Since 1.1.
    pub prefixes: *const rdfbulk_prefix,
    /// The length of `prefixes`. Since 1.1.
    pub prefix_count: usize,
    /// The graph that N-Quads output gives this document's triples if they name none: its `iri`.
    /// It is NULL for N-Quads and TriG, whose default graph stays the default graph. Since 1.2.
    pub graph_name: *const c_char,
}

/// A run of a batch's triples, perhaps empty, from one document. The layout is frozen.
///
/// Triples can precede their document's error, so commit or roll back where the document ends.
/// Every document that begins ends, unless the load ends with `RDFBULK_CODE_CANCELLED` or
/// `RDFBULK_CODE_INTERNAL`: then roll back those that are open. A document's spans come in order,
/// but without `RDFBULK_OPTION_ORDERED` those of other documents may come between them.
#[repr(C)]
pub struct rdfbulk_span {
    /// The document.
    pub document: *const rdfbulk_document,
    /// Why the document failed, if it ends here and did; otherwise NULL.
    pub error: *const rdfbulk_error,
    /// The index in `triples` at which the run starts.
    pub first_triple: usize,
    /// The triples in the run.
    pub triple_count: usize,
    /// Whether this is the document's first span.
    pub begins: bool,
    /// Whether this is the document's last span.
    pub ends: bool,
}

/// A table of terms and the triples that refer to it: convert each term once, then translate
/// indices. Everything that a batch points to lives until it is released, even after its loader has
/// been freed, and any thread may read it. Later releases may add members at the end.
#[repr(C)]
pub struct rdfbulk_batch {
    /// Each distinct IRI and blank node is here once, and a term refers only to earlier terms. A
    /// few terms may be in no triple.
    pub terms: *const rdfbulk_term,
    /// The length of `terms`.
    pub term_count: usize,
    /// The asserted triples, in document order. One that is stated twice comes twice.
    pub triples: *const rdfbulk_triple,
    /// The length of `triples`.
    pub triple_count: usize,
    /// The contents of the triple terms, which are not asserted.
    pub triple_terms: *const rdfbulk_triple,
    /// The length of `triple_terms`.
    pub triple_term_count: usize,
    /// Which triples belong to which document. The spans cover all of `triples`, in order.
    pub spans: *const rdfbulk_span,
    /// The length of `spans`.
    pub span_count: usize,
    /// What was repaired or passed over while these triples were read.
    pub warnings: *const *const rdfbulk_error,
    /// The length of `warnings`.
    pub warning_count: usize,
    /// For each of `triples`, the index in `terms` of the IRI or blank node that names its graph, or
    /// `RDFBULK_NO_INDEX` in the default graph. It is NULL if no triple of the batch has a name,
    /// which only `RDFBULK_OPTION_NAMED_GRAPHS` gives. Since 1.2.
    pub graphs: *const u32,
}

/// Keeps a batch for one more `rdfbulk_batch_release`, and returns it. With this a sink can hold on
/// to a batch after its callback has returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_batch_retain(batch: *const rdfbulk_batch) -> *const rdfbulk_batch {
    if !batch.is_null() {
        // SAFETY: the header's rules; a batch is the start of an `Exported` in an `Arc`.
        unsafe { Arc::increment_strong_count(batch.cast::<Exported>()) };
    }
    batch
}

/// Gives up a batch that came from `rdfbulk_loader_next` or `rdfbulk_batch_retain`, on any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_batch_release(batch: *const rdfbulk_batch) {
    // SAFETY: as in `rdfbulk_batch_retain`.
    dispose((!batch.is_null()).then(|| unsafe { Arc::from_raw(batch.cast::<Exported>()) }));
}
