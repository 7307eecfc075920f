//! Fills an Oxigraph store from some files, and prints the answers to a SPARQL query:
//!
//!     cargo run -- 'SELECT * { ?s ?p ?o } LIMIT 3' ../library.rdf

use std::error::Error;

use oxigraph::model::Quad;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use rdfbulk::{Batch, Input, Loader, NamedGraphs, Options};

/// This runs on rdfbulk's workers, so the store's thread only inserts.
fn quads(batch: Batch) -> Vec<Quad> {
    batch.quads().map(Quad::from).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let query = arguments.next().ok_or("usage: fill-oxigraph QUERY FILE...")?;

    let mut options = Options::default();
    options.named_graphs = NamedGraphs::Keep;
    let store = Store::new()?;
    let mut bulk = store.bulk_loader();
    for batch in Loader::start_with(arguments.map(Input::path), &options, quads)? {
        bulk.load_quads(batch?)?;
    }
    bulk.commit()?;

    let results = SparqlEvaluator::new().parse_query(&query)?.on_store(&store).execute()?;
    let QueryResults::Solutions(solutions) = results else {
        return Err("the query must be a SELECT".into());
    };
    for solution in solutions {
        let values: Vec<_> = solution?.iter().map(|(_, term)| term.to_string()).collect();
        println!("{}", values.join("\t"));
    }
    Ok(())
}
