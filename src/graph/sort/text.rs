//! Brings triples together with the keys of their terms when the dictionary is not in memory.
//!
//! Looking each object up in a temporary file would read a block for every triple. But a run's own
//! dictionary does fit in memory, so each run is written once more, in blocks that carry the keys
//! which their triples use. The blocks of all runs for an interval of triples then hold every key
//! that the interval needs, and all reading is sequential.

use std::mem;
use std::sync::Arc;

use foldhash::HashMap;

use super::Layout;
use super::run::NumberedRun;
use super::triples::{begin_sorting, each_run, global, merge_down, merged};
use crate::fault::Result;
use crate::graph::store::{
    Block, Column, Flags, KeyBlock, List, Quad, QuadBlock, Store, Task, tasks,
};
use crate::graph::workspace::Workspace;

const KNOWN_IDS: usize = 1024;
const NO_ID: u64 = u64::MAX;

/// Sorted quads, with their terms.
pub(in crate::graph) struct TextBlock {
    quads: QuadBlock,
    ids: Column,
    /// The key for each of `ids`.
    keys: KeyBlock,
}

type TextList = List<Quad, TextBlock>;

/// An interval of triples, with the blocks that hold their keys.
pub(in crate::graph) type TextTask = Task<Quad, TextBlock>;

impl Block for TextBlock {
    fn size(&self) -> usize {
        self.quads.size() + self.ids.size() + self.keys.size()
    }

    fn encode(&self, out: &mut Vec<u8>) {
        self.quads.encode(out);
        self.ids.encode(out);
        self.keys.encode(out);
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let (quads, ids) = (QuadBlock::decode(bytes)?, Column::decode(bytes)?);
        Some(Self { quads, ids, keys: KeyBlock::decode(bytes)? })
    }
}

/// Tasks that together cover every triple, in order.
pub(in crate::graph) fn with_text(
    workspace: &Workspace,
    runs: &[NumberedRun],
    layout: Layout,
) -> Result<Vec<TextTask>> {
    let fan_in = workspace.fan_in();
    begin_sorting(workspace, runs, super::passes(runs.len(), fan_in) - 1);
    let lists = each_run(workspace, runs, |index, store| {
        let NumberedRun { run, ids } = &runs[index];
        let ids = ids.read_all()?;
        let blocks = run.keys.entries().iter().map(|entry| entry.block.load());
        let blocks = blocks.collect::<Result<Vec<_>>>()?;
        let mut keys = Vec::with_capacity(ids.len());
        blocks.iter().for_each(|block| keys.extend(block.iter()));
        let mut writer = TextWriter::new(workspace, store, layout);
        let mut push =
            |quad| writer.push(global(quad, &ids), |column| keys[id_in(quad, column) as usize]);
        match layout {
            Layout::GraphFirst => run.load_by_graph(ids.len())?.try_for_each(push)?,
            Layout::GraphLast => {
                for entry in run.quads.entries() {
                    entry.block.load()?.unpack().into_iter().try_for_each(&mut push)?;
                }
            }
        }
        writer.finish()
    })?;
    let lists = merge_down(workspace, lists, fan_in, |task, store| {
        let keys = KeysById::load(task)?;
        let mut writer = TextWriter::new(workspace, store, layout);
        for quad in merged(workspace, keys.blocks.iter().map(|block| &block.quads), &task.interval)
        {
            let quad = layout.restore(quad);
            writer.push(quad, |column| {
                let (block, index) = keys.find(id_in(quad, column));
                block.get(index)
            })?;
        }
        writer.finish()
    })?;
    Ok(tasks(lists))
}

/// The id of the term in a column. The last one must hold a graph name.
#[inline]
fn id_in(quad: Quad, column: usize) -> u64 {
    quad[column] - u64::from(column == 3)
}

/// The keys of the terms that an interval of triples uses.
pub(in crate::graph) struct KeysById {
    blocks: Vec<Arc<TextBlock>>,
    /// A block and an index into its keys.
    places: HashMap<u64, (u32, u32)>,
}

impl KeysById {
    pub fn load(task: &TextTask) -> Result<Self> {
        let blocks = task.load()?;
        let mut places = HashMap::default();
        places.reserve(blocks.iter().map(|block| block.ids.len()).sum());
        for (number, block) in (0..).zip(&blocks) {
            for (index, id) in (0..).zip(block.ids.iter()) {
                places.insert(id, (number, index));
            }
        }
        Ok(Self { blocks, places })
    }

    /// The block that has a term's key, and its index there.
    #[inline]
    pub fn find(&self, id: u64) -> (&KeyBlock, usize) {
        let (block, index) = self.places[&id];
        (&self.blocks[block as usize].keys, index as usize)
    }
}

/// Makes a list of quads that come in the order of its layout.
struct TextWriter<'a> {
    store: &'a Store,
    layout: Layout,
    block_size: usize,
    list: TextList,
    quads: Vec<Quad>,
    ids: Vec<u64>,
    keys: KeyBlock,
    /// Ids that the block has, by their low bits. A collision only stores a key twice.
    known: Vec<u64>,
}

impl<'a> TextWriter<'a> {
    fn new(workspace: &Workspace, store: &'a Store, layout: Layout) -> Self {
        Self {
            store,
            layout,
            block_size: workspace.block_size(),
            list: List::default(),
            quads: Vec::new(),
            ids: Vec::new(),
            keys: KeyBlock::default(),
            known: vec![NO_ID; KNOWN_IDS],
        }
    }

    /// `key` gives the term in a column of the quad.
    #[inline]
    fn push<'k>(&mut self, quad: Quad, key: impl Fn(usize) -> (&'k str, Flags)) -> Result<()> {
        let last = self.quads.last().map_or([NO_ID; 4], |&last| self.layout.restore(last));
        for column in 0..3 + usize::from(quad[3] != 0) {
            let id = id_in(quad, column);
            let slot = &mut self.known[id as usize % KNOWN_IDS];
            if quad[column] != last[column] && mem::replace(slot, id) != id {
                let (key, flags) = key(column);
                self.ids.push(id);
                self.keys.push(key, flags);
            }
        }
        self.quads.push(self.layout.arrange(quad));
        if self.keys.size() + size_of_val(&self.quads[..]) >= self.block_size {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(&first) = self.quads.first() {
            let quads = QuadBlock::new(&self.quads);
            let ids = Column::new(self.ids.iter().copied());
            let block = self.store.put(TextBlock { quads, ids, keys: self.keys.take() })?;
            self.list.push(first, self.quads.len(), block);
            self.quads.clear();
            self.ids.clear();
            self.known.fill(NO_ID);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<TextList> {
        self.flush()?;
        Ok(self.list)
    }
}
