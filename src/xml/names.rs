//! Interned qualified names, and the namespace bindings that give them their meaning.
//!
//! A name keeps its last resolution, which stays good for as long as its prefix is bound to the
//! same namespace. Documents that declare the same namespaces therefore resolve nothing again.

use std::num::NonZeroU32;
use std::ops::Index;
use std::sync::Arc;

use foldhash::HashMap;

use super::chars::is_qname;
use super::ill_formed;
use super::vector::Short;
use crate::fault::{Quoted, Result};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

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
pub(super) struct NameId(NonZeroU32);

#[derive(Clone, Copy, PartialEq, Eq)]
struct PrefixId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NamespaceId(u32);

/// The "prefix" of an attribute that has none.
const NO_PREFIX: PrefixId = PrefixId(0);
const DEFAULT_PREFIX: PrefixId = PrefixId(1);
const XML_PREFIX: PrefixId = PrefixId(2);
const NO_NAMESPACE: NamespaceId = NamespaceId(0);
const XML: NamespaceId = NamespaceId(1);
const XMLNS: NamespaceId = NamespaceId(2);
const UNBOUND: NamespaceId = NamespaceId(u32::MAX);
const UNRESOLVED: NamespaceId = NamespaceId(u32::MAX - 1);

/// A qualified name.
pub(crate) struct Name<M> {
    pub meaning: M,
    qualified: Box<str>,
    /// `</name>`, if that is short.
    pub(super) end_tag: Option<Short<3>>,
    local_start: u32,
    prefix: PrefixId,
    pub(super) namespace_id: NamespaceId,
    /// For `xmlns` and `xmlns:p`, the prefix that is declared.
    declares: Option<PrefixId>,
    namespace: Arc<str>,
    /// The serial number of the last tag that had this attribute.
    pub(super) last_tag: std::cell::Cell<u64>,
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
}

struct Binding {
    prefix: PrefixId,
    namespace: NamespaceId,
    hidden: NamespaceId,
}

pub(super) struct Names<M> {
    names: Vec<Name<M>>,
    element_ids: HashMap<Box<str>, NameId>,
    attribute_ids: HashMap<Box<str>, NameId>,
    prefixes: Vec<Arc<str>>,
    prefix_ids: HashMap<Arc<str>, PrefixId>,
    namespaces: Vec<Arc<str>>,
    namespace_ids: HashMap<Arc<str>, NamespaceId>,
    /// By prefix: its namespace now, and the last one that it was bound to.
    bound: Vec<NamespaceId>,
    last_bound: Vec<NamespaceId>,
    bindings: Vec<Binding>,
    /// Roughly the bytes in use.
    pub weight: usize,
}

impl<M> Index<NameId> for Names<M> {
    type Output = Name<M>;

    #[inline]
    fn index(&self, id: NameId) -> &Name<M> {
        &self.names[id.0.get() as usize - 1]
    }
}

