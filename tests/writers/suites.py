"""Writes the graphs of suites in every syntax, and holds what is read back to be the same.

Usage: suites.py RDFBULK OUTPUT_DIR SUITE_DIR...

A suite is a folder with a cases.tsv of input, expectation and flags. Turtle and RDF/XML are also
read by Raptor and pyoxigraph. The outputs are left in OUTPUT_DIR, with the syntax as extension.
Inputs with graph names are written only as TriG.
"""

import re
import shlex
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pyoxigraph
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat

RDF_12 = rb'^\S+ \S+ <<\(|"@[-a-z0-9]+--(ltr|rtl) \.$'
NAMELESS_PREDICATE = rb"^\S+ <\S*[^-.\w][-.0-9]*> "
DOT_SEGMENT = rb"<[^>?# ]*/\.\.?[/>?#]"
XML_LITERAL = rb"#XMLLiteral> \.$"

# What a line of N-Triples must hold for the syntax to refuse it.
EXCUSES = {
    "turtle": [],
    "rdfxml": [NAMELESS_PREDICATE, DOT_SEGMENT],
    "sub-rdfxml": [NAMELESS_PREDICATE, DOT_SEGMENT, RDF_12, XML_LITERAL],
    "treetriples": [RDF_12, XML_LITERAL],
    "rxml": [RDF_12],
    "zml": [RDF_12],
}
OXIGRAPH_FORMATS = {"turtle": RdfFormat.TURTLE, "rdfxml": RdfFormat.RDF_XML}


class Mismatch(Exception):
    """An output is not what it should be."""


def run(*command: str | Path, given: bytes = b"") -> bytes:
    done = subprocess.run(command, input=given, capture_output=True, check=False)
    if done.returncode != 0:
        raise Mismatch(f"{Path(command[0]).name}: {done.stderr.decode()[-400:]}")
    return done.stdout


def canonical(lines: set[bytes]) -> set[str]:
    dataset = Dataset(pyoxigraph.parse(b"\n".join(lines), RdfFormat.N_TRIPLES, lenient=True))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


class Case:
    """One input and its graph."""

    def __init__(self, rdfbulk: str, source: list[str], stem: Path) -> None:
        self.convert = [rdfbulk, "convert", "-q", "-j1"]
        self.source, self.stem = source, stem
        self.counts: Counter[str] = Counter()
        text = run(*self.convert, "--sort", *source)
        self.graph = set(text.splitlines())
        first_label = re.search(rb"(?m)(?:^|^\S+ \S+ )_:(\w{20})", text)
        self.label_start = first_label[1] if first_label else None

    def read(self, syntax: str, text: bytes) -> set[bytes]:
        """A reader puts more before each label. Taking that off saves most searches for a match."""
        text = run(*self.convert, "--sort", "--format", syntax, "-", given=text)
        if self.label_start:
            text = re.sub(rb"_:\w+?(?=%b)" % self.label_start, b"_:", text)
        return set(text.splitlines())

    def compare(self, reader: str, actual: set[bytes], expected: set[bytes]) -> None:
        if actual != expected and canonical(actual) != canonical(expected):
            example = min(expected - actual or actual - expected)
            raise Mismatch(f"{reader} reads another graph; see {example[:300]!r}")
        self.counts[f"read back by {reader}"] += 1

    def write(self, syntax: str) -> tuple[bytes, set[bytes]]:
        """The output, and the triples that it has to hold."""
        command = [*self.convert, "--to", syntax, *self.source]
        try:
            text = run(*command)
            if "--lenient" not in self.source:
                return text, self.graph
        except Mismatch as error:
            if "[inexpressible]" not in str(error):
                raise
            self.counts["refused with the stated error"] += 1
            text = run(*command, "--lenient")
        missing = self.graph - self.read(syntax, text)
        excused = {line for line in missing if any(re.search(it, line) for it in EXCUSES[syntax])}
        return text, self.graph - excused

    def check(self, syntax: str) -> None:
        text, expected = self.write(syntax)
        self.stem.with_suffix(f".{syntax}").write_bytes(text)
        self.compare("rdfbulk", self.read(syntax, text), expected)
        if syntax not in OXIGRAPH_FORMATS or not expected:
            return
        # Some real files have invalid IRIs, which are kept.
        triples = pyoxigraph.parse(text, OXIGRAPH_FORMATS[syntax], lenient=True)
        lines = pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES)
        self.compare("pyoxigraph", self.read("ntriples", lines), expected)
        if not any(re.search(RDF_12, line) for line in expected):
            lines = run("rapper", "-q", "-w", "-i", syntax, "-", "urn:no-base", given=text)
            self.compare("Raptor", self.read("ntriples", lines), expected)


def check_dataset(rdfbulk: str, source: list[str]) -> tuple[Counter[str], list[str]]:
    """pyoxigraph finds the same quads, with the same labels, in our TriG and in our N-Quads."""

    def quads(syntax: RdfFormat, *flags: str) -> set[pyoxigraph.Quad]:
        text = run(rdfbulk, "convert", "-q", "-j1", *source, *flags)
        return set(pyoxigraph.parse(text, syntax))

    try:
        expected = quads(RdfFormat.N_QUADS, "--to", "nquads")
        for flags in ([], ["--sort"]):
            if quads(RdfFormat.TRIG, "--to", "trig", *flags) != expected:
                raise Mismatch(f"pyoxigraph reads another dataset with {flags}")
    except (Mismatch, SyntaxError) as error:
        return Counter(), [f"FAIL {source[0]} as trig: {error}"]
    return Counter({"datasets read back by pyoxigraph": 1}), []


def check(arguments: tuple[str, list[str], Path]) -> tuple[Counter[str], list[str]]:
    rdfbulk, source, _ = arguments
    if source[0].endswith((".nq", ".trig")):
        return check_dataset(rdfbulk, source)
    case, failures = Case(*arguments), []
    for syntax in EXCUSES:
        try:
            case.check(syntax)
        except (Mismatch, SyntaxError) as error:
            failures.append(f"FAIL {case.source[0]} as {syntax}: {error}")
    return case.counts, failures


def main() -> int:
    rdfbulk, output, *suites = sys.argv[1:]
    cases: list[tuple[str, list[str], Path]] = []
    for suite in map(Path, suites):
        for row in (suite / "cases.tsv").read_text(encoding="utf-8").splitlines():
            name, expectation, flags = row.split("\t")[:3]
            # The Turtle and N-Triples beside the datasets add little to the other suites.
            if expectation != "error" and not name.endswith((".ttl", ".nt")):
                source = [str(suite / name), *shlex.split(flags)]
                cases.append((rdfbulk, source, Path(output, str(len(cases)))))
    counts: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for counted, failures in pool.map(check, cases):
            counts.update(counted, failed=len(failures))
            for failure in failures:
                print(failure)
    print(f"{len(cases)} graphs;", "; ".join(f"{it}: {n}" for it, n in sorted(counts.items())))
    return 1 if counts["failed"] or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
