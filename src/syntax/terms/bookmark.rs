//! Keeps a place in the document for a fault that may show only at a later token.
//!
//! Lines and columns are counted right after each piece of input is read, and then the piece is
//! gone. So a bookmark hands in a placeholder to be located with the real faults of its piece.

use crate::fault::{Code, Fault};

#[derive(Clone)]
pub(super) struct Bookmark {
    pub offset: u64,
    placeholder: Option<Fault>,
}

impl Bookmark {
    #[inline]
    pub fn new(offset: u64) -> Self {
        Self { offset, placeholder: None }
    }

    /// A bookmark of an offset that lies in the token at hand, or is that of `earlier`.
    pub fn at(offset: u64, earlier: Option<&Self>) -> Self {
        earlier.filter(|it| it.offset == offset).map_or(Self::new(offset), Self::clone)
    }

    /// The placeholder, unless it was handed in before.
    pub fn unlocated(&mut self) -> Option<&mut Fault> {
        let is_new = self.placeholder.is_none();
        is_new.then(|| self.placeholder.insert(Fault::new(Code::Ignored, "").at(self.offset)))
    }

    /// Puts the fault at this place.
    pub fn place(&self, fault: Fault) -> Fault {
        match &self.placeholder {
            Some(placeholder) => fault.placed_like(placeholder),
            None => fault.at(self.offset),
        }
    }
}
