"""``convert`` and ``write_parquet``."""

import errno
import os
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import Any, BinaryIO, Literal, Unpack, cast

from pyarrow import fs

from . import _native
from ._faults import LoadWarning
from ._input.inputs import Input, Inputs
from ._input.locate import check_filesystem
from ._input.sources import Borrowed
from ._options import ConvertOptions, Syntax
from ._output.drafts import drafts_in
from ._output.overlap import without_output
from ._output.places import LocalPlace, StorePlace, as_place, place_of
from ._output.signals import unwinding_on_sigterm
from ._output.stored import StoredOutput
from ._output.writer import Writer
from ._report import Observer, Written, require_content

Output = str | os.PathLike[str] | BinaryIO


def convert(
    paths: Input | Iterable[Input],
    output: Output,
    to: Syntax | Literal["parquet"] | None = None,
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[ConvertOptions],
) -> Written:
    """Converts RDF files to one file, which gets its name only when it is complete.

    Args:
        paths: The inputs, as for :func:`read`.
        output: A path, a URI or a binary file object. ``.gz`` and ``.zst`` compress.
        to: The syntax. By default the extension of ``output`` chooses it.
        filesystem: The file system that holds the paths and the output.
        options: Those of ``rdfbulk convert``; see :class:`ConvertOptions`. For Parquet, see
            :func:`write_parquet`: Spark cannot read ``compress="brotli"`` by default.

    Raises:
        LoadError: An input is unreadable or broken, or the syntax cannot express a triple.
        OSError: The output cannot be written.
        TypeError: An option is unknown, or an argument has the wrong type.
        ValueError: An option is out of range, or the output is one of the inputs.
    """
    check_filesystem(filesystem)
    place = None if hasattr(output, "write") else place_of(cast(str, output), filesystem)
    writer = _choose_writer(str(place or "").rpartition("/")[2], to, dict(options))
    inputs = Inputs.of(paths, filesystem, _native.Settings(writer.loading))
    if place is None:
        return _write_stream(writer, inputs, output)
    if place.is_directory():
        raise IsADirectoryError(errno.EISDIR, "the output is a directory", str(place))
    with unwinding_on_sigterm():
        inputs = without_output(inputs, place)
        if isinstance(place, LocalPlace):
            return _write_local(writer, inputs, place)
        return _write_stored(writer, inputs, place)


def write_parquet(
    paths: Input | Iterable[Input],
    output: Output,
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[ConvertOptions],
) -> Written:
    """Writes the columns of :func:`read` to one Parquet file, as :func:`convert` does.

    ``compress`` is ``snappy`` (the default), ``zstd``, ``gzip``, ``lz4``, ``brotli`` or ``none``.
    Spark cannot read ``brotli`` by default.
    """
    return convert(paths, output, "parquet", filesystem=filesystem, **options)


def _choose_writer(name: str, to: str | None, options: dict[str, Any]) -> Writer:
    # The dot of a hidden file starts no extension.
    syntax, codec, extension = _native.read_name(name.removeprefix("."))
    to = to or ("parquet" if extension == "parquet" else syntax)
    if to is None and extension:
        raise ValueError(f"{name}: the extension names no syntax; choose one with to=")
    if codec:
        # This refuses `.tar.gz` and the like.
        _native.read_name(name.removeprefix(".").rpartition(".")[0])
        if options.get("compress") not in (None, codec):
            raise ValueError("option 'compress' contradicts the extension of the output")
        options["compress"] = codec
    return Writer.of(to or ("nquads" if options.get("graph") else "ntriples"), options)


def _write(
    writer: Writer,
    inputs: Inputs,
    file: object,
    warnings: Sequence[dict[str, Any]] = (),
    replaced: str | None = None,
) -> Written:
    inputs = replace(inputs, warnings=[*inputs.warnings, *(LoadWarning(**it) for it in warnings)])
    return require_content(writer.write(inputs, Observer(inputs), file, replaced))


def _write_stream(writer: Writer, inputs: Inputs, stream: object) -> Written:
    if writer.settings().shard_size:
        raise ValueError("option 'shard_size' writes files, so the output must be a file's path")
    if writer.settings().hdt_index:
        raise ValueError("option 'hdt_index' writes two files, so the output must be a file's path")
    for descriptor in _descriptors(stream):
        _protected(writer, inputs).check_open("the output", descriptor)
    return _write(writer, inputs, stream)


def _write_local(writer: Writer, inputs: Inputs, output: LocalPlace) -> Written:
    path, stored, is_sharded = output.path, output.stored, bool(writer.settings().shard_size)
    if stored and stored.makes_parents():
        output.parent().make_directory()
    # Files are named after the target of a link, but not through a file system, which knows none.
    if not stored and os.path.islink(path) and not _native.is_written_in_place(path):
        output = LocalPlace(os.path.realpath(path))
    protected = _protected(writer, inputs)
    # The library follows the link to a single file itself, and clears up beside both names.
    with closing(protected.create(output.path if is_sharded else path, is_sharded)) as file:
        if writer.settings().hdt_index:
            file.expect_index()
        written = _write(writer, inputs, file, file.warnings, output.path)
        paths = file.publish()
    files = [output.parent().child(os.path.basename(it)) if is_sharded else output for it in paths]
    if writer.settings().hdt_index:
        # It lies beside the target of a link, for which a file system may have no name.
        index = output.parent().child(os.path.basename(paths[1]))
        files[1] = LocalPlace(paths[1]) if os.path.islink(output.path) else index
    return replace(written, files=tuple(map(str, files)))


def _write_stored(writer: Writer, inputs: Inputs, place: StorePlace) -> Written:
    output = StoredOutput(place, bool(writer.settings().shard_size), inputs.given)
    with drafts_in(output.directory) as drafts:
        written = _write(writer, inputs, drafts, output.warnings)
        return replace(written, files=tuple(output.publish(drafts)))


def _protected(writer: Writer, inputs: Inputs) -> _native.Protected:
    places = (as_place(source.place) for source in inputs.given if source.place)
    paths = [place.path for place in places if isinstance(place, LocalPlace)]
    borrowed = (source for source in inputs.given if isinstance(source, Borrowed))
    opened = [(source.name, it) for source in borrowed for it in _descriptors(source.file)]
    return _native.Protected(paths, opened, _native.Settings(writer.loading))


def _descriptors(file: Any) -> list[int]:
    """The descriptor of a regular file, if the object has one."""
    # It has no name that an output could replace, and asking would move it from memory to disk.
    if isinstance(file, SpooledTemporaryFile):
        return []
    with suppress(AttributeError, NotImplementedError, OSError, TypeError, ValueError):
        if os.path.isfile(descriptor := file.fileno()):
            return [descriptor]
    return []
