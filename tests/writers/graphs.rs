//! Graph names, from N-Quads and TriG to every output.

use std::collections::BTreeSet;

use fastrand::Rng;
use oxttl::{NQuadsParser, TriGParser};
use rdfbulk::{
    Code, Converter, Format, Input, Loader, NamedGraphs, Options, Serializer, Syntax, WriteOptions,
};

use crate::harness::Job;

const DATASET: &str = "\
<e:s> <e:p> <e:o> .
<e:s> <e:p> <e:o> <e:g> .
<e:s> <e:p> <e:o> <e:h> .
";

fn nquads(text: &str) -> Job {
    Job::new(Format::NQuads, [text]).to(Syntax::NQuads)
}

fn trig(statements: &str) -> Job {
    let text = format!("@prefix e: <http://example.org/> . {statements}");
    Job::new(Format::TriG, [text]).to(Syntax::TriG)
}

fn merged(job: &Job) -> Job {
    job.with(|job| job.options.named_graphs = NamedGraphs::Merge)
}

fn in_graph(job: &Job, name: &str) -> Job {
    job.with(|job| job.output.graph = Some(name.into()))
}

/// The lines of N-Quads that oxttl reads from an output, in their order.
fn read_by_oxttl(syntax: Syntax, text: &str) -> Vec<String> {
    let quads: Result<Vec<_>, _> = if syntax == Syntax::TriG {
        TriGParser::new().for_slice(text).collect()
    } else {
        NQuadsParser::new().for_slice(text).collect()
    };
    quads.unwrap().iter().map(|quad| format!("{quad} .")).collect()
}

#[test]
fn trig_has_a_block_for_each_stretch_of_a_named_graph() {
    let job = trig(
        "e:s e:p e:o . e:g { e:s a e:C ; e:p e:o , 'x' . e:t e:p e:o }
         <urn:h> { e:t e:p e:o } { e:t e:p e:o , e:a } e:g { e:a e:p e:o }",
    );
    let expected = r#"@prefix e: <http://example.org/> .

e:s e:p e:o .

e:g {
    e:s a e:C ;
        e:p e:o ,
            "x" .

    e:t e:p e:o .
}

<urn:h> {
    e:t e:p e:o .
}

e:t e:p e:o ,
        e:a .

e:g {
    e:a e:p e:o .
}
"#;
    let job =
        job.with(|job| job.output.prefixes = vec![("e".into(), "http://example.org/".into())]);
    assert_eq!(job.text(), expected);
}

#[test]
fn sorted_trig_has_one_block_for_each_graph() {
    let job = nquads(
        "<e:t> <e:p> <e:o> <e:h> .\n<e:t> <e:p> <e:o> <e:g> .\n<e:t> <e:p> <e:o> .\n\
         <e:s> <e:p> <e:o> <e:h> .\n<e:t> <e:p> <e:o> <e:h> .\n",
    );
    let expected = "
<e:t> <e:p> <e:o> .

<e:g> {
    <e:t> <e:p> <e:o> .
}

<e:h> {
    <e:s> <e:p> <e:o> .

    <e:t> <e:p> <e:o> .
}
";
    assert_eq!(job.to(Syntax::TriG).sorted().text(), expected);
}

#[test]
fn trig_without_names_is_turtle() {
    let job = Job::turtle("e:s a e:C ; e:p 1 , <<( e:s e:p 'x'@en )>> . [] e:p true .");
    assert_eq!(job.to(Syntax::TriG).text(), job.to(Syntax::Turtle).text());
}

