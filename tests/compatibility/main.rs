//! A client of the whole Rust interface of release 1.0. It must keep compiling and passing as it
//! is; later releases get files of their own beside it.

#[cfg(all(feature = "graph", feature = "lint", feature = "turtle"))]
mod release_1_1;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;
use std::task::Poll;
use std::time::Duration;

use rdfbulk::{
    Batch, Code, Dictionary, Direction, Document, Fault, Format, Handle, Input, Lane, Limits,
    Literal, Loader, Options, Position, Serializer, Span, Strictness, Summary, Term, TermId,
    Triple,
};

const DOCUMENT: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:e="http://e.org/"><e:A rdf:nodeID="n"><e:p xml:lang="EN">a"b</e:p>
<e:q rdf:parseType="Resource"><e:r rdf:resource="x y"/></e:q></e:A></rdf:RDF>"#;

fn input() -> Input {
    Input::bytes(DOCUMENT).with_name("doc").with_location("http://e.org/doc")
}

#[test]
fn the_types_keep_their_traits() {
    fn moves<T: Send + Debug + 'static>() {}
    fn shared<T: Send + Sync + Debug + 'static>() {}
    fn cloned<T: Send + Sync + Debug + Clone + 'static>() {}
    fn value<T: Send + Sync + Debug + Copy + Eq>() {}
    fn key<T: Send + Sync + Debug + Copy + Eq + Hash>() {}
    fn ordered<T: Ord + Hash + Copy + Debug>() {}
    fn error<T: std::error::Error + Clone + Eq + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn choices<T: Copy + Eq + Default + Display + FromStr<Err = Fault>>(names: &str) {
        assert_eq!(Some(&*T::default().to_string()), names.split(' ').next());
        names.split(' ').for_each(|name| assert_eq!(name.parse::<T>().unwrap().to_string(), name));
    }
    let _ = [moves::<Input>, moves::<Loader>, moves::<Loader<Vec<u8>>>, shared::<Batch>];
    let _ = [cloned::<Handle>, cloned::<Dictionary>, cloned::<Document>, cloned::<Span>];
    let _ = [cloned::<Options>, cloned::<Limits>, cloned::<Serializer>, error::<Fault>];
    let _ = [value::<Term>, value::<Literal>, value::<Position>, value::<Summary>];
    let _ = [key::<Triple>, key::<Direction>, ordered::<TermId>, ordered::<Code>];
    choices::<Format>("auto rdfxml rdf1999 sub-rdfxml rxml zml treetriples");
    choices::<Strictness>("default strict lenient");
    choices::<Lane>("auto portable off");
}

#[test]
fn the_codes_keep_their_numbers_and_names() {
    use Code::*;
    let codes = [
        [InvalidArgument, Cancelled, Internal, Abandoned].as_slice(),
        &[Io, Container, NoDocument, WrongFormat, Encoding, Limit],
        &[Xml, Truncated, IllegalCharacter, ExternalEntity, LateDeclaration],
        &[Grammar, InvalidIri, NoBase, InvalidLanguage, RepeatedId, InvalidId, NoRdf, Ignored],
    ];
    let codes = codes.concat();
    assert!(codes.iter().all(|code| Code::ALL.contains(code)));
    let numbers = [1..=4, 10..=15, 20..=24, 30..=37].into_iter().flatten();
    assert!(codes.iter().map(|&code| code as u32).eq(numbers));
    let names = "invalid-argument cancelled internal abandoned io container no-document \
        wrong-format encoding limit ill-formed-xml truncated illegal-character external-entity \
        late-declaration grammar invalid-iri no-base invalid-language repeated-id invalid-id no-rdf \
        ignored";
    assert!(codes.iter().map(|code| code.name()).eq(names.split(' ')));
}

