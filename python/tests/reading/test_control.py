"""Ctrl-C, the GIL, early release and memory. Each case has a process, since it could hang one."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import NO_DOWNLOADS

PRELUDE = """
import io, os, resource, signal, threading, time
import pyarrow as pa, rdfbulk
from support import HEAD, nodes

# A background job starts with SIGINT ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

class Endless:
    '''A document that has no end. After `stalls_at` reads, a read never returns.'''
    def __init__(self, stalls_at=None):
        self.reads, self.stalls_at = 0, stalls_at
    def read(self, size):
        self.reads += 1
        if self.reads == 4:
            print("reading", flush=True)
        if self.reads == self.stalls_at:
            threading.Event().wait()
        return HEAD.encode() if self.reads == 1 else b'<e:T e:p="some text"/>' * 20000
"""
PATIENCE = 90


def start(script):
    return subprocess.Popen(
        [sys.executable, "-c", PRELUDE + script],
        cwd=Path(__file__).parents[1],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def finish(process):
    try:
        return process.communicate(timeout=PATIENCE)[0]
    finally:
        process.kill()


def run(script):
    process = start(script)
    output = finish(process)
    assert process.returncode == 0, output
    return output.removeprefix("reading\n")


def interrupt(script):
    process = start(script)
    assert process.stdout.readline() == "reading\n"
    time.sleep(0.3)  # for a stalled input to drain
    process.send_signal(signal.SIGINT)
    return finish(process)


@pytest.mark.parametrize("stalls_at", [None, 4])
@pytest.mark.parametrize(
    "consume",
    ["triples.read_all()", "pa.table(triples)", "import polars; polars.DataFrame(triples)"],
)
def test_ctrl_c_is_a_keyboard_interrupt_that_except_exception_does_not_swallow(consume, stalls_at):
    script = f"""
triples = rdfbulk.read(Endless({stalls_at}))
try:
    try:
        {consume}
    except Exception:
        pass
    time.sleep(0)
    print("swallowed")
except KeyboardInterrupt:
    print("interrupted")
"""
    assert interrupt(script) == "interrupted\n"


@pytest.mark.parametrize("stalls_at", [None, 4])
@pytest.mark.parametrize("threads", [1, 4])
def test_ctrl_c_stops_a_duckdb_query(threads, stalls_at):
    script = f"""
import duckdb
triples = rdfbulk.read(Endless({stalls_at}))
duckdb.sql("{NO_DOWNLOADS}; SET threads = {threads}; SET enable_progress_bar = false")
try:
    try:
        duckdb.sql("SELECT count(*) FROM triples").fetchall()
    finally:
        time.sleep(0)
except BaseException as error:
    print(repr(error))
"""
    assert "interrupt" in interrupt(script).lower()


def test_an_event_loop_keeps_its_wake_up_descriptor():
    script = """
import socket
sender, receiver = socket.socketpair()
sender.setblocking(False)
signal.set_wakeup_fd(sender.fileno())
next(iter(rdfbulk.read(Endless())))
assert signal.set_wakeup_fd(-1) == sender.fileno()
"""
    run(script)


def test_neither_the_wake_up_descriptor_nor_a_handler_is_kept():
    script = """
import ctypes, trio, warnings
warnings.simplefilter("error")
def handler():
    action = (ctypes.c_void_p * 32)()
    ctypes.CDLL(None).sigaction(signal.SIGINT, None, action)
    return action[0]
before = handler()
triples = rdfbulk.read(io.BytesIO(nodes(3)), base="http://e.org/")
assert pa.table(triples).num_rows == 10
assert handler() == before
running = pa.RecordBatchReader.from_stream(rdfbulk.read(Endless()))
running.read_next_batch()
trio.run(trio.sleep, 0)
assert signal.set_wakeup_fd(-1) == -1
"""
    run(script)


def test_ctrl_c_in_a_forked_child_leaves_the_query_of_the_parent_alone():
    script = f"""
