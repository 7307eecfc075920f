"""Times reading an RDF/XML file into Arrow on one core, beside other Python packages.

``triplets`` is made for power-grid models. It shortens IRIs, checks no grammar, and gives four
columns, two of them dictionary-encoded. pyoxigraph gives no table, so it is only iterated.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measuring import fastest, use_one_core

import rdfbulk


def read_table(path: Path, encoded: bool = False) -> int:
    return int(rdfbulk.read(path, threads=1, dictionary_encoded=encoded).read_all().num_rows)


def read_batches(path: Path) -> int:
    return sum(batch.num_rows for batch in rdfbulk.read(path, threads=1))


def read_with_triplets(path: Path) -> int:
    from triplets.parser import parse

    return int(parse([str(path)], engine="cython_pugixml_arrow", return_type="arrow").num_rows)


def iterate_pyoxigraph(path: Path) -> int:
    import pyoxigraph

    syntax = pyoxigraph.RdfFormat.RDF_XML
    return sum(1 for _ in pyoxigraph.parse(path=path, format=syntax, base_iri=path.as_uri()))


OURS: dict[str, Callable[[Path], int]] = {
    "read_all": read_table,
    "read_all, dictionary_encoded=True": partial(read_table, encoded=True),
    "iterating batches": read_batches,
}
PEERS = {"triplets": read_with_triplets, "pyoxigraph": iterate_pyoxigraph}


def compare(path: Path, peers: list[str], runs: int) -> None:
    readers = OURS | {peer: PEERS[peer] for peer in peers}
    results = fastest({name: partial(read, path) for name, read in readers.items()}, runs)
    # triplets adds rows of its own about the file.
    if len({rows for name, (_, rows) in results.items() if name != "triplets"}) > 1:
        raise SystemExit(f"{path}: the readers differ in their triples: {results}")
    megabytes, reference = path.stat().st_size / 1e6, results[peers[0]][0]
    for name, (seconds, rows) in results.items():
        rates = f"{megabytes / seconds:.0f} | {reference / seconds:.2f}"
        print(f"| {path.name} | {name} | {rows:,} | {rates} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+", type=Path, help="uncompressed files")
    parser.add_argument("--peer", action="append", choices=PEERS, help="default: all")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    peers = arguments.peer or [*PEERS]
    use_one_core()
    print(f"| Input | Reader | Rows | MB/s | Times {peers[0]} |\n" + "| --- " * 5 + "|")
    for path in arguments.inputs:
        compare(path.absolute(), peers, arguments.runs)


if __name__ == "__main__":
    main()
