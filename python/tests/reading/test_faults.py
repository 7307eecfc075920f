"""Errors and warnings."""

import io
import pickle
import warnings

import duckdb
import polars as pl
import pyarrow as pa
import pytest
from support import BROKEN, HEAD, convert, document, lines, nodes

import rdfbulk

BAD_TAGS = document('<rdf:Description e:p="x" xml:lang="not a tag"/>\n' * 8)


@pytest.fixture
def broken(tmp_path):
    (tmp_path / "good.rdf").write_bytes(nodes(1))
    path = tmp_path / "broken.rdf"
    path.write_bytes(BROKEN)
    return path


def test_an_error_has_its_position(broken):
    with pytest.raises(rdfbulk.LoadError) as caught:
        rdfbulk.read(broken).read_all()
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        place = (error.document, error.line, error.column, error.offset)
        assert place == (str(broken), 3, 6, BROKEN.index(b"</e:U>"))
        assert error.code == "ill-formed-xml"
        assert str(error) == f"{broken}:3:6 (byte {error.offset}): {error.message} [{error.code}]"


@pytest.mark.parametrize(
    "consume", [pa.table, pl.DataFrame, lambda triples: duckdb.sql("FROM triples").fetchall()]
)
def test_consumers_pass_the_error_on_as_text(broken, consume):
    stream = rdfbulk.read(broken.parent)
    with pytest.raises(Exception, match=r"broken\.rdf:3:6 "):
        consume(stream)
    assert [error.line for error in stream.errors] == [3]


def test_an_error_is_never_followed_by_a_clean_end(broken):
    reader = pa.RecordBatchReader.from_stream(rdfbulk.read(broken))
    for _ in range(2):
        with pytest.raises(pa.ArrowInvalid, match="ill-formed-xml"):
            reader.read_all()


def test_inputs_without_a_whole_document(tmp_path):
    cut = io.BytesIO(HEAD.encode())
    for given, code in [(tmp_path / "none", "io"), (tmp_path, "no-document"), (cut, "truncated")]:
        with pytest.raises(rdfbulk.LoadError) as caught:
            rdfbulk.read(given).read_all()
        assert caught.value.code == code


def test_keep_going_warns_and_lists_the_failures(broken):
    stream = rdfbulk.read(broken.parent, keep_going=True)
    with pytest.warns(rdfbulk.LoadWarning, match=r"broken\.rdf:3:6 "):
        table = pa.table(stream)
    assert lines(table) == convert(broken.parent, "--keep-going", status=1)
    assert [error.document for error in stream.errors] == [str(broken)]
    assert (stream.summary.documents, stream.summary.failed_documents) == (1, 1)


@pytest.mark.parametrize(
    ("options", "shown"),
    [({}, [2, 3, 4, 5, 6, None]), ({"max_warnings": None}, [*range(2, 10)])],
)
def test_the_first_warnings_are_issued_and_the_rest_counted(options, shown):
    triples = rdfbulk.read(io.BytesIO(BAD_TAGS), **options)
    with pytest.warns(rdfbulk.LoadWarning) as caught:
        duckdb.sql("FROM triples").fetchall()
    assert [(w.message.code, w.message.line) for w in caught] == [
        ("invalid-language", line) for line in shown
    ]
    assert ("3 more, 8 in all" in str(caught[-1].message)) == (None in shown)
    assert triples.summary.warnings == 8


def test_a_filter_can_make_a_warning_an_error():
    with warnings.catch_warnings(action="error", category=rdfbulk.LoadWarning):
        with pytest.raises(rdfbulk.LoadWarning):
            rdfbulk.read(io.BytesIO(BAD_TAGS)).read_all()
        with pytest.raises(pa.ArrowInvalid, match="invalid-language"):
            pa.table(rdfbulk.read(io.BytesIO(BAD_TAGS)))


def test_a_lenient_load_says_what_it_passed_over():
    text = document('<e:T rdf:about="http://e.org/a">stray<e:p>kept</e:p></e:T>')
    stream = rdfbulk.read(io.BytesIO(text), lenient=True)
    with pytest.warns(rdfbulk.LoadWarning) as caught:
        assert stream.read_all().num_rows == 2
    assert [warning.message.repair for warning in caught] == ["skipped-text"]
    assert stream.summary.skipped_texts == 1


def test_lint_warns_of_an_ill_typed_literal_and_shows_its_line():
    literal = '<e:p rdf:datatype="http://www.w3.org/2001/XMLSchema#int">one</e:p>'
    with pytest.warns(rdfbulk.LoadWarning, match="invalid-literal") as caught:
        rdfbulk.read(io.BytesIO(document(f"<e:T>{literal}</e:T>")), lint=True).read_all()
    assert ">one<" in "".join(caught[0].message.excerpt)


@pytest.mark.parametrize(
    ("action", "subjects"),
    [("keep", ["http://e.org/a#b#c"]), ("encode", ["http://e.org/a#b%23c"]), ("drop", [])],
)
def test_invalid_iris(action, subjects):
    text = document('<e:T rdf:about="http://e.org/a#b#c"/>')
    with pytest.warns(rdfbulk.LoadWarning, match="invalid-iri"):
        table = rdfbulk.read(io.BytesIO(text), invalid_iris=action).read_all()
    assert table["subject"].to_pylist() == subjects
