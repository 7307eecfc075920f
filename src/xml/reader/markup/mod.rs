//! The quick-xml lane: one token of any kind at a time, with the checks that quick-xml leaves out.

mod content;
mod prolog;
mod references;
mod token;

use quick_xml::events::Event;

use token::token;
pub(crate) use token::token_length;

use super::{Phase, Reader, Taker};
use crate::fault::{Code, Fault, Repair, Result};
use crate::xml::chars::{Version, is_restricted_in_1_1, with_line_feeds, with_line_feeds_of_1_1};
use crate::xml::comment::{comment, instruction};
use crate::xml::names::Meaning;
use crate::xml::repair::{Origin, Repairs};
use crate::xml::window::{End, FILLER, PLACEHOLDER};
use crate::xml::{Handler, Window, ill_formed};

impl<M: Meaning> Reader<M> {
    /// Takes the token at `at` and returns its length, or `None` if the window cuts it off.
    #[inline(never)]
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
        if rest.starts_with('&') {
            return self.reference(window, at, handler);
        }
        let Some((mut event, mut raw)) = token(rest, window.end == End::Input)? else {
            return Ok(None);
        };
        self.tally.count(Taker::QuickXml);
        let written = raw;
        let mut rewritten = replace_placeholders(written, window, at, handler);
        if self.version == Version::V1_1 {
            check_restricted(written, offset, handler)?;
            rewritten = with_line_feeds_of_1_1(rewritten.as_deref().unwrap_or(raw)).or(rewritten);
        }
        if let Some(rewritten) = &rewritten {
            (event, raw) = token(rewritten, true)?.unwrap_or((Event::Eof, ""));
            if let Event::Text(_) = event {
                raw = written;
            }
        }
        self.event(&event, raw, 0, Origin::source(offset), handler)?;
        Ok(Some(written.len()))
    }

    /// Checks and reports one token, which may not close the `outer` outermost elements.
    fn event<H: Handler<Meaning = M>>(
        &mut self,
        event: &Event<'_>,
        raw: &str,
        outer: usize,
        origin: Origin,
        handler: &mut H,
    ) -> Result<()> {
        let phase = self.phase;
        self.phase = match (phase, event) {
            (Phase::Prolog | Phase::Body, _) => phase,
            (Phase::Start | Phase::Blank, Event::Text(_)) => Phase::Blank,
            (_, Event::Text(_) | Event::Comment(_) | Event::PI(_)) => Phase::Remarks,
            _ => Phase::Prolog,
        };
        match event {
            Event::Start(_) | Event::Empty(_) | Event::Decl(_) | Event::DocType(_)
                if phase == Phase::Body && self.open.is_empty() =>
            {
                let message = "another document follows the end of the root element";
                Err(ill_formed(message).and("--concatenated reads them all"))
            }
            Event::Start(tag) => self.start_tag(tag, origin, handler),
            Event::Empty(tag) => {
                self.start_tag(tag, origin, handler)?;
                self.close_element(origin.offset, handler)
            }
            Event::End(_) => self.end_tag(&raw[2..raw.len() - 1], outer, origin, handler),
            Event::Text(text) => self.character_data(text, raw, origin, handler),
            Event::CData(_) if self.open.is_empty() => Err(self.text_outside_root()),
            Event::CData(text) => handler.text(self.normalised(text, origin), origin.offset),
            Event::Comment(text) => {
                let text = comment(text, Repairs::new(origin), handler)?;
                handler.comment(self.normalised(&text, origin))
            }
            Event::PI(_) => {
                let (target, data) = instruction(raw.get(2..raw.len() - 2).unwrap_or_default())?;
                handler.instruction(target, self.normalised(data, origin))
            }
            Event::Decl(_) => self.declaration(raw, phase, origin.offset, handler),
            Event::DocType(_) => self.doctype(raw, origin.offset, handler),
            // `token` gives neither.
            Event::GeneralRef(_) | Event::Eof => Ok(()),
        }
    }

    /// The text with its line ends normalised.
    fn normalised<'a>(&'a mut self, text: &'a str, origin: Origin) -> &'a str {
        if origin.in_entity { text } else { with_line_feeds(text, &mut self.text_scratch) }
    }
}

/// The token at `at` with U+FFFD for its illegal characters, if a lenient validator marked any.
fn replace_placeholders(
    token: &str,
    window: &Window<'_>,
    at: usize,
    handler: &mut impl Handler,
) -> Option<String> {
    if !window.has_placeholders {
        return None;
    }
    let mut places = memchr::memchr_iter(PLACEHOLDER, token.as_bytes());
    let first = at + places.next()?;
    let others = match places.count() {
        0 => String::new(),
        count => format!(", as were {count} more"),
    };
    let warning = Fault::new(Code::IllegalCharacter, window.describe_illegal(first))
        .and(&format!("replaced with U+FFFD{others}"));
    handler.warn(warning.repaired(Repair::Reinterpreted).at(window.offset + first as u64));
    Some(token.replace(char::from(FILLER), "").replace(char::from(PLACEHOLDER), "\u{FFFD}"))
}

/// Reports the first character of a token that XML 1.1 allows only as a reference.
fn check_restricted(token: &str, offset: u64, handler: &mut impl Handler) -> Result<()> {
    let Some((at, c)) = token.char_indices().find(|&(_, c)| is_restricted_in_1_1(c)) else {
        return Ok(());
    };
    let offset = offset + at as u64;
    let message = format!("XML 1.1 allows U+{:04X} only as a reference", u32::from(c));
    let fault = Fault::new(Code::IllegalCharacter, message).at(offset);
    Repairs::new(Origin::source(offset)).read_as("it stands", fault, handler)
}
