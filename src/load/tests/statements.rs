//! Documents in the text syntaxes, of the shapes that make guessing hard.

use super::{adopted_share, repeated};
use crate::{Format, Input, Loader, NamedGraphs, Options, Serializer, Strictness};

/// Checks that most of the text is adopted from guesses, and that this changes nothing.
#[track_caller]
fn is_split(format: Format, strictness: Strictness, record: impl Fn(usize) -> String, end: &str) {
    let text = repeated(6000, record) + end;
    let named_graphs = NamedGraphs::Keep;
    let options = Options { format, strictness, named_graphs, ordered: true, ..Options::default() };
    let load = |threads, chunk_size| {
        let (mut quads, mut warnings) = (Vec::new(), Vec::new());
        let options = Options { threads, chunk_size, ..options.clone() };
        for batch in Loader::start([Input::bytes(text.clone())], &options).unwrap() {
            let batch = batch.unwrap();
            for (index, triple) in batch.triples().iter().enumerate() {
                let terms = [triple.subject, triple.predicate, triple.object];
                let terms = terms.into_iter().chain(batch.graph(index));
                terms.for_each(|term| Serializer::write_term(&batch, term, &mut quads));
            }
            warnings.extend_from_slice(batch.warnings());
        }
        (quads, warnings)
    };
    assert!(load(3, 5000) == load(1, 0));
    let share = adopted_share(text, options);
    assert!(share > 75, "{share}%");
}

#[test]
fn lines_are_independent() {
    is_split(Format::NTriples, Strictness::Strict, |n| format!("_:n{n} <urn:p> \"{n}\" .\n"), "");
}

fn after_prefix(number: usize, first: &str, record: String) -> String {
    if number == 0 { format!("@prefix e: <http://e.org/> .\n{first}{record}") } else { record }
}

#[test]
fn prefixes_may_come_late() {
    let record = |n: usize| {
        let prefix = format!("PREFIX p{0}: <http://e.org/{0}#>\n", n / 300);
        let prefix = if n.is_multiple_of(300) { &prefix } else { "" };
        format!(
            "{prefix}p{0}:s{n} p{0}:p [ p0:q ( {n} 'and some text to fill the line' ) ] .\n",
            n / 300
        )
    };
    is_split(Format::Turtle, Strictness::Strict, record, "");
}

#[test]
fn each_record_may_declare_a_prefix_anew() {
    let record = |n| {
        format!(
            "@prefix this: <urn:{n}:> .\nthis:head {{\n this:a this:b this:c .\n this:d this:e {n} .\n}}\n"
        )
    };
    is_split(Format::TriG, Strictness::Strict, record, "");
}

#[test]
fn long_strings_may_look_like_statements() {
    let record = |n| {
        let lines = "e:a e:b e:c .\n".repeat(n % 5);
        after_prefix(n, "", format!("e:s{n} e:example \"\"\"Write this.\n{lines}\"\"\"@en .\n"))
    };
    is_split(Format::Turtle, Strictness::Strict, record, "");
    is_split(Format::Turtle, Strictness::Lenient, record, "");
}

#[test]
fn one_graph_may_hold_everything() {
    for first in ["e:graph {\n", "GRAPH [] {\n"] {
        let record = |n| {
            after_prefix(
                n,
                first,
                format!("e:s{n} e:p e:o{n} ;\n e:q \"a text of some length\" .\n"),
            )
        };
        is_split(Format::TriG, Strictness::Strict, record, "}\ne:s e:p e:o .");
    }
}

#[test]
fn a_document_may_be_one_line() {
    let record =
        |n| after_prefix(n, "", format!("e:s{n} e:p e:o{n} ; e:q \"a text of some length\" . "));
    is_split(Format::Turtle, Strictness::Strict, record, "");
}

#[test]
fn every_statement_may_need_a_repair() {
    let record = |n| {
        after_prefix(
            n,
            "",
            format!("e:Heron_({n}) e:p 1.2.3 ;\n e:q \"a text of some length\" .\n"),
        )
    };
    is_split(Format::Turtle, Strictness::Lenient, record, "");
    let line = |n| format!("<urn:s{n}> <urn:p> \"C:\\programs\" <urn:g{}> .\nbroken\n", n / 7);
    is_split(Format::NQuads, Strictness::Lenient, line, "");
}
