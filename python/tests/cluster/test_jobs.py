"""Planning and committing, with tasks that run in this process."""

import os

import pyarrow.parquet as pq
import pytest
from support import (
    BROKEN,
    convert,
    document,
    lines,
    look_alikes,
    misleading,
    nodes,
    quads,
    remote,
    text_lines,
)
from support import run_job as run

import rdfbulk
from rdfbulk._cluster.planning import Sizes, Task, plan
from rdfbulk._input.sources import FilePart, LocalFile
from rdfbulk._native import Settings


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in/a é.rdf"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.mark.parametrize("size", [9_001, 14_321, 40_000])
def test_parts_give_the_graph_of_the_whole(source, out, size, caplog):
    source.write_bytes(look_alikes(100))
    written = run(source.parent / ".." / "in", out, split_size=size)
    assert len(written.files) > 2
    assert not caplog.records
    assert lines(pq.read_table(out)) == convert(source)
    assert (written.documents, written.triples) == (1, len(convert(source)))
    assert sorted(os.listdir(out)) == ["_SUCCESS", *map(os.path.basename, written.files)]


@pytest.mark.parametrize("name", ["a é.nq", "part_0"])
def test_parts_of_n_quads_give_the_graphs_of_the_whole(source, out, name, caplog):
    (source := source.with_name(name)).write_bytes(quads(6000))
    written = run(source, out / "parquet", split_size=30_000, graph_column=True)
    assert lines(pq.read_table(out / "parquet")) == convert(source, "--to=nquads")
    assert (len(written.files) > 3, written.documents) == (True, 1)
    store = remote()
    expected = lines(rdfbulk.read(source, filesystem=store, graph_column=True).read_all())
    written = run(source, out / "text", "nquads", split_size=30_000, filesystem=store)
    assert text_lines(*(path.read_bytes() for path in out.glob("text/*.nq"))) == expected
    assert len(written.files) > 3
    assert not caplog.records


def test_a_fault_in_a_later_part_of_n_triples_has_the_offset_of_the_whole(source, out):
    good = b'_:s <e:p> "o" .\n' * 10_000
    (source := source.with_name("a.nt")).write_bytes(good + b"<e:s> <e:p> <e:o p> .\n" + good)
    with pytest.warns(rdfbulk.LoadWarning) as whole:
        expected = lines(rdfbulk.read(source).read_all())
    with pytest.warns(rdfbulk.LoadWarning) as parts:
        assert len(run(source, out, split_size=70_000).files) > 3
    assert lines(pq.read_table(out)) == expected
    assert [(it.message.offset, it.message.line) for it in parts] == [
        (whole[0].message.offset, None)
    ]


def test_turtle_that_starts_like_n_triples_is_one_task(source, out, caplog):
    (source := source.with_name("a.ttl")).write_bytes(b"_:s <e:p> _:o .\n" * 10_000 + b"[] a [] .")
    written = run(source, out, split_size=30_000)
    assert (len(written.files), written.triples, caplog.records) == (1, 10_001, [])


@pytest.mark.parametrize("options", [{}, {"keep_going": True, "lenient": True}])
def test_after_a_wrong_cut_the_file_is_converted_whole(source, out, options, caplog):
    source.write_bytes(misleading())
    written = run(source, out, split_size=800_000, **options)
    assert "converting in one task" in caplog.text
    assert lines(pq.read_table(out)) == convert(source)
    assert (len(written.files), written.warnings, written.errors) == (1, 0, ())


def test_an_error_in_a_later_part_has_the_line_of_the_whole_file(source, out):
    source.write_bytes(document("<e:T/>\n" * 3000 + "<e:T></e:U>" + "<e:T/>\n" * 3000))
    with pytest.raises(rdfbulk.LoadError) as caught:
        run(source, out, split_size=5000)
    assert (caught.value.line, caught.value.code) == (3002, "ill-formed-xml")
    assert os.listdir(out) == []


