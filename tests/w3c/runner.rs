//! Runs the manifests of a w3c/rdf-tests checkout:
//!
//!     cargo run --example w3c -- rdf-tests/rdf/rdf12/{rdf-xml,rdf-turtle,rdf-trig}/manifest.ttl
//!
//! Manifests and expected graphs are read by oxttl, not by rdfbulk.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::vocab::rdf;
use oxrdf::{Dataset, Graph, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxttl::{NQuadsParser, TurtleParser};
use rdfbulk::{Format, Input, Loader, NamedGraphs, Options, Serializer, Strictness};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
/// Stands for the file system's root while a manifest is read.
const ROOT: &str = "file://";

struct Manifest {
    path: PathBuf,
    graph: Graph,
}

#[derive(Default)]
struct Tally {
    passed: u32,
    failed: u32,
    skipped: u32,
}

fn canonical(nquads: &[u8]) -> Result<Dataset> {
    let quads = NQuadsParser::new().for_slice(nquads);
    let mut dataset = quads.collect::<std::result::Result<Dataset, _>>()?;
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    Ok(dataset)
}

impl Manifest {
    fn read(path: &Path) -> Result<Self> {
        let (path, text) = (path.canonicalize()?, fs::read(path)?);
        let base = format!("{ROOT}{}", path.display().to_string().replace(' ', "%20"));
        let triples = TurtleParser::new().with_base_iri(base)?.for_slice(&text);
        Ok(Self { graph: triples.collect::<std::result::Result<_, _>>()?, path })
    }

    fn value(&self, subject: TermRef<'_>, predicate: &str) -> Option<TermRef<'_>> {
        let subject = match subject {
            TermRef::NamedNode(node) => NamedOrBlankNodeRef::from(node),
            TermRef::BlankNode(node) => node.into(),
            _ => return None,
        };
        self.graph.object_for_subject_predicate(subject, NamedNodeRef::new_unchecked(predicate))
    }

    /// The value of one of the manifest's own properties.
    fn property(&self, local: &str) -> Option<TermRef<'_>> {
        let predicate = [MF, local].concat();
        let mut triples = self.graph.iter();
        triples.find(|triple| triple.predicate.as_str() == predicate).map(|triple| triple.object)
    }

    fn list(&self, local: &str) -> impl Iterator<Item = TermRef<'_>> {
        let cells =
            std::iter::successors(self.property(local), |&it| self.value(it, rdf::REST.as_str()));
        cells.filter_map(|cell| self.value(cell, rdf::FIRST.as_str()))
    }

    fn run(&self, tally: &mut Tally) -> Result<()> {
        for included in self.list("include") {
            Self::read(&file(Some(included))?)?.run(tally)?;
        }
        for test in self.list("entries") {
            let kind = iri(self.value(test, rdf::TYPE.as_str()))?;
            let kind = kind.rsplit_once("#Test").map_or(kind, |(_, kind)| kind);
            let formats = [
                ("XML", Format::RdfXml),
                ("Turtle", Format::Turtle),
                ("NTriples", Format::NTriples),
                ("NQuads", Format::NQuads),
                ("Trig", Format::TriG),
            ];
            let Some((_, format)) = formats.into_iter().find(|(name, _)| kind.starts_with(name))
            else {
                tally.skipped += 1;
                continue;
            };
            match self.check(test, format, kind.contains("Negative")) {
                Ok(()) => tally.passed += 1,
                Err(why) => {
                    println!("FAIL {test}: {why}");
                    tally.failed += 1;
                }
            }
        }
        Ok(())
    }

    fn check(&self, test: TermRef<'_>, format: Format, is_negative: bool) -> Result<()> {
        let action = file(self.value(test, &[MF, "action"].concat()))?;
        let mut options = Options::default();
        (options.format, options.strictness, options.threads) = (format, Strictness::Strict, 1);
        options.named_graphs = NamedGraphs::Keep;
        if let Ok(base) = iri(self.property("assumedTestBase")) {
            let below = action.strip_prefix(self.path.parent().unwrap_or(&self.path))?;
            options.base = Some(format!("{base}{}", below.display()));
        }
        let writer =
            if format.has_graphs() { Serializer::nquads(None)? } else { Serializer::ntriples() };
        let mut lines = Vec::new();
        let outcome = Loader::start([Input::bytes(fs::read(action)?)], &options)?
            .try_for_each(|batch| batch.map(|it| writer.write(&it, &mut lines)));
        if is_negative {
            return outcome.err().map(drop).ok_or_else(|| "it must be refused".into());
        }
        outcome?;
        if let Some(result) = self.value(test, &[MF, "result"].concat())
            && canonical(&lines)? != canonical(&fs::read(file(Some(result))?)?)?
        {
            return Err("the graph is not the expected one".into());
        }
        Ok(())
    }
}

fn iri(term: Option<TermRef<'_>>) -> Result<&str> {
    match term {
        Some(TermRef::NamedNode(node)) => Ok(node.as_str()),
        _ => Err("the manifest lacks an IRI".into()),
    }
}

fn file(term: Option<TermRef<'_>>) -> Result<PathBuf> {
    let path = iri(term)?.strip_prefix(ROOT).ok_or("a file is outside the checkout")?;
    Ok(path.replace("%20", " ").into())
}

fn main() -> Result<ExitCode> {
    let mut tally = Tally::default();
    for path in std::env::args_os().skip(1) {
        Manifest::read(Path::new(&path))?.run(&mut tally)?;
    }
    let Tally { passed, failed, skipped } = tally;
    println!("{passed} passed, {failed} failed, {skipped} skipped");
    Ok(ExitCode::from(u8::from(failed > 0 || passed == 0)))
}
