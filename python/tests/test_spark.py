"""Real jobs on two executor processes."""

import os
from pathlib import Path

import pyarrow as pa
import pytest
from pyarrow import fs
from pyspark import TaskContext
from support import BROKEN, convert, lines, nodes

import rdfbulk


def load(spark, path, **options):
    return spark.read.format("rdfbulk").options(**options).load(path)


def test_both_executors_give_the_graph_of_the_command_when_first_attempts_fail(
    spark, dumps, tmp_path
):
    def fail_once(batches):
        task = TaskContext.get()
        first = next(batches, None)
        # A worker is forked by a daemon, which the executor's JVM has started.
        executor = Path(f"/proc/{os.getppid()}/stat").read_text().rpartition(")")[2].split()[1]
        note = tmp_path / f"{task.partitionId()} {task.attemptNumber()} {executor}"
        note.write_text(str(first["subject"].to_pylist()) if first else "")
        if first:
            yield first
        if task.attemptNumber() == 0:
            raise RuntimeError("the first attempt fails")
        yield from batches

    triples = load(spark, str(dumps), partition_size="64K")
    assert lines(triples.mapInArrow(fail_once, triples.schema).toArrow()) == convert(dumps)

    notes = {tuple(path.name.split()): path.read_text() for path in tmp_path.iterdir()}
    first, second = ({p: s for (p, a, _), s in notes.items() if a == n} for n in "01")
    assert len(first) > 2
    assert first == second
    assert "_:" in "".join(first.values())
    assert len({executor for _, _, executor in notes}) == 2


def test_a_file_that_is_given_twice_has_other_blank_nodes(spark, dumps):
    paths = [str(dumps / "deep"), str(dumps / "deep/one.rdf.gz")]
    triples = load(spark, paths, partitionSize=1, blankSalt="s")
    assert lines(triples.toArrow()) == convert(*paths, "--blank-salt=s")


def test_a_store_is_read_as_streams(spark, dumps):
    store = fs.SubTreeFileSystem(str(dumps.parent), fs.LocalFileSystem())
    rdfbulk.spark.register(spark, filesystem=store)
    try:
        assert lines(load(spark, dumps.name).toArrow()) == convert(dumps)
    finally:
        rdfbulk.spark.register(spark)


def test_a_broken_document_fails_the_job_unless_it_keeps_going(spark, tmp_path):
    (tmp_path / "good.rdf").write_bytes(nodes(2))
    (tmp_path / "broken.rdf").write_bytes(BROKEN)
    with pytest.raises(Exception, match=r"broken\.rdf:3:6 \(byte \d+\): .*\[ill-formed-xml\]"):
        load(spark, str(tmp_path)).count()
    triples = load(spark, [str(tmp_path), str(tmp_path / "none.rdf")], **{"keep-going": True})
    assert lines(triples.toArrow()) == convert(tmp_path, "--keep-going", status=1)


def test_a_lone_archive_without_documents_fails_the_job(spark, dumps):
    with pytest.raises(Exception, match="no-document"):
        load(spark, str(dumps / "notes.zip")).count()


def test_a_schema_chooses_columns(spark, dumps):
    path = dumps / "four.zip"
    table = spark.read.schema("object string, subject string").format("rdfbulk").load(str(path))
    expected = pa.table(rdfbulk.read(path, ordered=True)).select(["object", "subject"])
    assert table.toArrow().to_pylist() == expected.to_pylist()


def test_mistakes_are_reported_before_any_task(spark, tmp_path):
    with pytest.raises(Exception, match="there is no option 'keep'"):
        load(spark, str(tmp_path), keep=True)
    with pytest.raises(Exception, match="true or false"):
        load(spark, str(tmp_path), lenient="yes")
    with pytest.raises(Exception, match="no-document"):
        load(spark, str(tmp_path)).count()
    with pytest.raises(Exception, match=r"none\.rdf: cannot open it"):
        load(spark, str(tmp_path / "none.rdf")).count()


def test_a_task_has_the_threads_that_spark_gives_it(dumps, monkeypatch):
    seen = []
    monkeypatch.setattr(TaskContext, "get", lambda: type("Task", (), {"cpus": lambda: 3}))
    reader = rdfbulk.spark._Reader({"path": str(dumps)}, None, 1, rdfbulk.read([]).schema)
    [partition] = reader.partitions()
    settings = rdfbulk._native.Settings
    monkeypatch.setattr(rdfbulk._native, "Settings", lambda o: seen.append(o) or settings(o))
    next(reader.read(partition))
    assert seen == [{"threads": 3, "ordered": True}]