def test_warnings_reach_the_driver_without_a_false_line(source, out):
    text = document(("<e:T/>\n" * 1000 + '<e:T xml:lang="no tag" e:p="x"/>') * 4)
    source.write_bytes(text)
    with pytest.warns(rdfbulk.LoadWarning) as caught:
        run(source, out, split_size=10_000, max_warnings=3)
    first, second, _, total = (warning.message for warning in caught)
    assert (first.line, second.line) == (1002, None)
    assert b"no tag" in text[second.offset :][:30]
    assert str(second).startswith(f"{source} (byte {second.offset}): ")
    assert str(total) == "1 more warnings, 4 in all"


def test_an_old_output_stays_until_every_task_has_ended(source, out):
    source.write_bytes(nodes(1))
    run(source, out)
    (out / "sub").mkdir()
    old = sorted(os.listdir(out))
    with pytest.raises(FileExistsError, match="overwrite"):
        run(source, out)
    source.with_name("broken.rdf").write_bytes(BROKEN)
    with pytest.raises(rdfbulk.LoadError):
        run(source.parent, out, overwrite=True)
    assert sorted(os.listdir(out)) == old
    with pytest.warns(rdfbulk.LoadWarning, match="broken"):
        written = run(source.parent, out, overwrite=True, keep_going=True)
    assert set(os.listdir(out)) & set(old) == {"_SUCCESS"}
    assert (written.documents, len(written.errors)) == (1, 1)
    with pytest.raises(ValueError, match="refusing to overwrite"):
        run(source, source.parent, overwrite=True)


def test_tasks_that_all_find_no_document_fail_the_job(dumps, source, out):
    for name in ["a.zip", "b.zip"]:
        source.with_name(name).write_bytes((dumps / "notes.zip").read_bytes())
    with pytest.raises(rdfbulk.LoadError, match="no-document"):
        run(source.parent, out)


def test_tasks_take_the_members_that_the_command_takes(dumps, out):
    run(dumps, out, include="*.zip")
    assert lines(pq.read_table(out)) == convert(dumps, "--include=*.zip")


def test_a_file_in_s3_is_split(s3):
    s3.fill("parts", {"a.rdf": look_alikes(100)})
    written = run(s3.uri("parts/a.rdf"), s3.uri("parts/out"), split_size=40_000)
    names = [name.removeprefix("s3://parts/") for name in written.files]
    assert len(names) > 2
    assert [*s3.files("parts")] == ["a.rdf", "out/_SUCCESS", *names]
    table = pq.read_table("parts/out", filesystem=s3.filesystem())
    assert lines(table) == lines(rdfbulk.read(s3.uri("parts/a.rdf")).read_all())


def test_files_are_packed_by_size():
    sizes = {"/a": 30, "/b": 500, "/c": 30, "/d": 60, "/e": 30, "/f": 30}
    files = [LocalFile(name, size << 20) for name, size in sizes.items()]

    def groups(slots):
        tasks = plan(files, Settings({}), Sizes(128 << 20, 0, slots))
        return [[file.path for file in task.files] for task in tasks]

    assert groups(1) == [["/b"], ["/d", "/a", "/c"], ["/e", "/f"]]
    assert len(groups(100)) == 6


def test_a_task_has_the_threads_that_spark_gives_it():
    assert Task([]).options({}, 3) == {"threads": 3, "ordered": True}
    assert Task([]).options({"threads": 2}, 3)["threads"] == 2


def test_python_does_not_copy_the_parts_of_a_local_file(tmp_path, monkeypatch):
    (path := tmp_path / "a.rdf").write_bytes(nodes(3000))
    monkeypatch.delattr(FilePart, "chunks")
    written = run(path, tmp_path / "out", split_size=100_000)
    assert len(written.files) > 1
    assert lines(pq.read_table(tmp_path / "out")) == convert(path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(os.remove, "No such file"), (lambda path: os.truncate(path, 5000), "nothing at byte 5000")],
)
def test_a_file_that_is_lost_or_cut_after_it_was_split_is_an_error(tmp_path, spoil, cause):
    (path := tmp_path / "a.rdf").write_bytes(nodes(3000))

    def cluster(worker, tasks):
        spoil(path)
        return [worker.run(task, 1) for task in tasks]

    with pytest.raises(rdfbulk.LoadError, match=rf"{cause}.*\[io\]"):
        run(path, tmp_path / "out", split_size=100_000, cluster=cluster)
