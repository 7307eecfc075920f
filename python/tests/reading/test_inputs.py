"""Paths, patterns, file objects, stores and options."""

import gzip
import io
import os
import re
import subprocess
import sys
import threading
import typing

import duckdb
import fsspec
import pyarrow as pa
import pytest
from fsspec.implementations.memory import MemoryFileSystem
from pyarrow import fs
from support import BROKEN, COMMAND, convert, document, lines, nodes, remote

import rdfbulk
from rdfbulk._input.sources import StoredFile
from rdfbulk._options import Syntax


def read(*arguments, **options):
    return lines(rdfbulk.read(*arguments, **options).read_all())


def test_hdt_is_read_from_a_path_a_file_object_and_a_store(tmp_path):
    (source := tmp_path / "a.nt").write_text('<e:s> <e:p> "a\\"b"@en .\n<e:s> <e:p> <e:o> .\n')
    (directory := tmp_path / "out").mkdir()
    rdfbulk.convert(source, directory / "a.hdt")
    content = (directory / "a.hdt").read_bytes()
    (directory / "a.hdt.index.v1-1").write_bytes(b"$HDT\x05")

    assert read(directory / "a.hdt") == read(source)
    assert read(io.BytesIO(gzip.compress(content)), format="hdt") == read(source)
    assert read("out", filesystem=remote(tmp_path), all_formats=True) == read(source)
    with pytest.raises(rdfbulk.LoadError, match="the HDT file is cut off"):
        read(io.BytesIO(content[:-1]))


def test_each_way_to_name_a_file(dumps):
    path = dumps / "a b%é#.OWL"
    for given in [path, str(path), os.fsencode(path), [path], iter([path]), path.as_uri()]:
        assert read(given) == convert(path)


def test_a_pattern_unless_a_file_has_that_name(dumps, tmp_path):
    assert read(dumps / "**/*.rdf.*") == convert(dumps / "deep")
    for name in ["[a].rdf", "a.rdf"]:
        (tmp_path / name).write_bytes(nodes(1))
    assert read(tmp_path / "[a].rdf") == convert(tmp_path / "[a].rdf")


@pytest.mark.parametrize(
    ("pattern", "paths"),
    [
        ("**", ["."]),
        ("deep/**/*", ["deep"]),
        ("**/t*.rdf.*", ["deep/two.rdf.bz2", "deep/er/three.rdf.xz"]),
        ("*.rdf", ["plain.rdf"]),
        ("d*/e?/", ["deep/er"]),
        ("deep/[o]*", ["deep/one.rdf.gz"]),
    ],
)
def test_a_pattern_gives_each_file_once_on_disk_and_in_a_store(dumps, pattern, paths):
    store = fs.SubTreeFileSystem(str(dumps), fs.LocalFileSystem())
    expected = convert(*[dumps / path for path in paths])
    assert read(f"{dumps}/{pattern}") == expected
    assert read(pattern, filesystem=store) == expected
    assert read(f"{dumps.as_uri()}/{pattern.replace('?', '%3F')}", filesystem=remote()) == expected


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("**/", ["d/b.rdf"]),
        ("**/**/", ["d/b.rdf"]),
        ("**", ["a.txt", "d/b.rdf"]),
        ("**/**", ["a.txt", "d/b.rdf"]),
    ],
)
def test_the_working_directory_is_no_match(tmp_path, monkeypatch, pattern, names):
    monkeypatch.chdir(tmp_path)
    os.mkdir("d")
    for name in [".hidden.rdf", "a.txt", "d/b.rdf"]:
        (tmp_path / name).write_bytes(nodes(0))
    assert rdfbulk.read(pattern, ordered=True).read_all()["document"].to_pylist() == names


def test_a_pattern_does_not_go_round_a_circle_of_links(tmp_path):
    (tmp_path / "a.rdf").write_bytes(nodes(1))
    (tmp_path / "again").symlink_to(".")
    assert read(tmp_path / "**/*.rdf") == convert(tmp_path / "a.rdf")


