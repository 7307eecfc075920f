"""The examples of docs/scale-out.md, as they stand."""

import re

import pyarrow.parquet as pq
import pytest
from support import BROKEN, PROJECT, convert, lines, nodes, quads


def run_example(heading):
    section = (PROJECT / "docs/scale-out.md").read_text().split(f"\n## {heading}\n")[1]
    names = {}
    exec(re.search(r"(?s)```python\n(.*?)```", section)[1], names)  # noqa: S102
    return names


def test_on_one_machine(workspace, dumps, monkeypatch):
    monkeypatch.chdir(workspace)
    run_example("On one machine")
    assert lines(pq.read_table("triples.parquet")) == convert(dumps)
    assert (workspace / "graph.hdt").read_bytes().startswith(b"$HDT")
    assert len(convert("graph.ttl.gz")) == len(set(convert(dumps)))


def test_on_spark(spark, workspace, dumps, monkeypatch):
    monkeypatch.chdir(workspace)
    names = run_example("On Spark")
    assert lines(pq.read_table("triples")) == convert(dumps)
    assert names["triples"].count() == names["written"].triples


def test_a_query_with_duckdb(workspace, dumps, monkeypatch):
    monkeypatch.chdir(workspace)
    assert sum(dict(run_example("A query with DuckDB")["counts"]).values()) == len(convert(dumps))


def test_graph_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dumps").mkdir()
    (tmp_path / "dumps/a.nq").write_bytes(quads(8))
    assert run_example("Graph names")["sizes"]["subject_count"].to_pylist() == [2] * 4


def test_the_spark_data_source(spark, workspace, dumps, monkeypatch):
    monkeypatch.chdir(workspace)
    assert lines(run_example("The Spark data source")["triples"].toArrow()) == convert(dumps)


@pytest.mark.filterwarnings("ignore::rdfbulk.LoadWarning")
@pytest.mark.parametrize("broken", [[], ["broken.rdf"]])
def test_dropping_failed_documents(tmp_path, monkeypatch, broken):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dumps").mkdir()
    for name in ["good.rdf", *broken]:
        (tmp_path / "dumps" / name).write_bytes(BROKEN if name in broken else nodes(1))
    names = run_example("Errors and warnings")
    assert lines(names["whole"]) == convert("dumps/good.rdf")
    assert (names["table"].num_rows > names["whole"].num_rows) == bool(broken)
