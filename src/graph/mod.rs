//! The sorted graph of a load: every term once with a dense id, and every triple once.
//!
//! A store that is given these can build its dictionary and its indexes by appending.
//!
//! ```
//! use rdfbulk::graph::{Graph, GraphOptions, Order};
//! use rdfbulk::{Input, Options};
//!
//! let document = r#"<rdf:Description xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
//!     rdf:about="http://example.org/a" rdf:value="x"><rdf:value>x</rdf:value></rdf:Description>"#;
//! let inputs = [Input::bytes(document)];
//! let (graph, summary) = Graph::load(inputs, &Options::default(), &GraphOptions::default())?;
//! assert_eq!((summary.triples, graph.counts().triples), (2, 1));
//!
//! assert_eq!(graph.id("http://example.org/a")?, Some(1));
//! assert_eq!(graph.key(0)?.as_deref(), Some(r#""x""#));
//! for block in graph.triples(Order::Osp) {
//!     assert_eq!(block?.ids(), [[0, 1, 2]]);
//! }
//! # Ok::<(), rdfbulk::Fault>(())
//! ```
//!
//! Ids follow the byte order of the terms' keys, which [`Term`] describes. So they depend on
//! nothing but the set of triples.

// The load's workers fill *runs*: as many triples as fit in a share of the memory, with a
// dictionary of their own. A full run's keys are sorted, and all of it is kept in lists, which go to
// a temporary file when memory is short (`store`). The runs' dictionaries are then merged, which
// gives each run the ids of its terms (`numbered`). Any order of the triples is made by sorting each
// run and merging (`sort`).

mod builder;
mod handle;
mod memory;
mod numbered;
mod options;
mod prefixes;
mod read;
mod sort;
mod store;
mod term;
mod threads;
mod workspace;

use std::fmt;
use std::sync::Arc;

pub use builder::Builder;
pub use handle::{Handle, Phase, Progress};
pub use memory::default_memory;
pub(crate) use numbered::Numbered;
pub use options::{GraphNames, GraphOptions};
pub use read::{Batches, DEFAULT_GRAPH, TermBlock, Terms, TripleBlock, Triples};
pub use sort::Order;
pub(crate) use sort::{Census, Layout, QuadMerge, RowSorter};
pub(crate) use store::{Flags, KeyReader, List, RowReader, RowWriter, Spool, Store, common_prefix};
pub use term::Term;
pub(crate) use threads::Sorter;

use crate::batch::Prefix;
use crate::fault::Fault;
use crate::input::Input;
use crate::load::{Loader, Summary};
use crate::options::Options;
use read::TermIndex;

/// The set of a load's triples, sorted and encoded as ids.
///
/// Clones share the data, and any number of threads may read it. Its temporary files vanish with
/// the last clone or iterator.
#[derive(Clone)]
pub struct Graph(Arc<Contents>);

struct Contents {
    /// Every other order is made from this.
    numbered: Numbered,
    terms: TermIndex,
    spo: List,
    triples: u64,
}

/// Where the graph names of a [`Graph`] come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    None,
    /// All come from [`GraphOptions::names`].
    Assigned,
    /// Some triples have names of their own.
    Own,
}

/// The size of a [`Graph`], and what it took to sort it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Terms, whose ids are `0..terms`.
    pub terms: u64,
    /// Distinct triples. One that has several graph names counts once for each.
    pub triples: u64,
    /// Terms that are the subject of a triple.
    pub subjects: u64,
    /// Terms that are the predicate of a triple.
    pub predicates: u64,
    /// Terms that are the object of a triple.
    pub objects: u64,
    /// Bytes that have been written to temporary files so far.
    pub spilled_bytes: u64,
    /// Passes that merging the terms took. More memory makes them fewer.
    pub merge_passes: u64,
}

impl Graph {
    fn new(numbered: Numbered) -> Result<Self, Fault> {
        let spo = numbered.clone().into_sorted(Order::Spo.columns())?;
        let terms = TermIndex::new(numbered.dictionary.keys());
        Ok(Self(Arc::new(Contents { numbered, terms, triples: spo.len(), spo })))
    }

    /// Loads the inputs into a graph. To see the warnings, or to watch the progress, use a
    /// [`Builder`].
    ///
    /// If [`GraphOptions::threads`] is 0, [`Options::threads`] counts for the graph too.
    ///
    /// # Errors
    /// Those of [`Loader`] and of [`Builder`].
    pub fn load(
        inputs: impl IntoIterator<Item = Input>,
        options: &Options,
        graph_options: &GraphOptions,
    ) -> Result<(Self, Summary), Fault> {
        options.validate()?;
        graph_options.validate()?;
        let (mut options, mut graph_options) = (options.clone(), graph_options.clone());
        if graph_options.threads == 0 {
            graph_options.threads = options.threads;
        }
        graph_options.share_with(&mut options);
        let builder = Builder::new(&graph_options)?;
        let shared = builder.clone();
        let mut loader = Loader::start_with(inputs, &options, move |batch| shared.add(&batch))?;
        loader.by_ref().try_for_each(Result::flatten)?;
        let summary = loader.summary();
        drop(loader);
        Ok((builder.finish()?, summary))
    }

    /// How many terms and triples there are.
    pub fn counts(&self) -> Counts {
        let Numbered { dictionary, sorter, .. } = &self.0.numbered;
        let Census { terms, subjects, predicates, objects, .. } = dictionary.census;
        Counts {
            terms,
            triples: self.0.triples,
            subjects,
            predicates,
            objects,
            spilled_bytes: sorter.workspace.spilled_bytes(),
            merge_passes: dictionary.passes() as u64,
        }
    }

    /// The prefixes that the documents declare, sorted by name. Where documents disagree, the one
    /// whose name sorts first wins.
    pub fn prefixes(&self) -> &[Prefix] {
        &self.0.numbered.prefixes
    }

    /// Whether the triples have graph names: some have [their own](crate::Batch::graph), or
    /// [`GraphOptions::names`] gives them names.
    pub fn has_names(&self) -> bool {
        self.0.numbered.has_names()
    }

    /// A handle for progress and cancellation. It is the one that the builder had.
    pub fn handle(&self) -> Handle {
        self.0.numbered.handle().clone()
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph").field("counts", &self.counts()).finish_non_exhaustive()
    }
}
