"""No output removes an input, however the two are spelt."""

import os

import fsspec
import pytest
from pyarrow import fs
from support import nodes, remote, run_job

import rdfbulk

TEXT = nodes(1)


def wrapped(*arguments, **options):
    return fs.PyFileSystem(fs.FSSpecHandler(fsspec.filesystem(*arguments, **options)))


def on_disk(root):
    subtree = fs.SubTreeFileSystem(str(root), fs.LocalFileSystem())
    return {
        "subtree": subtree,
        "nested": fs.SubTreeFileSystem(
            root.name, fs.SubTreeFileSystem(str(root.parent), wrapped("file"))
        ),
        "dir": wrapped("dir", path=str(root), target_protocol="file"),
    }


@pytest.fixture
def root(tmp_path):
    (tmp_path / "data/raw").mkdir(parents=True)
    (tmp_path / "data/raw/a.rdf").write_bytes(TEXT)
    (tmp_path / "to-data").symlink_to("data")
    (tmp_path / "to-raw").symlink_to("data/raw")
    (tmp_path / "links").mkdir()
    (tmp_path / "links/b.rdf").symlink_to("../data/raw/a.rdf")
    return tmp_path


@pytest.fixture
def store():
    store = wrapped("memory")
    store.handler.fs.pipe({"/b/data/raw/a.rdf": TEXT})
    yield store
    store.handler.fs.rm("/b", recursive=True)


def assert_refused(source, directory, filesystem):
    with pytest.raises(ValueError, match="refusing to overwrite"):
        run_job(source, directory, overwrite=True, filesystem=filesystem)
    with pytest.raises(ValueError, match="refusing to overwrite"):
        rdfbulk.convert(source, f"{directory}/raw/a.rdf", filesystem=filesystem)


def test_two_schemes_of_s3(s3):
    s3.fill("schemes", {"data/raw/a.rdf": TEXT})
    source = s3.uri("schemes/data/raw").replace("s3:", "s3a:")
    with pytest.raises(ValueError, match="overwrite the input s3a://schemes/data/raw/a.rdf"):
        run_job(source, s3.uri("schemes/data"), overwrite=True)
    with pytest.raises(ValueError, match="refusing to overwrite"):
        rdfbulk.convert(source, s3.uri("schemes/data/raw/a.rdf"))
    assert s3.files("schemes") == {"data/raw/a.rdf": TEXT}


@pytest.mark.parametrize(
    ("source", "directory"),
    [
        ("gs://b/data/raw", "gcs://b/data"),
        ("b/data/raw", "gs://b/data"),
        ("gs://b/*/raw", "/b/data"),
    ],
)
def test_two_spellings_in_a_store(store, source, directory):
    assert_refused(source, directory, store)
    assert store.handler.fs.cat("/b", recursive=True, on_error="omit") == {
        "/b/data/raw/a.rdf": TEXT
    }


def test_inputs_of_one_name_on_two_servers(s3):
    class Mirror(type(s3)):
        """It has the files of the other, but nothing that a conversion puts there."""

        def _answer(self, request, start_response):
            request["PATH_INFO"] = request["PATH_INFO"].replace(".rdfbulk-", "absent")
            request["RAW_URI"] = request["RAW_URI"].replace(".rdfbulk-", "absent")
            return super()._answer(request, start_response)

    s3.fill("mirror", {"data/a.rdf": TEXT})
    other = Mirror()
    try:
        paths = [other.uri("mirror/data/a.rdf"), s3.uri("mirror/data/a.rdf")]
        with pytest.raises(ValueError, match="refusing to overwrite"):
            run_job(paths, s3.uri("mirror/data"), overwrite=True)
        with pytest.raises(ValueError, match="refusing to overwrite"):
            rdfbulk.convert(paths, paths[1])
        assert s3.files("mirror") == {"data/a.rdf": TEXT}
    finally:
        other.stop()


def test_doubled_slashes_in_a_store_that_ignores_them(root):
    store = remote(root)
    assert_refused("data/raw", ".//data", store)
    assert_refused("to-data/raw", "data", store)
    assert os.listdir(root / "data") == ["raw"]
    assert (root / "data/raw/a.rdf").read_bytes() == TEXT


@pytest.mark.parametrize("kind", ["subtree", "nested", "dir"])
@pytest.mark.parametrize("source", ["to-raw", "links"])
def test_links_below_a_file_system(root, kind, source):
    with pytest.raises(ValueError, match="refusing to overwrite"):
        run_job(source, "to-data", overwrite=True, filesystem=on_disk(root)[kind])
    assert (root / "data/raw/a.rdf").read_bytes() == TEXT


@pytest.mark.parametrize("kind", ["subtree", "nested", "dir"])
@pytest.mark.parametrize("to", ["rdfxml", "parquet"])
def test_convert_through_a_file_system_on_the_disk(root, kind, to):
    for source, output in [("links", "data/raw/a.rdf"), ("data//raw/a.rdf", "to-raw/a.rdf")]:
        with pytest.raises(ValueError, match="refusing to overwrite the input"):
            rdfbulk.convert(source, output, to, filesystem=on_disk(root)[kind])
    assert (root / "data/raw/a.rdf").read_bytes() == TEXT


def test_an_input_that_a_search_reaches_through_a_link(root):
    with pytest.raises(ValueError, match=r"refusing to overwrite the input .*links/b\.rdf"):
        rdfbulk.convert(root / "links", root / "data/raw/a.rdf")
    assert (root / "data/raw/a.rdf").read_bytes() == TEXT


def test_an_open_file_is_the_file_of_its_name(root):
    path = root / "data/raw/a.rdf"
    with open(path, "rb") as file, pytest.raises(ValueError, match="refusing to overwrite"):
        rdfbulk.convert(file, path, base="e:")
    with open(path, "ab") as file, pytest.raises(ValueError, match="refusing to overwrite"):
        rdfbulk.convert(root / "links", file)
    assert path.read_bytes() == TEXT


def test_an_output_that_the_next_load_would_read_is_a_warning(root):
    with pytest.warns(rdfbulk.LoadWarning, match="next load"):
        assert rdfbulk.convert(root / "data", root / "data/all.rdf").warnings == 1


def test_an_input_that_could_not_be_listed_is_kept(s3):
    s3.fill("unlisted", {"data/throttled/a.rdf": TEXT, "b.rdf": TEXT})
    paths = ["unlisted/data/throttled", "unlisted/b.rdf"]
    with pytest.raises(ValueError, match="refusing to overwrite"):
        run_job(paths, "unlisted/data", overwrite=True, filesystem=s3.filesystem(), keep_going=True)


def test_the_same_names_in_another_place_are_no_overlap(store):
    store.handler.fs.pipe({"/b/other/raw/a.rdf": b"old"})
    rdfbulk.convert("b/data/raw", "b/other/raw/a.rdf", filesystem=store)
    assert b"<rdf:RDF" in store.handler.fs.cat("/b/other/raw/a.rdf")
    assert run_job("b/data/raw", "b/other", overwrite=True, filesystem=store).triples == 4
    assert len(store.handler.fs.find("/b")) == 3
