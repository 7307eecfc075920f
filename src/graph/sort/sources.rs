//! The record of which inputs of a merge had each term of its output.
//!
//! With it, anything that is known about the output's terms can be handed down to the inputs.

use super::tournament::MOST_INPUTS;
use crate::fault::Result;
use crate::graph::store::{Flags, List, Spool, Store};

/// Each key of each input takes two bytes: the input's index, its flags there, and this mark.
const BEGINS_TERM: u16 = 1 << Flags::BITS;
const INPUT_SHIFT: u32 = Flags::BITS + 1;
const _: () = assert!(MOST_INPUTS <= 1 << (u16::BITS - INPUT_SHIFT));

pub(super) struct SourceWriter<'a>(Spool<'a>);

impl<'a> SourceWriter<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self(Spool::new(store))
    }

    #[inline]
    pub fn push(&mut self, input: usize, flags: Flags, begins_term: bool) -> Result<()> {
        let source = (input as u16) << INPUT_SHIFT | u16::from(flags.0);
        let source = source | (BEGINS_TERM * u16::from(begins_term));
        self.0.append(|bytes| bytes.extend(source.to_le_bytes()))
    }

    pub fn finish(self) -> Result<List> {
        self.0.finish()
    }
}

/// Visits each term that has the flags of `role`, with all of its flags and the inputs in which it
/// had that role.
#[inline]
pub(super) fn visit_sources(
    sources: List,
    role: Flags,
    mut visit: impl FnMut(Flags, &[u16]) -> Result<()>,
) -> Result<()> {
    let (mut flags, mut inputs) = (Flags::default(), Vec::new());
    sources.drain(|bytes| {
        for source in bytes.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)) {
            let own = Flags((source % BEGINS_TERM) as u8);
            if source & BEGINS_TERM != 0 {
                if !inputs.is_empty() {
                    visit(flags, &inputs)?;
                    inputs.clear();
                }
                flags = Flags::default();
            }
            flags |= own;
            if own.has(role) {
                inputs.push(source >> INPUT_SHIFT);
            }
        }
        Ok(())
    })?;
    if inputs.is_empty() { Ok(()) } else { visit(flags, &inputs) }
}
