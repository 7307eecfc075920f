"""A file object that takes all that it is given."""

import errno
import io
import select
from typing import Any


class Sink:
    """Writes again what a raw file has not taken. pyarrow ignores the count that it returns."""

    closed = False

    def __init__(self, file: Any) -> None:
        self._file = file
        # Further writes are dropped, since the conversion is ending with an exception.
        self.is_abandoned = False
        # The bytes in the current shard.
        self.size = 0

    def next_shard(self) -> None:
        self._file.next_shard()
        self.size = 0

    def begin_index(self) -> None:
        self._file.begin_index()

    def write(self, data: bytes) -> None:
        if self.is_abandoned:
            return
        # An exception below leaves it set: pyarrow writes a footer before it raises that.
        self.is_abandoned = True
        self.size += len(data)
        while data:
            taken = self._file.write(bytes(data))
            if taken is None and isinstance(self._file, io.RawIOBase):
                self._wait()
            else:
                # For any other kind of object, `None` is no count.
                data = b"" if taken is None else data[taken:]
        self.is_abandoned = False

    def _wait(self) -> None:
        poll = select.poll()
        try:
            poll.register(self._file, select.POLLOUT)
        except io.UnsupportedOperation:
            raise BlockingIOError(errno.EAGAIN, "the output takes no more for now") from None
        poll.poll()
