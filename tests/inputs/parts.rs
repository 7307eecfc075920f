//! A file of N-Triples or N-Quads, read in parts by separate loads.

use std::io::Cursor;

use rdfbulk::{Code, Fault, Input, Loader, NamedGraphs, Options, Part, Strictness};

use crate::{options, pack};

/// All that a caller can compare between a whole file and its parts.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    /// Each with the graph that its document gives a triple without one.
    quads: Vec<(String, Option<String>)>,
    /// Their codes and byte offsets.
    faults: Vec<(Code, Option<u64>)>,
}

impl Outcome {
    fn add(&mut self, input: Input, name: &str, options: &Options) {
        let place = |fault: &Fault| (fault.code(), fault.position().map(|it| it.offset));
        let input = input.with_location(format!("s3://dumps/{name}"));
        for batch in Loader::start([input], options).unwrap() {
            let Ok(batch) = batch.inspect_err(|fault| self.faults.push(place(fault))) else {
                return;
            };
            let graph = batch.spans().first().and_then(|span| span.document().graph_name());
            self.quads.extend(batch.quads().map(|quad| (quad.to_string(), graph.clone())));
            self.faults.extend(batch.warnings().iter().map(place));
        }
    }

    fn of_parts(file: &str, name: &str, parts: Vec<Part>, options: &Options) -> Self {
        let (mut outcome, file) = (Self::default(), file.as_bytes());
        for part in parts {
            let own = &file[part.range.start as usize..part.range.end as usize];
            let content = Cursor::new([&file[..part.head as usize], own].concat());
            outcome.add(Input::reader(content).with_part(part), name, options);
        }
        outcome
    }
}

fn lenient() -> Options {
    options(|options| {
        (options.threads, options.chunk_size) = (2, 4099);
        (options.named_graphs, options.strictness) = (NamedGraphs::Keep, Strictness::Lenient);
    })
}

fn split(file: impl AsRef<[u8]>, name: &str, size: u64) -> Vec<Part> {
    rdfbulk::split_named(Cursor::new(file), name, size, &lenient()).unwrap()
}

fn triples() -> String {
    (0..4000).map(|n| format!("_:n{n} <http://e.org/p> _:n{} . # é\r\n", n % 7)).collect()
}

#[track_caller]
fn assert_parts_equal_whole(file: &str, name: &str) -> Outcome {
    let mut whole = Outcome::default();
    whole.add(Input::bytes(file.to_owned()), name, &lenient());
    for size in [10_007, 70_001] {
        let parts = split(file, name, size);
        assert!(parts.len() > 1 && parts.iter().all(|part| !part.range.is_empty()), "{parts:?}");
        assert!(Outcome::of_parts(file, name, parts, &lenient()) == whole, "parts of {size}");
    }
    whole
}

#[test]
fn the_parts_give_the_statements_labels_and_graphs_of_the_whole() {
    let quad = "_:n1 <http://e.org/p> \"a\" _:n2 .\n";
    let long = format!("<a:s> <a:p> \"{}\" .", "x".repeat(30_000));
    for (name, file, count) in [
        ("a.nt", format!("\u{FEFF}{}{long}\n{long}", triples()), 4002),
        ("a.nq", triples() + quad, 4001),
        ("part_0", triples() + quad, 4001),
        ("a.nt", quad.repeat(40) + &triples(), 4040),
        ("a.owl", triples(), 4000),
    ] {
        let whole = assert_parts_equal_whole(&file, name);
        assert_eq!((whole.quads.len(), whole.faults), (count, vec![]), "{name}");
    }
}

#[test]
fn faults_have_the_offsets_of_the_whole() {
    // So some part starts with a line that looks like XML.
    let file = triples() + &"<a b='c'/>\n".repeat(2000) + "<a:s> <a:p> <a:o p> .\n";
    let whole = assert_parts_equal_whole(&file, "a.nt");
    assert!(whole.faults.len() > 2000);
}

#[test]
fn a_part_fails_unless_it_ends_with_a_line() {
    let file = triples();
    let ending_at =
        |end| Outcome::of_parts(&file, "a.nt", vec![Part::new(0, 0..end, false)], &lenient());
    let end = file.find('\n').unwrap() as u64 + 1;
    assert_eq!((ending_at(end).quads.len(), ending_at(end).faults), (1, vec![]));
    assert_eq!(ending_at(end + 9).faults, [(Code::Truncated, Some(end + 9))]);

    let rest = Part::new(0, end..file.len() as u64, true);
    assert_eq!(Outcome::of_parts(&file, "a.nt", vec![rest], &lenient()).quads.len(), 3999);
}

#[test]
fn only_plain_lines_are_cut() {
    let wide = Vec::from_iter(triples().encode_utf16().flat_map(u16::to_le_bytes));
    for (name, file) in [
        ("a.ttl", triples().into_bytes()),
        ("a.nt", format!("PREFIX : <a:>\n{}", triples()).into_bytes()),
        ("a.nt", wide),
        ("a.nt.gz", pack::gzip(triples().as_bytes())),
    ] {
        assert_eq!(split(&file, name, 1000), [Part::new(0, 0..file.len() as u64, true)]);
    }
}

#[test]
fn the_parts_of_turtle_that_starts_like_n_triples_are_refused() {
    let parts = rdfbulk::split(Cursor::new(triples()), 100_000, &lenient()).unwrap();
    let outcome = Outcome::of_parts(&triples(), "a.ttl", parts, &lenient());
    assert_eq!(outcome, Outcome { quads: vec![], faults: vec![(Code::Truncated, None); 2] });
}
