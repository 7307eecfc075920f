"""Tells Spark's planning process the working directory of the user's program."""

import os
import socket
from contextlib import suppress
from dataclasses import dataclass


@dataclass(frozen=True)
class WorkingDirectory:
    """Spark plans in a process of its own, which stays where the JVM was started."""

    host: str
    process: int
    when_made: str

    @staticmethod
    def of_this_process() -> "WorkingDirectory":
        return WorkingDirectory(socket.gethostname(), os.getpid(), os.getcwd())

    def now(self) -> str:
        """Where the system does not tell, the directory at the time of registration."""
        if self.host == socket.gethostname():
            with suppress(OSError):
                return os.readlink(f"/proc/{self.process}/cwd")
        return self.when_made
