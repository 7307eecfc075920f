//! Interned prefixes and namespaces, and the stack of declarations that binds them.

use std::sync::Arc;

use foldhash::HashMap;

use crate::xml::chars::Version;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PrefixId(u32);

impl PrefixId {
    /// For an attribute without a prefix, to which the default namespace does not apply.
    pub const NONE: Self = Self(0);
    pub const DEFAULT: Self = Self(1);
    const XML: Self = Self(2);
    const XMLNS: Self = Self(3);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::xml) struct NamespaceId(u32);

impl NamespaceId {
    const EMPTY: Self = Self(0);
    const XML: Self = Self(1);
    const XMLNS: Self = Self(2);
    /// Of a prefix that is not declared.
    pub(super) const UNBOUND: Self = Self(u32::MAX);
    /// Of a name that has not been looked up. No prefix is ever bound to it.
    pub(super) const UNRESOLVED: Self = Self(u32::MAX - 1);
}

impl Default for NamespaceId {
    fn default() -> Self {
        Self::UNRESOLVED
    }
}

struct Binding {
    prefix: PrefixId,
    namespace: NamespaceId,
    /// What the prefix was bound to before.
    outer: NamespaceId,
}

#[derive(Default)]
pub(super) struct Bindings {
    prefixes: Interner,
    namespaces: Interner,
    /// The namespace that each prefix has now.
    bound: Vec<NamespaceId>,
    stack: Vec<Binding>,
    /// Counts the changes to `bound`.
    pub generation: u64,
    /// Roughly the bytes in use.
    pub memory: usize,
}

/// Numbers texts in the order in which they first come.
#[derive(Default)]
struct Interner {
    texts: Vec<Arc<str>>,
    ids: HashMap<Arc<str>, u32>,
}

impl Interner {
    fn id(&mut self, text: &str, memory: &mut usize) -> u32 {
        if let Some(&id) = self.ids.get(text) {
            return id;
        }
        let (id, text) = (self.texts.len() as u32, Arc::<str>::from(text));
        *memory += text.len() + 64;
        self.texts.push(text.clone());
        self.ids.insert(text, id);
        id
    }
}

impl Bindings {
    pub fn new() -> Self {
        let mut bindings = Self::default();
        // In the order of the constants. No real prefix is a colon.
        for prefix in [":", "", "xml", "xmlns"] {
            bindings.prefix_id(prefix);
        }
        for namespace in ["", XML_NAMESPACE, XMLNS_NAMESPACE] {
            bindings.namespace_id(namespace);
        }
        bindings.bound[..3].copy_from_slice(&[
            NamespaceId::EMPTY,
            NamespaceId::EMPTY,
            NamespaceId::XML,
        ]);
        bindings
    }

    pub fn prefix_id(&mut self, prefix: &str) -> PrefixId {
        let id = self.prefixes.id(prefix, &mut self.memory);
        self.bound.resize(self.prefixes.texts.len(), NamespaceId::UNBOUND);
        PrefixId(id)
    }

    pub fn namespace_id(&mut self, namespace: &str) -> NamespaceId {
        NamespaceId(self.namespaces.id(namespace, &mut self.memory))
    }

    pub fn namespace(&self, id: NamespaceId) -> &Arc<str> {
        &self.namespaces.texts[id.0 as usize]
    }

    #[inline(always)]
    pub fn namespace_of(&self, prefix: PrefixId) -> NamespaceId {
        self.bound[prefix.0 as usize]
    }

    /// Why "Namespaces in XML" forbids this binding, if it does.
    pub fn objection(
        &self,
        prefix: PrefixId,
        namespace: NamespaceId,
        version: Version,
    ) -> Option<&'static str> {
        if namespace == NamespaceId::XMLNS || prefix == PrefixId::XMLNS {
            Some("the prefix xmlns and its namespace cannot be declared")
        } else if (prefix == PrefixId::XML) != (namespace == NamespaceId::XML) {
            Some("the prefix xml and its namespace can be bound only to each other")
        } else if undeclares(prefix, namespace) && version == Version::V1_0 {
            Some("a prefix cannot be bound to an empty namespace")
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn bind(&mut self, prefix: PrefixId, namespace: NamespaceId) {
        let now = if undeclares(prefix, namespace) { NamespaceId::UNBOUND } else { namespace };
        let outer = std::mem::replace(&mut self.bound[prefix.0 as usize], now);
        self.generation += 1;
        self.stack.push(Binding { prefix, namespace, outer });
    }

    /// Binds the prefix if `text` is that namespace, and says whether it is.
    #[inline(always)]
    pub fn bind_if_equal(&mut self, prefix: PrefixId, namespace: NamespaceId, text: &str) -> bool {
        let is_equal =
            self.namespaces.texts.get(namespace.0 as usize).is_some_and(|it| **it == *text);
        if is_equal {
            self.bind(prefix, namespace);
        }
        is_equal
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Arc<str>, &Arc<str>)> {
        self.stack.iter().map(|binding| {
            (&self.prefixes.texts[binding.prefix.0 as usize], self.namespace(binding.namespace))
        })
    }

    #[inline(always)]
    pub fn truncate(&mut self, count: usize) {
        while self.stack.len() > count
            && let Some(binding) = self.stack.pop()
        {
            self.bound[binding.prefix.0 as usize] = binding.outer;
            self.generation += 1;
        }
    }
}

/// `xmlns:p=""`, which only XML 1.1 allows.
#[inline(always)]
fn undeclares(prefix: PrefixId, namespace: NamespaceId) -> bool {
    namespace == NamespaceId::EMPTY && prefix != PrefixId::DEFAULT
}
