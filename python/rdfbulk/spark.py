"""A Spark data source: ``register(spark)``, then ``spark.read.format("rdfbulk").load(path)``."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, cast, get_args, get_type_hints

import pyarrow as pa
from pyarrow import fs

try:
    from pyspark import TaskContext
    from pyspark.sql import SparkSession
    from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
    from pyspark.sql.types import StringType, StructField, StructType
except ModuleNotFoundError as error:
    error.add_note("rdfbulk.spark needs Spark 4 or later: pip install 'rdfbulk[spark]'")
    raise

from . import _files, _native, _planning
from ._faults import LoadError
from ._options import Options
from ._stream import SCHEMA, Stream

__all__ = ["register"]

_PARTITION_SIZE = 128 << 20
_OPTION_TYPES = get_type_hints(Options) | {"partition_size": int, "path": str, "paths": str}


def register(spark: SparkSession, *, filesystem: fs.FileSystem | None = None) -> None:
    """Makes the format ``rdfbulk`` known to a session. Executors need this package too.

    Args:
        spark: The session.
        filesystem: The file system that holds every path, for a store whose settings do not fit
            into a URI. It is pickled and sent to the executors.
    """
    _files.check_filesystem(filesystem)
    try:
        parallelism = spark.sparkContext.defaultParallelism
    except (AttributeError, NotImplementedError):  # Spark Connect does not tell.
        parallelism = 1

    class Registered(_Source):
        store = filesystem
        slots = parallelism

    spark.dataSource.register(Registered)


class _Source(DataSource):
    store: ClassVar[fs.FileSystem | None] = None
    slots: ClassVar[int] = 1

    @classmethod
    def name(cls) -> str:
        return "rdfbulk"

    def schema(self) -> StructType:
        # This is all that `load` calls, and wrong options are best reported there.
        _Reader(self.options, self.store, self.slots, SCHEMA)
        return StructType([StructField(f.name, StringType(), f.nullable) for f in SCHEMA])

    def reader(self, schema: StructType) -> DataSourceReader:
        for field in schema.fields:
            if field.name not in SCHEMA.names or field.dataType != StringType():
                known = ", ".join(SCHEMA.names)
                raise ValueError(f"{field.simpleString()} is none of the string columns {known}")
        columns = pa.schema(pa.field(f.name, pa.string(), f.nullable) for f in schema.fields)
        return _Reader(self.options, self.store, self.slots, columns)


class _Reader(DataSourceReader):
    def __init__(
        self, texts: Mapping[str, str], store: fs.FileSystem | None, slots: int, columns: pa.Schema
    ) -> None:
        self._options = dict(_option(key, text) for key, text in texts.items())
        self._paths: list[str] = json.loads(self._options.pop("paths", "[]"))
        if "path" in self._options:
            self._paths.append(self._options.pop("path"))
        if not self._paths:
            raise ValueError("there is nothing to read: give load() a path")
        self._partition_size = self._options.pop("partition_size", _PARTITION_SIZE)
        _native.Settings(self._options)
        self._store, self._slots, self._columns = store, slots, columns

    def partitions(self) -> list[InputPartition]:
        groups = _planning.partition(self._find_files(), self._partition_size, self._slots)
        if not groups:
            message = "the inputs hold no document"
            raise LoadError(f"{message} [no-document]", code="no-document", message=message)
        return [InputPartition((group, len(groups))) for group in groups]

    def _find_files(self) -> Iterator[tuple[_files.File, int]]:
        settings = _native.Settings(self._options)
        for root in (root for path in self._paths for root in _files.locate(path, self._store)):
            # Executors have a working directory of their own.
            absolute = os.path.join(os.getcwd(), root) if isinstance(root, str) else root
            for file, size in _files.search(absolute, settings):
                if isinstance(size, OSError) and not self._options.get("keep_going"):
                    raise _files.unreadable(file, size)
                yield file, 0 if isinstance(size, OSError) else size

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        # Spark counts on a retried task to give the same rows in the same order.
        defaults = {"threads": task.cpus() if task else 1, "ordered": True}
        files, tasks = cast(tuple[list[_files.File], int], partition.value)
        try:
            for batch in Stream(files, _native.Settings(defaults | self._options)):
                columns = batch.select(self._columns.names).columns
                yield pa.RecordBatch.from_arrays(columns, schema=self._columns)
        except LoadError as error:
            # An archive without documents is no failure when other tasks may have some.
            if error.code != "no-document" or tasks == 1:
                raise


def _option(key: str, text: str) -> tuple[str, Any]:
    """Reads an option, which Spark gives as text, however its words are joined."""
    letters = re.sub("[-_]", "", key.lower())
    name = next((name for name in _OPTION_TYPES if name.replace("_", "") == letters), None)
    if name is None:
        raise ValueError(f"there is no option {key!r}; choose from {', '.join(_OPTION_TYPES)}")
    kind = _OPTION_TYPES[name]
    if kind is bool:
        if text.lower() not in ("true", "false"):
            raise ValueError(f"option {name!r} is true or false, not {text!r}")
        return name, text.lower() == "true"
    if kind is int or int in get_args(kind):
        number = re.fullmatch(r"([0-9]+) ?(?:([kmg])(?:i?b)?)?", text.lower())
        if number is None:
            raise ValueError(f"option {name!r} is a number that may end in K, M or G, not {text!r}")
        return name, int(number[1]) << {"k": 10, "m": 20, "g": 30}.get(number[2], 0)
    return name, text
