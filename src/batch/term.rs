//! Terms as callers see them, and as a batch stores them.

use std::ops::Range;

/// A term's place in the table of its batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct TermId(pub(super) u32);

impl TermId {
    /// Fills a place where no term is needed.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The position in [`Batch::terms`](super::Batch::terms), for tables kept beside a batch.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A triple of terms from one batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Triple {
    /// An IRI or a blank node.
    pub subject: TermId,
    /// An IRI.
    pub predicate: TermId,
    /// Any term.
    pub object: TermId,
}

/// An RDF term. Text is unescaped.
///
/// Datatypes and triple terms are ids within one batch, and `==` compares those ids. To compare
/// terms of different batches, or two triple terms, use [`Batch::resolve`](super::Batch::resolve).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<'a> {
    /// An absolute IRI.
    Iri(&'a str),
    /// A blank node's N-Triples label, without `_:`. No other document has the same label.
    Blank(&'a str),
    /// A literal.
    Literal(Literal<'a>),
    /// A triple term of RDF 1.2.
    Triple(Triple),
}

/// A literal, with at most one of a datatype and a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal<'a> {
    /// The lexical form.
    pub text: &'a str,
    /// The datatype's IRI, if the document gave one.
    pub datatype: Option<TermId>,
    /// The language tag, in lower case.
    pub language: Option<&'a str>,
    /// The base direction, which only a literal with a language can have.
    pub direction: Option<Direction>,
}

/// The base direction of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Left to right.
    Ltr,
    /// Right to left.
    Rtl,
}

impl Direction {
    /// `ltr` or `rtl`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ltr => "ltr",
            Self::Rtl => "rtl",
        }
    }

    /// Takes apart what follows a literal's `@`, such as `en` or `ar--rtl`.
    #[inline]
    pub(crate) fn split(written: &str) -> Option<(&str, Option<Self>)> {
        let (language, direction) = match written.as_bytes().windows(2).position(|it| it == b"--") {
            None => (written, None),
            Some(end) if written[end..] == *"--ltr" => (&written[..end], Some(Self::Ltr)),
            Some(end) if written[end..] == *"--rtl" => (&written[..end], Some(Self::Rtl)),
            Some(_) => return None,
        };
        (!language.is_empty()).then_some((language, direction))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Valid, absolute and free of dot segments: a reference with this text means this term.
    Iri,
    /// Any other IRI. Finding its text in the batch proves nothing about a reference.
    IrregularIri,
    Blank,
    Simple,
    Typed,
    Tagged,
    Triple,
}

/// A term as stored.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub start: usize,
    pub length: u32,
    /// By kind: the datatype, the language's length, or the place of a triple term's content.
    pub(super) link: u32,
    pub kind: Kind,
    pub direction: Option<Direction>,
}

impl Record {
    #[inline]
    pub fn text(&self) -> Range<usize> {
        self.start..self.start + self.length as usize
    }

    /// For [`Kind::Tagged`], whose language follows the text's NUL.
    #[inline]
    pub fn language(&self) -> Range<usize> {
        let start = self.text().end + 1;
        start..start + self.link as usize
    }

    /// For [`Kind::Typed`].
    #[inline]
    pub fn datatype(&self) -> TermId {
        TermId(self.link)
    }

    #[inline]
    pub fn is_iri(&self) -> bool {
        matches!(self.kind, Kind::Iri | Kind::IrregularIri)
    }
}
