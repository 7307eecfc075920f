"""``convert`` and ``write_parquet``."""

import gzip
import io
import os
import subprocess
import typing

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import fs
from support import BROKEN, COMMAND, convert, document, lines, nodes, text_lines

import rdfbulk
from rdfbulk._options import Syntax
from rdfbulk._output import parquet, places

TAGGED = document('<e:T rdf:about="http://e.org/s" xml:lang="ar" its:dir="rtl" e:p="x"/>')


def command(*arguments):
    return subprocess.run([COMMAND, "convert", *arguments], capture_output=True, check=True).stdout


@pytest.fixture
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "a.rdf"
    path.write_bytes(nodes(20))
    return path


@pytest.mark.parametrize("to", typing.get_args(Syntax))
def test_each_syntax_has_the_bytes_of_the_command(source, tmp_path, to):
    written = rdfbulk.convert(source, tmp_path / "out", to=to)
    assert (tmp_path / "out").read_bytes() == command(source, "--to", to)
    assert (written.triples, written.triples_written, written.documents) == (61, 61, 1)
    assert written.files == (str(tmp_path / "out"),)
    assert os.listdir(tmp_path) == ["out"]


def test_treetriples_accepts_prefixes_and_ignores_them(source):
    rdfbulk.convert(source, out := io.BytesIO(), "treetriples", prefixes={"x": "http://e.org/"})
    assert out.getvalue() == command(source, "--to=treetriples")


def test_output_options_reach_the_writer(source, tmp_path):
    out = io.BytesIO()
    options = {"prefixes": {"x": "http://e.org/"}, "skolemize": "http://s.org/", "sort": True}
    rdfbulk.convert([source] * 2, out, "turtle", memory=1 << 20, temp_dir=tmp_path, **options)
    flags = ["--prefix=x=http://e.org/", "--skolemize=http://s.org/", "--sort", "--to=turtle"]
    assert out.getvalue() == command(source, source, *flags)


@pytest.mark.parametrize(
    ("name", "to"), [("a.nq.gz", "nquads"), ("a.b.OWL.zst", "rdfxml"), ("a.gz", "ntriples")]
)
def test_the_name_chooses_syntax_and_compression(dumps, tmp_path, name, to):
    rdfbulk.convert(dumps / "plain.rdf", tmp_path / name, level=1)
    codec = "gzip" if name.endswith("gz") else "zstd"
    content = pa.input_stream(tmp_path / name, compression=codec).read()
    assert content == command(dumps / "plain.rdf", "--to", to)


def test_no_triples_give_a_valid_file(tmp_path):
    for name in ["a.nt.gz", "a.parquet"]:
        rdfbulk.convert(io.BytesIO(document("")), tmp_path / name)
    assert (tmp_path / "a.nt.gz").stat().st_size > 0
    assert gzip.decompress((tmp_path / "a.nt.gz").read_bytes()) == b""
    assert pq.read_table(tmp_path / "a.parquet").shape == (0, 8)


def test_parquet_has_the_columns_and_rows_of_read(dumps, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "_GROUP_ROWS", 5_000)
    (tmp_path / "tagged.rdf").write_bytes(TAGGED)
    paths, out = [dumps, tmp_path / "tagged.rdf"], tmp_path / "out.parquet"
    written = rdfbulk.write_parquet(paths, out, ordered=True, compress="zstd")
    expected = rdfbulk.read(paths, ordered=True).read_all()
    assert pq.read_table(out).equals(expected)
    assert pa.table(duckdb.read_parquet(str(out))).to_pylist() == expected.to_pylist()
    assert written.triples == written.triples_written == expected.num_rows
    metadata = pq.read_metadata(out)
    assert metadata.num_row_groups > 1
    # Written without a dictionary, even the shortest kind would take 7 bytes in each row.
    kinds = metadata.row_group(0).column(3)
    assert (kinds.compression, kinds.total_uncompressed_size < kinds.num_values) == ("ZSTD", True)


def test_shards_replace_the_earlier_set(dumps, tmp_path):
    (tmp_path / "out-shard-00099.nt.gz").write_text("stale")
    written = rdfbulk.convert(dumps / "deep", tmp_path / "out.nt.gz", shard_size=1000)
    names = [f"out-shard-0000{number}.nt.gz" for number in (1, 2, 3)]
    assert sorted(os.listdir(tmp_path)) == [os.path.basename(f) for f in written.files] == names
    shards = [gzip.decompress((tmp_path / name).read_bytes()) for name in names]
    assert text_lines(*shards) == convert(dumps / "deep")

    written = rdfbulk.write_parquet(dumps / "deep", tmp_path / "out.parquet", shard_size=1000)
    assert len(written.files) > 1
    assert lines(pq.read_table([*written.files])) == convert(dumps / "deep")


def test_sizes_may_have_a_unit(dumps, tmp_path):
    for name in ["a.nt", "a.parquet"]:
        files = rdfbulk.convert(dumps / "deep", tmp_path / name, shard_size="1K").files
        assert len(files) > 1
        assert files == rdfbulk.convert(dumps / "deep", tmp_path / name, shard_size=1024).files
    written = rdfbulk.convert(dumps / "four.zip", io.BytesIO(), sort=True, memory="4G")
    assert written.triples_written == 20


