"""Groups small files into tasks, and splits large ones among tasks."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

from pyarrow import fs

from .._faults import no_document, printable
from .._input.locate import locate
from .._input.search import Search
from .._input.sources import File, FilePart, LocalFile, Part, StoredFile, Unreadable
from .._native import Settings

PARTITION_SIZE = 128 << 20
# A small `partition_size` asks for one file in each task, not for millions of parts.
_LEAST_DEFAULT_SPLIT = 4 << 20
# Parts are made smaller to keep cores busy, but not smaller than this.
_LEAST_WORTHWHILE_PART = 16 << 20
# What opening a file costs, in bytes of parsing.
_LOCAL_OPENING = 16 << 10
_STORE_OPENING = 1 << 20


@dataclass(frozen=True)
class Task:
    """Whole files, or one part of a file."""

    files: Sequence[File]
    # For a part, the whole file.
    whole: File | None = None

    @property
    def cost(self) -> int:
        return sum(map(_cost, self.files))

    def options(self, given: dict[str, Any], cores: int) -> dict[str, Any]:
        # Spark counts on a retried task to give the same rows in the same order.
        options = {"threads": cores, "ordered": True} | given
        # A failed part may mean a wrong cut, which makes the rows of the next part wrong.
        return options if self.whole is None else options | {"keep_going": False}


@dataclass(frozen=True)
class Sizes:
    """How large tasks should be."""

    partition_size: int
    # Larger files are split; 0 splits none, and `None` follows `partition_size`.
    split_size: int | None
    # Tasks that can run at once.
    slots: int


def find_files(
    paths: Iterable[str], store: fs.FileSystem | None, options: dict[str, Any], directory: str
) -> Search:
    """Executors have a working directory of their own, so paths are joined to ``directory``."""
    search = Search(Settings(options))
    for path in paths:
        search.add(locate(path, store), directory)
    for file in search.files:
        if isinstance(file, Unreadable) and not options.get("keep_going"):
            raise file.error()
    if not search.files:
        raise no_document(search.warnings)
    return search


def plan(files: Iterable[File], settings: Settings, sizes: Sizes) -> list[Task]:
    """The tasks, the largest first, so that none of those starts last."""
    # The loader keeps the blank nodes of a repeated file apart only within one load.
    repeats: dict[str, list[File]] = {}
    for file in files:
        repeats.setdefault(key_of(file), []).append(file)
    share = -(-sum(map(_cost, chain(*repeats.values()))) // sizes.slots)

    limit = sizes.split_size
    if limit is None:
        limit = max(sizes.partition_size, _LEAST_DEFAULT_SPLIT)
    large = [file for file, *again in repeats.values() if not again and 0 < limit < file.size]
    part_size = min(limit, max(share, _LEAST_WORTHWHILE_PART))
    tasks: list[Task] = []
    with ThreadPoolExecutor(16) as pool:
        cuts = pool.map(lambda file: _split(file, settings, part_size), large)
        for file, parts in zip(large, cuts, strict=True):
            if len(parts) > 1:
                del repeats[key_of(file)]
                tasks += (Task([part], whole=file) for part in parts)
    packed = _pack([*map(Task, repeats.values())], min(sizes.partition_size, share))
    # The parts of a file stay in order.
    return sorted(packed + tasks, key=lambda task: -(part_size if task.whole else task.cost))


def key_of(file: File) -> str:
    """The same for two names of one file."""
    return os.path.realpath(file.path) if isinstance(file, LocalFile) else file.name


def _cost(file: File) -> int:
    return file.size + (_LOCAL_OPENING if isinstance(file, LocalFile) else _STORE_OPENING)


def _pack(smallest: list[Task], target: int) -> list[Task]:
    """Joins tasks up to the cost ``target``."""
    groups: list[list[File]] = []
    room = 0
    for task in sorted(smallest, key=lambda task: -task.cost):
        if task.cost > room:
            groups.append([])
            room = target
        groups[-1] += task.files
        room -= task.cost
    return [*map(Task, groups)]


def _split(file: File, settings: Settings, largest: int) -> list[File]:
    """Nothing if the file cannot be read: the task that gets it whole will say why."""
    count = -(-file.size // largest)
    size = -(-file.size // count)
    if isinstance(file, LocalFile | StoredFile):
        name = printable(file.path) if isinstance(file, LocalFile) else file.name
        with suppress(OSError, NotImplementedError), file.open() as content:
            return [FilePart(file, Part(*part)) for part in settings.split(content, name, size)]
    return []
