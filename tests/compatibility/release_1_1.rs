//! A client of all that release 1.1 added, with that release's outputs in `1.1/`. It must keep
//! compiling and passing as it is.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Cursor};
use std::iter::FusedIterator;
use std::path::{Path, PathBuf};

use rdfbulk::graph::{
    self, Batches, Builder, Counts, DEFAULT_GRAPH, Graph, GraphNames, GraphOptions, Order, Phase,
    Progress, TermBlock, Terms, TripleBlock, Triples,
};
use rdfbulk::{
    Batch, Code, ConvertHandle, Converter, CpuTime, Direction, Excerpt, Fault, Files, Format,
    Input, InputFile, InvalidIris, LiteralRef, Loader, Options, Output, Parser, Part, Prefix,
    Printable, Repair, Strictness, Summary, Syntax, TermRef, TripleRef, WriteOptions, Written,
};

const START: &str =
    "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>\n";

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/1.1").join(name)
}

fn text(name: &str) -> String {
    std::fs::read_to_string(stored(name)).unwrap()
}

fn turtle(name: &str) -> Input {
    Input::bytes(text(name)).with_format(Format::Turtle)
}

#[test]
fn the_types_keep_their_traits() {
    fn moves<T: Send + Debug + 'static>() {}
    fn cloned<T: Send + Sync + Debug + Clone + 'static>() {}
    fn equal<T: Send + Sync + Debug + Clone + Eq>() {}
    fn value<T: Send + Sync + Debug + Copy + Eq>() {}
    fn zero<T: Debug + Copy + Eq + Default>() {}
    fn shown<T: Send + Sync + Debug + Copy + Ord + Hash + Display>() {}
    fn fused<T: Send + Debug + FusedIterator<Item = Result<U, Fault>>, U>() {}
    let _ = [moves::<Parser>, moves::<Converter>, moves::<Files>, cloned::<InputFile>];
    let _ = [cloned::<ConvertHandle>, cloned::<WriteOptions>, cloned::<GraphOptions>];
    let _ = [cloned::<Graph>, cloned::<Builder>, cloned::<graph::Handle>, cloned::<TermBlock>];
    let _ = [cloned::<TripleBlock>, equal::<Prefix>, equal::<Part>, equal::<Excerpt>];
    let _ = [equal::<GraphNames>, value::<Repair>, value::<Phase>, value::<Progress>];
    let _ = [value::<graph::Term>, zero::<CpuTime>, zero::<Written>, zero::<Counts>, zero::<Order>];
    let _ = [zero::<Syntax>, zero::<InvalidIris>, shown::<TermRef>, shown::<LiteralRef>];
    let _ = [shown::<TripleRef>, fused::<Terms, TermBlock>, fused::<Triples, TripleBlock>];
    fused::<Batches<u8>, u8>();
    assert!(Direction::Ltr < Direction::Rtl);
}

#[test]
fn the_choices_keep_their_names() {
    use Syntax::*;
    let syntaxes = [NTriples, NQuads, Turtle, RdfXml, SubRdfXml, TreeTriples, Rxml, Zml, Hdt];
    let described = syntaxes.map(|it| {
        assert!(Syntax::ALL.contains(&it) && it.name().parse() == Ok(it));
        format!("{it}.{}{}", it.extension(), if it.needs_graph() { "!" } else { "" })
    });
    let expected = "ntriples.nt nquads.nq turtle.ttl rdfxml.rdf sub-rdfxml.rdf! treetriples.xml! \
        rxml.rxml zml.zml hdt.hdt!";
    assert_eq!(described.join(" "), expected);
    let treatments = [InvalidIris::Keep, InvalidIris::Encode, InvalidIris::Drop];
    assert!(
        treatments.iter().all(|it| InvalidIris::ALL.contains(it) && it.name().parse() == Ok(*it))
    );
    assert_eq!(treatments.map(InvalidIris::name), ["keep", "encode", "drop"]);
    assert_eq!([Format::NTriples, Format::Turtle].map(Format::name), ["ntriples", "turtle"]);
    let orders = Order::ALL.iter().map(|order| match order {
        Order::Spo | Order::Sop | Order::Pso | Order::Pos | Order::Osp | Order::Ops => order.name(),
    });
    assert!(orders.eq(["spo", "sop", "pso", "pos", "osp", "ops"]));
    let phases = [Phase::Collecting, Phase::MergingTerms, Phase::SortingTriples, Phase::Reading];
    let names = ["collecting", "merging terms", "sorting triples", "reading"];
    assert_eq!(phases.map(Phase::name), names);

    use Code::*;
    let codes = [UnknownName, InvalidLiteral, NotNormalized, Suspicious, Inexpressible];
    assert_eq!(codes.map(|code| code as u32), [38, 39, 40, 41, 50]);
    let names = "unknown-name invalid-literal not-normalized suspicious inexpressible";
    assert_eq!(codes.map(Code::name).join(" "), names);
}

