//! Puts faults into a document, none of which touches a triple of it.
//!
//! A fault that brings triples of its own names them in the namespace [`FAULT`].

use fastrand::Rng;

use super::markup::Element;
use super::pick;
use crate::harness::RDF;

pub const FAULT: &str = "urn:fault:";

/// May stand between any elements, and state nothing.
const FILLERS: &[&str] = &["stray &amp; <![CDATA[text]]>", "<!-- a -- b -->"];
const MISNAMED: &[&str] = &["<bad xmlns=''><f:p xmlns:f='urn:fault:'/>x</bad>", "<r:ID |/>"];
/// `|` stands for the declarations of `f` and `r`.
const PROPERTIES: &[&str] = &[
    "<f:p |>fish & frogs</f:p>",
    "<f:p |>caf&eacute;</f:p>",
    "<f:p | r:resource='?a=1&b=2'/>",
    "<f:p |>a <b xmlns=''>tall</b> bird</f:p>",
    "<f:p |> <p xmlns='http://www.w3.org/1999/xhtml'>text</p></f:p>",
    "<f:p | r:parseType='Triple'/>",
    "<f:p | r:nodeID='1'/>",
    "<r:resource | r:resource='urn:fault:o'/>",
];

pub struct Injector<'a> {
    pub rng: &'a mut Rng,
    /// One place in this many gets a fault.
    pub rarity: u8,
    /// How many faults it has put in.
    pub count: usize,
}

fn raw(markup: &str) -> Element {
    Element::raw(markup.replace('|', &format!("xmlns:f='{FAULT}' xmlns:r='{RDF}'")))
}

impl Injector<'_> {
    fn strikes(&mut self) -> bool {
        let strikes = self.rng.u8(..self.rarity) == 0;
        self.count += usize::from(strikes);
        strikes
    }

    /// At most once for each parent, since two texts in a row would be one fault.
    fn insert(&mut self, choices: &[&[&str]], parent: &mut Element) {
        if self.strikes() {
            let (kind, at) = (pick(self.rng, choices), self.rng.usize(..=parent.children.len()));
            parent.children.insert(at, raw(pick(self.rng, kind)));
        }
    }

    /// `rdf:RDF` or a collection.
    pub fn node_list(&mut self, list: &mut Element, is_quoted: bool) {
        list.children.iter_mut().for_each(|node| self.node(node, is_quoted));
        self.insert(&[FILLERS, MISNAMED], list);
    }

    fn node(&mut self, node: &mut Element, is_quoted: bool) {
        if self.strikes() {
            node.set(pick(self.rng, &[("", "serial"), (RDF, "datatype"), (RDF, "li")]), "1");
        }
        self.property_list(node, is_quoted);
    }

    fn property_list(&mut self, list: &mut Element, is_quoted: bool) {
        list.children.iter_mut().for_each(|property| self.property(property, is_quoted));
        let kinds = [FILLERS, MISNAMED, PROPERTIES];
        // A further triple would spoil a triple term.
        self.insert(&kinds[..if is_quoted { 2 } else { 3 }], list);
    }

    fn property(&mut self, property: &mut Element, is_quoted: bool) {
        let is_link = property.has((RDF, "resource")) || property.has((RDF, "nodeID"));
        let has_text = property.text.as_ref().is_some_and(|text| !text.trim().is_empty());
        match property.get((RDF, "parseType")) {
            Some("Resource") => self.property_list(property, is_quoted),
            Some("Collection") => self.node_list(property, is_quoted),
            Some(_) => self.node_list(property, true),
            None if !property.children.is_empty() => {
                self.node(&mut property.children[0], is_quoted);
                if self.strikes() {
                    let second = "<r:Description | r:about='urn:fault:o'/>";
                    let after = [FILLERS[0], MISNAMED[0], second];
                    property
                        .children
                        .push(raw(pick(self.rng, &after[..3 - usize::from(is_quoted)])));
                }
            }
            None if is_link && self.strikes() => match self.rng.bool() {
                true => property.text = Some("a label & more".into()),
                false => property.set((RDF, "datatype"), "urn:fault:type"),
            },
            None if has_text && self.strikes() => property.set((FAULT, "unit"), "m"),
            None => {}
        }
        if self.strikes() {
            property.set(pick(self.rng, &[("", "class"), (RDF, "about")]), "1");
        }
    }
}
