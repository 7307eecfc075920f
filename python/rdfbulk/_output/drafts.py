"""Files under temporary names."""

import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import BinaryIO

from .places import Place


class Drafts:
    """New files in a directory. Their names are hidden, and are no name that a search reads."""

    def __init__(self, directory: Place) -> None:
        self._directory = directory
        self.names: list[str] = []

    def create(self) -> AbstractContextManager[BinaryIO]:
        self.names.append(f".rdfbulk-{secrets.token_hex(8)}.unfinished")
        return self._directory.child(self.names[-1]).create()

    @contextmanager
    def mark(self) -> Iterator[str]:
        """The name of an empty file, which lasts as long as the block."""
        with self.removed_on_failure():
            with self.create():
                pass
            yield self.names[-1]
            self._directory.child(self.names.pop()).remove()

    @contextmanager
    def removed_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            for name in self.names:
                with suppress(OSError):
                    self._directory.child(name).remove()
            raise
