"""What the columns hold, in each consumer."""

import io

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from support import SUITES, convert, document, lines, nodes

import rdfbulk

EVERY_KIND = document(
    """<rdf:Description rdf:about="http://e.org/s">
      <e:p rdf:resource="http://e.org/o"/>
      <e:p>_:no blank node</e:p>
      <e:p rdf:datatype="http://e.org/type">1</e:p>
      <e:p xml:lang="EN-gb">é</e:p>
      <e:p xml:lang="ar" its:dir="rtl"></e:p>
      <e:p rdf:nodeID="b"/>
      <e:p rdf:parseType="Triple"><rdf:Description rdf:nodeID="b">
        <e:q rdf:parseType="Triple"><rdf:Description rdf:about="http://e.org/t">
          <e:r xml:lang="he" its:dir="rtl">"'\\&#9;&#10;&#13;&#x7f;&#x85;é</e:r>
        </rdf:Description></e:q>
      </rdf:Description></e:p>
      <e:p rdf:parseType="Triple"><rdf:Description rdf:nodeID="b">
        <e:q rdf:datatype="http://e.org/type">1</e:q>
      </rdf:Description></e:p>
    </rdf:Description>
    <rdf:Description rdf:nodeID="b" e:p="x"/>"""
)

CONSUMERS = {
    "pyarrow": pa.table,
    "duckdb": lambda triples: pa.table(duckdb.sql("FROM triples")),
    "polars": lambda triples: pl.DataFrame(triples).to_arrow(),
    "itself": rdfbulk.Stream.read_all,
}


@pytest.fixture(params=CONSUMERS)
def consume(request):
    return CONSUMERS[request.param]


def test_each_kind_of_term(tmp_path, consume):
    path = tmp_path / "kinds.rdf"
    path.write_bytes(EVERY_KIND)
    table = consume(rdfbulk.read(path))
    blank = table["subject"][-1].as_py()
    assert blank.startswith("_:")
    inner = '<<( <http://e.org/t> <http://e.org/r> "\\"\'\\\\\\t\\n\\r\\u007F\\u0085é"@he--rtl )>>'
    objects = table.select(["object", "object_kind", "datatype", "language", "direction"])
    assert [tuple(row.values()) for row in objects.to_pylist()] == [
        ("http://e.org/o", "iri", None, None, None),
        ("_:no blank node", "literal", None, None, None),
        ("1", "literal", "http://e.org/type", None, None),
        ("é", "literal", None, "en-gb", None),
        ("", "literal", None, "ar", "rtl"),
        (blank, "blank", None, None, None),
        (f"<<( {blank} <http://e.org/q> {inner} )>>", "triple", None, None, None),
        (f'<<( {blank} <http://e.org/q> "1"^^<http://e.org/type> )>>', "triple", None, None, None),
        ("x", "literal", None, None, None),
    ]
    assert set(table["document"].to_pylist()) == {str(path)}
    assert lines(table) == convert(path)


def test_dictionary_encoding_changes_the_types_and_no_value(tmp_path, dumps, consume):
    (tmp_path / "kinds.rdf").write_bytes(EVERY_KIND)
    paths = [tmp_path, dumps / "plain.rdf", dumps / "four.zip"]
    plain, encoded = (
        rdfbulk.read(paths, ordered=True, dictionary_encoded=d) for d in (False, True)
    )
    assert [f.name for f in encoded.schema if not pa.types.is_dictionary(f.type)] == ["object"]
    table = encoded.read_all()
    table.validate(full=True)
    assert table.nbytes < plain.read_all().nbytes
    assert consume(encoded).to_pylist() == plain.read_all().to_pylist()


def test_many_languages_and_columns_with_one_value():
    tags = [f"x-t{number % 20}" for number in range(60)]
    for languages in [tags, ["en"] * 9, ["en"] * 90, ["de"] * 3]:
        body = "".join(f'<rdf:Description xml:lang="{tag}" e:p="x"/>' for tag in languages)
        table = rdfbulk.read(io.BytesIO(document(body))).read_all()
        table.validate(full=True)
        assert table["language"].to_pylist() == languages


def test_a_directory_of_dumps(dumps, consume):
    assert lines(consume(rdfbulk.read(dumps))) == convert(dumps)


@pytest.mark.filterwarnings("ignore::rdfbulk.LoadWarning")
@pytest.mark.parametrize("suite", ["real", "w3c-rdf11", "w3c-rdf12", "field"])
def test_real_files_give_the_triples_of_the_command(suite):
    if not SUITES.is_dir():
        pytest.skip("the test suites are not beside the project")
    stream = rdfbulk.read(SUITES / suite, keep_going=True, lenient=True)
    table = pa.table(stream)
    table.validate(full=True)
    expected = convert(SUITES / suite, "--keep-going", "--lenient", status=bool(stream.errors))
    assert expected
    assert lines(table) == expected
    assert lines(CONSUMERS["duckdb"](stream)) == expected


@pytest.mark.filterwarnings("ignore::rdfbulk.LoadWarning")
def test_an_iri_never_looks_like_a_blank_node():
    text = document('<rdf:Description rdf:about="_:a" e:p="x"/>')
    [subject] = rdfbulk.read(io.BytesIO(text), base="http://e.org/").read_all()["subject"]
    assert not subject.as_py().startswith("_:")


def test_documents_that_share_a_batch_or_a_stream_keep_their_names(tmp_path):
    small, large = nodes(0), nodes(2)
    (tmp_path / "a.txt").write_bytes(small + document("") + large)
    (tmp_path / "b.rdf").write_bytes(small)
    table = rdfbulk.read(tmp_path, concatenated=True, ordered=True).read_all()
    third = len(small + document(""))
    names = ["a.txt#0", *[f"a.txt#{third}"] * 7, "b.rdf#0"]
    assert table["document"].to_pylist() == [f"{tmp_path}/{name}" for name in names]


def test_a_document_without_triples_gives_an_empty_table(consume):
    table = consume(rdfbulk.read(io.BytesIO(document(""))))
    assert (table.num_rows, table.num_columns) == (0, 8)


def test_a_long_subject_may_spell_out_beyond_32_bits(tmp_path):
    subject, rows = "http://e.org/" + "x" * 200_000, 11_000
    assert len(subject) * rows > 2**31
    properties = "".join(f"<e:p>{row}</e:p>" for row in range(rows))
    for name, about in [("a", "http://e.org/a"), ("b", subject), ("c", "http://e.org/c")]:
        body = f'<rdf:Description rdf:about="{about}">{properties}</rdf:Description>'
        (tmp_path / f"{name}.rdf").write_bytes(document(body))
    seen = []
    for batch in rdfbulk.read(tmp_path, ordered=True, max_expansion=10_000):
        assert batch.nbytes < 20 << 20
        lengths = pc.binary_length(batch["subject"]).to_pylist()
        seen += zip(
            batch["document"].to_pylist(), lengths, batch["object"].to_pylist(), strict=True
        )
    assert seen == [
        (f"{tmp_path}/{name}.rdf", length, str(row))
        for name, length in [("a", 14), ("b", len(subject)), ("c", 14)]
        for row in range(rows)
    ]


def test_a_literal_may_be_larger_than_a_batch():
    text = "x" * (20 << 20)
    body = f"<rdf:Description><e:p>a</e:p><e:p>{text}</e:p><e:p>z</e:p></rdf:Description>"
    table = rdfbulk.read(io.BytesIO(document(body))).read_all()
    assert table["object"].to_pylist() == ["a", text, "z"]
