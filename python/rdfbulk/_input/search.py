"""Finds the files behind a directory or a pattern."""

import errno
import glob
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import dropwhile
from pathlib import PurePath

import pyarrow as pa

from .._faults import LoadWarning
from .._native import Settings
from .listing import Entry, entries, examine
from .locate import StorePath
from .sources import File, LocalFile, StoredFile, Unreadable


def expand(pattern: str, directory: str = "") -> list[LocalFile | Unreadable]:
    """The matches of a local pattern, or else the path itself, joined to ``directory``."""
    path = os.path.join(directory, pattern) if pattern else pattern
    if os.path.lexists(path) or _is_literal(pattern):
        return [LocalFile(path)]
    start = PurePath("/" if os.path.isabs(pattern) else directory)
    # As in `glob`, the working directory itself is no match of `**` or `**/`.
    pattern = re.sub(r"\A(\*\*/+)*\*\*(?=/*\Z)", "*", pattern)
    found = dict(_walk(start, re.split("/+", pattern.lstrip("/")), ()))
    # `**` also matches what lies in a matching directory, which must not be read twice.
    outermost = sorted(match for match in found if found.keys().isdisjoint(match.parents))
    return [found[match] for match in outermost] or [LocalFile(path)]


def _walk(
    path: PurePath, pattern: list[str], above: tuple[str, ...]
) -> Iterator[tuple[PurePath, LocalFile | Unreadable]]:
    """The matches below ``path``. ``above`` has the real directories that ``**`` has entered.

    ``glob`` would leave out in silence what it may not list, and go round a circle of links.
    """
    try:
        if not pattern:
            os.lstat(path)
            yield path, LocalFile(str(path))
        elif _is_literal(pattern[0]):
            # An empty name, after a final slash, asks for a directory.
            os.stat(f"{path}/")
            yield from _walk(path / pattern[0], pattern[1:], above)
        else:
            names = [name for name in os.listdir(path) if _matches([name], pattern[:1])]
            rest = pattern[1:]
            if pattern[0] == "**":
                if (real := os.path.realpath(path)) in above:
                    return
                yield from _walk(path, rest, above)
                rest, above = pattern, (*above, real)
            for name in names:
                yield from _walk(path / name, rest, above)
    except OSError as error:
        if error.errno not in (errno.ENOENT, errno.ENOTDIR, errno.ELOOP):
            yield path, Unreadable(str(path), str(error.strerror))


