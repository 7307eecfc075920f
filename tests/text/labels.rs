//! Triples keep the order, and blank nodes the labels, of release 1.1, which gave oxttl one token at a time and labelled
//! each node when it first came out.

use std::collections::HashMap;

use oxrdf::GraphName;
use oxttl::TurtleParser;
use rdfbulk::{Format, Strictness};

use crate::documents::{Generator, HEADER};
use crate::oracle::{BASE, by_rdfbulk, spelt};
use crate::{assert_same, load_in_every_way, options, seeds};

/// In base 32, with the lowest digit first.
fn digits(number: usize) -> String {
    let rests =
        std::iter::successors(Some(number), |rest| Some(rest / 32)).take_while(|&it| it > 0);
    rests.map(|rest| char::from_digit(rest as u32 % 32, 32).unwrap()).collect()
}

#[test]
fn unnamed_nodes_are_labelled_as_they_were() {
    for seed in seeds(400) {
        let pieces = Generator::new(Format::Turtle, seed).pieces(6);
        let mut parser = TurtleParser::new().with_base_iri(BASE).unwrap().low_level();
        parser.extend_from_slice(HEADER.as_bytes());
        let (mut text, mut expected, mut labels) = (HEADER.to_owned(), Vec::new(), HashMap::new());
        for token in pieces.iter().flat_map(|piece| &piece.tokens) {
            let (offset, mut count, line) = (text.len(), 0, format!("{}\n", token.text));
            text += &line;
            parser.extend_from_slice(line.as_bytes());
            while let Some(triple) = parser.parse_next() {
                let quad = triple.unwrap().in_graph(GraphName::DefaultGraph);
                expected.extend(spelt(&[quad], &mut |id| {
                    // The generator's own labels are short, and oxttl's are long.
                    if id.len() < 8 {
                        return "named".to_owned();
                    }
                    let fresh = || {
                        count += 1;
                        let label = format!("g{}_{}", digits(offset), digits(count - 1));
                        label.trim_end_matches('_').to_owned()
                    };
                    labels.entry(id.to_owned()).or_insert_with(fresh).clone()
                }));
            }
        }
        let (quads, _) = by_rdfbulk(text.as_bytes(), Format::Turtle, Strictness::Strict);
        let found = spelt(&quads, &mut |label| {
            Some(&label[20..]).filter(|it| it.starts_with('g')).unwrap_or("named").to_owned()
        });
        assert_same(&found, &expected, &format!("seed {seed}:\n{text}"));
    }
}

#[test]
fn nodes_around_a_broken_triple_get_labels_of_their_own() {
    const OPEN: [&str; 4] = ["(", "[<u:p> ", "(<u:a>", "<u:s> <u:p> ("];
    const INNER: [&str; 6] =
        ["[]", "[x:p 5 ]", "[<u:p> x:o ]", "[x:p []]", "<<[] x:p []>>", "<<([] <u:p> [])>>"];
    const AFTER: [&str; 5] = ["", " ", "<u:b>", "[]", "{|<u:q> []|}"];
    let lenient = options(Format::Turtle, Strictness::Lenient);
    let pairs = OPEN.iter().flat_map(|outer| OPEN[..3].iter().map(move |open| [outer, open]));
    for [outer, open] in pairs {
        let close = |open: &str| if open.contains('(') { ')' } else { ']' };
        for (inner, after) in INNER.iter().flat_map(|inner| AFTER.map(|after| (inner, after))) {
            let (first, second) = (close(open), close(outer));
            let text = format!("{outer}{open}{inner}{after}{first}{after}{second} <u:p> [] .\n");
            // A load fails the test if a batch has two terms with one label.
            load_in_every_way(text.as_bytes(), &lenient, 5);
        }
    }
    let (quads, _) = by_rdfbulk(b"([ x:p 5 ]<u:o>) <u:p> 1 .", Format::Turtle, Strictness::Lenient);
    let first = spelt(&quads[..1], &mut |label| label[20..].to_owned());
    assert_eq!(first, ["g9 <http://www.w3.org/1999/02/22-rdf-syntax-ns#first> g9_1"]);
}
