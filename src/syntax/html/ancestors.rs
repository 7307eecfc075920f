//! Follows the open elements of a page, for the namespaces, base and language that RDF inherits.
//!
//! An element with such attributes becomes a made-up `div` for the XML reader, but only once a
//! block of RDF lies inside it. So the rest of the page can cause no fault.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::tag::{Tag, split_name};
use crate::syntax::terms::vocabulary::RDF;
use crate::xml::{XML_NAMESPACE, is_ncname};

/// Elements that are never closed pile up, so only this many are remembered.
const DEEPEST: usize = 512;
/// The elements that have no end tag.
const VOID: [&str; 8] = ["area", "base", "br", "hr", "img", "input", "link", "meta"];

#[derive(Default)]
pub(super) struct Ancestors(Vec<Ancestor>);

struct Ancestor {
    /// A hash of the name in lower case.
    name: u64,
    declarations: Option<Box<Declarations>>,
}

#[derive(Default)]
struct Declarations {
    /// As XML, each after a space.
    attributes: String,
    /// For each prefix that is declared, whether it stands for RDF's namespace.
    prefixes: HashMap<Box<[u8]>, bool>,
    /// The XML reader has had them.
    are_given: bool,
}

fn hash_name(tag: &Tag<'_>) -> u64 {
    xxh3_64(&tag.name.to_ascii_lowercase())
}

/// The prefix that an attribute declares, which is empty for the default namespace.
fn declared_prefix(attribute: &[u8]) -> Option<&[u8]> {
    match split_name(attribute) {
        (b"", b"xmlns") if attribute == b"xmlns" => Some(b""),
        (b"xmlns", b"xml" | b"xmlns") => None,
        (b"xmlns", prefix) if str::from_utf8(prefix).is_ok_and(is_ncname) => Some(prefix),
        _ => None,
    }
}

/// Writes a value so that XML reads it without a fault, and as XML would have if it could.
fn push_value(value: &str, xml: &mut String) {
    for (at, c) in value.char_indices() {
        match c {
            '&' if !begins_reference(&value[at + 1..]) => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '"' => xml.push_str("&quot;"),
            '\t' | '\n' | '\r' => xml.push(c),
            ..' ' | '\u{FFFE}' | '\u{FFFF}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(c),
        }
    }
}

fn begins_reference(text: &str) -> bool {
    let end = text.bytes().take(12).position(|byte| byte == b';');
    let name = end.map_or("", |end| &text[..end]);
    let code = match name.strip_prefix("#x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => name.strip_prefix('#').and_then(|digits| digits.parse().ok()),
    };
    matches!(name, "amp" | "lt" | "gt" | "quot" | "apos")
        || (matches!(code, Some(0x20..0xD800 | 0xE000..0xFFFE)) && !name.contains('+'))
}

impl Declarations {
    /// Leaves out what XML would refuse.
    fn of(tag: &Tag<'_>) -> Option<Box<Self>> {
        let (mut found, mut seen) = (None::<Box<Self>>, HashSet::default());
        for &(name, value) in &tag.attributes {
            let is_reserved = || {
                [XML_NAMESPACE, "http://www.w3.org/2000/xmlns/"].map(str::as_bytes).contains(&value)
            };
            let prefix = declared_prefix(name)
                .filter(|prefix| (prefix.is_empty() || !value.is_empty()) && !is_reserved());
            if (prefix.is_some() || matches!(name, b"xml:base" | b"xml:lang")) && seen.insert(name)
            {
                let Self { attributes, prefixes, .. } = &mut **found.get_or_insert_default();
                prefixes.extend(prefix.map(|prefix| (prefix.into(), value == RDF.as_bytes())));
                attributes.extend([" ", &String::from_utf8_lossy(name), "=\""]);
                push_value(&String::from_utf8_lossy(value), attributes);
                attributes.push('"');
            }
        }
        found
    }
}

impl Ancestors {
    pub fn open(&mut self, tag: &Tag<'_>) {
        if VOID.iter().any(|name| tag.is(name)) {
            return;
        }
        if self.0.len() == DEEPEST {
            let Some(plain) = self.0.iter().position(|it| it.declarations.is_none()) else {
                return;
            };
            self.0.remove(plain);
        }
        self.0.push(Ancestor { name: hash_name(tag), declarations: Declarations::of(tag) });
    }

    /// An end tag closes the nearest element of its name, if there is one, and all inside it.
    pub fn close(&mut self, tag: &Tag<'_>, made_up: &mut VecDeque<String>) {
        let name = hash_name(tag);
        if let Some(depth) = self.0.iter().rposition(|ancestor| ancestor.name == name) {
            self.close_to(depth, made_up);
        }
    }

    pub fn close_all(&mut self, made_up: &mut VecDeque<String>) {
        self.close_to(0, made_up);
    }

    fn close_to(&mut self, depth: usize, made_up: &mut VecDeque<String>) {
        let closed = self.0.drain(depth..).filter_map(|ancestor| ancestor.declarations);
        made_up.extend(closed.filter(|it| it.are_given).map(|_| "</div>".to_owned()));
    }

    /// Makes up start tags for the declarations that the XML reader has not had.
    pub fn declare(&mut self, made_up: &mut VecDeque<String>) {
        for declarations in self.0.iter_mut().filter_map(|it| it.declarations.as_mut()) {
            if !std::mem::replace(&mut declarations.are_given, true) {
                made_up.push_back(format!("<div{}>", declarations.attributes));
            }
        }
    }

    /// Whether `prefix` stands for RDF's namespace in `tag`.
    fn is_rdf_prefix(&self, prefix: &[u8], tag: &Tag<'_>) -> bool {
        let own = tag.attributes.iter().find(|(name, _)| declared_prefix(name) == Some(prefix));
        let mut outer = self.0.iter().rev().filter_map(|ancestor| ancestor.declarations.as_ref());
        own.map(|&(_, namespace)| namespace == RDF.as_bytes())
            .or_else(|| outer.find_map(|it| it.prefixes.get(prefix).copied()))
            .unwrap_or(false)
    }

    pub fn is_rdf_root(&self, tag: &Tag<'_>) -> bool {
        let (prefix, local) = split_name(tag.name);
        local == b"RDF" && self.is_rdf_prefix(prefix, tag)
    }

    /// Whether this may be a node element that stands outside `rdf:RDF`.
    pub fn is_node(&self, tag: &Tag<'_>) -> bool {
        let (prefix, local) = split_name(tag.name);
        let mut names = tag.attributes.iter().map(|(name, _)| split_name(name));
        let identity = names.find(|(prefix, local)| {
            !prefix.is_empty() && matches!(*local, b"about" | b"ID" | b"nodeID")
        });
        (local == b"Description" && self.is_rdf_prefix(prefix, tag))
            || identity.is_some_and(|(prefix, _)| self.is_rdf_prefix(prefix, tag))
    }
}
