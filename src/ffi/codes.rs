//! The numbers of [`Code`], spelt out because cbindgen expands no macros.

#![allow(dead_code, reason = "most of the constants serve the header only")]

use std::ffi::{CString, c_char};
use std::sync::LazyLock;

use crate::fault::Code;

/// `RDFBULK_OK` or an `RDFBULK_CODE_` value. Later releases may add codes.
pub type rdfbulk_code = u32;

/// Success.
pub const RDFBULK_OK: rdfbulk_code = 0;
/// An argument is NULL or out of range.
pub const RDFBULK_CODE_INVALID_ARGUMENT: rdfbulk_code = 1;
/// The work was cancelled, or a callback stopped it.
pub const RDFBULK_CODE_CANCELLED: rdfbulk_code = 2;
/// A bug in rdfbulk. The load is over, and its loader can be freed as usual.
pub const RDFBULK_CODE_INTERNAL: rdfbulk_code = 3;
/// The document was left unfinished because another one failed.
pub const RDFBULK_CODE_ABANDONED: rdfbulk_code = 4;
/// A file could not be opened, read or written, or a read or write callback failed.
pub const RDFBULK_CODE_IO: rdfbulk_code = 10;
/// A compressed stream or an archive is damaged, cut off or of a kind that cannot be read.
pub const RDFBULK_CODE_CONTAINER: rdfbulk_code = 11;
/// The inputs hold no document.
pub const RDFBULK_CODE_NO_DOCUMENT: rdfbulk_code = 12;
/// The input is in some other format.
pub const RDFBULK_CODE_WRONG_FORMAT: rdfbulk_code = 13;
/// The declared character encoding is unknown or contradicts the bytes.
pub const RDFBULK_CODE_ENCODING: rdfbulk_code = 14;
/// One of the `RDFBULK_OPTION_MAX_` limits was reached.
pub const RDFBULK_CODE_LIMIT: rdfbulk_code = 15;
/// The XML is not well-formed.
pub const RDFBULK_CODE_ILL_FORMED_XML: rdfbulk_code = 20;
/// The document ends too early.
pub const RDFBULK_CODE_TRUNCATED: rdfbulk_code = 21;
/// A byte or character that the syntax does not allow.
pub const RDFBULK_CODE_ILLEGAL_CHARACTER: rdfbulk_code = 22;
/// An entity's text is outside the document, and is never fetched.
pub const RDFBULK_CODE_EXTERNAL_ENTITY: rdfbulk_code = 23;
/// White space, a comment or a processing instruction stands before the XML declaration.
pub const RDFBULK_CODE_LATE_DECLARATION: rdfbulk_code = 24;
/// A breach of the RDF syntax's grammar.
pub const RDFBULK_CODE_GRAMMAR: rdfbulk_code = 30;
/// An IRI is not valid.
pub const RDFBULK_CODE_INVALID_IRI: rdfbulk_code = 31;
/// A relative IRI has no base to resolve against.
pub const RDFBULK_CODE_NO_BASE: rdfbulk_code = 32;
/// A language tag is not well-formed.
pub const RDFBULK_CODE_INVALID_LANGUAGE: rdfbulk_code = 33;
/// An `rdf:ID` is used twice.
pub const RDFBULK_CODE_REPEATED_ID: rdfbulk_code = 34;
/// An `rdf:ID` or `rdf:nodeID` is not an NCName.
pub const RDFBULK_CODE_INVALID_ID: rdfbulk_code = 35;
/// A host document has no `rdf:RDF` element.
pub const RDFBULK_CODE_NO_RDF: rdfbulk_code = 36;
/// Markup was passed over as its syntax prescribes.
pub const RDFBULK_CODE_IGNORED: rdfbulk_code = 37;
/// A name in the RDF namespace, or a parse type, that RDF does not define.
pub const RDFBULK_CODE_UNKNOWN_NAME: rdfbulk_code = 38;
/// A literal does not fit its datatype.
pub const RDFBULK_CODE_INVALID_LITERAL: rdfbulk_code = 39;
/// An IRI or a literal is not in Unicode Normalization Form C.
pub const RDFBULK_CODE_NOT_NORMALIZED: rdfbulk_code = 40;
/// Something that the syntax allows, but that is probably a mistake.
pub const RDFBULK_CODE_SUSPICIOUS: rdfbulk_code = 41;
/// A statement is in a named graph, and the load neither keeps nor merges graphs. Since 1.2.
pub const RDFBULK_CODE_NAMED_GRAPH: rdfbulk_code = 42;
/// A search has passed over files in a syntax that can be read. Since 1.2.
pub const RDFBULK_CODE_PASSED_OVER: rdfbulk_code = 43;
/// The syntax of the output cannot express a triple.
pub const RDFBULK_CODE_INEXPRESSIBLE: rdfbulk_code = 50;

/// In place of a count or an offset: it is not known.
pub const RDFBULK_UNKNOWN: u64 = u64::MAX;

/// The name that messages show for a code, such as "invalid-iri"; otherwise "ok" or "unknown". The
/// text is static.
#[unsafe(no_mangle)]
pub extern "C" fn rdfbulk_code_name(code: rdfbulk_code) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> = LazyLock::new(|| {
        Code::ALL.iter().map(|code| CString::new(code.name()).unwrap_or_default()).collect()
    });
    match Code::ALL.iter().position(|&known| known as rdfbulk_code == code) {
        Some(index) => NAMES[index].as_ptr(),
        None if code == RDFBULK_OK => c"ok".as_ptr(),
        None => c"unknown".as_ptr(),
    }
}
