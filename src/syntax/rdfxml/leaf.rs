//! A shortcut for the property elements that make most triples: at most one attribute, and only
//! text inside. It declines whatever could have a fault, and so needs no frame and no position.

use super::property::may_be_language_datatype;
use super::{RdfXml, State};
use crate::batch::{Tag, TermId, Triple};
use crate::syntax::terms::language;
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole};
use crate::syntax::{Attribute, Emitter, Name};

impl RdfXml {
    #[inline(always)]
    pub fn takes_leaf(&self) -> bool {
        self.stack.top.state == State::PropertyEltList
    }

    #[inline(always)]
    pub fn leaf(
        &mut self,
        name: &Name,
        attribute: Option<Attribute<'_>>,
        text: &str,
        out: &mut Emitter,
    ) -> Option<()> {
        let member = match name.meaning.element {
            ElementRole::Plain => 0,
            ElementRole::Li => 1,
            _ => return None,
        };
        let count = self.stack.top.count + member;
        let predicate = if member == 0 { out.quick_name(name)? } else { out.member(count) };
        let object = self.leaf_object(attribute, text, out)?;
        self.stack.top.count = count;
        out.batch.triple(Triple { subject: self.stack.top.subject, predicate, object });
        Some(())
    }

    #[inline(always)]
    fn leaf_object(
        &self,
        attribute: Option<Attribute<'_>>,
        text: &str,
        out: &mut Emitter,
    ) -> Option<TermId> {
        let scope = &self.stack.scope;
        let (base, direction) = (|| scope.base.as_ref(), || scope.base_direction());
        if !out.fits(text.len()) {
            return None;
        }
        let tag = match attribute.map(|a| (a.name.meaning.attribute, a.value)) {
            None => scope.tag(),
            Some((Role::Resource, iri)) if text.is_empty() => return out.quick_iri(iri, base()),
            Some((Role::NodeId, id)) if text.is_empty() => return out.quick_node_id(id),
            Some((Role::Datatype, iri)) if !may_be_language_datatype(iri) => {
                Tag::Datatype(out.quick_iri(iri, base())?)
            }
            Some((Role::Language, tag)) if language::is_plain(tag) => {
                Tag::Language(tag, direction())
            }
            Some((Role::Language, tag)) => Tag::Language(out.languages.get(tag)?, direction()),
            Some(_) => return None,
        };
        Some(out.batch.literal(text, tag))
    }
}
