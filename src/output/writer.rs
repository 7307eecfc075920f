//! Joins blocks into whole documents, on the thread that writes.

use std::sync::{Arc, OnceLock};

use super::block::{Block, Blocks, CLOSE_GRAPH, Cut, Cutting, Punctuation};
use super::destination::{Output, Written, write_failed};
use super::options::WriteOptions;
use super::preview::Preview;
use super::syntaxes::{Formatter, ShortForms};
use crate::batch::Batch;
use crate::fault::Result;
use crate::load::{Summary, note_result_size};

/// Ends the preview of batches that hold next to nothing but warnings.
const MOST_HELD: usize = 1024;

/// What a worker hands to the [`Writer`].
pub(super) enum Piece {
    /// The prefixes were not chosen yet.
    Unformatted(Batch),
    Formatted(Block),
}

/// The workers' side of a [`Writer`].
#[derive(Clone, Default)]
pub(super) struct SharedFormatter(Arc<OnceLock<Formatter>>);

impl SharedFormatter {
    /// Never waits, so that the batches of the preview can always get through.
    pub fn prepare(&self, batch: Batch) -> Piece {
        match self.0.get() {
            Some(formatter) => {
                let block = formatter.format(&batch);
                note_result_size(block.footprint());
                Piece::Formatted(block)
            }
            None => Piece::Unformatted(batch),
        }
    }
}

pub(super) struct Writer<'a> {
    options: &'a WriteOptions,
    blocks: Blocks,
    formatter: SharedFormatter,
    preview: Preview,
    /// The batches of the preview.
    held: Vec<Batch>,
    file: File<'a>,
}

impl<'a> Writer<'a> {
    /// `preview` and `short_forms` hold what is known before the first batch.
    pub fn new(
        options: &'a WriteOptions,
        blocks: Blocks,
        preview: Preview,
        short_forms: Option<ShortForms>,
        output: &'a mut dyn Output,
    ) -> Self {
        let file = File {
            output,
            shard_size: options.shard_size.unwrap_or(u64::MAX),
            cutting: blocks.cutting,
            size: 0,
            last: None,
            written: Written::default(),
        };
        let formatter = SharedFormatter::default();
        if !options.syntax.has_prefixes() {
            let new = || Formatter::new(options, blocks.clone(), &preview, short_forms);
            formatter.0.get_or_init(new);
        }
        Self { options, blocks, formatter, preview, held: Vec::new(), file }
    }

    pub fn formatter(&self) -> SharedFormatter {
        self.formatter.clone()
    }

    pub fn output(&mut self) -> &mut dyn Output {
        self.file.output
    }

    fn new_formatter(&self) -> Formatter {
        Formatter::new(self.options, self.blocks.clone(), &self.preview, None)
    }

    pub fn write(&mut self, piece: Piece) -> Result<()> {
        match (piece, self.formatter.0.get()) {
            (Piece::Formatted(block), Some(formatter)) => self.file.add(block, formatter),
            (Piece::Unformatted(batch), Some(formatter)) => {
                self.file.add(formatter.format(&batch), formatter)
            }
            (Piece::Unformatted(batch), None) => {
                self.preview.add(&batch);
                self.held.extend(Some(batch).filter(|batch| !batch.triples().is_empty()));
                let is_over = self.preview.is_complete() || self.held.len() >= MOST_HELD;
                if is_over { self.end_preview() } else { Ok(()) }
            }
            (Piece::Formatted(_), None) => unreachable!("only the formatter makes blocks"),
        }
    }

    /// Chooses the prefixes if that is still to do, and writes the batches that were held for it.
    pub fn end_preview(&mut self) -> Result<()> {
        let formatter = self.formatter.0.get_or_init(|| self.new_formatter());
        self.held.drain(..).try_for_each(|batch| self.file.add(formatter.format(&batch), formatter))
    }

    /// `load` is what was read. The writer's own warnings are added to it.
    pub fn finish(mut self, load: Summary) -> Result<Written> {
        self.end_preview()?;
        let formatter = self.formatter.0.get_or_init(|| self.new_formatter());
        self.file.written.load += load;
        self.file.finish(formatter)
    }
}

/// The file that is being written.
struct File<'a> {
    output: &'a mut dyn Output,
    shard_size: u64,
    cutting: Cutting,
    size: u64,
    last: Option<LastTriple>,
    written: Written,
}

