//! The prefixes of one output: choosing them, and finding the one for an IRI.

pub(super) mod portable;

use foldhash::HashMap;
use smallvec::SmallVec;
use wide::u8x16;

use super::syntax::Syntax;
use crate::fault::{Code, Fault, Quoted};
use crate::options::check_absolute;
use crate::syntax::has_dot_segment;
use crate::xml::{XML_NAMESPACE, chars, is_ncname};

pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(super) const ITS: &str = "http://www.w3.org/2005/11/its";
pub(super) const RX: &str = "http://rx4rdf.sf.net/ns/rxml#";
pub(super) const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// The usual names of namespaces that a document may use without declaring them.
const WELL_KNOWN: [(&str, &str); 4] = [
    ("rdf", RDF),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", XSD),
];

/// Names that the XML syntaxes need for themselves, and the only IRI that each may have.
const RESERVED: [(&str, &str); 4] = [("rdf", RDF), ("its", ITS), ("rx", RX), ("bnode", "bnode:")];

/// The name for a namespace that has none. A number is added to tell several apart.
const NAMELESS: &str = "ns";

#[derive(Default)]
pub(super) struct Prefixes {
    /// Names and IRIs, in the order of the header.
    declared: Vec<(String, String)>,
    /// The indices into `declared` for each [`stem`], the longest IRI first.
    by_stem: HashMap<Box<[u8]>, SmallVec<[usize; 2]>>,
}

impl Prefixes {
    /// Takes the caller's prefixes, then those of the documents, and then makes up names for the
    /// other namespaces of the `vocabulary`, which are the predicates and datatypes seen so far.
    pub fn choose<'a>(
        syntax: Syntax,
        given: &[(String, String)],
        of_documents: impl Iterator<Item = (&'a str, &'a str)>,
        vocabulary: impl Iterator<Item = (&'a str, Role)>,
    ) -> Self {
        let mut prefixes = Self::default();
        if !syntax.has_prefixes() {
            return prefixes;
        }
        if syntax.has_namespaces() {
            prefixes.declare("rdf", RDF);
        }
        let (usable, others): (Vec<_>, Vec<_>) =
            given.iter().partition(|(name, iri)| is_usable(syntax, name, iri));
        usable.into_iter().for_each(|(name, iri)| prefixes.declare(name, iri));
        others.into_iter().for_each(|(name, iri)| prefixes.declare_renamed(syntax, name, iri));

        let mut of_documents: Vec<_> =
            of_documents.filter(|(_, iri)| is_namespace(syntax, iri)).collect();
        // Where an IRI has several names the first is used, and an empty one says least.
        of_documents.sort_by_key(|(name, _)| name.is_empty());
        for &(name, iri) in of_documents.iter().filter(|(name, iri)| is_usable(syntax, name, iri)) {
            prefixes.declare(name, iri);
        }
        for (name, iri) in of_documents {
            prefixes.declare_renamed(syntax, name, iri);
        }

        for (iri, role) in vocabulary {
            let is_element_name = syntax.has_namespaces() && role == Role::Predicate;
            let editions =
                if is_element_name { &Edition::BY_PREFERENCE[..] } else { &[Edition::Fifth] };
            let split =
                editions.iter().find_map(|&edition| Some((edition, split(iri, edition)?.0)));
            let Some((edition, namespace)) = split.filter(|(_, it)| is_namespace(syntax, it))
            else {
                continue;
            };
            match WELL_KNOWN.iter().find(|(_, known)| *known == namespace) {
                _ if prefixes.abbreviate(iri, |local| edition.is_name(local)).is_some() => {}
                Some((name, _)) if is_element_name || !syntax.has_namespaces() => {
                    prefixes.declare(name, namespace);
                    prefixes.declare_renamed(syntax, name, namespace);
                }
                None if is_element_name => prefixes.declare_renamed(syntax, NAMELESS, namespace),
                _ => {}
            }
        }
        prefixes
    }

    fn is_taken(&self, name: &str) -> bool {
        self.declared.iter().any(|(taken, _)| taken == name)
    }

