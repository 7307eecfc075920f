//! A zip archive reads the same however its bytes arrive, and on any number of threads.
//!
//! A buffer is read by its directory and a stream by its local headers. Damage can make those two
//! disagree, so each is compared only with itself.

#![no_main]

use rdfbulk_fuzz::pack;
use rdfbulk_fuzz::packed::{buffer, document, load, stream, write_seeds};

/// One member with its sizes in a zip64 field, and the zip64 end records.
fn zip_64(data: &[u8], method: u64) -> Vec<u8> {
    let fields = |fields: &[(u64, usize)]| {
        Vec::from_iter(
            fields.iter().flat_map(|&(n, width)| n.to_le_bytes().into_iter().take(width)),
        )
    };
    let packed = match method {
        0 => data.to_vec(),
        // Deflate64 reads deflate, as long as no match is 258 bytes long.
        _ => pack::deflate(data),
    };
    let (crc, unknown) = (crc32fast::hash(data).into(), u64::MAX);
    let common = fields(&[(45, 4), (method, 2), (0, 4), (crc, 4), (unknown, 8), (5, 2), (20, 2)]);
    let sizes = fields(&[(1, 2), (16, 2), (data.len() as u64, 8), (packed.len() as u64, 8)]);
    let local = [b"PK\x03\x04", &common[..], b"a.rdf", &sizes, &packed].concat();
    let central = [b"PK\x01\x02\x2D\x03", &common[..], &[0; 14], b"a.rdf", &sizes].concat();
    let (start, length) = (local.len() as u64, central.len() as u64);
    let end = [
        fields(&[
            (0x0606_4B50, 4),
            (44, 8),
            (45, 4),
            (0, 8),
            (1, 8),
            (1, 8),
            (length, 8),
            (start, 8),
        ]),
        fields(&[(0x0706_4B50, 4), (0, 4), (start + length, 8), (1, 4)]),
        fields(&[(0x0605_4B50, 4), (0, 4), (unknown, 4), (unknown, 8), (0, 2)]),
    ];
    [local, central, end.concat()].concat()
}

fn seeds() -> Vec<Vec<u8>> {
    let members = [("a.rdf", document(0..2)), ("d/x", b"x".into()), ("d/é.owl", document(2..3))];
    let mut seeds = Vec::from_iter(pack::METHODS.iter().map(|it| pack::zip(it.0, &members)));
    let small = pack::zip(0, &members[..1]);
    seeds.extend([0, 8, 9].map(|method| zip_64(&document(0..3), method)));
    seeds.push(pack::zip(0, &[("inner.zip", &small)]));
    seeds.push([b"#!/bin/sh\n", &small[..], &small, b"\n"].concat());
    seeds.push([b"PK\x07\x08", &zip_64(&document(0..1), 0)[..]].concat());
    seeds
}

libfuzzer_sys::fuzz_target!(init: write_seeds("zip", seeds()), |data: &[u8]| {
    if let Some((&settings, archive)) = data.split_first() {
        let size = 1 + usize::from(settings >> 1);
        if settings & 1 == 0 {
            assert_eq!(load(buffer(archive), 8 * size), load(buffer(archive), 0));
        } else {
            assert_eq!(load(stream(archive, size), 8 * size), load(stream(archive, usize::MAX), 0));
        }
    }
});
