"""Spark: ``convert`` writes files from the executors, and ``register`` adds a data source.

Executors need this package too.
"""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Unpack

from pyarrow import fs

try:
    from pyspark.sql import SparkSession
except ModuleNotFoundError as error:
    error.add_note("rdfbulk.spark needs Spark 4 or later: pip install 'rdfbulk[spark]'")
    raise

from ._cluster.datasource import Source, cores_of_task, parse_size
from ._cluster.directory import WorkingDirectory
from ._cluster.job import Job, Result, Worker
from ._cluster.planning import PARTITION_SIZE, Sizes, Task, find_files, plan
from ._input.inputs import AnyPath, as_list, as_path
from ._input.locate import check_filesystem, with_absolute_base
from ._options import ConvertOptions, Syntax
from ._output.places import place_of
from ._output.writer import Writer
from ._report import Written

__all__ = ["convert", "register"]

# S3 renames a file of this size without sending it through the driver.
_PARQUET_FILE_SIZE = 1 << 30


def register(spark: SparkSession, *, filesystem: fs.FileSystem | None = None) -> None:
    """Makes the format known to a session: ``spark.read.format("rdfbulk").load(path)``.

    Args:
        spark: The session.
        filesystem: The file system that holds every path, for a store whose settings do not fit
            into a URI. It is pickled and sent to the executors.
    """
    check_filesystem(filesystem)
    context = _context_of(spark)

    class Registered(Source):
        store = with_absolute_base(filesystem)
        slots = context.defaultParallelism if context else 1
        directory = WorkingDirectory.of_this_process()

    spark.dataSource.register(Registered)


def convert(
    spark: SparkSession,
    paths: AnyPath | Iterable[AnyPath],
    output: str | os.PathLike[str],
    to: Syntax | Literal["parquet"] = "parquet",
    *,
    mode: Literal["error", "overwrite"] = "error",
    partition_size: int | str = PARTITION_SIZE,
    split_size: int | str | None = None,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[ConvertOptions],
) -> Written:
    """Converts RDF files in tasks that each write their own files. No row enters the JVM.

    Args:
        spark: The session.
        paths: Files, directories, patterns or URIs that every executor can read.
        output: A directory that every executor can write. It gets ``_SUCCESS`` at the end.
        to: ``parquet`` or a text syntax.
        mode: Whether an output that is not empty is an error, or is replaced once all tasks end.
        partition_size: The stored bytes up to which files share a task.
        split_size: A larger file of plain RDF/XML, N-Triples or N-Quads is split among tasks; 0
            splits none. The default is ``partition_size``, and at least 4 MiB. For output in an XML
            syntax it is 0 without ``skolemize``, since its blank nodes cannot span files.
        filesystem: The file system that holds the paths and the output.
        options: See :class:`rdfbulk.ConvertOptions`. ``sort`` applies within each task.

    Raises:
        LoadError: An input is missing or broken.
        FileExistsError: The output is not empty.
    """
    context = _context_of(spark)
    if context is None:
        raise NotImplementedError("Spark Connect cannot run convert; use the data source")
    if mode not in ("error", "overwrite"):
        raise ValueError(f"mode is 'error' or 'overwrite', not {mode!r}")
    check_filesystem(filesystem)
    defaults = {"shard_size": _PARQUET_FILE_SIZE} if to == "parquet" else {}
    writer = Writer.of(to, defaults | dict(options))
    if writer.is_whole_graph:
        raise ValueError(f"a file of {to} holds a whole graph; rdfbulk.convert writes one")
    if options.get("compress") == "brotli":
        warnings.warn("Spark cannot read brotli Parquet by default; use zstd", stacklevel=2)
    if split_size is None and not writer.is_joinable and not options.get("skolemize"):
        split_size = 0
    sizes = Sizes(
        parse_size("partition_size", partition_size),
        None if split_size is None else parse_size("split_size", split_size),
        context.defaultParallelism,
    )

    def cluster(worker: Worker, tasks: Sequence[Task]) -> list[Result | None]:
        spread = context.parallelize(tasks, len(tasks))
        return list(spread.map(lambda task: worker.run(task, cores_of_task())).collect())

    job = Job(writer, place_of(output, filesystem), overwrite=mode == "overwrite")
    search = find_files(map(as_path, as_list(paths)), filesystem, writer.loading, os.getcwd())
    return job.run(cluster, search, plan(search.files, search.settings, sizes))


def _context_of(spark: SparkSession) -> Any:
    """``None`` with Spark Connect."""
    try:
        return spark.sparkContext
    except (AttributeError, NotImplementedError):
        return None
