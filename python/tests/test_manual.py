"""The examples of docs/scale-out.md, as they stand."""

import re

import pyarrow.parquet as pq
import pytest
from support import BROKEN, PROJECT, convert, lines, nodes


def run_example(heading):
    section = (PROJECT / "docs/scale-out.md").read_text().split(f"\n## {heading}\n")[1]
    names = {}
    exec(re.search(r"(?s)```python\n(.*?)```", section)[1], names)  # noqa: S102
    return names


def test_to_parquet_with_duckdb(workspace, dumps, monkeypatch):
    monkeypatch.chdir(workspace)
    run_example("To Parquet with DuckDB")
    assert lines(pq.read_table("triples.parquet")) == convert(dumps)


def test_to_parquet_with_spark(spark, workspace, dumps):
    assert run_example("To Parquet with Spark")["spark"] is spark
    assert lines(pq.read_table(workspace / "triples")) == convert(dumps)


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
