//! Makes IRIs from XML names, and warns of words that look like RDF's own but are not.

use super::emitter::{Emitter, LONG};
use super::iri::{self, Base, is_regular};
use super::vocabulary::{self, RDF, Rdf};
use crate::batch::TermId;
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::Name;

impl Emitter {
    /// The IRI of an element's or attribute's name, if it can have no fault.
    #[inline(always)]
    pub fn quick_name(&mut self, name: &Name) -> Option<TermId> {
        self.batch.recall(name.meaning.term.get()).or_else(|| self.learn_name(name))
    }

    /// A name that may earn a warning is never remembered, so that each use of it gets one.
    #[inline(never)]
    fn learn_name(&mut self, name: &Name) -> Option<TermId> {
        let (namespace, local) = (name.namespace(), name.local());
        let is_doubtful = match namespace.strip_prefix(RDF) {
            Some("") => !vocabulary::is_defined(local),
            Some(_) => self.lints(),
            None => self.lints() && !(namespace.is_ascii() && local.is_ascii()),
        };
        let is_long = namespace.len().max(local.len()) > LONG;
        if is_doubtful || is_long || !self.fits(namespace.len() + local.len()) {
            return None;
        }
        self.scratch.clear();
        self.scratch.extend([namespace, local]);
        let term = self.batch.regular_iri(&self.scratch, is_regular)?;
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
        self.check_name(name.namespace(), name.local(), offset);
        let written = [name.namespace(), name.local()].concat();
        if name.namespace().len() > LONG {
            self.budget.charge(written.len() as u64, offset)?;
        }
        let text = if iri::claims_scheme(&iri::mend(&written)) {
            self.verbatim_iri(&written, offset)?
        } else {
            let message =
                format!("the namespace of {} is a relative IRI", Quoted(name.qualified()));
            self.mend(Fault::new(Code::InvalidIri, message), "resolved against the base", offset)?;
            self.resolve_text(&written, base, offset)?
        };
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
        let memo = usize::try_from(number).ok().and_then(|index| self.members.get_mut(index));
        if let Some(term) = memo.as_ref().and_then(|memo| self.batch.recall(**memo)) {
            return term;
        }
        self.scratch.clear();
        self.scratch.extend([RDF, "_", itoa::Buffer::new().format(number)]);
        let term = self.batch.iri(&self.scratch, |_| true);
        if let Some(memo) = memo {
            *memo = self.batch.memo(term);
        }
        term
    }

    /// Warns of a name that becomes an IRI, if it is in RDF's namespace but not in its vocabulary.
    pub fn check_name(&mut self, namespace: &str, local: &str, offset: u64) {
        let warning = match namespace.strip_prefix(RDF) {
            Some("") if !vocabulary::is_defined(local) => unknown_name(local),
            Some(rest) if !rest.is_empty() && self.lints() => {
                let message = format!("the namespace {} extends RDF's", Quoted(namespace));
                Fault::new(Code::Suspicious, message).and("RDF/XML does not permit that")
            }
            _ => return,
        };
        self.warn(warning.at(offset));
    }

    /// Warns of an `rdf:parseType` that is not among the `known` ones, and so means `Literal`.
    #[cold]
    pub fn unknown_parse_type(&mut self, value: &str, known: &[&str], offset: u64) {
        let message = format!("the parse type {} is unknown and read as 'Literal'", Quoted(value));
        let mut warning = Fault::new(Code::UnknownName, message);
        let unprefixed = value.rsplit(':').next().unwrap_or(value);
        if let Some(likely) = closest(unprefixed.trim_ascii(), known) {
            warning = warning.and(&format!("'{likely}' may be meant"));
        }
        self.warn(warning.at(offset));
    }

    /// Whether a literal must do without this datatype, and take the `language` in scope instead.
    /// `rdf:langString` and `rdf:dirLangString` follow from a tag, and cannot be given.
    #[inline]
    pub fn mend_datatype(
        &mut self,
        datatype: &str,
        language: Option<&str>,
        offset: u64,
    ) -> Result<bool> {
        let Some(local @ ("langString" | "dirLangString")) = datatype.strip_prefix(RDF) else {
            return Ok(false);
        };
        let remedy = match language {
            Some(language) => format!("read as text in the language '{language}'"),
            None => "read as plain text, since no language is given".to_owned(),
        };
        let message = format!("rdf:{local} cannot be given as a datatype");
        self.mend(Fault::new(Code::InvalidLiteral, message), &remedy, offset)?;
        Ok(true)
    }
}

#[cold]
fn unknown_name(local: &str) -> Fault {
    let name = format!("rdf:{local}");
    let message = format!("{} is not a name that RDF defines", Quoted(&name));
    let fault = Fault::new(Code::UnknownName, message).and("it is read as an ordinary IRI");
    let in_schema = vocabulary::SCHEMA_NAMES.contains(&local).then(|| format!("rdfs:{local}"));
    let misspelt = || closest(local, vocabulary::NAMES).map(|name| format!("rdf:{name}"));
    match in_schema.or_else(misspelt) {
        Some(likely) if local == "nodeId" => fault
            .and(&format!("{likely} may be meant"))
            .and("if this is Sub-RDF/XML, --format sub-rdfxml reads it"),
        Some(likely) => fault.and(&format!("{likely} may be meant")),
        None => fault,
    }
}

/// The candidate that `written` is most likely a misspelling of.
fn closest<'a>(written: &str, candidates: &[&'a str]) -> Option<&'a str> {
    const LONGEST: usize = 32;
    let written = (written.len() <= LONGEST).then(|| written.to_ascii_lowercase())?;
    let near = candidates.iter().filter_map(|&candidate| {
        let most_edits = match candidate.len() {
            ..4 => 0,
            4..7 => 1,
            7..10 => 2,
            _ => 3,
        };
        if written.len().abs_diff(candidate.len()) > most_edits {
            return None;
        }
        let edits = strsim::osa_distance(&written, &candidate.to_ascii_lowercase());
        (edits <= most_edits).then_some((edits, candidate))
    });
    near.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}
