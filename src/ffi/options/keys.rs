//! The numbers of the options.

/// An `RDFBULK_OPTION_` key. Its kind is text, number or flag (a number that is 0, the default,
/// or 1).
pub type rdfbulk_option = u32;

/// Text: the base IRI of inputs that name none. The default is each document's own location.
pub const RDFBULK_OPTION_BASE: rdfbulk_option = 1;
/// Text: the syntax of inputs that name none: "auto" (the default), "rdfxml", "rdf1999",
/// "sub-rdfxml", "rxml", "zml", "treetriples", "ntriples", "turtle", "nquads", "trig" or "hdt".
pub const RDFBULK_OPTION_FORMAT: rdfbulk_option = 2;
/// Text: which faults are errors and which are warnings: "default", "strict" or "lenient". The last
/// two are the command's --strict and --lenient.
pub const RDFBULK_OPTION_STRICTNESS: rdfbulk_option = 3;
/// Text: mixed into every blank-node label, to keep two loads of one location apart.
pub const RDFBULK_OPTION_BLANK_SALT: rdfbulk_option = 4;
/// Text: the instructions that scan text, for tests and measurements: "auto" (the default),
/// "portable" or "off".
pub const RDFBULK_OPTION_LANE: rdfbulk_option = 5;
/// Text: a glob; each call adds one. If there are any, the search of a directory or archive takes
/// only the files that match one, whatever their extensions.
pub const RDFBULK_OPTION_INCLUDE: rdfbulk_option = 6;
/// Text: a glob for files that the search of a directory or archive leaves out; each call adds one.
pub const RDFBULK_OPTION_EXCLUDE: rdfbulk_option = 7;
/// Text: what becomes of an IRI that is still not valid after repair: "keep" (the default),
/// "encode" (percent-encode what makes it invalid) or "drop" (leave out its triples).
pub const RDFBULK_OPTION_INVALID_IRIS: rdfbulk_option = 8;
/// Text: what becomes of the named graphs of N-Quads and TriG: "refuse" (the default; a triple in one
/// is `RDFBULK_CODE_NAMED_GRAPH`), "keep" (in the `graphs` of batches and blocks) or "merge" (drop the
/// names, as --merge-graphs does). Unless it is "merge", a converter keeps them in N-Quads and TriG,
/// and refuses them in any other syntax. Since 1.2.
pub const RDFBULK_OPTION_NAMED_GRAPHS: rdfbulk_option = 9;
/// Number: worker threads, at most 1024. The default, 0, means one for each core.
pub const RDFBULK_OPTION_THREADS: rdfbulk_option = 100;
/// Number: bytes of a large document that a worker takes at a time. The default, 0, means a tuned
/// size. It never changes the result.
pub const RDFBULK_OPTION_CHUNK_SIZE: rdfbulk_option = 101;
/// Flag: deliver documents in input order, each one ending before the next begins. This suits a
/// store that has one transaction at a time.
pub const RDFBULK_OPTION_ORDERED: rdfbulk_option = 200;
/// Flag: give every IRI a dense id that holds throughout the load.
pub const RDFBULK_OPTION_DICTIONARY: rdfbulk_option = 201;
/// Flag: read each `rdf:RDF` element inside any XML.
pub const RDFBULK_OPTION_EMBEDDED: rdfbulk_option = 202;
/// Flag: read many documents from each stream, and pass over the text between them.
pub const RDFBULK_OPTION_CONCATENATED: rdfbulk_option = 203;
/// Flag: after a failed document, load the others. Its error then shows only at its end and in
/// `RDFBULK_COUNT_FAILED_DOCUMENTS`, and the load as a whole succeeds.
pub const RDFBULK_OPTION_KEEP_GOING: rdfbulk_option = 204;
/// Flag: read files, never map them. A mapped file must not be changed at all during the load:
/// one that is cut short raises SIGBUS, and any other change is undefined behaviour.
pub const RDFBULK_OPTION_NO_MMAP: rdfbulk_option = 205;
/// Flag: also warn of what is allowed but probably a mistake, such as an ill-typed literal, and give
/// each error and warning its `rdfbulk_error_excerpt`, as `rdfbulk check` does. It costs speed.
pub const RDFBULK_OPTION_LINT: rdfbulk_option = 206;
/// Flag: make the search of a directory or archive take the files of every syntax that can be read.
/// Since 1.2.
pub const RDFBULK_OPTION_ALL_FORMATS: rdfbulk_option = 207;
/// Number: open elements, or open brackets in Turtle and TriG (100,000).
pub const RDFBULK_OPTION_MAX_DEPTH: rdfbulk_option = 300;
/// Number: attributes on one element (10,000).
pub const RDFBULK_OPTION_MAX_ATTRIBUTES: rdfbulk_option = 301;
/// Number: triple terms inside each other (64).
pub const RDFBULK_OPTION_MAX_TRIPLE_DEPTH: rdfbulk_option = 302;
/// Number: archives and compressed streams inside each other (8; more than 64 counts as 64).
pub const RDFBULK_OPTION_MAX_NESTING: rdfbulk_option = 303;
/// Number: bytes that one xz or zstd decoder may allocate (256 MiB).
pub const RDFBULK_OPTION_MAX_DECODER_MEMORY: rdfbulk_option = 304;
/// Number: bytes in one term (128 MiB; at most 1 GiB).
pub const RDFBULK_OPTION_MAX_TERM_SIZE: rdfbulk_option = 305;
/// Number: bytes that entities may expand to for each byte of the document (100).
pub const RDFBULK_OPTION_MAX_EXPANSION: rdfbulk_option = 306;
/// Number: bytes of markup that a lenient load holds back while it cannot tell how to repair it
/// (16 MiB).
pub const RDFBULK_OPTION_MAX_SKIP_SIZE: rdfbulk_option = 307;

