"""The keyword arguments of a load and of a conversion."""

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

# Type checkers need the names of the syntaxes spelt out. A test holds them to those of the loader.
Syntax = Literal[
    "ntriples",
    "nquads",
    "turtle",
    "trig",
    "rdfxml",
    "sub-rdfxml",
    "treetriples",
    "rxml",
    "zml",
    "hdt",
]


class Options(TypedDict, total=False):
    """The loading options of the ``rdfbulk`` command, with ``_`` for ``-``.

    A size is a number of bytes, or a text such as ``"4G"``.
    ``max_warnings`` is the number of warnings of each code that are issued before the rest are
    only counted: 5 by default, ``None`` for all. ``dictionary_encoded`` gives every column but
    ``object`` a dictionary type; ``dictionary`` is accepted and has no effect.
    ``lint`` adds the warnings of ``rdfbulk check``.

    A statement in a named graph is an error, unless ``graph_column`` adds the column ``graph`` or
    ``merge_graphs`` drops the names. ``graph`` names the graph of the triples that have no name.
    """

    base: str | None
    format: Literal[
        "auto",
        "rdfxml",
        "rdf1999",
        "sub-rdfxml",
        "rxml",
        "zml",
        "treetriples",
        "ntriples",
        "turtle",
        "nquads",
        "trig",
        "hdt",
    ]
    all_formats: bool
    merge_graphs: bool
    graph_column: bool
    graph: str | None
    embedded: bool
    concatenated: bool
    include: str | Sequence[str]
    exclude: str | Sequence[str]
    invalid_iris: Literal["keep", "encode", "drop"]
    lint: bool
    blank_salt: str
    strict: bool
    lenient: bool
    keep_going: bool
    threads: int | None
    ordered: bool
    dictionary: bool
    dictionary_encoded: bool
    chunk_size: int | str | None
    no_mmap: bool
    temp_dir: str | os.PathLike[str] | None
    lane: Literal["auto", "portable", "off"]
    max_depth: int
    max_attributes: int
    max_triple_depth: int
    max_nesting: int
    max_decoder_memory: int | str
    max_term_size: int | str
    max_expansion: int
    max_skip_size: int | str
    max_warnings: int | None


class ConvertOptions(Options, total=False):
    """The loading options, and the output options of ``rdfbulk convert``.

    ``prefixes`` maps names to IRIs. Parquet takes only ``compress`` and ``level`` of these.
    """

    prefixes: Mapping[str, str]
    skolemize: str | None
    shard_size: int | str | None
    sort: bool
    memory: int | str | None
    compress: str | None
    level: int | None
    hdt_index: bool
    dataset: str | None