/// What the next block has to know of the triple before it.
struct LastTriple {
    graph: Vec<u8>,
    subject: Vec<u8>,
    predicate: Vec<u8>,
    document: u64,
    punctuation: Option<Punctuation>,
}

impl File<'_> {
    fn add(&mut self, mut block: Block, formatter: &Formatter) -> Result<()> {
        block.warnings.iter().for_each(|warning| self.output.warning(warning));
        self.written.load.warnings += block.warnings.len() as u64;
        self.written.left_out += block.left_out;
        self.written.triples += block.triples;
        if !block.text.is_empty() {
            let mut start = self.join(&block, formatter)?;
            for Cut { at, graph } in &block.cuts {
                if self.size + (at - start) as u64 >= self.shard_size {
                    self.write(&block.text[start..*at])?;
                    self.next_shard_inside(&block.text[graph.clone()], formatter)?;
                    start = *at;
                }
            }
            self.write(&block.text[start..])?;
            self.last = Some(LastTriple {
                graph: block.text[block.last.graph.clone()].to_vec(),
                subject: block.text[block.last.subject.clone()].to_vec(),
                predicate: block.text[block.last.predicate.clone()].to_vec(),
                document: block.last.document,
                punctuation: block.punctuation,
            });
        }
        block.error.take().map_or(Ok(()), Err)
    }

    /// Writes what stands before the block, as if it were one with the block before it. Returns
    /// how much of its start is not needed then.
    fn join(&mut self, block: &Block, formatter: &Formatter) -> Result<usize> {
        let Some(last) = self.last.take() else {
            return self.begin(formatter).map(|()| 0);
        };
        let first = &block.first;
        let begins_part =
            self.cutting == Cutting::BetweenDocuments && first.document != last.document;
        let is_same_graph = block.text[first.graph.clone()] == last.graph;
        if let Some(punctuation) = last.punctuation {
            if !begins_part && is_same_graph && block.text[first.subject.clone()] == last.subject {
                let (between, skipped) = match block.text[first.predicate.clone()] == last.predicate
                {
                    true => (punctuation.next_object, first.predicate.end),
                    false => (punctuation.next_predicate, first.subject.end),
                };
                return self.write(between.as_bytes()).map(|()| skipped);
            }
            self.write(punctuation.end_subject.as_bytes())?;
        }
        let open_graph: &[u8] = if is_same_graph {
            &last.graph
        } else {
            self.close_graph(&last.graph)?;
            &[]
        };
        let may_cut = begins_part || self.cutting == Cutting::BetweenSubjects;
        if may_cut && self.size >= self.shard_size {
            self.next_shard_inside(open_graph, formatter)?;
        }
        Ok(open_graph.len())
    }

    /// `opening` is the text that has opened the graph. The default graph has none.
    fn close_graph(&mut self, opening: &[u8]) -> Result<()> {
        if opening.is_empty() { Ok(()) } else { self.write(CLOSE_GRAPH) }
    }

    /// Closes the graph that `opening` has opened, and opens it again in the next shard.
    fn next_shard_inside(&mut self, opening: &[u8], formatter: &Formatter) -> Result<()> {
        self.close_graph(opening)?;
        self.next_shard(formatter)?;
        self.write(opening)
    }

    fn begin(&mut self, formatter: &Formatter) -> Result<()> {
        self.size = 0;
        self.written.shards += 1;
        self.write(formatter.header())
    }

    fn next_shard(&mut self, formatter: &Formatter) -> Result<()> {
        self.write(formatter.footer())?;
        self.output.next_shard().map_err(write_failed)?;
        self.begin(formatter)
    }

    fn finish(mut self, formatter: &Formatter) -> Result<Written> {
        let mut has_content = self.last.is_some();
        match self.last.take() {
            None => self.begin(formatter)?,
            Some(last) => {
                self.write(last.punctuation.map_or("", |it| it.end_subject).as_bytes())?;
                self.close_graph(&last.graph)?;
            }
        }
        formatter.write_postponed(&mut |text| {
            if std::mem::replace(&mut has_content, true) && self.size >= self.shard_size {
                self.next_shard(formatter)?;
            }
            self.write(text)
        })?;
        self.write(formatter.footer())?;
        Ok(self.written)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += bytes.len() as u64;
        self.written.bytes += bytes.len() as u64;
        if bytes.is_empty() { Ok(()) } else { self.output.write(bytes).map_err(write_failed) }
    }
}
