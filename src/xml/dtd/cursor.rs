//! The lexical pieces of markup declarations.

use crate::fault::{Fault, Quoted, Result};
use crate::xml::chars::{is_name_char, is_ncname, is_qname, trim_start};
use crate::xml::ill_formed;

pub(super) struct Cursor<'a> {
    pub rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn expected(&self, what: &str) -> Fault {
        let found = Quoted(self.rest.lines().next().unwrap_or_default());
        ill_formed(format!("the DOCTYPE needs {what} at {found}"))
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.rest.strip_prefix(word).inspect(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("'{word}'"))) }
    }

    /// Whether there was any white space to skip.
    pub fn skip_space(&mut self) -> bool {
        let before = self.rest.len();
        self.rest = trim_start(self.rest);
        self.rest.len() < before
    }

    pub fn space(&mut self) -> Result<()> {
        if self.skip_space() { Ok(()) } else { Err(self.expected("white space")) }
    }

    /// The end of a declaration.
    pub fn close(&mut self) -> Result<()> {
        self.skip_space();
        self.expect(">")
    }

    /// The text before `end`, which is consumed too.
    pub fn until(&mut self, end: &str) -> Result<&'a str> {
        let missing = || self.expected(&format!("a closing {end}"));
        let (text, rest) = self.rest.split_once(end).ok_or_else(missing)?;
        self.rest = rest;
        Ok(text)
    }

    fn word(&mut self, what: &str, is_valid: fn(&str) -> bool) -> Result<&'a str> {
        let length = self.rest.find(|c| !is_name_char(c) && c != ':').unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        if !is_valid(word) {
            return Err(self.expected(what));
        }
        self.rest = rest;
        Ok(word)
    }

    pub fn qname(&mut self) -> Result<&'a str> {
        self.word("a name", is_qname)
    }

    pub fn ncname(&mut self) -> Result<&'a str> {
        self.word("a name without a colon", is_ncname)
    }

    pub fn nmtoken(&mut self) -> Result<&'a str> {
        self.word("a name token", |word| !word.is_empty())
    }

    pub fn is_at_quote(&self) -> bool {
        self.rest.starts_with(['"', '\''])
    }

    pub fn quoted(&mut self) -> Result<&'a str> {
        match ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            Some(quote) => self.until(quote),
            None => Err(self.expected("a quoted value")),
        }
    }

    /// Production 75, `ExternalID`; a notation may leave out the system literal.
    pub fn external_id(&mut self, in_notation: bool) -> Result<()> {
        if self.eat("PUBLIC") {
            self.space()?;
            let is_legal =
                |b: u8| b.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&b);
            let id = self.quoted()?;
            if !id.bytes().all(is_legal) {
                return Err(ill_formed(format!("{} is not a public identifier", Quoted(id))));
            }
            if in_notation && trim_start(self.rest).starts_with('>') {
                return Ok(());
            }
        } else if !self.eat("SYSTEM") {
            return Err(self.expected("SYSTEM or PUBLIC"));
        }
        self.space()?;
        self.quoted().map(drop)
    }
}
