//! Turns sorted quads and the keys of their terms into batches.

use std::sync::Arc;

use crate::batch::{
    Batch, Builder, Document, FULL_WEIGHT, Memo, Pool, Source, Span, Storage, Tag, TermId, Triple,
};
use crate::fault::Result;
use crate::graph::Term;
use crate::graph::store::{Flags, Quad};

/// Terms that the batch has already, by the low bits of their ids.
const CACHE_SIZE: usize = 512;
/// Triples whose objects are looked up together, so that their cache misses overlap.
const LOOK_AHEAD: usize = 64;

pub(super) struct Converter {
    batch: Builder,
    cache: Vec<(u64, Memo, usize)>,
    /// The bytes that the batch's triples take when each is written in full.
    weight: usize,
}

impl Converter {
    pub fn new(pool: &Arc<Pool<Storage>>) -> Self {
        Self { batch: Builder::new(pool), cache: vec![Default::default(); CACHE_SIZE], weight: 0 }
    }

    /// Sends the quads in batches. `key_of` gives the term with an id.
    pub fn run<'k>(
        &mut self,
        mut quads: &[Quad],
        key_of: impl Fn(u64) -> (&'k str, Flags),
        send: impl Fn(Batch) -> Result<()>,
    ) -> Result<()> {
        while !quads.is_empty() {
            quads = &quads[self.fill(quads, &key_of)..];
            self.batch.close_span(Ok(()));
            self.batch.take().map_or(Ok(()), &send)?;
        }
        Ok(())
    }

    /// Adds quads until the batch is full, and says how many.
    fn fill<'k>(&mut self, quads: &[Quad], key_of: impl Fn(u64) -> (&'k str, Flags)) -> usize {
        let (mut count, mut graph, mut name_length) = (0, None, 0);
        let mut objects = Vec::with_capacity(LOOK_AHEAD);
        self.weight = 0;
        for quads in quads.chunks(LOOK_AHEAD) {
            objects.extend(quads.iter().map(|quad| key_of(quad[2])));
            for (&[subject, predicate, object, name], key) in quads.iter().zip(objects.drain(..)) {
                if graph.replace(name) != Some(name) {
                    let name = name.checked_sub(1).map(|id| key_of(id).0);
                    name_length = name.map_or(0, str::len);
                    self.open_span(name);
                }
                let triple = Triple {
                    subject: self.term(subject, || key_of(subject)),
                    predicate: self.term(predicate, || key_of(predicate)),
                    object: self.term(object, || key),
                };
                self.batch.triple(triple);
                self.weight += size_of::<Quad>() + name_length;
                count += 1;
                if self.weight >= FULL_WEIGHT {
                    return count;
                }
            }
        }
        count
    }

    fn open_span(&mut self, name: Option<&str>) {
        let identity = name.map_or(0, |name| xxhash_rust::xxh3::xxh3_128(name.as_bytes()));
        let iri: Option<Arc<str>> = name.map(Arc::from);
        let name = iri.clone().unwrap_or_else(|| "the sorted graph".into());
        let source = Source { name, iri, base: None, identity };
        self.batch.close_span(Ok(()));
        self.batch.open_span(Document::new(Arc::new(source), None), true);
        self.weight += size_of::<Source>() + size_of::<Span>();
    }

    #[inline(always)]
    fn term<'k>(&mut self, id: u64, key: impl FnOnce() -> (&'k str, Flags)) -> TermId {
        let slot = id as usize % CACHE_SIZE;
        let (cached, memo, length) = self.cache[slot];
        if let Some(term) = self.batch.recall(memo).filter(|_| cached == id) {
            self.weight += length;
            return term;
        }
        let (key, flags) = key();
        let term = self.add(key, !flags.has(Flags::IRREGULAR));
        self.cache[slot] = (id, self.batch.memo(term), key.len());
        self.weight += key.len();
        term
    }

    /// Only an object can be a triple term, so nesting needs no recursion.
    fn add(&mut self, mut key: &str, is_regular: bool) -> TermId {
        let mut outer = Vec::new();
        let innermost = loop {
            break match Term::from_key(key).expect("the graph holds only keys") {
                Term::Iri(iri) => self.batch.iri(iri, |_| is_regular),
                Term::Blank(label) => self.batch.blank(label),
                Term::Literal { text, datatype, language, direction } => {
                    let tag = match (datatype, language) {
                        (Some(iri), _) => Tag::Datatype(self.batch.iri(iri, |_| is_regular)),
                        (None, Some(language)) => Tag::Language(language, direction),
                        (None, None) => Tag::None,
                    };
                    self.batch.literal(text, tag)
                }
                Term::Triple([subject, predicate, object]) => {
                    outer.push((self.add(subject, is_regular), self.add(predicate, is_regular)));
                    key = object;
                    continue;
                }
            };
        };
        outer.into_iter().rfold(innermost, |object, (subject, predicate)| {
            self.batch.triple_term(Triple { subject, predicate, object })
        })
    }
}
