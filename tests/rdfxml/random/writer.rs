//! Writes a graph with a random choice among the productions of RDF/XML.

use fastrand::Rng;

use super::graph::{Graph, Name, Node, Property, Resource, Value};
use super::markup::{self, Element, ITS, XML};
use super::pick;
use crate::harness::RDF;

/// What an element inherits.
#[derive(Clone, Copy)]
struct Scope {
    base: &'static str,
    language: &'static str,
    direction: &'static str,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    /// Nodes that are still to be described at the top level.
    postponed: Vec<&'a Node>,
    declared_ids: Vec<String>,
}

pub fn write(graph: &Graph, rng: &mut Rng) -> String {
    markup::write(&root(graph, rng), rng)
}

pub fn root(graph: &Graph, rng: &mut Rng) -> Element {
    let mut writer = Writer { rng, postponed: Vec::new(), declared_ids: Vec::new() };
    let mut root = Element::new((RDF, "RDF"));
    let mut scope = Scope { base: "http://e.org/doc", language: "", direction: "" };
    writer.vary(&mut root, &mut scope);
    root.children.extend(graph.0.iter().map(|node| writer.node(node, scope, node.is_private)));
    while let Some(node) = writer.postponed.pop() {
        root.children.push(writer.node(node, scope, false));
    }
    root.set((RDF, "version"), "1.2");
    root
}

impl<'a> Writer<'a> {
    /// Sometimes gives the element a scope of its own.
    fn vary(&mut self, element: &mut Element, scope: &mut Scope) {
        match self.rng.u8(..8) {
            0 => {
                scope.base = pick(self.rng, &["http://e.org/doc", "http://e.org/x/y", "urn:z"]);
                element.set((XML, "base"), scope.base);
            }
            1 => {
                scope.language = pick(self.rng, &["", "en", "de-CH"]);
                element.set((XML, "lang"), scope.language);
            }
            _ => {}
        }
    }

    fn reference(&mut self, (namespace, local): Name, scope: Scope) -> String {
        let iri = [namespace, local].concat();
        let path = iri.strip_prefix("http://e.org/").filter(|_| scope.base.starts_with("http"));
        match (path, self.rng.u8(..5)) {
            (Some(path), 0) => format!("/{path}"),
            (Some(path), 1) => format!("../{path}"),
            (Some(path), 2 | 3) if scope.base == "http://e.org/doc" => {
                path.trim_start_matches("doc").to_owned()
            }
            _ => iri,
        }
    }

    /// `attributes` are those for an IRI and for a blank node.
    fn refer(&mut self, to: Resource, attributes: [&'static str; 2], on: &mut Element, at: Scope) {
        match to {
            Resource::Iri(name) => on.set((RDF, attributes[0]), &self.reference(name, at)),
            Resource::Blank(number) => on.set((RDF, attributes[1]), &format!("n{number}")),
        }
    }

    fn node(&mut self, node: &'a Node, mut scope: Scope, may_be_unnamed: bool) -> Element {
        let mut element = Element::new((RDF, "Description"));
        self.vary(&mut element, &mut scope);
        match node.subject {
            Resource::Blank(_) if may_be_unnamed && self.rng.bool() => {}
            Resource::Iri((namespace, id))
                if namespace.strip_suffix('#') == Some(scope.base)
                    && !self.declared_ids.iter().any(|declared| declared == id) =>
            {
                self.declared_ids.push(id.to_owned());
                element.set((RDF, "ID"), id);
            }
            subject => self.refer(subject, ["about", "nodeID"], &mut element, scope),
        }
        let mut members = 0;
        for property in &node.properties {
            if self.rng.bool() || !self.abbreviate(property, &mut element, scope) {
                element.children.push(self.property(property, scope, &mut members));
            }
        }
        element
    }

    /// States the property by an attribute or by the name of a node element, if that can be done.
    fn abbreviate(&mut self, property: &'a Property, element: &mut Element, scope: Scope) -> bool {
        let is_type = property.predicate == (RDF, "type");
        match &property.value {
            _ if property.reifier.is_some() || element.has(property.predicate) => return false,
            Value::Node(class @ Node { subject: Resource::Iri(name), .. }) if is_type => {
                self.postponed.push(class);
                if element.name == (RDF, "Description") && self.rng.bool() {
                    element.name = *name;
                } else {
                    element.set(property.predicate, &self.reference(*name, scope));
                }
            }
            Value::Text { text, language, direction }
                if !is_type
                    && language.eq_ignore_ascii_case(scope.language)
                    && *direction == scope.direction =>
            {
                element.set(property.predicate, text);
            }
            _ => return false,
        }
        true
    }

    fn property(&mut self, property: &'a Property, mut scope: Scope, members: &mut u32) -> Element {
        let mut element = Element::new(property.predicate);
        if property.predicate.1 == format!("_{}", *members + 1) && self.rng.bool() {
            (element.name.1, *members) = ("li", *members + 1);
        }
        self.vary(&mut element, &mut scope);
        if let Some(reifier) = property.reifier {
            self.refer(reifier, ["annotation", "annotationNodeID"], &mut element, scope);
        }
        match &property.value {
            Value::Text { text, language, direction } => {
                if !language.eq_ignore_ascii_case(scope.language) {
                    element.set((XML, "lang"), language);
                }
                if *direction != scope.direction {
                    element.set((ITS, "dir"), direction);
                }
                element.text = Some(text.clone());
            }
            Value::Typed(text, datatype) => {
                element.set((RDF, "datatype"), &self.reference(*datatype, scope));
                element.text = Some(text.clone());
            }
            Value::Node(node) => self.object(node, &mut element, scope),
            Value::List(cells) if self.rng.bool() => self.cells(cells, &mut element, scope),
            Value::List(cells) => {
                element.set((RDF, "parseType"), "Collection");
                let members = cells.iter().map(|(_, node)| self.node(node, scope, node.is_private));
                element.children.extend(members);
            }
            Value::Triple(node) => {
                element.set((RDF, "parseType"), "Triple");
                element.children.push(self.node(node, scope, false));
            }
        }
        element
    }

    fn object(&mut self, node: &'a Node, element: &mut Element, scope: Scope) {
        match (self.rng.u8(..3), &node.properties[..]) {
            (0, [only @ Property { value: Value::Text { .. }, .. }])
                if self.abbreviate(only, element, scope) =>
            {
                if !node.is_private {
                    self.refer(node.subject, ["resource", "nodeID"], element, scope);
                }
            }
            (0, properties) if node.is_private => {
                element.set((RDF, "parseType"), "Resource");
                let members = &mut 0;
                element
                    .children
                    .extend(properties.iter().map(|p| self.property(p, scope, members)));
            }
            (1, _) => element.children.push(self.node(node, scope, node.is_private)),
            _ => {
                self.refer(node.subject, ["resource", "nodeID"], element, scope);
                self.postponed.push(node);
            }
        }
    }

    /// Spells a list out.
    fn cells(&mut self, cells: &'a [(Resource, Node)], element: &mut Element, scope: Scope) {
        let [(_, member), later @ ..] = cells else {
            return element.set((RDF, "resource"), &format!("{RDF}nil"));
        };
        let [mut first, mut rest] = ["first", "rest"].map(|local| Element::new((RDF, local)));
        self.object(member, &mut first, scope);
        self.cells(later, &mut rest, scope);
        element.set((RDF, "parseType"), "Resource");
        element.children.extend([first, rest]);
    }
}
