//! Compressed, archived and concatenated dumps, each as a path, a buffer and a read callback.

use crate::pack::{CODECS, bzip2, gzip, tar, xz, zip};
use crate::toolchain::Program;

fn document(value: &str) -> String {
    format!(
        "<?xml version='1.0'?><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns:e='e:'><rdf:Description rdf:nodeID='n' e:p='{value}'/></rdf:RDF>"
    )
}

/// What `dumps.c` prints for documents with these names and the values 1, 2 and so on.
fn loaded(names: &[&str]) -> String {
    let events = |(name, n)| format!("begin {name}\n_:{n} <e:p> '{n}'\nend {name} ok\n");
    names.iter().zip(1..).map(events).collect()
}

#[test]
fn every_shape_of_dump_loads_in_each_way() {
    let program = Program::of_test("dumps", "include");
    let load = |dump: &[u8]| {
        program.write("dump", dump);
        program.run(&[&"dump"])
    };
    let (first, second) = (document("1"), document("2"));

    for (name, compress) in CODECS {
        let (head, tail) = first.as_bytes().split_at(50);
        let members = [compress(head), compress(tail)].concat();
        assert_eq!(load(&members), loaded(&["dump"]), "{name}");
        let cut = load(&members[..members.len() - 2]);
        assert!(cut.ends_with("end dump container\n"), "{name}: {cut}");
    }

    let members = [("a.rdf", first.as_str()), ("notes.md", "passed over"), ("b/c.owl", &second)];
    let expected = loaded(&["dump!/a.rdf", "dump!/b/c.owl"]);
    assert_eq!(load(&bzip2(&tar(&members))), expected);
    assert_eq!(load(&zip(8, &members)), expected);
    let nested = zip(0, &[("inner.tar", tar(&[("a.rdf.xz", xz(first.as_bytes()))]))]);
    assert_eq!(load(&nested), loaded(&["dump!/inner.tar!/a.rdf.xz"]));

    let load_concatenated = |dump: &[u8]| {
        program.write("dump", dump);
        program.run(&[&"dump", &"concatenated"])
    };
    let geonames = format!("https://example.org/1\n{first}\nhttps://example.org/2\n{second}\n");
    assert_eq!(load_concatenated(&zip(8, &[("all.txt", geonames)])), loaded(&["dump!/all.txt"; 2]));

    let broken = document("<");
    let viaf = format!("1\t{first}\n2\t{broken}\n3\t{second}\n");
    let with_failure = "end dump ok\nbegin dump\nend dump ill-formed-xml\n";
    let expected = loaded(&["dump"; 2]).replacen("end dump ok\n", with_failure, 1);
    assert_eq!(load_concatenated(&gzip(viaf.as_bytes())), expected);
}
