//! Collects all that a load delivers, and holds each batch to its contract on the way.
//!
//! The fuzz targets use this file too.

use std::collections::{HashMap, HashSet};

use rdfbulk::{
    Batch, Code, Fault, Input, Loader, Options, Parser, Prefix, Serializer, Span, Term, TermId,
};

#[derive(Debug, Default, PartialEq)]
pub struct Loaded {
    /// In the order in which they began.
    pub documents: Vec<Document>,
    pub warnings: Vec<Fault>,
    pub error: Option<Fault>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Document {
    pub name: String,
    pub offset: Option<u64>,
    /// Terms in N-Triples.
    pub triples: Vec<[String; 3]>,
    /// The graph names, by the index of their triples.
    pub graphs: Vec<(usize, String)>,
    /// The prefixes that it has declared by its end.
    pub prefixes: Vec<Prefix>,
    pub outcome: Option<Result<(), Fault>>,
}

impl Loaded {
    pub fn from(inputs: impl IntoIterator<Item = Input>, options: &Options) -> Self {
        let mut loaded = Self::default();
        let mut places = HashMap::new();
        for item in Loader::start(inputs, options).unwrap() {
            assert_eq!(loaded.error, None, "an error is the last item");
            match item {
                Ok(batch) => loaded.add(&batch, &mut places),
                Err(fault) => loaded.error = Some(fault),
            }
        }
        assert_ne!(loaded.error.as_ref().map(Fault::code), Some(Code::Internal), "{loaded:?}");
        assert!(loaded.documents.iter().all(|document| document.outcome.is_some()), "{loaded:?}");
        loaded
    }

    /// Feeds `text` to the parser in chunks of `size` bytes, as the document `http://e.org/doc`.
    #[allow(dead_code, reason = "not every user of this file pushes")]
    pub fn pushed(parser: &mut Parser, text: &[u8], size: usize) -> Self {
        let (mut loaded, mut places) = (Self::default(), HashMap::new());
        let mut on_batch = |batch| loaded.add(&batch, &mut places);
        parser.begin(Some("doc"), Some("http://e.org/doc"), None).unwrap();
        let _ = text.chunks(size).try_for_each(|chunk| parser.feed(chunk, &mut on_batch));
        loaded.error = parser.finish(&mut on_batch).err();
        loaded
    }

    fn add(&mut self, batch: &Batch, places: &mut HashMap<u64, usize>) {
        check_terms(batch);
        let mut covered = 0;
        for span in batch.spans() {
            assert_eq!(span.triples().start, covered, "spans cover the triples in order");
            covered = span.triples().end;
            let document = self.document_of(span, places);
            for index in span.triples() {
                let triple = batch.triples()[index];
                if let Some(graph) = batch.graph(index) {
                    assert!(matches!(batch.term(graph), Term::Iri(_) | Term::Blank(_)));
                    document.graphs.push((document.triples.len(), spell(batch, graph)));
                }
                assert!(matches!(batch.term(triple.subject), Term::Iri(_) | Term::Blank(_)));
                assert!(matches!(batch.term(triple.predicate), Term::Iri(_)));
                let terms = [triple.subject, triple.predicate, triple.object];
                document.triples.push(terms.map(|term| spell(batch, term)));
            }
            document.prefixes = span.prefixes().to_vec();
            document.outcome = span.outcome().map(|outcome| outcome.map_err(Fault::clone));
        }
        assert_eq!(covered, batch.triples().len(), "spans cover all triples");
        self.warnings.extend_from_slice(batch.warnings());
    }

    fn document_of(&mut self, span: &Span, places: &mut HashMap<u64, usize>) -> &mut Document {
        let source = span.document();
        if span.begins() {
            let earlier = places.insert(source.id(), self.documents.len());
            assert_eq!(earlier, None, "a document begins once: {span:?}");
            let (name, offset) = (source.name().to_owned(), source.offset());
            self.documents.push(Document { name, offset, ..Document::default() });
        }
        let document = &mut self.documents[places[&source.id()]];
        assert_eq!(document.outcome, None, "nothing follows a document's end");
        document
    }
}

fn spell(batch: &Batch, term: TermId) -> String {
    let mut text = Vec::new();
    Serializer::write_term(batch, term, &mut text);
    let text = String::from_utf8(text).unwrap();
    // Formatting is slow in a debug build, so only the first terms are compared.
    if term.index() < 64 && !text.contains("XMLSchema#string>") {
        assert_eq!(batch.resolve(term).to_string(), text);
    }
    text
}

fn check_terms(batch: &Batch) {
    let mut resources = HashSet::new();
    for (index, term) in batch.terms().enumerate() {
        match term {
            Term::Iri(iri) => {
                let (scheme, _) = iri.split_once(':').unwrap_or_default();
                assert!(scheme.starts_with(|c: char| c.is_ascii_alphabetic()), "relative: {iri}");
                assert!(scheme.bytes().all(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b)));
                assert!(!iri.contains(|c| c <= ' ' || "<>\"{}|^`\\".contains(c)), "{iri}");
                assert!(resources.insert(iri), "{iri} is in the batch twice");
            }
            Term::Blank(label) => {
                assert!(label.starts_with(|c: char| c.is_ascii_alphanumeric()), "{label}");
                assert!(label.bytes().all(|b| b.is_ascii_alphanumeric() || b"_-".contains(&b)));
                assert!(resources.insert(label), "_:{label} is in the batch twice");
            }
            Term::Literal(literal) => {
                let is_earlier_iri =
                    |id: TermId| id.index() < index && matches!(batch.term(id), Term::Iri(_));
                let is_tag_byte = |b: u8| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'-';
                assert!(literal.datatype.is_none_or(is_earlier_iri));
                assert!(literal.datatype.is_none() || literal.language.is_none());
                assert!(literal.direction.is_none() || literal.language.is_some());
                let is_tag = |tag: &str| !tag.is_empty() && tag.bytes().all(is_tag_byte);
                assert!(literal.language.is_none_or(is_tag), "{literal:?}");
            }
            Term::Triple(triple) => {
                let terms = [triple.subject, triple.predicate, triple.object];
                assert!(terms.iter().all(|term| term.index() < index));
            }
        }
    }
}
