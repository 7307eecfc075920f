//! Terms and statements that outlive a batch, for grammars that hold them between events.

use std::sync::Arc;

use crate::batch::{Resource, Tag, TermId, Triple};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::{claims_scheme, is_regular};
use crate::syntax::terms::vocabulary::RDF;
use crate::syntax::{Emitter, Name, Scope};

#[derive(Clone)]
pub(crate) enum Object {
    Resource(Resource),
    Text { text: Arc<str>, language: Option<Arc<str>> },
    Typed { text: Arc<str>, datatype: Resource },
}

impl Object {
    /// A literal with the datatype if there is one, and else with the scope's language.
    pub fn literal(text: &str, datatype: Option<Resource>, scope: &Scope) -> Self {
        match datatype {
            Some(datatype) => Self::Typed { text: text.into(), datatype },
            None => Self::Text { text: text.into(), language: scope.language.clone() },
        }
    }

    pub fn resource(&self) -> Option<&Resource> {
        match self {
            Self::Resource(resource) => Some(resource),
            Self::Text { .. } | Self::Typed { .. } => None,
        }
    }

    /// The bytes of its text.
    pub fn size(&self) -> usize {
        match self {
            Self::Resource(resource) => text_of(resource).len(),
            Self::Text { text, language } => text.len() + language.as_deref().map_or(0, str::len),
            Self::Typed { text, datatype } => text.len() + text_of(datatype).len(),
        }
    }
}

impl From<Resource> for Object {
    fn from(resource: Resource) -> Self {
        Self::Resource(resource)
    }
}

#[derive(Clone)]
pub(crate) struct Statement {
    pub subject: Resource,
    pub predicate: Resource,
    pub object: Object,
}

/// A term of the RDF namespace.
pub(crate) fn rdf(local: &str) -> Resource {
    Resource::Iri([RDF, local].concat().into())
}

/// The local name of a term of the RDF namespace.
pub(crate) fn rdf_local(resource: &Resource) -> Option<&str> {
    text_of(resource).strip_prefix(RDF)
}

/// Whether this is a datatype that only a language tag can give.
pub(crate) fn is_language_type(datatype: Option<&str>) -> bool {
    matches!(datatype.and_then(|iri| iri.strip_prefix(RDF)), Some("langString" | "dirLangString"))
}

/// The IRI or the label. Only an IRI holds a colon, so the two never meet.
pub(crate) fn text_of(resource: &Resource) -> &str {
    let (Resource::Iri(text) | Resource::Blank(text)) = resource;
    text
}

impl Emitter {
    /// The base and language that the root element inherits.
    pub fn document_scope(&self) -> Scope {
        self.outer_scope.clone()
    }

    /// Warns of an IRI that is in RDF's namespace but not in its vocabulary.
    pub fn check_rdf_name(&mut self, iri: &str, offset: u64) {
        if let Some(local) = iri.strip_prefix(RDF).filter(|local| !local.is_empty()) {
            self.check_name(RDF, local, offset);
        }
    }

    /// Moves statements into the batch at hand.
    pub fn take_statements(&mut self, statements: &mut Vec<Statement>, offset: u64) -> Result<()> {
        for Statement { subject, predicate, object } in statements.drain(..) {
            let (subject, predicate) = (self.intern(&subject), self.intern(&predicate));
            let object = match &object {
                Object::Resource(resource) => self.intern(resource),
                Object::Text { text, language } => {
                    let tag = language.as_ref().map(|language| Tag::Language(language, None));
                    self.batch.literal(text, tag.unwrap_or(Tag::None))
                }
                Object::Typed { text, datatype } => {
                    let datatype = self.intern(datatype);
                    self.batch.literal(text, Tag::Datatype(datatype))
                }
            };
            self.triple(Triple { subject, predicate, object }, offset)?;
        }
        Ok(())
    }

    /// Puts a resource into the batch at hand.
    pub fn intern(&mut self, resource: &Resource) -> TermId {
        match resource {
            Resource::Iri(iri) => self.batch.iri(iri, is_regular),
            Resource::Blank(label) => self.batch.blank(label),
        }
    }
}

/// What a production makes its terms and statements with, for one token.
pub(crate) struct Output<'a> {
    pub emitter: &'a mut Emitter,
    /// Statements that are not in the batch yet.
    stated: &'a mut Vec<Statement>,
    pub offset: u64,
    /// The offset that new blank nodes are labelled by.
    pub label_offset: u64,
}

impl<'a> Output<'a> {
    pub fn new(emitter: &'a mut Emitter, stated: &'a mut Vec<Statement>, offset: u64) -> Self {
        Self { emitter, stated, offset, label_offset: offset }
    }

    /// The IRI that a reference means.
    pub fn resolve(&mut self, reference: &str, scope: &Scope) -> Result<Resource> {
        if is_regular(reference) {
            self.emitter.check_size(reference.len())?;
            self.emitter.lint_iri(reference, self.offset);
            return Ok(Resource::Iri(reference.into()));
        }
        let text = self.emitter.resolve_text(reference, scope.base.as_ref(), self.offset)?;
        Ok(Resource::Iri(text.into()))
    }

    /// The IRI that a syntax spells out in full. An absolute one keeps its dot segments.
    pub fn iri(&mut self, text: &str, scope: &Scope) -> Result<Resource> {
        self.emitter.check_rdf_name(text, self.offset);
        self.verbatim(text, scope)
    }

