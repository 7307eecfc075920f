"""Finds the inputs that an output would remove, however either is spelt.

Schemes, host names, gateways and mounts give one directory names that no comparison of text can
match. So a mark is put into the output's directory, and looked for beside the inputs.
"""

import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import PurePath

from .._input.sources import Source
from .drafts import drafts_in
from .places import LocalPlace, Place, as_place


def inputs_among(
    directory: Place, names: Collection[str], inputs: Iterable[Source]
) -> dict[str, Place]:
    """Those of the ``names`` in ``directory`` that are an input or hold one, each with an input."""
    suspects: dict[str, tuple[Place, dict[str, Place]]] = {}
    for file, parent, name in _steps(inputs):
        # A disk may ignore case, and costs little to ask.
        if name in names or isinstance(parent, LocalPlace) and isinstance(directory, LocalPlace):
            suspects.setdefault(str(parent), (parent, {}))[1][name] = file
    found: dict[str, Place] = {}
    if names and suspects:
        with drafts_in(directory) as mark:
            mark.close()
            for parent, files in suspects.values():
                try:
                    is_same = parent.child(mark.names[0]).is_file()
                except OSError:
                    # The rights of the input may end at its own files.
                    is_same = PurePath("/", parent.path) == PurePath("/", directory.path)
                found |= files if is_same else {}
            directory.child(mark.names[0]).remove()
    return found


def _steps(inputs: Iterable[Source]) -> Iterator[tuple[Place, Place, str]]:
    """Each step from a directory to a name on the way to an input, with and without its links."""
    seen: set[str] = set()
    for file in (as_place(source.place) for source in inputs if source.place):
        real = [LocalPlace(os.path.realpath(file.path))] if isinstance(file, LocalPlace) else []
        for place in [file, *real]:
            while place.path.strip("/") and (step := f"{place} {place.path}") not in seen:
                seen.add(step)
                name, place = place.path.rstrip("/").rpartition("/")[2], place.parent()
                if name not in (".", ".."):
                    yield file, place, name
