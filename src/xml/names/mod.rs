//! Interned qualified names, and the namespace bindings that give them their meaning.
//!
//! A name keeps its last resolution, which stays good for as long as its prefix is bound to the
//! same namespace. Documents that declare the same namespaces therefore resolve nothing again.

mod bindings;

use std::cell::Cell;
use std::ops::Index;
use std::sync::Arc;

use foldhash::HashMap;

pub(super) use bindings::NamespaceId;
pub(crate) use bindings::XML_NAMESPACE;
use bindings::{Bindings, PrefixId};

use super::chars::{Version, is_qname};
use super::ill_formed;
use crate::fault::{Quoted, Result};
use crate::scan::Padded;

/// How many earlier resolutions a name keeps. Exporters that number their prefixes anew on each
/// element use one name, such as `ns0:title`, in several namespaces.
const MOST_EARLIER_RESOLUTIONS: usize = 8;

/// What a handler works out once for each resolved name.
pub(crate) trait Meaning: Default {
    fn of(name: &Name<Self>) -> Self;
}

/// The default namespace applies to elements alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Element,
    Attribute,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NameId(u32);

impl NameId {
    /// Stands for no name where an `Option` would cost a test in the fast loop.
    pub const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// A qualified name.
pub(crate) struct Name<M> {
    pub meaning: M,
    qualified: Box<str>,
    /// `</name>`.
    pub(super) end_tag: Padded<3>,
    local_start: u32,
    /// One bit, chosen by the local part. Names whose bits differ cannot be the same attribute.
    pub(super) local_bit: u64,
    prefix: PrefixId,
    pub(super) namespace_id: NamespaceId,
    /// For `xmlns` and `xmlns:p`, the prefix that is declared.
    declares: Option<PrefixId>,
    namespace: Arc<str>,
    earlier: Vec<(NamespaceId, M)>,
    /// The serial number of the last tag that had this attribute.
    pub(super) last_tag: Cell<u64>,
}

impl<M> Name<M> {
    /// As written.
    #[inline]
    pub fn qualified(&self) -> &str {
        &self.qualified
    }

    /// Empty if there is none.
    pub fn prefix(&self) -> &str {
        &self.qualified[..self.local_start.saturating_sub(1) as usize]
    }

    pub fn local(&self) -> &str {
        &self.qualified[self.local_start as usize..]
    }

    /// Empty if there is none.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    #[inline]
    pub(super) fn is_declaration(&self) -> bool {
        self.declares.is_some()
    }

    #[inline]
    pub(super) fn declares_prefix_of(&self, other: &Self) -> bool {
        self.declares == Some(other.prefix)
    }

    #[inline]
    pub(super) fn shares_prefix_with(&self, other: &Self) -> bool {
        self.prefix == other.prefix
    }
}

pub(super) struct Names<M> {
    names: Vec<Name<M>>,
    element_ids: HashMap<Box<str>, NameId>,
    attribute_ids: HashMap<Box<str>, NameId>,
    bindings: Bindings,
    /// Roughly the bytes that `names` and the two maps take.
    memory: usize,
}

impl<M> Index<NameId> for Names<M> {
    type Output = Name<M>;

    #[inline(always)]
    fn index(&self, id: NameId) -> &Name<M> {
        &self.names[id.0 as usize]
    }
}

impl<M: Meaning> Names<M> {
    pub fn new() -> Self {
        Self {
            names: Vec::new(),
            element_ids: HashMap::default(),
            attribute_ids: HashMap::default(),
            bindings: Bindings::new(),
            memory: 0,
        }
    }

    /// Roughly the bytes in use.
    pub fn memory(&self) -> usize {
        self.memory + self.bindings.memory
    }

    pub fn intern(&mut self, qualified: &str, usage: Usage) -> Result<NameId> {
        let is_element = usage == Usage::Element;
        let ids = if is_element { &self.element_ids } else { &self.attribute_ids };
        if let Some(&id) = ids.get(qualified) {
            return Ok(id);
        }
        if !is_qname(qualified) {
            return Err(ill_formed(format!("{} is not a valid XML name", Quoted(qualified))));
        }
        let (prefix, local) = qualified.split_once(':').unwrap_or(("", qualified));
        let declares = match (prefix, local) {
            _ if is_element => None,
            ("", "xmlns") => Some(PrefixId::DEFAULT),
            ("xmlns", declared) => Some(self.bindings.prefix_id(declared)),
            _ => None,
        };
        let prefix = if prefix.is_empty() && !is_element {
            PrefixId::NONE
        } else {
            self.bindings.prefix_id(prefix)
        };
        let id = NameId(self.names.len() as u32);
        self.names.push(Name {
            meaning: M::default(),
            qualified: qualified.into(),
            end_tag: Padded::of(["</", qualified, ">"].concat().as_bytes())
                .unwrap_or(Padded::UNEQUAL),
            local_bit: 1 << (xxhash_rust::xxh3::xxh3_64(local.as_bytes()) % 64),
            local_start: (qualified.len() - local.len()) as u32,
            prefix,
            namespace_id: NamespaceId::UNRESOLVED,
            declares,
            namespace: Arc::default(),
            earlier: Vec::new(),
            last_tag: 0.into(),
        });
        let ids = if is_element { &mut self.element_ids } else { &mut self.attribute_ids };
        ids.insert(qualified.into(), id);
        self.memory += 2 * qualified.len() + 256;
        Ok(id)
    }

