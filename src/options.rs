//! What a caller can choose about a load.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use crate::allowance::Allowance;
use crate::fault::{Code, Fault, Quoted};
use crate::format::Format;

/// The settings of a load. Start from `Options::default()` and assign to its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The base IRI of every document whose input names none. The default is the document's own
    /// `file:` IRI.
    pub base: Option<String>,
    /// Worker threads; 0, the default, means one for each core.
    pub threads: usize,
    /// Bytes of a large document that one worker takes at a time; 0, the default, means a tuned
    /// size. It never changes the result.
    pub chunk_size: usize,
    /// Deliver documents in input order.
    pub ordered: bool,
    /// Give every IRI a dense id that holds throughout the load.
    pub dictionary: bool,
    /// The syntax of every document whose input names none.
    pub format: Format,
    /// What becomes of the named graphs of N-Quads and TriG.
    pub named_graphs: NamedGraphs,
    /// Make the search of a directory or archive take the files of every syntax that can be read.
    pub all_formats: bool,
    /// Read each `rdf:RDF` element inside any XML.
    pub embedded: bool,
    /// Read many documents from each stream, and pass over the text between them.
    pub concatenated: bool,
    /// Globs. If there are any, the search of a directory or archive takes only the files that
    /// match one, whatever their extensions.
    pub include: Vec<String>,
    /// Globs for files that the search of a directory or archive leaves out.
    pub exclude: Vec<String>,
    /// Which faults are errors and which are warnings.
    pub strictness: Strictness,
    /// What becomes of an IRI that is still not valid after mending.
    pub invalid_iris: InvalidIris,
    /// Also warn of what is allowed but probably a mistake, such as an ill-typed literal, and give
    /// each fault its [`Excerpt`](crate::Excerpt). It needs the `lint` feature, and costs speed.
    pub lint: bool,
    /// After a failed document, load the others.
    pub keep_going: bool,
    /// Mixed into every blank-node label, to keep two loads of one location apart.
    pub blank_salt: String,
    /// Map large files into memory (the default) rather than read them.
    ///
    /// **A mapped file must not be changed at all during the load**, by this process or another. One
    /// that is cut short, or that the disk fails to read, raises `SIGBUS`, which ends the process: the
    /// library installs no handler. Any other change is undefined behaviour, although it usually ends
    /// as a [`Code::Io`] error. Renaming, replacing or removing the file is no change.
    ///
    /// Turn this off unless you can promise that. A file that changes is then just that error.
    pub memory_map: bool,
    /// Set if the load has to keep within the memory of a sort.
    pub(crate) memory_shares: Option<MemoryShares>,
    /// The instructions that scan XML. It never changes the result.
    pub lane: Lane,
    /// Bounds on what an input may ask for.
    pub limits: Limits,
    /// Where HDT is copied before it is read, if it is a stream, compressed or in an archive and has
    /// more than 256 KiB. The copy has no name, and vanishes however the process ends. The default is
    /// [`std::env::temp_dir`], or in a conversion the `temp_dir` of its sorting if that is set.
    pub temp_dir: Option<PathBuf>,
}

/// Bytes that the parts of a load may use which are otherwise not bounded by its threads.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "graph"), allow(dead_code))]
pub(crate) struct MemoryShares {
    /// All compressed streams together, to decode on several cores.
    pub decoding: usize,
    /// The tables of `rdf:ID` values of all documents together. Older values go to temporary files.
    pub id_tables: Arc<Allowance>,
    /// The filters of all such files together.
    pub id_filters: Arc<Allowance>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            base: None,
            threads: 0,
            chunk_size: 0,
            ordered: false,
            dictionary: false,
            format: Format::Auto,
            named_graphs: NamedGraphs::Refuse,
            all_formats: false,
            embedded: false,
            concatenated: false,
            include: Vec::new(),
            exclude: Vec::new(),
            strictness: Strictness::Default,
            invalid_iris: InvalidIris::Keep,
            lint: false,
            keep_going: false,
            blank_salt: String::new(),
            memory_map: true,
            memory_shares: None,
            lane: Lane::Auto,
            limits: Limits::default(),
            temp_dir: None,
        }
    }
}

impl Options {
    const MOST_THREADS: usize = 1024;

