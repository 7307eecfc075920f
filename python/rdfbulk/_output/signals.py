"""Keeps a signal from leaving drafts, or half of a result."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from .. import _native

T = TypeVar("T")


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """Where SIGTERM would end the process at once, it first leaves the block as an exception."""
    if threading.current_thread() is not threading.main_thread() or not _native.sigterm_kills():
        yield
        return
    is_running, has_come = True, False

    def unwind(*_: object) -> None:
        nonlocal is_running, has_come
        has_come = True
        if is_running:
            # A second signal must not break off the cleaning.
            is_running = False
            raise SystemExit(128 + signal.SIGTERM)

    try:
        signal.signal(signal.SIGTERM, unwind)
        yield
    finally:
        is_running = False
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if has_come:
            _native.terminate()


def uninterrupted(action: Callable[[], T]) -> T:
    """A signal's exception is raised only in the main thread, and here waits for the other."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(action).result()
