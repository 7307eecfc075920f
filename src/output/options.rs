//! What a caller can choose about output.

use super::compress::{Codec, Encoding};
use super::prefixes;
use super::syntax::Syntax;
use crate::fault::{Code, Fault};
#[cfg(feature = "graph")]
use crate::graph::GraphOptions;
use crate::options::{NamedGraphs, check_absolute};

/// The settings of output. Start from `WriteOptions::default()` and assign to its fields.
///
/// The load's [`Options`](crate::Options) bear on output too: `ordered` makes it the same on every
/// run, and a lenient `strictness` leaves out the triples that the syntax cannot express.
/// Unless `named_graphs` asks to merge them, a syntax that [has graphs](Syntax::has_graphs) keeps
/// named graphs, and for any other they are an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The syntax; N-Triples by default.
    pub syntax: Syntax,
    /// In N-Quads and TriG, the graph of each triple that has no name of its own. The default is
    /// its [`Document::graph_name`](crate::Document::graph_name).
    pub graph: Option<String>,
    /// Names and IRIs of prefixes. They come before those that the documents declare.
    pub prefixes: Vec<(String, String)>,
    /// Write each blank node as this IRI followed by its label. An IRI without a path gets
    /// `/.well-known/genid/`, and one that ends in a letter or a digit gets `/`.
    pub skolemize: Option<String>,
    /// Write each distinct triple once, in the order of the sorted graph. It is implied if the
    /// syntax [needs the graph](Syntax::needs_graph).
    pub sort: bool,
    /// The memory and the directory for sorting. Its other fields are not used.
    #[cfg(feature = "graph")]
    pub sorting: GraphOptions,
    /// Call [`Output::next_shard`](super::Output::next_shard) at the first place after this many
    /// bytes where no blank node is split. That is between documents, which makes the load
    /// ordered, or with `skolemize` between subjects.
    pub shard_size: Option<u64>,
    /// Compress the output, on every core. Each shard is a whole compressed file, and `shard_size`
    /// counts the text before compression.
    pub compression: Option<Codec>,
    /// The level of [`compression`](Self::compression), if not the codec's default.
    pub compression_level: Option<u8>,
    /// After HDT, call [`Output::begin_index`](super::Output::begin_index) and write the index that
    /// hdt-cpp and hdt-java otherwise build on first use. It does not go with compression.
    pub hdt_index: bool,
    /// The IRI of the dataset in the header of HDT. The default is `urn:x-rdfbulk:dataset`.
    pub dataset: Option<String>,
}

impl WriteOptions {
    /// Checks the options as [`Converter::new`](super::Converter::new) does.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`], with a message that names the option.
    pub fn validate(&self) -> Result<(), Fault> {
        let refuse = |message: &str| Err(Fault::new(Code::InvalidArgument, message));
        let syntax = self.syntax;
        if self.graph.is_some() && !syntax.has_graphs() {
            return refuse(&format!(
                "{syntax} has no graph names; --graph goes with --to nquads or --to trig"
            ));
        }
        if self.hdt_index && syntax != Syntax::Hdt {
            return refuse(&format!("{syntax} has no index; --hdt-index goes with --to hdt"));
        }
        if self.dataset.is_some() && syntax != Syntax::Hdt {
            return refuse(&format!("{syntax} names no dataset; --dataset goes with --to hdt"));
        }
        if self.is_sorted() && !cfg!(feature = "graph") {
            return refuse("sorted output needs the `graph` feature, which this build lacks");
        }
        #[cfg(feature = "graph")]
        if self.is_sorted() {
            self.sorting.validate()?;
        }
        match self.shard_size {
            Some(0) => return refuse("the size of a shard cannot be 0"),
            Some(_) if !syntax.is_text() => {
                return refuse(&format!("{syntax} cannot be cut into shards"));
            }
            Some(_) if self.is_sorted() && self.skolemize.is_none() => {
                return refuse(
                    "sorted output mixes the documents, so shards would split blank nodes; \
                     --skolemize turns those into IRIs",
                );
            }
            _ => {}
        }
        self.encoding()?;
        self.graph.iter().try_for_each(|graph| check_absolute("graph", graph))?;
        self.dataset.iter().try_for_each(|dataset| check_absolute("dataset", dataset))?;
        if let Some((given, namespace)) = self.skolemize.as_ref().zip(self.skolem_namespace()) {
            prefixes::check_namespace("IRI for blank nodes", given)?;
            prefixes::check_namespace("IRI for blank nodes", &format!("{namespace}label"))?;
        }
        prefixes::check(syntax, &self.prefixes)
    }

    pub(super) fn encoding(&self) -> Result<Option<Encoding>, Fault> {
        if self.compression.is_none() && self.compression_level.is_some() {
            let message = "--level needs --compress, or an output file in .gz or .zst";
            return Err(Fault::new(Code::InvalidArgument, message));
        }
        // Readers disagree on the name of the index of a compressed file.
        if self.compression.is_some() && self.hdt_index {
            let message = "--hdt-index needs an HDT file that is not compressed";
            return Err(Fault::new(Code::InvalidArgument, message));
        }
        self.compression.map(|codec| codec.encoding(self.compression_level)).transpose()
    }

    /// What the load has to do with named graphs, if the caller has `asked` for this.
    pub(super) fn named_graphs(&self, asked: NamedGraphs) -> NamedGraphs {
        match asked {
            NamedGraphs::Merge => NamedGraphs::Merge,
            NamedGraphs::Keep | NamedGraphs::Refuse if self.syntax.has_graphs() => {
                NamedGraphs::Keep
            }
            NamedGraphs::Keep | NamedGraphs::Refuse => NamedGraphs::Refuse,
        }
    }

    pub(super) fn is_sorted(&self) -> bool {
        self.sort || self.syntax.needs_graph()
    }

    /// What stands before a blank node's label in its IRI (RDF 1.1 Concepts, section 3.5).
    pub(super) fn skolem_namespace(&self) -> Option<String> {
        let given = self.skolemize.as_deref()?;
        let is_bare_authority = oxiri::Iri::parse(given).is_ok_and(|iri| {
            iri.authority().is_some()
                && matches!((iri.path(), iri.query(), iri.fragment()), ("" | "/", None, None))
        });
        Some(if is_bare_authority {
            format!("{}/.well-known/genid/", given.strip_suffix('/').unwrap_or(given))
        } else if given.ends_with(char::is_alphanumeric) {
            format!("{given}/")
        } else {
            given.to_owned()
        })
    }
}
