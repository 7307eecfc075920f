//! Makes resources from references, `rdf:ID` and `rdf:nodeID`.

use super::emitter::{Emitter, LONG};
use super::iri::{self, Base, is_regular};
use crate::batch::TermId;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::options::InvalidIris;
use crate::xml::is_ncname;

impl Emitter {
    /// Interns the parts as one IRI, if that is regular and the first is not long.
    #[inline(never)]
    pub(super) fn joined<const N: usize>(&mut self, parts: [&str; N]) -> Option<TermId> {
        if parts[0].len() > LONG || !self.fits(parts.iter().map(|part| part.len()).sum()) {
            return None;
        }
        self.scratch.clear();
        parts.iter().for_each(|part| self.scratch.push_str(part));
        self.batch.regular_iri(&self.scratch, is_regular)
    }

    /// The IRI that a reference means, in the common cases that can have no fault.
    #[inline(always)]
    pub fn quick_iri(&mut self, reference: &str, base: Option<&Base>) -> Option<TermId> {
        if iri::claims_scheme(reference) {
            self.fits(reference.len()).then(|| self.batch.regular_iri(reference, is_regular))?
        } else {
            self.joined([base?.prefix_for(reference)?, reference])
        }
    }

    /// The IRI that a reference means.
    #[inline]
    pub fn iri(&mut self, reference: &str, base: Option<&Base>, offset: u64) -> Result<TermId> {
        match self.quick_iri(reference, base) {
            Some(term) if !self.lints() || self.batch.text_of(term).is_ascii() => Ok(term),
            _ => self.unusual_iri(reference, base, offset),
        }
    }

    #[inline(never)]
    fn unusual_iri(&mut self, reference: &str, base: Option<&Base>, offset: u64) -> Result<TermId> {
        let text = self.resolve_text(reference, base, offset)?;
        Ok(self.batch.iri(&text, is_regular))
    }

    /// Checks, mends and resolves a reference.
    pub fn resolve_text(
        &mut self,
        reference: &str,
        base: Option<&Base>,
        offset: u64,
    ) -> Result<String> {
        self.checked_iri(reference, offset, |out, reference| out.resolve(reference, base, offset))
    }

    /// Checks and mends an absolute IRI, and leaves its dot segments in.
    pub fn verbatim_iri(&mut self, text: &str, offset: u64) -> Result<String> {
        self.checked_iri(text, offset, |out, text| match iri::claims_scheme(text) {
            true => Ok(text.to_owned()),
            false => out.resolve(text, None, offset),
        })
    }

    fn resolve(&mut self, reference: &str, base: Option<&Base>, offset: u64) -> Result<String> {
        if let Some(base) = base.filter(|base| base.len() > LONG && !iri::claims_scheme(reference))
        {
            self.budget.charge(base.len() as u64, offset)?;
        }
        iri::resolve(reference, base).ok_or_else(|| {
            let message = format!("the relative IRI {} has no base", Quoted(reference));
            Fault::new(Code::NoBase, message).and("--base gives one")
        })
    }

    /// Mends a reference, lets `make_absolute` turn it into an IRI, and applies
    /// [`InvalidIris`] if that is still not valid.
    fn checked_iri(
        &mut self,
        written: &str,
        offset: u64,
        make_absolute: impl FnOnce(&mut Self, &str) -> Result<String>,
    ) -> Result<String> {
        let error = iri::check(written).err();
        let mended = error.is_some().then(|| iri::mend(written));
        let mut text = make_absolute(self, mended.as_deref().unwrap_or(written))?;
        let mut fault = error.map(|error| invalid(written, &error));
        let mut remedy = match mended {
            Some(mended) if mended != written => Remedy::Replaced(mended),
            _ => Remedy::Kept,
        };
        // A valid reference can make an invalid IRI too, mostly through its base.
        if self.invalid_iris != InvalidIris::Keep
            && let Err(error) = iri::check(&text)
        {
            fault.get_or_insert_with(|| invalid(&text, &error));
            remedy = Remedy::Dropped;
            if self.invalid_iris == InvalidIris::Encode {
                text = iri::encode(&text);
                remedy = Remedy::Replaced(text.clone());
            }
        }
        if let Some(fault) = fault {
            self.mend(fault, &remedy.describe(), offset)?;
        }
        self.check_size(text.len())?;
        self.lint_iri(&text, offset);
        Ok(text)
    }

    /// Checks that an `rdf:ID` or `rdf:nodeID` is an NCName.
    #[inline]
    pub fn check_identifier(&mut self, id: &str, offset: u64) -> Result<()> {
        if !is_ncname(id) {
            self.repair(not_a_name(id), Repair::Reinterpreted, "accepts it", offset)?;
        }
        self.check_size(id.len())
    }

    /// The IRI that an `rdf:ID` declares.
    pub fn id(&mut self, id: &str, base: Option<&Base>, offset: u64) -> Result<TermId> {
        self.check_identifier(id, offset)?;
        let term = match base.and_then(|base| self.joined([base.without_fragment(), "#", id])) {
            Some(term) if !self.lints() || self.batch.text_of(term).is_ascii() => term,
            _ => self.unusual_iri(&["#", id].concat(), base, offset)?,
        };
        if !self.ids.declare(self.batch.text_of(term)) {
            let message = format!("the rdf:ID {} is used twice", Quoted(id));
            let fault = Fault::new(Code::RepeatedId, message);
            self.repair(fault, Repair::Reinterpreted, "accepts it", offset)?;
        }
        Ok(term)
    }

    /// The blank node of an `rdf:nodeID`.
    #[inline]
    pub fn node_id(&mut self, id: &str, offset: u64) -> Result<TermId> {
        self.check_identifier(id, offset)?;
        Ok(self.batch.blank(self.labels.named(id)))
    }

    /// The same, if it can have no fault.
    #[inline]
    pub fn quick_node_id(&mut self, id: &str) -> Option<TermId> {
        (is_ncname(id) && self.fits(id.len())).then(|| self.batch.blank(self.labels.named(id)))
    }

    /// A new blank node for the token at `offset`.
    #[inline]
    pub fn new_node(&mut self, offset: u64) -> TermId {
        self.batch.unique_blank(self.labels.fresh(offset))
    }
}

/// What becomes of an invalid IRI.
enum Remedy {
    Kept,
    Replaced(String),
    Dropped,
}

impl Remedy {
    fn describe(&self) -> String {
        match self {
            Self::Kept => "kept as it is".to_owned(),
            Self::Replaced(text) => format!("read as {}", Quoted(text)),
            Self::Dropped => "the triples that hold it are left out".to_owned(),
        }
    }
}

#[cold]
fn invalid(text: &str, error: &oxiri::IriParseError) -> Fault {
    Fault::new(Code::InvalidIri, format!("{} is not a valid IRI: {error}", Quoted(text)))
}

#[cold]
fn not_a_name(id: &str) -> Fault {
    let message = format!("the identifier {} is not an XML name without a colon", Quoted(id));
    Fault::new(Code::InvalidId, message)
}
