//! Does what all XML syntaxes but RDF/XML have in common, so that each is only its [`Productions`].
//!
//! The walker keeps one frame for each open element, gathers text and XML literals, and refuses
//! content that an element may not have. A lenient load passes over just that content.

use super::Grammar;
use super::owned::{Output, Statement};
use super::productions::{Content, Literal, Productions, Refusal};
use crate::fault::{Quoted, Repair, Result};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::{Element, Emitter, breach, misplaced};
use crate::xml::{Canonical, is_blank};

struct Open<Frame> {
    frame: Frame,
    content: Content,
    /// A child was passed over, so the lack of text does not mean the empty literal.
    has_skipped_child: bool,
}

pub(crate) struct Walker<P: Productions> {
    productions: P,
    open: Vec<Open<P::Frame>>,
    /// Open elements that are passed over.
    skipped: usize,
    /// Of the innermost open element.
    text: String,
    /// `text` is more than white space.
    has_text: bool,
    /// Text since the last tag was passed over, which is reported once however it is cut.
    has_skipped_text: bool,
    literal: Canonical,
    largest_literal: u64,
    /// What the token at hand has stated.
    stated: Vec<Statement>,
    /// The root's name, if other documents follow. Inside, it means that this one was cut off.
    root: Option<Box<str>>,
    /// Of the last end tag.
    end: u64,
}

impl<P: Productions + 'static> Walker<P> {
    pub fn boxed(productions: P, root: Option<Box<str>>, out: &Emitter) -> Box<dyn Grammar> {
        Box::new(Self {
            productions,
            open: Vec::new(),
            skipped: 0,
            text: String::new(),
            has_text: false,
            has_skipped_text: false,
            literal: Canonical::default(),
            largest_literal: out.limits.term_size,
            stated: Vec::new(),
            root,
            end: 0,
        })
    }
}

impl<P: Productions> Walker<P> {
    fn content(&self) -> Option<&Content> {
        self.open.last().map(|open| &open.content)
    }

    fn set_content(&mut self, content: Content) {
        if let Some(open) = self.open.last_mut() {
            open.content = content;
        }
    }

    fn is_in_xml_literal(&self) -> bool {
        matches!(self.content(), Some(Content::Xml))
    }

    fn is_next_root(&self, element: &Element<'_>) -> bool {
        self.root.as_deref() == Some(element.name.qualified())
    }

    fn open_element(&mut self, element: &Element<'_>, emitter: &mut Emitter) -> Result<()> {
        let is_fatal = self.open.is_empty() || self.is_next_root(element);
        let out = &mut Output::new(emitter, &mut self.stated, element.offset);
        let opened = match self.open.last_mut() {
            Some(Open { content: Content::Empty(_) | Content::EmptyOrText(_), .. }) => {
                Err(Refusal::of(element, "is inside an element that must be empty"))
            }
            Some(Open { content: Content::Text, .. }) => {
                Err(Refusal::of(element, "is inside an element that can hold only text"))
            }
            parent => self.productions.start(parent.map(|open| &mut open.frame), element, out),
        };
        let opened = match opened {
            Ok(opened) => opened,
            Err(Refusal::Element(fault)) if !is_fatal => {
                out.repair(fault, Repair::SkippedElement, "passes over the element")?;
                None
            }
            Err(Refusal::Element(fault) | Refusal::Document(fault)) => return Err(fault),
        };
        let Some((frame, content)) = opened else {
            self.skipped = 1;
            self.open.last_mut().into_iter().for_each(|parent| parent.has_skipped_child = true);
            return Ok(());
        };
        if let Some(Open { content: outer @ Content::TextOrElements, .. }) = self.open.last_mut() {
            if self.has_text {
                let complaint = format!("follows text, {}", Quoted(self.text.trim_ascii()));
                let fault = misplaced(element, &complaint);
                out.repair(fault, Repair::SkippedText, "passes over the text")?;
            }
            *outer = Content::Elements;
        }
        if matches!(content, Content::Xml) {
            self.literal.clear();
        }
        self.text.clear();
        self.has_text = false;
        self.open.push(Open { frame, content, has_skipped_child: false });
        Ok(())
    }

