//! Terms that outlive a batch, for grammars that hold them between events.

use std::sync::Arc;

use super::iri::is_regular;
use super::{Emitter, Name, Scope};
use crate::batch::{Resource, Tag, TermId, Triple};
use crate::fault::Result;

#[derive(Clone, Debug)]
pub(super) enum Object {
    Resource(Resource),
    /// It has at most one of a datatype and a language.
    Literal {
        text: Arc<str>,
        datatype: Option<Resource>,
        language: Option<Arc<str>>,
    },
}

impl Emitter {
    /// The base and language that the root element inherits.
    pub fn document_scope(&self) -> Scope {
        self.outer_scope.clone()
    }

    pub fn is_full(&self) -> bool {
        self.batch.is_full()
    }

    pub fn resolve(&mut self, reference: &str, scope: &Scope, offset: u64) -> Result<Resource> {
        Ok(Resource::Iri(self.resolve_text(reference, scope.base.as_ref(), offset)?.into()))
    }

    /// The IRI of a name that has a namespace.
    pub fn name(&mut self, name: &Name, offset: u64) -> Result<Resource> {
        let base = self.outer_scope.base.clone();
        self.name_iri(name, base.as_ref(), offset).map(|term| self.batch.resource(term))
    }

    /// The IRI that an `rdf:ID` declares.
    pub fn declare_id(&mut self, id: &str, scope: &Scope, offset: u64) -> Result<Resource> {
        self.id(id, scope.base.as_ref(), offset).map(|term| self.batch.resource(term))
    }

    /// The blank node that the document calls `name`, which may be any text.
    pub fn labelled_blank(&mut self, name: &str) -> Resource {
        Resource::Blank(self.labels.named(name).into())
    }

    pub fn fresh_blank(&mut self, offset: u64) -> Resource {
        Resource::Blank(self.labels.fresh(offset).into())
    }

    /// Brings a resource into the batch at hand.
    pub fn intern(&mut self, resource: &Resource) -> TermId {
        match resource {
            Resource::Iri(iri) => self.batch.iri(iri, is_regular),
            Resource::Blank(label) => self.batch.blank(label),
        }
    }

    pub fn state(&mut self, subject: &Resource, predicate: &Resource, object: &Object) {
        let (subject, predicate) = (self.intern(subject), self.intern(predicate));
        let object = match object {
            Object::Resource(resource) => self.intern(resource),
            Object::Literal { text, datatype, language } => {
                let tag = match (datatype, language) {
                    (Some(datatype), _) => Tag::Datatype(self.intern(datatype)),
                    (None, Some(language)) => Tag::Language(language, None),
                    (None, None) => Tag::None,
                };
                self.batch.literal(text, tag)
            }
        };
        self.weigh_subject(subject);
        self.batch.triple(Triple { subject, predicate, object });
    }
}