    /// Does nothing if the name is taken.
    fn declare(&mut self, name: &str, iri: &str) {
        if self.is_taken(name) {
            return;
        }
        let rivals = self.by_stem.entry(stem(iri).into()).or_default();
        let place = rivals.partition_point(|&rival| self.declared[rival].1.len() >= iri.len());
        rivals.insert(place, self.declared.len());
        self.declared.push((name.to_owned(), iri.to_owned()));
    }

    /// Gives an IRI that has no prefix yet one that is `name` with a number.
    fn declare_renamed(&mut self, syntax: Syntax, name: &str, iri: &str) {
        if self.has(iri) || self.declared.len() >= MOST {
            return;
        }
        let base = if !name.is_empty() && is_usable(syntax, name, "") { name } else { NAMELESS };
        self.declare(&self.numbered(base), iri);
    }

    /// `base` with the lowest number that gives a free name.
    fn numbered(&self, base: &str) -> String {
        let mut names = (1..).map(|number| format!("{base}{number}"));
        names.find(|name| !self.is_taken(name)).expect("few names are taken")
    }

    /// A name that an element can declare without hiding one of these from its content.
    pub fn spare_name(&self) -> String {
        if self.is_taken(NAMELESS) { self.numbered(NAMELESS) } else { NAMELESS.to_owned() }
    }

    fn has(&self, namespace: &str) -> bool {
        self.declared.iter().any(|(_, iri)| iri == namespace)
    }

    /// Names and IRIs.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declared.iter().map(|(name, iri)| (name.as_str(), iri.as_str()))
    }

    /// The name of the longest prefix that leaves a local name, and that local name.
    #[inline]
    pub fn abbreviate<'a>(
        &self,
        iri: &'a str,
        is_local_name: impl Fn(&str) -> bool,
    ) -> Option<(&str, &'a str)> {
        let stem = stem(iri);
        self.by_stem.get(stem)?.iter().find_map(|&index| {
            let (name, namespace) = &self.declared[index];
            let local = match namespace.len() == stem.len() {
                true => iri.get(stem.len()..)?,
                false => iri.strip_prefix(namespace.as_str())?,
            };
            is_local_name(local).then_some((name.as_str(), local))
        })
    }
}

/// The most prefixes that are taken from documents or made up. Readers limit the attributes of a
/// root element, and each shard repeats them all.
pub(super) const MOST: usize = 256;

/// What an IRI is used as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Predicate,
    Datatype,
}

/// The start of an IRI, up to the last ASCII character that no local name can hold. An IRI has the
/// same stem as each namespace that can abbreviate it, so one look-up finds them all.
#[inline]
fn stem(iri: &str) -> &[u8] {
    let mut stem = iri.as_bytes();
    while !stem.is_empty() {
        let last = stem.last_chunk().copied().unwrap_or_else(|| {
            let mut padded = [b':'; 16];
            padded[16 - stem.len()..].copy_from_slice(stem);
            padded
        });
        let count = (name_bytes(u8x16::from_array(last)).to_bitmask() as u16).leading_ones();
        stem = &stem[..stem.len() - count as usize];
        if count < 16 {
            break;
        }
    }
    stem
}

/// Sets the top bit for letters, digits, `_`, `-` and `.`. The bytes beyond ASCII have it already.
#[inline(always)]
fn name_bytes(bytes: u8x16) -> u8x16 {
    let within = |bytes: u8x16, low: u8, high: u8| {
        bytes.max(u8x16::splat(low)).min(u8x16::splat(high)).simd_eq(bytes)
    };
    let letters = within(bytes | u8x16::splat(0x20), b'a', b'z');
    let others = within(bytes, b'-', b'.') | bytes.simd_eq(u8x16::splat(b'_'));
    bytes | letters | within(bytes, b'0', b'9') | others
}

/// The edition of XML 1.0 that decides what a name is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edition {
    /// It has only the [`portable`] names.
    Fourth,
    Fifth,
}

impl Edition {
    pub const BY_PREFERENCE: [Self; 2] = [Self::Fourth, Self::Fifth];

