//! The header: the counts of the dataset and the layout of the file, in N-Triples.

use super::dictionary::{self, Dictionary};
use super::section::BLOCK_SIZE;
use super::triples::BitmapTriples;
use crate::graph::Census;
use crate::hdt::{BITMAP_TRIPLES, FOUR_SECTIONS};

/// Readers find the dataset by its type. An IRI that names the input, or a date, would make the
/// bytes depend on more than the graph.
const DEFAULT_DATASET: &str = "urn:x-rdfbulk:dataset";

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const FORMAT: &str = "<http://purl.org/dc/terms/format>";

pub(super) fn text(
    dataset: Option<&str>,
    census: Census,
    dictionary: &Dictionary,
    triples: &BitmapTriples,
) -> String {
    let dataset = &format!("<{}>", dataset.unwrap_or(DEFAULT_DATASET));
    let hdt = |name: &str| format!("<http://purl.org/HDT/hdt#{name}>");
    let void = |name: &str| format!("<http://rdfs.org/ns/void#{name}>");
    let number = |number: u64| format!("\"{number}\"");

    let mut text = String::new();
    let mut add = |subject: &str, predicate: &str, object: &str| {
        text.extend([subject, " ", predicate, " ", object, " .\n"]);
    };
    add(dataset, TYPE, &hdt("Dataset"));
    add(dataset, TYPE, &void("Dataset"));
    add(dataset, &void("triples"), &number(triples.len()));
    add(dataset, &void("properties"), &number(census.predicates));
    add(dataset, &void("distinctSubjects"), &number(census.subjects));
    add(dataset, &void("distinctObjects"), &number(census.objects));
    add(dataset, &hdt("statisticalInformation"), "_:statistics");
    add(dataset, &hdt("formatInformation"), "_:format");
    add("_:format", &hdt("dictionary"), "_:dictionary");
    add("_:format", &hdt("triples"), "_:triples");
    add("_:dictionary", FORMAT, FOUR_SECTIONS);
    add("_:dictionary", &hdt("dictionarynumSharedSubjectObject"), &number(census.shared));
    add("_:dictionary", &hdt("dictionarymapping"), &number(dictionary::MAPPING));
    add("_:dictionary", &hdt("dictionarysizeStrings"), &number(dictionary.size()));
    add("_:dictionary", &hdt("dictionaryblockSize"), &number(BLOCK_SIZE));
    add("_:triples", FORMAT, BITMAP_TRIPLES);
    add("_:triples", &hdt("triplesnumTriples"), &number(triples.len()));
    add("_:triples", &hdt("triplesOrder"), "\"SPO\"");
    add("_:statistics", &hdt("hdtSize"), &number(dictionary.size() + triples.size()));
    text
}
