"""The Spark data source."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, cast, get_args, get_type_hints

import pyarrow as pa
from pyarrow import fs
from pyspark import TaskContext
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.types import StringType, StructField, StructType

from .. import _native
from .._faults import LoadError
from .._input.inputs import Inputs
from .._input.sources import File
from .._options import Options
from .._report import Observer
from .._stream import Pass
from .directory import WorkingDirectory
from .planning import PARTITION_SIZE, Sizes, Task, find_files, plan

_ALL_COLUMNS = pa.schema(_native.Settings({"graph_column": True})).names
_OWN_OPTIONS = {"partition_size": int, "split_size": int, "path": str, "paths": str}
_OPTION_TYPES = get_type_hints(Options) | _OWN_OPTIONS
_WAY_OUT = 'the file was split among tasks, and .option("split_size", 0) reads it whole'


def cores_of_task() -> int:
    task = TaskContext.get()
    return task.cpus() if task else 1


class Source(DataSource):
    """Each registration makes a subclass, since a class is all that Spark passes on."""

    store: ClassVar[fs.FileSystem | None]
    slots: ClassVar[int]
    directory: ClassVar[WorkingDirectory]

    def __init__(self, options: Any) -> None:
        super().__init__(options)
        # This runs within `load`, and the files are searched for only at the first action.
        self._directory = self.directory.now()

    @classmethod
    def name(cls) -> str:
        return "rdfbulk"

    def schema(self) -> StructType:
        # This is all that `load` calls, and wrong options are best reported there.
        columns = Reader(self.options, self.store, self.slots, self._directory).columns
        return StructType([StructField(f.name, StringType(), f.nullable) for f in columns])

    def reader(self, schema: StructType) -> DataSourceReader:
        for field in schema.fields:
            if field.name not in _ALL_COLUMNS or field.dataType != StringType():
                known = ", ".join(_ALL_COLUMNS)
                raise ValueError(f"{field.simpleString()} is none of the string columns {known}")
        columns = pa.schema(pa.field(f.name, pa.string(), f.nullable) for f in schema.fields)
        return Reader(self.options, self.store, self.slots, self._directory, columns)


class Reader(DataSourceReader):
    def __init__(
        self,
        texts: Mapping[str, str],
        store: fs.FileSystem | None,
        slots: int,
        directory: str,
        columns: pa.Schema | None = None,
    ) -> None:
        self._options = options = dict(_option(key, text) for key, text in texts.items())
        self._paths: list[str] = json.loads(options.pop("paths", "[]"))
        if "path" in options:
            self._paths.append(options.pop("path"))
        if not self._paths:
            raise ValueError("there is nothing to read: give load() a path")
        # A failed part fails the job, which `keep_going` asks to avoid.
        split_size = options.pop("split_size", 0 if options.get("keep_going") else None)
        self._sizes = Sizes(options.pop("partition_size", PARTITION_SIZE), split_size, slots)
        # Spark takes only plain strings.
        options.pop("dictionary_encoded", None)
        if columns is not None and "graph" in columns.names:
            options["graph_column"] = True
        given = pa.schema(_native.Settings(options))
        self.columns: pa.Schema = given if columns is None else columns
        self._store, self._directory = store, directory

    def partitions(self) -> list[InputPartition]:
        search = find_files(self._paths, self._store, self._options, self._directory)
        Observer(Inputs([], warnings=search.warnings)).begin(search.settings.max_warnings)
        tasks = plan(search.files, search.settings, self._sizes)
        if len(tasks) > 1 and all(task.whole is None for task in tasks):
            self._require_a_document(search.files)
        return [InputPartition((task, len(tasks))) for task in tasks]

    def _require_a_document(self, files: Sequence[File]) -> None:
        """Reads up to the first triple, since no task can know that the others found nothing."""
        inputs = Inputs(sorted(files, key=lambda file: file.size))
        settings = _native.Settings(self._options | {"threads": 1, "keep_going": False})
        try:
            next(iter(Pass(inputs, settings, Observer(inputs, lambda _: None))), None)
        except LoadError as error:
            # Any other is for its task to report.
            if error.code == "no-document":
                raise

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        task, tasks = cast(tuple[Task, int], partition.value)
        inputs = Inputs(task.files)
        settings = _native.Settings(task.options(self._options, cores_of_task()))
        try:
            for batch in Pass(inputs, settings, Observer(inputs)):
                columns = batch.select(self.columns.names).columns
                yield pa.RecordBatch.from_arrays(columns, schema=self.columns)
        except LoadError as error:
            if task.whole is not None:
                error.args = (f"{error}; {_WAY_OUT}",)
                raise
            # An archive without documents is no failure when another task has some.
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
        return name, parse_size(name, text)
    if name in ("include", "exclude") and re.match(r'\[\s*"', text):
        return name, json.loads(text)
    return name, text


def parse_size(name: str, value: int | str) -> int:
    try:
        return _native.parse_size(str(value))
    except ValueError as error:
        raise ValueError(f"option {name!r}: {error}") from None
