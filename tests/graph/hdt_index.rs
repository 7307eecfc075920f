//! The index of HDT, and the name of the dataset. The tests of the command cover their files.

use std::io;

use rdfbulk::{
    Code, Codec, Converter, Fault, Format, Input, Options, Output, Strictness, Syntax, WriteOptions,
};

use crate::hdt_reader::{Contents, Index, Reader};
use crate::random::Generator;
use crate::{document, records, with_memory};

/// The HDT file, and what follows each call of `begin_index`.
struct Files(Vec<Vec<u8>>);

impl Output for Files {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.last_mut().unwrap().extend(bytes);
        Ok(())
    }

    fn begin_index(&mut self) -> io::Result<()> {
        self.0.push(Vec::new());
        Ok(())
    }
}

fn plain() -> WriteOptions {
    let mut output = WriteOptions::default();
    output.syntax = Syntax::Hdt;
    output
}

fn indexed(memory: u64) -> WriteOptions {
    let mut output = plain();
    output.hdt_index = true;
    output.sorting = with_memory(memory);
    output
}

/// It leaves out the triple terms of random documents.
fn converter(inputs: Vec<Input>, threads: usize, output: &WriteOptions) -> Converter {
    let mut options = Options::default();
    options.strictness = Strictness::Lenient;
    options.threads = threads;
    Converter::new(inputs, &options, output).unwrap()
}

fn files<const N: usize>(
    inputs: Vec<Input>,
    threads: usize,
    output: &WriteOptions,
) -> [Vec<u8>; N] {
    let mut files = Files(vec![Vec::new()]);
    let written = converter(inputs, threads, output).run(&mut files).unwrap();
    assert_eq!((written.bytes, written.shards), (files.0.concat().len() as u64, 1));
    assert_eq!(files.0.len(), N);
    files.0.try_into().unwrap()
}

fn turtle(text: &str) -> Vec<Input> {
    vec![Input::bytes(format!("@prefix : <http://e/> . {text}")).with_format(Format::Turtle)]
}

/// The index by its definition.
fn expected_index(hdt: &Contents) -> Index {
    let triples = hdt.ids();
    let mut pairs: Vec<_> = triples.iter().map(|&[s, p, _]| [s, p]).collect();
    pairs.dedup();
    // The ends of the lists and their entries. An entry is the position of a subject and predicate.
    let lists = |mut entries: Vec<[u64; 3]>| {
        entries.sort();
        let lists = entries.chunk_by(|a, b| a[0] == b[0]);
        let ends = lists.flat_map(|list| (1..=list.len()).map(|n| u64::from(n == list.len())));
        let position = |&[_, p, s]: &[u64; 3]| pairs.binary_search(&[s, p]).unwrap() as u64;
        [ends.collect(), entries.iter().map(position).collect()]
    };
    let count = |predicate| triples.iter().filter(|&&[_, p, _]| p == predicate).count() as u64;
    Index {
        triples: triples.len() as u64,
        by_object: lists(triples.iter().map(|&[s, p, o]| [o, p, s]).collect()),
        by_predicate: lists(pairs.iter().map(|&[s, p]| [p, p, s]).collect()),
        triples_by_predicate: (1..=hdt.sections[2].len() as u64).map(count).collect(),
    }
}

/// The index is right, leaves the HDT file as it is, and does not depend on memory or threads.
fn assert_indexed(inputs: impl Fn() -> Vec<Input>, case: &str) {
    let [hdt, index] = files(inputs(), 1, &indexed(0));
    assert!(Reader(&index).index() == expected_index(&Reader(&hdt).contents()), "{case}");
    assert!(files(inputs(), 1, &plain()) == [hdt.clone()], "{case}");
    let both = [hdt, index];
    for (memory, threads) in [(0, 3), (8000, 1), (8000, 4), (100_000, 2)] {
        let again = files(inputs(), threads, &indexed(memory));
        assert!(again == both, "{case}, {memory} bytes, {threads} threads");
    }
}

#[test]
fn a_small_index_has_the_layout_of_the_format() {
    // The pairs are z p, a p, a q and b p. The objects are z, which is shared, and then x and y.
    let inputs = turtle(":a :p :x, :z ; :q :x . :b :p :x, :y . :z :p :y .");
    let [_, index] = files(inputs, 1, &indexed(0));
    let expected = Index {
        triples: 6,
        by_object: [vec![1, 0, 0, 1, 0, 1], vec![1, 1, 3, 2, 0, 3]],
        by_predicate: [vec![0, 0, 1, 1], vec![0, 1, 3, 2]],
        triples_by_predicate: vec![5, 1],
    };
    assert_eq!(Reader(&index).index(), expected);
}

