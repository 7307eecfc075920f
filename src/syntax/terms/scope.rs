//! What an element inherits from those around it.

use std::sync::Arc;

use super::iri::Base;
use crate::batch::{Direction, Tag};

#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub base: Option<Base>,
    /// Well-formed and in lower case.
    pub language: Option<Arc<str>>,
    pub direction: Option<Direction>,
    /// `rdf:version` announces RDF 1.2 or later.
    pub is_rdf12: bool,
}

impl Scope {
    /// What follows the text of a literal without a datatype.
    #[inline]
    pub fn tag(&self) -> Tag<'_> {
        match &self.language {
            Some(language) => Tag::Language(language, self.base_direction()),
            None => Tag::None,
        }
    }

    #[inline]
    pub fn ignores_direction(&self) -> bool {
        self.direction.is_some() && !self.is_rdf12
    }

    #[inline]
    pub fn base_direction(&self) -> Option<Direction> {
        self.direction.filter(|_| self.is_rdf12)
    }
}
