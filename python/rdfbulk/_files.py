"""Finds the files behind a path, a pattern or a URI."""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import dropwhile
from pathlib import PurePath
from typing import cast
from urllib.parse import quote, unquote, urlsplit

from pyarrow import fs

from ._faults import LoadError
from ._feeding import Readable
from ._native import Settings

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://|file:/")
# What the loader leaves unescaped in the IRI of a file.
_SAFE = "/!$&'()*+,;=:@"


@dataclass(frozen=True)
class StoredFile:
    """A file or directory of a ``pyarrow.fs`` file system."""

    filesystem: fs.FileSystem
    path: str
    location: str

    @property
    def name(self) -> str:
        return unquote(self.location)

    def open(self) -> AbstractContextManager[Readable]:
        stream = self.filesystem.open_input_stream(self.path, compression=None)
        return cast(AbstractContextManager[Readable], stream)


File = str | StoredFile
# A file and its size, or the reason why it has none.
Found = tuple[File, int | OSError]


def check_filesystem(filesystem: object) -> None:
    if not isinstance(filesystem, fs.FileSystem | None):
        raise TypeError(
            f"filesystem is a pyarrow.fs.FileSystem, not {type(filesystem).__name__};"
            " wrap one of fsspec in PyFileSystem(FSSpecHandler(...))"
        )


def locate(path: str, filesystem: fs.FileSystem | None) -> list[File]:
    """What a path stands for. Local files stay plain paths, which the loader opens itself."""
    if not _URI.match(path):
        if filesystem is None or type(filesystem) is fs.LocalFileSystem:
            return [*_expand(path)]
        return [StoredFile(filesystem, path, _location_in(filesystem, path))]
    uri = urlsplit(path, allow_fragments=False)
    if uri.scheme == "file" and filesystem is None and uri.netloc in ("", "localhost"):
        return [*_expand(unquote(uri.path, errors="surrogateescape"))]
    user, _, host = uri.netloc.rpartition("@")
    inner = unquote(uri.path)
    # A password or a query must not end up in IRIs and messages.
    authority = host if ":" in user else uri.netloc
    location = f"{uri.scheme}://{authority}{quote(inner, _SAFE)}"
    if filesystem is None:
        filesystem, inner = fs.FileSystem.from_uri(re.sub("^s3[an]:", "s3:", path))
    elif uri.scheme not in ("hdfs", "viewfs"):
        inner = (user if uri.scheme.startswith("abfs") and ":" not in user else "") or host
        inner += unquote(uri.path)
    return [StoredFile(filesystem, inner, location)]


def _expand(path: str) -> list[str]:
    if os.path.lexists(path):
        return [path]
    matches = {PurePath(match) for match in glob.glob(path, recursive=True)}
    # `**` also matches what lies in a matching directory, which must not be read twice.
    outermost = (match for match in matches if matches.isdisjoint(match.parents))
    return [*map(str, sorted(outermost))] or [path]


def _location_in(filesystem: fs.FileSystem, path: str) -> str:
    if isinstance(filesystem, fs.SubTreeFileSystem):
        return _location_in(filesystem.base_fs, filesystem.base_path + path.lstrip("/"))
    if isinstance(filesystem, fs.LocalFileSystem):
        return "file://" + quote(os.path.abspath(path), _SAFE)
    scheme = re.sub("[^A-Za-z0-9]+", "-", filesystem.type_name).strip("-")
    root = {"s3": "s3://", "gcs": "gs://"}.get(scheme, f"{scheme}:///")
    return root + quote(path.lstrip("/"), _SAFE)


def search(root: File, settings: Settings) -> Iterator[Found]:
    """The files that the command would read under ``root``, in the same order."""
    try:
        if isinstance(root, StoredFile):
            yield from _search_store(root, settings)
        elif os.path.isdir(root):
            yield from _search_directory(root, settings, ())
        else:
            yield root, os.stat(root).st_size
    except OSError as error:
        yield root, error


def unreadable(file: File, error: OSError) -> LoadError:
    """The error that the loader gives for a file which it cannot open."""
    name = file if isinstance(file, str) else file.name
    message = f"cannot open it: {error.strerror or error}"
    return LoadError(f"{name}: {message} [io]", code="io", message=message, document=name)


def _search_directory(path: str, settings: Settings, above: tuple[str, ...]) -> Iterator[Found]:
    real = os.path.join(os.path.realpath(path), "")
    if any(level.startswith(real) for level in above):
        return
    for name in sorted(os.listdir(path), key=os.fsencode):
        child = os.path.join(path, name)
        try:
            if os.path.isdir(child):
                yield from _search_directory(child, settings, (*above, real))
            elif settings.reads_file_named(name):
                size = os.stat(child).st_size
                if os.path.isfile(child):
                    yield child, size
        except OSError as error:
            yield child, error


def _search_store(root: StoredFile, settings: Settings) -> Iterator[Found]:
    store = root.filesystem
    pattern: list[str] = []
    info = store.get_file_info(root.path)
    if info.type == fs.FileType.NotFound:
        root, pattern = _split_pattern(root)
    elif info.type != fs.FileType.Directory:
        yield root, info.size or 0
        return
    directory = store.normalize_path(root.path).strip("/")
    listing = store.get_file_info(fs.FileSelector(root.path, recursive=True))
    matched = False
    for info in sorted(listing, key=lambda info: info.path.split("/")):
        below = info.path.lstrip("/").removeprefix(directory).lstrip("/")
        names = below.split("/")
        is_named = _matches(names, pattern)
        is_inside = any(_matches(names[:depth], pattern) for depth in range(len(names)))
        matched = matched or is_named
        if info.is_file and (settings.reads_file_named(names[-1]) if is_inside else is_named):
            location = f"{root.location.removesuffix('/')}/{quote(below, _SAFE)}"
            yield StoredFile(store, info.path, location), info.size or 0
    if pattern and not matched:
        raise FileNotFoundError("no such file or directory")


def _split_pattern(root: StoredFile) -> tuple[StoredFile, list[str]]:
    """The directory before the first wildcard, and the rest of the path."""
    path, location = root.path.rstrip("/"), root.location.rstrip("/")
    pattern = [*dropwhile(lambda name: glob.escape(name) == name, path.split("/"))]
    if not pattern:
        raise FileNotFoundError("no such file or directory")
    path, location = ("/".join(whole.split("/")[: -len(pattern)]) for whole in (path, location))
    return StoredFile(root.filesystem, path, location + "/"), pattern


def _matches(names: list[str], pattern: list[str]) -> bool:
    """As in ``glob``, a wildcard does not match a leading dot."""
    if pattern[:1] == ["**"] and _matches(names, pattern[1:]):
        return True
    if not names or not pattern:
        return names == pattern
    is_hidden = names[0].startswith(".") and not pattern[0].startswith(".")
    rest = pattern if pattern[0] == "**" else pattern[1:]
    return not is_hidden and fnmatchcase(names[0], pattern[0]) and _matches(names[1:], rest)
