//! Writes a tree of elements with a random choice among the spellings of XML.

use fastrand::Rng;

use super::graph::{NAMESPACES, Name};
use super::pick;

pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const ITS: &str = "http://www.w3.org/2005/11/its";

/// Declares the entities that [`Writer::escaped`] uses.
const DOCTYPE: &str =
    "<!DOCTYPE RDF [<!ENTITY word '&w;ord'><!ENTITY w 'w'><!ENTITY e 'http://e.org/'>]>";
const ENTITIES: [(&str, &str); 2] = [("word", "&word;"), ("http://e.org/", "&e;")];
const PREFIXES: &[&str] = &["", "rdf", "e", "p", "q", "r", "s", "é"];

/// Prefixes with their namespaces, one entry for each prefix.
type Bindings = Vec<(&'static str, &'static str)>;

pub struct Element {
    pub name: Name,
    attributes: Vec<(Name, String)>,
    pub children: Vec<Element>,
    pub text: Option<String>,
    /// If set, this is written in place of the element.
    raw: Option<String>,
}

impl Element {
    pub fn new(name: Name) -> Self {
        Self { name, attributes: Vec::new(), children: Vec::new(), text: None, raw: None }
    }

    pub fn raw(markup: String) -> Self {
        Self { raw: Some(markup), ..Self::new(("", "")) }
    }

    pub fn get(&self, name: Name) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| &**value)
    }

    pub fn has(&self, name: Name) -> bool {
        self.get(name).is_some()
    }

    pub fn set(&mut self, name: Name, value: &str) {
        self.attributes.retain(|(known, _)| *known != name);
        self.attributes.push((name, value.to_owned()));
    }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    has_doctype: bool,
    /// One choice in this many is an unusual one.
    rarity: u8,
}

pub fn write(root: &Element, rng: &mut Rng) -> String {
    let declaration =
        pick(rng, &["", "<?xml version='1.0'?>\n", "\u{FEFF}<?xml version=\"1.0\" ?>"]);
    let mut writer = Writer { has_doctype: rng.bool(), rarity: pick(rng, &[3, 10, 100]), rng };
    let doctype = if writer.has_doctype { DOCTYPE } else { "" };
    [declaration, doctype, &writer.element(root, &[]), writer.filler()].concat()
}

impl Writer<'_> {
    fn is_unusual(&mut self) -> bool {
        self.rng.u8(..self.rarity) == 0
    }

    fn either(&mut self, usual: &'static str, others: &[&'static str]) -> &'static str {
        if self.is_unusual() { pick(self.rng, others) } else { usual }
    }

    fn filler(&mut self) -> &'static str {
        let usual = pick(self.rng, &["", "\n  "]);
        self.either(usual, &["\r\n\t", "<!-- <e:A/> -->", "<?p <e:A/>?>"])
    }

    fn element(&mut self, element: &Element, outer: &[(&'static str, &'static str)]) -> String {
        if let Some(markup) = &element.raw {
            return markup.clone();
        }
        let mut used: Vec<_> = element.attributes.iter().map(|((space, _), _)| *space).collect();
        used.retain(|space| !space.is_empty());
        used.extend(if outer.is_empty() { &NAMESPACES[..] } else { &[] });
        let bindings = self.bind(element.name.0, &used, outer);
        let qualify = |(namespace, local): Name, may_be_default: bool| {
            let fits =
                |(p, n): &&(&str, &str)| *n == namespace && (may_be_default || !p.is_empty());
            let unbound = if namespace == XML { "xml" } else { "" };
            let prefix = bindings.iter().rfind(fits).map_or(unbound, |(prefix, _)| prefix);
            [prefix, local].join(":").trim_start_matches(':').to_owned()
        };
        let declared = bindings.iter().filter(|binding| !outer.contains(binding));
        let mut attributes: Vec<_> = declared
            .map(|(p, n)| (format!("xmlns:{p}").trim_end_matches(':').to_owned(), *n))
            .chain(element.attributes.iter().map(|(name, v)| (qualify(*name, false), v.as_str())))
            .collect();
        self.rng.shuffle(&mut attributes);

        let name = qualify(element.name, true);
        let mut tag = format!("<{name}");
        for (name, value) in attributes {
            let (space, equals) = (self.either(" ", &["\r\n ", "\t"]), self.either("=", &[" =\n"]));
            let quote = self.either("\"", &["'"]);
            tag.extend([space, &name, equals, quote, &self.escaped(value, quote), quote]);
        }
        tag += self.either("", &[" ", "\n"]);
        let mut content = element.text.as_ref().map_or(String::new(), |text| self.text(text));
        for child in &element.children {
            content.extend([self.filler(), &self.element(child, &bindings), self.filler()]);
        }
        if content.is_empty() && !self.is_unusual() {
            return tag + "/>";
        }
        format!("{tag}>{content}</{name}{}>", self.either("", &[" "]))
    }

    /// Bindings that serve an element's name and its attributes, which cannot use the default.
    fn bind(
        &mut self,
        own: &'static str,
        used: &[&'static str],
        outer: &[(&'static str, &'static str)],
    ) -> Bindings {
        let mut bindings = outer.to_vec();
        let mut wanted = self.is_unusual().then_some(own);
        loop {
            if let Some(namespace) = wanted {
                let prefix = pick(self.rng, PREFIXES);
                bindings.retain(|(bound, _)| *bound != prefix);
                bindings.push((prefix, namespace));
            }
            let has_prefix = |space| bindings.iter().any(|&(p, n)| n == space && !p.is_empty());
            wanted = used.iter().copied().find(|&space| space != XML && !has_prefix(space));
            wanted = wanted.or(bindings.iter().all(|&(_, space)| space != own).then_some(own));
            if wanted.is_none() {
                return bindings;
            }
        }
    }

    fn text(&mut self, text: &str) -> String {
        if self.is_unusual() && !text.contains('\r') {
            return format!("<![CDATA[{}]]>", text.replace("]]>", "]]]]><![CDATA[>"));
        }
        let (first, second) = text.split_at(text.floor_char_boundary(text.len() / 2));
        let text =
            [&self.escaped(first, ""), self.either("", &["<!---->"]), &self.escaped(second, "")];
        text.concat().replace("]]>", "]]&gt;")
    }

    /// `quote` is empty in character data.
    fn escaped(&mut self, mut rest: &str, quote: &str) -> String {
        let mut written = String::new();
        while let Some(c) = rest.chars().next() {
            let entity =
                ENTITIES.iter().find(|(text, _)| self.has_doctype && rest.starts_with(text));
            if let Some((text, reference)) = entity.filter(|_| self.rng.bool()) {
                written += reference;
                rest = &rest[text.len()..];
                continue;
            }
            let is_value = !quote.is_empty();
            let must_escape = c == '\r' || quote.contains(c) || (is_value && c < ' ');
            match c {
                '<' => written += self.either("&lt;", &["&#60;"]),
                '&' => written += self.either("&amp;", &["&#x26;"]),
                _ if must_escape || (self.is_unusual() && self.rng.u8(..8) == 0) => {
                    written += &format!("&#x{:X};", u32::from(c));
                }
                ' ' if is_value => written += self.either(" ", &["\t", "\r\n"]),
                '\n' => written += self.either("\n", &["\r\n"]),
                _ => written.push(c),
            }
            rest = &rest[c.len_utf8()..];
        }
        written
    }
}
