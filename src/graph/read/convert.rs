//! Turns sorted quads and the keys of their terms into batches.

use std::sync::Arc;

use crate::batch::{Batch, Builder, Document, FULL_WEIGHT, Pool, Storage, Tag, TermId, Triple};
use crate::fault::Result;
use crate::graph::Term;
use crate::graph::store::{Flags, KeyBlock, Quad};

/// Terms that the batch has already, by the low bits of their ids.
const CACHE_SIZE: usize = 512;
/// Triples whose objects are prefetched together.
const LOOK_AHEAD: usize = 32;

/// Sends the quads in batches, each with one span of `document`. `find` gives the block that has a
/// term's key, and its index there.
pub(super) fn make_batches<'k>(
    mut quads: &[Quad],
    find: impl Fn(u64) -> (&'k KeyBlock, usize),
    document: &Document,
    pool: &Arc<Pool<Storage>>,
    send: impl Fn(Batch) -> Result<()>,
) -> Result<()> {
    while !quads.is_empty() {
        let mut converter =
            Converter { batch: Builder::new(pool), cache: vec![None; CACHE_SIZE], weight: 0 };
        converter.batch.open_span(document.clone(), true);
        quads = &quads[converter.fill(quads, &find)..];
        converter.batch.close_span(Ok(()));
        converter.batch.finish().map_or(Ok(()), &send)?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Cached {
    id: u64,
    term: TermId,
    length: usize,
}

struct Converter {
    batch: Builder,
    cache: Vec<Option<Cached>>,
    /// The bytes that the batch's triples take when each is written in full.
    weight: usize,
}

impl Converter {
    /// Adds quads until the batch is full, and says how many.
    fn fill<'k>(&mut self, quads: &[Quad], find: impl Fn(u64) -> (&'k KeyBlock, usize)) -> usize {
        let key_of = |id| {
            let (block, index) = find(id);
            block.get(index)
        };
        let mut count = 0;
        let mut objects = Vec::with_capacity(LOOK_AHEAD);
        for quads in quads.chunks(LOOK_AHEAD) {
            // Subjects ascend and predicates are few, but objects are anywhere in memory.
            objects.clear();
            objects.extend(quads.iter().map(|quad| find(quad[2])));
            objects.iter().for_each(|&(block, index)| block.prefetch_mark(index));
            objects.iter().for_each(|&(block, index)| block.prefetch_key(index));
            for (&[subject, predicate, object, name], &(block, index)) in quads.iter().zip(&objects)
            {
                let triple = Triple {
                    subject: self.term(subject, || key_of(subject)),
                    predicate: self.term(predicate, || key_of(predicate)),
                    object: self.term(object, || block.get(index)),
                };
                self.batch.triple(triple);
                if let Some(name) = name.checked_sub(1) {
                    let name = self.term(name, || key_of(name));
                    self.batch.name_graph(count..count + 1, name);
                }
                self.weight += size_of::<Quad>();
                count += 1;
                if self.weight >= FULL_WEIGHT {
                    return count;
                }
            }
        }
        count
    }

    #[inline(always)]
    fn term<'k>(&mut self, id: u64, key: impl FnOnce() -> (&'k str, Flags)) -> TermId {
        let slot = id as usize % CACHE_SIZE;
        if let Some(cached) = self.cache[slot].filter(|cached| cached.id == id) {
            self.weight += cached.length;
            return cached.term;
        }
        let (key, flags) = key();
        let term = self.add(key, !flags.has(Flags::IRREGULAR));
        self.cache[slot] = Some(Cached { id, term, length: key.len() });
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
