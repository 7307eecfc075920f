//! What a caller needs to search by itself, and to load one file at a time.

use rdfbulk::{Code, Input, Options, Part};

use crate::harness::{Sandbox, document};
use crate::{load, options, pack};

#[test]
fn a_listing_gives_each_warning_once() {
    let sandbox = Sandbox::with("d/a.rdf", document(1));
    sandbox.symlink("d/gone", "nowhere");
    let mut files = Options::default().files(sandbox.path("d")).unwrap();
    assert_eq!(files.by_ref().map(Result::unwrap).count(), 1);
    let [warning] = &files.take_warnings()[..] else { panic!("not one warning") };
    assert_eq!((warning.document(), warning.code()), (sandbox.path("d/gone").to_str(), Code::Io));
    assert_eq!((files.take_warnings().len(), files.passed_over()), (0, 1));
}

#[test]
fn a_listed_file_knows_whether_it_was_found_or_named() {
    let sandbox = Sandbox::with("d/build.xml", "<project/>");
    for (root, code) in [("d", Code::NoDocument), ("d/build.xml", Code::WrongFormat)] {
        let file = Options::default().files(sandbox.path(root)).unwrap().next().unwrap().unwrap();
        assert_eq!(load(|| file.input(), &options(|_| {})).error.unwrap().code(), code);
    }
}

#[test]
fn a_caller_can_say_that_its_own_search_found_an_input() {
    let code = |input: &dyn Fn() -> Input| load(input, &options(|_| {})).error.unwrap().code();
    let at = |location: &str| Input::bytes("<project/>").with_location(location);
    assert_eq!(code(&|| at("s3://b/build.xml?v=1").with_searched(true)), Code::NoDocument);
    assert_eq!(code(&|| at("s3://b/build.xml").with_searched(false)), Code::WrongFormat);
    assert_eq!(code(&|| at("s3://b/build.rdf").with_searched(true)), Code::WrongFormat);
    let whole = || at("s3://b/build.xml").with_part(Part::new(0, 0..10, true));
    assert_eq!(code(&|| whole().with_searched(true)), Code::NoDocument);
    let packed = || Input::bytes(pack::gzip(b"<project/>")).with_name("build.XML.gz");
    assert_eq!(code(&|| packed().with_searched(true)), Code::NoDocument);
}
