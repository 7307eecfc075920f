"""Times RDF/XML to Parquet on one core, which gives the rates for sizing a cluster.

python python/benches/to_parquet.py spark flat.rdf flat.rdf.xz
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pyarrow.dataset

import rdfbulk

Job = Callable[[Path, Path], None]


def with_duckdb() -> Job:
    import duckdb

    connection = duckdb.connect(config={"threads": 1, "autoinstall_known_extensions": False})

    def job(source: Path, target: Path) -> None:
        connection.from_arrow(rdfbulk.read(source, threads=1)).write_parquet(str(target))

    return job


def with_spark() -> Job:
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    spark = builder.config("spark.ui.showConsoleProgress", "false").getOrCreate()
    rdfbulk.spark.register(spark)

    def job(source: Path, target: Path) -> None:
        spark.read.format("rdfbulk").load(str(source)).write.parquet(str(target))

    return job


def measure(job: Job, source: Path) -> tuple[float, int, int]:
    """Seconds, triples and bytes of Parquet."""
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, "triples.parquet")
        start = time.perf_counter()
        job(source, target)
        seconds = time.perf_counter() - start
        written = pyarrow.dataset.dataset(target)
        return seconds, written.count_rows(), sum(map(os.path.getsize, written.files))


def main() -> None:
    engines = {"duckdb": with_duckdb, "spark": with_spark}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("engine", choices=engines)
    parser.add_argument("inputs", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    # Child processes inherit this, so the JVM and its Python workers share the core.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    job = engines[arguments.engine]()
    print("| Input | Million triples/s | Parquet bytes/triple |\n| --- | --- | --- |")
    for source in arguments.inputs:
        runs = (measure(job, source.absolute()) for _ in range(arguments.runs))
        seconds, triples, size = min(runs)
        print(
            f"| {source.name} | {triples / seconds / 1e6:.2f} | {size / triples:.0f} |", flush=True
        )


if __name__ == "__main__":
    main()
