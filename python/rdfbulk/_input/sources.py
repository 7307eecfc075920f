"""The kinds of input, with the attributes that the native part reads."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple, Protocol, cast

from .._faults import LoadError, details_of, printable
from .locate import StorePath, file_iri
from .uri import Uri, redact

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
    # A search has found it, so it is passed over if it is XML without RDF.
    is_searched: bool = False
    # The loader derives its names and its location from the path.
    name = label_name = location = part = None

    @property
    def place(self) -> str:
        return self.path

    def open(self) -> BinaryIO:
        return open(self.path, "rb", buffering=0)


class Streamed:
    """An input whose bytes Python reads, once a worker has reached it."""

    path: str | None = None
    place: str | StorePath | None = None
    name: str
    # Without a location, blank-node labels derive from this and from the place in the list.
    label_name: str | None = None
    location: str | None = None
    is_included = is_searched = False
    part: Part | None = None

    def chunks(self) -> Iterator[bytes]:
        """The content. No chunk is empty."""
        raise NotImplementedError

    def explain(self, error: BaseException) -> str:
        """The text of an error, without the credentials of a store."""
        hidden = self.place.redactions if isinstance(self.place, StorePath) else ()
        return printable(redact(f"{type(error).__name__}: {error}", hidden))


class Borrowed(Streamed):
    """A caller's file object, which is read once and left open."""

    def __init__(self, file: Readable, numbers: Iterator[int]) -> None:
        """A file without a name takes one of the ``numbers``."""
        name = _name_of(file)
        self.name = name or f"<stream {next(numbers)}>".replace(" 1>", ">")
        self.label_name = "<stream>" if name is None else name
        self.file = file
        self._taken = threading.Lock()

    def chunks(self) -> Iterator[bytes]:
        if not self._taken.acquire(blocking=False):
            raise ValueError("a file object can be read only once")
        while chunk := _read(self.file, _CHUNK_SIZE):
            yield chunk


class StoredFile(Streamed):
    """A file in a store. Its fields are those of :class:`LocalFile`."""

    place: StorePath

    def __init__(
        self, place: StorePath, size: int, is_included: bool = False, is_searched: bool = False
    ) -> None:
        self.place, self.size, self.name, self.location = place, size, place.name, place.location
        self.is_included, self.is_searched = is_included, is_searched

    def chunks(self) -> Iterator[bytes]:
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

    def open(self) -> BinaryIO:
        return cast(BinaryIO, self.place.filesystem.open_input_file(self.place.path))


class FilePart(Streamed):
    """A byte range of a file. The loader reads that of a local file itself, by its ``path``."""

    part: Part

    def __init__(self, whole: LocalFile | StoredFile, part: Part) -> None:
        self.whole, self.part, self.place, self.size = whole, part, whole.place, whole.size
        if isinstance(whole, LocalFile):
            self.path = whole.path
            self.name, self.location = printable(whole.path), file_iri(whole.path)
        else:
            self.name, self.location = whole.name, whole.location

    def chunks(self) -> Iterator[bytes]:
        with self.whole.open() as file:
            for start, end in [(0, self.part.head), (self.part.start, self.part.end)]:
                file.seek(start)
                while start < end:
                    if not (chunk := _read(file, min(_CHUNK_SIZE, end - start))):
                        raise OSError(f"there is nothing at byte {start} of {self.size}")
                    start += len(chunk)
                    yield chunk


class Unreadable(Streamed):
    """What a search could not examine. It fails as a document of the load, with the same cause."""

    size = 0

    def __init__(self, place: str | StorePath, cause: str | Exception) -> None:
        self.place = place
        self._cause = cause if isinstance(cause, str) else super().explain(cause)
        self.name = printable(place) if isinstance(place, str) else place.name

    def chunks(self) -> Iterator[bytes]:
        raise OSError

    def explain(self, error: BaseException) -> str:
        return self._cause

    def error(self) -> LoadError:
        return LoadError(**details_of("io", f"cannot open it: {self._cause}", self.name))


Source = LocalFile | Streamed
# What a search finds. These can be sent to another machine.
File = LocalFile | StoredFile | FilePart | Unreadable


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
