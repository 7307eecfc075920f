//! What a store can rely on in batches and in the dictionary. `loaded` checks the rest on each load.

use std::collections::{HashMap, HashSet};

use rdfbulk::{Batch, Direction, Input, Loader, Options, Term};

use crate::harness::{assert_same, buffer, options, properties, rdf, records};
use crate::loaded::Loaded;

fn batches(inputs: impl IntoIterator<Item = Input>, options: &Options) -> Vec<Batch> {
    Loader::start(inputs, options).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_batch_outlives_its_loader_and_moves_between_threads() {
    let content = "<e:p xml:lang='AR' its:dir='rtl'>\"a\"&#10;</e:p><e:p rdf:datatype='t'>1</e:p>";
    let batch = batches([buffer(properties(content))], &options(|_| {})).remove(0);
    let look = move || {
        let objects: Vec<_> = batch.triples().iter().map(|t| batch.term(t.object)).collect();
        let [Term::Literal(tagged), Term::Literal(typed)] = objects[..] else {
            panic!("{objects:?}");
        };
        assert_eq!((tagged.text, tagged.datatype), ("\"a\"\n", None));
        assert_eq!((tagged.language, tagged.direction), (Some("ar"), Some(Direction::Rtl)));
        assert_eq!((typed.text, typed.language, typed.direction), ("1", None, None));
        assert_eq!(batch.term(typed.datatype.unwrap()), Term::Iri("http://e.org/t"));
    };
    std::thread::spawn(look).join().unwrap();
}

#[test]
fn every_spelling_of_an_iri_is_one_term() {
    let spellings = ["p", "./p", "/p", "http://e.org/p", "http://e.org/a/../p", "&#112;", " p"];
    let content = spellings.map(|iri| format!("<e:p rdf:resource='{iri}'/>")).concat();
    let batch = batches([buffer(properties(&content))], &options(|_| {})).remove(0);
    assert_eq!((batch.triples().len(), batch.terms().len()), (7, 2));
}

#[test]
fn small_documents_share_a_batch_and_a_large_one_takes_several() {
    let small = (0..100).map(|n| buffer(rdf(&records(n % 3))));
    let shared = batches(small, &options(|_| {}));
    assert_eq!((shared.len(), shared[0].spans().len()), (1, 100));
    assert!(shared[0].spans().iter().all(|span| span.begins() && span.outcome() == Some(Ok(()))));
    let document = shared[0].spans()[0].document();
    assert_eq!((document.name(), document.base()), ("doc", Some("http://e.org/doc")));

    let giant = rdf(&format!("<rdf:Seq>{}</rdf:Seq>", "<rdf:li/>".repeat(60_000)));
    let sizes: Vec<_> =
        batches([buffer(giant)], &options(|_| {})).iter().map(|b| b.triples().len()).collect();
    assert_eq!(sizes.iter().sum::<usize>(), 60_001);
    assert!(sizes.iter().all(|&size| size < 20_000), "{sizes:?}");
}

#[test]
fn an_ordered_load_follows_the_inputs_and_any_load_has_the_same_documents() {
    let sizes = [9_000, 1, 0, 4_000, 2, 6_000, 3];
    let inputs = || sizes.map(|size| buffer(rdf(&records(size))).with_name(size.to_string()));
    let ordered = Loaded::from(inputs(), &options(|options| options.threads = 4));
    assert!(ordered.documents.iter().map(|document| document.triples.len()).eq(sizes));
    let mut free = Loaded::from(inputs(), &options(|o| (o.threads, o.ordered) = (4, false)));
    free.documents.sort_by_key(|d| sizes.iter().position(|size| size.to_string() == d.name));
    assert_same(&free, &ordered, "unordered");
}

#[test]
fn labels_repeat_on_a_second_pass_and_nowhere_else() {
    let text = rdf("<e:A/><e:A rdf:nodeID='n'/>");
    let labels = |locations: &[&str], salt: &str| {
        let inputs = locations.iter().map(|location| buffer(&text).with_location(*location));
        let loaded = Loaded::from(inputs, &options(|options| options.blank_salt = salt.into()));
        loaded.lines().collect::<HashSet<_>>()
    };
    let first = labels(&["u:a"], "");
    assert_eq!(first, labels(&["u:a"], ""));
    assert!(first.is_subset(&labels(&["u:b", "u:a"], "")));
    assert!(first.is_disjoint(&labels(&["u:b"], "")));
    assert!(first.is_disjoint(&labels(&["u:a"], "salt")));
    assert_eq!(labels(&["u:a", "u:a"], "").len(), 4);
}

#[test]
fn dictionary_ids_are_dense_hold_throughout_and_can_be_looked_up() {
    let long = format!("<e:A rdf:about='{}' e:p='literal'/><e:A/>", "x".repeat(300_000));
    let inputs = [records(8_000), long, records(12_000)].map(|content| buffer(rdf(&content)));
    let options = options(|o| (o.dictionary, o.threads, o.chunk_size) = (true, 4, 20_000));
    let mut loader = Loader::start(inputs, &options).unwrap();
    let dictionary = loader.dictionary().unwrap().clone();
    let mut ids = HashMap::new();
    for batch in loader.by_ref().map(Result::unwrap) {
        for (index, term) in batch.terms().enumerate() {
            match (term, batch.dictionary_id(index)) {
                (Term::Iri(iri), Some(id)) => {
                    assert_eq!(*ids.entry(iri.to_owned()).or_insert(id), id)
                }
                (term, id) => assert!(!matches!(term, Term::Iri(_)) && id.is_none()),
            }
        }
    }
    drop(loader);
    assert_eq!((ids.len(), dictionary.len()), (12_004, 12_004));
    for (iri, id) in ids {
        assert_eq!((dictionary.id(&iri), dictionary.iri(id)), (Some(id), Some(iri)));
    }
    assert_eq!((dictionary.id("literal"), dictionary.iri(12_004)), (None, None));
}

#[test]
fn the_dictionary_is_off_by_default() {
    let mut loader = Loader::start([buffer(rdf("<e:A/>"))], &Options::default()).unwrap();
    assert!(loader.dictionary().is_none());
    let batch = loader.next().unwrap().unwrap();
    assert!((0..batch.terms().len()).all(|index| batch.dictionary_id(index).is_none()));
}

#[test]
fn resolved_terms_compare_across_batches() {
    let batch = |content: &str| {
        let input = crate::harness::buffer(crate::harness::properties(content));
        Loader::start([input], &rdfbulk::Options::default()).unwrap().next().unwrap().unwrap()
    };
    let typed =
        |name| format!("<e:p rdf:datatype='http://www.w3.org/2001/XMLSchema#{name}'>1</e:p>");
    let quoted = |object: &str| {
        format!(
            "<e:p rdf:parseType='Triple'><rdf:Description rdf:about='s'>{object}</rdf:Description></e:p>"
        )
    };
    let [int, float, string] = ["int", "float", "string"].map(typed);
    let first = batch(&[&int, &quoted(&int), &string].map(String::as_str).concat());
    let second = batch(&[&float, &quoted(&float), "<e:p>1</e:p>", &quoted(&int), &int].concat());
    let all = || first.resolved().chain(second.resolved());
    assert_eq!(all().collect::<std::collections::HashSet<_>>().len(), 5);
    let sorted = std::collections::BTreeSet::from_iter(all().map(|triple| triple.object()));
    let shown =
        sorted.iter().map(|it| it.to_string().replace("http://www.w3.org/2001/XMLSchema", ""));
    let inside = "<<( <http://e.org/s> <http://e.org/p> \"1\"";
    let (float, int) = (format!("{inside}^^<#float> )>>"), format!("{inside}^^<#int> )>>"));
    assert_eq!(
        Vec::from_iter(shown),
        [r#""1""#, r#""1"^^<#float>"#, r#""1"^^<#int>"#, &float, &int]
    );
}
