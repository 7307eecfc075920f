//! The XML declaration and the DOCTYPE.

use crate::fault::{Code, Fault, Repair, Result};
use crate::xml::chars::with_line_feeds;
use crate::xml::declaration::Declaration;
use crate::xml::names::Meaning;
use crate::xml::reader::{Phase, Reader};
use crate::xml::{Handler, dtd, ill_formed};

impl<M: Meaning> Reader<M> {
    pub(super) fn doctype(
        &mut self,
        raw: &str,
        offset: u64,
        handler: &mut impl Handler,
    ) -> Result<()> {
        if self.phase == Phase::Body || self.dtd.is_some() {
            return Err(ill_formed("a DOCTYPE can stand only once, before the root element"));
        }
        let text = with_line_feeds(raw, &mut self.text_scratch);
        let dtd = dtd::parse(text, self.version, self.is_standalone, offset, handler)?;
        self.dtd = Some(dtd.into());
        Ok(())
    }

    /// `phase` is the one before the declaration.
    pub(super) fn declaration(
        &mut self,
        raw: &str,
        phase: Phase,
        offset: u64,
        handler: &mut impl Handler,
    ) -> Result<()> {
        match phase {
            Phase::Start => {}
            Phase::Blank | Phase::Remarks => {
                let message = if phase == Phase::Blank {
                    "white space stands before the XML declaration"
                } else {
                    "a comment or processing instruction stands before the XML declaration"
                };
                let fault = Fault::new(Code::LateDeclaration, message);
                if !handler.is_lenient() {
                    return Err(fault.and("--lenient passes over it"));
                }
                handler.warn(fault.repaired(Repair::Reinterpreted).at(offset));
            }
            Phase::Prolog => return Err(ill_formed("the XML declaration must come first")),
            Phase::Body => {
                let message = "another XML declaration begins before the document has ended";
                return Err(Fault::new(Code::Truncated, message));
            }
        }
        self.known_declaration = Declaration::parse(raw)?;
        self.apply_known_declaration(offset, handler)
    }

    pub(in crate::xml::reader) fn apply_known_declaration(
        &mut self,
        offset: u64,
        handler: &mut impl Handler,
    ) -> Result<()> {
        self.phase = Phase::Prolog;
        self.version = self.known_declaration.version;
        self.is_standalone = self.known_declaration.is_standalone;
        self.known_declaration.encoding.iter().try_for_each(|label| handler.encoding(label, offset))
    }
}
