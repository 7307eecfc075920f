"""The kinds of input, with the attributes that the native part reads."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from .._faults import LoadError, load_error, printable
from .locate import StorePath
from .uri import Uri

# Each read of an object store is a request, so reads are large.
_CHUNK_SIZE = 4 << 20


class Readable(Protocol):
    """A binary file object."""

    def read(self, size: int, /) -> bytes: ...


class Part(NamedTuple):
    """A byte range of a file, which is read after the file's first ``head`` bytes."""

    head: int
    start: int
    end: int
    is_last: bool


@dataclass(frozen=True)
class LocalFile:
    """A file or directory that the loader opens itself."""

    path: str
    size: int = 0
    # An `include` glob has matched it, so if it is an archive its members need not match too.
    is_included: bool = False
    part: Part | None = None
    # Only for a part. Otherwise the loader derives them from the path.
    name: str | None = None
    location: str | None = None

    @property
    def place(self) -> str:
        return self.path


class Streamed:
    """An input whose bytes Python reads, once a worker has reached it."""

    path = None
    place: str | StorePath | None = None
    name: str
    location: str | None = None
    is_included = False
    part: Part | None = None

    def chunks(self) -> Iterator[bytes]:
        """The content. No chunk is empty."""
        raise NotImplementedError

    def explain(self, error: BaseException) -> str:
        return printable(f"{type(error).__name__}: {error}")


class Borrowed(Streamed):
    """A caller's file object, which is read once and left open."""

    def __init__(self, file: Readable, numbers: Iterator[int]) -> None:
        """A file without a name takes one of the ``numbers``."""
        self.name = _name_of(file) or f"<stream {next(numbers)}>".replace(" 1>", ">")
        self._file = file
        self._taken = threading.Lock()

    def chunks(self) -> Iterator[bytes]:
        if not self._taken.acquire(blocking=False):
            raise ValueError("a file object can be read only once")
        while chunk := _read(self._file, _CHUNK_SIZE):
            yield chunk


class StoredFile(Streamed):
    """A file in a store, or a part of one."""

    place: StorePath

    def __init__(
        self, place: StorePath, size: int, is_included: bool = False, part: Part | None = None
    ) -> None:
        self.place, self.size, self.is_included, self.part = place, size, is_included, part
        self.name, self.location = place.name, place.location

    def chunks(self) -> Iterator[bytes]:
        return self._whole() if self.part is None else self._ranges(self.part)

    def _whole(self) -> Iterator[bytes]:
        length = 0
        with self.place.filesystem.open_input_stream(self.place.path, compression=None) as file:
            while chunk := _read(file, _CHUNK_SIZE):
                length += len(chunk)
                yield chunk
        # N-Triples and concatenated documents could end anywhere without looking cut off.
        # The size is asked for again, since the file may have been replaced after its listing.
        if length < self.size and length < (size := self._current_size()):
            raise OSError(f"the store gave {length} of its {size} bytes")

    def _current_size(self) -> int:
        return self.place.filesystem.get_file_info(self.place.path).size or 0

    def _ranges(self, part: Part) -> Iterator[bytes]:
        with self.place.filesystem.open_input_file(self.place.path) as file:
            for start, end in [(0, part.head), (part.start, part.end)]:
                file.seek(start)
                while start < end:
                    if not (chunk := _read(file, min(_CHUNK_SIZE, end - start))):
                        raise OSError(f"the store gave nothing at byte {start} of {self.size}")
                    start += len(chunk)
                    yield chunk

    def explain(self, error: BaseException) -> str:
        return self.place.explain(error)


class Unreadable(Streamed):
    """What a search could not examine. It fails as a document of the load, with the same cause."""

    size = 0

    def __init__(self, place: str | StorePath, cause: str) -> None:
        self.place, self._cause = place, cause
        self.name = printable(place) if isinstance(place, str) else place.name

    def chunks(self) -> Iterator[bytes]:
        raise OSError

    def explain(self, error: BaseException) -> str:
        return self._cause

    def error(self) -> LoadError:
        return load_error("io", f"cannot open it: {self._cause}", self.name)


Source = LocalFile | Streamed
# What a search finds. These can be sent to another machine.
File = LocalFile | StoredFile | Unreadable


def _name_of(file: Readable) -> str | None:
    name = getattr(file, "name", None)
    if not isinstance(name, str):
        return None
    try:
        uri = Uri.parse(name)
    except ValueError:
        return None
    return uri.location if uri and (uri.userinfo or uri.query) else printable(name)


def _read(file: Readable, size: int) -> bytes:
    chunk: object = file.read(size)
    if not isinstance(chunk, bytes | bytearray | memoryview):
        kind = type(chunk).__name__
        raise TypeError(f"read() gave {kind}, not bytes; open the file in blocking, binary mode")
    return bytes(chunk)
