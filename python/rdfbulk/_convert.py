"""``convert`` and ``write_parquet``."""

import errno
import os
import re
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, BinaryIO, Literal, Unpack, cast

from pyarrow import fs

from . import _native
from ._input.inputs import Input, Inputs
from ._input.locate import check_filesystem
from ._input.sources import LocalFile
from ._options import ConvertOptions, Syntax
from ._output.drafts import Drafts
from ._output.overlap import inputs_among
from ._output.places import LocalPlace, Place, place_of
from ._output.signals import uninterrupted, unwinding_on_sigterm
from ._output.writer import Writer
from ._report import Observer, Written, require_content

Output = str | os.PathLike[str] | BinaryIO

_FORMATS = {"nq": "nquads", "ttl": "turtle", "rxml": "rxml", "zml": "zml", "hdt": "hdt"}
_FORMATS |= dict.fromkeys(["rdf", "owl", "xml", "rdfs", "rdfxml", "xrdf"], "rdfxml")
_FORMATS |= {"nt": "ntriples", "parquet": "parquet"}
_CODECS = {"gz": "gzip", "gzip": "gzip", "zst": "zstd", "zstd": "zstd"}
_OTHER_COMPRESSION = {"7z", "br", "bz2", "lz4", "lzma", "tar", "tgz", "xz", "zip"}
# A stem, the extension of a format and that of a codec.
_NAME = re.compile(r"(?is)(.+?)(\.(?!(?:gz|gzip|zst|zstd)$)[^.]*)?(\.(?:gz|gzip|zst|zstd))?")


def convert(
    paths: Input | Iterable[Input],
    output: Output,
    to: Syntax | Literal["parquet"] | None = None,
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[ConvertOptions],
) -> Written:
    """Converts RDF/XML files to one file, which gets its name only when it is complete.

    Args:
        paths: The inputs, as for :func:`read`.
        output: A path, a URI or a binary file object. ``.gz`` and ``.zst`` compress.
        to: The syntax. By default the extension of ``output`` chooses it.
        filesystem: The file system that holds the paths and the output.
        options: Those of ``rdfbulk convert``; see :class:`ConvertOptions`.

    Raises:
        LoadError: An input is unreadable or broken, or the syntax cannot express a triple.
        OSError: The output cannot be written.
        TypeError: An option is unknown, or an argument has the wrong type.
        ValueError: An option is out of range, or the output is one of the inputs.
    """
    check_filesystem(filesystem)
    place = None if hasattr(output, "write") else place_of(cast(str, output), filesystem)
    writer = _choose_writer(_name_of(place) if place else "", to, dict(options))
    settings = _native.Settings(writer.loading)
    inputs = Inputs.of(paths, filesystem, settings)
    if place is None:
        return _write_stream(writer, inputs, cast(BinaryIO, output))
    if place.is_directory():
        raise IsADirectoryError(errno.EISDIR, "the output is a directory", str(place))
    if isinstance(place, LocalPlace):
        if os.path.exists(place.path) and not os.path.isfile(place.path):
            with open(place.path, "wb") as pipe_or_device:
                return _write_stream(writer, inputs, pipe_or_device)
        if os.path.islink(place.path):
            place = LocalPlace(os.path.realpath(place.path))
    return _write_files(writer, inputs, settings, place)


def write_parquet(
    paths: Input | Iterable[Input],
    output: Output,
    *,
    filesystem: fs.FileSystem | None = None,
    **options: Unpack[ConvertOptions],
) -> Written:
    """Writes the columns of :func:`read` to one Parquet file, as :func:`convert` does.

    ``compress`` is ``snappy`` (the default), ``zstd``, ``gzip``, ``lz4``, ``brotli`` or ``none``.
    """
    return convert(paths, output, "parquet", filesystem=filesystem, **options)


def _name_of(place: Place) -> str:
    return str(place).rpartition("/")[2]


def _split_name(name: str) -> tuple[str, str, str]:
    parts = _NAME.fullmatch(name)
    return (parts[1], parts[2] or "", parts[3] or "") if parts else (name, "", "")


def _choose_writer(name: str, to: str | None, options: dict[str, Any]) -> Writer:
    _, extension, codec = (part[1:].lower() for part in _split_name(name))
    if extension in _OTHER_COMPRESSION:
        raise ValueError(f"{name}: .{extension} files cannot be written; use .gz or .zst")
    if to is None and extension and extension not in _FORMATS:
        raise ValueError(f"{name}: the extension names no syntax; choose one with to=")
    to = to or _FORMATS.get(extension, "nquads" if options.get("graph") else "ntriples")
    if codec:
        if options.get("compress") not in (None, _CODECS[codec]):
            raise ValueError("option 'compress' contradicts the extension of the output")
        options["compress"] = _CODECS[codec]
    return Writer.of(to, options)


def _write_stream(writer: Writer, inputs: Inputs, stream: BinaryIO) -> Written:
    if writer.writing.get("shard_size"):
        raise ValueError("option 'shard_size' writes files, so the output must be a file's path")
    written = writer.write(inputs, Observer(inputs), lambda: nullcontext(stream))
    require_content(written)
    return written


@unwinding_on_sigterm()
def _write_files(
    writer: Writer, inputs: Inputs, settings: _native.Settings, output: Place
) -> Written:
    directory = output.parent()
    is_sharded = bool(writer.writing.get("shard_size"))
    stem, *extensions = _split_name(_name_of(output))
    suffix = "".join(extensions)
    shard = re.compile(rf"{re.escape(stem)}-shard-[0-9]{{5,}}{re.escape(suffix)}")
    old = sorted(filter(shard.fullmatch, directory.names())) if is_sharded else []
    _refuse_overlap(
        [directory.child(name) for name in old] if is_sharded else [output], inputs, settings
    )

    drafts = Drafts(directory)
    with drafts.removed_on_failure():
        written = writer.write(inputs, Observer(inputs), drafts.create)
        require_content(written)
        numbers = range(1, len(drafts.names) + 1)
        shards = [directory.child(f"{stem}-shard-{number:05}{suffix}") for number in numbers]
        targets = shards if is_sharded else [output]

        def publish() -> None:
            # The old first shard goes first and the new one comes last, so it marks a whole set.
            for name in old:
                directory.child(name).remove()
            for name, target in reversed([*zip(drafts.names, targets, strict=True)]):
                directory.child(name).move_to(target)
            directory.sync_directory()

        uninterrupted(publish)
    return replace(written, files=tuple(map(str, targets)))


def _refuse_overlap(outputs: list[Place], inputs: Inputs, settings: _native.Settings) -> None:
    for output in outputs:
        if isinstance(output, LocalPlace) and os.path.exists(output.path):
            local = (source.path for source in inputs.given if isinstance(source, LocalFile))
            is_input = any(_reads(path, output.path, settings) for path in local)
        else:
            is_input = False
        name = _name_of(output)
        if (
            is_input
            or output.exists()
            and name in inputs_among(output.parent(), [name], inputs.given)
        ):
            raise ValueError(f"{output}: refusing to overwrite an input")


def _reads(root: str, file: str, settings: _native.Settings) -> bool:
    """Whether a load of ``root`` reads ``file``."""
    if not os.path.isdir(root):
        return os.path.exists(root) and os.path.samefile(root, file)
    below = os.path.relpath(os.path.realpath(file), os.path.realpath(root))
    return not below.startswith("../") and settings.reads_file_named(below)
