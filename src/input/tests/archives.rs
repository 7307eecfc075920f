//! Tar and zip, seekable and streamed.

use super::pack::{CODECS, METHODS};
use super::*;

fn stored_archives(members: &[(&str, &[u8])]) -> [Vec<u8>; 2] {
    [pack::tar(members), pack::zip(0, members)]
}

#[test]
fn known_members_of_any_size_are_read_and_others_are_counted() {
    let (small, large) = (xml(512), xml(1_100_000));
    let long = format!("{}/é.OWL", "long".repeat(50));
    let members: [(&str, &[u8]); 7] = [
        ("a.rdf", &small),
        ("README", &large),
        ("d/large.rdf", &large),
        ("d/._large.rdf", b"\0\x05\x16\x07"),
        ("__MACOSX/a.rdf", b""),
        ("notes.txt", &small),
        (&long, &small),
    ];
    let long = format!("in!/{long}");
    let expected = [("in!/a.rdf", &*small), ("in!/d/large.rdf", &large), (&long, &small)];
    for archive in stored_archives(&members) {
        assert_holds(&archive, &expected);
        let context = collect(both_ways(&archive).into(), Options::default(), 1 << 20).context;
        assert_eq!(context.passed_over.load(Ordering::Relaxed), 2 * 4);
    }
}

#[test]
fn every_zip_method_is_read_and_checked() {
    let text = xml(3000);
    for &(method, _) in METHODS {
        let mut archive = pack::zip(method, &[("a.rdf", &text), ("b.rdf", &text)]);
        assert_holds(&archive, &[("in!/a.rdf", &text), ("in!/b.rdf", &text)]);
        archive[500] ^= 1;
        for input in both_ways(&archive) {
            let codes = Vec::from_iter(read(input).iter().map(Document::code));
            assert_eq!(codes, [Some(Code::Container), None], "method {method}");
        }
    }
}

#[test]
fn archives_and_codecs_nest() {
    let text = xml(100);
    for (extension, compress) in CODECS {
        let inner = pack::zip(0, &[(format!("c.rdf.{extension}"), compress(&text))]);
        let middle = compress(&pack::tar(&[("b.zip", inner)]));
        let outer = compress(&pack::zip(0, &[("a.tgz", middle)]));
        assert_holds(&outer, &[(&format!("in!/a.tgz!/b.zip!/c.rdf.{extension}"), &text)]);
    }
    let inner = pack::zip(0, &[("a.rdf", &text), ("b.rdf", &text)]);
    let expected = [("in!/z.zip!/a.rdf", &*text), ("in!/z.zip!/b.rdf", &text)];
    assert_holds(&pack::zip(0, &[("z.zip", inner)]), &expected);
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| {
        (1..depth)
            .fold(pack::tar(&[("a.rdf", "<a/>")]), |inner, _| pack::zip(0, &[("a.zip", inner)]))
    };
    let outcome = |depth, limit| {
        let found = read_with(Input::bytes(nested(depth)), options(|o| o.limits.nesting = limit));
        found[0].message().to_owned()
    };
    assert_eq!(outcome(8, 8), "");
    assert!(outcome(9, 8).ends_with("limit of 8; --max-nesting raises it"));
    assert_eq!(outcome(64, u64::MAX), "");
    assert!(outcome(65, u64::MAX).contains("exceeds 64"));
}

#[test]
fn a_huge_name_is_not_repeated_for_the_members_of_an_inner_archive() {
    let (stem, inner) = ("x".repeat(9_000), pack::tar(&[("a.rdf", "<a/>")]));
    let members = [(format!("{stem}.tar"), &inner[..]), (format!("{stem}.rdf"), b"<b/>")];
    let found = read(Input::bytes(pack::tar(&members)));
    assert!(found[0].message().contains("over 8 KiB"));
    assert_eq!((found.len(), &found[1].text[..]), (2, &b"<b/>"[..]));
}

#[test]
fn an_archive_cut_anywhere_is_an_error() {
    let text = xml(100);
    let [tar, zip] = stored_archives(&[("a.rdf", &text), ("b.bin", &text), ("c.rdf", &text)]);
    let cut_tars = (512..tar.len() - 512).step_by(16).map(|end| &tar[..end]);
    for cut in cut_tars.chain((4..zip.len()).map(|end| &zip[..end])) {
        for input in both_ways(cut) {
            let found = read(input);
            assert!(found.last().unwrap().message().ends_with("archive is cut off"));
            assert!(found.iter().all(|found| found.fault.is_some() || found.text == text));
        }
    }
}

#[test]
fn archives_in_a_row_are_one() {
    for archive in stored_archives(&[("a.rdf", b"<a/>")]) {
        assert_holds(&archive.repeat(2), &[("in!/a.rdf", &b"<a/>"[..]); 2]);
    }
}

#[test]
fn bytes_after_the_end_are_passed_over() {
    for archive in stored_archives(&[("a.rdf", b"<a/>")]) {
        for tail in [&b"\n"[..], b"\r\n\x1A", b"\0\0signed", &[b'x'; 600], &[b'x'; 70_000]] {
            assert_holds(&[&archive, tail].concat(), &[("in!/a.rdf", b"<a/>")]);
        }
    }
}

#[test]
fn members_after_the_end_are_never_lost_in_silence() {
    let archives = stored_archives(&[("a.rdf", b"<a/>")]);
    for first in &archives {
        for second in &archives {
            for gap in [1, 511, 70_000] {
                assert_fails(&[&first[..], &vec![b'x'; gap], second].concat(), "more members");
            }
        }
        assert_fails(&[&first[..], b"\x1F\x8B\x08"].concat(), "more members");
    }
    let [tar, zip] = archives;
    for (archive, cuts) in [(&tar, 1..1024), (&zip, 1..zip.len())] {
        // The first bytes of a tar are a name, which can be anything.
        for cut in cuts.filter(|&cut| archive == &zip || cut > 100) {
            assert_fails(&[&archive[..], &archive[..cut]].concat(), "archive is");
        }
    }
}

#[test]
fn the_path_of_a_member_goes_before_the_query_and_fragment_of_its_archive() {
    let inner = pack::tar(&[("d/a?.rdf", "<a/>")]);
    let archive = pack::zip(0, &[("in.tar", inner)]);
    for suffix in ["", "?v=a/b", "#x/y", "?v=1#x"] {
        let location = format!("https://e/dump.zip{suffix}");
        let found = read(Input::bytes(archive.clone()).with_location(location));
        let expected = format!("https://e/dump.zip/in.tar/d/a%3F.rdf{suffix}");
        assert_eq!(found[0].origin.iri.as_deref(), Some(&*expected));
    }
}

#[test]
fn members_have_the_same_identity_whether_the_archive_seeks_or_not() {
    for archive in stored_archives(&[("x", b"x"), ("a.rdf", b"<a/>"), ("b.rdf", b"<a/>")]) {
        let identities = |input| Vec::from_iter(read(input).iter().map(|it| it.origin.identity));
        let [seeking, streaming] = both_ways(&archive).map(identities);
        assert_eq!(seeking, streaming);
        assert_ne!(seeking[0], seeking[1]);
    }
}