@dataclass
class Search:
    """Collects the files that the command would read, in the same order."""

    settings: Settings
    files: list[File] = field(default_factory=list)
    passed_over: int = 0
    warnings: list[LoadWarning] = field(default_factory=list)

    def add(self, root: str | StorePath, directory: str = "") -> None:
        """A local path is joined to ``directory``."""
        if isinstance(root, str):
            for match in expand(root, directory):
                if isinstance(match, Unreadable):
                    self.files.append(match)
                else:
                    self._add_local(match.path)
            return
        try:
            if not self._add_existing(root) and not self._add_matches(*_split_pattern(root)):
                self.files.append(Unreadable(root, "no such file or directory"))
        except Exception as error:  # noqa: BLE001 - each client of fsspec has errors of its own
            self.files.append(Unreadable(root, error))

    def _add_local(self, root: str, stored: StorePath | None = None) -> None:
        """``stored`` is the same directory in a file system, which then names its files."""
        paths, failures, warnings, passed_over = self.settings.files(root)
        self.warnings += (LoadWarning(**details) for details in warnings)
        self.passed_over += passed_over
        for failure in failures:
            cause = failure["message"].removeprefix("cannot open it: ")
            self.files.append(Unreadable(failure["document"], cause))
        for path in paths:
            below = path.removeprefix(root).lstrip("/")
            how = (bool(below) and self.settings.includes_file_named(below), bool(below))
            try:
                size = os.stat(path).st_size
            except OSError as error:
                self.files.append(Unreadable(path, str(error.strerror)))
            else:
                file = StoredFile(stored.child(below), size, *how) if stored else None
                self.files.append(file or LocalFile(path, size, *how))

    def _add_existing(self, place: StorePath) -> bool:
        try:
            entry = examine(place)
        except (OSError, pa.ArrowInvalid):
            # A store may refuse to describe a name, and yet list a directory or a pattern.
            if self._add_matches(*_split_pattern(place)) or self._add_if_listed(place):
                return True
            raise
        if entry is not None:
            self._add(place, entry)
        return entry is not None

    def _add_if_listed(self, directory: StorePath) -> bool:
        try:
            found = entries(directory, recursive=True)
        except (FileNotFoundError, NotADirectoryError):
            return False
        self._add_entries(directory, found, [])
        return bool(found)

    def _add(self, place: StorePath, entry: Entry) -> None:
        if entry.size is not None:
            self.files.append(StoredFile(place, entry.size))
        elif path := place.on_disk():
            # Only the loader's own search knows links.
            self._add_local(path, place)
        else:
            self._add_entries(place, entries(place, recursive=True), [])

    def _add_matches(self, directory: StorePath, pattern: list[str]) -> bool:
        """Lists one level for each wildcard, and a whole tree only for ``**``."""
        if not pattern:
            return False
        first, *rest = pattern
        found: Sequence[Entry]
        if _is_literal(first):
            entry = examine(directory.child(first))
            found = [] if entry is None else [Entry((first,), entry.size)]
        else:
            try:
                found = entries(directory, recursive=first == "**")
            except (FileNotFoundError, NotADirectoryError):
                return False
        if first == "**":
            self._add_entries(directory, found, pattern)
            return any(_matches(entry.names, pattern) for entry in found)
        has_matched = False
        for entry in found:
            child = directory.child(entry.names[0])
            if _matches(entry.names, [first]) and not rest:
                self._add(child, entry)
                has_matched = True
            elif _matches(entry.names, [first]) and entry.size is None:
                has_matched |= self._add_matches(child, rest)
        return has_matched

    def _add_entries(self, root: StorePath, found: Sequence[Entry], pattern: list[str]) -> None:
        """Takes the files that match, and searches the directories that do."""
        passed_over: list[str] = []
        for names, size in found:
            if size is None:
                continue
            place = root.child("/".join(names))
            below = next(_paths_below_matches(names, pattern), None)
            if below is None:
                if _matches(names, pattern):
                    self.files.append(StoredFile(place, size))
            elif self.settings.reads_file_named(below):
                is_included = self.settings.includes_file_named(below)
                self.files.append(StoredFile(place, size, is_included, is_searched=True))
            else:
                passed_over.append(below)
        self.passed_over += len(passed_over)
        if warning := self.settings.passed_over_warning(root.name, passed_over):
            self.warnings.append(LoadWarning(**warning))


def _paths_below_matches(names: Sequence[str], pattern: list[str]) -> Iterator[str]:
    depths = (depth for depth in range(len(names)) if _matches(names[:depth], pattern))
    return ("/".join(names[depth:]) for depth in depths)


def _is_literal(name: str) -> bool:
    return glob.escape(name) == name


def _split_pattern(place: StorePath) -> tuple[StorePath, list[str]]:
    """The directory before the first wildcard, and the rest of the path."""
    pattern = [*dropwhile(_is_literal, place.path.rstrip("/").split("/"))]
    for _ in pattern:
        place = place.parent()
    return place, pattern


def _matches(names: Sequence[str], pattern: list[str]) -> bool:
    """As in ``glob``, a wildcard does not match a leading dot."""
    if pattern[:1] == ["**"] and _matches(names, pattern[1:]):
        return True
    if not names or not pattern:
        return not names and not pattern
    is_hidden = names[0].startswith(".") and not pattern[0].startswith(".")
    rest = pattern if pattern[0] == "**" else pattern[1:]
    return not is_hidden and fnmatchcase(names[0], pattern[0]) and _matches(names[1:], rest)