    /// Checks the options as the start of a load does.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`], with a message that names the option.
    pub fn validate(&self) -> Result<(), Fault> {
        let refuse = |message: &str| Err(Fault::new(Code::InvalidArgument, message));
        if self.threads > Self::MOST_THREADS {
            return refuse("a load can have at most 1024 threads");
        }
        if self.limits.term_size > 1 << 30 {
            return refuse("the limit on the size of a term can be at most 1 GiB");
        }
        if self.lint && !cfg!(feature = "lint") {
            return refuse("rdfbulk was built without the `lint` feature");
        }
        for glob in self.include.iter().chain(&self.exclude) {
            if let Err(error) = globset::Glob::new(glob) {
                return refuse(&format!("{} is not a glob: {}", Quoted(glob), error.kind()));
            }
        }
        self.base.iter().try_for_each(|base| check_absolute("base", base))
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => {
                std::thread::available_parallelism().map_or(1, usize::from).min(Self::MOST_THREADS)
            }
            chosen => chosen,
        }
    }
}

/// Refuses an argument that is not an absolute IRI. `role` says what it is for.
pub(crate) fn check_absolute(role: &str, iri: &str) -> Result<(), Fault> {
    oxiri::Iri::parse(iri).map(drop).map_err(|error| {
        let message = format!("the {role} {} is not an absolute IRI: {error}", Quoted(iri));
        Fault::new(Code::InvalidArgument, message)
    })
}

/// Bounds on what an input may ask for. Reaching one is an error with [`Code::Limit`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Open elements or brackets (`--max-depth`, 100,000).
    pub depth: u64,
    /// Attributes on one element (`--max-attributes`, 10,000).
    pub attributes: u64,
    /// Triple terms inside each other (`--max-triple-depth`, 64).
    pub triple_depth: u64,
    /// Archives and compressed streams inside each other (`--max-nesting`, 8).
    pub nesting: u64,
    /// Bytes that one xz or zstd decoder may allocate (`--max-decoder-memory`, 256 MiB).
    pub decoder_memory: u64,
    /// Bytes in one term (`--max-term-size`, 128 MiB; at most 1 GiB).
    pub term_size: u64,
    /// Bytes that entities may expand to for each byte of the document so far, beyond a first
    /// 4 MiB (`--max-expansion`, 100).
    pub expansion: u64,
    /// Bytes into a triple term, or into a property element whose object is not yet known, up to
    /// which a lenient load can repair a fault (`--max-skip-size`, 16 MiB).
    pub skip_size: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 100_000,
            attributes: 10_000,
            triple_depth: 64,
            nesting: 8,
            decoder_memory: 256 << 20,
            term_size: 128 << 20,
            expansion: 100,
            skip_size: 16 << 20,
        }
    }
}

/// Defines an option whose values have names; the first value is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $choice:ident, $what:literal {
        $($(#[$value_doc:meta])* $value:ident = $name:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$value_doc])* $value,)*
        }

        impl $choice {
            /// Every value of this release.
            pub const ALL: &[Self] = &[$(Self::$value),*];

            /// The name that [`FromStr`] reads.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)*
                }
            }
        }

        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $choice {
            type Err = Fault;

            fn from_str(name: &str) -> Result<Self, Fault> {
                Self::ALL.iter().copied().find(|value| value.name() == name).ok_or_else(|| {
                    let known = [$($name),*].join(", ");
                    let message = format!("{} is not a {}; choose from {known}", Quoted(name), $what);
                    Fault::new(Code::InvalidArgument, message)
                })
            }
        }
    };
}

pub(crate) use choice;

choice! {
    /// What becomes of the named graphs of N-Quads and TriG.
    NamedGraphs, "treatment of named graphs" {
        /// A statement in a named graph is an error, so that graphs are never merged unasked.
        #[default]
        Refuse = "refuse",
        /// Deliver the names, in [`Batch::graph`](crate::Batch::graph).
        Keep = "keep",
        /// Drop the names (`--merge-graphs`).
        Merge = "merge",
    }
}

choice! {
    /// Which faults are errors and which are warnings.
    Strictness, "strictness" {
        /// Mend invalid IRIs and language tags with a warning; refuse every other fault.
        #[default]
        Default = "default",
        /// Refuse every fault.
        Strict = "strict",
        /// Also repair what the specifications forbid. A fault costs only the attribute, text or
        /// element that holds it.
        Lenient = "lenient",
    }
}

choice! {
    /// What becomes of an IRI that is still not valid after mending.
    InvalidIris, "treatment of invalid IRIs" {
        /// Keep it. Strict parsers refuse the output.
        #[default]
        Keep = "keep",
        /// Percent-encode what makes it invalid.
        Encode = "encode",
        /// Leave out the triples that hold it.
        Drop = "drop",
    }
}

choice! {
    /// The instructions that scan XML. The choice exists for tests and measurements.
    Lane, "lane" {
        /// The widest vectors that this processor has.
        #[default]
        Auto = "auto",
        /// 128-bit vectors, which every x86-64 and aarch64 processor has.
        Portable = "portable",
        /// No vector lane: quick-xml reads everything.
        Off = "off",
    }
}
