"""Groups files into tasks."""

import os
from collections.abc import Iterable

from ._files import File

# What opening a file costs, in bytes of parsing.
_LOCAL_OPENING = 16 << 10
_STORE_OPENING = 1 << 20


def partition(files: Iterable[tuple[File, int]], largest: int, slots: int) -> list[list[File]]:
    """Packs files into groups of at most ``largest`` bytes, smaller if ``slots`` would stay idle.

    A larger file is a group of its own. Large files come first, so that none starts last.
    """
    # The loader keeps the blank nodes of a repeated file apart only within one load.
    repeats: dict[str, list[File]] = {}
    costs: dict[str, int] = {}
    for file, size in files:
        if isinstance(file, str):
            key, cost = os.path.realpath(file), size + _LOCAL_OPENING
        else:
            key, cost = file.location, size + _STORE_OPENING
        repeats.setdefault(key, []).append(file)
        costs[key] = costs.get(key, 0) + cost

    target = min(largest, -(-sum(costs.values()) // slots))
    groups: list[list[File]] = []
    room = 0
    for key in sorted(costs, key=costs.__getitem__, reverse=True):
        if costs[key] > room:
            groups.append([])
            room = target
        groups[-1] += repeats[key]
        room -= costs[key]
    return groups
