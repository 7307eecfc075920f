"""A search in a store or for Spark reads the files of the loader's own, with its warnings."""

import io

import pytest
from pyarrow import fs
from support import nodes, remote, run_job

import rdfbulk

CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="a"/></catalog>'


@pytest.fixture
def directory(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.xml").write_bytes(nodes(1))
    return tmp_path / "in"


def totals(summary):
    return summary.triples, summary.documents, summary.passed_over, summary.warnings


@pytest.mark.parametrize("store", [None, remote()], ids=["disk", "store"])
def test_xml_without_rdf_is_passed_over_unless_it_is_named(directory, tmp_path, store):
    (directory / "catalog-v001.xml").write_text(CATALOG)
    stream = rdfbulk.read(directory, filesystem=store)
    stream.read_all()
    assert totals(stream.summary) == (4, 1, 1, 0)
    for to in ["parquet", "ntriples"]:
        written = run_job(directory, tmp_path / to, to, filesystem=store)
        assert (totals(written), len(written.files)) == ((4, 1, 1, 0), 1)
    with pytest.raises(rdfbulk.LoadError, match="catalog-v001"):
        rdfbulk.read(directory / "*.xml", filesystem=store).read_all()


def test_a_link_that_leads_nowhere_is_a_warning(directory, tmp_path):
    (directory / "gone").symlink_to("nowhere")
    subtree = fs.SubTreeFileSystem(str(tmp_path), fs.LocalFileSystem())
    for run in [
        lambda: rdfbulk.convert(directory, tmp_path / "a.nt"),
        lambda: rdfbulk.convert("in", "a.nt", filesystem=subtree),
        lambda: rdfbulk.convert("in", "a.parquet", filesystem=subtree),
        lambda: run_job(directory, tmp_path / "out"),
    ]:
        with pytest.warns(rdfbulk.LoadWarning, match="in/gone: the link leads nowhere") as caught:
            assert totals(run()) == (4, 1, 1, 1)
        assert len(caught) == 1


def test_many_warnings_of_a_search_hide_none_of_the_output(directory, tmp_path):
    subtree = fs.SubTreeFileSystem(str(tmp_path), fs.LocalFileSystem())
    rdfbulk.convert("in", "a.nt", filesystem=subtree)
    for name in "xyz":
        (directory / name).symlink_to("nowhere")
    with pytest.warns(rdfbulk.LoadWarning) as caught:
        rdfbulk.convert("in", "a.nt", filesystem=subtree, shard_size="1M", max_warnings=1)
    link, output, total = (warning.message.message for warning in caught)
    assert "leads nowhere" in link and "gives way" in output and total == "2 more, 3 in all"


@pytest.mark.parametrize("store", [None, remote()], ids=["disk", "store"])
def test_files_in_other_syntaxes_are_a_warning_unless_all_are_read(directory, tmp_path, store):
    (directory / "b.ttl").write_text("<e:s> <e:p> 1 .")
    (directory / "README").touch()
    for run in [
        lambda **options: rdfbulk.convert(directory, io.BytesIO(), filesystem=store, **options),
        lambda **options: run_job(
            directory, tmp_path / "out", overwrite=True, filesystem=store, **options
        ),
    ]:
        with pytest.warns(
            rdfbulk.LoadWarning, match=r"/in: 1 file .*'b.ttl'.*--all-formats"
        ) as got:
            assert totals(run()) == (4, 1, 2, 1)
        assert [warning.message.code for warning in got] == ["passed-over"]
        assert totals(run(all_formats=True)) == (5, 2, 1, 0)


@pytest.mark.parametrize("store", [None, remote()], ids=["disk", "store"])
def test_a_job_that_finds_only_other_syntaxes_names_the_option(tmp_path, store):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.ttl").write_text("<e:s> <e:p> 1 .")
    with pytest.raises(rdfbulk.LoadError, match=r"'a\.ttl'.*all_formats=True.*no-document"):
        run_job(tmp_path / "in", tmp_path / "out", filesystem=store)
