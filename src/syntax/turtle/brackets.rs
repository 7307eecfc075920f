//! Counts the open brackets of a statement, since oxttl has no limit on their depth.

use super::tokens::Kind;
use super::{too_deep, triple_depth_limit};
use crate::fault::{Fault, Result};
use crate::syntax::Emitter;

#[derive(Default)]
pub(super) struct Brackets {
    /// `(`, `[` and `{|`.
    plain: u64,
    /// `<<`.
    reified: u64,
    /// `<<(`.
    triple_terms: u64,
}

impl Brackets {
    pub fn count(&mut self, kind: Kind, out: &Emitter) -> Result<()> {
        let (count, change) = match kind {
            Kind::Open => (&mut self.plain, 1),
            Kind::Close => (&mut self.plain, -1),
            Kind::OpenReified => (&mut self.reified, 1),
            Kind::CloseReified => (&mut self.reified, -1),
            Kind::OpenTriple => (&mut self.triple_terms, 1),
            Kind::CloseTriple => (&mut self.triple_terms, -1),
            _ => return Ok(()),
        };
        *count = count.saturating_add_signed(change);
        if self.plain + self.reified + self.triple_terms > out.limits.depth {
            return Err(Fault::limit("the depth of brackets", out.limits.depth, "--max-depth"));
        }
        if self.triple_terms > triple_depth_limit(out) { Err(too_deep(out)) } else { Ok(()) }
    }

    /// Whether a reified triple or a triple term is open.
    pub fn is_in_triple(&self) -> bool {
        self.reified + self.triple_terms > 0
    }
}
