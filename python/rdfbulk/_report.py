"""The totals, warnings and errors of a load."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ._faults import LoadError, LoadWarning, details_of
from ._input.inputs import Inputs


@dataclass(frozen=True)
class Summary:
    """What a pass has delivered.

    Attributes:
        triples: Rows, those before a document's error included.
        documents: Documents that were read to their end without an error.
        failed_documents: Documents that ended with an error.
        warnings: Warnings, issued or only counted.
        passed_over: Files in directories and archives that were not taken for documents.
        skipped_attributes: Attributes that ``lenient`` passed over.
        skipped_texts: Pieces of text that it passed over.
        skipped_elements: Elements and statements that it passed over.
    """

    triples: int
    documents: int
    failed_documents: int
    warnings: int
    passed_over: int
    skipped_attributes: int = 0
    skipped_texts: int = 0
    skipped_elements: int = 0


@dataclass(frozen=True)
class Written(Summary):
    """What a conversion has read, and what it has written.

    Attributes:
        triples_written: Triples in the output, which has no duplicates if it is sorted.
        left_out: Triples that the syntax cannot express, and that ``lenient`` left out.
        files: The paths of the output, or its URIs without credentials. An index follows its file.
        errors: With ``keep_going``, one for each document that failed.
    """

    triples_written: int = 0
    left_out: int = 0
    files: tuple[str, ...] = ()
    errors: tuple[LoadError, ...] = field(default=(), repr=False)


def require_content(written: Written) -> Written:
    """Even ``keep_going`` does not take an output that failures have left empty for a result."""
    if written.errors and not written.triples:
        raise written.errors[0]
    return written


def issue(warning: LoadWarning) -> None:
    # No line of the caller's is at fault, and there may be no caller on this thread.
    warnings.warn_explicit(warning, LoadWarning, "<rdfbulk>", 0, module="rdfbulk")


class Observer:
    """Hears from the native part about one pass, on whichever thread pulls it."""

    def __init__(self, inputs: Inputs, on_warning: Callable[[LoadWarning], None] = issue) -> None:
        self._inputs = inputs
        self._on_warning = on_warning
        self._has_lines = all(s.part is None or s.part.start == 0 for s in inputs.given)
        self.summary = Summary(0, 0, 0, 0, 0)
        self.errors: list[LoadError] = []
        # Why the pass has ended early.
        self.cause: Exception | None = None

    def begin(self, most_warnings: int) -> None:
        """Issues the first of the inputs' own warnings of each code, and then a total."""
        counts: Counter[str] = Counter()
        for warning in self._inputs.warnings:
            counts[warning.code] += 1
            if counts[warning.code] <= most_warnings:
                self._on_warning(warning)
        for code, total in counts.items():
            if total > most_warnings:
                message = f"{total - most_warnings} more, {total} in all"
                self._on_warning(LoadWarning(**details_of(code, message)))

    def warn(self, details: dict[str, Any]) -> None:
        warning = LoadWarning(**self._placed(details))
        try:
            self._on_warning(warning)
        except LoadWarning:
            self.cause = warning
            raise

    def skip(self, details: dict[str, Any]) -> None:
        self.errors.append(LoadError(**self._placed(details)))
        self.warn(details)

    def end(self, totals: list[int], error: dict[str, Any] | None) -> None:
        if error is not None:
            self.cause = LoadError(**self._placed(error))
            self.errors.append(self.cause)
        triples, documents, failed, warnings, passed_over, *skipped = totals
        passed_over += self._inputs.passed_over
        warnings += len(self._inputs.warnings)
        self.summary = Summary(triples, documents, failed, warnings, passed_over, *skipped)

    def _placed(self, details: dict[str, Any]) -> dict[str, Any]:
        """A later part of a file knows its byte offsets, but not the lines before it."""
        if self._has_lines or details["line"] is None:
            return details
        lines = f":{details['line']}:{details['column']} (byte "
        text = details["text"].replace(lines, " (byte ", 1)
        return details | {"text": text, "line": None, "column": None}
