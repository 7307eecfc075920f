"""What becomes of the files of an earlier run, on a disk and in a store."""

import os
import subprocess
import sys

import fsspec
import pytest
from pyarrow import fs
from support import document, nodes, remote, run_job

import rdfbulk

SHARDS = ["a-shard-00001.nt", "a-shard-00002.nt"]


@pytest.fixture(params=["disk", "store"])
def convert(request, tmp_path, monkeypatch):
    """Converts within `out`, and gives the names that are there afterwards."""
    (tmp_path / "a.rdf").write_bytes(nodes(2))
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path)
    store = remote(tmp_path) if request.param == "store" else None

    def run(name, paths=("a.rdf", "a.rdf"), **options):
        rdfbulk.convert(paths, f"out/{name}", filesystem=store, **options)
        return sorted(os.listdir("out"))

    return run


def test_shards_and_a_single_file_replace_each_other(convert):
    assert convert("a.nt") == ["a.nt"]
    with pytest.warns(rdfbulk.LoadWarning, match=r"out/a\.nt: it gives way"):
        assert convert("a.nt", shard_size=1) == SHARDS
    with pytest.warns(rdfbulk.LoadWarning, match=r"00001\.nt: it .*gives? way"):
        assert convert("a.nt") == ["a.nt"]


def test_the_other_form_stays_if_it_is_an_input(convert):
    convert("a.nt", shard_size=1)
    with pytest.warns(rdfbulk.LoadWarning, match="not removed"):
        assert convert("a.nt", [f"out/{name}" for name in SHARDS]) == [*SHARDS, "a.nt"]
    with pytest.warns(rdfbulk.LoadWarning, match="not removed"):
        assert convert("a.nt", ["out/a.nt"], shard_size=1 << 20) == [SHARDS[0], "a.nt"]


def test_the_index_of_a_replaced_hdt_file_goes(convert, tmp_path):
    convert("a.hdt")
    for name in ["a.hdt.index.v1-1", "b.hdt.index.v1-1"]:
        (tmp_path / "out" / name).write_text("index")
    assert convert("a.hdt") == ["a.hdt", "b.hdt.index.v1-1"]


def test_files_are_named_after_the_target_of_a_link(tmp_path):
    (source := tmp_path / "a.rdf").write_bytes(nodes(2))
    (link := tmp_path / "link.nt").symlink_to("a.nt")
    assert rdfbulk.convert(source, link, shard_size=1 << 20).files == (str(tmp_path / SHARDS[0]),)
    (tmp_path / SHARDS[0]).unlink()
    assert rdfbulk.convert(source, link).files == (str(tmp_path / "a.nt"),)
    assert link.is_symlink() and link.read_bytes().count(b"\n") == 7


def test_fsspec_names_its_files_and_makes_their_directories(tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(2))
    (tmp_path / "link.nt").symlink_to("b.nt")
    disk = fsspec.filesystem("file", auto_mkdir=True)
    store = fs.PyFileSystem(fs.FSSpecHandler(fsspec.filesystem("dir", path=str(tmp_path), fs=disk)))
    for output, size, name in [
        ("new/a b.nt", None, "new/a b.nt"),
        ("a.nt", 1 << 20, SHARDS[0]),
        ("link.nt", None, "link.nt"),
    ]:
        written = rdfbulk.convert("a.rdf", output, filesystem=store, shard_size=size)
        assert written.files == (f"py-fsspec-dir:///{name}",)
        assert (tmp_path / name).read_bytes().count(b"\n") == 7
    [file] = run_job("a.rdf", "job", filesystem=store).files
    assert file.startswith("py-fsspec-dir:///job/part-00000-")


def test_a_store_can_be_written_after_the_main_thread_has_ended(s3, tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(2))
    script = """
import atexit, os, threading, rdfbulk

def write(name):
    rdfbulk.convert("a.rdf", os.environ["OUTPUT"].replace("NAME", name))

atexit.register(write, "at-exit.nt")
threading.Thread(target=lambda: (threading.main_thread().join(), write("late.nt"))).start()
"""
    s3.fill("late", {})
    environment = os.environ | {"OUTPUT": s3.uri("late/NAME")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert sorted(s3.files("late")) == ["at-exit.nt", "late.nt"]


RUNS = """
import os, random, signal, time, rdfbulk

SIZES = {"x": 16, "y": 10, "z": 5}

def start(name):
    if (child := os.fork()) == 0:
        rdfbulk.convert([f"{name}.rdf"] * SIZES[name], "out/a.nt", shard_size=1, threads=1)
        os._exit(0)
    return child

def finish(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

def result():
    names = sorted(os.listdir("out"))
    [line] = {open(f"out/{name}").read() for name in names}
    name = line.split('"')[1]
    assert names == [f"a-shard-{n + 1:05}.nt" for n in range(SIZES[name])], names
    return name

began = time.monotonic()
assert finish(start("x")) == 0
duration = time.monotonic() - began
chance = random.Random(20)
for _ in range(16):
    old = result()
    first, second = chance.sample([name for name in SIZES if name != old], 2)
    runs = [start(first), start(second)]
    if kills := chance.random() < 0.5:
        time.sleep(chance.random() * duration * 1.5)
        [os.kill(child, signal.SIGTERM) for child in runs]
    statuses = {finish(run) for run in runs}
    assert statuses <= {0, -signal.SIGTERM if kills else 0}, statuses
    assert result() != old or 0 not in statuses
"""


def test_runs_that_overlap_or_are_killed_leave_one_whole_set(tmp_path):
    (tmp_path / "out").mkdir()
    for name in "xyz":
        text = document(f'<rdf:Description rdf:about="e:s" e:p="{name}"/>')
        (tmp_path / f"{name}.rdf").write_bytes(text)
    subprocess.run([sys.executable, "-c", RUNS], cwd=tmp_path, check=True)
