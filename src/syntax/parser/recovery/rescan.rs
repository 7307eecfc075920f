//! Bounds how often the text of a concatenated stream is read again.
//!
//! Markup that is never closed swallows the documents after it, so they are searched for inside the
//! token that failed. If each of them fails the same way, that takes quadratic time.

/// The bytes that may be read again for each byte of the stream so far.
const RATIO: u64 = 16;
/// A token up to this size is not worth counting.
const SHORT: usize = 4 << 10;

#[derive(Default)]
pub(in crate::syntax::parser) struct RescanBudget {
    spent: u64,
}

impl RescanBudget {
    /// Whether a search inside this failed token has to be accounted for.
    pub fn counts(token: &[u8]) -> bool {
        token.len() > SHORT && token[1..].contains(&b'<')
    }

    /// Accounts for the token at `offset`, unless it is one too many.
    pub fn allows(&mut self, token: &[u8], offset: u64) -> bool {
        let spent = self.spent + token.len() as u64;
        let is_allowed = spent <= RATIO * (offset + token.len() as u64);
        if is_allowed {
            self.spent = spent;
        }
        is_allowed
    }
}
