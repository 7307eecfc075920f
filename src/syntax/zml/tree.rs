//! Writes the elements of one document as XML.
//!
//! In ZML, `rx:prefixes` takes the place of namespace declarations. So the root's start tag is
//! held back until those are known, and then declares them.

use foldhash::HashSet;
use memchr::memmem;

use super::lexer::{Head, Kind, Piece};
use super::names::XmlName;
use super::{Translation, strings};
use crate::fault::Result;
use crate::syntax::breach;
use crate::syntax::rxml::{BNODE, RX};
use crate::syntax::terms::vocabulary::RDF;

/// The prefixes that need no declaration.
const CONVENTIONAL: [(&str, &str); 4] =
    [("rx", RX), ("rdf", RDF), ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"), ("bnode", BNODE)];

#[derive(Default)]
pub(super) struct Tree {
    pub xml: Translation,
    pub has_root: bool,
    /// The names of the open elements.
    open: Vec<String>,
    /// 1 if the root is not written in the source, and else 0.
    implied: usize,
    header: Option<Header>,
}

/// The root's namespace declarations, while they are gathered.
#[derive(Default)]
struct Header {
    prefixes: HashSet<String>,
    declarations: Vec<u8>,
    /// Where the content of the last element starts in the unread XML.
    content: usize,
}

impl Header {
    fn declare(&mut self, prefix: &str, namespace: &[u8]) {
        // What is wrong with the others is for the RxML grammar to say.
        let is_usable = prefix != "default-ns" && !prefix.contains(':') && !namespace.is_empty();
        if is_usable && !namespace.contains(&b'<') && self.prefixes.insert(prefix.to_owned()) {
            let escaped =
                namespace.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"&#34;"[..]);
            self.declarations
                .extend([b" xmlns:", prefix.as_bytes(), b"=\"", &escaped, b"\""].concat());
        }
    }
}

/// Whether an element is plainly the one of RxML with this local name.
fn is_rx(head: &Head<'_>, local: &str) -> bool {
    let start = head.name.bytes.strip_suffix(local.as_bytes());
    start.is_some_and(|start| ["", "rx:", RX].iter().any(|known| known.as_bytes() == start))
}

/// Whether a first element is a subject or `prefixes`, and not the root of RxML or of a vocabulary
/// that ZML is also used for.
fn implies_root(head: &Head<'_>) -> bool {
    let local = head.name.bytes.rsplit(|&byte| byte == b':').next();
    let is_other_root = matches!(local, Some(b"rx" | b"RDF" | b"html" | b"stylesheet"));
    !is_rx(head, "rx") && (head.name.kind == Kind::Expanded || !is_other_root)
}

/// Whether a first line is a row of words, which would be read as a name and its attributes.
pub(super) fn is_prose(head: &Head<'_>) -> bool {
    let has_value = |(name, value): &(Piece<'_>, Piece<'_>)| name.offset != value.offset;
    !head.attributes.is_empty() && !head.attributes.iter().any(has_value)
}

impl Tree {
    /// The open elements that the source has.
    pub fn depth(&self) -> usize {
        self.open.len() - self.implied
    }

    pub fn is_outside_root(&self) -> bool {
        self.open.is_empty()
    }

    pub fn open(&mut self, head: &Head<'_>) -> Result<()> {
        if self.open.is_empty() && !self.has_root && implies_root(head) {
            let name = Piece { bytes: b"rx", offset: head.offset, kind: Kind::Plain };
            self.start_tag(&Head { offset: head.offset, name, attributes: Vec::new() })?;
            self.implied = 1;
        }
        if let [root] = &self.open[..] {
            let like_root = root.strip_suffix("rx").map(|prefix| [prefix, "prefixes"].concat());
            let is_like_root = like_root.is_some_and(|name| name.as_bytes() == head.name.bytes);
            if !is_like_root && !is_rx(head, "prefixes") {
                self.finish_root_tag();
            }
        }
        self.start_tag(head)
    }

