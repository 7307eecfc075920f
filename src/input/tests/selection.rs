//! Globs, the syntaxes that only an option selects, and the public list of files.

use std::path::Path;

use super::paths::{search, tree};
use super::*;
use crate::format::Format;

const FILES: &[&str] = &[
    "a.rdf",
    "b.cellml",
    "c.nt",
    "d.ttl.gz",
    "i.nq",
    "j.TriG",
    "k.ntriples",
    "l.nquads",
    "m.turtle",
    "n.n3",
    "old/e.rdf",
    "sub/._f.rdf",
    "sub/deep/g.rdf",
    "sub/h.rdf",
];

fn globs(include: &[&str], exclude: &[&str]) -> Options {
    let list = |globs: &[&str]| globs.iter().map(|&glob| glob.to_owned()).collect();
    options(|o| (o.include, o.exclude) = (list(include), list(exclude)))
}

/// Checks that directories, archives and the public functions all choose these of [`FILES`].
fn assert_chooses(options: Options, expected: &[&str]) {
    let below = |found: &[Document], start: &str| {
        Vec::from_iter(names(found).iter().map(|name| name.strip_prefix(start).unwrap().to_owned()))
    };
    let root = tree(FILES);
    assert_eq!(below(&search(root.path(), options.clone()).0, "d/"), expected);

    let members = Vec::from_iter(FILES.iter().map(|path| (path, "<a/>")));
    for archive in [pack::tar(&members), pack::zip(0, &members)] {
        for input in both_ways(&archive) {
            assert_eq!(below(&read_with(input, options.clone()), "in!/"), expected);
        }
    }
    let files = options.files(root.path()).unwrap().map(Result::unwrap);
    let listed = Vec::from_iter(files.map(|file| file.relative_path().to_owned()));
    assert_eq!(listed, Vec::from_iter(expected.iter().map(Path::new)));
    let accepted = FILES.iter().copied().filter(|path| options.reads_file_named(path));
    assert_eq!(Vec::from_iter(accepted), expected);
}

#[test]
fn globs_match_names_or_relative_paths() {
    assert_chooses(globs(&[], &[]), &["a.rdf", "old/e.rdf", "sub/deep/g.rdf", "sub/h.rdf"]);
    assert_chooses(globs(&["*.cellml", "[gh].*"], &["h*"]), &["b.cellml", "sub/deep/g.rdf"]);
    assert_chooses(globs(&["sub/*"], &[]), &["sub/h.rdf"]);
    assert_chooses(globs(&["sub/**"], &[]), &["sub/deep/g.rdf", "sub/h.rdf"]);
    assert_chooses(globs(&["./*.rdf"], &[]), &["a.rdf"]);
    assert_chooses(globs(&[], &["deep", "old/"]), &["a.rdf", "sub/h.rdf"]);
    assert_chooses(globs(&[], &["sub/**"]), &["a.rdf", "old/e.rdf"]);
}

#[test]
fn the_text_syntaxes_are_searched_for_only_on_request() {
    assert_chooses(options(|o| o.format = Format::NTriples), &["c.nt"]);
    assert_chooses(options(|o| o.format = Format::Turtle), &["c.nt", "d.ttl.gz"]);
    assert_chooses(options(|o| o.format = Format::NQuads), &["c.nt", "i.nq"]);
    assert_chooses(options(|o| o.format = Format::TriG), &["c.nt", "d.ttl.gz", "j.TriG"]);
    let all = Options { all_formats: true, ..globs(&[], &["sub"]) };
    let outside = FILES.iter().filter(|it| !it.starts_with("sub") && !it.ends_with("cellml"));
    assert_chooses(all, &Vec::from_iter(outside.copied()));
    assert_chooses(Options { all_formats: true, ..globs(&["*.nq"], &[]) }, &["i.nq"]);

    let root = tree(&["a.ttl"]);
    let context = collect(vec![Input::path(root.path())], Options::default(), 100).context;
    assert_eq!(context.missing_option.get(), Some(&Remedy::AllFormats(Some(Format::Turtle))));
    assert_eq!(read(Input::path(root.path()).with_format(Format::Turtle)).len(), 1);
}

#[test]
fn archives_on_the_way_are_entered_and_an_included_one_is_read_as_usual() {
    let root = tree(&[]);
    let archive = pack::zip(0, &[("a.rdf", "<a/>"), ("b.cellml", "<a/>"), ("README", "")]);
    for name in ["x.zip", "y.zip"] {
        std::fs::write(root.path().join(name), &archive).unwrap();
    }
    let cases: [(Options, &[&str]); 2] = [
        (globs(&["*.cellml"], &["x.zip"]), &["y.zip!/b.cellml"]),
        (globs(&["x.*"], &[]), &["x.zip!/a.rdf"]),
    ];
    for (options, expected) in cases {
        let expected = Vec::from_iter(expected.iter().map(|it| root.path().join(it)));
        let together = read_with(Input::path(root.path()), options.clone());
        assert_eq!(Vec::from_iter(names(&together).iter().map(Path::new)), expected);

        let files = options.files(root.path()).unwrap();
        let apart = files.flat_map(|file| read_with(file.unwrap().input(), options.clone()));
        let key = |found: Document| (found.origin.name, found.origin.iri, found.origin.identity);
        assert!(apart.map(key).eq(together.into_iter().map(key)));
    }
}

#[test]
fn a_named_file_is_always_read_and_listed() {
    let root = tree(&["a.bin"]);
    let (path, options) = (root.path().join("a.bin"), globs(&["*.rdf"], &["a.*"]));
    assert_eq!(read_with(Input::path(&path), options.clone())[0].text, b"<a/>");
    let file = options.files(&path).unwrap().next().unwrap().unwrap();
    assert_eq!((file.path(), file.relative_path()), (&*path, Path::new("a.bin")));

    let fault = options.files("no/such/file").unwrap().next().unwrap().unwrap_err();
    assert_eq!(fault.document(), Some("no/such/file"));
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::NotFound));
    assert_eq!(globs(&["["], &[]).files(&path).unwrap_err().code(), Code::InvalidArgument);
}
