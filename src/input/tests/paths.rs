//! Files and directories.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::Path;

use super::*;

pub fn tree(files: &[&str]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for file in files {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "<a/>").unwrap();
    }
    root
}

pub fn search(root: &Path, options: Options) -> (Vec<Document>, u64) {
    let read = collect(vec![Input::path(root).with_name("d")], options, 100);
    (read.documents, read.context.passed_over.load(Ordering::Relaxed))
}

fn make_fifo(path: &Path) {
    let status = std::process::Command::new("mkfifo").arg(path).status();
    assert!(status.unwrap().success());
}

#[test]
fn a_directory_is_searched_in_order_for_known_extensions() {
    let root =
        tree(&["z.RDF", "b/c/a.Owl.GZ", "a.xml", "a.nt.gz", "._z.rdf", "rdf", "t.txt", "h.html"]);
    let (found, passed_over) = search(root.path(), Options::default());
    assert_eq!(names(&found), ["d/a.xml", "d/b/c/a.Owl.GZ", "d/z.RDF"]);
    assert_eq!(passed_over, 5);
    assert_eq!(names(&search(root.path(), options(|o| o.concatenated = true)).0)[2], "d/t.txt");
    assert_eq!(names(&search(root.path(), options(|o| o.embedded = true)).0)[2], "d/h.html");
    assert_eq!(read(Input::path(root.path().join("rdf")))[0].text, b"<a/>");
}

#[test]
fn links_are_followed_but_never_in_a_circle_and_pipes_are_left_alone() {
    let root = tree(&["in/a.rdf", "out/b.rdf"]);
    let links = [
        ("in/out", "../out"),
        ("out/back", "../in"),
        ("in/up", ".."),
        ("in/c.rdf", "a.rdf"),
        ("in/dangling.rdf", "nowhere"),
        ("in/dangling", "nowhere"),
    ];
    for (link, target) in links {
        symlink(target, root.path().join(link)).unwrap();
    }
    make_fifo(&root.path().join("in/pipe.rdf"));
    let (found, passed_over) = search(&root.path().join("in/"), Options::default());
    assert_eq!(names(&found), ["d/a.rdf", "d/c.rdf", "d/dangling.rdf", "d/out/b.rdf"]);
    assert_eq!(
        Vec::from_iter(found.iter().map(Document::code)),
        [None, None, Some(Code::Io), None]
    );
    assert_eq!(passed_over, 4);
}

#[cfg(target_os = "linux")]
#[test]
fn any_name_gives_a_valid_iri() {
    let root = tree(&[]);
    fs::write(root.path().join(OsStr::from_bytes(b"a b%#?[\xC3\xA9\xFF\n.rdf")), "<a/>").unwrap();
    let iri = search(root.path(), Options::default()).0.remove(0).origin.iri.unwrap();
    let expected = format!("file://{}/a%20b%25%23%3F%5B%C3%A9%FF%0A.rdf", root.path().display());
    assert_eq!(*iri, expected);
    assert!(oxiri::Iri::parse(iri).is_ok());
}

#[test]
fn a_file_has_one_identity_however_it_is_reached_and_another_for_each_repeat() {
    let root = tree(&["d/e/a.rdf"]);
    symlink("d/e", root.path().join("link")).unwrap();
    let real = root.path().canonicalize().unwrap();
    let identities = |paths: &[&str]| {
        let inputs = paths.iter().map(|path| Input::path(real.join(path)));
        let found = collect(inputs.collect(), Options::default(), 100).documents;
        Vec::from_iter(found.iter().map(|found| found.origin.identity))
    };
    let spellings = ["d/e/a.rdf", "d/", "d/./e//a.rdf", "d/e/../e", "link/../e/a.rdf"];
    let repeats = identities(&spellings);
    assert_eq!(std::collections::HashSet::<&u128>::from_iter(&repeats).len(), 5);
    for spelling in spellings {
        assert_eq!(identities(&[spelling]), repeats[..1], "{spelling}");
    }
}

#[test]
fn a_named_pipe_is_a_stream_identified_by_its_content() {
    let root = tree(&[]);
    let pipe = root.path().join("pipe");
    make_fifo(&pipe);
    let context = Context::try_new(Options::default()).unwrap();
    assert_eq!(Total::new(&[Input::path(&pipe)], &context).measure(), None);
    let [a, b] = ["<a/>", "<b/>"].map(|text| {
        std::thread::scope(|scope| {
            scope.spawn(|| fs::write(&pipe, text).unwrap());
            read(Input::path(&pipe)).remove(0)
        })
    });
    assert_eq!(b.text, b"<b/>");
    assert_ne!(a.origin.identity, b.origin.identity);
}

#[test]
fn a_file_may_change_size_between_the_walk_and_the_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (before, after) in [(100, 600_000), (2 << 20, 100)] {
        fs::write(&file, xml(before)).unwrap();
        let mut collector = collect(Vec::new(), Options::default(), 1 << 20);
        let context = collector.context.clone();
        let entry = entries(vec![Input::path(file.path())], context.clone()).next().unwrap();
        assert_eq!(entry.size(), before as u64);
        fs::write(&file, xml(after)).unwrap();
        assert!(collector.later(entry).is_continue());
        assert!(collector.documents[0].text == xml(after));
        assert_eq!(context.bytes_done.load(Ordering::Relaxed), before as u64);
    }
}

#[test]
fn a_missing_input_is_a_failure_with_its_name() {
    for path in ["no/such/file", ""] {
        let found = read(Input::path(path));
        assert_eq!((names(&found), found[0].code()), (vec![path], Some(Code::Io)));
    }
}
