//! Holds the graph equal to the model, whatever the threads and the memory.

use rdfbulk::graph::{Builder, DEFAULT_GRAPH, Graph, GraphNames, Order};
use rdfbulk::{Batch, Loader, NamedGraphs, Options, Serializer};

use crate::model::{Model, statements};
use crate::random::Generator;

fn lines(batch: &Batch) -> Vec<String> {
    let mut text = Vec::new();
    Serializer::ntriples().write(batch, &mut text);
    let text = String::from_utf8(text).unwrap();
    let text = text.replace("^^<http://www.w3.org/2001/XMLSchema#string>", "");
    text.lines().map(str::to_owned).collect()
}

fn check(graph: &Graph, model: &Model) {
    let (keys, counts) = (model.keys(), graph.counts());
    assert_eq!(crate::keys(graph), keys);
    assert_eq!((counts.terms, counts.triples), (keys.len() as u64, model.0.len() as u64));
    let distinct = [0, 1, 2].map(|position| model.distinct(position));
    assert_eq!([counts.subjects, counts.predicates, counts.objects], distinct);

    for (id, key) in (0..).zip(&keys).step_by(keys.len() / 100 + 1) {
        assert_eq!(graph.id(key).unwrap(), Some(id));
        assert_eq!(graph.key(id).unwrap().as_deref(), Some(*key));
        assert_eq!(graph.id(&format!("{key}\0")).unwrap(), None);
    }
    assert_eq!(graph.key(counts.terms).unwrap(), None);

    for &order in Order::ALL {
        let mut triples = Vec::new();
        for block in graph.triples(order).map(Result::unwrap) {
            assert_eq!(block.graphs().is_some(), graph.has_names());
            let name =
                |index: usize| Some(block.graphs()?[index]).filter(|&id| id != DEFAULT_GRAPH);
            triples.extend(block.ids().iter().enumerate().map(|(index, &ids)| (ids, name(index))));
        }
        assert_eq!(triples, model.ids(order.name()), "{order:?}");
    }

    let batches = graph.batches(|batch| statements(&batch, &GraphNames::None));
    let sorted: Vec<_> = batches.flat_map(Result::unwrap).collect();
    assert_eq!(sorted, model.0.iter().cloned().collect::<Vec<_>>());
}

/// Builds and checks one random graph.
fn run(seed: u64, descriptions: usize, memory: u64) -> Graph {
    println!("seed {seed}, {descriptions} descriptions, memory {memory}");
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut options = Options::default();
    options.named_graphs = NamedGraphs::Keep;
    options.threads = rng.usize(1..5);
    options.chunk_size = [0, 1000][rng.usize(..2)];
    let mut graph_options = crate::with_memory(memory);
    graph_options.threads = rng.usize(1..5);
    let names = [GraphNames::None, GraphNames::OfDocument, GraphNames::Fixed("a:1".into())];
    graph_options.names = names[seed as usize % 3].clone();

    let builder = Builder::new(&graph_options).unwrap();
    let shared = builder.clone();
    let add = move |batch| shared.add(&batch).map(|()| batch);
    let (mut model, mut text) = (Model::default(), Vec::new());
    let mut generator = Generator::new(seed);
    let mut inputs = generator.inputs(descriptions);
    inputs.extend((seed % 2 == 1).then(|| generator.dataset(descriptions)));
    for batch in Loader::start_with(inputs, &options, add).unwrap() {
        let batch = batch.unwrap().unwrap();
        model.0.extend(statements(&batch, &graph_options.names));
        text.extend(lines(&batch));
    }
    let graph = builder.finish().unwrap();
    check(&graph, &model);

    // What is escaped in an IRI depends on more than its key.
    let mut sorted: Vec<_> =
        graph.batches(|batch| lines(&batch)).flat_map(Result::unwrap).collect();
    for lines in [&mut sorted, &mut text] {
        lines.sort();
        lines.dedup();
    }
    assert_eq!(sorted, text);
    graph
}

#[test]
fn in_memory() {
    for (seed, descriptions) in (0..).zip([0, 1, 2, 5, 50, 300, 1500]) {
        let counts = run(seed, descriptions, 0).counts();
        assert_eq!((counts.spilled_bytes, counts.merge_passes), (0, 1));
    }
}

#[test]
fn with_several_merge_passes() {
    for seed in 100..112 {
        let counts = run(seed, 250, fastrand::Rng::with_seed(seed).u64(4096..20_000)).counts();
        assert!(counts.spilled_bytes > 0 && counts.merge_passes >= 3, "{counts:?}");
    }
}

#[test]
fn with_wide_merges() {
    for seed in 200..203 {
        let counts = run(seed, 2000, 500_000).counts();
        assert!(counts.merge_passes <= 3, "{counts:?}");
    }
}
