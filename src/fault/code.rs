//! The stable codes of errors and warnings.

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $number:literal, $name:literal;)*) => {
        /// The kind of a [`Fault`](crate::Fault). Numbers and names never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[repr(u32)]
        pub enum Code {
            $($(#[$doc])* $variant = $number,)*
        }

        impl Code {
            /// Every code of this release.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that messages show, such as `invalid-iri`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    /// An option or argument is out of range.
    InvalidArgument = 1, "invalid-argument";
    /// The load was cancelled.
    Cancelled = 2, "cancelled";
    /// A bug in rdfbulk: a worker panicked.
    Internal = 3, "internal";
    /// The document was left unfinished because another one failed.
    Abandoned = 4, "abandoned";
    /// A file or stream could not be opened, read or written.
    Io = 10, "io";
    /// A compressed stream, an archive or an HDT file is damaged, cut off or of a kind that cannot be read.
    Container = 11, "container";
    /// The inputs hold no document.
    NoDocument = 12, "no-document";
    /// The input is in some other format.
    WrongFormat = 13, "wrong-format";
    /// The declared character encoding is unknown or contradicts the bytes.
    Encoding = 14, "encoding";
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit = 15, "limit";
    /// The XML is not well-formed.
    Xml = 20, "ill-formed-xml";
    /// The document ends too early.
    Truncated = 21, "truncated";
    /// A byte or character that the syntax does not allow.
    IllegalCharacter = 22, "illegal-character";
    /// An entity's text is outside the document, and is never fetched.
    ExternalEntity = 23, "external-entity";
    /// White space, a comment or a processing instruction stands before the XML declaration.
    LateDeclaration = 24, "late-declaration";
    /// A breach of the RDF syntax's grammar.
    Grammar = 30, "grammar";
    /// An IRI is not valid.
    InvalidIri = 31, "invalid-iri";
    /// A relative IRI has no base to resolve against.
    NoBase = 32, "no-base";
    /// A language tag is not well-formed.
    InvalidLanguage = 33, "invalid-language";
    /// An `rdf:ID` is used twice.
    RepeatedId = 34, "repeated-id";
    /// An `rdf:ID` or `rdf:nodeID` is not an NCName.
    InvalidId = 35, "invalid-id";
    /// A host document has no `rdf:RDF` element.
    NoRdf = 36, "no-rdf";
    /// Markup was passed over as its syntax prescribes.
    Ignored = 37, "ignored";
    /// A name in the RDF namespace, or a parse type, that RDF does not define.
    UnknownName = 38, "unknown-name";
    /// A literal does not fit its datatype.
    InvalidLiteral = 39, "invalid-literal";
    /// An IRI or a literal is not in Unicode Normalization Form C.
    NotNormalized = 40, "not-normalized";
    /// Something that the syntax allows, but that is probably a mistake.
    Suspicious = 41, "suspicious";
    /// A statement is in a named graph, and the load neither keeps nor merges graphs.
    NamedGraph = 42, "named-graph";
    /// A search has passed over files in a syntax that can be read.
    PassedOver = 43, "passed-over";
    /// The syntax of the output cannot express a triple.
    Inexpressible = 50, "inexpressible";
}
