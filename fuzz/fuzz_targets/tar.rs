//! A tar archive reads the same from a buffer on one thread and from a stream on several.

#![no_main]

use rdfbulk_fuzz::pack;
use rdfbulk_fuzz::packed::{buffer, document, load, stream, write_seeds};
use tar::{EntryType, Header};

fn seeds() -> Vec<Vec<u8>> {
    let one = pack::tar(&[("a.rdf", document(0..2))]);
    let mut seeds = vec![
        pack::tar(&[("x", b"x".into()), (&*format!("{}.rdf", "d/".repeat(60)), document(0..1))]),
        [&one[..], &one].concat(),
        [&one[..], b"left over"].concat(),
    ];
    for flag in *b"025SVMDKg" {
        let mut archive = tar::Builder::new(Vec::new());
        if flag == b'0' {
            let records = [("comment", &b"a\n\nb"[..]), ("path", b"../b.rdf"), ("size", b"4")];
            archive.append_pax_extensions(records).unwrap();
        }
        let mut header = if flag == b'S' { Header::new_gnu() } else { Header::new_ustar() };
        header.set_entry_type(EntryType::new(flag));
        header.set_size(4);
        archive.append_data(&mut header, "a.rdf", &b"<a/>"[..]).unwrap();
        seeds.push(archive.into_inner().unwrap());
    }
    seeds
}

/// Gives every header the right checksum, so that changes to its fields get past that.
fn with_checksums(archive: &[u8]) -> Vec<u8> {
    let mut archive = archive.to_vec();
    for block in archive.chunks_exact_mut(512).filter(|block| block[257..].starts_with(b"ustar")) {
        let mut header = Header::from_byte_slice(block).clone();
        header.set_cksum();
        block.copy_from_slice(header.as_bytes());
    }
    archive
}

libfuzzer_sys::fuzz_target!(init: write_seeds("tar", seeds()), |data: &[u8]| {
    if let Some((&settings, archive)) = data.split_first() {
        let archive = if settings & 1 == 1 { with_checksums(archive) } else { archive.to_vec() };
        // Anything else might be a zip, which a buffer and a stream may read differently.
        if archive.get(257..262) == Some(b"ustar") {
            let size = 1 + usize::from(settings >> 1);
            assert_eq!(load(stream(&archive, size), 8 * size), load(buffer(&archive), 0));
        }
    }
});
