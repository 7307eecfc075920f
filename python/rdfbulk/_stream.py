"""``read`` and the stream that it returns."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Unpack

import pyarrow as pa
from pyarrow import fs

from . import _native
from ._faults import LoadError
from ._input.inputs import Input, Inputs
from ._options import Options
from ._report import Observer, Summary


@dataclass(frozen=True)
class Pass:
    """One load, as an Arrow stream."""

    inputs: Inputs
    settings: _native.Settings
    observer: Observer
    # The consumer may pull from threads that Python does not know.
    has_threads: bool = False

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        self.observer.begin(self.settings.max_warnings)
        sources = self.inputs.sources()
        return _native.export_stream(sources, self.settings, self.observer, self.has_threads)

    def __iter__(self) -> Generator[pa.RecordBatch, None, None]:
        with pa.RecordBatchReader.from_stream(self) as reader:
            try:
                yield from reader
            except pa.ArrowInvalid:
                if self.observer.cause is None:
                    raise
                raise self.observer.cause from None


class Stream:
    """The triples of some inputs, for pyarrow, DuckDB, Polars or any other reader of Arrow streams.

    Each use is a new pass over the inputs. Streams come from :func:`read`.

    Attributes:
        schema: The columns.
        summary: The totals of the pass that ended last, or ``None`` before that.
        errors: Its failure; with ``keep_going``, one for each document that failed.
    """

    def __init__(self, sources: Inputs, settings: _native.Settings) -> None:
        self._inputs = sources
        self._settings = settings
        self.schema: pa.Schema = pa.schema(settings)
        self.summary: Summary | None = None
        self.errors: list[LoadError] = []

    def __arrow_c_schema__(self) -> object:
        return self._settings.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        this_pass = Pass(self._inputs, self._settings, _StreamObserver(self), has_threads=True)
        return this_pass.__arrow_c_stream__()

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        """Yields record batches, and raises :class:`LoadError` after the last good one."""
        return iter(Pass(self._inputs, self._settings, _StreamObserver(self)))

    def read_all(self) -> pa.Table:
        """Reads all triples into memory, or raises :class:`LoadError`."""
        return pa.Table.from_batches(self, self.schema)


class _StreamObserver(Observer):
    """Gives a stream the outcome of each pass that ends."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream._inputs)
        self._stream = stream

    def end(self, totals: list[int], error: dict[str, Any] | None) -> None:
        super().end(totals, error)
        self._stream.summary, self._stream.errors = self.summary, self.errors


def read(
    paths: Input | Iterable[Input],
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[Options],
) -> Stream:
    """Returns the triples of RDF files as an Arrow stream. Parsing starts when it is read.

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
    return Stream(Inputs.of(paths, filesystem, settings), settings)
