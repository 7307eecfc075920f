//! Tar and zip, seekable and streamed.

use super::pack::{CODECS, METHODS};
use super::*;

fn assert_holds(archive: &[u8], expected: &[(&str, &[u8])]) {
    for input in both_ways(archive) {
        let found = read(input);
        assert_eq!(found.iter().find_map(|found| found.fault.clone()), None);
        assert_eq!(names(&found), Vec::from_iter(expected.iter().map(|m| m.0)));
        assert!(found.iter().zip(expected).all(|(a, b)| a.text == b.1));
    }
}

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
fn archives_in_a_row_are_one_but_other_data_is_an_error() {
    for archive in stored_archives(&[("a.rdf", b"<a/>")]) {
        assert_holds(&archive.repeat(2), &[("in!/a.rdf", &b"<a/>"[..]); 2]);
        for input in both_ways(&[&archive[..], &[b'x'; 600]].concat()) {
            let codes = Vec::from_iter(read(input).iter().map(Document::code));
            assert_eq!(codes, [None, Some(Code::Container)]);
        }
    }
}

#[test]
fn damage_never_gives_wrong_text_or_a_panic() {
    let text = xml(60);
    let mut rng = fastrand::Rng::with_seed(2);
    for archive in [pack::zip(0, &[("a.rdf", &text), ("b.rdf", &text)]), zip_64(&text, 0, 0)] {
        for at in 0..archive.len() {
            let mut damaged = archive.clone();
            damaged[at] = if rng.bool() { 0xFF } else { rng.u8(..) };
            for found in both_ways(&damaged).into_iter().flat_map(read) {
                assert!(found.fault.is_some() || found.text == text || at < 4);
            }
        }
    }
}

/// One member with its sizes in the local header, and zip64 records throughout.
fn zip_64(data: &[u8], flags: u64, method: u64) -> Vec<u8> {
    let record = |signature: &[u8], fields: &[(u64, usize)]| {
        let numbers = fields.iter().flat_map(|&(n, width)| n.to_le_bytes().into_iter().take(width));
        Vec::from_iter(signature.iter().copied().chain(numbers))
    };
    let (size, crc, unknown) = (data.len() as u64, crc32fast::hash(data).into(), u64::MAX);
    let common =
        [(45, 2), (flags, 2), (method, 2), (0, 4), (crc, 4), (unknown, 8), (5, 2), (28, 2)];
    let tail = record(b"a.rdf", &[(1, 2), (24, 2), (size, 8), (size, 8), (0, 8)]);
    let local = [&record(b"PK\x03\x04", &common), &tail, data].concat();
    let central_rest = record(b"", &[(0, 6), (0, 4), (unknown, 4)]);
    let central = [record(b"PK\x01\x02\x2D\x03", &common), central_rest, tail].concat();
    let (start, length) = (local.len() as u64, central.len() as u64);
    let end_64 = [(44, 8), (45, 2), (45, 2), (0, 8), (1, 8), (1, 8), (length, 8), (start, 8)];
    let locator = record(b"PK\x06\x07", &[(0, 4), (start + length, 8), (1, 4)]);
    let end = record(b"PK\x05\x06", &[(0, 4), (unknown, 4), (unknown, 8), (0, 2)]);
    [local, central, record(b"PK\x06\x06", &end_64), locator, end].concat()
}

#[test]
fn zip_64_is_read_in_parallel_or_as_a_stream() {
    let archive = zip_64(b"<a/>", 0, 0);
    assert_holds(&archive, &[("in!/a.rdf", b"<a/>")]);
    let meter = stored::Meter::new(&Arc::new(Context::new(Options::default())), 0);
    let stored = stored::Stored::memory(Arc::new(archive), meter);
    assert_eq!(zip::Directory::locate(&stored), Some(67..146));
}

#[test]
fn a_descriptor_may_be_wide_or_lack_its_signature() {
    let archive = pack::zip(0, &[("a.rdf", "<a/>")]);
    let at = memchr::memmem::find(&archive, b"PK\x07\x08").unwrap();
    for (signature, width) in [(4, 8), (0, 8), (0, 4)] {
        let sizes = 4u64.to_le_bytes()[..width].repeat(2);
        let parts =
            [&archive[..at + signature], &archive[at + 4..at + 8], &sizes, &archive[at + 16..]];
        assert_holds(&parts.concat(), &[("in!/a.rdf", b"<a/>")]);
    }
}

#[test]
fn unreadable_zip_members_are_refused_by_name() {
    for (flags, method, cause) in [(1, 0, "encrypted"), (0, 9, "Deflate64"), (0, 98, "method 98")] {
        for input in both_ways(&zip_64(b"<a/>", flags, method)) {
            let found = read(input);
            assert_eq!(names(&found), ["in!/a.rdf"]);
            assert!(found[0].message().contains(cause));
        }
    }
}

#[test]
fn pax_headers_set_path_and_size_and_no_path_escapes() {
    let mut archive = ::tar::Builder::new(Vec::new());
    for _ in 0..2 {
        let records = [("path", &b"/x/../../../a b#\xFF.rdf"[..]), ("size", b"4")];
        archive.append_pax_extensions(records).unwrap();
        let mut header = ::tar::Header::new_ustar();
        header.set_size(0);
        archive.append_data(&mut header, "short", &b"<a/>"[..]).unwrap();
    }
    let found = read(Input::bytes(archive.into_inner().unwrap()).with_location("s3://b/d.tar"));
    assert_eq!(found[1].text, b"<a/>");
    assert_eq!(found[1].origin.iri.as_deref(), Some("s3://b/d.tar/a%20b%23%FF.rdf"));
    assert_ne!(found[0].origin.identity, found[1].origin.identity);
}

#[test]
fn members_have_the_same_identity_whether_the_zip_seeks_or_not() {
    let archive = pack::zip(0, &[("x", "x"), ("a.rdf", "<a/>"), ("b.rdf", "<a/>")]);
    let identities = |input| Vec::from_iter(read(input).iter().map(|found| found.origin.identity));
    let [seeking, streaming] = both_ways(&archive).map(identities);
    assert_eq!(seeking, streaming);
    assert_ne!(seeking[0], seeking[1]);
}
