//! Recognises Exclusive XML Canonicalization 1.0 with comments.
//!
//! A reader turns the markup of an XML literal into that form. So only a literal that has the form
//! already can be written as markup and come back as the same text.

use foldhash::HashMap;

use crate::output::prefixes::{Edition, XMLNS};
use crate::xml::XML_NAMESPACE;

const IN_TEXT: Escaping =
    Escaping { never_raw: &['>', '\r'], references: &["amp;", "lt;", "gt;", "#xD;"] };
const IN_VALUE: Escaping = Escaping {
    never_raw: &['<', '\t', '\n', '\r'],
    references: &["amp;", "lt;", "quot;", "#x9;", "#xA;", "#xD;"],
};

struct Escaping {
    never_raw: &'static [char],
    /// What may follow an `&`.
    references: &'static [&'static str],
}

impl Escaping {
    fn allows(&self, text: &str) -> bool {
        let is_reference = |rest: &str| self.references.iter().any(|known| rest.starts_with(known));
        !text.contains(self.never_raw) && text.split('&').skip(1).all(is_reference)
    }
}

/// Whether a text that holds only characters of XML is canonical content, with the names of
/// that edition.
pub(super) fn is_canonical(text: &str, edition: Edition) -> bool {
    Recogniser { edition, open: Vec::new(), bound: HashMap::default() }.content(text).is_some()
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

fn prefix_of(name: &str) -> Option<&str> {
    name.split_once(':').map(|(prefix, _)| prefix)
}

struct Recogniser<'a> {
    edition: Edition,
    /// The name of each open element, and the prefixes that it declares.
    open: Vec<(&'a str, Vec<&'a str>)>,
    /// The namespaces of each prefix, innermost last.
    bound: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Recogniser<'a> {
    fn content(&mut self, mut rest: &'a str) -> Option<()> {
        while let Some((text, markup)) = rest.split_once('<') {
            require(IN_TEXT.allows(text))?;
            rest = if let Some(markup) = markup.strip_prefix("!--") {
                let (comment, rest) = markup.split_once("--")?;
                require(!comment.contains('\r'))?;
                rest.strip_prefix('>')?
            } else if let Some(markup) = markup.strip_prefix('?') {
                instruction(markup, self.edition)?
            } else if let Some(markup) = markup.strip_prefix('/') {
                self.end_tag(markup)?
            } else {
                self.start_tag(markup)?
            };
        }
        require(IN_TEXT.allows(rest) && self.open.is_empty())
    }

    fn end_tag(&mut self, markup: &'a str) -> Option<&'a str> {
        let (name, declared) = self.open.pop()?;
        for prefix in declared {
            self.bound.get_mut(prefix)?.pop();
        }
        markup.strip_prefix(name)?.strip_prefix('>')
    }

    fn start_tag(&mut self, markup: &'a str) -> Option<&'a str> {
        let (name, mut rest) = markup.split_at(markup.find([' ', '>'])?);
        let (mut declared, mut attributes) = (Vec::new(), Vec::new());
        while let Some(attribute) = rest.strip_prefix(' ') {
            let (name, quoted) = attribute.split_once("=\"")?;
            let (value, after) = quoted.split_once('"')?;
            require(self.is_qname(name) && IN_VALUE.allows(value))?;
            match name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                Some(prefix) => {
                    require(attributes.is_empty())?;
                    self.declare(prefix, value)?;
                    declared.push(prefix);
                }
                None => attributes.push(name),
            }
            rest = after;
        }

        let own_prefix = prefix_of(name).unwrap_or("");
        require(self.is_qname(name) && self.namespace(own_prefix).is_some())?;
        let mut used: Vec<_> = attributes.iter().filter_map(|name| prefix_of(name)).collect();
        used.push(own_prefix);
        used.sort_unstable();
        require(declared.is_sorted_by(|a, b| a < b))?;
        require(declared.iter().all(|prefix| used.binary_search(prefix).is_ok()))?;

        let expand = |name: &'a str| match name.split_once(':') {
            Some((prefix, local)) => Some((unescape(self.namespace(prefix)?), local)),
            None => Some((String::new(), name)),
        };
        let expanded: Vec<_> = attributes.into_iter().map(expand).collect::<Option<_>>()?;
        require(expanded.is_sorted_by(|a, b| a < b))?;
        self.open.push((name, declared));
        rest.strip_prefix('>')
    }

    fn is_qname(&self, name: &str) -> bool {
        name.splitn(2, ':').all(|part| self.edition.is_name(part))
    }

    fn declare(&mut self, prefix: &'a str, namespace: &'a str) -> Option<()> {
        let is_reserved =
            matches!(prefix, "xml" | "xmlns") || matches!(namespace, XML_NAMESPACE | XMLNS);
        require(!is_reserved && (prefix.is_empty() || !namespace.is_empty()))?;
        require(self.namespace(prefix) != Some(namespace))?;
        self.bound.entry(prefix).or_default().push(namespace);
        Some(())
    }

    fn namespace(&self, prefix: &str) -> Option<&'a str> {
        match (self.bound.get(prefix).and_then(|namespaces| namespaces.last()), prefix) {
            (Some(namespace), _) => Some(namespace),
            (None, "") => Some(""),
            (None, "xml") => Some(XML_NAMESPACE),
            (None, _) => None,
        }
    }
}

fn instruction(markup: &str, edition: Edition) -> Option<&str> {
    let (inside, rest) = markup.split_once("?>")?;
    let (target, data) =
        inside.split_once(' ').map_or((inside, None), |(it, data)| (it, Some(data)));
    require(edition.is_name(target) && !target.eq_ignore_ascii_case("xml"))?;
    let is_trimmed = |data: &str| data.starts_with(|c: char| !c.is_ascii_whitespace());
    require(data.is_none_or(|data| is_trimmed(data) && !data.contains('\r')))?;
    Some(rest)
}

/// Attributes are ordered by their namespaces as read, not as written.
fn unescape(value: &str) -> String {
    quick_xml::escape::unescape(value).map_or_else(|_| value.to_owned(), Into::into)
}
