//! Gives the XML reader the translation of ZML, and moves its faults back to the ZML.

use super::{Parser, Step};
use crate::fault::Result;
use crate::options::Options;
use crate::syntax::zml::{Progress, Translator};
use crate::xml::Locator;

/// The least that is translated before the XML is read.
const WINDOW: usize = 64 << 10;

pub(super) struct Zml {
    translator: Translator,
    /// The offset up to which the ZML is translated.
    translated: u64,
    /// How translating ended, while its XML is still being read.
    progress: Option<Result<Progress>>,
    /// Stands at the first byte that a fault can still point to.
    locator: Locator,
}

impl Zml {
    pub fn new(options: &Options) -> Self {
        let translator = Translator::new(options);
        Self { translator, translated: 0, progress: None, locator: Locator::default() }
    }

    /// The bytes from `offset` on that no fault can point to any more.
    fn consumed(&self, offset: u64) -> usize {
        (self.locator.position().offset - offset) as usize
    }

    /// Translates what it can of `bytes`, which start at `offset`.
    fn translate(&mut self, bytes: &[u8], offset: u64, last: bool) -> Result<Progress> {
        let rest = &bytes[(self.translated - offset) as usize..];
        let (length, progress) = self.translator.translate(rest, self.translated, last);
        self.translated += length as u64;
        progress.inspect_err(|_| self.translator.give_up())
    }
}

impl Parser {
    pub(super) fn read_zml(
        &mut self,
        zml: &mut Zml,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> (usize, Step) {
        let mut end = (zml.translated - offset) as usize;
        loop {
            let is_resumed = zml.progress.is_some();
            let progress = zml.progress.take().unwrap_or_else(|| {
                // What is held at least doubles, so that a long token costs linear time.
                let held = end - zml.consumed(offset).min(end);
                end = bytes.len().min(end + held.max(WINDOW));
                zml.translate(&bytes[..end], offset, last && end == bytes.len())
            });
            let is_whole = matches!(progress, Ok(Progress::DocumentEnded | Progress::Ended));
            if self.read_translation(zml, bytes, offset, is_whole) == Step::Paused {
                zml.progress = Some(progress);
                return (zml.consumed(offset), Step::Paused);
            }
            // An earlier fault in the XML comes first.
            if let (Err(fault), false) = (&progress, self.has_failed()) {
                self.abort(fault.clone());
            }
            if progress == Ok(Progress::Ended)
                || (self.has_failed() && !self.state.outlives_failures())
            {
                return (zml.consumed(offset), Step::Ended);
            }
            if progress == Ok(Progress::Starved) {
                if end == bytes.len() && !is_resumed {
                    return (zml.consumed(offset), Step::Starved);
                }
                continue;
            }
            zml.translator.clear();
            if let (Ok(_), Some(stream)) = (progress, self.state.stream.clone()) {
                self.begin_xml(stream);
            }
            if self.is_full() {
                return (zml.consumed(offset), Step::Paused);
            }
            end = (zml.translated - offset) as usize;
        }
    }

    /// Reads the XML that is ready. `source` is the ZML from `start` on.
    fn read_translation(&mut self, zml: &mut Zml, source: &[u8], start: u64, last: bool) -> Step {
        let source = &source[zml.consumed(start)..];
        let known = self.state.dispatch.out.batch.fault_mark();
        let xml = zml.translator.xml();
        let (bytes, offset) = xml.ready();
        let (consumed, step) = self.read_xml(bytes, offset, last);
        let source_of = |offset| xml.source_of(offset).unwrap_or(zml.translated);
        let out = &mut self.state.dispatch.out;
        out.batch.faults_since(known).for_each(|fault| fault.move_offset(source_of));
        // Located here, or the offset of a fault that is placed by one would be moved twice.
        let mut bookmarks: Vec<_> = out.new_bookmarks().collect();
        bookmarks.iter_mut().for_each(|bookmark| bookmark.move_offset(source_of));
        zml.locator.locate(bookmarks.into_iter(), source);
        xml.consume(consumed);
        // A token that failed may have left marks, although it does not count as translated.
        let needed = xml.earliest_source().unwrap_or(u64::MAX).min(zml.translated);
        let passed = needed.saturating_sub(zml.locator.position().offset);
        zml.locator.advance(&source[..passed as usize]);
        step
    }
}
