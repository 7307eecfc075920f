//! Another implementation of HDT, for `.ci/graph` and `benches/store`.
//!
//! It is a crate of its own because `hdt` is slow to build, and `cargo test` does not need it.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::process::ExitCode;

use hdt::Hdt;
use hdt::containers::rdf;
use oxrdf::Term;
use oxrdf::vocab::xsd;
use oxttl::NTriplesParser;

const USAGE: &str = "\
usage: hdt-peer check FILE.hdt FILE.nt     fails unless both hold the same graph
       hdt-peer convert FILE.nt FILE.hdt   does what `hdt convert` does
       hdt-peer about FILE.hdt IRI         prints the triples of a subject";

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Triple = [String; 3];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["check", hdt, ntriples] => check(hdt, ntriples),
        ["convert", ntriples, hdt] => convert(ntriples, hdt),
        ["about", hdt, subject] => about(hdt, subject),
        _ => Err(USAGE.into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn open(path: &str) -> Result<Hdt> {
    Ok(Hdt::read(BufReader::new(File::open(path)?))?)
}

fn convert(ntriples: &str, hdt: &str) -> Result<()> {
    let mut out = BufWriter::new(File::create(hdt)?);
    Hdt::read_nt(ntriples)?.write(&mut out)?;
    Ok(out.flush()?)
}

fn about(hdt: &str, subject: &str) -> Result<()> {
    for triple in open(hdt)?.triples_with_pattern(Some(subject), None, None) {
        println!("{}", triple.join(" "));
    }
    Ok(())
}

/// A term as hdt-cpp stores it, with nothing escaped.
fn spelled(term: Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.into_string(),
        Term::Literal(literal) => match literal.language() {
            Some(language) => format!("\"{}\"@{language}", literal.value()),
            None if literal.datatype() == xsd::STRING => format!("\"{}\"", literal.value()),
            None => format!("\"{}\"^^{}", literal.value(), literal.datatype()),
        },
        blank => blank.to_string(),
    }
}

fn read_ntriples(path: &str) -> Result<BTreeSet<Triple>> {
    // Real files have invalid IRIs, which rdfbulk keeps.
    let triples = NTriplesParser::new().lenient().for_reader(File::open(path)?);
    triples
        .map(|t| Ok(t.map(|t| [t.subject.into(), t.predicate.into(), t.object].map(spelled))?))
        .collect()
}

/// Fails unless the pattern's answers are exactly `expected`, which is sorted.
fn check_pattern(hdt: &Hdt, pattern: [Option<&str>; 3], expected: &[&Triple]) -> Result<()> {
    let answers = hdt.triples_with_pattern(pattern[0], pattern[1], pattern[2]);
    let mut answers: Vec<Triple> =
        answers.map(|triple| triple.map(|term| term.to_string())).collect();
    answers.sort();
    if answers.iter().eq(expected.iter().copied()) {
        return Ok(());
    }
    let first = answers.iter().zip(expected).find(|(answer, expected)| answer != *expected);
    let (found, wanted) = (answers.len(), expected.len());
    Err(format!("{pattern:?} has {found} answers for {wanted}; first difference: {first:?}").into())
}

fn check_count(path: &str, property: &str, expected: usize) -> Result<()> {
    let header = Hdt::read_header(&mut BufReader::new(File::open(path)?))?;
    let predicate = format!("http://rdfs.org/ns/void#{property}");
    let count = header.body.iter().find(|triple| triple.predicate == predicate);
    match count.map(|triple| &triple.object) {
        Some(count) if *count == rdf::Term::Literal(rdf::Literal::new(expected.to_string())) => {
            Ok(())
        }
        count => Err(format!("the header has {count:?} for {property}, not {expected}").into()),
    }
}

/// Compares the whole graph, the answers for every subject, predicate and object, and the counts.
fn check(path: &str, ntriples: &str) -> Result<()> {
    let (hdt, graph) = (open(path)?, read_ntriples(ntriples)?);
    check_pattern(&hdt, [None; 3], &graph.iter().collect::<Vec<_>>())?;
    check_count(path, "triples", graph.len())?;
    for (position, property) in
        ["distinctSubjects", "properties", "distinctObjects"].iter().enumerate()
    {
        let mut by_term = BTreeMap::<&str, Vec<&Triple>>::new();
        graph.iter().for_each(|triple| by_term.entry(&triple[position]).or_default().push(triple));
        check_count(path, property, by_term.len())?;
        by_term.insert("urn:x-absent:term", Vec::new());
        for (term, expected) in by_term {
            let mut pattern = [None; 3];
            pattern[position] = Some(term);
            check_pattern(&hdt, pattern, &expected)?;
        }
    }
    println!("{}", graph.len());
    Ok(())
}