    /// Whether the name's namespace and meaning are up to date with the bindings in scope. Those of
    /// a namespace declaration never are.
    #[inline(always)]
    pub fn is_resolved(&self, id: NameId) -> bool {
        self.bindings.namespace_of(self[id].prefix) == self[id].namespace_id
    }

    /// Changes with each change of the bindings. Until then, a resolved name stays resolved.
    #[inline(always)]
    pub fn generation(&self) -> u64 {
        self.bindings.generation
    }

    /// Brings the name up to date.
    #[inline(always)]
    pub fn resolve(&mut self, id: NameId) -> Result<()> {
        if self.is_resolved(id) { Ok(()) } else { self.resolve_afresh(id) }
    }

    #[inline(never)]
    fn resolve_afresh(&mut self, id: NameId) -> Result<()> {
        let name = &mut self.names[id.0 as usize];
        let namespace = self.bindings.namespace_of(name.prefix);
        if namespace == NamespaceId::UNBOUND {
            let (prefix, name) = (Quoted(name.prefix()), Quoted(name.qualified()));
            return Err(ill_formed(format!("the prefix {prefix} of {name} is not declared")));
        }
        let last_namespace = std::mem::replace(&mut name.namespace_id, namespace);
        name.namespace = self.bindings.namespace(namespace).clone();
        if let Some(earlier) = name.earlier.iter_mut().find(|(it, _)| *it == namespace) {
            earlier.0 = last_namespace;
            std::mem::swap(&mut earlier.1, &mut name.meaning);
            return Ok(());
        }
        let meaning = M::of(name);
        let last_meaning = std::mem::replace(&mut name.meaning, meaning);
        if last_namespace != NamespaceId::UNRESOLVED {
            if name.earlier.len() == MOST_EARLIER_RESOLUTIONS {
                name.earlier.remove(0);
            } else {
                self.memory += 4 * size_of::<(NamespaceId, M)>();
            }
            name.earlier.push((last_namespace, last_meaning));
        }
        Ok(())
    }

    /// Applies the attribute if it is a namespace declaration. `expected` holds the namespace that
    /// this attribute declared last at the caller's place, which spares a look-up and the checks.
    #[inline(always)]
    pub fn declare(
        &mut self,
        attribute: NameId,
        value: &str,
        expected: &Cell<NamespaceId>,
        version: Version,
    ) -> Result<()> {
        let Some(prefix) = self[attribute].declares else {
            return Ok(());
        };
        if !self.bindings.bind_if_equal(prefix, expected.get(), value) {
            expected.set(self.declare_afresh(attribute, prefix, value, version)?);
        }
        Ok(())
    }

    #[inline(never)]
    fn declare_afresh(
        &mut self,
        attribute: NameId,
        prefix: PrefixId,
        value: &str,
        version: Version,
    ) -> Result<NamespaceId> {
        let namespace = self.bindings.namespace_id(value);
        if let Some(problem) = self.bindings.objection(prefix, namespace, version) {
            return Err(ill_formed(format!("{}: {problem}", Quoted(self[attribute].qualified()))));
        }
        self.bindings.bind(prefix, namespace);
        Ok(namespace)
    }

    /// Repeats a binding that [`Self::bindings`] gave.
    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        let prefix = self.bindings.prefix_id(prefix);
        let namespace = self.bindings.namespace_id(namespace);
        self.bindings.bind(prefix, namespace);
    }

    #[inline(always)]
    pub fn binding_count(&self) -> usize {
        self.bindings.len()
    }

    /// Prefixes and their namespaces, outermost first. An empty namespace undeclares its prefix.
    pub fn bindings(&self) -> impl Iterator<Item = (&Arc<str>, &Arc<str>)> {
        self.bindings.iter()
    }

    /// Undoes all but the first `count` bindings.
    #[inline(always)]
    pub fn unbind(&mut self, count: usize) {
        self.bindings.truncate(count);
    }
}
