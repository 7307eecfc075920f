//! What the name of an element means in RxML, and the `rx:prefixes` that bear on it.

use foldhash::HashMap;

use super::{BNODE, RX};
use crate::batch::Resource;
use crate::fault::{Quoted, Repair, Result};
use crate::syntax::grammar::owned::Output;
use crate::syntax::grammar::productions::{Parsed, Refusal};
use crate::syntax::{Element, Name, Scope, breach, misplaced};

/// The elements of the RxML namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Prefixes,
    Resource,
    ResQuery,
    A,
    L,
    Xml,
    /// Stands for an IRI.
    Other,
}

pub(super) struct Names {
    pub scope: Scope,
    /// What `rx:prefixes` declares. The default namespace has the empty prefix.
    declared: HashMap<Box<str>, Box<str>>,
}

/// The prefix that a child of `rx:prefixes` declares.
pub(super) fn declared_by<'a>(element: &Element<'a>) -> Parsed<&'a str> {
    let name = element.name;
    match name.local() {
        "default-ns" if name.prefix().is_empty() || name.namespace() == RX => Ok(""),
        prefix if name.prefix().is_empty() => Ok(prefix),
        _ => Err(Refusal::of(element, "cannot declare a prefix, because its name has one")),
    }
}

impl Names {
    pub fn new(scope: Scope) -> Self {
        Self { scope, declared: HashMap::default() }
    }

    pub fn declare(
        &mut self,
        prefix: Box<str>,
        namespace: &str,
        out: &mut Output<'_>,
    ) -> Result<()> {
        let shown = Quoted(if prefix.is_empty() { "default-ns" } else { &prefix });
        let complaint = match self.declared.get(&prefix) {
            _ if namespace.is_empty() => "no namespace",
            Some(earlier) if **earlier != *namespace => "two namespaces",
            _ => {
                self.declared.insert(prefix, namespace.into());
                return Ok(());
            }
        };
        let fault = breach(format!("rx:prefixes gives {shown} {complaint}"));
        out.repair(fault, Repair::SkippedElement, "passes over the declaration")
    }

    fn namespace<'a>(&'a self, name: &'a Name) -> &'a str {
        match name.namespace() {
            "" => self.declared.get("").map_or(RX, |default| default),
            namespace => namespace,
        }
    }

    /// Whether the name is one of RxML's for a value. In text, `a` is rather HTML's link.
    pub fn is_word(&self, name: &Name) -> bool {
        self.namespace(name) == RX && matches!(name.local(), "resource" | "l" | "xml")
    }

    pub fn word(&self, element: &Element<'_>, out: &mut Output<'_>) -> Parsed<Word> {
        let (name, namespace) = (element.name, self.namespace(element.name));
        out.charge(namespace)?;
        if let Some(other) = self.declared.get(name.prefix()).filter(|it| ***it != *namespace) {
            let (namespace, other) = (Quoted(namespace), Quoted(other));
            let complaint = format!("is in {namespace} by xmlns, but in {other} by rx:prefixes");
            out.repair(misplaced(element, &complaint), Repair::Reinterpreted, "follows xmlns")?;
        }
        Ok(match name.local() {
            _ if namespace != RX => Word::Other,
            "prefixes" => Word::Prefixes,
            "resource" => Word::Resource,
            "res-query" => Word::ResQuery,
            "a" => Word::A,
            "l" => Word::L,
            "xml" => Word::Xml,
            "rx" | "default-ns" => return Err(Refusal::of(element, "is not allowed here")),
            _ => {
                let fault = misplaced(element, "is in the RxML namespace, which has no such name");
                if !name.prefix().is_empty() {
                    return Err(Refusal::Element(fault));
                }
                // The specification's schema forbids these, but its examples have them.
                out.mend(fault, "read as an IRI in that namespace")?;
                Word::Other
            }
        })
    }

    /// The resource that an element's name stands for.
    pub fn expand(&self, element: &Element<'_>, out: &mut Output<'_>) -> Result<Resource> {
        let (namespace, mut local) = (self.namespace(element.name), element.name.local());
        // RxPath's rule, by which `p:_` is the namespace itself.
        if local.bytes().all(|byte| byte == b'_') {
            local = &local[1..];
        }
        match namespace.strip_prefix(BNODE) {
            Some(start) => out.labelled_blank(&[start, local].concat()),
            None => out.expand(namespace, local, &self.scope),
        }
    }

    /// The resource that an attribute's value stands for.
    pub fn reference(&self, value: &str, out: &mut Output<'_>) -> Result<Resource> {
        match value.strip_prefix(BNODE) {
            Some(label) => out.labelled_blank(label),
            None => out.iri(value, &self.scope),
        }
    }

    /// The same for an attribute that may be missing or empty.
    pub fn optional(&self, value: Option<&str>, out: &mut Output<'_>) -> Result<Option<Resource>> {
        let value = value.filter(|value| !value.is_empty());
        value.map(|value| self.reference(value, out)).transpose()
    }
}
