"""Outputs that the caller has opened."""

import io
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import convert, nodes, text_lines

import rdfbulk


@pytest.mark.parametrize("to", ["ntriples", "parquet"])
def test_a_pipe_that_does_not_block_gets_everything(dumps, to):
    rdfbulk.convert(dumps, expected := io.BytesIO(), to, ordered=True)
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with open(reading, "rb", buffering=0) as pipe, ThreadPoolExecutor() as pool:
        received = pool.submit(lambda: b"".join(iter(lambda: pipe.read(64), b"")))
        with open(writing, "wb", buffering=0) as output:
            rdfbulk.convert(dumps, output, to, ordered=True)
        assert len(received.result()) == expected.tell()
        assert received.result() == expected.getvalue()


@pytest.mark.parametrize("to", ["ntriples", "parquet"])
def test_an_output_that_is_full_and_cannot_be_waited_for_is_an_error(dumps, to):
    class Full(io.RawIOBase):
        def writable(self):
            return True

        def write(self, data):
            return None

    with pytest.raises(BlockingIOError):
        rdfbulk.convert(dumps / "four.zip", Full(), to)


def test_dev_stdout_is_appended_to(dumps, tmp_path):
    log, source = tmp_path / "log", str(dumps / "four.zip")
    log.write_text("before\n")
    script = f"import rdfbulk; print(rdfbulk.convert({source!r}, '/dev/stdout').files)"
    with open(log, "ab") as output:
        subprocess.run([sys.executable, "-c", script], stdout=output, cwd=tmp_path, check=True)
    first, *triples, last = log.read_bytes().splitlines(keepends=True)
    assert (first, text_lines(*triples), last) == (b"before\n", convert(source), b"()\n")


@pytest.mark.filterwarnings("ignore::rdfbulk.LoadWarning")
@pytest.mark.parametrize("to", ["ntriples", "parquet"])
def test_failures_that_leave_no_triple_are_raised(tmp_path, to):
    for output in [io.BytesIO(), "/dev/null"]:
        with pytest.raises(rdfbulk.LoadError, match=r"none\.rdf"):
            rdfbulk.convert(tmp_path / "none.rdf", output, to, keep_going=True)
    paths = [tmp_path / "none.rdf", io.BytesIO(nodes(0))]
    assert rdfbulk.convert(paths, io.BytesIO(), to, keep_going=True).triples_written == 1


def test_shards_do_not_replace_the_file_behind_a_link_to_a_descriptor(dumps, tmp_path):
    (log := tmp_path / "log").write_text("before\n")
    with open(log, "ab") as file:
        (tmp_path / "a.nt").symlink_to(f"/dev/fd/{file.fileno()}")
        with pytest.raises(ValueError, match="shards cannot be named"):
            rdfbulk.convert(dumps / "four.zip", tmp_path / "a.nt", shard_size="1M")
    assert log.read_text() == "before\n"


def test_a_spooled_file_stays_in_memory():
    with tempfile.SpooledTemporaryFile() as source, tempfile.SpooledTemporaryFile() as output:
        source.write(nodes(0))
        source.seek(0)
        assert rdfbulk.convert(source, output).triples_written == 1
        assert (source.name, output.name) == (None, None)
