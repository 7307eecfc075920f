"""Errors and warnings, with their place."""

from collections.abc import Iterable
from typing import Any


class _Fault(Exception):
    """Shows as ``document:line:column (byte offset): message [code]``.

    Attributes:
        code: The kind of fault, such as ``invalid-iri``. Codes never change.
        message: The cause alone.
        document: The name of the document, if the fault belongs to one.
        line: Counted from 1, in the text after any decompression; ``None`` without a place.
        column: The character within the line, counted from 1.
        offset: The byte, counted from 0.
        repair: What ``lenient`` did about a fault that is otherwise an error: ``reinterpreted``,
            ``skipped-attribute``, ``skipped-text`` or ``skipped-element``.
        excerpt: With ``lint``, the text of the line before the fault and from the fault on.
    """

    def __init__(
        self,
        text: str,
        *,
        code: str = "",
        message: str = "",
        document: str | None = None,
        line: int | None = None,
        column: int | None = None,
        offset: int | None = None,
        repair: str | None = None,
        excerpt: tuple[str, str] | None = None,
    ) -> None:
        super().__init__(text)
        self.code = code
        self.message = message
        self.document = document
        self.line = line
        self.column = column
        self.offset = offset
        self.repair = repair
        self.excerpt = excerpt


class LoadError(_Fault):
    """An input could not be read, or a document is broken."""

    __module__ = "rdfbulk"


class LoadWarning(_Fault, UserWarning):
    """Something was mended or passed over, or a document failed under ``keep_going``."""

    __module__ = "rdfbulk"


def details_of(code: str, message: str, document: str | None = None) -> dict[str, Any]:
    """A fault without a position, in the form that the loader gives."""
    text = f"{message} [{code}]" if document is None else f"{document}: {message} [{code}]"
    return {"text": text, "code": code, "message": message, "document": document}


def no_document(warnings: Iterable[LoadWarning]) -> LoadError:
    """Repeats what the search has passed over, since a cluster may show only the error."""
    message = "the inputs hold no document"
    if warning := next((it for it in warnings if it.code == "passed-over"), None):
        message += f"; {warning.document}: {warning.message} (all_formats=True)"
    return LoadError(**details_of("no-document", message))


def printable(text: str) -> str:
    """Escapes the lone surrogates that stand for undecodable bytes."""
    return text.encode(errors="backslashreplace").decode()