    fn start_tag(&mut self, head: &Head<'_>) -> Result<()> {
        let name = XmlName::of(head.name, 0)?;
        let mut header = self.open.is_empty().then(Header::default);
        self.xml.mark(head.offset);
        self.xml.push(["<", &name.qualified]);
        self.bind(&name)?;
        for (number, &(name, value)) in head.attributes.iter().enumerate() {
            let name = XmlName::of(name, number + 1)?;
            if let Some((header, prefix)) =
                header.as_mut().zip(name.qualified.strip_prefix("xmlns:"))
            {
                header.prefixes.insert(prefix.to_owned());
            }
            self.bind(&name)?;
            self.attribute(["", &name.qualified], value)?;
        }
        if header.is_some() {
            self.xml.leave_hole();
            (self.header, self.has_root) = (header, true);
        }
        self.xml.push([">"]);
        if let Some(header) = &mut self.header {
            header.content = self.xml.unread().len();
        }
        self.open.push(name.qualified);
        Ok(())
    }

    fn bind(&mut self, name: &XmlName<'_>) -> Result<()> {
        let mut binding = name.binding.iter();
        binding.try_for_each(|(prefix, namespace)| self.attribute(["xmlns:", prefix], *namespace))
    }

    fn attribute(&mut self, name: [&str; 2], value: Piece<'_>) -> Result<()> {
        self.xml.push([" ", name[0], name[1], "=\""]);
        strings::write(value, true, &mut self.xml)?;
        self.xml.push(["\""]);
        Ok(())
    }

    /// Closes elements until the source has `depth` open ones.
    pub fn close_to(&mut self, depth: usize) {
        while self.depth() > depth {
            self.close();
        }
    }

    fn close(&mut self) {
        let Some(name) = self.open.pop() else {
            return;
        };
        match (&mut self.header, self.open.len()) {
            (Some(header), 2) => {
                header.declare(&name, self.xml.unread()[header.content..].trim_ascii())
            }
            (_, ..2) => self.finish_root_tag(),
            _ => {}
        }
        self.xml.push(["</", &name, ">"]);
    }

    pub fn end(&mut self) {
        self.implied = 0;
        self.close_to(0);
    }

    /// Completes the root's start tag, so that the XML can be read.
    pub fn finish_root_tag(&mut self) {
        if let Some(mut header) = self.header.take() {
            CONVENTIONAL.iter().for_each(|(prefix, iri)| header.declare(prefix, iri.as_bytes()));
            self.xml.fill_hole(&header.declarations);
        }
    }

    pub fn text(&mut self, text: Piece<'_>) -> Result<()> {
        if self.open.len() < 2 {
            self.finish_root_tag();
        }
        strings::write(text, false, &mut self.xml)
    }

    /// A lenient load leaves `--` to the XML reader, which accepts it with a warning.
    pub fn comment(&mut self, mut text: Piece<'_>, is_lenient: bool) -> Result<()> {
        if let Some(at) = memmem::find(text.bytes, b"--").filter(|_| !is_lenient) {
            let fault = breach("a comment holds '--', which only a line that begins with '#!' may");
            return Err(fault.and("--lenient accepts it").at(text.offset + at as u64));
        }
        if let Some(at) = memmem::find(text.bytes, b"-->") {
            text.bytes = &text.bytes[..at + "--".len()];
        }
        if !self.is_outside_root() {
            self.enclose(["<!--", if text.bytes.ends_with(b"-") { " -->" } else { "-->" }], text);
        }
        Ok(())
    }

    pub fn instruction(&mut self, text: Piece<'_>) -> Result<()> {
        if let Some(at) = memmem::find(text.bytes, b"?>") {
            return Err(breach("a processing instruction holds '?>'").at(text.offset + at as u64));
        }
        self.enclose(["<?", "?>"], text);
        Ok(())
    }

    /// Comments and instructions are left out of the header, where they would split a namespace.
    fn enclose(&mut self, [opening, closing]: [&str; 2], text: Piece<'_>) {
        if self.header.is_none() {
            self.xml.mark(text.offset);
            self.xml.push([opening]);
            self.xml.copy(text.bytes, text.offset);
            self.xml.push([closing]);
        }
    }
}
