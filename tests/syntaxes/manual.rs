//! The examples of `docs/syntaxes.md`.

use rdfbulk::Format;

use crate::support::harness::Case;

#[test]
fn each_example_loads_strictly() {
    let blocks = include_str!("../../docs/syntaxes.md").split("```").skip(1).step_by(2);
    let examples = blocks.map(|block| block.split_once('\n').unwrap());
    let examples: Vec<_> = examples.filter(|(language, _)| *language != "sh").collect();
    let expected = [
        (Format::Auto, 2),
        (Format::Turtle, 3),
        (Format::Rdf1999, 8),
        (Format::SubRdfXml, 2),
        (Format::Auto, 5),
        (Format::Auto, 3),
        (Format::Auto, 5),
    ];
    assert_eq!(examples.len(), expected.len());
    for ((language, example), (format, count)) in examples.into_iter().zip(expected) {
        let case = Case::new(format, example).with(|options| options.embedded = language == "html");
        let outcome = case.strict().load_once();
        assert_eq!((outcome.triples.len(), outcome.errors), (count, Vec::new()), "{example}");
    }
}
