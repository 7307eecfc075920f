//! Makes the terms of one document, with the checks and repairs that every syntax shares.

use std::sync::Arc;

use super::blank::Labels;
use super::ids::Ids;
use super::iri::{self, Base, is_regular};
use super::language::Languages;
use super::scope::Scope;
use super::vocabulary::{RDF, Rdf};
use crate::batch::{Builder, Document, Memo, TermId};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::options::{Limits, Options, Strictness};
use crate::syntax::Name;
use crate::xml::{Budget, is_ncname};

/// A base, name or subject beyond this size costs so much more to use than to write that each
/// use is accounted for.
pub(crate) const LONG: usize = 1 << 10;

pub(crate) struct Emitter {
    pub batch: Builder,
    pub budget: Budget,
    pub limits: Limits,
    pub strictness: Strictness,
    pub ids: Ids,
    pub languages: Languages,
    pub labels: Labels,
    /// The scope outside the grammar's root.
    pub outer_scope: Scope,
    /// The size of the batch's text from which the dispatcher looks up between tokens.
    pub attention: usize,
    document_name: Arc<str>,
    vocabulary: [Memo; Rdf::COUNT],
    scratch: String,
}

impl Emitter {
    pub fn new(options: &Options, batch: Builder) -> Self {
        Self {
            batch,
            budget: Budget::new(options.limits.expansion, 0),
            limits: options.limits,
            strictness: options.strictness,
            ids: Ids::default(),
            languages: Languages::default(),
            labels: Labels::default(),
            outer_scope: Scope::default(),
            attention: 0,
            document_name: "".into(),
            vocabulary: Default::default(),
            scratch: String::new(),
        }
    }

    /// Starts on a document, or on the part of one, at `offset`.
    pub fn begin(&mut self, document: &Document, offset: u64, is_start: bool) {
        self.budget = Budget::new(self.limits.expansion, offset);
        self.ids.clear();
        self.labels.begin(document.identity());
        self.outer_scope =
            Scope { base: document.source().base.clone().map(Base::new), ..Scope::default() };
        self.document_name = document.source().name.clone();
        self.batch.open_span(document.clone(), is_start);
    }

    pub fn end(&mut self, mut outcome: Result<()>) {
        if let Err(fault) = &mut outcome {
            fault.set_document(&self.document_name);
        }
        self.batch.close_span(outcome);
        self.ids.clear();
    }

    #[cold]
    pub fn warn(&mut self, mut warning: Fault) {
        warning.set_document(&self.document_name);
        self.batch.warn(warning);
        self.attention = 0;
    }

    /// Reports a fault that only a strict load refuses.
    #[cold]
    pub fn mend(&mut self, fault: Fault, remedy: &str, offset: u64) -> Result<()> {
        if self.strictness == Strictness::Strict {
            return Err(fault.and("without --strict this is a warning"));
        }
        self.warn(fault.and(remedy).at(offset));
        Ok(())
    }

    #[inline]
    pub fn is_lenient(&self) -> bool {
        self.strictness == Strictness::Lenient
    }

    #[inline]
    pub fn fits(&self, bytes: usize) -> bool {
        bytes as u64 <= self.limits.term_size
    }

    #[inline]
    pub fn check_size(&self, bytes: usize) -> Result<()> {
        if self.fits(bytes) { Ok(()) } else { Err(self.too_large()) }
    }

    #[cold]
    pub fn too_large(&self) -> Fault {
        Fault::limit("the size of one term in bytes", self.limits.term_size, "--max-term-size")
    }

    /// Interns the parts as one IRI, if that is regular and the first needs no accounting.
    #[inline(never)]
    fn joined<const N: usize>(&mut self, parts: [&str; N]) -> Option<TermId> {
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
            Some(term) => Ok(term),
            None => self.unusual_iri(reference, base, offset),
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
        let mended = self.mended(reference, offset)?;
        let reference = mended.as_deref().unwrap_or(reference);
        if let Some(base) = base.filter(|base| base.len() > LONG && !iri::claims_scheme(reference))
        {
            self.budget.charge(base.len() as u64, offset)?;
        }
        let text = iri::resolve(reference, base).ok_or_else(|| {
            let message = format!("the relative IRI {} has no base", Quoted(reference));
            Fault::new(Code::NoBase, message).and("--base gives one")
        })?;
        self.check_size(text.len())?;
        Ok(text)
    }

    /// What to use instead of an invalid reference.
    fn mended(&mut self, reference: &str, offset: u64) -> Result<Option<String>> {
        let Err(error) = iri::check(reference) else {
            return Ok(None);
        };
        let mended = iri::mend(reference);
        let remedy = if mended == reference {
            "kept as it is".to_owned()
        } else {
            format!("read as {}", Quoted(&mended))
        };
        let message = format!("{} is not a valid IRI: {error}", Quoted(reference));
        self.mend(Fault::new(Code::InvalidIri, message), &remedy, offset)?;
        Ok(Some(mended))
    }