import duckdb
class Forking(Endless):
    def read(self, size):
        if self.reads == 5:
            if (child := os.fork()) == 0:
                try:
                    signal.raise_signal(signal.SIGINT)
                finally:
                    os._exit(0)
            os.waitpid(child, 0)
        if self.reads < 12:
            time.sleep(0.1)
            return super().read(size)
        self.reads += 1
        return b"</rdf:RDF>" if self.reads == 13 else b""
triples = rdfbulk.read(Forking())
duckdb.sql("{NO_DOWNLOADS}; SET threads = 4; SET enable_progress_bar = false")
assert duckdb.sql("SELECT count(*) FROM triples").fetchall() == [(11 * 40000,)]
"""
    run(script)


@pytest.mark.parametrize("to", ["parquet", "turtle", "hdt"])
def test_ctrl_c_stops_a_conversion_and_leaves_no_file(tmp_path, to):
    script = f"""
try:
    rdfbulk.convert(Endless(4), {str(tmp_path / "out")!r}, to={to!r})
except KeyboardInterrupt:
    print("interrupted")
"""
    assert interrupt(script) == "interrupted\n"
    assert os.listdir(tmp_path) == []


def test_any_thread_may_read():
    script = """
from concurrent.futures import ThreadPoolExecutor
def rows():
    return rdfbulk.read(io.BytesIO(nodes(3)), base="http://e.org/").read_all().num_rows
assert ThreadPoolExecutor().submit(rows).result() == rows() > 0
"""
    run(script)


def test_iteration_goes_on_after_a_ctrl_c_that_was_caught():
    script = """
batches = iter(rdfbulk.read(Endless()))
next(batches)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    time.sleep(0.1)
assert next(batches).num_rows > 0
"""
    run(script)


def test_a_pipe_is_read_without_the_gil_and_released_while_it_blocks(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    script = f"""
import contextlib
path = {str(tmp_path / "pipe")!r}
def write():
    # The stream may be released before all is written.
    with contextlib.suppress(BrokenPipeError), open(path, "wb") as pipe:
        pipe.write(nodes(100000)[:-20])
        threading.Event().wait()
threading.Thread(target=write, daemon=True).start()
print(next(iter(rdfbulk.read(path, threads=1))).num_rows > 0)
"""
    assert run(script) == "True\n"


def test_a_consumer_may_keep_the_gil():
    script = """
import ctypes
pointer = ctypes.pythonapi.PyCapsule_GetPointer
pointer.restype, pointer.argtypes = ctypes.c_void_p, [ctypes.py_object, ctypes.c_char_p]
capsule = rdfbulk.read(Endless(stalls_at=30)).__arrow_c_stream__()
stream = pointer(capsule, b"arrow_array_stream")
callbacks = (ctypes.c_void_p * 4).from_address(stream)
get_next = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(callbacks[1])
array = (ctypes.c_int64 * 10)()
status = get_next(stream, array)
del capsule
assert status == 0 and array[0] > 0
"""
    run(script)


def test_a_released_stream_leaves_no_thread():
    script = """
def threads():
    return len(os.listdir("/proc/self/task"))
before = threads()
for _ in range(5):
    next(iter(rdfbulk.read(Endless())))
    rdfbulk.read(Endless()).__arrow_c_stream__()
while threads() > before:
    time.sleep(0.01)
"""
    run(script)


def test_python_may_exit_in_the_middle_of_a_pass():
    script = """
batches = [iter(rdfbulk.read(Endless(stalls_at))) for stalls_at in (None, 30)]
[next(each) for each in batches]
"""
    assert run(script).replace("reading", "").strip() == ""


def test_memory_is_flat():
    script = """
def peak_after(rows):
    while rows > 0:
        rows -= next(batches).num_rows
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
batches = iter(rdfbulk.read(Endless(), threads=2))
early = peak_after(1_000_000)
time.sleep(1)
print(peak_after(5_000_000) - early)
"""
    # The later rows come to more than 500 MiB.
    assert int(run(script)) < 100