    fn verbatim(&mut self, text: &str, scope: &Scope) -> Result<Resource> {
        if claims_scheme(text) && !is_regular(text) {
            return Ok(Resource::Iri(self.emitter.verbatim_iri(text, self.offset)?.into()));
        }
        self.resolve(text, scope)
    }

    /// Leaves out `rdf:langString` and `rdf:dirLangString`, which no literal can state.
    pub fn datatype(
        &mut self,
        datatype: Option<Resource>,
        scope: &Scope,
    ) -> Result<Option<Resource>> {
        let Some(iri) = datatype.as_ref().map(text_of) else {
            return Ok(None);
        };
        let is_mended = self.emitter.mend_datatype(iri, scope.language.as_deref(), self.offset)?;
        Ok(datatype.filter(|_| !is_mended))
    }

    /// The IRI of a name that has a namespace.
    pub fn name(&mut self, name: &Name, scope: &Scope) -> Result<Resource> {
        self.expand(name.namespace(), name.local(), scope)
    }

    /// The IRI of a local name in a namespace.
    pub fn expand(&mut self, namespace: &str, local: &str, scope: &Scope) -> Result<Resource> {
        self.charge(namespace)?;
        if !local.is_empty() {
            self.emitter.check_name(namespace, local, self.offset);
        }
        let reference = [namespace, local].concat();
        if !claims_scheme(&reference) {
            let message = format!("the namespace {} is a relative IRI", Quoted(namespace));
            self.mend(Fault::new(Code::InvalidIri, message), "resolved against the base")?;
        }
        self.verbatim(&reference, scope)
    }

    /// The IRI that an `ID` declares.
    pub fn declare_id(&mut self, id: &str, scope: &Scope) -> Result<Resource> {
        let term = self.emitter.id(id, scope.base.as_ref(), self.offset)?;
        Ok(self.emitter.batch.resource(term))
    }

    /// The blank node of an `rdf:nodeID`.
    pub fn node_id(&mut self, id: &str) -> Result<Resource> {
        self.emitter.check_identifier(id, self.offset)?;
        self.labelled_blank(id)
    }

    /// The blank node that the document calls `name`, which may be any text.
    pub fn labelled_blank(&mut self, name: &str) -> Result<Resource> {
        self.emitter.check_size(name.len())?;
        Ok(Resource::Blank(self.emitter.labels.named(name).into()))
    }

    pub fn fresh_blank(&mut self) -> Resource {
        Resource::Blank(self.emitter.labels.fresh(self.label_offset).into())
    }

    /// Applies an `xml:lang`, if there is one.
    pub fn in_language(&mut self, language: Option<&str>, scope: &Scope) -> Result<Scope> {
        match language {
            Some(language) => scope.with_language(language, self.offset, self.emitter),
            None => Ok(scope.clone()),
        }
    }

    pub fn state(
        &mut self,
        subject: &Resource,
        predicate: &Resource,
        object: Object,
    ) -> Result<()> {
        self.charge(text_of(subject))?;
        self.charge(text_of(predicate))?;
        if let Object::Resource(resource) | Object::Typed { datatype: resource, .. } = &object {
            self.charge(text_of(resource))?;
        }
        self.stated.push(Statement {
            subject: subject.clone(),
            predicate: predicate.clone(),
            object,
        });
        Ok(())
    }

    /// Describes a statement as the resource `id`, without asserting it.
    pub fn reify(&mut self, id: &Resource, statement: Statement) -> Result<()> {
        self.state(id, &rdf("type"), rdf("Statement").into())?;
        self.state(id, &rdf("subject"), statement.subject.into())?;
        self.state(id, &rdf("predicate"), statement.predicate.into())?;
        self.state(id, &rdf("object"), statement.object)
    }

    /// Asserts a statement, and reifies it if it has an `id`.
    pub fn assert(&mut self, statement: Statement, id: Option<&Resource>) -> Result<()> {
        self.state(&statement.subject, &statement.predicate, statement.object.clone())?;
        id.map_or(Ok(()), |id| self.reify(id, statement))
    }

    /// Accounts for one more use of a text that the document spells out only once.
    pub fn charge(&mut self, text: &str) -> Result<()> {
        match text.len() {
            ..=LONG => Ok(()),
            length => self.emitter.budget.charge(length as u64, self.offset),
        }
    }

    /// Reports a fault that only a strict load refuses.
    pub fn mend(&mut self, fault: Fault, remedy: &str) -> Result<()> {
        self.emitter.mend(fault, remedy, self.offset)
    }

    /// Reports a fault that only a lenient load accepts. `remedy` says what that load does.
    pub fn repair(&mut self, fault: Fault, repair: Repair, remedy: &str) -> Result<()> {
        self.emitter.repair(fault, repair, remedy, self.offset)
    }

    /// Refuses an attribute, which a lenient load passes over.
    pub fn skip_attribute(&mut self, fault: Fault) -> Result<()> {
        self.repair(fault, Repair::SkippedAttribute, "passes over the attribute")
    }

    /// Warns of something that the syntax allows, and that leaves no trace in the graph.
    pub fn note_ignored(&mut self, message: impl AsRef<str>) {
        self.emitter.warn(Fault::new(Code::Ignored, message).at(self.offset));
    }
}
