//! Recognises compression and archives by their first bytes.

use super::codec::Codec;
use super::{tar, zip};
use crate::fault::{Code, Fault, Result};

/// Each layer takes stack and a buffer, so no option allows more than this.
const DEEPEST: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    Compressed(Codec),
    Tar,
    Zip,
}

impl Layer {
    pub fn of(head: &[u8]) -> Option<Self> {
        // A tar starts with a file name, which can look like anything.
        if tar::is_header(head) {
            Some(Self::Tar)
        } else if zip::is_start(head) {
            Some(Self::Zip)
        } else {
            Codec::of(head).map(Self::Compressed)
        }
    }
}

/// Counts one more layer around a document.
pub(super) fn descend(depth: &mut u64, limit: u64) -> Result<()> {
    const WHAT: &str = "the nesting of archives and compressed streams";
    if *depth == DEEPEST {
        let message = format!("{WHAT} exceeds {DEEPEST}, the most that --max-nesting can allow");
        return Err(Fault::new(Code::Limit, message));
    }
    if *depth >= limit {
        return Err(Fault::limit(WHAT, limit, "--max-nesting"));
    }
    *depth += 1;
    Ok(())
}