    /// The IRI of an element's or attribute's name, if it can have no fault.
    #[inline(always)]
    pub fn quick_name(&mut self, name: &Name) -> Option<TermId> {
        self.batch.recall(name.meaning.term.get()).or_else(|| self.learn_name(name))
    }

    #[inline(never)]
    fn learn_name(&mut self, name: &Name) -> Option<TermId> {
        let term =
            self.joined([name.namespace(), name.local()]).filter(|_| name.local().len() <= LONG)?;
        name.meaning.term.set(self.batch.memo(term));
        Some(term)
    }

    /// The IRI of an element's or attribute's name.
    #[inline(always)]
    pub fn name_iri(&mut self, name: &Name, base: Option<&Base>, offset: u64) -> Result<TermId> {
        match self.quick_name(name) {
            Some(term) => Ok(term),
            None => self.unusual_name(name, base, offset),
        }
    }

    #[cold]
    fn unusual_name(&mut self, name: &Name, base: Option<&Base>, offset: u64) -> Result<TermId> {
        let written = [name.namespace(), name.local()].concat();
        if name.namespace().len() > LONG {
            self.budget.charge(written.len() as u64, offset)?;
        }
        let mut text = self.mended(&written, offset)?.unwrap_or(written);
        if !iri::claims_scheme(&text) {
            let message =
                format!("the namespace of {} is a relative IRI", Quoted(name.qualified()));
            self.mend(Fault::new(Code::InvalidIri, message), "resolved against the base", offset)?;
            text = self.resolve_text(&text, base, offset)?;
        }
        self.check_size(text.len())?;
        Ok(self.batch.iri(&text, is_regular))
    }

    #[inline(always)]
    pub fn rdf(&mut self, word: Rdf) -> TermId {
        self.batch.recall(self.vocabulary[word as usize]).unwrap_or_else(|| self.learn_word(word))
    }

    #[cold]
    fn learn_word(&mut self, word: Rdf) -> TermId {
        let term = self.batch.iri(&[RDF, word.local()].concat(), |_| true);
        self.vocabulary[word as usize] = self.batch.memo(term);
        term
    }

    /// The container membership property `rdf:_n`.
    pub fn member(&mut self, number: u64) -> TermId {
        self.scratch.clear();
        self.scratch.extend([RDF, "_", itoa::Buffer::new().format(number)]);
        self.batch.iri(&self.scratch, |_| true)
    }

    /// Refuses an `rdf:ID` or `rdf:nodeID` that is no NCName, unless the load is lenient.
    #[inline]
    pub fn check_id(&self, id: &str) -> Result<()> {
        if is_ncname(id) || self.is_lenient() {
            return self.check_size(id.len());
        }
        let message = format!("the identifier {} is not an XML name without a colon", Quoted(id));
        Err(Fault::new(Code::InvalidId, message).and("--lenient accepts it"))
    }

    /// The IRI that an `rdf:ID` declares.
    pub fn id(&mut self, id: &str, base: Option<&Base>, offset: u64) -> Result<TermId> {
        self.check_id(id)?;
        let term = match base.and_then(|base| self.joined([base.without_fragment(), "#", id])) {
            Some(term) => term,
            None => self.unusual_iri(&["#", id].concat(), base, offset)?,
        };
        if !self.is_lenient() && !self.ids.declare(self.batch.text_of(term)) {
            let message = format!("the rdf:ID {} is used twice", Quoted(id));
            return Err(Fault::new(Code::RepeatedId, message).and("--lenient accepts it"));
        }
        Ok(term)
    }

    /// The blank node of an `rdf:nodeID`.
    #[inline]
    pub fn node_id(&mut self, id: &str) -> Result<TermId> {
        self.check_id(id)?;
        Ok(self.batch.blank(self.labels.named(id)))
    }

    /// A new blank node for the token at `offset`.
    #[inline]
    pub fn new_node(&mut self, offset: u64) -> TermId {
        self.batch.unique_blank(self.labels.fresh(offset))
    }

    /// A subject is stored once but written out with each triple, so a long one fills the batch.
    #[inline]
    pub fn weigh_subject(&mut self, subject: TermId) {
        let length = self.batch.length_of(subject);
        if length > LONG {
            self.batch.add_weight(length as isize / 16);
            self.attention = 0;
        }
    }

    /// Each batch that a long subject fills needs a copy of it.
    #[cold]
    pub fn charge_subject(&mut self, subject: TermId, offset: u64) -> Result<()> {
        self.budget.charge(self.batch.length_of(subject) as u64 / 16, offset)
    }
}