impl<M: Meaning> Names<M> {
    pub fn new() -> Self {
        let mut names = Self {
            names: Vec::new(),
            element_ids: HashMap::default(),
            attribute_ids: HashMap::default(),
            prefixes: Vec::new(),
            prefix_ids: HashMap::default(),
            namespaces: Vec::new(),
            namespace_ids: HashMap::default(),
            bound: Vec::new(),
            last_bound: Vec::new(),
            bindings: Vec::new(),
            weight: 0,
        };
        for prefix in [":", "", "xml"] {
            names.prefix_id(prefix);
        }
        for namespace in ["", XML_NAMESPACE, XMLNS_NAMESPACE] {
            names.namespace_id(namespace);
        }
        names.bound = vec![NO_NAMESPACE, NO_NAMESPACE, XML];
        names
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
            ("", "xmlns") => Some(DEFAULT_PREFIX),
            ("xmlns", declared) => Some(self.prefix_id(declared)),
            _ => None,
        };
        let prefix =
            if prefix.is_empty() && !is_element { NO_PREFIX } else { self.prefix_id(prefix) };
        let id = NameId(NonZeroU32::MIN.saturating_add(self.names.len() as u32));
        self.names.push(Name {
            meaning: M::default(),
            qualified: qualified.into(),
            end_tag: Short::of(["</", qualified, ">"].concat().as_bytes()),
            local_start: (qualified.len() - local.len()) as u32,
            prefix,
            namespace_id: UNRESOLVED,
            declares,
            namespace: self.namespaces[0].clone(),
            last_tag: 0.into(),
        });
        let ids = if is_element { &mut self.element_ids } else { &mut self.attribute_ids };
        ids.insert(qualified.into(), id);
        self.weight += 2 * qualified.len() + 256;
        Ok(id)
    }

    fn prefix_id(&mut self, prefix: &str) -> PrefixId {
        if let Some(&id) = self.prefix_ids.get(prefix) {
            return id;
        }
        let (id, prefix) = (PrefixId(self.prefixes.len() as u32), Arc::<str>::from(prefix));
        self.weight += prefix.len() + 64;
        self.prefixes.push(prefix.clone());
        self.prefix_ids.insert(prefix, id);
        self.bound.push(UNBOUND);
        self.last_bound.push(NO_NAMESPACE);
        id
    }

    fn namespace_id(&mut self, namespace: &str) -> NamespaceId {
        if let Some(&id) = self.namespace_ids.get(namespace) {
            return id;
        }
        let id = NamespaceId(self.namespaces.len() as u32);
        let namespace = Arc::<str>::from(namespace);
        self.weight += namespace.len() + 64;
        self.namespaces.push(namespace.clone());
        self.namespace_ids.insert(namespace, id);
        id
    }

    /// The name, if its namespace and meaning are up to date with the bindings in scope. That of
    /// a namespace declaration never is.
    #[inline(always)]
    pub fn resolved(&self, id: NameId) -> Option<&Name<M>> {
        let name = self.names.get(id.0.get() as usize - 1)?;
        (*self.bound.get(name.prefix.0 as usize)? == name.namespace_id).then_some(name)
    }

    /// Brings the name up to date.
    #[inline(always)]
    pub fn resolve(&mut self, id: NameId) -> Result<()> {
        if self.resolved(id).is_some() { Ok(()) } else { self.resolve_afresh(id) }
    }

    #[cold]
    fn resolve_afresh(&mut self, id: NameId) -> Result<()> {
        let name = &mut self.names[id.0.get() as usize - 1];
        let namespace = self.bound[name.prefix.0 as usize];
        if namespace == UNBOUND {
            let (prefix, name) = (Quoted(name.prefix()), Quoted(name.qualified()));
            return Err(ill_formed(format!("the prefix {prefix} of {name} is not declared")));
        }
        name.namespace_id = namespace;
        name.namespace = self.namespaces[namespace.0 as usize].clone();
        name.meaning = M::of(name);
        Ok(())
    }

    /// Applies the attribute if it is a namespace declaration.
    #[inline]
    pub fn declare(&mut self, attribute: NameId, value: &str) -> Result<()> {
        let Some(prefix) = self[attribute].declares else {
            return Ok(());
        };
        let mut namespace = self.last_bound[prefix.0 as usize];
        if *self.namespaces[namespace.0 as usize] != *value {
            namespace = self.namespace_id(value);
            self.last_bound[prefix.0 as usize] = namespace;
        }
        let problem = if namespace == XMLNS || &*self.prefixes[prefix.0 as usize] == "xmlns" {
            "the prefix xmlns and its namespace cannot be declared"
        } else if (prefix == XML_PREFIX) != (namespace == XML) {
            "the prefix xml and its namespace can be bound only to each other"
        } else if namespace == NO_NAMESPACE && prefix != DEFAULT_PREFIX {
            "a prefix cannot be bound to an empty namespace"
        } else {
            self.push_binding(prefix, namespace);
            return Ok(());
        };
        Err(ill_formed(format!("{}: {problem}", Quoted(self[attribute].qualified()))))
    }

    /// Repeats a binding that [`Self::bindings`] gave.
    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        let (prefix, namespace) = (self.prefix_id(prefix), self.namespace_id(namespace));
        self.push_binding(prefix, namespace);
    }

    #[inline]
    fn push_binding(&mut self, prefix: PrefixId, namespace: NamespaceId) {
        let hidden = std::mem::replace(&mut self.bound[prefix.0 as usize], namespace);
        self.bindings.push(Binding { prefix, namespace, hidden });
    }

    #[inline]
    pub fn binding_count(&self) -> usize {
        self.bindings.len()
    }

    /// Prefixes and their namespaces, outermost first.
    pub fn bindings(&self) -> impl Iterator<Item = (&Arc<str>, &Arc<str>)> {
        self.bindings.iter().map(|binding| {
            let Binding { prefix, namespace, .. } = binding;
            (&self.prefixes[prefix.0 as usize], &self.namespaces[namespace.0 as usize])
        })
    }

    /// Undoes all but the first `count` bindings.
    #[inline]
    pub fn unbind(&mut self, count: usize) {
        while self.bindings.len() > count
            && let Some(binding) = self.bindings.pop()
        {
            self.bound[binding.prefix.0 as usize] = binding.hidden;
        }
    }
}
