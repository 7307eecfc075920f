//! Finds the RDF in an HTML page that need not be XML (RDF 1999, section 7.7).
//!
//! A [`Page`] passes over the HTML and points out each block of RDF, in comments too. The XML
//! reader gets those blocks at their own offsets, inside made-up elements that declare what the
//! HTML around them declares. So positions and blank-node labels are the same as if the whole page
//! were read as XML.

mod ancestors;
mod block;
mod recognize;
mod tag;

use std::collections::VecDeque;

use ancestors::Ancestors;
use block::Block;
use memchr::{memchr, memchr2, memmem};
pub(crate) use recognize::is_page;
use tag::{Tag, starts_in_any_case};

use crate::fault::{Code, Fault, Result};
use crate::syntax::Emitter;

/// The elements whose content is never markup.
const RAW_TEXT: [&str; 5] = ["script", "style", "textarea", "title", "xmp"];
/// Enough to tell what a `<` begins, and for the name of a start tag in a comment.
const LOOKAHEAD: usize = 64;

pub(crate) struct Page {
    state: State,
    ancestors: Ancestors,
    /// The open block of RDF.
    block: Option<Block>,
    /// Tags that the XML reader must get before the next block.
    pub made_up: VecDeque<String>,
    /// The page has `<html>`, and no `</html>` so far.
    lacks_end_tag: bool,
    /// The page declares XHTML's namespace, so its end tag is not optional.
    is_xhtml: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Text,
    Comment,
    CharacterData,
    /// Inside this element of [`RAW_TEXT`].
    RawText(&'static str),
    Ended,
}

/// What the next bytes of a page are.
pub(crate) enum Part {
    /// So many are passed over. There may be made-up tags to read now.
    Html(usize),
    /// So many are the rest of a block.
    Rdf(usize),
    /// All are inside a block, which goes on.
    OpenRdf,
    /// More are needed to tell.
    Unknown,
    /// The page has ended, and its last made-up tag is read.
    End,
}

impl Page {
    pub fn new() -> Self {
        Self {
            state: State::Text,
            ancestors: Ancestors::default(),
            block: None,
            made_up: VecDeque::from(["<html>".to_owned()]),
            lacks_end_tag: false,
            is_xhtml: false,
        }
    }

    /// Looks at `bytes`, which start at `offset` and end the page if `last`. A tag of HTML may have
    /// up to `largest` bytes.
    pub fn next(
        &mut self,
        bytes: &[u8],
        offset: u64,
        last: bool,
        largest: usize,
        out: &mut Emitter,
    ) -> Result<Part> {
        if let Some(block) = &mut self.block {
            match block.rest(bytes, offset) {
                None => return Ok(Part::OpenRdf),
                Some(0) => self.block = None,
                Some(length) => return Ok(Part::Rdf(length)),
            }
        }
        if self.state == State::Ended {
            return Ok(Part::End);
        }
        if bytes.is_empty() && last {
            return self.end(offset, out).map(|()| Part::Html(0));
        }
        let is_too_large = bytes.len() >= largest;
        match self.pass(&bytes[..bytes.len().min(largest)], offset, last && !is_too_large) {
            Some(length) => Ok(Part::Html(length)),
            None if is_too_large => Err(out.too_large()),
            None if last => Err(cut_off("inside a tag")),
            None => Ok(Part::Unknown),
        }
    }

    fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        match self.state {
            State::Comment => return Err(cut_off("inside a comment")),
            State::CharacterData => return Err(cut_off("inside a CDATA section")),
            State::RawText(name) => return Err(cut_off(&format!("inside its {name} element"))),
            _ if self.lacks_end_tag && self.is_xhtml => return Err(cut_off("before '</html>'")),
            _ if self.lacks_end_tag => {
                out.mend(cut_off("before '</html>'"), "it may be cut off", offset)?;
            }
            _ => {}
        }
        self.ancestors.close_all(&mut self.made_up);
        self.made_up.push_back("</html>".to_owned());
        self.state = State::Ended;
        Ok(())
    }

    /// Passes over one token or some text. `None` asks for more bytes.
    fn pass(&mut self, bytes: &[u8], offset: u64, last: bool) -> Option<usize> {
        let next = match self.state {
            State::Comment => memchr2(b'<', b'-', bytes),
            State::CharacterData => memchr(b']', bytes),
            _ => memchr(b'<', bytes),
        };
        match next.unwrap_or(bytes.len()) {
            0 if bytes.len() < LOOKAHEAD && !last => return None,
            0 => {}
            text => return Some(text),
        }
        let (length, state) = match self.state {
            State::Text => return self.markup(bytes, offset),
            State::Comment if bytes.starts_with(b"-->") => (3, State::Text),
            State::Comment if tag::may_be_rdf_root(&bytes[..bytes.len().min(LOOKAHEAD)]) => {
                return self.tag_in_comment(bytes, offset);
            }
            State::CharacterData if bytes.starts_with(b"]]>") => (3, State::Text),
            State::RawText(name) if tag::is_end_of(name, bytes) => (0, State::Text),
            state => (1, state),
        };
        self.state = state;
        Some(length)
    }

    /// Takes what the `<` at the start of `bytes` begins.
    fn markup(&mut self, bytes: &[u8], offset: u64) -> Option<usize> {
        if bytes.starts_with(b"<!--") {
            // As in browsers, `<!-->` is a whole comment.
            self.state = State::Comment;
            return Some(2);
        }
        if bytes.starts_with(b"<![CDATA[") {
            self.state = State::CharacterData;
            return Some(2);
        }
        if matches!(bytes.get(1), Some(b'!' | b'?')) {
            return memchr(b'>', bytes).map(|end| end + 1);
        }
        if !tag::begins(bytes) {
            return Some(1);
        }
        let tag = Tag::parse(bytes)?;
        if tag.is("html") {
            self.lacks_end_tag = !tag.is_end && !tag.is_empty;
            self.is_xhtml |= tag.attribute("xmlns").is_some();
        }
        if tag.is_end {
            self.ancestors.close(&tag, &mut self.made_up);
        } else if self.ancestors.is_rdf_root(&tag) || self.ancestors.is_node(&tag) {
            return Some(self.begin_block(&tag, offset));
        } else if !tag.is_empty {
            let holds_rdf = tag
                .attribute("type")
                .is_some_and(|kind| starts_in_any_case(kind.trim_ascii(), "application/rdf+xml"));
            let raw = RAW_TEXT.into_iter().find(|name| tag.is(name) && !holds_rdf);
            self.state = raw.map_or(State::Text, State::RawText);
            self.ancestors.open(&tag);
        }
        Some(tag.length)
    }

    /// Licence and TrackBack data stand in comments, where old browsers do not show them.
    fn tag_in_comment(&mut self, bytes: &[u8], offset: u64) -> Option<usize> {
        let tag = Tag::parse(bytes)?;
        if self.ancestors.is_rdf_root(&tag) {
            return Some(self.begin_block(&tag, offset));
        }
        Some(memmem::find(&bytes[..tag.length], b"-->").unwrap_or(tag.length))
    }

    /// Returns the bytes to pass over, which are none.
    fn begin_block(&mut self, tag: &Tag<'_>, offset: u64) -> usize {
        self.ancestors.declare(&mut self.made_up);
        self.block = Some(Block::new(tag.name, offset));
        0
    }
}

fn cut_off(place: &str) -> Fault {
    Fault::new(Code::Truncated, format!("the page ends {place}"))
}