#[test]
fn each_triple_goes_to_its_own_graph_or_the_given_one_or_that_of_its_document() {
    let graphs = |named_graphs, graph: Option<&str>, syntax, sort| {
        let inputs = [
            Input::bytes("<e:a> <e:p> <e:o> .\n<e:b> <e:p> <e:o> <e:own> .\n")
                .with_format(Format::NQuads)
                .with_location("e:quads"),
            Input::bytes("<e:c> <e:p> <e:o> .").with_format(Format::Turtle).with_location("e:doc"),
        ];
        let (mut options, mut output) = (Options::default(), WriteOptions::default());
        options.named_graphs = named_graphs;
        (output.syntax, output.graph, output.sort) = (syntax, graph.map(Into::into), sort);
        let mut text = Vec::new();
        Converter::new(inputs, &options, &output).unwrap().write_to(&mut text).unwrap();
        let mut lines = read_by_oxttl(syntax, str::from_utf8(&text).unwrap());
        lines.sort();
        Vec::from_iter(lines.iter().map(|line| line.split(' ').nth(3).unwrap().to_owned()))
    };
    for (named_graphs, graph, expected) in [
        (NamedGraphs::Refuse, None, [".", "<e:own>", "<e:doc>"]),
        (NamedGraphs::Keep, None, [".", "<e:own>", "<e:doc>"]),
        (NamedGraphs::Keep, Some("e:given"), ["<e:given>", "<e:own>", "<e:given>"]),
        (NamedGraphs::Merge, None, [".", ".", "<e:doc>"]),
        (NamedGraphs::Merge, Some("e:given"), ["<e:given>"; 3]),
    ] {
        for syntax in [Syntax::NQuads, Syntax::TriG] {
            assert_eq!(graphs(named_graphs, graph, syntax, false), expected);
            assert_eq!(graphs(named_graphs, graph, syntax, true), expected);
        }
    }
}

#[test]
fn a_given_name_that_the_input_also_has_is_one_graph() {
    let job = in_graph(&nquads(DATASET), "e:g");
    assert_eq!(job.sorted().text(), DATASET.split_once('\n').unwrap().1);
    assert_eq!(job.to(Syntax::TriG).text().matches("<e:g> {").count(), 1);
}

#[test]
fn other_syntaxes_refuse_a_named_graph_unless_graphs_are_merged() {
    for &syntax in Syntax::ALL.iter().filter(|syntax| !syntax.has_graphs()) {
        let job = nquads(DATASET).to(syntax);
        let keeping = job.with(|job| job.options.named_graphs = NamedGraphs::Keep);
        let write = |job: &Job| job.converter().unwrap().write_to(std::io::sink());
        for job in [&job, &job.sorted(), &job.lenient(), &keeping] {
            let error = write(job).unwrap_err();
            assert_eq!(error.code(), Code::NamedGraph, "{syntax}");
            assert!(["--merge-graphs", "nquads"].iter().all(|way| error.message().contains(way)));
        }
        assert_eq!(write(&merged(&job).sorted()).unwrap().triples, 1);
        assert_eq!(write(&nquads("<e:s> <e:p> <e:o> .").to(syntax)).unwrap().triples, 1);
    }
}

#[test]
fn a_blank_graph_name_is_scoped_skolemized_and_kept_in_one_shard() {
    let document = "_:g <e:p> <e:o> _:g .\n<e:s> <e:p> <e:o> _:g .\n";
    for syntax in [Syntax::NQuads, Syntax::TriG] {
        let job = Job::new(Format::NQuads, [document; 2]).to(syntax);
        let shards = job.with(|job| job.output.shard_size = Some(1)).texts();
        let labels = shards.iter().map(|shard| {
            let lines = read_by_oxttl(syntax, shard).join("\n") + "\n";
            let label = lines.split(' ').next().unwrap().to_owned();
            assert_eq!(lines, document.replace("_:g", &label));
            label
        });
        let labels = BTreeSet::from_iter(labels);
        assert_eq!((shards.len(), labels.len()), (2, 2));

        let expected = labels.iter().fold(job.text(), |text, label| {
            text.replace(label, &format!("<http://example.org/.well-known/genid/{}>", &label[2..]))
        });
        assert_eq!(job.skolemized().text(), expected);
    }
}

#[test]
fn a_dot_segment_in_a_graph_name_gets_a_warning_in_trig() {
    let (files, _) = nquads("<e:s> <e:p> <e:o> <http://e/a/../g> .").to(Syntax::TriG).run();
    assert_eq!(files.texts, ["\n<http://e/a/../g> {\n    <e:s> <e:p> <e:o> .\n}\n"]);
    let [warning] = &files.warnings[..] else { panic!("{:?}", files.warnings) };
    assert!(warning.message().starts_with("trig gets a graph name with a '.' or '..' segment"));
    assert!(warning.message().ends_with("--to nquads avoids that"));
    let unnamed = nquads("<e:s> <e:p> <e:o> .").to(Syntax::TriG);
    let (given, _) = in_graph(&unnamed, "http://e/a/../g").run();
    assert_eq!((given.texts, given.warnings.len()), (files.texts, 1));
}

