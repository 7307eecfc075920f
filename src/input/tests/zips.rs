//! What only zip archives have.

use super::*;
use crate::input::bytes::{Progress, Seekable};
use crate::input::unpack::zip::DirectoryRange;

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

fn locate(archive: &[u8], prefix: usize) -> Option<DirectoryRange> {
    let progress = Progress::new(&Arc::new(Context::try_new(Options::default()).unwrap()), 0);
    DirectoryRange::locate(&Seekable::memory(Arc::new(archive.to_vec()), progress), prefix as u64)
}

fn zip_64(data: &[u8], flags: u64, method: u64) -> Vec<u8> {
    packed_zip_64(data, data, flags, method)
}

/// One member with its sizes in the local header, and zip64 records throughout.
fn packed_zip_64(data: &[u8], packed: &[u8], flags: u64, method: u64) -> Vec<u8> {
    let record = |signature: &[u8], fields: &[(u64, usize)]| {
        let numbers = fields.iter().flat_map(|&(n, width)| n.to_le_bytes().into_iter().take(width));
        Vec::from_iter(signature.iter().copied().chain(numbers))
    };
    let (size, crc, unknown) = (data.len() as u64, crc32fast::hash(data).into(), u64::MAX);
    let common =
        [(45, 2), (flags, 2), (method, 2), (0, 4), (crc, 4), (unknown, 8), (5, 2), (28, 2)];
    let tail = record(b"a.rdf", &[(1, 2), (24, 2), (size, 8), (packed.len() as u64, 8), (0, 8)]);
    let local = [&record(b"PK\x03\x04", &common), &tail, packed].concat();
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
    assert_eq!(locate(&archive, 0), Some(DirectoryRange { range: 67..146, shift: 0 }));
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
    for (flags, method, cause) in [(1, 0, "encrypted"), (0, 14, "LZMA"), (0, 98, "method 98")] {
        for input in both_ways(&zip_64(b"<a/>", flags, method)) {
            let found = read(input);
            assert_eq!(names(&found), ["in!/a.rdf"]);
            assert!(found[0].message().contains(cause));
        }
    }
}

/// Replaces every occurrence of some bytes by as many others.
fn patched(mut archive: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    for at in Vec::from_iter(memchr::memmem::find_iter(&archive, old)) {
        archive[at..at + old.len()].copy_from_slice(new);
    }
    archive
}

#[test]
fn names_are_decoded_and_backslashes_separate() {
    let cases: [(&[u8; 8], &str, &str); 3] = [
        (b"d\\e\\.rdf", "d/e/.rdf", "d/e/.rdf"),
        (b"K\x84se.rdf", "Käse.rdf", "K%C3%A4se.rdf"),
        (b"K\xC3\xA4s.rdf", "Käs.rdf", "K%C3%A4s.rdf"),
    ];
    for (stored, name, encoded) in cases {
        let archive = patched(pack::zip(0, &[("name.rdf", "<a/>")]), b"name.rdf", stored);
        for input in both_ways(&archive) {
            let origin = read(input.with_location("s3://b/z")).remove(0).origin;
            assert_eq!(*origin.name, format!("in!/{name}"));
            assert_eq!(*origin.iri.unwrap(), format!("s3://b/z/{encoded}"));
        }
    }
    let attributes = pack::zip(0, &[("d/._a.rdf", "\0\x05"), ("b.rdf", "<a/>")]);
    assert_holds(&patched(attributes, b"d/._", b"d\\._"), &[("in!/b.rdf", b"<a/>")]);
}

#[test]
fn a_prefix_or_a_split_marker_is_passed_over() {
    let program = [&b"MZ\x90\0PK\x03\x04"[..], &[0xCC; 300_000]].concat();
    let prefixes = [&b"#!/bin/sh\nexit\n"[..], b"PK\x07\x08", b"PK00", b"\r\n", &program];
    for archive in [pack::zip(0, &[("a.rdf", "<a/>")]), zip_64(b"<a/>", 0, 0)] {
        for prefix in prefixes {
            let whole = [prefix, &archive, b"\n"].concat();
            assert_holds(&whole, &[("in!/a.rdf", b"<a/>")]);
            assert_eq!(locate(&whole, prefix.len()).unwrap().shift, prefix.len() as u64);
            assert_fails(&whole[..whole.len() - 2], "cut off");
            let twice = [prefix, &archive, &archive].concat();
            assert_holds(&twice, &[("in!/a.rdf", &b"<a/>"[..]); 2]);
        }
    }
}

#[test]
fn offsets_may_count_the_prefix() {
    let mut archive = [&b"PK\x07\x08"[..], &pack::zip(0, &[("a.rdf", "<a/>")])].concat();
    for (signature, field) in [(b"PK\x01\x02", 42), (b"PK\x05\x06", 16)] {
        let record = memchr::memmem::find(&archive, signature).unwrap();
        archive[record + field] += 4;
    }
    assert_eq!(locate(&archive, 4).unwrap().shift, 0);
    assert_holds(&archive, &[("in!/a.rdf", b"<a/>")]);
}

#[test]
fn a_lost_beginning_is_not_a_prefix() {
    let mut archive = pack::zip(0, &[("a.rdf", "a, b and c"), ("b.rdf", "<a/>")])[20..].to_vec();
    assert_fails(&archive, "does not match its members");
    let disk = archive.len() - 18;
    archive[disk] = 1;
    assert_fails(&archive, "the last part of a split archive");

    let mut tar = pack::tar(&[("a.zip", pack::zip(0, &[("a.rdf", "<a/>")]))]);
    tar[0] ^= 1;
    assert_fails(&tar, "binary data");
}

#[cfg(feature = "gzip")]
#[test]
fn deflate64_has_long_matches_and_a_wide_window() {
    let mut text = xml(40_000);
    let length = (text.len() as u16).to_le_bytes();
    let mut packed = [&[0, length[0], length[1], !length[0], !length[1]], &text[..]].concat();
    // A last block with fixed codes: 50,000 bytes from 40,000 back, which plain deflate cannot say.
    let code = |code: u64, width: u32| (code.reverse_bits() >> (64 - width), width);
    let fields =
        [(0b011, 3), code(0xC5, 8), (50_000 - 3, 16), code(30, 5), (40_000 - 32_769, 14), (0, 7)];
    let bits = fields.iter().rfold(0, |bits, (value, width)| bits << width | value);
    packed.extend(&bits.to_le_bytes()[..7]);
    text.extend_from_within(..);
    text.extend_from_within(..10_000);

    assert_holds(&packed_zip_64(&text, &packed, 0, 9), &[("in!/a.rdf", &text)]);
    assert_fails(&packed_zip_64(&text, &packed[..packed.len() - 3], 0, 9), "stream is cut off");
    packed[40_005] |= 0b110;
    for found in both_ways(&packed_zip_64(&text, &packed, 0, 9)).into_iter().flat_map(read) {
        assert!(found.message().contains("Deflate64 stream is damaged"));
        assert!(found.text == text[..40_000]);
    }
}
