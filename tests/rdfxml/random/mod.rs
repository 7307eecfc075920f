//! Seeded properties over random graphs in random spellings.

mod faults;
mod graph;
mod markup;
mod writer;

use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fastrand::Rng;
use rdfbulk::{Lane, Options, Strictness};

use crate::harness::{assert_same, buffer, mode, options, stream};
use crate::loaded::Loaded;
use faults::{FAULT, Injector};
use graph::Graph;

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Labels each blank node by its surroundings, so that equal graphs give equal lines.
fn canonical(lines: impl Iterator<Item = String>) -> Vec<String> {
    let lines: Vec<_> = lines.collect();
    let relabel = |line: &str, labels: &HashMap<&str, String>| {
        let words = line.split(' ').map(|word| labels.get(word).map_or(word, String::as_str));
        words.collect::<Vec<_>>().join(" ")
    };
    let blanks = lines.iter().flat_map(|line| line.split(' ')).filter(|w| w.starts_with("_:"));
    let mut labels: HashMap<_, _> = blanks.map(|blank| (blank, "_:".to_owned())).collect();
    for _ in 0..4 {
        let mut uses = HashMap::<_, BTreeSet<_>>::new();
        for line in &lines {
            for (place, word) in line.split(' ').enumerate().filter(|(_, w)| w.starts_with("_:")) {
                uses.entry(word).or_default().insert((place, relabel(line, &labels)));
            }
        }
        let hash = |uses| BuildHasherDefault::<DefaultHasher>::new().hash_one(uses);
        labels =
            uses.into_iter().map(|(blank, uses)| (blank, format!("_:{}", hash(uses)))).collect();
    }
    let mut lines: Vec<_> = lines.iter().map(|line| relabel(line, &labels)).collect();
    lines.sort();
    lines
}

#[test]
fn each_lane_reads_back_the_graph_that_was_written() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        let text = writer::write(&graph, rng);
        let expected = canonical(graph.lines().into_iter());
        for &lane in Lane::ALL {
            let options = options(|o| (o.lane, o.strictness) = (lane, Strictness::Strict));
            let loaded = Loaded::from([buffer(&text)], &options);
            assert_eq!((&loaded.error, &loaded.warnings[..]), (&None, &[][..]), "{seed}: {text}");
            assert_eq!(canonical(loaded.lines()), expected, "seed {seed}, lane {lane}: {text}");
        }
    }
}

#[test]
fn a_lenient_load_gets_every_triple_that_the_faults_do_not_touch() {
    let mut total = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        let expected = canonical(graph.lines().into_iter());
        if expected.is_empty() {
            continue;
        }
        let mut root = writer::root(&graph, rng);
        let mut injector = Injector { rarity: pick(rng, &[1, 4, 20]), count: 0, rng };
        injector.node_list(&mut root, false);
        let count = injector.count;
        let text = markup::write(&root, rng);

        let mut options = mode(Strictness::Lenient);
        options.lint = cfg!(feature = "lint") && seed % 3 == 0;
        let loaded = assert_unchanged_by_splitting(text.as_bytes(), &options, rng);
        assert_eq!(loaded.error, None, "seed {seed}: {text}");
        let untouched = loaded.lines().filter(|line| !line.contains(FAULT));
        assert_eq!(canonical(untouched), expected, "seed {seed}: {text}");
        let repairs = loaded.warnings.iter().filter(|warning| warning.repair().is_some());
        assert_eq!(repairs.count(), count, "seed {seed}: {text} {:#?}", loaded.warnings);

        let refusal = Loaded::from([buffer(&text)], &mode(Strictness::Default)).error;
        let names_the_option = refusal.map(|fault| fault.message().contains("--lenient"));
        assert_eq!(names_the_option, (count > 0).then_some(true), "seed {seed}: {text}");
        total += count;
    }
    assert!(total > 2000, "{total}");
}

fn damage(text: &mut Vec<u8>, rng: &mut Rng) {
    const INSERTS: &[&str] = &[
        "<",
        ">",
        "&",
        "'",
        "\"",
        " ",
        "_",
        "\r",
        "\0",
        "\u{FFFE}",
        "<!--",
        "]]>",
        "<a/>",
        "text",
        "</rdf:RDF>",
        "<?xml version='1.0'?>",
    ];
    let at = rng.usize(..=text.len());
    let end = text.len().min(at + rng.usize(..200));
    let (removed, inserted) = match rng.u8(..8) {
        0 => (at..text.len(), Vec::new()),
        1 => (at..end, Vec::new()),
        2 => (at..at, text[at..end].to_vec()),
        3 => (at..at, vec![rng.u8(..)]),
        _ => (at..at, pick(rng, INSERTS).into()),
    };
    text.splice(removed, inserted);
}

/// A good document for every third seed.
fn document(seed: u64, rng: &mut Rng) -> Vec<u8> {
    let mut text = writer::write(&Graph::random(rng), rng).into_bytes();
    (0..seed % 3).for_each(|_| damage(&mut text, rng));
    text
}

/// Returns the load by one thread in one piece.
fn assert_unchanged_by_splitting(text: &[u8], options: &Options, rng: &mut Rng) -> Loaded {
    let whole = Loaded::from([buffer(text)], options);
    let seed = rng.get_seed();
    for input in [buffer(text), stream(text), buffer(text)] {
        let mut options = options.clone();
        let largest = pick(rng, &[30, 300, 1000, 3000]);
        (options.threads, options.chunk_size) = (rng.usize(1..5), rng.usize(1..largest));
        options.lane = pick(rng, Lane::ALL);
        let context = format!("{seed} {options:?}: {}", String::from_utf8_lossy(text));
        assert_same(&Loaded::from([input], &options), &whole, &context);
    }
    whole
}

#[test]
fn threads_and_chunks_change_no_triple_warning_or_error() {
    let (mut failed, mut warned) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let options = mode(pick(rng, Strictness::ALL));
        let loaded = assert_unchanged_by_splitting(&document(seed, rng), &options, rng);
        failed += usize::from(loaded.error.is_some());
        warned += usize::from(!loaded.warnings.is_empty());
    }
    assert!((50..200).contains(&failed) && warned > 10, "{failed} failed, {warned} warned");
}

#[test]
fn threads_and_chunks_change_nothing_in_a_concatenated_stream() {
    let mut documents = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut options = mode(pick(rng, Strictness::ALL));
        (options.concatenated, options.keep_going) = (true, seed % 4 > 0);
        let mut text = Vec::new();
        for number in 0..5 {
            text.extend(pick(rng, &["", "\n", "17\t", "\nhttp://e.org/a\r\n"]).bytes());
            text.extend(document(seed * number, rng));
        }
        documents += assert_unchanged_by_splitting(&text, &options, rng).documents.len();
    }
    assert!(documents > 200, "{documents}");
}
