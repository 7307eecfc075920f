//! Changes to a finished batch, for writers and the sorted graph.

use super::{Batch, Kind, Storage};

impl Batch {
    /// Turns each blank node into the IRI that is `namespace` followed by its label.
    pub(crate) fn skolemize(&mut self, namespace: &str) {
        let Storage { text, terms, .. } = &mut self.storage;
        for record in terms.iter_mut().filter(|record| record.kind == Kind::Blank) {
            let start = text.len();
            text.push_str(namespace);
            text.extend_from_within(record.text());
            (record.start, record.length) = (start, (text.len() - start) as u32);
            record.kind = Kind::Iri;
            text.push('\0');
        }
    }

    /// Cuts the only span into one for each stretch of triples with one graph name, and makes that
    /// name the IRI of its document. Programs for release 1.1 read a sorted graph's names so.
    #[cfg(feature = "graph")]
    pub(crate) fn split_span_by_graph(&mut self) {
        use super::{Document, Source, Span, TermId};

        let Storage { text, terms, graphs, spans, .. } = &mut self.storage;
        let Some(whole) = spans.pop_if(|_| !graphs.is_empty()) else { return };
        let mut end = 0;
        for stretch in graphs.chunk_by(TermId::eq) {
            let triples = end..end + stretch.len();
            end = triples.end;
            let mut span = Span { triples, ..whole.clone() };
            if stretch[0] != TermId::NONE {
                let name: std::sync::Arc<str> = text[terms[stretch[0].index()].text()].into();
                let identity = xxhash_rust::xxh3::xxh3_128(name.as_bytes());
                let iri = Some(name.clone());
                let source =
                    Source { name, iri, base: None, identity, has_graphs: true, is_graph: true };
                span.document = Document::new(source.into(), None);
            }
            spans.push(span);
        }
    }
}
