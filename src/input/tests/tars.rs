//! What only tar archives have.

use super::*;

#[test]
fn pax_headers_set_path_and_size_and_no_path_escapes() {
    let mut archive = tar::Builder::new(Vec::new());
    for _ in 0..2 {
        let records = [("path", &b"/x/../../../a b#\xFF.rdf"[..]), ("size", b"4")];
        archive.append_pax_extensions(records).unwrap();
        let mut header = tar::Header::new_ustar();
        header.set_size(0);
        archive.append_data(&mut header, "short", &b"<a/>"[..]).unwrap();
    }
    let found = read(Input::bytes(archive.into_inner().unwrap()).with_location("s3://b/d.tar"));
    assert_eq!(found[1].text, b"<a/>");
    assert_eq!(found[1].origin.iri.as_deref(), Some("s3://b/d.tar/a%20b%23%FF.rdf"));
    assert_ne!(found[0].origin.identity, found[1].origin.identity);
}

#[test]
fn a_pax_value_may_hold_blank_lines_and_false_records() {
    let mut archive = tar::Builder::new(Vec::new());
    let (note, decoy) = (&b"one\n\ntwo"[..], &b"\n14 path=b.bin\n"[..]);
    let records = [("comment", note), ("path", b"long.rdf"), ("SCHILY.xattr.user.a", decoy)];
    archive.append_pax_extensions(records).unwrap();
    let mut header = tar::Header::new_ustar();
    header.set_size(4);
    archive.append_data(&mut header, "short", &b"<a/>"[..]).unwrap();
    assert_holds(&archive.into_inner().unwrap(), &[("in!/long.rdf", b"<a/>")]);
}

/// A header of this type whose other fields are blank.
fn header(name: &str, flag: u8, change: impl FnOnce(&mut tar::Header)) -> Vec<u8> {
    let mut header = tar::Header::from_byte_slice(&[0; 512]).clone();
    header.set_path(name).unwrap();
    header.as_old_mut().linkflag = [flag];
    change(&mut header);
    header.set_cksum();
    header.as_bytes().to_vec()
}

#[test]
fn a_label_is_no_member() {
    let archive = [header("shelf.rdf", b'V', |_| {}), pack::tar(&[("a.rdf", "<a/>")])].concat();
    assert_holds(&archive, &[("in!/a.rdf", b"<a/>")]);
    let context = collect(both_ways(&archive).into(), Options::default(), 100).context;
    assert_eq!(context.passed_over.load(Ordering::Relaxed), 0);
}

#[test]
fn a_part_of_a_file_is_refused() {
    for (flag, cause) in [(b'M', "another volume"), (b'S', "sparse")] {
        assert_fails(&[header("a.rdf", flag, |it| it.set_size(0)), vec![0; 1024]].concat(), cause);
    }
}

#[test]
fn an_empty_archive_has_no_members_but_other_zeros_are_an_error() {
    for size in [1024, 10_240, 65_536] {
        assert_holds(&vec![0; size], &[]);
    }
    for size in [512, 1025, 1 << 20] {
        assert_fails(&vec![0; size], "binary data");
    }
    assert_eq!(read(Input::bytes([0; 4096]).with_name("a.rdf"))[0].code(), Some(Code::WrongFormat));
}

#[test]
fn wiped_blocks_are_not_the_end() {
    let text = xml(2000);
    let archive = pack::tar(&[("a.rdf", &text), ("b.rdf", &text), ("c.rdf", &text)]);
    for (wiped, cause) in [(2560..3072, "wrong checksum"), (2560..4096, "more members")] {
        let mut damaged = archive.clone();
        damaged[wiped].fill(0);
        assert_fails(&damaged, cause);
    }
}
