"""The options ``hdt_index`` and ``dataset``."""

import io
import os

import pytest
from support import nodes, remote

import rdfbulk

NAMES = ["a.hdt", "a.hdt.index.v1-1"]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "a.rdf").write_bytes(nodes(2))
    (tmp_path / "b.rdf").write_bytes(nodes(5))


@pytest.mark.parametrize("is_stored", [False, True])
def test_the_file_and_its_index_are_replaced_together(tmp_path, is_stored):
    store = remote(tmp_path) if is_stored else None
    for source in ["a.rdf", "b.rdf"]:
        written = rdfbulk.convert(
            source, "out/a.hdt", filesystem=store, hdt_index=True, dataset="http://e/data"
        )
        assert [file.rpartition("/out/")[2] for file in written.files] == NAMES
        assert sorted(os.listdir("out")) == NAMES
        hdt, index = ((tmp_path / "out" / name).read_bytes() for name in NAMES)
        assert hdt.startswith(b"$HDT\1") and b"<http://e/data> " in hdt and b"$HDT\5" not in hdt
        assert index.startswith(b"$HDT\5") and b"numTriples=%d;" % written.triples_written in index
    with pytest.raises(rdfbulk.LoadError):
        rdfbulk.convert("missing.rdf", "out/a.hdt", filesystem=store, hdt_index=True)
    assert [(tmp_path / "out" / name).read_bytes() for name in NAMES] == [hdt, index]


def test_the_index_lies_beside_the_target_of_a_link(tmp_path):
    os.symlink("out/a.hdt", "link.hdt")
    with pytest.warns(rdfbulk.LoadWarning, match="it is a link"):
        written = rdfbulk.convert("a.rdf", "link.hdt", hdt_index=True)
    assert written.files == tuple(str(tmp_path / "out" / name) for name in NAMES)


@pytest.mark.parametrize(
    ("output", "to", "cause"),
    [
        (io.BytesIO(), "hdt", "a file's path"),
        (os.devnull, "hdt", "not a stream"),
        ("a.hdt.gz", None, "not compressed"),
        ("a.nt", None, "has no index"),
        ("a.parquet", None, "does not apply"),
    ],
)
def test_what_cannot_work_is_refused_before_the_load(tmp_path, output, to, cause):
    (tmp_path / "broken.rdf").write_text("<oops")
    with pytest.raises(ValueError, match=cause):
        rdfbulk.convert("broken.rdf", output, to, hdt_index=True)
