//! Writes events as Exclusive XML Canonicalization 1.0 with comments, for XML literals.

use foldhash::HashMap;

use super::{Element, Name};

#[derive(Default)]
pub(crate) struct Canonical {
    text: String,
    /// The names of the open elements, end to end.
    open_names: String,
    /// For each open element: where its name starts, and the length of `hidden` outside it.
    open: Vec<(usize, usize)>,
    /// The namespace that the output so far binds each prefix to.
    rendered: HashMap<Box<str>, Box<str>>,
    /// What the declarations of open elements replaced in `rendered`.
    hidden: Vec<(Box<str>, Option<Box<str>>)>,
}

impl Canonical {
    pub fn clear(&mut self) {
        self.text.clear();
        self.open_names.clear();
        self.open.clear();
        self.rendered.clear();
        self.hidden.clear();
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn start<M>(&mut self, element: &Element<'_, M>) {
        self.open.push((self.open_names.len(), self.hidden.len()));
        self.open_names.push_str(element.name.qualified());
        self.text.extend(["<", element.name.qualified()]);

        let prefixed = element.attributes.iter().map(|a| a.name).filter(|n| !n.prefix().is_empty());
        let mut used: Vec<&Name<M>> = prefixed.chain([element.name]).collect();
        used.sort_by_key(|name| name.prefix());
        for name in used {
            self.declare(name.prefix(), name.namespace());
        }
        let mut attributes: Vec<_> = element.attributes.iter().collect();
        attributes.sort_by_key(|attribute| (attribute.name.namespace(), attribute.name.local()));
        for attribute in attributes {
            self.text.extend([" ", attribute.name.qualified()]);
            self.value(attribute.value);
        }
        self.text.push('>');
    }

    fn declare(&mut self, prefix: &str, namespace: &str) {
        if prefix == "xml" || self.rendered.get(prefix).map_or("", |bound| bound) == namespace {
            return;
        }
        self.hidden.push((prefix.into(), self.rendered.insert(prefix.into(), namespace.into())));
        self.text.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix]);
        self.value(namespace);
    }

    fn value(&mut self, value: &str) {
        self.text.push_str("=\"");
        self.escape(value, &['&', '<', '"', '\t', '\n', '\r']);
        self.text.push('"');
    }

    /// Closes the innermost element. Returns false if none is open, so that the literal ends.
    pub fn end(&mut self) -> bool {
        let Some((name, declarations)) = self.open.pop() else {
            return false;
        };
        self.text.extend(["</", &self.open_names[name..], ">"]);
        self.open_names.truncate(name);
        for (prefix, namespace) in self.hidden.drain(declarations..).rev() {
            match namespace {
                Some(namespace) => self.rendered.insert(prefix, namespace),
                None => self.rendered.remove(&prefix),
            };
        }
        true
    }

    pub fn text(&mut self, text: &str) {
        self.escape(text, &['&', '<', '>', '\r']);
    }

    pub fn comment(&mut self, text: &str) {
        self.text.extend(["<!--", text, "-->"]);
    }

    pub fn instruction(&mut self, target: &str, data: &str) {
        self.text.extend(["<?", target, if data.is_empty() { "" } else { " " }, data, "?>"]);
    }

    fn escape(&mut self, text: &str, special: &[char]) {
        let mut copied = 0;
        for (at, found) in text.match_indices(special) {
            let escape = match found {
                "&" => "&amp;",
                "<" => "&lt;",
                ">" => "&gt;",
                "\"" => "&quot;",
                "\t" => "&#x9;",
                "\n" => "&#xA;",
                _ => "&#xD;",
            };
            self.text.extend([&text[copied..at], escape]);
            copied = at + 1;
        }
        self.text.push_str(&text[copied..]);
    }
}
