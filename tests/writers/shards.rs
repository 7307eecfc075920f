//! Shards, and the skolem IRIs that let them be cut anywhere.

use rdfbulk::{Code, Format, Syntax};

use crate::harness::{Job, READABLE, rdfxml, read};

/// A chain of blank nodes, so that any cut inside it would split one.
fn document(name: usize, length: usize) -> String {
    let link =
        |n| format!("<e:C{name} rdf:nodeID='n{n}'><e:p rdf:nodeID='n{}'/></e:C{name}>", n + 1);
    let shared = format!("<rdf:Description rdf:about='urn:shared' e:in='{name}'/>");
    rdfxml(&[shared.clone(), (0..length).map(link).collect(), shared].concat())
}

fn sharded(job: &Job, size: u64) -> Job {
    job.with(|job| job.output.shard_size = Some(size))
}

#[test]
fn shards_end_between_documents() {
    let mut job = Job::new(Format::RdfXml, (0..12).map(|name| document(name, name % 4)));
    (job.options.threads, job.options.ordered) = (3, false);
    for (syntax, _) in READABLE.into_iter().filter(|(syntax, _)| !syntax.needs_graph()) {
        assert_eq!(sharded(&job.to(syntax), 1).texts().len(), 12);
        let texts = sharded(&job.to(syntax), 1500).texts();
        assert!((2..12).contains(&texts.len()), "{syntax}");
        assert!(texts[..texts.len() - 1].iter().all(|text| text.len() >= 1500));
        assert_eq!(read(syntax, texts).graph(), job.graph());
    }
}

#[test]
fn skolemized_shards_end_between_subjects() {
    let list = "<rdf:Description><e:p rdf:parseType='Collection'><e:A/></e:p></rdf:Description>";
    let job = Job::new(Format::RdfXml, [document(0, 300), rdfxml(&list.repeat(60))]).skolemized();
    let expected = read(Syntax::NTriples, job.texts()).graph();
    assert_eq!(expected.len(), job.graph().len());
    assert!(!job.text().contains("_:"));
    for (syntax, _) in READABLE {
        for job in [job.to(syntax), job.to(syntax).sorted()] {
            let texts = sharded(&job, 5000).texts();
            let (last, others) = texts.split_last().unwrap();
            assert!(others.len() > 5 && last.len() < 6000);
            assert!(others.iter().all(|text| (5000..6000).contains(&text.len())), "{syntax}");
            assert_eq!(read(syntax, texts).graph(), expected);
        }
    }
}

#[test]
fn a_skolem_iri_is_the_given_one_and_the_label() {
    let job = Job::turtle("_:a e:p <<( _:a e:p _:a )>> .");
    let plain = job.text();
    let label = plain.split(' ').next().unwrap();
    for (given, namespace) in [
        ("https://example.org", "https://example.org/.well-known/genid/"),
        ("https://example.org/", "https://example.org/.well-known/genid/"),
        ("https://example.org/.well-known/genid", "https://example.org/.well-known/genid/"),
        ("https://example.org/ids/", "https://example.org/ids/"),
        ("https://example.org/ids#", "https://example.org/ids#"),
        ("urn:example:", "urn:example:"),
    ] {
        let job = job.with(|job| job.output.skolemize = Some(given.into()));
        let expected = plain.replace(label, &format!("<{namespace}{}>", &label[2..]));
        assert_eq!([job.text(), job.sorted().text()], [expected.as_str(); 2]);
    }
}

#[test]
fn options_that_would_split_blank_nodes_or_lose_names_are_refused() {
    let job = Job::turtle("e:s e:p 1 .");
    for job in [
        sharded(&job, 0),
        sharded(&job.sorted(), 9),
        sharded(&job.to(Syntax::TreeTriples), 9),
        sharded(&job.to(Syntax::Hdt).skolemized(), 9),
        job.with(|job| job.output.skolemize = Some("genid/".into())),
        job.to(Syntax::Turtle).with(|job| job.output.graph = Some("urn:g".into())),
    ] {
        assert_eq!(job.error().code(), Code::InvalidArgument, "{:?}", job.output);
    }
}
