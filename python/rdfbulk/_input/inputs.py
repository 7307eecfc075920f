"""The ``paths`` argument of a load."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import cast

from pyarrow import fs

from .._faults import LoadWarning
from .._native import Settings
from .locate import check_filesystem, locate
from .search import Search, expand
from .sources import Borrowed, LocalFile, Readable, Source

AnyPath = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Input = AnyPath | Readable

# Markup, or the NUL of UTF-16, a compressed stream or an archive.
_CONTENT = re.compile(r"\ufeff?\s*<|[^\0]*\0")


@dataclass(frozen=True)
class Inputs:
    """The sources of a load. Stores have been searched; the loader searches local directories."""

    given: Sequence[Source]
    # Files in the directories of stores that were not taken for documents.
    passed_over: int = 0
    # The working directory, if a path is relative.
    directory: str | None = None
    # Those of the search and of the output, which the loader does not know.
    warnings: Sequence[LoadWarning] = ()

    @staticmethod
    def of(
        paths: Input | Iterable[Input], filesystem: fs.FileSystem | None, settings: Settings
    ) -> "Inputs":
        check_filesystem(filesystem)
        sources: list[Source] = []
        search, numbers = Search(settings), count(1)
        for given in as_list(paths):
            if hasattr(given, "read"):
                sources.append(Borrowed(cast(Readable, given), numbers))
            elif isinstance(root := locate(as_path(given), filesystem), str):
                sources += expand(root)
            else:
                search.add(root)
                sources += search.files
                search.files.clear()
        is_relative = any(s.path is not None and not os.path.isabs(s.path) for s in sources)
        directory = os.getcwd() if is_relative else None
        return Inputs(sources, search.passed_over, directory, search.warnings)

    def sources(self) -> Sequence[Source]:
        """A relative path keeps its meaning after a change of directory."""
        directory = self.directory
        if directory is None or directory == os.getcwd():
            return self.given
        return [
            replace(s, path=os.path.join(directory, s.path)) if isinstance(s, LocalFile) else s
            for s in self.given
        ]


def as_list(paths: Input | Iterable[Input]) -> list[Input]:
    is_one = isinstance(paths, str | bytes | os.PathLike) or hasattr(paths, "read")
    return [cast(Input, paths)] if is_one else list(cast(Iterable[Input], paths))


def as_path(given: object) -> str:
    path = os.fsdecode(cast(AnyPath, given))
    if _CONTENT.match(path) and not os.path.lexists(path):
        raise TypeError("this is content, not a path; wrap a document's bytes in io.BytesIO")
    return path
