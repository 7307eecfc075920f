"""SIGTERM while files are written. Each case is a forked child of one process."""

import json
import signal
import subprocess
import sys
from pathlib import Path

from support import nodes

SCRIPT = """
import faulthandler, io, json, os, select, signal, sys, threading, time
import fsspec, rdfbulk
from pyarrow import fs
from support import HEAD, run_job

def terminate(*_):
    os.kill(os.getpid(), signal.SIGTERM)

class Terminating:
    '''Sends the signal in the middle of the input, and then stalls or ends.'''
    def __init__(self, stalls):
        self.stalls = stalls
        self.pieces = [b"", b"</rdf:RDF>", *[b"<e:T/>" * 20000] * 5, HEAD.encode()]
    def read(self, size):
        if len(self.pieces) == 2:
            terminate()
            if self.stalls:
                threading.Event().wait()
        return self.pieces.pop()

class Store(fs.FSSpecHandler):
    '''Sends the signal at each move.'''
    def move(self, source, target):
        terminate()
        super().move(source, target)

def store():
    return fs.PyFileSystem(Store(fsspec.filesystem("dir", path=".", target_protocol="file")))

def text(out):
    rdfbulk.convert(Terminating(stalls=True), f"{out}/a.nt")

def parquet(out):
    rdfbulk.convert(Terminating(stalls=True), f"{out}/a.parquet", shard_size=1000)

def in_a_store(out):
    rdfbulk.convert(Terminating(stalls=True), f"{out}/a.nt", filesystem=store())

def waiting_for_a_pipe(out):
    os.mkfifo(f"{out}/pipe")
    threading.Timer(0.1, terminate).start()
    rdfbulk.convert("a.rdf", f"{out}/pipe")

def text_to_a_full_pipe(out, to="ntriples", **options):
    os.mkfifo(f"{out}/pipe")
    os.open(f"{out}/pipe", os.O_RDONLY | os.O_NONBLOCK)
    def when_full(pipe=os.open(f"{out}/pipe", os.O_WRONLY)):
        while select.select([], [pipe], [], 0)[1]:
            time.sleep(0.01)
        terminate()
    threading.Thread(target=when_full).start()
    rdfbulk.convert("a.rdf", f"{out}/pipe", to, **options)

def parquet_to_a_full_pipe(out):
    text_to_a_full_pipe(out, "parquet", compress="none")

def publishing(out):
    rdfbulk.convert(["a.rdf"] * 2, f"{out}/a.nt", shard_size=1, filesystem=store())

def job(out):
    run_job("a.rdf", out, cluster=terminate)

def committing(out):
    run_job("a.rdf", out, filesystem=store())

def afterwards(out):
    rdfbulk.convert("a.rdf", f"{out}/a.nt")
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    terminate()

def own_handler(out):
    signal.signal(signal.SIGTERM, lambda *_: None)
    rdfbulk.convert(Terminating(stalls=False), f"{out}/a.nt")

def handler_of_a_library(out):
    faulthandler.register(signal.SIGTERM)
    rdfbulk.convert(Terminating(stalls=False), f"{out}/a.nt")
    terminate()

def other_thread(out):
    threading.Thread(target=rdfbulk.convert, args=("a.rdf", f"{out}/a.nt")).start()
    [thread.join() for thread in threading.enumerate() if thread != threading.main_thread()]

outcomes = {}
for case in sys.argv[1:]:
    os.mkdir(case)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        globals()[case](case)
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    outcomes[case] = [status, [name[:10] if "part" in name else name for name in sorted(os.listdir(case))]]
print(json.dumps(outcomes))
"""


def test_sigterm_leaves_no_draft_and_no_half_result(tmp_path):
    killed = -signal.SIGTERM
    expected = {
        "text": [killed, []],
        "parquet": [killed, []],
        "in_a_store": [killed, []],
        "waiting_for_a_pipe": [killed, ["pipe"]],
        "text_to_a_full_pipe": [killed, ["pipe"]],
        "parquet_to_a_full_pipe": [killed, ["pipe"]],
        "publishing": [killed, ["a-shard-00001.nt", "a-shard-00002.nt"]],
        "job": [killed, []],
        "committing": [killed, ["_SUCCESS", "part-00000"]],
        "afterwards": [killed, ["a.nt"]],
        "own_handler": [0, ["a.nt"]],
        "handler_of_a_library": [0, ["a.nt"]],
        "other_thread": [0, ["a.nt"]],
    }
    (tmp_path / "a.rdf").write_bytes(nodes(1500))
    script = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})" + SCRIPT
    output = subprocess.check_output([sys.executable, "-c", script, *expected], cwd=tmp_path)
    assert json.loads(output) == expected


IMPATIENT = """
import os, signal, threading, time, fsspec, rdfbulk
from pyarrow import fs

class Store(fs.FSSpecHandler):
    def move(self, source, target):
        for _ in range(3):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            time.sleep(0.1)
        super().move(source, target)

signal.signal(signal.SIGINT, signal.default_int_handler)
store = fs.PyFileSystem(Store(fsspec.filesystem("dir", path=".", target_protocol="file")))
try:
    rdfbulk.convert(["a.rdf"] * 2, "a.nt", shard_size=1, filesystem=store)
except KeyboardInterrupt:
    print(*sorted(os.listdir()))
"""


def test_repeated_ctrl_c_waits_until_shards_are_in_place(tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(1))
    (tmp_path / "a-shard-00001.nt").write_text("old")
    output = subprocess.check_output([sys.executable, "-c", IMPATIENT], cwd=tmp_path, text=True)
    assert output.split() == ["a-shard-00001.nt", "a-shard-00002.nt", "a.rdf"]
    assert (tmp_path / "a-shard-00001.nt").read_bytes().count(b"\n") == 4
