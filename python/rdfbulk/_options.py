"""The keyword arguments of a load."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The loading options of the ``rdfbulk`` command, with ``_`` for ``-``. Sizes are in bytes.

    ``max_warnings`` is the number of warnings of each code that are issued before the rest are
    only counted: 5 by default, ``None`` for all.
    """

    base: str | None
    format: Literal["auto", "rdfxml", "rdf1999", "sub-rdfxml", "rxml", "zml", "treetriples"]
    embedded: bool
    concatenated: bool
    blank_salt: str
    strict: bool
    lenient: bool
    keep_going: bool
    threads: int | None
    ordered: bool
    dictionary: bool
    chunk_size: int | None
    no_mmap: bool
    lane: Literal["auto", "portable", "off"]
    max_depth: int
    max_attributes: int
    max_triple_depth: int
    max_nesting: int
    max_decoder_memory: int
    max_term_size: int
    max_expansion: int
    max_skip_size: int
    max_warnings: int | None
