//! The head of an element: its name and its attributes.

use super::{Head, Kind, Lexed, Lexer, Piece, cut_off, is_line_end, is_word_byte};
use crate::fault::Fault;

impl<'a> Lexer<'a> {
    /// A name or a number. A colon at its end is not part of it.
    fn word(&mut self, expected: &str) -> Lexed<Piece<'a>> {
        let start = self.at;
        let bytes = self.run(is_word_byte)?.bytes;
        self.at -= usize::from(bytes.ends_with(b":"));
        if self.at == start {
            return Err(self.unexpected(expected));
        }
        Ok(self.since(start, Kind::Plain))
    }

    fn name(&mut self, expected: &str) -> Lexed<Piece<'a>> {
        if !self.takes(b"{")? {
            return self.word(expected);
        }
        let iri = self.run(|byte| byte != b'}' && !is_line_end(byte))?;
        if !self.takes(b"}")? {
            return Err(self.unexpected("the '}' that ends an IRI"));
        }
        Ok(Piece { kind: Kind::Expanded, ..iri })
    }

    pub(super) fn head(&mut self) -> Lexed<Head<'a>> {
        let offset = self.here();
        let name = self.name("an element, a string or a comment")?;
        let mut head = Head { offset, name, attributes: Vec::new() };
        self.space()?;
        let opening = self.here();
        if self.takes(b"(")? {
            while self
                .space_in_parentheses(opening)
                .and_then(|()| self.takes(b")").map(|is| !is))?
            {
                self.attribute(&mut head, |lexer| lexer.space_in_parentheses(opening))?;
            }
            self.space()?;
            if !self.is_at_end_of_head()? {
                return Err(self.unexpected("':' or the end of the line"));
            }
        }
        while !self.is_at_end_of_head()? {
            self.attribute(&mut head, Self::space)?;
        }
        self.takes(b":")?;
        Ok(head)
    }

    fn is_at_end_of_head(&self) -> Lexed<bool> {
        Ok(self.ahead(0)?.is_none_or(|byte| b":;#`\r\n".contains(&byte)))
    }

    fn space_in_parentheses(&mut self, opening: u64) -> Lexed<()> {
        loop {
            self.space()?;
            match self.ahead(0)? {
                None => return Err(cut_off("parentheses", opening)),
                Some(b'#') => drop(self.rest_of_line()?),
                // Lines of mixed mode are indented with these.
                Some(b'\r' | b'\n' | b'<') => self.at += 1,
                Some(_) => return Ok(()),
            }
        }
    }

    fn attribute(
        &mut self,
        head: &mut Head<'a>,
        space: impl Fn(&mut Self) -> Lexed<()>,
    ) -> Lexed<()> {
        if head.attributes.len() as u64 >= self.most_attributes {
            let what = "the number of attributes on an element";
            return Err(Fault::limit(what, self.most_attributes, "--max-attributes").into());
        }
        let name = self.name("an attribute, or the ':' before a child,")?;
        let mut value = Piece { kind: Kind::Plain, ..name };
        space(self)?;
        if self.takes(b"=")? {
            space(self)?;
            value = match self.string()? {
                Some(string) => string,
                None => self.word("a string, a name or a number")?,
            };
            space(self)?;
        }
        head.attributes.push((name, value));
        if self.takes(b",")? { space(self) } else { Ok(()) }
    }
}
