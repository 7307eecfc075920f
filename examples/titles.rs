//! Prints the Dublin Core titles in some files: `cargo run --example titles examples/library.rdf`

use rdfbulk::{Input, Loader, Options, Term};

const TITLE: Term = Term::Iri("http://purl.org/dc/terms/title");

fn main() -> Result<(), rdfbulk::Fault> {
    let inputs = std::env::args_os().skip(1).map(Input::path);
    for batch in Loader::start(inputs, &Options::default())? {
        let batch = batch?;
        for triple in batch.triples() {
            if batch.term(triple.predicate) == TITLE
                && let Term::Literal(title) = batch.term(triple.object)
            {
                println!("{}", title.text);
            }
        }
    }
    Ok(())
}
