"""The few operations that output needs, on disk and in a store."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import BinaryIO

from pyarrow import fs

from .._input.listing import entries, examine
from .._input.locate import StorePath, absolute, locate
from .._input.uri import redact
from .._native import OutputFile, Protected, Settings

# S3 moves an object by copying it, and refuses that for larger ones.
_LARGEST_S3_COPY = 5 * 10**9


@dataclass(frozen=True)
class LocalPlace:
    """An absolute path."""

    path: str
    # The same place in the caller's file system, which gives it the name that the caller sees.
    stored: StorePath | None = None

    def __str__(self) -> str:
        return self.stored.name if self.stored else self.path

    def child(self, name: str) -> "LocalPlace":
        return LocalPlace(os.path.join(self.path, name), self.stored and self.stored.child(name))

    def parent(self) -> "LocalPlace":
        above = os.path.dirname(self.path.rstrip("/"))
        return LocalPlace(above, self.stored and self.stored.parent())

    def is_directory(self) -> bool:
        return os.path.isdir(self.path)

    def is_file(self) -> bool:
        return os.path.isfile(self.path)

    def names(self) -> list[str]:
        """What is in this directory, if it exists."""
        try:
            return os.listdir(self.path)
        except FileNotFoundError:
            return []

    @contextmanager
    def create(self) -> Iterator[OutputFile]:
        with closing(Protected([], [], Settings({})).create(self.path, False)) as file:
            yield file
            file.publish()

    def read(self) -> bytes:
        with open(self.path, "rb") as file:
            return file.read()

    def make_directory(self) -> None:
        os.makedirs(self.path, exist_ok=True)

    def move_to(self, target: "Place") -> None:
        os.replace(self.path, target.path)

    def remove(self) -> None:
        """Removes a file or a whole directory, if it exists."""
        if os.path.isdir(self.path) and not os.path.islink(self.path):
            # Under another name, no task that still runs can add to it.
            os.rename(self.path, doomed := f"{self.path}.removed")
            shutil.rmtree(doomed)
        else:
            with suppress(FileNotFoundError):
                os.remove(self.path)


class StorePlace(StorePath):
    """Has the methods of :class:`LocalPlace`."""

    def __str__(self) -> str:
        return self.name

    def is_file(self) -> bool:
        with self._store() as store:
            return bool(store.get_file_info(self.path).is_file)

    def is_directory(self) -> bool:
        with self._store() as store:
            return (
                self.path.endswith("/")
                or store.get_file_info(self.path).type == fs.FileType.Directory
            )

    def names(self) -> list[str]:
        with self._store(), suppress(FileNotFoundError):
            return [entry.names[0] for entry in entries(self, recursive=False)]
        return []

    @contextmanager
    def create(self) -> Iterator[BinaryIO]:
        with (
            self._store() as store,
            store.open_output_stream(self.path, compression=None) as file,
        ):
            yield file

    def read(self) -> bytes:
        with self._store() as store, store.open_input_file(self.path) as file:
            return bytes(file.read())

    def make_directory(self) -> None:
        with self._store() as store:
            store.create_dir(self.path)

    def move_to(self, target: "Place") -> None:
        source, is_s3 = self.path, self.unwrapped()[0].type_name == "s3"
        with self._store() as store:
            if not is_s3 or store.get_file_info(source).size <= _LARGEST_S3_COPY:
                store.move(source, target.path)
                return
            with store.open_input_stream(source, compression=None) as content:
                try:
                    with target.create() as copy:
                        shutil.copyfileobj(content, copy, 16 << 20)
                except BaseException:
                    # pyarrow cannot abandon an upload, so it has completed a short one.
                    with suppress(OSError):
                        target.remove()
                    raise
            store.delete_file(source)

    def remove(self) -> None:
        with self._store() as store, suppress(FileNotFoundError):
            if (entry := examine(self)) is not None:
                (store.delete_dir if entry.size is None else store.delete_file)(self.path)

    @contextmanager
    def _store(self) -> Iterator[fs.FileSystem]:
        try:
            yield self.filesystem
        except OSError as error:
            hidden = self.redactions
            error.args = tuple(redact(a, hidden) if isinstance(a, str) else a for a in error.args)
            raise


Place = LocalPlace | StorePlace


def place_of(output: str | os.PathLike[str], filesystem: fs.FileSystem | None) -> Place:
    path = os.fsdecode(output)
    if not path:
        raise ValueError("the path of the output is empty")
    return as_place(locate(path, filesystem))


def as_place(found: str | StorePath) -> Place:
    if isinstance(found, str):
        return LocalPlace(absolute(found))
    path = found.on_disk()
    return StorePlace(**vars(found)) if path is None else LocalPlace(path, found)