    pub fn is_name(self, text: &str) -> bool {
        match self {
            Self::Fourth => portable::is_name(text),
            Self::Fifth => is_ncname(text),
        }
    }
}

/// Splits an IRI into a namespace that RDF/XML allows, and the longest name that can follow one.
pub(super) fn split(iri: &str, edition: Edition) -> Option<(&str, &str)> {
    let [is_name_start, is_name_char]: [fn(char) -> bool; 2] = match edition {
        Edition::Fourth => [portable::is_name_start, portable::is_name_char],
        Edition::Fifth => [chars::is_name_start, chars::is_name_char],
    };
    let tail = iri.trim_end_matches(is_name_char).len();
    let starts = iri[tail..].match_indices(is_name_start).map(|(at, _)| tail + at);
    let is_allowed = |(it, _): &(&str, &str)| *it != XMLNS && !extends_rdf(it);
    let mut splits = starts.map(|at| iri.split_at(at)).filter(is_allowed);
    // Some readers want a namespace to be an IRI, which it is not if it ends inside `%C3`.
    let is_whole = |(it, _): &(&str, &str)| !it.bytes().rev().take(2).any(|byte| byte == b'%');
    splits.clone().find(is_whole).or_else(|| splits.next())
}

/// Whether a namespace is one that RDF/XML forbids: that of RDF with more characters after it.
fn extends_rdf(namespace: &str) -> bool {
    namespace.strip_prefix(RDF).is_some_and(|rest| !rest.is_empty())
}

/// Whether the syntax can bind a prefix to this IRI.
fn is_namespace(syntax: Syntax, iri: &str) -> bool {
    let is_forbidden = matches!(iri, XML_NAMESPACE | XMLNS) || extends_rdf(iri);
    oxiri::Iri::parse(iri).is_ok()
        && !has_dot_segment(iri)
        && !(is_forbidden && syntax.has_namespaces())
}

/// Whether the syntax can bind this name to this IRI.
fn is_name(syntax: Syntax, name: &str, iri: &str) -> bool {
    if name.is_empty() {
        // RxML has a default namespace of its own, and Sub-RDF/XML's would enter XML literals.
        return !syntax.has_namespaces() || syntax == Syntax::RdfXml;
    }
    let is_special = if syntax.has_namespaces() {
        name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml"))
            || name == "default-ns"
            || RESERVED.iter().any(|&(reserved, own)| name == reserved && iri != own)
    } else {
        name.starts_with('_') || name.ends_with('.')
    };
    is_ncname(name) && !is_special
}

/// Whether it also can for every reader.
fn is_usable(syntax: Syntax, name: &str, iri: &str) -> bool {
    is_name(syntax, name, iri)
        && (!syntax.has_namespaces() || name.is_empty() || portable::is_name(name))
}

fn refusal(message: String) -> Fault {
    Fault::new(Code::InvalidArgument, message)
}

/// Refuses an argument that cannot stand at the start of other IRIs. `role` says what it is for.
pub(super) fn check_namespace(role: &str, iri: &str) -> Result<(), Fault> {
    check_absolute(role, iri)?;
    if has_dot_segment(iri) {
        return Err(refusal(format!("the {role} {} has a '.' or '..' segment", Quoted(iri))));
    }
    Ok(())
}

/// Refuses a caller's prefixes if the syntax cannot declare them.
pub(super) fn check(syntax: Syntax, given: &[(String, String)]) -> Result<(), Fault> {
    let mut seen = HashMap::default();
    for (name, iri) in given {
        check_namespace("prefix's IRI", iri)?;
        let (shown_name, shown_iri) = (Quoted(name), Quoted(iri));
        if !is_name(syntax, name, iri) || !is_namespace(syntax, iri) {
            return Err(refusal(format!(
                "{syntax} cannot bind the prefix {shown_name} to {shown_iri}"
            )));
        }
        if seen.insert(name, iri).is_some_and(|earlier| earlier != iri) {
            return Err(refusal(format!("the prefix {shown_name} is given two IRIs")));
        }
    }
    Ok(())
}
