//! Makes resources from references, `rdf:ID` and `rdf:nodeID`.

use super::emitter::{Emitter, LONG};
use super::iri::{self, Base, is_regular, word};
use crate::batch::TermId;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::options::InvalidIris;
use crate::xml::is_ncname;

impl Emitter {
    /// The IRI that a reference means, in the common cases that can have no fault.
    #[inline(always)]
    pub fn quick_iri(&mut self, reference: &str, base: Option<&Base>) -> Option<TermId> {
        if iri::has_web_scheme(reference) {
            self.regular_iri(reference)
        } else {
            self.other_quick_iri(reference, base)
        }
    }

    #[inline(always)]
    fn regular_iri(&mut self, text: &str) -> Option<TermId> {
        self.fits(text.len()).then(|| self.batch.regular_iri(text, is_regular))?
    }

    #[inline(never)]
    fn other_quick_iri(&mut self, reference: &str, base: Option<&Base>) -> Option<TermId> {
        if let [b'#', ..] = reference.as_bytes() {
            let fragment = &reference[1..];
            return self.quick_fragment(fragment, base, || word::is_dotted_word(fragment));
        }
        let is_plain = word::is_plain_path(reference);
        if !is_plain && iri::claims_scheme(reference) {
            return self.regular_iri(reference);
        }
        let base = base.filter(|base| base.len() <= LONG)?;
        match reference.as_bytes() {
            [] => self.regular_iri(base.without_fragment()),
            [b'/' | b'?', ..] => None,
            _ => {
                let joined = self.paths.path(base, reference)?;
                let fits = joined.text.len() as u64 <= self.limits.term_size;
                fits.then(|| self.batch.regular_iri(joined.text, |_| joined.is_regular(is_plain)))?
            }
        }
    }

    #[inline(always)]
    fn quick_fragment(
        &mut self,
        fragment: &str,
        base: Option<&Base>,
        is_plain: impl FnOnce() -> bool,
    ) -> Option<TermId> {
        let joined = self.fragments.fragment(base.filter(|base| base.len() <= LONG)?, fragment);
        let fits = joined.text.len() as u64 <= self.limits.term_size;
        fits.then(|| self.batch.regular_iri(joined.text, |_| joined.is_regular(is_plain())))?
    }

    /// The IRI that a reference means.
    #[inline(always)]
    pub fn iri(&mut self, reference: &str, base: Option<&Base>, offset: u64) -> Result<TermId> {
        match self.quick_iri(reference, base) {
            Some(term) if !self.lints() || self.is_ascii(term) => Ok(term),
            _ => self.unusual_iri(reference, base, offset),
        }
    }

    /// ASCII is normalized, so the lints need not look at it.
    #[cold]
    fn is_ascii(&self, term: TermId) -> bool {
        self.batch.text_of(term).is_ascii()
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

    /// The base that an `xml:base` gives, if it can have no fault.
    pub(super) fn quick_base(&mut self, value: &str) -> Option<Base> {
        if self.last_base.as_ref().is_none_or(|last| last.as_str() != value) {
            let is_usual = value.is_ascii() && self.fits(value.len()) && is_regular(value);
            self.last_base = Some(is_usual.then(|| Base::new(value.into()))?);
        }
        self.last_base.clone()
    }

    /// Checks and mends an absolute IRI, and leaves its dot segments in.
    pub fn verbatim_iri(&mut self, text: &str, offset: u64) -> Result<String> {
        self.checked_iri(text, offset, |out, text| match iri::claims_scheme(text) {
            true => Ok(text.to_owned()),
            false => out.resolve(text, None, offset),
        })
    }

    /// Reports a relative IRI in a syntax that has none, and returns whether to resolve it anyway.
    #[cold]
    pub fn mend_relative_iri(&mut self, written: &str, syntax: &str, offset: u64) -> Result<bool> {
        let message =
            format!("{} is a relative IRI, which {syntax} does not have", Quoted(written));
        let is_dropped = self.drops_invalid_iris();
        let remedy = if is_dropped {
            "the triples that hold it are left out"
        } else {
            "resolved against the base"
        };
        self.mend(Fault::new(Code::InvalidIri, message), remedy, offset).map(|()| !is_dropped)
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
        let is_plain = is_plain_name(id);
        if !is_plain {
            self.check_identifier(id, offset)?;
        }
        // Interning the term hides the time that the table of IDs takes to come into the cache.
        let key = base.map(|base| self.ids.prepare(base.without_fragment(), id));
        let (term, is_new) = match (self.quick_fragment(id, base, || is_plain), key) {
            (Some(term), Some(key)) if !self.lints() || self.is_ascii(term) => {
                (term, self.ids.declare_key(key)?)
            }
            _ => {
                let term = self.unusual_iri(&["#", id].concat(), base, offset)?;
                (term, self.ids.declare(self.batch.text_of(term))?)
            }
        };
        if !is_new {
            let message = format!("the rdf:ID {} is used twice", Quoted(id));
            let fault = Fault::new(Code::RepeatedId, message);
            self.repair(fault, Repair::Reinterpreted, "accepts it", offset)?;
        }
        Ok(term)
    }

    /// The blank node of an `rdf:nodeID`.
    #[inline]
    pub fn node_id(&mut self, id: &str, offset: u64) -> Result<TermId> {
        if let Some(node) = self.quick_node_id(id) {
            return Ok(node);
        }
        self.check_identifier(id, offset)?;
        Ok(self.batch.blank(self.labels.named(id)))
    }

    /// The same, if it can have no fault.
    #[inline(never)]
    pub fn quick_node_id(&mut self, id: &str) -> Option<TermId> {
        ((is_plain_name(id) || is_ncname(id)) && self.fits(id.len()))
            .then(|| self.batch.blank(self.labels.named(id)))
    }

    /// A new blank node for the token at `offset`.
    #[inline]
    pub fn new_node(&mut self, offset: u64) -> TermId {
        self.batch.unique_blank(self.labels.fresh(offset))
    }
}

/// A quick test that most NCNames pass. Digits, `-` and `.` all come before the letters and `_`.
#[inline(always)]
fn is_plain_name(text: &str) -> bool {
    text.as_bytes().first() >= Some(&b'A') && word::is_dotted_word(text)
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
