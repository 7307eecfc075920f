//! Keys: the strings by which terms are sorted, stored and looked up.

use std::borrow::Cow;

use crate::batch::{self, Batch, Direction, Kind, TermId};

const XSD_STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
const TRIPLE_START: &str = "<<( ";
const TRIPLE_END: &str = " )>>";

/// The parts of a term's *key*.
///
/// A graph gives and takes terms as keys, and its ids follow their byte order. Nothing in a key is
/// escaped, so it may hold any character, NUL included.
///
/// | Term | Key |
/// | --- | --- |
/// | Literal | `"text"`, `"text"@en`, `"text"@en--rtl` or `"text"^^<http://example.org/type>` |
/// | Triple term | `<<( S P O )>>`, with the keys of its three terms |
/// | Blank node | `_:label` |
/// | IRI | `http://example.org/a` |
///
/// The datatype `xsd:string` is left out, and language tags are in lower case.
///
/// ```
/// use rdfbulk::graph::Term;
///
/// let term = Term::Literal { text: "a \"b\"", datatype: None, language: Some("en"), direction: None };
/// assert_eq!(term.key(), r#""a "b""@en"#);
/// assert_eq!(Term::from_key(&term.key()), Some(term));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term<'a> {
    /// An absolute IRI.
    Iri(&'a str),
    /// A blank node's label, without `_:`.
    Blank(&'a str),
    /// A literal, with at most one of a datatype and a language.
    Literal {
        /// The lexical form.
        text: &'a str,
        /// The datatype's IRI.
        datatype: Option<&'a str>,
        /// The language tag.
        language: Option<&'a str>,
        /// The base direction, which only a literal with a language can have.
        direction: Option<Direction>,
    },
    /// The keys of a triple term's subject, predicate and object.
    Triple([&'a str; 3]),
}

impl<'a> Term<'a> {
    /// Takes a key apart. It gives `None` if the text does not have the form of one.
    #[inline]
    pub fn from_key(key: &'a str) -> Option<Self> {
        match key.as_bytes().first()? {
            b'"' => Self::literal(&key[1..]),
            b'_' => key.strip_prefix("_:").map(Self::Blank),
            b'<' => {
                let inside = key.strip_prefix(TRIPLE_START)?.strip_suffix(TRIPLE_END)?;
                // Only the object can hold a space.
                let mut keys = inside.splitn(3, ' ');
                Some(Self::Triple([keys.next()?, keys.next()?, keys.next()?]))
            }
            _ => Some(Self::Iri(key)),
        }
    }

    /// Neither a language tag nor an IRI holds a quote, so the last one ends the text.
    #[inline]
    fn literal(after_quote: &'a str) -> Option<Self> {
        let end = memchr::memrchr(b'"', after_quote.as_bytes())?;
        let (text, suffix) = (&after_quote[..end], &after_quote[end + 1..]);
        let (mut datatype, mut language, mut direction) = (None, None, None);
        if let Some(tag) = suffix.strip_prefix('@') {
            let (tag, found) = match (tag.strip_suffix("--ltr"), tag.strip_suffix("--rtl")) {
                (Some(tag), _) => (tag, Some(Direction::Ltr)),
                (_, Some(tag)) => (tag, Some(Direction::Rtl)),
                _ => (tag, None),
            };
            (language, direction) = (Some(tag), found);
        } else if !suffix.is_empty() {
            datatype = Some(suffix.strip_prefix("^^<")?.strip_suffix('>')?);
        }
        Some(Self::Literal { text, datatype, language, direction })
    }

    /// The term's key.
    pub fn key(&self) -> String {
        let mut key = String::new();
        self.write_key(&mut key);
        normalized(&key).into_owned()
    }

    #[inline(always)]
    fn write_key(self, key: &mut String) {
        match self {
            Self::Iri(iri) => key.push_str(iri),
            Self::Blank(label) => key.extend(["_:", label]),
            Self::Literal { text, datatype, language, direction } => {
                key.push('"');
                key.push_str(text);
                key.push('"');
                if let Some(language) = language {
                    key.push('@');
                    key.push_str(language);
                    if let Some(direction) = direction {
                        key.extend(["--", direction.name()]);
                    }
                } else if let Some(datatype) = datatype.filter(|&iri| iri != XSD_STRING) {
                    key.push_str("^^<");
                    key.push_str(datatype);
                    key.push('>');
                }
            }
            Self::Triple([subject, predicate, object]) => {
                key.extend([TRIPLE_START, subject, " ", predicate, " ", object, TRIPLE_END]);
            }
        }
    }
}

/// A caller's key as the graph has it: without `xsd:string`, and with its language in lower case.
pub(super) fn normalized(key: &str) -> Cow<'_, str> {
    let innermost = key.trim_end_matches(TRIPLE_END);
    let Some((start, suffix)) = innermost.rsplit_once('"') else {
        return key.into();
    };
    let datatype = suffix.strip_prefix("^^<").and_then(|rest| rest.strip_suffix('>'));
    let suffix = match datatype {
        Some(XSD_STRING) => String::new(),
        None if suffix.contains(char::is_uppercase) => suffix.to_ascii_lowercase(),
        _ => return key.into(),
    };
    format!("{start}\"{suffix}{}", &key[innermost.len()..]).into()
}

/// Appends the key of a batch's term, and says whether any IRI in it is a [`Kind::IrregularIri`].
#[inline]
pub(super) fn write_key_of(batch: &Batch, mut id: TermId, key: &mut String) -> bool {
    let is_irregular = |id: TermId| batch.records()[id.index()].kind == Kind::IrregularIri;
    let resource = |id| match batch.term(id) {
        batch::Term::Iri(iri) => Term::Iri(iri),
        batch::Term::Blank(label) => Term::Blank(label),
        _ => unreachable!("a subject or a predicate is an IRI or a blank node"),
    };
    let (mut irregular, mut depth) = (false, 0);
    // Only an object can be a triple term, so nesting needs no recursion.
    let innermost = loop {
        match batch.term(id) {
            batch::Term::Iri(iri) => break Term::Iri(iri),
            batch::Term::Blank(label) => break Term::Blank(label),
            batch::Term::Literal(batch::Literal { text, datatype, language, direction }) => {
                irregular |= datatype.is_some_and(is_irregular);
                let datatype = datatype.and_then(|datatype| match batch.term(datatype) {
                    batch::Term::Iri(iri) => Some(iri),
                    _ => None,
                });
                break Term::Literal { text, datatype, language, direction };
            }
            batch::Term::Triple(triple) => {
                key.push_str(TRIPLE_START);
                for part in [triple.subject, triple.predicate] {
                    irregular |= is_irregular(part);
                    resource(part).write_key(key);
                    key.push(' ');
                }
                (id, depth) = (triple.object, depth + 1);
            }
        }
    };
    innermost.write_key(key);
    (0..depth).for_each(|_| key.push_str(TRIPLE_END));
    irregular || is_irregular(id)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_come_apart_and_go_together_again() {
        for key in [
            "http://e/a",
            "_:b",
            "\"\"",
            "\"\"@en\"",
            "\"a\0\"^^<b\"@en--rtl",
            "\"1\"^^<http://e/t>",
            "<<( _:b http://e/p <<( http://e/s http://e/p \"a )>>\" )>> )>>",
        ] {
            assert_eq!(Term::from_key(key).unwrap().key(), key);
        }
        for other in ["", "\"", "\"a\"b", "\"a\"^^b", "_b", "<http://e/a>", "<<( a b )>>"] {
            assert_eq!(Term::from_key(other), None, "{other}");
        }
    }

    #[test]
    fn a_callers_spelling_is_normalized() {
        assert_eq!(normalized(&format!("\"A\"^^<{XSD_STRING}>")), "\"A\"");
        assert_eq!(normalized("<<( a:S a:P \"A\"@EN-gb )>>"), "<<( a:S a:P \"A\"@en-gb )>>");
        assert_eq!(normalized("\"A\"^^<a:T>"), "\"A\"^^<a:T>");
    }
}
