//! The graph names of N-Quads and TriG.

use rdfbulk::graph::{DEFAULT_GRAPH, Graph, GraphNames, GraphOptions, Order};
use rdfbulk::{Code, Fault, Format, Input, NamedGraphs, Options, Serializer};

use crate::keys;

const DATASET: &str = "\
<e:s> <e:p> <e:o> <e:h> .
<e:s> <e:p> <e:o> .
<e:s> <e:p> <e:o> <e:g> .
<e:s> <e:p> <e:o> <e:h> .
";

fn load(named_graphs: NamedGraphs, names: GraphNames) -> Result<Graph, Fault> {
    let inputs = [
        Input::bytes(DATASET).with_format(Format::NQuads).with_location("e:quads"),
        Input::bytes("<e:t> <e:p> <e:o> .").with_format(Format::Turtle).with_location("e:doc"),
    ];
    let (mut options, mut graph_options) = (Options::default(), GraphOptions::default());
    (options.named_graphs, graph_options.names) = (named_graphs, names);
    Ok(Graph::load(inputs, &options, &graph_options)?.0)
}

/// The subject and the graph name of each triple.
fn quads(named_graphs: NamedGraphs, names: GraphNames) -> String {
    let graph = load(named_graphs, names).unwrap();
    let batches =
        graph.batches(|batch| String::from_iter(batch.quads().map(|it| format!("{it};"))));
    batches.collect::<Result<String, _>>().unwrap().replace(" <e:p> <e:o>", "")
}

#[test]
fn a_triple_comes_once_for_each_of_its_graphs() {
    let graph = load(NamedGraphs::Keep, GraphNames::None).unwrap();
    assert_eq!(keys(&graph), ["e:g", "e:h", "e:o", "e:p", "e:s", "e:t"]);
    assert_eq!((graph.has_names(), graph.counts().triples, graph.counts().objects), (true, 4, 1));
    let block = graph.triples(Order::Pos).next().unwrap().unwrap();
    assert_eq!(block.ids(), [[3, 2, 4], [3, 2, 4], [3, 2, 4], [3, 2, 5]]);
    assert_eq!(block.graphs().unwrap(), [DEFAULT_GRAPH, 0, 1, DEFAULT_GRAPH]);
}

#[test]
fn the_options_name_only_triples_without_a_name() {
    use NamedGraphs::{Keep, Merge};
    let fixed = || GraphNames::Fixed("e:g".into());
    assert_eq!(quads(Keep, GraphNames::None), "<e:s>;<e:s> <e:g>;<e:s> <e:h>;<e:t>;");
    assert_eq!(quads(Keep, GraphNames::OfDocument), "<e:s>;<e:s> <e:g>;<e:s> <e:h>;<e:t> <e:doc>;");
    assert_eq!(quads(Keep, fixed()), "<e:s> <e:g>;<e:s> <e:h>;<e:t> <e:g>;");
    assert_eq!(quads(Merge, GraphNames::None), "<e:s>;<e:t>;");
    assert_eq!(quads(Merge, GraphNames::OfDocument), "<e:s>;<e:t> <e:doc>;");
    assert_eq!(quads(Merge, fixed()), "<e:s> <e:g>;<e:t> <e:g>;");
}

#[test]
fn the_name_given_to_a_serializer_replaces_those_of_the_options() {
    let graph = load(NamedGraphs::Merge, GraphNames::Fixed("e:g".into())).unwrap();
    let (batch, mut text) = (graph.batches(|it| it).next().unwrap().unwrap(), Vec::new());
    Serializer::nquads(Some("e:x")).unwrap().write(&batch, &mut text);
    assert_eq!(text, b"<e:s> <e:p> <e:o> <e:x> .\n<e:t> <e:p> <e:o> <e:x> .\n");
}

#[test]
fn graphs_are_not_merged_unasked() {
    for names in [GraphNames::None, GraphNames::OfDocument, GraphNames::Fixed("e:g".into())] {
        assert_eq!(load(NamedGraphs::Refuse, names).unwrap_err().code(), Code::NamedGraph);
    }
}

#[test]
fn a_batch_is_one_span_unless_release_1_1_had_more() {
    let iris = |named_graphs| {
        let graph = load(named_graphs, GraphNames::OfDocument).unwrap();
        let batch = graph.batches(|batch| batch).next().unwrap().unwrap();
        Vec::from_iter(batch.spans().iter().map(|span| (span.triples(), span.document().iri())))
    };
    assert_eq!(iris(NamedGraphs::Keep), [(0..4, None)]);
    assert_eq!(iris(NamedGraphs::Merge), [(0..1, None), (1..2, Some("e:doc".into()))]);
}
