//! Properties that hold for random graphs in every syntax.

use fastrand::Rng;
use rdfbulk::{Code, Strictness};

use crate::support::graph;
use crate::support::harness::Case;
use crate::support::random::Graph;
use crate::support::writers::WRITERS;

const SEEDS: u64 = 50;

#[test]
fn one_graph_comes_back_from_every_syntax() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        for write in WRITERS {
            let case = write(&graph, rng).strict();
            let (outcome, context) = (case.load(), format!("seed {seed}:\n{}", case.text()));
            assert_eq!([outcome.errors, outcome.warnings], [[], []], "{context}");
            graph::assert_same(&outcome.triples, &graph.lines(), &context);
        }
    }
}

fn damage(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..characters.len());
        let end = characters.len().min(at + rng.usize(1..12));
        match rng.u8(..3) {
            0 => drop(characters.drain(at..end)),
            1 => characters.insert(
                at,
                rng.choice("<>&'\"\\`#;:({ \n\rx\u{1}".chars().collect::<Vec<_>>()).unwrap(),
            ),
            _ => characters[at] = 'x',
        }
    }
    characters.into_iter().collect()
}

#[test]
fn damage_has_one_outcome_however_the_text_is_cut_and_every_fault_has_a_place() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        for write in WRITERS {
            let whole = write(&graph, rng);
            let copies = rng.usize(1..3);
            let text = damage(&(whole.text() + "\n").repeat(copies), rng);
            let case = Case::new(whole.options.format, &text).with(|options| {
                options.embedded = whole.options.embedded;
                options.strictness = *rng.choice(Strictness::ALL).unwrap();
                (options.concatenated, options.keep_going) = (copies > 1, rng.bool());
            });
            let outcome = case.load();
            for fault in outcome.errors.iter().chain(&outcome.warnings) {
                let is_placed = fault.position().is_some_and(|at| at.offset <= text.len() as u64);
                assert!(is_placed || fault.code() == Code::WrongFormat, "{fault} in\n{text}");
            }
        }
    }
}
