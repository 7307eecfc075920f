//! Tells XML that has nothing to do with RDF, such as a build script, from all other text.
//!
//! A search passes over such a file in silence, so every doubt counts against that: the root must be
//! one that the parser refuses, the XML must be whole, and nothing in it may be a sign of RDF.

use super::{TOKEN_ALLOWANCE, root};
use crate::fault::{Code, Fault, Result};
use crate::options::{Lane, Options};
use crate::syntax::terms::vocabulary::Meaning;
use crate::syntax::{Attribute, Element, Name};
use crate::xml::{Budget, Handler, Reader, Stop, Validator};

/// Most surveys end at the root, so little is validated beyond it.
const WINDOW: usize = 2 << 10;

pub(crate) struct Survey {
    validator: Validator,
    reader: Reader<Meaning>,
    signs: Signs,
    expansion: u64,
    largest_token: usize,
    /// Bytes that were given but not consumed, and the offset of the first.
    carry: Vec<u8>,
    offset: u64,
    /// The length of `carry` when it was last found to hold no whole token.
    tried: usize,
}

impl Survey {
    pub fn new(options: &Options) -> Self {
        Self {
            validator: Validator::new(Lane::Off, true),
            reader: Reader::new(options),
            signs: Signs::new(options.limits.expansion),
            expansion: options.limits.expansion,
            largest_token: options.limits.term_size as usize + TOKEN_ALLOWANCE,
            carry: Vec::new(),
            offset: 0,
            tried: 0,
        }
    }

    /// Starts on a text. Returns whether `head` has a root that is unrelated to RDF, and no sign
    /// of RDF after it.
    pub fn begin(&mut self, head: &[u8]) -> bool {
        if has_usual_root(head) {
            return false;
        }
        self.reader.reset();
        self.signs = Signs::new(self.expansion);
        (self.carry, self.offset, self.tried) = (Vec::new(), 0, 0);
        self.feed(head) && self.read_carry(false) && self.signs.has_root
    }

    /// Takes the next piece, and returns whether the text may still be unrelated to RDF.
    pub fn feed(&mut self, piece: &[u8]) -> bool {
        piece.chunks(WINDOW).all(|bytes| {
            self.carry.extend_from_slice(bytes);
            // A cut-off token is tried again when it has doubled, so a huge one costs linear time.
            self.carry.len() < 2 * self.tried || self.read_carry(false)
        })
    }

    /// Ends the text, and returns whether it was whole and unrelated to RDF.
    pub fn end(&mut self) -> bool {
        self.read_carry(true)
    }

    fn read_carry(&mut self, last: bool) -> bool {
        let window = self.validator.window(&self.carry, self.offset, last);
        let mut cursor = 0;
        loop {
            match self.reader.read(&window, &mut cursor, &mut self.signs) {
                Ok(Stop::Starved | Stop::Finished) => break,
                Ok(Stop::Paused | Stop::RootClosed) => {}
                // Build scripts and manuals refer to entities that other files hold or declare.
                Err(fault)
                    if matches!(fault.code(), Code::Xml | Code::ExternalEntity)
                        && self.reader.depth() > 0
                        && window.text[cursor..].starts_with('&') =>
                {
                    cursor += 1;
                }
                Err(_) => return false,
            }
        }
        self.carry.drain(..cursor);
        self.offset += cursor as u64;
        self.tried = self.carry.len();
        self.tried <= self.largest_token
    }
}

/// Spares most documents the survey, which counts when they are small.
fn has_usual_root(head: &[u8]) -> bool {
    let mut tags = memchr::memchr_iter(b'<', head).map(|at| &head[at..]);
    tags.find(|tag| !tag.starts_with(b"<?")).is_some_and(|tag| tag.starts_with(b"<rdf:"))
}

/// Fails at the first sign of RDF.
struct Signs {
    has_root: bool,
    budget: Budget,
}

impl Signs {
    fn new(expansion: u64) -> Self {
        Self { has_root: false, budget: Budget::new(expansion, 0) }
    }
}

fn stop_if(is_sign: bool) -> Result<()> {
    if is_sign { Err(Fault::new(Code::WrongFormat, "a sign of RDF")) } else { Ok(()) }
}

/// Whether it belongs to RDF or OWL, or is one by which RDFa and the RDF/XML of 1999 are known.
fn is_rdf_attribute(attribute: &Attribute<'_>) -> bool {
    root::is_of_rdf_or_owl(attribute.name)
        || matches!(attribute.name.qualified(), "about" | "typeof" | "vocab")
}

impl Handler for Signs {
    type Meaning = Meaning;

    const USES_VECTOR_LANE: bool = false;

    fn start(&mut self, element: &Element<'_>) -> Result<()> {
        let is_root = !std::mem::replace(&mut self.has_root, true);
        stop_if(
            (is_root && !root::is_unrelated(element))
                || root::is_of_rdf_or_owl(element.name)
                || element.attributes.iter().any(is_rdf_attribute),
        )
    }

    fn end(&mut self, _offset: u64) -> Result<()> {
        Ok(())
    }

    /// Feeds and the answers of services may hold a document as escaped text.
    fn text(&mut self, text: &str, _offset: u64) -> Result<()> {
        stop_if(text.contains("rdf:RDF"))
    }

    /// Licences in RDF are often put in a comment.
    fn comment(&mut self, text: &str) -> Result<()> {
        stop_if(text.contains("<rdf:RDF"))
    }

    fn instruction(&mut self, _target: &str, _data: &str) -> Result<()> {
        Ok(())
    }

    fn encoding(&mut self, _label: &str, _offset: u64) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, _warning: Fault) {}

    fn mend(&mut self, _fault: Fault, _remedy: &str, _offset: u64) -> Result<()> {
        Ok(())
    }

    fn is_lenient(&self) -> bool {
        true
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn check_size(&self, _bytes: usize) -> Result<()> {
        Ok(())
    }

    fn keeps_space(&self) -> bool {
        true
    }

    fn takes_leaf(&self) -> bool {
        false
    }

    fn leaf(&mut self, _name: &Name, _attribute: Option<Attribute<'_>>, _text: &str) -> bool {
        false
    }

    fn wants_pause(&mut self, _offset: u64) -> bool {
        false
    }
}
