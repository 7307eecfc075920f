"""Errors and warnings, with their place."""


class _Fault(Exception):
    """Shows as ``document:line:column (byte offset): message [code]``.

    Attributes:
        code: The kind of fault, such as ``invalid-iri``. Codes never change.
        message: The cause alone.
        document: The name of the document, if the fault belongs to one.
        line: Counted from 1, in the text after any decompression; ``None`` without a place.
        column: The character within the line, counted from 1.
        offset: The byte, counted from 0.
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
    ) -> None:
        super().__init__(text)
        self.code = code
        self.message = message
        self.document = document
        self.line = line
        self.column = column
        self.offset = offset


class LoadError(_Fault):
    """An input could not be read, or a document is broken."""

    __module__ = "rdfbulk"


class LoadWarning(_Fault, UserWarning):
    """Something was mended or passed over, or a document failed under ``keep_going``."""

    __module__ = "rdfbulk"
