"""What the benchmarks share."""

import os
import time
from collections.abc import Callable, Mapping

# Does the work once, and gives the number of triples.
Work = Callable[[], int]


def use_one_core() -> None:
    """Threads and processes that start later inherit it, such as a JVM and its Python workers."""
    if not hasattr(os, "sched_setaffinity"):
        raise SystemExit("this system cannot pin a process to one core")
    core = max(os.sched_getaffinity(0))
    for thread in os.listdir("/proc/self/task"):
        os.sched_setaffinity(int(thread), {core})


def fastest(works: Mapping[str, Work], runs: int) -> dict[str, tuple[float, int]]:
    """The seconds and triples of each. Their runs alternate, so that all meet the same noise."""
    if runs < 2:
        raise SystemExit("at least two runs are needed, since the first pays for starting up")
    results: dict[str, list[tuple[float, int]]] = {name: [] for name in works}
    for _ in range(runs):
        for name, work in works.items():
            start = time.perf_counter()
            triples = work()
            results[name].append((time.perf_counter() - start, triples))
    return {name: min(times) for name, times in results.items()}