#[test]
fn batches_give_their_names_to_a_serializer_and_as_quads() {
    let mut options = Options::default();
    (options.format, options.named_graphs, options.dictionary) =
        (Format::NQuads, NamedGraphs::Keep, true);
    let input = Input::bytes(DATASET).with_location("e:doc");
    let mut loader = Loader::start([input], &options).unwrap();
    let batch = loader.next().unwrap().unwrap();
    let serialized = |graph| {
        let mut text = Vec::new();
        Serializer::nquads(graph).unwrap().write(&batch, &mut text);
        String::from_utf8(text).unwrap()
    };
    assert_eq!(serialized(None), DATASET);
    assert_eq!(serialized(Some("e:x")), DATASET.replacen(" .", " <e:x> .", 1));
    assert_eq!(String::from_iter(batch.quads().map(|quad| format!("{quad} .\n"))), DATASET);
    assert_eq!(BTreeSet::from_iter(batch.quads()).len(), 3);
    #[cfg(feature = "oxrdf")]
    assert!(batch.quads().all(|quad| oxrdf::Quad::from(quad).to_string() == quad.to_string()));
    let id = batch.dictionary_id(batch.graph(1).unwrap().index()).unwrap();
    assert_eq!(loader.dictionary().unwrap().iri(id).as_deref(), Some("e:g"));
}

/// Several batches long. Stretches of one graph, subject or predicate end independently.
fn random_dataset(rng: &mut Rng, lines: usize) -> String {
    let names = ["", " <http://e/g1>", " <http://e/g2>", " <urn:given>"];
    let (mut subject, mut predicate, mut name) = (0, 0, "");
    let mut line = |number| {
        match rng.u8(..12) {
            0 | 1 => subject = rng.u8(..20),
            2 | 3 => predicate = rng.u8(..3),
            4 => name = rng.choice(names).unwrap(),
            _ => {}
        }
        let text = "x".repeat(rng.usize(..4000));
        format!("<http://e/s{subject}> <http://e/p{predicate}> \"{number}{text}\"{name} .\n")
    };
    (0..lines).map(&mut line).collect()
}

#[test]
fn random_datasets_read_back_and_do_not_depend_on_threads_chunks_or_memory() {
    let mut rng = Rng::with_seed(21);
    let documents = [3, 700, 5].map(|lines| random_dataset(&mut rng, lines));
    let whole = documents.concat();
    let mut plain = Job::new(Format::NQuads, documents).to(Syntax::TriG);
    plain.output.prefixes = vec![("e".into(), "http://e/".into())];
    let sharded = |job: &Job| job.with(|job| job.output.shard_size = Some(20_000));
    for job in [
        in_graph(&plain, "urn:given"),
        sharded(&in_graph(&plain, "urn:given")),
        sharded(&plain.skolemized()),
        sharded(&plain.skolemized().sorted()),
        plain.to(Syntax::NQuads).sorted(),
    ] {
        let (output, texts) = (&job.output, job.texts());
        let name = output.graph.as_ref().map_or("\" .".into(), |name| format!("\" <{name}> ."));
        let mut expected = Vec::from_iter(whole.lines().map(|line| line.replace("\" .", &name)));
        let mut actual =
            Vec::from_iter(texts.iter().flat_map(|text| read_by_oxttl(output.syntax, text)));
        if output.sort {
            [&mut expected, &mut actual].into_iter().for_each(|lines| lines.sort());
        }
        assert!(actual == expected, "{output:?}");
        assert_eq!(texts.len() > 1, output.shard_size.is_some());
        for way in [(3, 9000, 64 << 10), (2, 100_000, 0)] {
            let other = job.with(|job| {
                (job.options.threads, job.options.chunk_size, job.output.sorting.memory) = way;
            });
            assert!(other.texts() == texts, "{way:?} changes {output:?}");
        }
    }
}
