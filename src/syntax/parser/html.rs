//! Gives the XML reader the blocks of RDF that a [`Page`] finds in HTML.

use super::{Parser, Step};
use crate::syntax::html::{Page, Part};

impl Parser {
    pub(super) fn read_html(
        &mut self,
        page: &mut Page,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> (usize, Step) {
        let mut at = 0;
        loop {
            let (rest, here) = (&bytes[at..], offset + at as u64);
            // One at a time, so that a fault in any of them has the offset `here`.
            while let Some(tag) = page.made_up.pop_front() {
                let (consumed, step) = self.read_xml(tag.as_bytes(), here, false);
                if step != Step::Starved {
                    if consumed == 0 {
                        page.made_up.push_front(tag);
                    }
                    return (at, step);
                }
            }
            let largest = self.largest_token();
            let (consumed, step) =
                match page.next(rest, here, last, largest, &mut self.state.dispatch.out) {
                    Ok(Part::Html(length)) => {
                        at += length;
                        continue;
                    }
                    Ok(Part::Rdf(length)) => match self.read_xml(&rest[..length], here, false) {
                        (consumed, Step::Starved) if consumed == length => {
                            at += length;
                            continue;
                        }
                        (0, Step::Starved) => self.read_xml(&rest[..length], here, true),
                        // What is left is no whole token, which the next round reports.
                        (consumed, Step::Starved) => {
                            at += consumed;
                            continue;
                        }
                        outcome => outcome,
                    },
                    Ok(Part::OpenRdf | Part::End) => self.read_xml(rest, here, last),
                    Ok(Part::Unknown) => (0, Step::Starved),
                    Err(fault) => {
                        self.abort(fault.at(here));
                        (0, Step::Ended)
                    }
                };
            return (at + consumed, step);
        }
    }
}
