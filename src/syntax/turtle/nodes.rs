//! The IRIs and blank nodes of Turtle's triples.
//!
//! oxttl gives an unnamed blank node a random hexadecimal id. That is replaced by a label made from
//! the offset at which the node first comes up in a triple, so that every run gives the same labels.

use foldhash::HashMap;

use super::triples::Terms;
use crate::batch::TermId;
use crate::fault::Result;
use crate::syntax::Emitter;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::is_regular;

/// One random id in 2^64 is shorter.
const SHORTEST_RANDOM_ID: usize = 16;

pub(super) struct Nodes<'a> {
    /// The labels of unnamed nodes, by their random ids.
    pub unnamed: &'a mut HashMap<Box<str>, Box<str>>,
    /// Of the token that completes the triple.
    pub offset: u64,
}

/// Whether a label looks like a random id, with or without underscores after it.
fn looks_random(label: &[u8]) -> bool {
    let digits = label.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f')).count();
    digits >= SHORTEST_RANDOM_ID && label[digits..].iter().all(|&byte| byte == b'_')
}

/// What to add to a label of the document, so that it is not taken for a random id.
pub(super) fn suffix_for(label: &[u8]) -> &'static [u8] {
    if looks_random(label) { b"_" } else { b"" }
}

impl Terms for Nodes<'_> {
    /// Each IRI was checked when its token was read.
    fn iri(&mut self, iri: &str, out: &mut Emitter) -> Result<TermId> {
        self.charge(iri, out)?;
        Ok(out.batch.iri(iri, is_regular))
    }

    fn blank(&mut self, label: &str, out: &mut Emitter) -> Result<TermId> {
        let name =
            if looks_random(label.as_bytes()) { label.strip_suffix('_') } else { Some(label) };
        let Some(name) = name else {
            let fresh = || out.labels.fresh(self.offset).into();
            return Ok(out.batch.blank(self.unnamed.entry(label.into()).or_insert_with(fresh)));
        };
        out.check_size(name.len())?;
        self.charge(name, out)?;
        Ok(out.batch.blank(out.labels.named(name)))
    }

    fn offset(&self) -> u64 {
        self.offset
    }

    fn charge(&self, text: &str, out: &mut Emitter) -> Result<()> {
        if text.len() > LONG { out.budget.charge(text.len() as u64, self.offset) } else { Ok(()) }
    }
}
