//! Random faults in random documents cost a lenient load none of the other triples.

use fastrand::Rng;
use rdfbulk::{Code, Format};

use crate::support::graph;
use crate::support::harness::Case;
use crate::support::random::Graph;
use crate::support::writers::{WRITERS, to_zml};

const SEEDS: u64 = 40;

/// Where a fault can be put into the XML that the writers make.
#[derive(Clone, Copy)]
enum Site {
    /// At the end of a start tag's name.
    InTag,
    /// Between two elements.
    BetweenElements,
    /// In an element that has an object and no content.
    InLink,
}

/// Finds the sites outside XML literals, whose markup is the only one with `b` and `i`.
fn sites(text: &str) -> Vec<(usize, Site)> {
    let mut sites = Vec::new();
    for (at, _) in text.match_indices('<').skip(1) {
        let (before, tag) = (&text[..at], &text[at..at + text[at..].find('>').unwrap()]);
        let name = tag[1..].split(' ').next().unwrap();
        if ["b", "i", "/b", "/i"].contains(&name) {
            continue;
        }
        let previous = &before[before.rfind('<').unwrap()..];
        let is_link =
            ["resource=", "about=", "id=", "nodeI"].iter().any(|it| previous.contains(it));
        if !name.starts_with('/') {
            sites.extend([(at, Site::BetweenElements), (at + 1 + name.len(), Site::InTag)]);
        } else if is_link && previous.ends_with('>') {
            sites.push((at, Site::InLink));
        }
    }
    sites
}

/// Something that the syntax forbids at the site, and that stands for no triple.
fn fault(site: Site, format: Format, rng: &mut Rng) -> &'static str {
    let (attribute, element) = match format {
        Format::Rdf1999 => (" rdf:li='1'", "<rdf:bagID><e:p>lost</e:p></rdf:bagID>"),
        Format::Rxml => (" size='1'", "<rx:unknown><e:p>lost</e:p></rx:unknown>"),
        Format::SubRdfXml => (" size='1'", "<rdf:li>lost</rdf:li>"),
        _ => (" size='1'", "<x:y xmlns:x='urn:x:'><x:z/>lost</x:y>"),
    };
    match site {
        Site::InTag => attribute,
        Site::BetweenElements | Site::InLink if rng.bool() => "stray &amp; text",
        Site::BetweenElements | Site::InLink => element,
    }
}

#[test]
fn a_lenient_load_gives_every_triple_that_the_faults_did_not_touch() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        for write in WRITERS {
            let clean = write(&graph, rng);
            let (format, mut text) = (clean.options.format, clean.text());
            if !matches!(
                format,
                Format::Rdf1999 | Format::SubRdfXml | Format::Rxml | Format::TreeTriples
            ) {
                continue;
            }
            let count = rng.usize(1..6);
            let mut chosen = rng.choose_multiple(sites(&text), count);
            chosen.sort_by_key(|&(at, _)| std::cmp::Reverse(at));
            chosen.iter().for_each(|&(at, site)| text.insert_str(at, fault(site, format, rng)));

            let (case, context) = (Case::new(format, &text), format!("seed {seed}:\n{text}"));
            let refusal = &case.load_once().errors[0];
            assert!(refusal.message().contains("--lenient"), "{refusal} for {context}");
            let outcome = case.lenient().load();
            assert_eq!(outcome.errors, [], "{context}");
            let repairs = outcome.warnings.iter().filter(|it| it.repair().is_some());
            assert_eq!(repairs.count(), chosen.len(), "{:#?} for {context}", outcome.warnings);
            graph::assert_same(&outcome.triples, &graph.lines(), &context);
        }
    }
}

#[test]
fn so_does_one_of_zml() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let graph = Graph::random(rng);
        let clean = to_zml(&graph, rng).text();
        // The lines of subjects, but for that of `prefixes`.
        let starts = clean.match_indices("\n ").map(|(at, _)| at + 1).skip(1);
        let starts: Vec<_> =
            starts.filter(|&at| !clean[at + 1..].starts_with([' ', ':'])).collect();
        let faults =
            [" `stray text\n", " l: `lost\n", " e:unused size=1\n", " e:unused: l: `lost\n"];
        let mut text = clean.clone();
        for &at in starts.iter().rev() {
            text.insert_str(at, rng.choice(faults).unwrap());
        }
        let outcome = Case::new(Format::Zml, &text).lenient().load();
        assert_eq!((outcome.errors, outcome.warnings.len()), (Vec::new(), starts.len()), "{text}");
        assert!(outcome.warnings.iter().all(|warning| warning.code() == Code::Grammar), "{text}");
        graph::assert_same(&outcome.triples, &graph.lines(), &text);
    }
}
