"""A conversion in which each task parses and writes its own files.

Each attempt at a task writes under new names in a temporary directory, and returns those names.
Spark gives the driver one result for each task, and the driver moves only its files into place.
So a retried or speculative attempt leaves nothing behind.
"""

import json
import logging
import secrets
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, fields, replace

from .._faults import LoadError, LoadWarning, no_document
from .._input.inputs import Inputs
from .._input.search import Search
from .._native import Settings
from .._output.drafts import drafts_in
from .._output.overlap import inputs_among
from .._output.places import Place
from .._output.signals import uninterrupted, unwinding_on_sigterm
from .._output.sink import Sink
from .._output.writer import Writer
from .._report import Observer, Summary, Written, issue, require_content
from .planning import Task, key_of

_SUCCESS = "_SUCCESS"
_TOTALS = [field.name for field in fields(Summary)] + ["triples_written", "left_out"]


@dataclass(frozen=True)
class Result:
    # Its `files` are names in the temporary directory.
    written: Written
    warnings: list[LoadWarning]


@dataclass(frozen=True)
class Worker:
    """The executors' half of a job."""

    writer: Writer
    temporary: Place

    def run(self, task: Task, cores: int) -> Result | None:
        """``None`` for a failed part. Only a whole load tells a wrong cut from a broken file."""
        writer = replace(self.writer, loading=task.options(self.writer.loading, cores))
        inputs = Inputs(task.files)
        warnings: list[LoadWarning] = []
        observer = Observer(inputs, warnings.append)
        try:
            with drafts_in(self.temporary) as drafts:
                written = writer.write(inputs, observer, drafts)
        except LoadError as error:
            # Spark tries again, which costs less than the whole file in one task.
            if error.code == "io":
                raise
            if task.whole is not None:
                return None
            # Other tasks may have documents.
            if error.code == "no-document":
                return _of_search(observer.summary.passed_over or len(task.files), warnings)
            self._record(error)
            raise
        return Result(replace(written, files=tuple(drafts.names)), warnings)

    def _record(self, error: LoadError) -> None:
        """Raising it stops the job at once, but gives the driver only a traceback's text."""
        place = self.temporary.child(f"error-{secrets.token_hex(8)}.json")
        with suppress(OSError), place.create() as file:
            Sink(file).write(json.dumps(vars(error) | {"text": str(error)}).encode())

    def recorded_error(self) -> LoadError | None:
        with suppress(OSError, ValueError):
            for name in self.temporary.names():
                if name.startswith("error-"):
                    details = json.loads(self.temporary.child(name).read())
                    excerpt = details["excerpt"] and tuple(details["excerpt"])
                    return LoadError(**details | {"excerpt": excerpt})
        return None


# Runs `Worker.run` for each task somewhere, and gives the results in the order of the tasks.
Cluster = Callable[[Worker, Sequence[Task]], list[Result | None]]


