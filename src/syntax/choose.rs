//! Chooses the grammar for a root element.

use super::{Element, Emitter, Grammar};
use crate::fault::{Code, Fault, Result};
use crate::options::Format;

/// `None` stands for RDF/XML.
pub(super) fn grammar_for(
    format: Format,
    _root: &Element<'_>,
    _out: &Emitter,
) -> Result<Option<Box<dyn Grammar>>> {
    match format {
        Format::Auto | Format::RdfXml => Ok(None),
        _ => Err(Fault::new(Code::WrongFormat, format!("{format} cannot be read"))),
    }
}
