//! Does what all syntaxes but RDF/XML have in common, so that each is only its [`Productions`].
//!
//! The walker keeps one frame for each open element, gathers text and XML literals, and refuses
//! content that an element may not have. In a lenient load it holds back the statements of each
//! top-level element, so that one that breaks the grammar can be skipped whole.

use super::Grammar;
use super::owned::{Output, Statement};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::{Element, Emitter, breach, misplaced};
use crate::xml::{Canonical, is_blank};

pub(crate) trait Productions: Send {
    /// What is remembered about an open element.
    type Frame: Send;

    /// `parent` is `None` for the root. Returning `None` passes over the element and its content.
    fn start(
        &mut self,
        parent: Option<&mut Self::Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(Self::Frame, Content)>>;

    /// `text` is the content of an element that holds text or an XML literal.
    fn end(
        &mut self,
        frame: Self::Frame,
        parent: Option<&mut Self::Frame>,
        text: Option<&str>,
        out: &mut Output<'_>,
    ) -> Result<()>;

    /// What was stated since the last call to this or [`Self::forget`] is final.
    fn keep(&mut self) {}

    /// What was stated since the last call to this or [`Self::keep`] is taken back.
    fn forget(&mut self) {}

    /// Called after the root's end until it returns true, to state a little more each time.
    fn finish(&mut self, _out: &mut Output<'_>) -> Result<bool> {
        Ok(true)
    }
}

/// What an element may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Elements, each of which a lenient load may skip.
    TopLevel,
    Elements,
    Empty,
    Text,
    TextOrElements,
    Xml,
}

pub(crate) struct Walker<P: Productions> {
    productions: P,
    open: Vec<(P::Frame, Content)>,
    /// Open elements that are passed over.
    skipped: usize,
    /// Of the innermost open element.
    text: String,
    literal: Canonical,
    largest_literal: u64,
    held: Vec<Statement>,
    /// The top-level element that is open.
    top_level: Option<TopLevel>,
    /// The root's name, if other documents follow. Inside, it means that this one was cut off.
    root: Option<Box<str>>,
    /// Of the last end tag.
    end: u64,
}

#[derive(Clone, Copy)]
struct TopLevel {
    offset: u64,
    /// The elements around it.
    depth: usize,
}

impl<P: Productions + 'static> Walker<P> {
    pub fn boxed(productions: P, root: Option<Box<str>>, out: &Emitter) -> Box<dyn Grammar> {
        Box::new(Self {
            productions,
            open: Vec::new(),
            skipped: 0,
            text: String::new(),
            literal: Canonical::default(),
            largest_literal: out.limits.term_size,
            held: Vec::new(),
            top_level: None,
            root,
            end: 0,
        })
    }
}

impl<P: Productions> Walker<P> {
    fn content(&self) -> Option<Content> {
        self.open.last().map(|&(_, content)| content)
    }

    fn begin_top_level(&mut self, element: &Element<'_>) {
        self.top_level = Some(TopLevel { offset: element.offset, depth: self.open.len() });
    }

    fn open_element(&mut self, element: &Element<'_>, emitter: &mut Emitter) -> Result<()> {
        let out = &mut Output { emitter, held: &mut self.held, offset: element.offset };
        let parent = match self.open.last_mut() {
            Some((_, Content::Empty)) => {
                return Err(misplaced(element, "is inside an element that must be empty"));
            }
            Some((_, Content::Text)) => {
                return Err(misplaced(element, "is inside an element that can hold only text"));
            }
            parent => parent.map(|(frame, _)| frame),
        };
        let Some(opened) = self.productions.start(parent, element, out)? else {
            self.skipped = 1;
            return Ok(());
        };
        if let Some((_, content @ Content::TextOrElements)) = self.open.last_mut() {
            if !is_blank(&self.text) {
                return Err(misplaced(element, "follows text in a property"));
            }
            *content = Content::Elements;
        }
        match opened.1 {
            Content::TopLevel => {}
            _ if self.open.is_empty() => self.begin_top_level(element),
            Content::Xml => self.literal.clear(),
            _ => {}
        }
        self.text.clear();
        self.open.push(opened);
        Ok(())
    }

    fn open_in_literal(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        self.literal.start(element);
        let used = element.attributes.iter().map(|attribute| attribute.name).chain([element.name]);
        // The literal may have to declare each of these namespaces again.
        for length in used.map(|name| name.namespace().len()).filter(|&length| length > LONG) {
            out.budget.charge(length as u64, element.offset)?;
        }
        out.check_size(self.literal.as_str().len())
    }

    fn close_element(&mut self, offset: u64, emitter: &mut Emitter) -> Result<()> {
        let Some((frame, content)) = self.open.pop() else {
            return Ok(());
        };
        let text = match content {
            Content::Text | Content::TextOrElements => Some(&*self.text),
            Content::Xml => Some(self.literal.as_str()),
            _ => None,
        };
        emitter.check_size(text.map_or(0, str::len))?;
        let parent = self.open.last_mut().map(|(frame, _)| frame);
        let out = &mut Output { emitter, held: &mut self.held, offset };
        self.productions.end(frame, parent, text, out)
    }