def test_a_directory_that_a_pattern_may_not_search_is_an_error(tmp_path):
    for name, mode in {"open": 0o755, "shut": 0o000}.items():
        (tmp_path / "d" / name).mkdir(parents=True)
        (tmp_path / "d" / name / "a.rdf").write_bytes(nodes(0))
        (tmp_path / "d" / name).chmod(mode)
    tmp_path.chmod(0o755)
    script = """
import os, warnings, rdfbulk
warnings.simplefilter("ignore")
if os.getuid() == 0:
    os.setuid(65534)
for pattern in ["**/*.rdf", "d/*/*.rdf", "d/*/a.rdf", "d/shut/*.rdf"]:
    stream = rdfbulk.read(pattern, keep_going=True)
    rows = stream.read_all().num_rows
    print(rows, *[(e.document[:6], "Permission denied" in e.message) for e in stream.errors])
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    (tmp_path / "d/shut").chmod(0o755)
    assert output.splitlines() == [f"{rows} ('d/shut', True)" for rows in (1, 1, 1, 0)]


def test_a_pattern_that_matches_nothing_is_an_error(dumps, bucket):
    for path, store in [(dumps / "*.none", None), ("bucket/*.none", bucket), ("none/*", bucket)]:
        with pytest.raises(rdfbulk.LoadError, match=r"none.*\[io\]"):
            read(path, filesystem=store)


def test_a_store_without_documents_is_an_error(bucket):
    bucket.create_dir("empty")
    with pytest.raises(rdfbulk.LoadError, match="no-document"):
        read("empty", filesystem=bucket)


def test_each_query_is_a_new_pass(dumps):
    triples = rdfbulk.read(dumps / "plain.rdf")
    assert triples.summary is None
    join = "SELECT count(*) FROM triples a JOIN triples b ON a.object = b.subject"
    assert duckdb.sql(join).fetchall() == duckdb.sql(join).fetchall() == [(1500,)]
    assert triples.summary == rdfbulk.Summary(4501, 1, 0, 0, 0)


def test_a_file_object_is_read_once_and_left_open():
    file = io.BytesIO(gzip.compress(nodes(2)))
    triples = rdfbulk.read(file, base="http://e.org/")
    assert duckdb.sql("SELECT count(*) FROM triples").fetchall() == [(7,)]
    assert not file.closed
    with pytest.raises(rdfbulk.LoadError, match="only once"):
        triples.read_all()


def test_file_objects_without_a_name_are_different_documents():
    # Its name is the empty string.
    unpacked = gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(nodes(0))))
    files = [io.BytesIO(nodes(0)), io.BytesIO(BROKEN), unpacked]
    stream = rdfbulk.read(files, keep_going=True, ordered=True)
    with pytest.warns(rdfbulk.LoadWarning):
        names = stream.read_all()["document"].unique().to_pylist()
    assert names == ["<stream>", "<stream 2>", "<stream 3>"]
    assert [error.document for error in stream.errors] == ["<stream 2>"]


def test_file_objects_have_the_blank_node_labels_of_release_1_1():
    text = document("<e:T/>")
    files = [io.BytesIO(text) for _ in range(6)]
    files[2] = gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(text)))
    files[3].name = files[4].name = "a.rdf"
    files[5].name = 3
    table = rdfbulk.read(files, ordered=True).read_all()
    assert [(row["document"], row["subject"]) for row in table.to_pylist()] == [
        ("<stream>", "_:8ca3o99vf081q6e2ar99g85"),
        ("<stream 2>", "_:mnc66mbmq7cn3pe0crp6g85"),
        ("<stream 3>", "_:eeo9kfcur7ec499j1692g85"),
        ("a.rdf", "_:hg3svgm31epe3vpmit83g85"),
        ("a.rdf", "_:7ga3ntght2lo6cdg2nr4g85"),
        ("<stream 4>", "_:45r0ao9n5khr8hk58dm7g85"),
    ]


def test_a_failing_file_object_is_no_end_of_file():
    class Failing(io.BytesIO):
        def read(self, size):
            return super().read(size) or 1 / 0

    with pytest.raises(rdfbulk.LoadError, match=r"ZeroDivisionError.*\[io\]"):
        read(Failing(nodes(1)), base="http://e.org/")
    with pytest.raises(rdfbulk.LoadError, match="binary mode"):
        read(io.StringIO(""))


def test_content_is_not_taken_for_a_path(tmp_path, monkeypatch):
    text = nodes(1).decode()
    for content in [text, text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(nodes(1))]:
        with pytest.raises(TypeError, match="BytesIO"):
            rdfbulk.read(content)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "<a>.rdf").write_text(text)
    assert read("<a>.rdf") == convert("<a>.rdf")


@pytest.mark.parametrize("root", ["", "/", "deep", "deep/", "a b%é#.OWL"])
def test_a_store_gives_the_bases_and_labels_of_the_command(dumps, root):
    store = fs.SubTreeFileSystem(str(dumps), fs.LocalFileSystem())
    assert read(root, filesystem=store) == convert(dumps / root.strip("/"))


@pytest.fixture
def bucket():
    store = fs._MockFileSystem()
    store.create_dir("bucket/dumps")
    for number in range(40):
        with store.open_output_stream(f"bucket/dumps/{number} .rdf.gz") as file:
            file.write(nodes(1))
    return store


def test_a_uri_names_the_files_of_a_store_without_its_secrets(bucket):
    table = rdfbulk.read("store://key:secret@bucket/dumps?region=x", filesystem=bucket).read_all()
    assert "store://bucket/dumps/7 .rdf.gz" in table["document"].to_pylist()
    assert "store://bucket/dumps/7%20.rdf.gz#a0" in table["subject"].to_pylist()
    assert len(set(table["subject"].to_pylist())) == 40 * 3
    for uri in ["store://bucket/dumps/", "store://bucket/*/*.gz"]:
        assert read(uri, filesystem=bucket) == lines(table)


def test_a_uri_alone_chooses_the_file_system():
    with pytest.raises(rdfbulk.LoadError, match=r"^mock:///none.rdf: cannot read it.*\[io\]"):
        read("mock:///none.rdf")


def test_a_store_has_few_files_open_at_once(bucket, monkeypatch):
    threads, open_file = [], StoredFile.chunks

    def counting(file):
        threads.append(threading.active_count())
        return open_file(file)

    monkeypatch.setattr(StoredFile, "chunks", counting)
    assert pa.table(rdfbulk.read("bucket", filesystem=bucket, threads=2)).num_rows == 40 * 4
    assert len(threads) == 40
    assert max(threads) < 20


def test_relative_paths_on_the_local_file_system_of_fsspec(dumps, monkeypatch):
    store = fs.PyFileSystem(fs.FSSpecHandler(fsspec.filesystem("file")))
    monkeypatch.chdir(dumps)
    for path, same in [("deep", "deep"), ("./plain.rdf", "plain.rdf"), ("deep/e*", "deep/er")]:
        assert read(path, filesystem=store) == convert(same)
    assert read("er", filesystem=fs.SubTreeFileSystem("deep", store)) == convert("deep/er")


def test_a_relative_path_keeps_its_meaning_after_a_change_of_directory(dumps, monkeypatch):
    monkeypatch.chdir(dumps)
    subtree = fs.SubTreeFileSystem(".", fs.LocalFileSystem())
    streams = [rdfbulk.read("four.zip"), rdfbulk.read("four.zip", filesystem=subtree)]
    monkeypatch.chdir("deep")
    for stream in streams:
        assert lines(stream.read_all()) == convert(dumps / "four.zip")


def test_a_directory_that_fsspec_may_not_list_is_an_error():
    class Guarded(MemoryFileSystem):
        def ls(self, path, **options):
            if path.endswith("private"):
                raise PermissionError("no entry")
            return super().ls(path, **options)

    memory = Guarded()
    memory.pipe({"/top/public/a.rdf": nodes(1), "/top/private/b.rdf": nodes(1)})
    store = fs.PyFileSystem(fs.FSSpecHandler(memory))
    assert len(read("top/public", filesystem=store)) == 4
    assert read("top/pu*/*.rdf", filesystem=store) == read("/top/public/", filesystem=store)
    with pytest.raises(rdfbulk.LoadError, match="PermissionError: no entry"):
        read("top", filesystem=store)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"include": "*.md", "exclude": ["README*", "notes.zip"]}, None),
        ({"include": ["*.zip"]}, ["--include=*.zip"]),
        ({"include": "a.rdf"}, ["--include=a.rdf"]),
        ({"exclude": ["er", "*.{rdf,OWL}"]}, ["--exclude=er", "--exclude=*.{rdf,OWL}"]),
    ],
)
def test_globs_choose_the_same_files_on_disk_and_in_a_store(dumps, options, flags):
    store = fs.SubTreeFileSystem(str(dumps), fs.LocalFileSystem())
    for path, filesystem in [(dumps, None), ("", store), (dumps.as_uri(), remote())]:
        if flags is None:
            with pytest.raises(rdfbulk.LoadError, match="no-document"):
                read(path, filesystem=filesystem, **options)
        else:
            assert read(path, filesystem=filesystem, **options) == convert(dumps, *flags)


def test_turtle_is_read(tmp_path):
    (tmp_path / "a.ttl").write_text("@prefix e: <http://e.org/> . e:s e:p [ e:q 1 ] .")
    assert (
        read(tmp_path, format="turtle") == read(tmp_path / "a.ttl") == convert(tmp_path / "a.ttl")
    )


def test_every_loading_option_of_the_command_is_a_keyword():
    usage = subprocess.check_output([COMMAND, "count", "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"(?m)^ +(?:-., )?--([a-z-]+)", usage)}
    keywords = set(rdfbulk.Options.__annotations__)
    only_here = {"lint", "dictionary_encoded", "graph_column", "graph"}
    assert flags - {"quiet", "report", "help", "version"} == keywords - only_here
    for keyword in keywords:
        with pytest.raises(TypeError, match=f"option '{keyword}': (?!there is no)"):
            rdfbulk.read("x", **{keyword: object()})


def test_the_types_name_every_syntax_of_the_loader_and_of_the_writer():
    for refused, names in [
        (lambda: rdfbulk.read([], format="?"), typing.get_type_hints(rdfbulk.Options)["format"]),
        (lambda: rdfbulk.convert([], io.BytesIO(), "?"), Syntax),
    ]:
        with pytest.raises(ValueError) as error:
            refused()
        known = str(error.value).partition("choose from ")[2].split(", ")
        assert sorted(typing.get_args(names)) == sorted(known)


def test_a_size_may_have_a_unit():
    text = document(f'<e:T e:p="{"x" * 1500}"/>')
    sizes = {"chunk_size": "4k", "max_decoder_memory": "64MiB", "max_skip_size": "1M"}
    assert len(read(io.BytesIO(text), max_term_size="2K", **sizes)) == 2
    with pytest.raises(rdfbulk.LoadError, match=r"\[limit\]"):
        read(io.BytesIO(text), max_term_size="1K")
    with pytest.raises(ValueError, match="option 'max_term_size': expected a whole number"):
        rdfbulk.read([], max_term_size="1.5G")


def test_options_reach_the_loader(tmp_path):
    path = tmp_path / "host.xml"
    path.write_bytes(b"<host>" + nodes(50) + b"</host>")
    options = {"embedded": True, "base": "http://b.org/", "blank_salt": "s", "chunk_size": 64}
    assert read(path, **options) == convert(
        path, "--embedded", "--base=http://b.org/", "--blank-salt=s"
    )
    with pytest.raises(rdfbulk.LoadError, match=r"\[limit\]"):
        read(io.BytesIO(document("<e:T><e:p><e:T/></e:p></e:T>")), max_depth=2)


@pytest.mark.parametrize(
    ("options", "error", "text"),
    [
        ({"keepgoing": True}, TypeError, "no such option"),
        ({"strict": "no"}, TypeError, "strict"),
        ({"strict": True, "lenient": True}, ValueError, "both"),
        ({"filesystem": "local"}, TypeError, "pyarrow.fs.FileSystem, not str"),
        ({"threads": -1}, ValueError, "threads"),
        ({"format": "jsonld"}, ValueError, "choose from"),
        ({"include": "["}, ValueError, "glob"),
        ({"base": "relative"}, ValueError, "absolute"),
    ],
)
def test_wrong_options_are_refused_at_once(options, error, text):
    with pytest.raises(error, match=text):
        rdfbulk.read("x", **options)