class Job:
    """The driver's half."""

    def __init__(self, writer: Writer, output: Place, *, overwrite: bool) -> None:
        self._id = secrets.token_hex(8)
        self._writer, self._output, self._overwrite = writer, output, overwrite
        # Readers of a directory of Parquet files pass over names that start with `_`.
        self._temporary_name = f"_temporary-{self._id}"
        self._worker = Worker(writer, output.child(self._temporary_name))
        if not overwrite and output.names():
            raise FileExistsError(f'{output} is not empty; mode="overwrite" replaces its content')

    @unwinding_on_sigterm()
    def run(self, cluster: Cluster, search: Search, tasks: Sequence[Task]) -> Written:
        for file in inputs_among(self._output, {*self._output.names()}, search.files).values():
            raise ValueError(f"{self._output}: refusing to overwrite the input {file}")
        try:
            self._worker.temporary.make_directory()
            searched = _of_search(search.passed_over, search.warnings)
            results = [searched, *self._results(cluster, tasks)]
            if not any(result.written.files for result in results):
                raise no_document(warning for result in results for warning in result.warnings)
            _issue_warnings(results, Settings(self._writer.loading).max_warnings)
            written = require_content(_total(results))
            return replace(written, files=uninterrupted(lambda: self._commit(results)))
        except BaseException:
            with suppress(OSError):
                self._worker.temporary.remove()
            raise

    def _results(self, cluster: Cluster, tasks: Sequence[Task]) -> Iterator[Result]:
        try:
            outcomes = [*zip(tasks, cluster(self._worker, tasks), strict=True)]
        except Exception as failure:
            if (error := self._worker.recorded_error()) is not None:
                raise error from failure
            raise
        failed = {
            key_of(task.whole): task.whole
            for task, outcome in outcomes
            if task.whole is not None and outcome is None
        }
        for task, outcome in outcomes:
            if outcome and task.whole is None:
                yield outcome
            elif outcome and task.whole and key_of(task.whole) not in failed:
                yield _of_part(task, outcome)
        if failed:
            log = logging.getLogger("rdfbulk")
            log.warning("a part has failed, so converting in one task: %s", ", ".join(failed))
            yield from self._results(cluster, [Task([file]) for file in failed.values()])

    def _commit(self, results: Sequence[Result]) -> tuple[str, ...]:
        if self._overwrite:
            # The mark goes first, so that it never stands beside an incomplete output.
            self._output.child(_SUCCESS).remove()
            old = set(self._output.names()) - {self._temporary_name}
            _for_each(lambda name: self._output.child(name).remove(), [*old])
        moves = {
            draft: self._output.child(f"part-{task:05}-{self._id}-c{file:03}{self._writer.suffix}")
            for task, result in enumerate(result for result in results if result.written.files)
            for file, draft in enumerate(result.written.files)
        }
        try:
            _for_each(
                lambda name: self._worker.temporary.child(name).move_to(moves[name]), [*moves]
            )
        except BaseException:
            with suppress(OSError):
                _for_each(lambda name: moves[name].remove(), [*moves])
            raise
        self._worker.temporary.remove()
        # On a disk, completing a draft also syncs the names beside it.
        with drafts_in(self._output) as mark:
            mark.close()
            self._output.child(mark.names[0]).move_to(self._output.child(_SUCCESS))
        return tuple(map(str, moves.values()))


def _total(results: Sequence[Result]) -> Written:
    totals = {name: sum(getattr(result.written, name) for result in results) for name in _TOTALS}
    errors = tuple(error for result in results for error in result.written.errors)
    return Written(**totals, files=(), errors=errors)


def _of_search(passed_over: int, warnings: list[LoadWarning]) -> Result:
    return Result(Written(0, 0, 0, len(warnings), passed_over), warnings)


def _of_part(task: Task, result: Result) -> Result:
    """The parts of a file count as one document."""
    part = task.files[0].part
    is_last = part is not None and part.is_last
    return replace(result, written=replace(result.written, documents=int(is_last)))


def _issue_warnings(results: Sequence[Result], most: int) -> None:
    """Each failed document, and the first warnings of each code in the whole job."""
    counts: Counter[str] = Counter()
    shown = 0
    for result in results:
        failures = {str(error) for error in result.written.errors}
        for warning in result.warnings:
            if str(warning) in failures:
                issue(warning)
            # A task's own totals have no document.
            elif warning.document is not None and counts[warning.code] < most:
                counts[warning.code] += 1
                shown += 1
                issue(warning)
    if (total := sum(result.written.warnings for result in results)) > shown:
        message = f"{total - shown} more warnings, {total} in all"
        issue(LoadWarning(message, message=message))


def _for_each(action: Callable[[str], None], names: Sequence[str]) -> None:
    """In parallel, since in a store each is a request."""
    with ThreadPoolExecutor(16) as pool:
        for _ in pool.map(action, names):
            pass
