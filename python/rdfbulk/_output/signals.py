"""Keeps a signal from leaving drafts, or half of a result."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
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
    """Runs the action on a thread that no signal reaches. Their exceptions wait for its end."""
    # Only the main thread handles signals. In `atexit` it counts as ended, and may start no other.
    if threading.current_thread() is not (main := threading.main_thread()) or not main.is_alive():
        return action()
    outcome: Future[T] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(action())
            except BaseException as error:  # noqa: BLE001 - the caller raises it
                outcome.set_exception(error)

    try:
        threading.Thread(target=run).start()
        return outcome.result()
    finally:
        # After a second Ctrl-C too, or the caller would remove the files that are being moved.
        while not outcome.cancel() and not outcome.done():
            with suppress(KeyboardInterrupt, SystemExit):
                wait([outcome])