/// Flag: sort the triples and drop duplicates. A loader then gives an `rdfbulk_graph`, and a
/// converter writes each triple once, in an order that is the same on every run.
pub const RDFBULK_OPTION_SORT: rdfbulk_option = 400;
/// Number: bytes of memory for sorting and for the threads of its load, beyond which sorting uses
/// temporary files. The default, 0, means a share of the memory of the machine or its container.
pub const RDFBULK_OPTION_MEMORY: rdfbulk_option = 401;
/// Text: the directory for those files, and for the copy that any load makes of compressed or streamed
/// HDT. They vanish however the process ends. The default is the system's.
pub const RDFBULK_OPTION_TEMP_DIR: rdfbulk_option = 402;
/// Text: the graph name of each triple that has none of its own, in an `rdfbulk_graph`, N-Quads or TriG.
pub const RDFBULK_OPTION_GRAPH: rdfbulk_option = 403;
/// Flag: unless `RDFBULK_OPTION_GRAPH` is set, an `rdfbulk_graph` gives such a triple the `graph_name`
/// of its document, as a converter to N-Quads does.
pub const RDFBULK_OPTION_DOCUMENT_GRAPHS: rdfbulk_option = 404;
/// Text: the syntax that a converter writes: "ntriples" (the default), "nquads", "turtle", "trig",
/// "rdfxml", "sub-rdfxml", "treetriples", "rxml", "zml" or "hdt". Sub-RDF/XML, TreeTriples and HDT are
/// always sorted.
pub const RDFBULK_OPTION_TO: rdfbulk_option = 500;
/// Text: "NAME=IRI", a prefix that a converter uses beside those of the source; each call adds one.
pub const RDFBULK_OPTION_PREFIX: rdfbulk_option = 501;
/// Text: an IRI under which a converter turns blank nodes into IRIs.
pub const RDFBULK_OPTION_SKOLEMIZE: rdfbulk_option = 502;
/// Number: bytes after which a converter starts a new, self-contained file; 0, the default, means
/// never. It cuts only between documents, unless `RDFBULK_OPTION_SKOLEMIZE` is set.
pub const RDFBULK_OPTION_SHARD_SIZE: rdfbulk_option = 503;
/// Text: the compression of a converter's output: "gzip" or "zstd". The default is none, or what the
/// extension of its path asks for. Since 1.2.
pub const RDFBULK_OPTION_COMPRESS: rdfbulk_option = 504;
/// Number: the level of that compression: 1 to 9 for gzip, and 1 to 22 for zstd. The default, 0,
/// means 2 and 3. Since 1.2.
pub const RDFBULK_OPTION_LEVEL: rdfbulk_option = 505;
/// Flag: beside an HDT file, a converter writes the index that hdt-cpp and hdt-java otherwise build on
/// first use. Its name is that of the file followed by ".index.v1-1". It needs
/// `rdfbulk_converter_new_for_path`, and no compression. Since 1.2.
pub const RDFBULK_OPTION_HDT_INDEX: rdfbulk_option = 506;
/// Text: the IRI of the dataset in the header of HDT. The default is "urn:x-rdfbulk:dataset".
/// Since 1.2.
pub const RDFBULK_OPTION_DATASET: rdfbulk_option = 507;
