//! States the members of lists and containers, one at a time.

use super::owned::{Object, Output, rdf};
use crate::batch::Resource;
use crate::fault::Result;

/// The container membership property `rdf:_n`.
pub(crate) fn ordinal(number: u64) -> Resource {
    rdf(&["_", itoa::Buffer::new().format(number)].concat())
}

pub(crate) enum Members {
    List { last_cell: Option<Resource> },
    Container { id: Resource, count: u64 },
}

impl Members {
    pub fn list() -> Self {
        Self::List { last_cell: None }
    }

    /// `class` is a local name in the RDF namespace.
    pub fn container(id: Resource, class: &str, out: &mut Output<'_>) -> Result<Self> {
        out.state(&id, &rdf("type"), rdf(class).into())?;
        Ok(Self::of(id))
    }

    /// A container whose type is stated elsewhere, or not at all.
    pub fn of(id: Resource) -> Self {
        Self::Container { id, count: 0 }
    }

    /// Adds a member. In a list, `cell` names its cell, which is otherwise a new blank node.
    pub fn push(
        &mut self,
        member: Object,
        cell: Option<Resource>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match self {
            Self::Container { id, count } => {
                *count += 1;
                out.state(id, &ordinal(*count), member)
            }
            Self::List { last_cell } => {
                let cell = cell.unwrap_or_else(|| out.fresh_blank());
                if let Some(before) = last_cell.replace(cell.clone()) {
                    out.state(&before, &rdf("rest"), cell.clone().into())?;
                }
                out.state(&cell, &rdf("first"), member)
            }
        }
    }

    pub fn close(self, out: &mut Output<'_>) -> Result<()> {
        match self {
            Self::List { last_cell: Some(cell) } => {
                out.state(&cell, &rdf("rest"), rdf("nil").into())
            }
            _ => Ok(()),
        }
    }
}
