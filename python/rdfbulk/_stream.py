"""``read`` and the stream that it returns."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Unpack, cast

import pyarrow as pa
from pyarrow import fs

from . import _feeding, _files, _native
from ._faults import LoadError, LoadWarning
from ._feeding import Fed, Readable
from ._options import Options

Input = str | bytes | os.PathLike[str] | os.PathLike[bytes] | Readable

# Markup, or the NUL of UTF-16, a compressed stream or an archive.
_CONTENT = re.compile(r"\ufeff?\s*<|[^\0]*\0")


class _Columns:
    def __arrow_c_schema__(self) -> object:
        return _native.export_schema()


SCHEMA = pa.schema(_Columns())


@dataclass(frozen=True)
class Summary:
    """What a pass has delivered.

    Attributes:
        triples: Rows, those before a document's error included.
        documents: Documents that were read to their end without an error.
        failed_documents: Documents that ended with an error.
        warnings: Warnings, issued or only counted.
        passed_over: Files in local directories and in archives that were not taken for documents.
    """

    triples: int
    documents: int
    failed_documents: int
    warnings: int
    passed_over: int


class Stream:
    """The triples of some inputs, for pyarrow, DuckDB, Polars or any other reader of Arrow streams.

    Each use is a new pass over the inputs. Streams come from :func:`read`.

    Attributes:
        schema: The columns.
        summary: The totals of the pass that ended last, or ``None`` before that.
        errors: Its failure; with ``keep_going``, one for each document that failed.
    """

    def __init__(self, sources: Sequence[str | Fed], settings: _native.Settings) -> None:
        self._sources = sources
        self._settings = settings
        self.schema: pa.Schema = SCHEMA
        self.summary: Summary | None = None
        self.errors: list[LoadError] = []

    def __arrow_c_schema__(self) -> object:
        return _native.export_schema()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return _Pass(self).__arrow_c_stream__()

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        """Yields record batches, and raises :class:`LoadError` after the last good one."""
        this_pass = _Pass(self)
        with pa.RecordBatchReader.from_stream(this_pass) as reader:
            try:
                yield from reader
            except pa.ArrowInvalid:
                if this_pass.cause is None:
                    raise
                raise this_pass.cause from None

    def read_all(self) -> pa.Table:
        """Reads all triples into memory, or raises :class:`LoadError`."""
        return pa.Table.from_batches(self, SCHEMA)


class _Pass:
    """Starts one pass and hears from it, on whichever thread the consumer pulls."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._errors: list[LoadError] = []
        self.cause: Exception | None = None

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        sources = self._stream._sources
        native = [s if isinstance(s, str) else (s.name, s.location) for s in sources]
        capsule, requests = _native.export_stream(native, self._stream._settings, self)
        if not all(isinstance(source, str) for source in sources):
            _feeding.serve(requests, sources)
        return capsule

    def warn(self, details: dict[str, Any]) -> None:
        warning = LoadWarning(**details)
        try:
            # No line of the caller's is at fault, and there may be no caller on this thread.
            warnings.warn_explicit(warning, LoadWarning, "<rdfbulk>", 0, module="rdfbulk")
        except LoadWarning:
            self.cause = warning
            raise

    def skip(self, details: dict[str, Any]) -> None:
        self._errors.append(LoadError(**details))
        self.warn(details)

    def end(self, totals: tuple[int, int, int, int, int], error: dict[str, Any] | None) -> None:
        if error is not None:
            self.cause = LoadError(**error)
            self._errors.append(self.cause)
        self._stream.summary = Summary(*totals)
        self._stream.errors = self._errors


def read(
    paths: Input | Iterable[Input],
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[Options],
) -> Stream:
    """Returns the triples of RDF/XML files as an Arrow stream. Parsing starts when it is read.

    Args:
        paths: A file, a directory, a glob pattern, a URI that ``pyarrow.fs`` knows or a binary
            file object, or a list of them. Files may be compressed or archives.
        filesystem: The file system that holds the paths.
        options: The loading options of the command; see :class:`Options`.

    Raises:
        TypeError: An option is unknown, or an argument has the wrong type.
        ValueError: An option is out of range.
    """
    settings = _native.Settings(dict(options))
    _files.check_filesystem(filesystem)
    _native.listen_for_interrupts()
    is_one = isinstance(paths, str | bytes | os.PathLike) or hasattr(paths, "read")
    inputs = cast(Iterable[Input], [paths] if is_one else paths)
    return Stream([s for each in inputs for s in _sources(each, filesystem, settings)], settings)


def _sources(
    given: Input, filesystem: fs.FileSystem | None, settings: _native.Settings
) -> Iterator[str | Fed]:
    if hasattr(given, "read"):
        yield _feeding.Borrowed(cast(Readable, given))
        return
    path = os.fsdecode(given)
    if _CONTENT.match(path) and not os.path.lexists(path):
        raise TypeError("this is content, not a path; wrap a document's bytes in io.BytesIO")
    for root in _files.locate(path, filesystem):
        if isinstance(root, str):
            yield root
        else:
            # What cannot be listed fails again when it is opened, as a document of the load.
            yield from (file for file, _ in _files.search(root, settings))
