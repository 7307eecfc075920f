"""Graph names are kept or merged on request, and never dropped in silence."""

import io

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pyoxigraph
import pytest
from support import convert, lines, nodes, quads

import rdfbulk

TRIG = b"PREFIX e: <e:>\ne:s e:p 0 .\ne:g { e:s e:p 1 }\n_:g { _:g e:p 2 }"


@pytest.fixture
def mixed(tmp_path):
    (directory := tmp_path / "in").mkdir()
    (directory / "a.nq").write_bytes(quads(10))
    (directory / "b.rdf").write_bytes(nodes(2))
    (directory / "c.trig").write_bytes(TRIG)
    (directory / "d.nq").write_text(f"<e:s> <e:p> <e:o> <{(directory / 'b.rdf').as_uri()}> .\n")
    return directory


@pytest.mark.parametrize("encoded", [False, True])
@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"graph": "e:g"}, ["--graph=e:g"]),
        ({"merge_graphs": True}, ["--merge-graphs"]),
        ({"merge_graphs": True, "graph": "e:all"}, ["--merge-graphs", "--graph=e:all"]),
    ],
)
def test_the_graph_column_has_the_names_of_n_quads(mixed, options, flags, encoded):
    options = options | {"all_formats": True, "graph_column": True}
    table = rdfbulk.read(mixed, dictionary_encoded=encoded, **options).read_all()
    table.validate(full=True)
    expected = convert(mixed, "--all-formats", "--to=nquads", *flags)
    assert lines(table) == expected
    for chunk in table["graph"].chunks if encoded else []:
        assert len(chunk.dictionary.unique()) == len(chunk.dictionary)

    rdfbulk.write_parquet(mixed, output := io.BytesIO(), **options)
    assert lines(pq.read_table(output)) == expected


def test_the_column_follows_the_others_and_is_null_in_the_default_graph():
    stream = rdfbulk.read(io.BytesIO(TRIG), graph_column=True)
    assert stream.schema == rdfbulk.read([]).schema.append(pa.field("graph", pa.string()))
    default, named, blank = duckdb.sql("SELECT subject, graph FROM stream").fetchall()
    assert (default, named, blank[1]) == (("e:s", None), ("e:s", "e:g"), blank[0])


def test_a_long_graph_name_makes_more_batches_and_not_larger_ones():
    name = "http://e.org/" + "x" * 1000
    text = f"<{name}> {{ <e:s> <e:p> {','.join('1' * 30_000)} }} <e:s> <e:p> 2 ."
    batches = [*rdfbulk.read(io.BytesIO(text.encode()), graph_column=True)]
    assert max(batch.nbytes for batch in batches) < 18 << 20
    assert pa.Table.from_batches(batches)["graph"].to_pylist() == [name] * 30_000 + [None]


@pytest.mark.parametrize("to", ["parquet", "ntriples", "turtle", "rdfxml", "hdt"])
def test_an_output_without_graphs_refuses_them_unless_they_are_merged(to):
    with pytest.raises(rdfbulk.LoadError, match=r"--merge-graphs.*\[named-graph\]") as error:
        rdfbulk.convert(io.BytesIO(TRIG), io.BytesIO(), to)
    assert ("graph_column" in str(error.value)) == (to == "parquet")
    written = rdfbulk.convert(io.BytesIO(TRIG), io.BytesIO(), to, merge_graphs=True)
    assert written.triples_written == 3


def test_so_does_a_stream(mixed):
    with pytest.raises(rdfbulk.LoadError, match="--merge-graphs.*graph_column=True"):
        rdfbulk.read(mixed / "a.nq").read_all()
    stream = rdfbulk.read(mixed / "a.nq", keep_going=True)
    with pytest.warns(rdfbulk.LoadWarning, match="graph_column=True"):
        stream.read_all()
    assert [error.code for error in stream.errors] == ["named-graph"]
    merged = rdfbulk.read(mixed / "a.nq", merge_graphs=True).read_all()
    assert lines(merged) == convert(mixed / "a.nq", "--merge-graphs")


@pytest.mark.parametrize("name", ["out.trig", "out.nq"])
def test_trig_and_n_quads_keep_the_names_by_themselves(tmp_path, name):
    rdfbulk.convert(io.BytesIO(TRIG), tmp_path / name)
    written = pyoxigraph.Dataset(pyoxigraph.parse(path=tmp_path / name))
    expected = pyoxigraph.Dataset(pyoxigraph.parse(TRIG, pyoxigraph.RdfFormat.TRIG))
    for dataset in written, expected:
        dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    assert written == expected


@pytest.mark.parametrize(
    ("to", "options", "text"),
    [
        ("parquet", {"graph": "e:g"}, "needs graph_column"),
        ("parquet", {"graph": "relative", "graph_column": True}, "absolute"),
        ("turtle", {"graph_column": True}, "does not apply"),
    ],
)
def test_options_that_would_have_no_effect_are_refused(to, options, text):
    with pytest.raises(ValueError, match=text):
        rdfbulk.convert(io.BytesIO(TRIG), io.BytesIO(), to, **options)
