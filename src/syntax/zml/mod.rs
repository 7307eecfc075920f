//! ZML 0.7, Adam Souzis's indented spelling of XML, translated a token at a time.
//!
//! The XML reader and the RxML grammar read the [`Translation`], so strings may hold markup and
//! entities, and every limit applies as it does to XML.

mod indentation;
mod lexer;
mod names;
mod strings;
mod translation;
mod tree;

use indentation::Indentation;
use lexer::{Halt, Lexed, Lexer, Line, Piece, Token, is_line_end};
pub(crate) use translation::Translation;
use tree::{Tree, is_prose};

use crate::fault::{Code, Fault, Quoted, Result};
use crate::options::{Limits, Options, Strictness};
use crate::syntax::breach;

/// What a token may hold beside one term of the largest size.
const TOKEN_ALLOWANCE: u64 = 1 << 20;

pub(crate) struct Translator {
    tree: Tree,
    indentation: Indentation,
    state: State,
    mode: Mode,
    limits: Limits,
    is_lenient: bool,
    concatenated: bool,
}

/// Where in the text the next token is.
#[derive(Clone, Copy)]
enum State {
    LineStart,
    /// In a line at `column`. A logical line gets its parent when its first item comes.
    Line {
        column: u64,
        has_item: bool,
    },
    /// In the rest of a failed document.
    Failed {
        is_line_start: bool,
    },
}

/// What the prolog says about lines that do not begin with `<`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// By ZML's rules they are formatted text, but RxML was always read as markup.
    Unstated,
    Markup,
    Mixed,
}

/// Why [`Translator::translate`] returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// What is left of the bytes is no whole token.
    Starved,
    /// Another document follows the one that is translated or given up.
    DocumentEnded,
    Ended,
}

impl Translator {
    pub fn new(options: &Options) -> Self {
        Self {
            tree: Tree::default(),
            indentation: Indentation::default(),
            state: State::LineStart,
            mode: Mode::Unstated,
            limits: options.limits,
            is_lenient: options.strictness == Strictness::Lenient,
            concatenated: options.concatenated,
        }
    }

    pub fn xml(&mut self) -> &mut Translation {
        &mut self.tree.xml
    }

    /// Drops what is left of the document.
    pub fn clear(&mut self) {
        (self.tree, self.indentation) = Default::default();
    }

    /// Gives up on the document, and makes what there is of it ready.
    pub fn give_up(&mut self) {
        self.tree.finish_root_tag();
        self.state = State::Failed { is_line_start: false };
    }