/// hdt-cpp reads a byte even of a bitmap without bits, so it would refuse the index.
#[test]
fn the_index_of_an_empty_graph_has_a_bit_in_each_bitmap() {
    let [_, index] = files(vec![Input::bytes(document(""))], 1, &indexed(0));
    let lists = || [vec![1], vec![]];
    let expected = Index {
        triples: 0,
        by_object: lists(),
        by_predicate: lists(),
        triples_by_predicate: vec![],
    };
    assert_eq!(Reader(&index).index(), expected);
}

#[test]
fn random_graphs_get_their_index() {
    for seed in 0..8 {
        assert_indexed(|| Generator::new(seed).inputs(200), &format!("seed {seed}"));
    }
}

#[test]
fn lists_that_are_longer_than_the_memory_get_their_index() {
    assert_indexed(|| vec![records(3000)], "two predicates");
    let graph = |triple: fn(usize) -> String| (0..3000).map(triple).collect::<String>();
    for (case, text) in [
        ("one object", graph(|n| format!(":s{n} :p{} :o . ", n % 7))),
        ("one pair", graph(|n| format!(":s :p {n} . "))),
        ("many predicates", graph(|n| format!(":s{} :p{n} :s{} . ", n % 5, n % 11))),
    ] {
        assert_indexed(|| turtle(&text), case);
    }
}

#[test]
fn lengths_around_a_power_of_two_get_their_index() {
    for count in [1, 2, 3, 63, 64, 65, 256, 257] {
        let text: String = (0..count).map(|n| format!(":s{n} :p :o{} . ", n % 3)).collect();
        assert_indexed(|| turtle(&text), &format!("{count} triples"));
    }
}

#[test]
fn an_output_that_fails_in_the_index_ends_the_conversion() {
    struct WithoutIndex;
    impl Output for WithoutIndex {
        fn write(&mut self, _: &[u8]) -> io::Result<()> {
            Ok(())
        }
    }

    /// Whether the index has begun.
    struct FullAfterHdt(bool);
    impl Output for FullAfterHdt {
        fn write(&mut self, _: &[u8]) -> io::Result<()> {
            if self.0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
        }

        fn begin_index(&mut self) -> io::Result<()> {
            self.0 = true;
            Ok(())
        }
    }

    let converter = || converter(vec![records(10)], 1, &indexed(0));
    let fault = converter().run(&mut WithoutIndex).unwrap_err();
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::Unsupported));
    let fault = converter().run(&mut FullAfterHdt(false)).unwrap_err();
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::StorageFull));
}

#[test]
fn one_stream_is_refused_before_the_load() {
    let converter = converter(vec![Input::path("missing.rdf")], 1, &indexed(0));
    assert_eq!(converter.write_to(io::sink()).unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn the_dataset_is_named_in_the_header_and_changes_nothing_else() {
    const DATASET: &str = "http://e/données#1";
    let mut output = indexed(0);
    let [unnamed, unnamed_index] = files(vec![records(10)], 1, &output);
    output.dataset = Some(DATASET.into());
    let [named, named_index] = files(vec![records(10)], 1, &output);

    let mut expected = Reader(&unnamed).contents();
    expected.header = expected.header.replace("urn:x-rdfbulk:dataset", DATASET);
    assert!(expected.header.starts_with(&format!("<{DATASET}> ")));
    assert_eq!(Reader(&named).contents(), expected);
    assert_eq!(named_index, unnamed_index);
}

#[test]
fn options_that_cannot_work_are_refused() {
    let refusal = |change: fn(&mut WriteOptions)| -> Fault {
        let mut output = plain();
        change(&mut output);
        output.validate().unwrap_err()
    };
    for (fault, cause) in [
        (refusal(|it| (it.syntax, it.hdt_index) = (Syntax::Turtle, true)), "turtle has no index"),
        (refusal(|it| (it.compression, it.hdt_index) = (Some(Codec::Gzip), true)), "compressed"),
        (refusal(|it| (it.syntax, it.dataset) = (Syntax::TriG, Some("e:d".into()))), "--dataset"),
        (refusal(|it| it.dataset = Some("relative".into())), "not an absolute IRI"),
        (refusal(|it| it.dataset = Some("e:a> <e:b".into())), "not an absolute IRI"),
    ] {
        assert!(
            fault.code() == Code::InvalidArgument && fault.message().contains(cause),
            "{fault}"
        );
    }
}