    fn take_text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()> {
        let place = match self.content() {
            Some(Content::Text | Content::TextOrElements) => {
                self.text.push_str(text);
                return out.check_size(self.text.len());
            }
            Some(Content::Xml) => {
                self.literal.text(text);
                return out.check_size(self.literal.as_str().len());
            }
            Some(Content::Empty) if is_blank(text) && !text.is_empty() && self.text.is_empty() => {
                // Remembered, so that there is one warning however the text is cut.
                self.text.push(' ');
                let fault = breach("an element that must be empty holds white space");
                return out.mend(fault, "it is passed over", offset);
            }
            _ if is_blank(text) => return Ok(()),
            Some(Content::Empty) => "in an element that must be empty",
            _ => "where only elements belong",
        };
        Err(breach(format!("the text {} stands {place}", Quoted(text.trim_ascii()))).at(offset))
    }

    /// The open literal, unless it is too large already and waits for the next token to say so.
    fn literal_with_room(&mut self) -> Option<&mut Canonical> {
        let has_room = self.literal.as_str().len() as u64 <= self.largest_literal;
        (has_room && self.content() == Some(Content::Xml)).then_some(&mut self.literal)
    }

    fn can_skip(&self, offset: u64, out: &Emitter) -> bool {
        let is_near = |element: TopLevel| offset - element.offset <= out.limits.skip_size;
        out.is_lenient() && self.top_level.is_some_and(is_near)
    }

    /// Ends the work on a token. `unopened` is 1 for a start tag, which gets no frame if it fails.
    fn settle(
        &mut self,
        outcome: Result<()>,
        unopened: usize,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        outcome.or_else(|fault| self.recover(fault, unopened, offset, out))?;
        self.top_level.take_if(|element| self.open.len() <= element.depth);
        if !self.can_skip(offset, out) {
            self.productions.keep();
            out.take_statements(&mut self.held);
        }
        Ok(())
    }

    #[cold]
    fn recover(
        &mut self,
        fault: Fault,
        unopened: usize,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let is_stray_text = self.top_level.is_none() && self.content() == Some(Content::TopLevel);
        if fault.code() != Code::Grammar || (self.top_level.is_none() && !is_stray_text) {
            return Err(fault);
        }
        if !out.is_lenient() {
            return Err(fault.and("--lenient skips the top-level element"));
        }
        let Some(TopLevel { depth, .. }) = self.top_level else {
            out.warn(fault.and("it is skipped").at(offset));
            return Ok(());
        };
        if !self.can_skip(offset, out) {
            return Err(
                fault.and("the element is longer than --max-skip-size, so it is not skipped")
            );
        }
        self.skipped = self.open.len() - depth + unopened;
        self.open.truncate(depth);
        self.held.clear();
        self.productions.forget();
        out.warn(fault.and("the top-level element is skipped").at(offset));
        Ok(())
    }
}

impl<P: Productions> Grammar for Walker<P> {
    fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        if self.skipped > 0 {
            self.skipped += 1;
            return Ok(());
        }
        match self.content() {
            Some(Content::Xml) => return self.open_in_literal(element, out),
            Some(Content::TopLevel) => self.begin_top_level(element),
            _ => {}
        }
        let outcome = self.open_element(element, out);
        if outcome.is_err() && self.root.as_deref() == Some(element.name.qualified()) {
            return outcome;
        }
        self.settle(outcome, 1, element.offset, out)
    }

    fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        self.end = offset;
        if self.skipped > 0 {
            self.skipped -= 1;
            return Ok(());
        }
        if self.content() == Some(Content::Xml) && self.literal.end() {
            return Ok(());
        }
        let outcome = self.close_element(offset, out);
        self.settle(outcome, 0, offset, out)
    }

    fn text(&mut self, text: &str, offset: u64, out: &mut Emitter) -> Result<()> {
        if self.skipped > 0 {
            return Ok(());
        }
        self.take_text(text, offset, out).or_else(|fault| self.settle(Err(fault), 0, offset, out))
    }

    fn comment(&mut self, text: &str) {
        self.literal_with_room().into_iter().for_each(|literal| literal.comment(text));
    }

    fn instruction(&mut self, target: &str, data: &str) {
        self.literal_with_room().into_iter().for_each(|literal| literal.instruction(target, data));
    }

    fn finish(&mut self, emitter: &mut Emitter) -> Result<bool> {
        let out = &mut Output { emitter, held: &mut self.held, offset: self.end };
        let is_done = self.productions.finish(out)?;
        emitter.take_statements(&mut self.held);
        Ok(is_done)
    }
}
