"""Runs one load into files of one format."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any

import pyarrow as pa

from .. import _native
from .._input.inputs import Inputs
from .._options import ConvertOptions, Options
from .._report import Observer, Written
from .._stream import Pass
from . import parquet
from .sink import Sink

_OUTPUT_OPTIONS = ConvertOptions.__annotations__.keys() - Options.__annotations__.keys()


@dataclass(frozen=True)
class Writer:
    """Checked options. They are plain data, so that they can be sent to another machine."""

    to: str
    loading: dict[str, Any]
    writing: dict[str, Any]

    @staticmethod
    def of(to: str, options: Mapping[str, Any]) -> "Writer":
        if options.get("graph_column") and to != "parquet":
            raise ValueError(f"option 'graph_column' does not apply to {to}")
        # Parquet gets its graph names from the columns of the load.
        of_writer = _OUTPUT_OPTIONS if to == "parquet" else _OUTPUT_OPTIONS | {"graph"}
        loading = {name: value for name, value in options.items() if name not in of_writer}
        writing = {name: value for name, value in options.items() if name in of_writer}
        writing["compress"] = writing.get("compress") or ("snappy" if to == "parquet" else None)
        writer = Writer(to, loading, writing)
        _native.Settings(loading)
        writer.settings()
        return writer

    def settings(self) -> _native.WriteSettings:
        if self.to != "parquet":
            return _native.WriteSettings(self.writing | {"to": self.to})
        codec, codecs = self.writing["compress"], ", ".join(parquet.CODECS)
        if codec not in parquet.CODECS:
            raise ValueError(f"option 'compress': for parquet, choose from {codecs}")
        shared = {name: self.writing.get(name) for name in ("compress", "level", "shard_size")}
        if unfit := [name for name, on in self.writing.items() if on and name not in shared]:
            raise ValueError(f"option '{unfit[0]}' does not apply to parquet")
        if codec not in parquet.LEVELS:
            if shared["level"] is not None:
                raise ValueError("option 'level' needs gzip or zstd compression")
            del shared["compress"]
        return _native.WriteSettings(shared)

    @property
    def suffix(self) -> str:
        """The end of a file name that suits the format."""
        if self.to == "parquet":
            return f".{self.writing['compress']}.parquet".removeprefix(".none")
        return self.settings().suffix

    @property
    def is_whole_graph(self) -> bool:
        """Whether a file of this format cannot hold just a share of the triples."""
        return self.to != "parquet" and not self.settings().is_text

    @property
    def is_joinable(self) -> bool:
        """Whether several files can be read as one, so that blank-node labels hold across them."""
        return self.to == "parquet" or self.settings().can_be_concatenated

    def write(
        self, inputs: Inputs, observer: Observer, file: object, replaced: str | None = None
    ) -> Written:
        """The result lacks its ``files``.

        ``file`` has ``write``, for shards ``next_shard``, and for an index ``begin_index``.
        ``replaced`` is the local file that it replaces.
        """
        if self.to == "parquet":
            settings = _native.Settings(self.loading | {"dictionary_encoded": True})
            codec, level = self.writing["compress"], self.writing.get("level")
            schema, shard_size = pa.schema(settings), self.settings().shard_size
            with closing(Pass(inputs, settings, observer).__iter__()) as batches:
                parquet.write(batches, schema, Sink(file), codec, level, shard_size)
            triples, left_out = observer.summary.triples, 0
        else:
            settings = _native.Settings(self.loading)
            observer.begin(settings.max_warnings)
            triples, left_out = _native.convert(
                inputs.sources(), settings, self.settings(), observer, Sink(file), replaced
            )
            if observer.cause is not None:
                raise observer.cause
        return Written(
            **asdict(observer.summary),
            triples_written=triples,
            left_out=left_out,
            errors=tuple(observer.errors),
        )
