"""Sample documents, and the command as the reference."""

import bz2
import gzip
import lzma
import os
import pickle
import subprocess
import zipfile
from pathlib import Path

import fsspec
from pyarrow import fs

from rdfbulk._cluster.job import Job
from rdfbulk._cluster.planning import Sizes, find_files, plan
from rdfbulk._output.places import place_of
from rdfbulk._output.writer import Writer

PROJECT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("RDFBULK", PROJECT / "target/release/rdfbulk")
SUITES = PROJECT.parent / "shared/suites"
NO_DOWNLOADS = "SET autoinstall_known_extensions = false"

HEAD = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/"'
    ' xmlns:its="http://www.w3.org/2005/11/its" rdf:version="1.2" its:version="2.0">\n'
)
# Its third line closes the wrong element.
BROKEN = (HEAD + '<e:T rdf:about="http://e.org/a"/>\n<e:T></e:U></rdf:RDF>').encode()

_ESCAPES = {code: f"\\u{code:04X}" for code in [*range(0x20), *range(0x7F, 0xA0)]} | {
    ord(raw): "\\" + letter for raw, letter in zip('"\\\t\n\r', '"\\tnr', strict=True)
}


def document(body):
    return f"{HEAD}{body}</rdf:RDF>".encode()


def nodes(count):
    """Three triples for each node, with named and anonymous blank nodes and a relative IRI."""
    node = '<rdf:Description rdf:nodeID="n{0}" e:i="{0}"><e:p><e:T rdf:about="#a{0}"/></e:p>'
    anonymous = '<rdf:Description e:i="last"/>'
    return document(
        "".join(f"{node.format(i)}</rdf:Description>\n" for i in range(count)) + anonymous
    )


def quads(count):
    """Lines in the default graph, in named graphs and in one that a blank node names."""
    graphs = ["", "<http://e.org/g> ", "<http://e.org/h> ", "_:n1 "]
    statements = (f'_:n{i % 50} <http://e.org/p> "{i}" {graphs[i % 4]}.\n' for i in range(count))
    return "".join(statements).encode()


def look_alikes(count):
    """Half of it is tags in comments, CDATA and literals, which tempt the search for a cut."""
    tags = '<e:T rdf:about="http://e.org/decoy"><e:p>decoy</e:p></e:T>\n' * 4
    node = (
        '<e:T rdf:nodeID="n{0}"><e:next rdf:nodeID="n{1}"/><e:new><e:T/></e:new>'
        f'<e:data><![CDATA[{tags}]]></e:data><e:xml rdf:parseType="Literal">{tags}</e:xml></e:T>'
        f'<!-- {tags} --><e:T rdf:about="#a{{0}}" e:p="{"x" * 500}"/>\n'
    )
    return document("".join(node.format(i, (i + count // 2) % count) for i in range(count)))


def misleading():
    """A cut in its middle looks right for megabytes, and is inside a comment."""
    tags = '<e:T rdf:about="http://e.org/decoy"/>\n' * 40_000
    return document(f'<e:T rdf:nodeID="a"/><!-- {tags} --><e:U rdf:nodeID="a"/>')


def write_dumps(directory):
    """Plain, compressed and archived files with the same content, and some that are not read."""
    text = nodes(1500)
    (directory / "deep/er").mkdir(parents=True)
    (directory / "plain.rdf").write_bytes(text)
    (directory / "a b%é#.OWL").write_bytes(text)
    (directory / "deep/one.rdf.gz").write_bytes(gzip.compress(text))
    (directory / "deep/two.rdf.bz2").write_bytes(bz2.compress(text))
    (directory / "deep/er/three.rdf.xz").write_bytes(lzma.compress(text))
    with zipfile.ZipFile(directory / "four.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("in/a.rdf", nodes(3))
        archive.writestr("in/b.rdf", nodes(3))
    with zipfile.ZipFile(directory / "notes.zip", "w") as archive:
        archive.writestr("notes.md", "no document")
    (directory / "README.md").write_text("no document")
    (directory / "._plain.rdf").write_text("no document")
    return directory


def convert(*arguments, status=0):
    """The sorted lines of ``rdfbulk convert``."""
    run = subprocess.run([COMMAND, "convert", *arguments], capture_output=True, check=False)
    assert run.returncode == status, run.stderr
    return sorted(run.stdout.decode().split("\n")[:-1])


class _Opaque(fs.FSSpecHandler):
    pass


def remote(root="/"):
    """A directory as a store, of which nothing tells that it is on this disk."""
    directory = fsspec.filesystem("dir", path=str(root), target_protocol="file")
    return fs.PyFileSystem(_Opaque(directory))


def _twice(worker, tasks):
    """Each task also has a speculative attempt, which runs to its end and is not used."""
    attempts = [pickle.loads(pickle.dumps((worker, task))) for task in tasks for _ in range(2)]
    return [pickle.loads(pickle.dumps(w.run(task, 1))) for w, task in attempts][::2]


def run_job(
    paths,
    output,
    to="parquet",
    *,
    split_size=0,
    overwrite=False,
    cluster=_twice,
    filesystem=None,
    **options,
):
    """What ``spark.convert`` does, with tasks that run in this process."""
    job = Job(Writer.of(to, options), place_of(output, filesystem), overwrite=overwrite)
    paths = paths if isinstance(paths, list) else [str(paths)]
    search = find_files(paths, filesystem, options, os.getcwd())
    return job.run(cluster, search, plan(search.files, search.settings, Sizes(1, split_size, 1)))


def text_lines(*contents):
    """The sorted lines of some N-Triples."""
    return sorted(b"".join(contents).decode().split("\n")[:-1])


def lines(table):
    """The sorted rows as N-Triples, or with a `graph` column as N-Quads."""
    return sorted(_line(row) for row in table.to_pylist())


def _line(row):
    subject, text = row["subject"], row["object"]
    if not subject.startswith("_:"):
        subject = f"<{subject.translate(_ESCAPES)}>"
    if row["object_kind"] == "iri":
        text = f"<{text.translate(_ESCAPES)}>"
    elif row["object_kind"] == "literal":
        text = f'"{text.translate(_ESCAPES)}"'
    for column, form in [("datatype", "^^<{}>"), ("language", "@{}"), ("direction", "--{}")]:
        if row[column] is not None:
            text += form.format(row[column])
    if graph := row.get("graph"):
        text += f" {graph}" if graph.startswith("_:") else f" <{graph}>"
    return f"{subject} <{row['predicate']}> {text} ."
