"""Finds the inputs that an output would remove, however either is spelt.

Schemes, host names, gateways and mounts give one directory names that no comparison of text can
match. So a mark is put into the output's directory, and looked for beside the inputs.
"""

import os
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from pathlib import PurePath

from .._faults import LoadWarning
from .._input.inputs import Inputs
from .._input.sources import Source
from .._native import passed_over_as_output
from .drafts import drafts_in
from .places import LocalPlace, Place, as_place


def inputs_among(
    directory: Place, names: Collection[str], inputs: Iterable[Source]
) -> dict[str, Place]:
    """Those of the ``names`` in ``directory`` that are an input or hold one, each with an input."""
    suspects: dict[Hashable, tuple[Place, dict[str, Place]]] = {}
    for file, parent, name in _steps(inputs):
        # On a disk any name may match, since it may ignore case, and a look there is cheap.
        if name in names or isinstance(parent, LocalPlace) and isinstance(directory, LocalPlace):
            suspects.setdefault(_key(parent), (parent, {}))[1][name] = file
    found: dict[str, Place] = {}
    if names and suspects:
        with drafts_in(directory) as mark:
            mark.close()
            for parent, files in suspects.values():
                try:
                    is_same = parent.child(mark.names[0]).is_file()
                except OSError:
                    # The input's credentials may allow no look at any file but its own.
                    is_same = PurePath("/", parent.path) == PurePath("/", directory.path)
                found |= files if is_same else {}
            directory.child(mark.names[0]).remove()
    return found


def without_output(inputs: Inputs, output: Place) -> Inputs:
    """Drops the output from what the search of a store has found, where the loader's would."""
    name = output.path.rpartition("/")[2]
    kept: list[Source] = []
    warnings: list[LoadWarning] = []
    for source in inputs.given:
        if (
            source.is_searched
            and source.place
            and as_place(source.place).path.rpartition("/")[2] == name
            and (warning := passed_over_as_output(source.name or name, source.is_included))
            and output.is_file()
            and name in inputs_among(output.parent(), {name}, [source])
        ):
            warnings.append(LoadWarning(**warning))
        else:
            kept.append(source)
    passed_over = inputs.passed_over + len(warnings)
    return replace(
        inputs, given=kept, passed_over=passed_over, warnings=[*inputs.warnings, *warnings]
    )


def _steps(inputs: Iterable[Source]) -> Iterator[tuple[Place, Place, str]]:
    """Each step from a directory to a name on the way to an input, with and without its links."""
    seen: set[Hashable] = set()
    for file in (as_place(source.place) for source in inputs if source.place):
        real = [LocalPlace(os.path.realpath(file.path))] if isinstance(file, LocalPlace) else []
        for place in [file, *real]:
            while place.path.strip("/") and (step := _key(place)) not in seen:
                seen.add(step)
                name, place = place.path.rstrip("/").rpartition("/")[2], place.parent()
                if name not in (".", ".."):
                    yield file, place, name


def _key(place: Place) -> Hashable:
    """Not the place's name, which is the same on two servers that a URI's query tells apart."""
    return place.path if isinstance(place, LocalPlace) else (id(place.filesystem), place.path)
