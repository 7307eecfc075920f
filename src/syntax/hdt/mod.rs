//! Reads HDT version 1: a dictionary of four sorted sections, and the triples as their ids.
//!
//! `layout` finds the arrays of a [`File`], and `checksums` verifies them before any is used. A
//! [`Reader`] then takes a range of triples at a time. It reads their ids (`triples`), looks the
//! distinct ones up in ascending order (`dictionary`), and makes `terms` of the strings. So memory
//! does not grow with the file, and ranges can be read on any thread.
//!
//! The offset of a fault is the index of its triple, until [`File::locate`] gives it a position.

mod array;
mod checksums;
mod dictionary;
mod front_coding;
mod layout;
mod reader;
mod terms;
mod triples;

pub(crate) use checksums::Verifier;
pub(crate) use reader::MOST_TRIPLES;
pub(super) use reader::Reader;
pub(crate) use triples::Cursor;

use crate::fault::{Code, Fault, Position, Result};
use crate::input::Binary;
use dictionary::Dictionary;
use triples::Triples;

pub(crate) struct File {
    pub bytes: Binary,
    dictionary: Dictionary,
    triples: Triples,
}

impl File {
    /// Reads and checks all but the content of the arrays. Up to `held` bytes of the dictionary stay
    /// in memory.
    pub fn open(bytes: Binary, held: u64) -> Result<Self> {
        let layout = layout::read(&bytes);
        let (mut dictionary, triples) = bytes.check().and(layout)?;
        dictionary.hold(&bytes, held)?;
        Ok(Self { bytes, dictionary, triples })
    }

    pub fn triple_count(&self) -> u64 {
        self.triples.count()
    }

    /// Moves a cursor past `count` triples without reading their ids.
    pub fn skip(&self, cursor: Cursor, count: u64) -> Result<Cursor> {
        self.triples.skip(&self.bytes, cursor, count)
    }

    /// Fails unless the arrays of triples all end at this cursor, which is past the last triple.
    pub fn check_end(&self, end: Cursor) -> Result<()> {
        self.triples.check_end(end)
    }

    /// Puts a fault on the line that its triple would have in N-Triples, and at the byte where the
    /// last of the triple's ids is stored.
    pub(super) fn locate(&self, fault: &mut Fault) {
        if let Some(index) = fault.bare_offset() {
            let offset = self.triples.offset_of(index);
            fault.set_position(Position { line: index + 1, column: 1, offset });
        }
    }
}

/// Whether every file that starts with these bytes is refused.
pub(crate) fn is_faulty_start(start: &Binary) -> bool {
    layout::read(start).is_err_and(|fault| fault.code() != Code::Truncated)
}

#[cold]
fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(Code::Container, format!("the HDT file is damaged: {cause}"))
}
