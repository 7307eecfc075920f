"""Times reading RDF/XML into Arrow beside iterating ``pyoxigraph.parse``, on one core.

    python python/benches/against_pyoxigraph.py flat.rdf ontology.rdf text.rdf many

Both sides stream: each batch or triple is dropped when the next one comes.
"""

import argparse
import os
import time
from collections.abc import Callable
from pathlib import Path

import pyoxigraph

import rdfbulk


def read_into_arrow(path: Path) -> int:
    return sum(batch.num_rows for batch in rdfbulk.read(path, threads=1))


def iterate_pyoxigraph(files: list[Path]) -> int:
    triples = 0
    for file in files:
        syntax, base = pyoxigraph.RdfFormat.RDF_XML, file.as_uri()
        for _ in pyoxigraph.parse(path=file, format=syntax, base_iri=base):
            triples += 1
    return triples


def timed(work: Callable[[], int]) -> tuple[float, int]:
    start = time.perf_counter()
    triples = work()
    return time.perf_counter() - start, triples


def compare(path: Path, runs: int) -> str:
    files = sorted(path.rglob("*.rdf")) if path.is_dir() else [path]
    megabytes = sum(file.stat().st_size for file in files) / 1e6
    # Runs alternate, so that both sides meet the same noise.
    pairs = [
        (timed(lambda: read_into_arrow(path)), timed(lambda: iterate_pyoxigraph(files)))
        for _ in range(runs)
    ]
    (ours, triples), (theirs, their_triples) = map(min, zip(*pairs, strict=True))
    if triples != their_triples:
        raise SystemExit(f"{path}: rdfbulk read {triples} triples and pyoxigraph {their_triples}")
    rates = f"{megabytes / ours:.0f} | {megabytes / theirs:.0f}"
    return f"| {path.name} | {triples:,} | {rates} | {theirs / ours:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("inputs", nargs="+", type=Path, help="a file or a directory of .rdf files")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    else:
        print("This system cannot pin a process, so the consumer may use a second core.\n")
    print("| Input | Triples | rdfbulk MB/s | pyoxigraph MB/s | Ratio |")
    print("| --- | --- | --- | --- | --- |")
    for path in arguments.inputs:
        print(compare(path.absolute(), arguments.runs), flush=True)


if __name__ == "__main__":
    main()
