//! N-Triples and Turtle (RDF 1.2), read by oxttl.
//!
//! oxttl checks the grammar and decodes literals. It runs in its lenient mode, because IRIs and
//! language tags are checked and mended here, as in every other syntax.

mod brackets;
mod datasets;
mod iris;
mod nodes;
mod ntriples;
mod statements;
mod tokens;
mod triples;

pub(super) use datasets::Datasets;
pub(super) use ntriples::NTriples;
use oxttl::TurtleSyntaxError;
pub(super) use statements::Turtle;

use crate::fault::{Code, Fault, Result};
use crate::syntax::{Emitter, breach};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// oxttl quotes tokens of any length.
const LONGEST_MESSAGE: usize = 200;
/// oxttl copies and frees nested triple terms by recursion. This many take a fraction of a thread's
/// usual 2 MiB of stack, even in a debug build.
const DEEPEST_TRIPLE_TERM: u64 = 1024;

/// The fault for an error that oxttl found `distance` bytes into `source`, which is at `offset`.
#[cold]
fn syntax_fault(error: &TurtleSyntaxError, source: &[u8], distance: u64, offset: u64) -> Fault {
    if let Err(fault) = utf8(source, offset) {
        return fault;
    }
    let message = error.message();
    let fault = match message.char_indices().nth(LONGEST_MESSAGE) {
        Some((end, _)) => breach(format!("{}...", &message[..end])),
        None => breach(message),
    };
    fault.at(offset + distance.min(source.len() as u64))
}

fn utf8(bytes: &[u8], offset: u64) -> Result<&str> {
    str::from_utf8(bytes).map_err(|error| {
        let message = format!("the byte 0x{:02X} is not valid UTF-8", bytes[error.valid_up_to()]);
        Fault::new(Code::IllegalCharacter, message).at(offset + error.valid_up_to() as u64)
    })
}

/// Reports a character that is escaped as two UTF-16 surrogates, which oxttl's lenient mode joins.
fn mend_surrogates(source: &[u8], offset: u64, out: &mut Emitter) -> Result<()> {
    let mut at = 0;
    while let Some(distance) = source.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        if let [_, b'u', b'd' | b'D', b'8' | b'9' | b'a' | b'b' | b'A' | b'B', ..] = source[at..] {
            let offset = offset + at as u64;
            let fault = Fault::new(Code::IllegalCharacter, "an escape is a UTF-16 surrogate");
            return out.mend(fault, "each pair is read as one character", offset);
        }
        at += 2;
    }
    Ok(())
}

#[cold]
fn cut_off() -> Fault {
    Fault::new(Code::Truncated, "the document ends inside a statement")
}

fn triple_depth_limit(out: &Emitter) -> u64 {
    out.limits.triple_depth.min(DEEPEST_TRIPLE_TERM)
}

#[cold]
fn too_deep(out: &Emitter) -> Fault {
    let what = "the depth of triple terms";
    match triple_depth_limit(out) {
        limit @ DEEPEST_TRIPLE_TERM => {
            let message =
                format!("{what} exceeds {limit}, the most that is read in Turtle and N-Triples");
            Fault::new(Code::Limit, message)
        }
        limit => Fault::limit(what, limit, "--max-triple-depth"),
    }
}
