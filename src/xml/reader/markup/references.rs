//! References in content, and the text of the entities that they bring in.

use foldhash::HashSet;
use quick_xml::events::Event;

use super::token::token;
use crate::fault::{Quoted, Result};
use crate::xml::budget::TAG_COST;
use crate::xml::dtd::{Expander, Replacement, recursive};
use crate::xml::names::Meaning;
use crate::xml::reader::{Reader, Taker};
use crate::xml::reference::Reference;
use crate::xml::repair::{Origin, Repairs};
use crate::xml::window::End;
use crate::xml::{Handler, Window, ill_formed};

/// An entity whose text is being read.
struct OpenEntity<'a> {
    name: &'a str,
    unread: &'a str,
    /// The number of elements that were open at its start.
    depth: usize,
}

impl<M: Meaning> Reader<M> {
    /// Takes the reference at `at` and returns its length, or `None` if the window cuts it off.
    pub(super) fn reference<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        if self.open.is_empty() {
            return Err(self.text_outside_root());
        }
        let (text, offset) = (&window.text[at..], window.offset + at as u64);
        let Some((reference, after)) = Reference::parse(&text[1..], self.version) else {
            return Ok(None);
        };
        if let Reference::Character(c) = reference {
            handler.text(c.encode_utf8(&mut [0; 4]), offset)?;
        } else {
            if handler.is_lenient() && offset >= self.text_repairs.1 {
                // Warnings are limited for each run of text, so find where this one ends.
                let end = memchr::memchr(b'<', text.as_bytes());
                let Some(end) = end.or((window.end == End::Input).then_some(text.len())) else {
                    return Ok(None);
                };
                self.text_repairs = (Repairs::default(), offset + end as u64);
            }
            self.expand(reference, offset, handler)?;
        }
        self.tally.count(Taker::QuickXml);
        Ok(Some(text.len() - after.len()))
    }

    /// Reports what a reference stands for. Nested entities are kept on the heap, not the stack.
    fn expand<H: Handler<Meaning = M>>(
        &mut self,
        reference: Reference<'_>,
        offset: u64,
        handler: &mut H,
    ) -> Result<()> {
        let dtd = self.dtd.clone();
        let expander = Expander { dtd: dtd.as_deref(), version: self.version };
        let mut active = HashSet::default();
        let mut entities: Vec<OpenEntity<'_>> = Vec::new();
        let mut next = Some(reference);
        loop {
            if let Some(reference) = next.take() {
                let repairs = &mut self.text_repairs.0;
                repairs.origin = Origin { offset, in_entity: !entities.is_empty() };
                match expander.replacement(reference, repairs, handler)? {
                    Replacement::Character(c) => {
                        handler.text(c.encode_utf8(&mut [0; 4]), offset)?
                    }
                    Replacement::Text("") => {}
                    Replacement::Text(text) => handler.text(text, offset)?,
                    Replacement::Entity { name, .. } if !active.insert(name) => {
                        return Err(recursive(name));
                    }
                    Replacement::Entity { name, text } => {
                        entities.push(OpenEntity { name, unread: text, depth: self.open.len() });
                    }
                }
            }
            let Some(OpenEntity { name, unread, depth }) = entities.last_mut() else {
                return Ok(());
            };
            if let Some(text) = unread.strip_prefix('&') {
                let (reference, after) = Reference::parse_whole(text, self.version);
                (next, *unread) = (Some(reference), after);
            } else if let Some((event, raw)) = token(unread, true)? {
                *unread = &unread[raw.len()..];
                if matches!(event, Event::Start(_) | Event::Empty(_)) {
                    handler.budget().charge(TAG_COST, offset)?;
                }
                self.event(&event, raw, *depth, Origin::entity(offset), handler)?;
            } else if unread.is_empty() && self.open.len() == *depth {
                active.remove(name);
                entities.pop();
            } else {
                let name = Quoted(name);
                return Err(ill_formed(format!("the entity {name} leaves markup unfinished")));
            }
        }
    }
}
