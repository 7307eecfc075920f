"""Times RDF/XML to Parquet on one core, which gives the rates for sizing a cluster."""

import argparse
import os
import secrets
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import pyarrow.dataset
from measuring import fastest, use_one_core
from pyspark.sql import SparkSession

import rdfbulk.spark


@cache
def session() -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    spark = builder.config("spark.ui.showConsoleProgress", "false").getOrCreate()
    rdfbulk.spark.register(spark)
    return spark


def with_write_parquet(source: str, target: str) -> None:
    rdfbulk.write_parquet(source, target, threads=1)


def with_duckdb(source: str, target: str) -> None:
    import duckdb

    connection = duckdb.connect(config={"threads": 1, "autoinstall_known_extensions": False})
    connection.from_arrow(rdfbulk.read(source, threads=1)).write_parquet(target)


def with_spark_convert(source: str, target: str) -> None:
    rdfbulk.spark.convert(session(), source, target)


def with_data_source(source: str, target: str) -> None:
    session().read.format("rdfbulk").load(source).write.parquet(target)


ROUTES: dict[str, Callable[[str, str], None]] = {
    "write_parquet": with_write_parquet,
    "duckdb": with_duckdb,
    "spark.convert": with_spark_convert,
    "data-source": with_data_source,
}


def compare(source: Path, routes: list[str], runs: int, scratch: Path) -> None:
    sizes: dict[str, int] = {}

    def work(route: str) -> int:
        target = scratch / secrets.token_hex(8)
        ROUTES[route](str(source), str(target))
        written = pyarrow.dataset.dataset(target)
        sizes[route] = sum(map(os.path.getsize, written.files))
        return int(written.count_rows())

    results = fastest({route: partial(work, route) for route in routes}, runs)
    if len({triples for _, triples in results.values()}) > 1:
        raise SystemExit(f"{source}: the routes differ in their triples: {results}")
    slowest = max(seconds for seconds, _ in results.values())
    for route, (seconds, triples) in results.items():
        rate = f"{seconds:.2f} | {triples / seconds / 1e6:.2f} | {slowest / seconds:.1f}"
        per_triple = f"{source.stat().st_size / triples:.1f} | {sizes[route] / triples:.1f}"
        print(f"| {source.name} | {route} | {rate} | {per_triple} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+", type=Path, help="files, plain or compressed")
    parser.add_argument("--route", action="append", choices=ROUTES, help="default: all")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    use_one_core()
    print(
        "| Input | Route | Seconds | Million triples/s | Times the slowest"
        " | Input bytes/triple | Parquet bytes/triple |\n" + "| --- " * 7 + "|"
    )
    for source in arguments.inputs:
        with tempfile.TemporaryDirectory() as scratch:
            compare(source.absolute(), arguments.route or [*ROUTES], arguments.runs, Path(scratch))


if __name__ == "__main__":
    main()