@pytest.mark.filterwarnings("ignore::rdfbulk.LoadWarning")
@pytest.mark.parametrize("to", ["parquet", "ntriples", "hdt"])
def test_a_failure_leaves_the_old_file(source, tmp_path, to):
    broken, out = source.with_name("broken.rdf"), tmp_path / "out"
    broken.write_bytes(BROKEN)
    out.write_text("old")
    out.chmod(0o640)
    with pytest.raises(rdfbulk.LoadError, match=r"broken\.rdf:3:6 "):
        rdfbulk.convert([source, broken], out, to)
    with pytest.raises(rdfbulk.LoadError, match="none"):
        rdfbulk.convert(tmp_path / "none", out, to, keep_going=True)
    assert (os.listdir(tmp_path), out.read_text()) == (["out"], "old")

    written = rdfbulk.convert([source, broken], out, to, keep_going=True)
    assert [error.document for error in written.errors] == [str(broken)]
    assert (out.stat().st_mode & 0o777, out.read_bytes() != b"old") == (0o640, True)


def test_what_a_syntax_cannot_express(tmp_path):
    path = tmp_path / "a.nt"
    path.write_text("<e:s> <http://e.org/1> <e:o> .\n<e:s> <http://e.org/p> <e:o> .\n")
    with pytest.raises(rdfbulk.LoadError, match="inexpressible"):
        rdfbulk.convert(path, tmp_path / "a.rdf")
    with pytest.warns(rdfbulk.LoadWarning, match="inexpressible"):
        written = rdfbulk.convert(path, tmp_path / "a.rdf", lenient=True)
    assert (written.triples_written, written.left_out) == (1, 1)


def test_an_input_is_not_overwritten(source):
    for paths in [source, source.parent]:
        with pytest.raises(ValueError, match="refusing to overwrite"):
            rdfbulk.convert(paths, source)


def test_an_error_of_the_output_is_raised(dumps):
    with pytest.raises(OSError, match="No space"):
        rdfbulk.convert(dumps, "/dev/full")


@pytest.mark.parametrize(
    ("name", "options", "text"),
    [
        ("a.jsonld", {}, "names no syntax"),
        ("a.nt.xz", {"to": "ntriples"}, "cannot be written"),
        ("a.tar.gz", {"to": "ntriples"}, "cannot be written"),
        ("a.nt.gz", {"compress": "zstd"}, "contradicts"),
        ("a.nt.gz", {"level": 10}, "1 to 9"),
        ("a.nt", {"level": 1}, "needs --compress"),
        ("a.parquet", {"level": 1}, "needs gzip or zstd"),
        ("a.parquet", {"compress": "zstd", "level": 23}, "1 to 22"),
        ("a.nt", {"prefixes": {"e": "http://e.org/"}}, "no prefixes"),
        ("a.parquet", {"sort": True}, "does not apply"),
        ("a", {"to": "n3"}, "choose from"),
    ],
)
def test_wrong_options_are_refused_before_any_work(source, tmp_path, name, options, text):
    with pytest.raises(ValueError, match=text):
        rdfbulk.convert(source, tmp_path / name, **options)
    assert os.listdir(tmp_path) == []


def test_from_s3_to_s3(s3, monkeypatch):
    s3.fill("both", {"in/a.rdf": nodes(5), "broken.rdf": BROKEN})
    expected = lines(rdfbulk.read(s3.uri("both/in")).read_all())
    written = rdfbulk.write_parquet(s3.uri("both/in"), s3.uri("both/out/é [1].parquet"))
    assert written.files == ("s3://both/out/é [1].parquet",)
    # As for an object that is too large for the server to copy.
    monkeypatch.setattr(places, "_LARGEST_S3_COPY", 10)
    rdfbulk.convert("both/in", "both/out/a.nt", filesystem=s3.filesystem())
    with pytest.raises(rdfbulk.LoadError):
        rdfbulk.convert("both/broken.rdf", "both/out/a.nt", filesystem=s3.filesystem())

    files = s3.files("both")
    assert [*files] == ["broken.rdf", "in/a.rdf", "out/a.nt", "out/é [1].parquet"]
    assert text_lines(files["out/a.nt"]) == expected
    assert lines(pq.read_table(io.BytesIO(files["out/é [1].parquet"]))) == expected


@pytest.mark.parametrize("filesystem", [None, fs.LocalFileSystem()])
@pytest.mark.filterwarnings("ignore:.*in the input directory")
def test_a_search_passes_over_the_hdt_file_that_is_replaced(tmp_path, filesystem):
    out, options = tmp_path / "all.hdt", {"all_formats": True, "filesystem": filesystem}
    (tmp_path / "a.nt").write_text("<e:s> <e:p> <e:old> .\n")
    rdfbulk.convert(tmp_path, out, **options)
    (tmp_path / "a.nt").write_text("<e:s> <e:p> <e:new> .\n")
    with pytest.warns(rdfbulk.LoadWarning, match="all.hdt: it was not read"):
        assert rdfbulk.convert(tmp_path, out, **options).passed_over == 1
    assert command(out) == b"<e:s> <e:p> <e:new> .\n"
    with pytest.raises(ValueError, match="refusing to overwrite the input"):
        rdfbulk.convert([tmp_path, out], out, **options)


def test_a_stream_of_hdt_is_copied_to_temp_dir(tmp_path, monkeypatch):
    text = b'<e:s> <e:p> "%s" .\n' % (b"x" * 300_000)
    rdfbulk.convert(io.BytesIO(text), hdt := io.BytesIO(), "hdt")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    rdfbulk.convert(io.BytesIO(hdt.getvalue()), out := io.BytesIO(), temp_dir=tmp_path)
    assert out.getvalue() == text