#[test]
fn every_option_can_be_set() {
    let mut it = Options::default();
    (it.base, it.blank_salt) = (Some(String::from("http://e.org/")), String::new());
    (it.threads, it.chunk_size) = (2usize, 9usize);
    (it.ordered, it.dictionary, it.embedded, it.concatenated) = (true, true, true, false);
    (it.keep_going, it.memory_map) = (true, false);
    use Format::*;
    it.format = [Auto, RdfXml, Rdf1999, SubRdfXml, Rxml, Zml, TreeTriples][1];
    it.strictness = [Strictness::Default, Strictness::Strict, Strictness::Lenient][2];
    it.lane = [Lane::Auto, Lane::Portable, Lane::Off][2];
    let Limits { depth, attributes, triple_depth, nesting, .. } = Limits::default();
    let Limits { decoder_memory, term_size, expansion, skip_size, .. } = it.limits;
    assert_eq!(
        [depth, attributes, triple_depth, nesting, expansion],
        [100_000u64, 10_000, 64, 8, 100]
    );
    assert_eq!([decoder_memory, term_size, skip_size], [256u64 << 20, 128 << 20, 16 << 20]);
    let names = [Format::ALL[1].name(), Strictness::ALL[2].name(), Lane::ALL[2].name()];
    assert_eq!(names, [it.format.name(), "lenient", "off"]);
    assert!(it.reads_file_named("a.owl.gz") && !it.reads_file_named(Path::new("a.ttl")));
    let inputs = [
        Input::path(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/library.rdf")),
        Input::reader(DOCUMENT.as_bytes()).with_base("http://e.org/").with_format(Auto),
    ];
    let mut loader = Loader::start_with(inputs, &it, |batch: Batch| batch.triples().len()).unwrap();
    let triples: usize = loader.by_ref().map(Result::unwrap).sum();
    let Summary { triples: total, documents, failed_documents, warnings, passed_over, .. } =
        loader.summary();
    assert_eq!(
        [total, documents, failed_documents, warnings, passed_over],
        [triples as u64, 2, 0, 1, 0]
    );
    assert_ne!(loader.summary(), Summary::default());
}

#[test]
fn a_batch_can_be_read_in_every_way() {
    let mut options = Options::default();
    options.dictionary = true;
    let mut loader: Loader = Loader::start([input()], &options).unwrap();
    let Poll::Ready(Some(Ok(batch))) = loader.next_timeout(Duration::from_secs(600)) else {
        panic!()
    };
    let Triple { subject, predicate, object } = batch.triples()[1];
    let describe = |term: Term<'_>| match term {
        Term::Iri(text) | Term::Blank(text) => text.to_owned(),
        Term::Literal(Literal { text, datatype, language, direction, .. }) => {
            let direction = direction.map(|it| match it {
                Direction::Ltr | Direction::Rtl => it.name(),
            });
            format!("{text} {:?} {language:?} {direction:?}", datatype.map(TermId::index))
        }
        Term::Triple(Triple { .. }) => String::new(),
    };
    assert_eq!(describe(batch.term(object)), "a\"b None Some(\"en\") None");
    assert_eq!(batch.terms().nth(subject.index()), Some(batch.term(subject)));
    assert!(batch.terms().len() > object.index());

    let dictionary: Dictionary = loader.dictionary().unwrap().clone();
    let id: u64 = batch.dictionary_id(predicate.index()).unwrap();
    assert_eq!(
        (dictionary.iri(id), dictionary.id("http://e.org/p")),
        (Some("http://e.org/p".into()), Some(id))
    );
    assert!(id < dictionary.len() && !dictionary.is_empty());

    let span: &Span = &batch.spans()[0];
    let whole: (Range<usize>, bool, Option<Result<(), &Fault>>) = (0..4, true, Some(Ok(())));
    assert_eq!((span.triples(), span.begins(), span.outcome()), whole);
    let document: &Document = span.document();
    let location = "http://e.org/doc";
    assert_eq!(
        (document.name(), document.base(), document.offset()),
        ("doc", Some(location), None::<u64>)
    );
    assert_eq!((document.iri(), document.id()), (Some(location.to_owned()), DOCUMENT_ID));

    let warning: &Fault = &batch.warnings()[0];
    let Position { line, column, offset, .. } = warning.position().unwrap();
    assert_eq!((warning.code(), warning.document()), (Code::InvalidIri, Some("doc")));
    assert_eq!([line, column, offset], [3u64, 31, 172]);
    assert!(warning.to_string().starts_with("doc:3:31 (byte 172): "));
    assert!(warning.message().contains("'x y'"));

    let handle: Handle = loader.handle();
    assert!(loader.next().is_none());
    handle.cancel();
    assert_eq!(Some(handle.bytes_done()), handle.bytes_total());
}

const DOCUMENT_ID: u64 = 15_542_717_822_265_195_309;

/// Users have stored these labels.
#[test]
fn the_output_keeps_its_blank_node_labels() {
    let batch = Loader::start([input()], &Options::default()).unwrap().next().unwrap().unwrap();
    let mut out = Vec::new();
    Serializer::ntriples().write(&batch, &mut out);
    let ntriples = String::from_utf8(std::mem::take(&mut out)).unwrap();
    assert_eq!(ntriples, include_str!("1.0.nt"));
    Serializer::nquads(None).unwrap().write(&batch, &mut out);
    Serializer::write_term(&batch, batch.triples()[1].predicate, &mut out);
    let nquads = ntriples.replace(" .\n", " <http://e.org/doc> .\n");
    assert_eq!(String::from_utf8(out).unwrap(), nquads + "<http://e.org/p>");
}
