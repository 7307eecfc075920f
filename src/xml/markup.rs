//! The quick-xml lane: one token of any kind at a time, with the checks that quick-xml leaves out.

use foldhash::HashSet;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::{BytesStart, Event};

use super::chars::{is_blank, is_ncname, is_space, trim_start, with_line_feeds};
use super::declaration::Declaration;
use super::entity::{self, Reference};
use super::names::{Meaning, Usage};
use super::reader::Phase;
use super::tag::{RawAttribute, RawAttributes};
use super::window::{End, FILLER, PLACEHOLDER};
use super::{Handler, Reader, Window, dtd, ill_formed};
use crate::fault::{Code, Fault, Quoted, Result};

/// Where a token comes from.
#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    /// False in an entity's text, whose line ends are already normalised and which has no offsets
    /// of its own.
    in_source: bool,
    /// The open elements that the token may not close.
    floor: usize,
}

/// The first token of `text` and its source, or `None` if it is cut off.
fn token(text: &str, is_last: bool) -> Result<Option<(Event<'_>, &str)>> {
    // quick-xml would drop a leading U+FEFF, which here is character data.
    if text.starts_with('\u{FEFF}') {
        let end = text.find(['<', '&']).or(is_last.then_some(text.len()));
        let event = |raw| (Event::Text(quick_xml::events::BytesText::from_escaped(raw)), raw);
        return Ok(end.map(|end| event(&text[..end])));
    }
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().allow_unmatched_ends = true;
    let event = reader.read_event();
    let length = reader.buffer_position() as usize;
    let reached_end = length >= text.len();
    match event {
        Ok(Event::Eof) => Ok(None),
        Ok(Event::Text(_)) if reached_end && !is_last => Ok(None),
        Ok(event) => Ok(Some((event, &text[..length]))),
        Err(Error::Syntax(SyntaxError::InvalidBangMarkup)) if text == "<!" => Ok(None),
        Err(Error::Syntax(SyntaxError::UnclosedTag)) if text == "<" => Ok(None),
        Err(Error::Syntax(_) | Error::IllFormed(IllFormedError::UnclosedReference))
            if reached_end =>
        {
            Ok(None)
        }
        Err(Error::IllFormed(IllFormedError::UnclosedReference)) => Err(entity::bare_ampersand()),
        Err(Error::Syntax(_)) => Err(ill_formed(
            "this is not a well-formed comment, CDATA section, DOCTYPE or processing instruction",
        )),
        Err(error) => Err(ill_formed(error.to_string())),
    }
}

/// How much of `text` its first token takes up, whole and well-formed or not.
pub(crate) fn token_length(text: &str) -> usize {
    let mut reader = quick_xml::Reader::from_str(text);
    let _ = reader.read_event();
    reader.buffer_position() as usize
}

