"""A client of release 1.1, which every later release must serve. Add to it; change nothing."""

import dataclasses
import gzip
import inspect
import io
import os
import typing

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import fs
from support import BROKEN, document, nodes

import rdfbulk

LOADING = {
    "include": ["*.rdf"],
    "exclude": "old",
    "invalid_iris": "encode",
    "lint": False,
    "dictionary_encoded": False,
}
WRITING = {
    "graph": None,
    "prefixes": {},
    "skolemize": None,
    "shard_size": None,
    "sort": False,
    "memory": None,
    "temp_dir": None,
    "compress": None,
    "level": None,
}
SYNTAXES = ["ntriples", "turtle", "rdfxml", "sub-rdfxml", "treetriples", "rxml", "zml"]
EXTENSIONS = {"": "ntriples", ".nt": "ntriples", ".nq": "nquads", ".ttl": "turtle"}
EXTENSIONS |= {".TTL": "turtle", ".rxml": "rxml", ".zml": "zml", ".hdt": "hdt"}
EXTENSIONS |= dict.fromkeys([".rdf", ".owl", ".xml", ".rdfs", ".rdfxml", ".xrdf"], "rdfxml")
EXTENSIONS |= {".parquet": "parquet", ".PARQUET": "parquet"}
REQUIRED = ["subject", "predicate", "object", "object_kind", "document"]
COLUMNS = [*REQUIRED[:4], "datatype", "language", "direction", "document"]
TOTALS = ["triples", "documents", "failed_documents", "warnings", "passed_over"]
TOTALS += ["skipped_attributes", "skipped_texts", "skipped_elements"]
ONE = document('<rdf:Description rdf:about="http://e.org/s" xml:lang="EN" e:p="x"/>')
LINE = b'<http://e.org/s> <http://e.org/p> "x"@en .\n'


@pytest.fixture
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "a.rdf"
    path.write_bytes(ONE)
    return path


def converted(paths, to=None, **options):
    output = io.BytesIO()
    assert rdfbulk.convert(paths, output, to, **options).files == ()
    return output.getvalue()


def test_names():
    names = {"ConvertOptions", "Written", "convert", "write_parquet"}
    assert names <= set(rdfbulk.__all__) & set(dir(rdfbulk))
    assert "convert" in rdfbulk.spark.__all__


def test_signatures():
    options = LOADING | WRITING | {"filesystem": None}
    inspect.signature(rdfbulk.convert).bind(paths=[], output="o", to=None, **options)
    inspect.signature(rdfbulk.write_parquet).bind(paths=[], output="o", **options)
    on_spark = inspect.signature(rdfbulk.spark.convert)
    bound = on_spark.bind(None, [], "o", "turtle", mode="error", split_size=0, **options)
    assert [*bound.arguments][:4] == ["spark", "paths", "output", "to"]
    defaults = {"to": "parquet", "mode": "error", "partition_size": 128 << 20, "split_size": None}
    assert {name: on_spark.parameters[name].default for name in defaults} == defaults


def test_options(source):
    assert set(LOADING) <= rdfbulk.Options.__optional_keys__
    assert {*LOADING, *WRITING, "threads"} <= rdfbulk.ConvertOptions.__optional_keys__
    assert converted(source.parent, **LOADING, **WRITING) == LINE
    hints = typing.get_type_hints(rdfbulk.Options)
    choices = {"format": ["ntriples", "turtle"], "invalid_iris": ["keep", "encode", "drop"]}
    for name, values in choices.items():
        for value in values:
            assert value in typing.get_args(hints[name])
            rdfbulk.read([], **{name: value})
    schema = rdfbulk.read(source, dictionary_encoded=True).read_all().schema
    assert [field.name for field in schema if not pa.types.is_dictionary(field.type)] == ["object"]


def test_output_options(source, tmp_path):
    assert converted(source, "nquads", graph="e:g") == LINE.replace(b" .", b" <e:g> .")
    assert b"x:s x:p" in converted(source, "turtle", prefixes={"x": "http://e.org/"})
    assert converted([source] * 2, sort=True, memory=1 << 20, temp_dir=tmp_path) == LINE
    blank = io.BytesIO(document("<e:T/>"))
    assert converted(blank, skolemize="http://s.org/").startswith(b"<http://s.org/")
    rdfbulk.convert(source, tmp_path / "out", graph="e:g")
    assert (tmp_path / "out").read_bytes().endswith(b" <e:g> .\n")


@pytest.mark.parametrize("to", SYNTAXES)
def test_each_syntax_is_read_back(source, to):
    assert converted(io.BytesIO(converted(source, to)), format=to) == LINE


def test_the_extension_chooses_the_syntax(source, tmp_path):
    assert converted(source, "turtle").startswith(b"@prefix")
    for extension, to in EXTENSIONS.items():
        rdfbulk.convert(source, tmp_path / f"out{extension}")
        assert (tmp_path / f"out{extension}").read_bytes() == converted(source, to), extension
    rdfbulk.convert(source, tmp_path / "out.other", "ntriples")
    rdfbulk.convert(source, tmp_path / "out.ttl", to="ntriples")
    assert (tmp_path / "out.other").read_bytes() == (tmp_path / "out.ttl").read_bytes() == LINE


