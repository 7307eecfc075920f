"""``spark.convert`` on two executor processes."""

import os
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from pyarrow import fs
from pyspark import TaskContext
from support import BROKEN, convert, lines, look_alikes, misleading, nodes, text_lines

import rdfbulk


def test_a_split_file_gives_the_graph_of_the_command_when_first_attempts_fail(spark, tmp_path):
    class Flaky(fs.FSSpecHandler):
        """A first attempt leaves half a file and fails, and cannot clear up."""

        def __init__(self):
            import fsspec

            super().__init__(fsspec.filesystem("dir", path="/", target_protocol="file"))

        def open_output_stream(self, path, metadata):
            if task := TaskContext.get():
                # A worker is forked by a daemon, which the executor's JVM has started.
                status = Path(f"/proc/{os.getppid()}/stat").read_text().rpartition(")")[2]
                (notes / f"{task.attemptNumber()} {status.split()[1]}").touch()
                if task.attemptNumber() == 0:
                    Path("/", path).write_text("half a file")
                    raise OSError("the first attempt fails")
            return super().open_output_stream(path, metadata)

        def delete_file(self, path):
            if not TaskContext.get():
                super().delete_file(path)

    source, out, notes = tmp_path / "a.rdf", tmp_path / "out", tmp_path / "notes"
    notes.mkdir()
    source.write_bytes(look_alikes(1000))
    store = fs.PyFileSystem(Flaky())
    uris = [f"file://{path}" for path in (source, out)]
    written = rdfbulk.spark.convert(spark, *uris, split_size="400K", filesystem=store)

    assert len(written.files) > 3
    assert sorted(os.listdir(out)) == ["_SUCCESS", *map(os.path.basename, written.files)]
    assert lines(spark.read.parquet(str(out)).toArrow()) == convert(source)
    attempts, executors = map(set, zip(*map(str.split, os.listdir(notes)), strict=True))
    assert (attempts, len(executors)) == ({"0", "1"}, 2)


def test_text_from_relative_paths_after_a_wrong_cut(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.rdf").write_bytes(look_alikes(1000))
    Path("misleading.rdf").write_bytes(misleading())
    written = rdfbulk.spark.convert(spark, "*.rdf", "out", to="ntriples", split_size=800_000)
    assert (written.documents, len(written.files)) == (2, 3)
    contents = [path.read_bytes() for path in Path("out").glob("part-*.nt")]
    assert text_lines(*contents) == convert("good.rdf", "misleading.rdf")


def test_a_broken_document_is_a_load_error_on_the_driver(spark, tmp_path):
    (tmp_path / "broken.rdf").write_bytes(BROKEN)
    with pytest.raises(rdfbulk.LoadError, match=r"broken\.rdf:3:6 "):
        rdfbulk.spark.convert(spark, tmp_path / "broken.rdf", tmp_path / "out")
    assert os.listdir(tmp_path / "out") == []


def test_a_codec_that_spark_cannot_read_is_a_warning(spark, tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(1))
    rdfbulk.write_parquet(tmp_path / "a.rdf", tmp_path / "a.parquet", compress="lz4")
    assert len(spark.read.parquet(str(tmp_path / "a.parquet")).collect()) == 4
    with pytest.warns(UserWarning, match="Spark cannot read brotli"):
        rdfbulk.spark.convert(spark, tmp_path / "a.rdf", tmp_path / "out", compress="brotli")
    assert pq.read_table(tmp_path / "out").num_rows == 4


def test_from_s3_to_s3(spark, s3):
    s3.fill("spark", {"in/a.rdf": look_alikes(100), "in/b.rdf": nodes(3)})
    written = rdfbulk.spark.convert(
        spark, s3.uri("spark/in"), s3.uri("spark/out"), split_size=60_000
    )
    assert len(written.files) > 2
    assert "out/_SUCCESS" in s3.files("spark")
    table = pq.read_table("spark/out", filesystem=s3.filesystem())
    assert lines(table) == lines(rdfbulk.read(s3.uri("spark/in")).read_all())