impl<M: Meaning> Reader<M> {
    /// Takes the token at `at` and returns its length, or `None` if the window cuts it off.
    pub(super) fn markup_lane<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let offset = window.offset + at as u64;
        let rest = &window.text[at..];
        if offset == 0 && rest.starts_with('\u{FEFF}') {
            return Ok(Some('\u{FEFF}'.len_utf8()));
        }
        let Some((mut event, mut raw)) = token(rest, window.end == End::Input)? else {
            return Ok(None);
        };
        let length = raw.len();
        let mended;
        if window.has_placeholders
            && let Some(first) = memchr::memchr(PLACEHOLDER, raw.as_bytes())
        {
            let count = memchr::memchr_iter(PLACEHOLDER, raw.as_bytes()).count();
            let others =
                if count > 1 { format!(", as were {} more", count - 1) } else { String::new() };
            let warning = Fault::new(Code::IllegalCharacter, window.describe_illegal(at + first))
                .and(&format!("replaced with U+FFFD{others}"));
            handler.warn(warning.at(offset + first as u64));
            mended =
                raw.replace(char::from(FILLER), "").replace(char::from(PLACEHOLDER), "\u{FFFD}");
            let written = raw;
            (event, raw) = token(&mended, true)?.unwrap_or((Event::Eof, ""));
            if let Event::Text(_) = event {
                // Faults in it have their offsets in the source.
                raw = written;
            }
        }
        let place = Place { offset, in_source: true, floor: 0 };
        if let Some(name) = self.event(&event, raw, place, handler)? {
            self.expand(name, offset, handler)?;
        }
        Ok(Some(length))
    }

    /// Reads the text of an entity as content.
    fn expand<H: Handler<Meaning = M>>(
        &mut self,
        name: &str,
        offset: u64,
        handler: &mut H,
    ) -> Result<()> {
        let dtd = self.dtd.clone();
        let mut active = HashSet::default();
        // For each entity being expanded: its name, its unread text, and the depth at its start.
        let mut entities: Vec<(&str, &str, usize)> = Vec::new();
        let mut next = Some(name);
        loop {
            if let Some(name) = next.take() {
                let text = entity::replacement(dtd.as_deref(), name, offset, handler)?;
                handler.budget().charge(entity::cost(text), offset)?;
                if !active.insert(name) {
                    return Err(entity::recursive(name));
                }
                entities.push((name, text, self.open.len()));
            }
            let Some((name, rest, floor)) = entities.last_mut() else {
                return Ok(());
            };
            if let Some((event, raw)) = token(rest, true)? {
                *rest = &rest[raw.len()..];
                if matches!(event, Event::Start(_) | Event::Empty(_)) {
                    handler.budget().charge(entity::TAG_COST, offset)?;
                }
                let place = Place { offset, in_source: false, floor: *floor };
                next = self.event(&event, raw, place, handler)?;
            } else if rest.is_empty() && self.open.len() == *floor {
                active.remove(name);
                entities.pop();
            } else {
                let name = Quoted(name);
                return Err(ill_formed(format!("the entity {name} leaves markup unfinished")));
            }
        }
    }

    /// Checks and reports one token. For a reference to an entity it returns the name instead.
    fn event<'a, H: Handler<Meaning = M>>(
        &mut self,
        event: &Event<'_>,
        raw: &'a str,
        place: Place,
        handler: &mut H,
    ) -> Result<Option<&'a str>> {
        let phase = self.phase;
        if phase != Phase::Body {
            let is_leading_space = phase != Phase::Prolog && matches!(event, Event::Text(_));
            self.phase = if is_leading_space { Phase::Blank } else { Phase::Prolog };
        }
        match event {
            Event::Start(_) | Event::Empty(_) | Event::Decl(_) | Event::DocType(_)
                if phase == Phase::Body && self.open.is_empty() =>
            {
                let message = "another document follows the end of the root element";
                return Err(ill_formed(message).and("--concatenated reads them all"));
            }
            Event::Start(tag) => self.start_tag(tag, place, handler)?,
            Event::Empty(tag) => {
                self.start_tag(tag, place, handler)?;
                self.close_element(place.offset, handler)?;
            }
            Event::End(_) => self.end_tag(&raw[2..raw.len() - 1], place, handler)?,
            Event::Text(text) => self.character_data(text, raw, place, handler)?,
            Event::CData(_) | Event::GeneralRef(_) if self.open.is_empty() => {
                return Err(self.text_outside_root());
            }
            Event::CData(text) => handler.text(self.lines(text, place), place.offset)?,
            Event::GeneralRef(_) => {
                let name = &raw[1..raw.len() - 1];
                let c = match Reference::of(name)? {
                    Reference::Character(c) => c,
                    Reference::Illegal(number) => {
                        entity::replace_illegal(number, place.in_source, place.offset, handler)?
                    }
                    Reference::Entity => return Ok(Some(name)),
                };
                handler.text(c.encode_utf8(&mut [0; 4]), place.offset)?;
            }
            Event::Comment(text) => {
                check_comment(text)?;
                handler.comment(self.lines(text, place))?;
            }
            Event::PI(_) => {
                let (target, data) = instruction(raw.get(2..raw.len() - 2).unwrap_or_default())?;
                handler.instruction(target, self.lines(data, place))?;
            }
            Event::Decl(_) => self.declaration(raw, phase, place.offset, handler)?,
            Event::DocType(_) if phase == Phase::Body || self.dtd.is_some() => {
                return Err(ill_formed("a DOCTYPE can stand only once, before the root element"));
            }
            Event::DocType(_) => {
                let is_standalone = self.is_standalone;
                let dtd = dtd::parse(self.lines(raw, place), is_standalone, place.offset, handler)?;
                self.set_dtd(Some(dtd.into()));
            }
            Event::Eof => {}
        }
        Ok(None)
    }

    fn lines<'a>(&'a mut self, text: &'a str, place: Place) -> &'a str {
        if place.in_source { with_line_feeds(text, &mut self.text_scratch) } else { text }
    }

    fn start_tag<H: Handler<Meaning = M>>(
        &mut self,
        tag: &BytesStart<'_>,
        place: Place,
        handler: &mut H,
    ) -> Result<()> {
        let text: &str = tag;
        let name = self.names.intern(tag.name().into_inner(), Usage::Element)?;
        let mut attributes = RawAttributes::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| {
                ill_formed("an attribute must be a name, '=' and a value in quotes")
            })?;
            if attributes.len() as u64 >= self.limits.attributes {
                return Err(self.too_many_attributes());
            }
            // quick-xml lends slices of the tag, so their addresses give their places in it.
            let start_of = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
            let key = attribute.key.into_inner();
            if !text[..start_of(key)].bytes().next_back().is_some_and(is_space) {
                let key = Quoted(key);
                return Err(ill_formed(format!("no white space before the attribute {key}")));
            }
            attributes.push(RawAttribute {
                name: self.names.intern(key, Usage::Attribute)?,
                value: &text[start_of(&attribute.value)..][..attribute.value.len()],
                is_plain: !attribute.value.bytes().any(|b| b < b' ' || b == b'&' || b == b'<'),
            });
        }
        self.open_element(name, &attributes, place.in_source, place.offset, handler)
    }

    fn end_tag(&mut self, name: &str, place: Place, handler: &mut impl Handler) -> Result<()> {
        let found = name.trim_end_matches([' ', '\t', '\n', '\r']);
        let open = self.open[place.floor..].last().map(|open| self.names[open.name].qualified());
        let message = match open {
            Some(expected) if expected == found => {
                return self.close_element(place.offset, handler);
            }
            Some(expected) => {
                format!(
                    "the end tag {} does not match the open {}",
                    Quoted(found),
                    Quoted(expected)
                )
            }
            None => format!("the end tag {} has no start tag", Quoted(found)),
        };
        Err(ill_formed(message))
    }

    fn character_data(
        &mut self,
        text: &str,
        raw: &str,
        place: Place,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let offset_of = |at: usize| place.offset + if place.in_source { at as u64 } else { 0 };
        let visible = trim_start(raw);
        let offset = offset_of(if visible.is_empty() { 0 } else { raw.len() - visible.len() });
        if self.open.is_empty() {
            return if is_blank(visible) {
                Ok(())
            } else {
                Err(self.text_outside_root().at(offset))
            };
        }
        if let Some(at) = raw.find("]]>") {
            return Err(ill_formed("text holds ']]>'; write it as ]]&gt;").at(offset_of(at)));
        }
        handler.text(self.lines(text, place), offset)
    }

    fn text_outside_root(&self) -> Fault {
        let side = if self.phase == Phase::Body { "after" } else { "before" };
        ill_formed(format!("text stands {side} the root element"))
            .and("--concatenated passes over text between documents")
    }

    fn declaration(
        &mut self,
        raw: &str,
        phase: Phase,
        offset: u64,
        handler: &mut impl Handler,
    ) -> Result<()> {
        match phase {
            Phase::Start => {}
            Phase::Blank => {
                let message = "white space stands before the XML declaration";
                let fault = Fault::new(Code::LateDeclaration, message);
                if !handler.is_lenient() {
                    return Err(fault.and("--lenient passes over it"));
                }
                handler.warn(fault.at(offset));
            }
            Phase::Prolog => return Err(ill_formed("the XML declaration must come first")),
            Phase::Body => {
                let message = "another XML declaration begins before the document has ended";
                return Err(Fault::new(Code::Truncated, message));
            }
        }
        self.known_declaration = Declaration::parse(raw)?;
        self.apply_known_declaration(offset, handler)
    }

    pub(super) fn apply_known_declaration(
        &mut self,
        offset: u64,
        handler: &mut impl Handler,
    ) -> Result<()> {
        self.phase = Phase::Prolog;
        self.is_standalone = self.known_declaration.is_standalone;
        self.known_declaration.encoding.iter().try_for_each(|label| handler.encoding(label, offset))
    }
}

pub(super) fn check_comment(text: &str) -> Result<()> {
    if text.contains("--") || text.ends_with('-') {
        return Err(ill_formed("a comment holds '--'"));
    }
    Ok(())
}

/// Splits what stands between `<?` and `?>` into target and data.
pub(super) fn instruction(text: &str) -> Result<(&str, &str)> {
    let (target, data) = text.split_at(text.bytes().position(is_space).unwrap_or(text.len()));
    if !is_ncname(target) || target.eq_ignore_ascii_case("xml") {
        let target = Quoted(target);
        return Err(ill_formed(format!("{target} cannot name a processing instruction")));
    }
    Ok((target, trim_start(data)))
}
