//! What the public interface cannot show: that the work is really shared.

mod statements;

use std::sync::atomic::Ordering::Relaxed;

use super::Loader;
use crate::{Input, Options};

const ROOT: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
                    xmlns:e='http://e.org/' xml:base='http://e.org/'>";

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// The percentage of the text whose guessed parse was adopted.
fn adopted_share(text: String, options: Options) -> u64 {
    let length = text.len() as u64;
    let options = Options { threads: 2, chunk_size: 8 << 10, ..options };
    let mut loader = Loader::start([Input::bytes(text)], &options).unwrap();
    loader.by_ref().for_each(|batch| drop(batch.unwrap()));
    100 * loader.shared.statistics.adopted_bytes.load(Relaxed) / length
}

fn record(number: usize) -> String {
    format!("<e:A rdf:ID='r{number}'><e:p>text</e:p><e:q><e:B e:r='{number}'/></e:q></e:A>\n")
}

#[test]
fn most_of_a_flat_document_is_adopted() {
    let share =
        adopted_share(format!("{ROOT}{}</rdf:RDF>", repeated(5000, record)), Options::default());
    assert!(share > 85, "{share}%");
}

#[test]
fn most_of_a_concatenated_stream_is_adopted() {
    let document = |number| format!("{ROOT}{}</rdf:RDF>\n", record(number));
    let share = adopted_share(
        repeated(2000, document),
        Options { concatenated: true, ..Options::default() },
    );
    assert!(share > 85, "{share}%");
}

fn catalogue(name: usize, entries: usize) -> String {
    let entry = |number| format!("<e:entry>{}</e:entry>\n", record(name * entries + number));
    format!(
        "<e:Catalogue rdf:about='c{name}' xml:lang='en'>{}</e:Catalogue>",
        repeated(entries, entry)
    )
}

#[test]
fn most_of_large_elements_is_adopted() {
    for (count, entries) in [(1, 5000), (50, 100), (10, 500)] {
        let content = repeated(count, |name| catalogue(name, entries));
        let share = adopted_share(format!("{ROOT}{content}</rdf:RDF>"), Options::default());
        assert!(share > 85, "{share}% with {entries} entries in each");
    }
}

#[test]
fn most_of_a_collection_and_of_a_root_that_is_a_node_is_adopted() {
    let records = repeated(5000, record);
    let list = format!("<e:list rdf:parseType='Collection'>{records}</e:list>");
    let share = adopted_share(
        format!("{}{list}</e:A>", ROOT.replacen("rdf:RDF", "e:A", 1)),
        Options::default(),
    );
    assert!(share > 85, "{share}%");
}
