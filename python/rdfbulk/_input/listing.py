"""Asks a store what it holds, without taking a refusal for an absence."""

import posixpath
from collections.abc import Iterator
from typing import Any, NamedTuple

from pyarrow import fs

from .locate import StorePath, fsspec_of


class Entry(NamedTuple):
    # The path below the directory that was listed.
    names: tuple[str, ...]
    # `None` for a directory.
    size: int | None


def examine(place: StorePath) -> Entry | None:
    """The file or directory itself, or ``None`` if the store says that there is none."""
    info = place.filesystem.get_file_info(place.path)
    return None if info.type == fs.FileType.NotFound else _entry((), info)


def entries(directory: StorePath, *, recursive: bool) -> list[Entry]:
    """What is in a directory, in the order in which the command would walk it."""
    store, path = directory.unwrapped()
    if (wrapped := fsspec_of(store)) is not None:
        found = list(_walk_fsspec(wrapped, path, (), recursive))
    else:
        start = store.normalize_path(path).strip("/")
        found = [
            _entry(tuple(info.path.lstrip("/").removeprefix(start).lstrip("/").split("/")), info)
            for info in store.get_file_info(fs.FileSelector(path, recursive=recursive))
            if info.type in (fs.FileType.File, fs.FileType.Directory)
        ]
    return sorted(found, key=lambda entry: entry.names)


def _entry(names: tuple[str, ...], info: fs.FileInfo) -> Entry:
    return Entry(names, None if info.type == fs.FileType.Directory else info.size or 0)


def _walk_fsspec(store: Any, path: str, above: tuple[str, ...], recursive: bool) -> Iterator[Entry]:
    """pyarrow would call ``find``, which silently leaves out a directory that it may not list."""
    own = store._strip_protocol(path).strip("/")
    for info in store.ls(path, detail=True):
        if info["name"].strip("/") == own:
            continue
        names = (*above, posixpath.basename(info["name"].rstrip("/")))
        is_directory = info["type"] == "directory"
        yield Entry(names, None if is_directory else info.get("size") or 0)
        if is_directory and recursive:
            yield from _walk_fsspec(store, info["name"], names, recursive)
