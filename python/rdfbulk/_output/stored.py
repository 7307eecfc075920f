"""Replaces a file or a set of shards in a store, as the library does on a disk."""

import re
from collections.abc import Sequence

from .._faults import details_of
from .._input.sources import Source
from .._native import shard_name
from .drafts import Drafts
from .overlap import inputs_among
from .places import StorePlace
from .signals import uninterrupted


class StoredOutput:
    """An output has one of two forms, a single file or shards, and replaces the files of both.

    An input among the files of its own form is an error. If one of the other form is an input,
    that form stays, so that shards can be joined into the file of their name.
    """

    def __init__(self, output: StorePlace, is_sharded: bool, inputs: Sequence[Source]) -> None:
        self._is_sharded = is_sharded
        self.directory, self._name = output.parent(), output.path.rpartition("/")[2]
        self._index = f"{self._name}.index.v1-1"
        own, other = self._earlier()
        found = inputs_among(self.directory, {*own, *other}, inputs)
        for name in found.keys() & own:
            raise ValueError(f"{output}: refusing to overwrite the input {found[name]}")
        self._keeps_other = bool(found)
        fate = "is not removed, as it is an input, and stays beside" if found else "gives way to"
        message = f"it {fate} {'the shards of ' * is_sharded}{output}"
        files = [self.directory.child(name).name for name in [*found, *other][:1]]
        self.warnings = [details_of("suspicious", message, f) for f in files]

    def _earlier(self) -> tuple[list[str], list[str]]:
        """The files of the output's own form, and those of the other."""
        name, directory = self._name, self.directory
        # Readers of HDT would trust the old index. It goes before its file.
        single, shards = [self._index, name], []
        # The first shard marks a set, and saves listing a large directory for each single file.
        if self._is_sharded or directory.child(shard_name(name, 1)).is_file():
            shards = [*filter(self._is_shard, directory.names())]
        single, shards = (
            [n for n in it if directory.child(n).is_file()] for it in (single, shards)
        )
        if not self._is_sharded:
            return single, shards
        # A file with a shard's name belongs to another output.
        return shards, [] if "-shard-" in name else single

    def _is_shard(self, name: str) -> bool:
        numbers = re.findall("[0-9]{5,9}", name)
        return any(name == shard_name(self._name, int(number)) for number in numbers)

    def publish(self, drafts: Drafts) -> list[str]:
        drafts.close()
        shards = [shard_name(self._name, number + 1) for number in range(len(drafts.names))]
        names = shards if self._is_sharded else [self._name, self._index][: len(drafts.names)]
        moves = [*zip(drafts.names, names, strict=True)]

        def exchange() -> None:
            own, other = self._earlier()
            # The old first shard goes first and the new one comes last, so it marks a whole set.
            for name in (name for name in own if name != self._name):
                self.directory.child(name).remove()
            # An index comes after its file, so that it never lies beside the old one.
            for draft, name in reversed(moves) if self._is_sharded else moves:
                self.directory.child(draft).move_to(self.directory.child(name))
            for name in [] if self._keeps_other else other:
                self.directory.child(name).remove()

        uninterrupted(exchange)
        return [self.directory.child(name).name for name in names]
