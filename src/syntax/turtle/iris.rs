//! Makes IRIs from Turtle's tokens, with the prefixes and the base that a document declares.
//!
//! This is not left to oxttl, so that an invalid IRI is reported once, where it is written.

use std::sync::Arc;

use foldhash::HashMap;

use crate::batch::Prefix;
use crate::fault::{Quoted, Result};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::{Emitter, breach};
use crate::xml::is_ncname;

/// The characters that a local name can hold after a backslash.
const ESCAPABLE: &str = "_~.-!$&'()*+,;=/?#@%";

#[derive(Default)]
pub(super) struct Prefixes {
    namespaces: HashMap<Arc<str>, Arc<str>>,
    /// The first declaration of each name.
    declared: Vec<Prefix>,
    /// How many of them the batch knows.
    reported: usize,
}

impl Prefixes {
    pub fn declare(&mut self, name: Arc<str>, iri: Arc<str>) {
        if self.namespaces.insert(name.clone(), iri.clone()).is_none() {
            self.declared.push(Prefix { name, iri });
        }
    }

    pub fn report(&mut self, out: &mut Emitter) {
        if std::mem::replace(&mut self.reported, self.declared.len()) < self.declared.len() {
            out.batch.set_prefixes(Some(self.declared.as_slice().into()));
        }
    }

    /// Appends the IRI that a prefixed name stands for.
    pub fn expand(
        &self,
        (prefix, local): (&str, &str),
        iri: &mut String,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let Some(namespace) = self.namespaces.get(prefix) else {
            return Err(breach(format!("the prefix {} is not declared", Quoted(prefix))));
        };
        if namespace.len() > LONG {
            out.budget.charge(namespace.len() as u64, offset)?;
        }
        iri.push_str(namespace);
        push_local(local, iri)
            .ok_or_else(|| breach(format!("{} is not a valid local name", Quoted(local))))
    }
}

/// Turtle's names have the characters of XML's.
pub(super) fn is_prefix(name: &str) -> bool {
    name.is_empty() || is_ncname(name)
}

fn push_local(local: &str, iri: &mut String) -> Option<()> {
    if local.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b'\\' | b'%')) {
        iri.push_str(local);
        return Some(());
    }
    let mut characters = local.char_indices();
    while let Some((at, mut c)) = characters.next() {
        let is_valid = match c {
            '\\' => {
                c = characters.next()?.1;
                ESCAPABLE.contains(c)
            }
            '%' => local.as_bytes().get(at + 1..at + 3)?.iter().all(u8::is_ascii_hexdigit),
            _ => c.is_ascii() || is_ncname(&format!("{}{c}", if at == 0 { "" } else { "_" })),
        };
        is_valid.then(|| iri.push(c))?;
    }
    Some(())
}

/// Appends what stands between `<` and `>`, with its escapes decoded.
pub(super) fn unescape(written: &str, iri: &mut String) -> Result<()> {
    let mut rest = written;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let count = match escape.as_bytes().first() {
            Some(b'u') => 4,
            Some(b'U') => 8,
            _ => 0,
        };
        let digits = escape.get(1..=count).filter(|digits| !digits.starts_with('+'));
        let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let Some(c) = code.and_then(char::from_u32) else {
            let written = Quoted(written);
            return Err(breach(format!("the IRI {written} has an escape that is no character")));
        };
        iri.push_str(plain);
        iri.push(c);
        rest = &escape[1 + count..];
    }
    iri.push_str(rest);
    Ok(())
}
