"""Reads streamed inputs on behalf of the workers."""

import threading
from collections.abc import Sequence

from .. import _native
from .sources import Source, Streamed


def serve(requests: _native.Requests, sources: Sequence[Source]) -> None:
    """Answers the requests of one pass in the background, until it ends."""

    def dispatch() -> None:
        for index, feed in requests:
            try:
                threading.Thread(target=_pump, args=(sources[index], feed), daemon=True).start()
            except RuntimeError as error:
                feed.fail(str(error))

    if any(isinstance(source, Streamed) for source in sources):
        threading.Thread(target=dispatch, name="rdfbulk", daemon=True).start()


def _pump(source: Streamed, feed: _native.Feed) -> None:
    try:
        if all(feed.send(chunk) for chunk in source.chunks()):
            feed.send(b"")
    except BaseException as error:  # noqa: BLE001 - the worker reports it
        feed.fail(source.explain(error))
