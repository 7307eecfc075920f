"""Real jobs on two executor processes."""

import os
from pathlib import Path

import pyarrow as pa
import pytest
from pyarrow import fs
from pyspark import TaskContext
from support import BROKEN, convert, lines, look_alikes, misleading, nodes, quads

import rdfbulk


def load(spark, path, **options):
    return spark.read.format("rdfbulk").options(**options).load(path)


def test_both_executors_give_the_graph_of_the_command_when_first_attempts_fail(
    spark, dumps, tmp_path, tmp_path_factory
):
    def fail_once(batches):
        task = TaskContext.get()
        first = next(batches, None)
        # A worker is forked by a daemon, which the executor's JVM has started.
        executor = Path(f"/proc/{os.getppid()}/stat").read_text().rpartition(")")[2].split()[1]
        note = tmp_path / f"{task.partitionId()} {task.attemptNumber()} {executor}"
        note.write_text(str(first.select(["subject", "document"]).to_pylist()) if first else "")
        if first:
            yield first
        if task.attemptNumber() == 0:
            raise RuntimeError("the first attempt fails")
        yield from batches

    large = tmp_path_factory.mktemp("large") / "large.rdf"
    large.write_bytes(look_alikes(1000))
    paths = [str(dumps / "deep"), str(dumps / "notes.zip"), str(large)]
    triples = load(spark, paths, partition_size="64K", split_size="400K")
    assert lines(triples.mapInArrow(fail_once, triples.schema).toArrow()) == convert(*paths)

    notes = {tuple(path.name.split()): path.read_text() for path in tmp_path.iterdir()}
    first, second = ({p: s for (p, a, _), s in notes.items() if a == n} for n in "01")
    assert sum("large.rdf" in note for note in first.values()) > 2
    assert first == second
    assert "_:" in "".join(first.values())
    assert len({executor for _, _, executor in notes}) == 2


def test_a_split_file_of_n_quads_keeps_its_graphs_or_is_refused(spark, tmp_path):
    (path := tmp_path / "a.nq").write_bytes(quads(6000))
    expected = convert(path, "--to=nquads")
    table = load(spark, str(path), graphColumn=True, split_size="100K")
    assert table.rdd.getNumPartitions() > 1
    assert lines(table.toArrow()) == expected
    names = spark.read.format("rdfbulk").schema("graph string").load(str(path))
    assert names.distinct().count() == 4
    with pytest.raises(Exception, match=r"graph_column.*\[named-graph\]"):
        load(spark, str(path)).count()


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


@pytest.mark.parametrize("archives", [1, 3])
def test_archives_without_documents_fail_the_job(spark, dumps, tmp_path, archives):
    for number in range(archives):
        (tmp_path / f"{number}.zip").write_bytes((dumps / "notes.zip").read_bytes())
    with pytest.raises(Exception, match="no-document"):
        load(spark, str(tmp_path), partition_size=1).count()


def test_a_relative_path_is_relative_to_the_directory_at_load(spark, dumps, monkeypatch):
    monkeypatch.chdir(dumps)
    triples = load(spark, "f*.zip")
    monkeypatch.chdir("deep")
    assert lines(triples.toArrow()) == convert(dumps / "four.zip")


def test_a_wrong_cut_fails_the_job_and_names_the_way_out(spark, tmp_path):
    (tmp_path / "a.rdf").write_bytes(misleading())
    with pytest.raises(Exception, match=r'option\("split_size", 0\) reads it whole'):
        load(spark, str(tmp_path), split_size="800K", keep_going=True).toArrow()
    whole = load(spark, str(tmp_path), split_size=0, dictionary_encoded=True)
    assert lines(whole.toArrow()) == convert(tmp_path)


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
