//! The examples of `docs/syntaxes.md`.

use rdfbulk::Format;

use crate::harness::Case;

#[test]
fn each_example_loads_strictly() {
    let blocks = include_str!("../../docs/syntaxes.md").split("```").skip(1).step_by(2);
    let examples: Vec<_> = blocks.map(|block| block.split_once('\n').unwrap().1).collect();
    let expected = [
        (Format::Rdf1999, 8),
        (Format::SubRdfXml, 2),
        (Format::Auto, 5),
        (Format::Auto, 3),
        (Format::Auto, 5),
    ];
    assert_eq!(examples.len(), expected.len());
    for (example, (format, count)) in examples.into_iter().zip(expected) {
        let outcome = Case::new(format, example).strict().load_once();
        assert_eq!((outcome.triples.len(), outcome.errors), (count, Vec::new()), "{example}");
    }
}
