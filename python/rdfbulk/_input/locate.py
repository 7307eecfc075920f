"""Finds the file system behind a path or a URI."""

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote

import pyarrow as pa
from pyarrow import fs

from .._faults import LoadError, details_of, printable
from .uri import Redactions, Uri, quote_path, redact


@dataclass(frozen=True)
class StorePath:
    """A file, a directory or a pattern in a ``pyarrow.fs`` file system."""

    filesystem: fs.FileSystem = field(repr=False)
    path: str
    location: str
    redactions: Redactions = field(default=(), repr=False)

    @property
    def name(self) -> str:
        return unquote(self.location)

    def child(self, relative: str) -> Self:
        path = f"{self.path.removesuffix('/')}/{relative}" if self.path else relative
        location = f"{self.location.removesuffix('/')}/{quote_path(relative)}"
        return replace(self, path=path, location=location)

    def parent(self) -> Self:
        path = self.path.rstrip("/")
        above = path.rpartition("/")[0] or ("/" if path.startswith("/") else "")
        location = self.location.rstrip("/").rpartition("/")[0] + "/"
        return replace(self, path=above, location=location)

    def unwrapped(self) -> tuple[fs.FileSystem, str]:
        """The file system below any subtrees, and the path in that."""
        store, path = self.filesystem, self.path
        while isinstance(store, fs.SubTreeFileSystem):
            store, path = store.base_fs, store.base_path + path.lstrip("/")
        return store, path

    def on_disk(self) -> str | None:
        """The absolute path, if the file system only stands before the local one."""
        store, wrapped, path = self._innermost()
        return absolute(path) if is_local(store) or _is_disk(wrapped) else None

    def makes_parents(self) -> bool:
        """Whether fsspec is set to make the missing directories above a new file."""
        return bool(getattr(self._innermost()[1], "auto_mkdir", False))

    def _innermost(self) -> tuple[fs.FileSystem, Any, str]:
        """pyarrow's file system below any subtrees, fsspec's below any ``dir``, and the path."""
        store, path = self.unwrapped()
        wrapped = fsspec_of(store)
        # A subclass of the handler may do more than pass calls on.
        while getattr(wrapped, "protocol", "") == "dir" and type(store.handler) is fs.FSSpecHandler:
            wrapped, path = wrapped.fs, wrapped._join(path)
        return store, wrapped, path


def check_filesystem(filesystem: object) -> None:
    if not isinstance(filesystem, fs.FileSystem | None):
        raise TypeError(
            f"filesystem is a pyarrow.fs.FileSystem, not {type(filesystem).__name__};"
            " wrap one of fsspec in PyFileSystem(FSSpecHandler(...))"
        )


def fsspec_of(filesystem: fs.FileSystem) -> Any:
    """The file system of fsspec that this one wraps, or ``None``."""
    handler = getattr(filesystem, "handler", None)
    return handler.fs if isinstance(handler, fs.FSSpecHandler) else None


def is_local(filesystem: fs.FileSystem | None) -> bool:
    if filesystem is None or type(filesystem) is fs.LocalFileSystem:
        return True
    return _is_disk(fsspec_of(filesystem))


def _is_disk(wrapped: Any) -> bool:
    protocol = getattr(wrapped, "protocol", ())
    return "file" in ([protocol] if isinstance(protocol, str) else protocol)


def locate(path: str, filesystem: fs.FileSystem | None) -> str | StorePath:
    """What a path stands for. A local one stays a plain path, which the loader opens itself."""
    uri = Uri.parse(path)
    if uri is None:
        if is_local(filesystem):
            return path
        filesystem = with_absolute_base(filesystem)
        if (wrapped := fsspec_of(filesystem)) is not None:
            # This is how fsspec makes a path absolute, and its listings give such paths.
            path = wrapped._strip_protocol(path)
        place = StorePath(filesystem, path, "")
        return replace(place, location=_location_in(*place.unwrapped()))
    if uri.scheme == "file" and is_local(filesystem) and uri.host in ("", "localhost"):
        return uri.path
    if filesystem is None:
        filesystem, inner = _open_store(uri)
    elif uri.scheme in ("hdfs", "viewfs"):
        inner = uri.path
    else:
        inner = (uri.public_user or uri.host) + uri.path
    return StorePath(filesystem, inner, uri.location, uri.redactions())


def _open_store(uri: Uri) -> tuple[fs.FileSystem, str]:
    try:
        filesystem, path = fs.FileSystem.from_uri(uri.for_pyarrow())
        return filesystem, path
    except (pa.ArrowException, OSError, ValueError, ImportError) as error:
        cause, is_io = printable(redact(str(error), uri.redactions())), isinstance(error, OSError)
    # Raised out here, so that pyarrow's error is not even its context.
    name = unquote(uri.location)
    if is_io:
        raise LoadError(**details_of("io", f"cannot open its store: {cause}", name))
    raise pa.ArrowInvalid(f"{name}: cannot open its store: {cause}")


def with_absolute_base(filesystem: fs.FileSystem | None) -> fs.FileSystem | None:
    """A local subtree, made independent of the working directory."""
    if not isinstance(filesystem, fs.SubTreeFileSystem):
        return filesystem
    base, path = filesystem.base_fs, filesystem.base_path
    if is_local(base):
        return fs.SubTreeFileSystem(absolute(path), fs.LocalFileSystem())
    return fs.SubTreeFileSystem(path, with_absolute_base(base))


def absolute(path: str) -> str:
    """Unlike ``abspath``, it leaves ``..`` alone, whose meaning depends on links."""
    return path if os.path.isabs(path) or not path else os.path.join(os.getcwd(), path)


def file_iri(path: str) -> str:
    """The IRI that the loader gives a local file. Links are resolved only before a ``..``."""
    resolved = Path("/")
    for name in Path(absolute(path)).parts[1:]:
        if name == "..":
            resolved = (resolved.resolve() if resolved.is_symlink() else resolved).parent
        else:
            resolved /= name
    return "file://" + quote_path(str(resolved))


def _location_in(filesystem: fs.FileSystem, path: str) -> str:
    if isinstance(filesystem, fs.LocalFileSystem):
        return file_iri(path)
    scheme = re.sub("[^A-Za-z0-9]+", "-", filesystem.type_name).strip("-")
    root = {"s3": "s3://", "gcs": "gs://"}.get(scheme, f"{scheme}:///")
    return root + quote_path(path.lstrip("/"))
