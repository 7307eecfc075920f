"""Runs one load into files of one format."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any

import pyarrow as pa

from .. import _native
from .._input import feeding
from .._input.inputs import Inputs
from .._options import ConvertOptions, Options
from .._report import Observer, Written
from .._stream import Pass, schema_of
from . import parquet
from .sink import Create, Sink

_OUTPUT_OPTIONS = ConvertOptions.__annotations__.keys() - Options.__annotations__.keys()
# The suffix, the default level and the highest level of each codec for the other syntaxes.
_CODECS = {"gzip": (".gz", 2, 9), "zstd": (".zst", 3, 22)}


@dataclass(frozen=True)
class Writer:
    """Checked options. They are plain data, so that they can be sent to another machine."""

    to: str
    compress: str | None
    level: int | None
    loading: dict[str, Any]
    writing: dict[str, Any]

    @staticmethod
    def of(to: str, options: Mapping[str, Any]) -> "Writer":
        loading = {name: value for name, value in options.items() if name not in _OUTPUT_OPTIONS}
        writing = {name: value for name, value in options.items() if name in _OUTPUT_OPTIONS}
        compress = writing.pop("compress", None) or ("snappy" if to == "parquet" else None)
        writer = Writer(to, compress, writing.pop("level", None), loading, writing)
        writer._check()
        return writer

    def _check(self) -> None:
        _native.Settings(self.loading)
        codecs = parquet.CODECS if self.to == "parquet" else tuple(_CODECS)
        if self.compress not in (None, *codecs):
            raise ValueError(f"option 'compress': for {self.to}, choose from {', '.join(codecs)}")
        if self.level is not None:
            if self.compress not in _CODECS:
                raise ValueError("option 'level' needs gzip or zstd compression")
            if not 1 <= self.level <= (highest := _CODECS[self.compress][2]):
                raise ValueError(f"option 'level': {self.compress} has 1 to {highest}")
        if self.to != "parquet":
            self._write_settings()
        elif unfit := [name for name, on in self.writing.items() if on and name != "shard_size"]:
            raise ValueError(f"option '{unfit[0]}' does not apply to parquet")
        else:
            _native.WriteSettings({"shard_size": self.writing.get("shard_size")})

    def _write_settings(self) -> _native.WriteSettings:
        return _native.WriteSettings(self.writing | {"to": self.to})

    @property
    def suffix(self) -> str:
        """The end of a file name that suits the format."""
        if self.to == "parquet":
            return ".parquet" if self.compress == "none" else f".{self.compress}.parquet"
        compressed = _CODECS[self.compress][0] if self.compress else ""
        return f".{self._write_settings().extension}{compressed}"

    def write(self, inputs: Inputs, observer: Observer, create: Create) -> Written:
        """Calls ``create`` for each file, and at least once. The result lacks its ``files``."""
        write = self._write_parquet if self.to == "parquet" else self._write_syntax
        triples, left_out = write(inputs, observer, create)
        return Written(
            **asdict(observer.summary),
            triples_written=triples,
            left_out=left_out,
            errors=tuple(observer.errors),
        )

    def _write_parquet(self, inputs: Inputs, observer: Observer, create: Create) -> tuple[int, int]:
        settings = _native.Settings(self.loading | {"dictionary_encoded": True})
        codec, shard_size = self.compress or "none", self.writing.get("shard_size")
        with closing(Pass(inputs, settings, observer).__iter__()) as batches:
            parquet.write(batches, schema_of(settings), create, codec, self._level(), shard_size)
        return observer.summary.triples, 0

    def _write_syntax(self, inputs: Inputs, observer: Observer, create: Create) -> tuple[int, int]:
        sources, settings = inputs.sources(), _native.Settings(self.loading)
        chunks, requests = _native.start_conversion(
            sources, settings, self._write_settings(), observer
        )
        with closing(chunks):
            feeding.serve(requests, sources)
            has_more = True
            while has_more:
                with create() as file:
                    has_more = self._write_shard(chunks, Sink(file))
                    if observer.cause is not None:
                        raise observer.cause
        return chunks.triples, chunks.left_out

    def _write_shard(self, chunks: Iterator[bytes], file: Sink) -> bool:
        """Tells whether another shard follows."""
        codec = pa.Codec(self.compress, self._level()) if self.compress else None
        is_empty = True
        for chunk in chunks:
            if not chunk:
                return True
            # Each chunk becomes a member or frame of its own, which every decoder joins.
            file.write(codec.compress(chunk, asbytes=True) if codec else chunk)
            is_empty = False
        if codec and is_empty:
            file.write(codec.compress(b"", asbytes=True))
        return False

    def _level(self) -> int | None:
        return self.level or (_CODECS[self.compress][1] if self.compress in _CODECS else None)
