"""SIGTERM while files are written. Each case is a forked child of one process."""

import json
import signal
import subprocess
import sys
from pathlib import Path

from support import nodes

SCRIPT = """
import faulthandler, io, json, os, signal, sys, threading
import fsspec, rdfbulk
from pyarrow import fs
from support import HEAD, nodes, run_job

def terminate(*_):
    os.kill(os.getpid(), signal.SIGTERM)

class Terminating:
    '''Sends the signal once the directory has a draft, and then stalls or ends.'''
    def __init__(self, directory, stalls=True):
        self.directory, self.stalls, self.head = directory, stalls, HEAD.encode()
    def read(self, size):
        if self.directory is None:
            return b""
        while not os.listdir(self.directory):
            if self.stalls:
                head, self.head = self.head, b""
                return head + b"<e:T/>" * 20000
        terminate()
        if self.stalls:
            threading.Event().wait()
        self.directory = None
        return nodes(1)

class Store(fs.FSSpecHandler):
    '''Sends the signal at each move.'''
    def move(self, source, target):
        terminate()
        super().move(source, target)

def store():
    return fs.PyFileSystem(Store(fsspec.filesystem("dir", path=".", target_protocol="file")))

def text(out):
    rdfbulk.convert(Terminating(out), f"{out}/a.nt")

def parquet(out):
    rdfbulk.convert(Terminating(out), f"{out}/a.parquet", shard_size=1000)

def in_a_store(out):
    rdfbulk.convert(Terminating(out), f"{out}/a.nt", filesystem=store())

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
    rdfbulk.convert(Terminating(out, stalls=False), f"{out}/a.nt", base="e:")

def handler_of_a_library(out):
    faulthandler.register(signal.SIGTERM)
    rdfbulk.convert(Terminating(out, stalls=False), f"{out}/a.nt", base="e:")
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
