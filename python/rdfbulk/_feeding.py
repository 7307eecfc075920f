"""Inputs that Python reads on behalf of the workers."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from . import _native

# Each read of an object store is a request, so reads are large.
_CHUNK_SIZE = 4 << 20


class Readable(Protocol):
    """A binary file object."""

    def read(self, size: int, /) -> bytes: ...


class Fed(Protocol):
    """An input that is opened when a worker reaches it."""

    @property
    def name(self) -> str: ...

    @property
    def location(self) -> str | None: ...

    def open(self) -> AbstractContextManager[Readable]: ...


class Borrowed:
    """A caller's file object, which is read once and left open."""

    location = None

    def __init__(self, file: Readable) -> None:
        name = getattr(file, "name", None)
        self.name = printable(name) if isinstance(name, str) else "<stream>"
        self._file = file
        self._taken = threading.Lock()

    @contextmanager
    def open(self) -> Iterator[Readable]:
        if not self._taken.acquire(blocking=False):
            raise ValueError("a file object can be read only once")
        yield self._file


def printable(text: str) -> str:
    """Escapes the lone surrogates that stand for undecodable bytes."""
    return text.encode(errors="backslashreplace").decode()


def serve(requests: _native.Requests, sources: Sequence[str | Fed]) -> None:
    """Answers the requests of one pass in the background, until it ends."""

    def dispatch() -> None:
        for index, feed in requests:
            try:
                threading.Thread(target=_pump, args=(sources[index], feed), daemon=True).start()
            except RuntimeError as error:
                feed.fail(str(error))

    threading.Thread(target=dispatch, name="rdfbulk", daemon=True).start()


def _pump(source: Fed, feed: _native.Feed) -> None:
    try:
        with source.open() as file:
            while chunk := _read(file):
                if not feed.send(chunk):
                    return
        feed.send(b"")
    except BaseException as error:  # noqa: BLE001 - the worker reports it
        feed.fail(printable(f"{type(error).__name__}: {error}"))


def _read(file: Readable) -> bytes:
    chunk: object = file.read(_CHUNK_SIZE)
    if not isinstance(chunk, bytes | bytearray | memoryview):
        kind = type(chunk).__name__
        raise TypeError(f"read() gave {kind}, not bytes; open the file in blocking, binary mode")
    return bytes(chunk)
