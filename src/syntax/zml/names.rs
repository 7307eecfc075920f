//! Turns ZML's names into those of XML.

use super::lexer::{Kind, Piece};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::breach;
use crate::xml::{is_ncname, is_qname};

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

pub(super) struct XmlName<'a> {
    pub qualified: String,
    /// For `{IRI}`: the prefix that was made up, and what it must be bound to.
    pub binding: Option<(String, Piece<'a>)>,
}

impl<'a> XmlName<'a> {
    /// `number` is 0 for the element, and counts its attributes from 1.
    pub fn of(name: Piece<'a>, number: usize) -> Result<Self> {
        let text = str::from_utf8(name.bytes).map_err(|error| {
            Fault::new(Code::IllegalCharacter, "a name holds a byte that is not valid UTF-8")
                .at(name.offset + error.valid_up_to() as u64)
        })?;
        if name.kind != Kind::Expanded {
            if !is_qname(text) {
                return Err(breach(format!("{} is not a valid name", Quoted(text))).at(name.offset));
            }
            return Ok(Self { qualified: text.to_owned(), binding: None });
        }
        let (namespace, local) = match text.split_at(local_start(text)) {
            // No prefix can be bound to these.
            ("" | XMLNS_NAMESPACE, _) => (text, ""),
            parts => parts,
        };
        // Only an element stands for an IRI, so only its local name can be empty.
        if namespace.is_empty() || (local.is_empty() && number > 0) {
            let message = format!("{} is not a namespace followed by an XML name", Quoted(text));
            return Err(breach(message).at(name.offset));
        }
        // RxML drops one from a local name that is all underscores.
        let padding = if local.bytes().all(|byte| byte == b'_') { "_" } else { "" };
        let prefix = format!("_zml{number}");
        let qualified = [&prefix, ":", local, padding].concat();
        Ok(Self {
            qualified,
            binding: Some((prefix, Piece { bytes: namespace.as_bytes(), ..name })),
        })
    }
}

/// Where the longest XML name at the end of an IRI starts.
fn local_start(iri: &str) -> usize {
    let is_name = |start: &str, c: char| {
        let mut buffer = [b'_'; 5];
        let length = start.len() + c.encode_utf8(&mut buffer[start.len()..]).len();
        str::from_utf8(&buffer[..length]).is_ok_and(is_ncname)
    };
    let tail = iri.trim_end_matches(|c| is_name("_", c)).len();
    iri[tail..].find(|c| is_name("", c)).map_or(iri.len(), |start| tail + start)
}