    /// Turns the text so far into the start of an XML literal, if `element` is markup in it.
    fn notice_markup(&mut self, element: &Element<'_>, emitter: &mut Emitter) -> Result<()> {
        let is_in_text = match self.content() {
            Some(Content::Text) => true,
            Some(Content::TextOrElements) => self.has_text,
            _ => return Ok(()),
        };
        if self.productions.is_markup(element.name, is_in_text) && !self.is_next_root(element) {
            let complaint = format!("is markup in a literal, which needs {}", P::XML_LITERAL);
            let out = &mut Output::new(emitter, &mut self.stated, element.offset);
            let fault = misplaced(element, &complaint);
            out.repair(fault, Repair::Reinterpreted, "reads an XML literal")?;
            self.literal.clear();
            self.literal.text(&self.text);
            self.set_content(Content::Xml);
        }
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
        let Some(Open { frame, content, has_skipped_child }) = self.open.pop() else {
            return Ok(());
        };
        let out = &mut Output::new(emitter, &mut self.stated, offset);
        let literal = match content {
            Content::Text | Content::TextOrElements => {
                let is_lost = has_skipped_child && !self.has_text;
                (!is_lost).then_some(Literal::Text(&self.text))
            }
            Content::Xml => {
                out.emitter.check_size(self.literal.as_str().len())?;
                Some(Literal::Xml(self.literal.as_str()))
            }
            Content::EmptyOrText(_) if !self.text.is_empty() => {
                mend_white_space(out)?;
                None
            }
            Content::Elements | Content::Empty(_) | Content::EmptyOrText(_) => None,
        };
        let parent = self.open.last_mut().map(|open| &mut open.frame);
        self.productions.end(frame, parent, literal, out)
    }

    fn add_text(&mut self, text: &str, out: &Emitter) -> Result<()> {
        self.has_text = self.has_text || !is_blank(text);
        self.text.push_str(text);
        out.check_size(self.text.len())
    }

    /// The open literal, unless it is too large already and waits for the next token to say so.
    fn literal_with_room(&mut self) -> Option<&mut Canonical> {
        let has_room = self.literal.as_str().len() as u64 <= self.largest_literal;
        (has_room && self.is_in_xml_literal()).then_some(&mut self.literal)
    }
}

fn mend_white_space(out: &mut Output<'_>) -> Result<()> {
    out.mend(breach("an element that must be empty holds white space"), "it is passed over")
}

impl<P: Productions> Grammar for Walker<P> {
    fn start(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        if self.skipped > 0 {
            self.skipped += 1;
            return Ok(());
        }
        self.has_skipped_text = false;
        self.notice_markup(element, out)?;
        if self.is_in_xml_literal() {
            return self.open_in_literal(element, out);
        }
        self.open_element(element, out)?;
        out.take_statements(&mut self.stated, element.offset)
    }

    fn end(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        (self.end, self.has_skipped_text) = (offset, false);
        if self.skipped > 0 {
            self.skipped -= 1;
            return Ok(());
        }
        if self.is_in_xml_literal() && self.literal.end() {
            return Ok(());
        }
        self.close_element(offset, out)?;
        out.take_statements(&mut self.stated, offset)
    }

    fn text(&mut self, text: &str, offset: u64, emitter: &mut Emitter) -> Result<()> {
        let Some(Open { content, .. }) = self.open.last_mut().filter(|_| self.skipped == 0) else {
            return Ok(());
        };
        let out = &mut Output::new(emitter, &mut self.stated, offset);
        let stray = |place: &str| {
            breach(format!("the text {} stands {place}", Quoted(text.trim_ascii()))).at(offset)
        };
        let place = match content {
            Content::EmptyOrText(attribute) if !is_blank(text) => {
                let fault = stray(&format!("beside the property attribute {}", Quoted(attribute)));
                let remedy = "keeps the text and passes over the property attributes";
                out.repair(fault, Repair::SkippedAttribute, remedy)?;
                *content = Content::Text;
                return self.add_text(text, emitter);
            }
            Content::Text | Content::TextOrElements | Content::EmptyOrText(_) => {
                return self.add_text(text, emitter);
            }
            Content::Xml => {
                self.literal.text(text);
                return emitter.check_size(self.literal.as_str().len());
            }
            _ if self.has_skipped_text => return Ok(()),
            Content::Empty(_) if is_blank(text) && !text.is_empty() && self.text.is_empty() => {
                // Remembered, so that there is one warning however the text is cut.
                self.text.push(' ');
                return mend_white_space(out);
            }
            _ if is_blank(text) => return Ok(()),
            Content::Empty(object) => &format!("beside {object}, in an element that must be empty"),
            Content::Elements => "where only elements belong",
        };
        self.has_skipped_text = true;
        out.repair(stray(place), Repair::SkippedText, "passes over the text")
    }

    fn comment(&mut self, text: &str) {
        self.literal_with_room().into_iter().for_each(|literal| literal.comment(text));
    }

    fn instruction(&mut self, target: &str, data: &str) {
        self.literal_with_room().into_iter().for_each(|literal| literal.instruction(target, data));
    }

    fn has_top_level(&self) -> bool {
        matches!(self.open.first(), Some(Open { content: Content::Elements, .. }))
    }

    fn unwind_to_root(&mut self) {
        self.open.truncate(1);
        self.text.clear();
        (self.skipped, self.has_text, self.has_skipped_text) = (0, false, false);
    }

    fn finish(&mut self, emitter: &mut Emitter) -> Result<bool> {
        let out = &mut Output::new(emitter, &mut self.stated, self.end);
        let is_done = self.productions.finish(out)?;
        emitter.take_statements(&mut self.stated, self.end)?;
        Ok(is_done)
    }
}