def test_compression(source, tmp_path):
    for extension, codec in {"gz": "gzip", "gzip": "gzip", "zst": "zstd", "ZSTD": "zstd"}.items():
        rdfbulk.convert(source, path := tmp_path / f"a.nt.{extension}", level=9)
        assert pa.input_stream(path, compression=codec).read() == LINE
    assert gzip.decompress(converted(source, compress="gzip")) == LINE
    rdfbulk.convert(source, tmp_path / "a.nt", compress="zstd", level=22)
    assert pa.input_stream(tmp_path / "a.nt", compression="zstd").read() == LINE


def test_what_was_written(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(rdfbulk.LoadWarning):
        written = rdfbulk.convert([source, io.BytesIO(BROKEN)], "a.nt", keep_going=True)
    assert isinstance(written, rdfbulk.Written) and isinstance(written, rdfbulk.Summary)
    assert (written.triples, written.triples_written, written.left_out) == (3, 3, 0)
    assert (written.documents, written.failed_documents) == (1, 1)
    assert written.files == (str(tmp_path / "a.nt"),)
    [error] = written.errors
    assert (type(error), error.document, error.line) == (rdfbulk.LoadError, "<stream>", 3)
    names = [*TOTALS, "triples_written", "left_out", "files", "errors"]
    assert [getattr(rdfbulk.Written(*range(12)), name) for name in names] == [*range(12)]
    assert [getattr(rdfbulk.Summary(*range(8)), name) for name in TOTALS] == [*range(8)]
    assert dataclasses.replace(rdfbulk.Written(*range(5)), left_out=9).left_out == 9


@pytest.mark.parametrize(
    ("name", "shard"),
    [
        ("a.b.nt.gz", "a.b-shard-{:05}.nt.gz"),
        ("a", "a-shard-{:05}"),
        ("a.parquet", "a-shard-{:05}.parquet"),
    ],
)
def test_the_names_of_shards(source, tmp_path, name, shard):
    source.write_bytes(nodes(1500))
    (tmp_path / shard.format(99)).write_text("stale")
    written = rdfbulk.convert([source] * 2, tmp_path / name, shard_size=1000)
    names = [shard.format(number + 1) for number in range(len(written.files))]
    assert len(names) > 1
    assert sorted(os.listdir(tmp_path)) == names
    assert written.files == tuple(str(tmp_path / name) for name in names)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("codec", [None, "snappy", "zstd", "gzip", "lz4", "brotli", "none"])
def test_parquet(source, tmp_path, codec):
    written = rdfbulk.write_parquet(source, tmp_path / "out", compress=codec)
    schema = pa.schema(pa.field(name, pa.string(), name not in REQUIRED) for name in COLUMNS)
    row = ["http://e.org/s", "http://e.org/p", "x", "literal", None, "en", None, str(source)]
    expected = pa.table([[value] for value in row], schema=schema)
    assert pq.read_table(written.files[0]).equals(expected)
    stored = pq.read_metadata(tmp_path / "out").row_group(0).column(0).compression
    assert stored == {None: "SNAPPY", "none": "UNCOMPRESSED"}.get(codec, str(codec).upper())


def test_any_object_with_write_is_an_output(source):
    class Collector(list):
        def write(self, data):
            self.append(bytes(data))

    rdfbulk.convert(source, pieces := Collector())
    assert b"".join(pieces) == LINE


def test_a_file_system_holds_the_inputs_and_the_output(source):
    store = fs.SubTreeFileSystem(str(source.parent), fs.LocalFileSystem())
    written = rdfbulk.convert("a.rdf", "a.nt", filesystem=store)
    assert written.files == (f"file://{source.parent}/a.nt",)
    assert source.with_name("a.nt").read_bytes() == LINE


def test_the_types_of_errors(source, tmp_path):
    for output, options, kind in [
        (source, {}, ValueError),
        (tmp_path / "a.jsonld", {}, ValueError),
        (tmp_path / "a.nt.xz", {}, ValueError),
        (tmp_path / "a.nt.gz", {"compress": "zstd"}, ValueError),
        (tmp_path / "a.nt.gz", {"level": 1000}, ValueError),
        (io.BytesIO(), {"shard_size": 1}, ValueError),
        (tmp_path / "a.nt", {"unknown": 1}, TypeError),
        (tmp_path, {}, IsADirectoryError),
        (tmp_path / "none/a.nt", {}, FileNotFoundError),
        (source / "a.nt", {}, NotADirectoryError),
        (tmp_path / "a.nt", {"max_depth": 1}, rdfbulk.LoadError),
    ]:
        with pytest.raises(kind):
            rdfbulk.convert(source, output, **options)
    assert os.listdir(tmp_path) == []


def test_faults():
    details = {"repair": "skipped-text", "excerpt": ("a", "b")}
    for kind in [rdfbulk.LoadError, rdfbulk.LoadWarning]:
        assert {name: getattr(kind("text", **details), name) for name in details} == details
        assert (kind("text").repair, kind("text").excerpt) == (None, None)


def test_convert_on_spark(spark, source, tmp_path):
    sizes = {"partition_size": "1M", "split_size": 0}
    written = rdfbulk.spark.convert(spark, source, tmp_path, mode="overwrite", **sizes)
    [part] = map(os.path.basename, written.files)
    assert part.startswith("part-00000-") and part.endswith(".snappy.parquet")
    assert sorted(os.listdir(tmp_path)) == ["_SUCCESS", part]
    assert pq.read_table(tmp_path).column_names == COLUMNS
    assert (type(written), written.triples_written) == (rdfbulk.Written, 1)
    with pytest.raises(FileExistsError):
        rdfbulk.spark.convert(spark, source, tmp_path, "ntriples")
