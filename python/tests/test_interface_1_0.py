"""A client of release 1.0, which every later release must serve. Add to it; change nothing."""

import dataclasses
import inspect
import io
import typing

import pyarrow as pa
import pytest
from support import BROKEN, document, nodes

import rdfbulk

OPTIONS = {
    "base": "http://e.org/",
    "format": "rdfxml",
    "embedded": False,
    "concatenated": False,
    "blank_salt": "s",
    "strict": True,
    "lenient": False,
    "keep_going": True,
    "threads": 2,
    "ordered": True,
    "dictionary": True,
    "chunk_size": 4096,
    "no_mmap": True,
    "lane": "portable",
    "max_depth": 100,
    "max_attributes": 100,
    "max_triple_depth": 10,
    "max_nesting": 2,
    "max_decoder_memory": 1 << 26,
    "max_term_size": 1 << 20,
    "max_expansion": 10,
    "max_skip_size": 1 << 20,
    "max_warnings": 1,
}
CHOICES = {
    "format": ["auto", "rdfxml", "rdf1999", "sub-rdfxml", "rxml", "zml", "treetriples"],
    "lane": ["auto", "portable", "off"],
}
REQUIRED = ["subject", "predicate", "object", "object_kind", "document"]
COLUMNS = [*REQUIRED[:4], "datatype", "language", "direction", "document"]
PLACE = {"code": "c", "message": "m", "document": "d", "line": 1, "column": 2, "offset": 3}


def test_names():
    names = {"LoadError", "LoadWarning", "Options", "Stream", "Summary", "read"}
    assert names <= set(rdfbulk.__all__) & set(dir(rdfbulk))
    assert rdfbulk.__version__.startswith("1.")
    assert "register" in rdfbulk.spark.__all__


def test_signatures():
    inspect.signature(rdfbulk.read).bind(paths=[], filesystem=None, **OPTIONS)
    inspect.signature(rdfbulk.spark.register).bind(spark=None, filesystem=None)
    inspect.signature(rdfbulk.spark.register).bind(None)


def test_options():
    hints = typing.get_type_hints(rdfbulk.Options)
    assert set(OPTIONS) <= rdfbulk.Options.__optional_keys__
    assert rdfbulk.read(io.BytesIO(nodes(1)), **OPTIONS).read_all().num_rows == 4
    assert set(map(str, rdfbulk.read(io.BytesIO(nodes(1)), **OPTIONS).schema.types)) == {"string"}
    rdfbulk.read([], base=None, threads=None, chunk_size=None, max_warnings=None)
    for name, values in CHOICES.items():
        for value in values:
            assert value in typing.get_args(hints[name])
            rdfbulk.read([], **{name: value})


def test_the_stream(tmp_path):
    path = tmp_path / "a.rdf"
    path.write_bytes(document('<rdf:Description rdf:about="e:s" xml:lang="EN" e:p="x"/>'))
    stream = rdfbulk.read(path)
    assert isinstance(stream, rdfbulk.Stream)
    assert (stream.summary, stream.errors) == (None, [])
    schema = pa.schema(pa.field(name, pa.string(), name not in REQUIRED) for name in COLUMNS)
    assert stream.schema == pa.schema(stream) == schema
    row = ["e:s", "http://e.org/p", "x", "literal", None, "en", None, str(path)]
    expected = pa.table([[value] for value in row], schema=schema)
    requested = pa.RecordBatchReader.from_stream(stream, schema=schema).read_all()
    for table in [stream.read_all(), pa.table(stream), pa.Table.from_batches(stream), requested]:
        assert table.equals(expected)
    assert stream.summary == rdfbulk.Summary(1, 1, 0, 0, 0)


def test_the_summary():
    names = ["triples", "documents", "failed_documents", "warnings", "passed_over"]
    summary = rdfbulk.Summary(*range(5))
    assert [getattr(summary, name) for name in names] == [*range(5)]
    assert hash(summary) == hash(rdfbulk.Summary(**dict(zip(names, range(5), strict=True))))
    assert dataclasses.replace(summary, triples=9).triples == 9


def test_faults():
    assert issubclass(rdfbulk.LoadError, Exception)
    assert issubclass(rdfbulk.LoadWarning, UserWarning)
    for kind in [rdfbulk.LoadError, rdfbulk.LoadWarning]:
        fault = kind("text", **PLACE)
        assert {name: getattr(fault, name) for name in PLACE} == PLACE
        assert (str(fault), kind("text").line) == ("text", None)
    stream = rdfbulk.read(io.BytesIO(BROKEN), keep_going=True)
    with pytest.warns(rdfbulk.LoadWarning):
        stream.read_all()
    [error] = stream.errors
    assert (error.code, error.document, error.line) == ("ill-formed-xml", "<stream>", 3)


def test_the_data_source(spark, tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(1))
    reader = spark.read.format("rdfbulk").options(**OPTIONS, partition_size="1M")
    triples = reader.load(str(tmp_path))
    assert triples.dtypes == [(name, "string") for name in COLUMNS]
    assert len(triples.collect()) == 4
