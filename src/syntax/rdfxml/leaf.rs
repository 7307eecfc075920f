//! A shortcut for the property elements that make most triples: at most one attribute, and only
//! text inside. It declines whatever could have a fault, and so needs no frame and no position.

use super::property::may_be_language_datatype;
use super::statement::Statement;
use super::{RdfXml, State};
use crate::batch::{Tag, TermId, Triple};
use crate::syntax::terms::language;
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole};
use crate::syntax::{Attribute, Element, Emitter, Name};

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
        let object = self.leaf_object(name, attribute, text, out)?;
        self.stack.top.count = count;
        out.batch.triple(Triple { subject: self.stack.top.subject, predicate, object });
        Some(())
    }

    #[inline(always)]
    fn leaf_object(
        &self,
        name: &Name,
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
            Some((Role::Datatype, iri)) => Tag::Datatype(self.leaf_datatype(name, iri, out)?),
            Some((Role::Language, tag)) if language::is_plain(tag) => {
                Tag::Language(tag, direction())
            }
            Some((Role::Language, tag)) => Tag::Language(out.languages.known(tag)?, direction()),
            Some(_) => return None,
        };
        Some(out.batch.literal(text, tag))
    }

    /// Comparing with the property's last datatype is cheaper than hashing. That one is a regular
    /// IRI, so a reference with the same text means it under any base.
    #[inline(never)]
    fn leaf_datatype(&self, name: &Name, reference: &str, out: &mut Emitter) -> Option<TermId> {
        let last = out.batch.recall(name.meaning.datatype.get());
        if last.is_some_and(|last| out.batch.text_of(last) == reference) {
            return last;
        }
        if may_be_language_datatype(reference) {
            return None;
        }
        let datatype = out.quick_iri(reference, self.stack.scope.base.as_ref())?;
        name.meaning.datatype.set(out.batch.memo(datatype));
        Some(datatype)
    }

    /// A shortcut for the start tag of a property element without attributes, which mostly holds a
    /// node element.
    #[inline(always)]
    pub(super) fn bare_property_elt(&mut self, element: &Element<'_>, out: &Emitter) -> Option<()> {
        let meaning = &element.name.meaning;
        let is_bare = element.attributes.is_empty() && meaning.element == ElementRole::Plain;
        let predicate = is_bare.then(|| out.batch.recall(meaning.term.get()))??;
        self.pending = Statement::new(self.stack.top.subject, predicate, element.offset);
        self.text.clear();
        self.stack.push(State::Undecided, TermId::NONE, false);
        Some(())
    }
}