/// Users have stored these labels and files.
#[test]
fn the_outputs_keep_their_bytes() {
    let check = |source, output: &WriteOptions, name| {
        let mut bytes = Vec::new();
        let converter = Converter::new([turtle(source)], &Options::default(), output).unwrap();
        let written = converter.write_to(&mut bytes).unwrap();
        assert_eq!(bytes, std::fs::read(stored(name)).unwrap(), "{name}");
        assert_eq!(written.bytes, bytes.len() as u64);
    };
    let mut output = WriteOptions::default();
    check("input.ttl", &output, "output.nt");
    check("terms.ttl", &output, "terms.nt");
    output.syntax = Syntax::Turtle;
    check("input.ttl", &output, "output.ttl");
    output.syntax = Syntax::Hdt;
    check("input.ttl", &output, "output.hdt");
    (output.syntax, output.sort) = (Syntax::NTriples, true);
    (output.skolemize, output.sorting) = (Some("http://e.org".into()), GraphOptions::default());
    check("input.ttl", &output, "sorted.nt");
}

#[test]
fn an_output_gets_shards_and_faults() {
    struct Shards(Vec<String>, Vec<Code>);
    impl Output for Shards {
        fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0.last_mut().unwrap().push_str(str::from_utf8(bytes).unwrap());
            Ok(())
        }
        fn next_shard(&mut self) -> io::Result<()> {
            self.0.push(String::new());
            Ok(())
        }
        fn warning(&mut self, warning: &Fault) {
            self.1.push(warning.code());
        }
        fn failure(&mut self, fault: &Fault) {
            self.1.push(fault.code());
        }
    }
    struct Full;
    impl Output for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<()> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }

    let lines = |text: &'static str| Input::bytes(text).with_format(Format::NTriples);
    let inputs = ["<e:s> <e:p> <e:a> .", "<e:s> <e:1> <e:o> .\n<e:s> <e:p> <e:b> ."].map(lines);
    let (mut options, mut output) = (Options::default(), WriteOptions::default());
    (options.strictness, options.keep_going) = (Strictness::Lenient, true);
    (output.syntax, output.shard_size) = (Syntax::RdfXml, Some(1u64));
    output.prefixes = vec![("mine".to_owned(), "e:".to_owned())];
    let inputs = inputs.into_iter().chain([Input::bytes(START)]);
    let converter = Converter::new(inputs, &options, &output).unwrap();
    let handle: ConvertHandle = converter.handle();
    let mut files = Shards(vec![String::new()], Vec::new());
    let Written { load, triples, left_out, shards, .. } = converter.run(&mut files).unwrap();
    assert_eq!([load.triples, triples, left_out, shards], [3u64, 2, 1, 2]);
    assert!(files.0[1].contains("<mine:p rdf:resource=\"e:b\"/>"));
    files.1.sort();
    assert_eq!(files.1, [Code::Truncated, Code::Inexpressible]);
    assert_eq!((Some(handle.bytes_done()), handle.progress()), (handle.bytes_total(), None));
    handle.cancel();

    let converter = Converter::new([turtle("input.ttl")], &options, &WriteOptions::default());
    let fault = converter.unwrap().run(&mut Full).unwrap_err();
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::StorageFull));
    output.graph = Some("e:g".to_owned());
    assert_eq!(output.validate().unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn a_graph_keeps_its_keys_and_ids() {
    let (graph, summary): (Graph, Summary) =
        Graph::load([turtle("input.ttl")], &Options::default(), &GraphOptions::default()).unwrap();
    let mut lines = Vec::new();
    for block in graph.terms().map(Result::unwrap) {
        assert_eq!((block.first_id(), block.get(block.len())), (lines.len() as u64, None));
        lines.extend(block.keys().map(|key| format!("{key}\n")));
    }
    for block in graph.triples(Order::Spo).map(Result::unwrap) {
        lines.extend(block.ids().iter().map(|[s, p, o]| format!("{s} {p} {o}\n")));
        assert_eq!(block.graphs(), None);
    }
    assert_eq!(lines.concat(), text("graph.txt"));

    let Counts { terms, triples, subjects, predicates, objects, spilled_bytes, .. } =
        graph.counts();
    assert_eq!([terms, triples, subjects, predicates, objects], [15u64, 11, 4, 5, 10]);
    assert_eq!([summary.triples, spilled_bytes], [12, 0]);
    let _: u64 = graph.counts().merge_passes;
    assert_eq!(graph.id("http://e.org/s"), Ok(Some(10)));
    let key = graph.key(2).unwrap().unwrap();
    let (language, direction) = (Some("ar"), Some(Direction::Rtl));
    let literal = graph::Term::Literal { text: "x", datatype: None, language, direction };
    assert_eq!((graph::Term::from_key(&key), literal.key()), (Some(literal), key.clone()));
    let parts = [graph::Term::Blank("b").key(), graph::Term::Iri("e:p").key(), key];
    let nested = graph::Term::Triple(parts.each_ref().map(String::as_str));
    assert_eq!(nested.key(), "<<( _:b e:p \"x\"@ar--rtl )>>");
    let prefix: &Prefix = &graph.prefixes()[0];
    assert_eq!((prefix.name(), prefix.iri(), graph.has_names()), ("e", "http://e.org/", false));
    let sizes = graph.batches(|batch: Batch| batch.triples().len());
    assert_eq!(sizes.sum::<Result<usize, Fault>>(), Ok(11));
}

#[test]
fn a_builder_keeps_graph_names() {
    let fixed = GraphNames::Fixed("urn:g".to_owned());
    for (names, id) in [(fixed, 15), (GraphNames::OfDocument, DEFAULT_GRAPH)] {
        let mut options = GraphOptions::default();
        assert!(options.names == GraphNames::None && graph::default_memory() > 0u64);
        (options.memory, options.temp_dir) = (GraphOptions::LEAST_MEMORY, None::<PathBuf>);
        (options.names, options.threads) = (names, 2usize);
        options.validate().unwrap();
        let builder = Builder::new(&options).unwrap();
        let Progress { phase, done, total, .. } = builder.handle().progress();
        assert_eq!((phase, done, total), (Phase::Collecting, 0u64, 0u64));
        for batch in Loader::start([turtle("input.ttl")], &Options::default()).unwrap() {
            builder.add(&batch.unwrap()).unwrap();
        }
        let graph = builder.finish().unwrap();
        let block = graph.triples(Order::Pos).next().unwrap().unwrap();
        assert_eq!((block.ids()[0], block.graphs().unwrap()[0]), ([8, 0, 10], id));
        graph.handle().cancel();
        assert_eq!(graph.terms().next().unwrap().unwrap_err().code(), Code::Cancelled);
    }
}

#[test]
fn a_parser_gives_resolved_terms() {
    let mut options = Options::default();
    (options.format, options.dictionary) = (Format::Turtle, true);
    let mut parser = Parser::new(&options).unwrap();
    let batch = parser.for_slice(text("terms.ttl").as_bytes()).next().unwrap().unwrap();
    let lines = String::from_iter(batch.resolved().map(|triple| format!("{triple} .\n")));
    assert_eq!(lines, text("terms.nt"));
    let TermRef::Triple(inner) = batch.resolve(batch.triples()[2].object) else { panic!() };
    let parts = [inner.subject(), inner.predicate(), inner.object()].map(|term| match term {
        TermRef::Iri(text) | TermRef::Blank(text) => text.to_owned(),
        TermRef::Literal(LiteralRef { text, datatype, language, direction, .. }) => {
            format!("{text} {datatype:?} {language:?} {direction:?}")
        }
        TermRef::Triple(triple) => triple.to_string(),
    });
    assert_eq!(parts, ["t4blmh86em9akqkvmfj8nn", "http://e.org/p", "x None None None"]);
    #[cfg(feature = "oxrdf")]
    assert_eq!(oxrdf::Triple::from(inner).to_string(), inner.to_string());
    assert_eq!(batch.spans()[0].prefixes()[0].name(), "e");
    assert!(parser.dictionary().unwrap().id("http://e.org/q").is_some());
    let batches = parser.for_reader(text("input.ttl").as_bytes()).collect::<Vec<_>>();
    assert_eq!(batches.into_iter().map(|batch| batch.unwrap().triples().len()).sum::<usize>(), 12);
}

#[test]
fn a_repair_is_described_and_counted() {
    let mut options = Options::default();
    (options.strictness, options.lint) = (Strictness::Lenient, true);
    options.invalid_iris = InvalidIris::Drop;
    let mut parser = Parser::new(&options).unwrap();
    let mut warnings = Vec::new();
    let mut keep = |batch: Batch| warnings.extend_from_slice(batch.warnings());
    parser.begin(Some("doc"), Some("http://e.org/doc"), None).unwrap();
    parser.feed(START.as_bytes(), &mut keep).unwrap();
    parser.feed(b"<e:A/>stray</rdf:RDF>", &mut keep).unwrap();
    let mut sum: Summary = parser.finish(&mut keep).unwrap();
    sum += sum;
    assert_eq!([sum.skipped_attributes, sum.skipped_texts, sum.skipped_elements], [0u64, 2, 0]);
    use Repair::*;
    let repairs = [Reinterpreted, SkippedAttribute, SkippedText, SkippedElement];
    let warning = warnings.iter().find(|it| it.repair() == Some(repairs[2])).unwrap();
    let Excerpt { before, after, .. } = warning.excerpt().unwrap();
    assert_eq!([before, after], ["<e:A/>", "stray</rdf:RDF>"]);
    assert!(warning.fails_strict_load());
    assert!(!Printable("a\x1bb").to_string().contains('\x1b'));

    (options.keep_going, options.lint) = (true, false);
    let mut parser = Parser::new(&options).unwrap();
    parser.feed(START.as_bytes(), drop).unwrap();
    assert_eq!(parser.finish(drop).unwrap().failed_documents, 1);
}

#[test]
fn files_can_be_listed_and_split() {
    let mut options = Options::default();
    (options.include, options.exclude) = (vec!["*.nt".to_owned()], vec!["[os]*".to_owned()]);
    assert!(options.validate().is_ok() && options.includes_file_named("a/b.nt"));
    options.format = Format::NTriples;
    let mut files: Files = options.files(stored("")).unwrap();
    let file: InputFile = files.next().unwrap().unwrap();
    assert_eq!((file.path(), file.relative_path()), (&*stored("terms.nt"), Path::new("terms.nt")));
    assert!(files.next().is_none() && files.passed_over() > 0u64);
    let mut loader = Loader::start([file.input().with_included(true)], &options).unwrap();
    assert_eq!(loader.by_ref().map(|batch| batch.unwrap().triples().len()).sum::<usize>(), 3);
    let CpuTime { total, serial, .. } = loader.handle().cpu_time();
    assert!(serial <= total);
    loader.detach();

    let (whole, options) =
        (format!("{START}{}</rdf:RDF>", "<e:A/>".repeat(999)), Options::default());
    let parts = rdfbulk::split(Cursor::new(&whole), 3000, &options).unwrap();
    assert!(parts.len() > 1);
    let inputs = parts.into_iter().map(|Part { head, range, is_last, .. }| {
        let own = &whole[range.start as usize..range.end as usize];
        let content = [&whole[..head as usize], own].concat();
        Input::bytes(content).with_location("e:doc").with_part(Part::new(head, range, is_last))
    });
    let loader = Loader::start(inputs, &options).unwrap();
    assert_eq!(loader.map(|batch| batch.unwrap().triples().len()).sum::<usize>(), 999);
}

/// Scripts look for these names.
#[test]
#[cfg(all(feature = "cli", feature = "gzip", feature = "zstd"))]
fn the_command_keeps_the_names_of_its_files() {
    let names = |arguments: &str| {
        let directory = tempfile::tempdir().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_rdfbulk"));
        command.args(["convert", "-q", "--format", "turtle"]).args(arguments.split(' '));
        command.args(["input.ttl", "terms.ttl"].map(stored)).current_dir(&directory);
        assert!(command.status().unwrap().success());
        let entries = std::fs::read_dir(&directory).unwrap();
        let mut names = Vec::from_iter(entries.map(|it| it.unwrap().file_name()));
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        names
    };
    let shards = names("--shard-size 1 -o a.nt.gz");
    assert_eq!(shards, ["a-shard-00001.nt.gz", "a-shard-00002.nt.gz"]);
    let shards = names("--shard-size 1 -o b.c.ttl");
    assert_eq!(shards, ["b.c-shard-00001.ttl", "b.c-shard-00002.ttl"]);
    let mirrored = names("--output-dir . --to nquads --compress zstd");
    assert_eq!(mirrored, ["input.nq.zst", "terms.nq.zst"]);
}
