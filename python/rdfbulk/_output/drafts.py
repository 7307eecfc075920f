"""Files under temporary names."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from .places import Place


class Drafts(ExitStack):
    """New files in a directory. Their names are hidden, and are no name that a search reads."""

    def __init__(self, directory: Place) -> None:
        super().__init__()
        self._directory = directory
        self.names: list[str] = []
        self._file: Any = None

    def write(self, data: bytes) -> int:
        return int(self._file.write(data))

    def next_shard(self) -> None:
        self.close()
        self.names.append(f".rdfbulk-{secrets.token_hex(8)}.unfinished")
        self._file = self.enter_context(self._directory.child(self.names[-1]).create())

    def begin_index(self) -> None:
        # The index is one more draft, which gets its own name when it is published.
        self.next_shard()


@contextmanager
def drafts_in(directory: Place) -> Iterator[Drafts]:
    """Begins the first draft. ``close`` completes the current one, and a failure removes all."""
    drafts = Drafts(directory)
    try:
        with drafts:
            drafts.next_shard()
            yield drafts
    except BaseException:
        for name in drafts.names:
            with suppress(OSError):
                directory.child(name).remove()
        raise