    /// Translates `bytes`, which start at `offset` and end the text if `last`. Returns how many it
    /// has consumed.
    pub fn translate(
        &mut self,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> (usize, Result<Progress>) {
        let largest = (self.limits.term_size + TOKEN_ALLOWANCE) as usize;
        let mut at = 0;
        while at < bytes.len() {
            let (rest, offset) = (&bytes[at..], offset + at as u64);
            let mut lexer = Lexer {
                bytes: &rest[..rest.len().min(largest)],
                offset,
                is_last: last && rest.len() < largest,
                most_attributes: self.limits.attributes,
                at: 0,
            };
            let outcome = match self.step(&mut lexer) {
                Ok(true) => {
                    at += lexer.at;
                    continue;
                }
                Ok(false) => {
                    self.tree.end();
                    Ok(Progress::DocumentEnded)
                }
                Err(Halt::Cut) if rest.len() < largest => Ok(Progress::Starved),
                Err(Halt::Cut) => {
                    let limit = self.limits.term_size;
                    Err(Fault::limit("the size of one token in bytes", limit, "--max-term-size"))
                }
                Err(Halt::Fault(fault)) => Err(fault),
            };
            return (at, outcome.map_err(|fault| fault.at(offset)));
        }
        if last {
            self.tree.end();
        }
        (at, Ok(if last { Progress::Ended } else { Progress::Starved }))
    }

    /// Takes one token. Returns false, and leaves it, if it belongs to the next document.
    fn step(&mut self, lexer: &mut Lexer<'_>) -> Lexed<bool> {
        match self.state {
            State::LineStart => self.line(lexer),
            State::Line { column, has_item } => {
                let may_be_prose = self.mode == Mode::Unstated && column == 0 && !has_item;
                self.item(lexer, column, has_item).map_err(|halt| match halt {
                    Halt::Fault(fault) if may_be_prose && fault.code() == Code::Grammar => {
                        fault.and("if this is wiki-formatted text, that is not read").into()
                    }
                    halt => halt,
                })
            }
            State::Failed { is_line_start } => {
                if is_line_start && begins_document(lexer)? {
                    self.state = State::LineStart;
                    return Ok(false);
                }
                let end = lexer.bytes.iter().position(|&byte| is_line_end(byte));
                lexer.at = end.map_or(lexer.bytes.len(), |end| end + 1);
                self.state = State::Failed { is_line_start: end.is_some() };
                Ok(true)
            }
        }
    }

    fn line(&mut self, lexer: &mut Lexer<'_>) -> Lexed<bool> {
        match lexer.line()? {
            Line::Ignored => {}
            Line::Directive(text) if text.bytes.starts_with(b"zml") => {
                if self.concatenated && self.tree.has_root {
                    return Ok(false);
                }
                self.mode = prolog(text)?;
            }
            Line::Directive(text) => self.tree.instruction(text)?,
            Line::Indented { has_bracket: false, .. } if self.mode == Mode::Mixed => {
                return Err(formatted_text().into());
            }
            Line::Indented { column, has_bracket } => {
                if has_bracket && self.mode == Mode::Unstated && !self.tree.has_root {
                    self.mode = Mode::Mixed;
                }
                self.state = State::Line { column, has_item: false };
            }
        }
        Ok(true)
    }

    fn item(&mut self, lexer: &mut Lexer<'_>, column: u64, has_item: bool) -> Lexed<bool> {
        lexer.space()?;
        if lexer.at > 0 {
            return Ok(true);
        }
        let offset = lexer.here();
        let token = lexer.token()?;
        if matches!(token, Token::LineEnd | Token::Semicolon) {
            let is_end = matches!(token, Token::LineEnd);
            self.state =
                if is_end { State::LineStart } else { State::Line { column, has_item: false } };
            return Ok(true);
        }
        // A comment before the root says nothing about the root's indentation.
        if !has_item && (self.tree.has_root || matches!(token, Token::Element(_))) {
            let outer = self.indentation.enter(column, self.tree.depth());
            self.tree.close_to(outer.map_err(|fault| fault.at(offset))?);
        }
        match token {
            Token::Element(head) if self.tree.is_outside_root() => {
                if self.mode == Mode::Unstated && is_prose(&head) {
                    return Err(formatted_text().at(offset).into());
                }
                if self.concatenated && self.tree.has_root {
                    return Ok(false);
                }
                self.tree.open(&head)?;
            }
            Token::Element(head) => self.tree.open(&head)?,
            Token::Text(text) => self.tree.text(text)?,
            Token::Comment(text) => self.tree.comment(text, self.is_lenient)?,
            Token::LineEnd | Token::Semicolon => {}
        }
        self.state = State::Line { column, has_item: true };
        Ok(true)
    }
}

fn begins_document(lexer: &mut Lexer<'_>) -> Lexed<bool> {
    lexer.takes("\u{FEFF}".as_bytes())?;
    for start in ["#?zml", "rx:rx", "rx:\n", "rx:\r", "rx: "] {
        if lexer.sees(start.as_bytes())? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Reads `zml[0.7] [markup] [markup map]`. The map bears only on formatted text.
fn prolog(text: Piece<'_>) -> Result<Mode> {
    let text = String::from_utf8_lossy(text.bytes);
    let mut words = text.split_ascii_whitespace().peekable();
    let is_known = matches!(words.next(), Some("zml" | "zml0.7" | "zml1.0"));
    let mode = words.next_if_eq(&"markup").map_or(Mode::Mixed, |_| Mode::Markup);
    words.next_if(|map| map.contains(':'));
    if is_known && words.next().is_none() {
        return Ok(mode);
    }
    Err(breach(format!("the prolog {} is not 'zml[0.7] [markup] [IRI]'", Quoted(&text))))
}

fn formatted_text() -> Fault {
    let message = "this line is wiki-formatted text, which is not read: only RxML markup holds RDF";
    Fault::new(Code::WrongFormat, message)
        .and("'#?zml0.7 markup' declares that all lines are markup")
}
