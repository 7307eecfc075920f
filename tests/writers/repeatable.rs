//! Threads, chunks and memory do not change a byte of ordered or sorted output.

use rdfbulk::{Format, Syntax};

use crate::harness::{Job, RDF};

/// Several batches long, with runs of one subject and of one predicate that span batches.
fn document(name: usize, subjects: usize) -> String {
    let mut text = format!(r#"<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="urn:doc{name}:">"#);
    let filler = "x".repeat(1500);
    for number in 0..subjects {
        let (subject, predicate) = (number / 40, number / 15);
        text += &format!(
            "<rdf:Description rdf:about='urn:s{subject}'>\
             <e:p{predicate}>{number}{filler}</e:p{predicate}></rdf:Description>\n"
        );
    }
    text + "</rdf:RDF>"
}

fn job() -> Job {
    let small = (0..20).map(|name| document(name, 3));
    Job::new(Format::RdfXml, small.chain([document(20, 1000), document(21, 50)]))
}

#[track_caller]
fn assert_repeatable(job: &Job) {
    let expected = job.texts();
    for way in [(3, 4000, 256 << 10), (2, 100_000, 0)] {
        let other = job.with(|job| {
            (job.options.threads, job.options.chunk_size, job.output.sorting.memory) = way;
            job.options.ordered = !job.output.sort;
        });
        assert!(other.texts() == expected, "{way:?} changes {:?}", job.output);
    }
}

#[test]
fn streamed() {
    for syntax in [Syntax::Turtle, Syntax::RdfXml, Syntax::Zml] {
        assert_repeatable(&job().to(syntax));
    }
    job().to(Syntax::Turtle).round_trip();
}

#[test]
fn sorted() {
    for syntax in [Syntax::Turtle, Syntax::SubRdfXml, Syntax::TreeTriples] {
        assert_repeatable(&job().to(syntax).sorted());
    }
    job().to(Syntax::TreeTriples).round_trip();
}

#[test]
fn sharded() {
    let job = job().with(|job| job.output.shard_size = Some(10_000));
    assert_repeatable(&job.to(Syntax::Turtle));
    assert_repeatable(&job.to(Syntax::Turtle).skolemized());
    assert_repeatable(&job.skolemized());
}
