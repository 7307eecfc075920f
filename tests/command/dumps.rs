//! Dumps in the shapes that they are published in.

use std::ops::Range;

use crate::harness::*;
use crate::pack::{self, CODECS};

const DEFLATE: u16 = 8;

fn members(numbers: Range<usize>) -> Vec<(String, String)> {
    numbers.map(|n| (format!("cache/{n}/pg{n}.rdf"), document(n))).collect()
}

/// A line for each document, after whatever `label` makes of its number.
fn one_to_a_line(count: usize, label: fn(usize) -> String) -> String {
    (0..count).map(|n| format!("{}<?xml version=\"1.0\"?>{}\n", label(n), document(n))).collect()
}

#[test]
fn xz_files_that_repeat_ids_like_uniprot() {
    let dump = rdf(&r#"<rdf:Description rdf:ID="a" e:p="0"/>"#.repeat(2));
    let sandbox = Sandbox::with("uniprot/0.rdf.xz", pack::xz(dump.as_bytes()));
    sandbox.write("uniprot/1.rdf.xz", pack::xz(dump.as_bytes()));
    sandbox.run("count uniprot").exits(1).says("[repeated-id]").says("--lenient");
    let expected = "<http://e/#a> <http://e/p> \"0\" .\n".repeat(4);
    sandbox.run("convert --lenient --base http://e/ uniprot").exits(0).prints(expected);
}

#[test]
fn a_tar_bz2_of_small_documents_like_gutenberg() {
    let mut files = members(0..300);
    files.push(("cache/README".into(), "Not RDF".into()));
    let sandbox = Sandbox::with("rdf-files.tar.bz2", pack::bzip2(&pack::tar(&files)));
    let run = sandbox.run("convert --ordered rdf-files.tar.bz2").exits(0).prints(lines(300));
    run.says("from 300 documents").says("1 file passed over");
}

#[test]
fn a_zip_for_each_data_set_like_europeana() {
    let sandbox = Sandbox::new();
    for (set, (method, _)) in pack::METHODS.iter().enumerate() {
        let zip = pack::zip(*method, &members(set * 20..set * 20 + 20));
        sandbox.write(format!("sets/{set}.zip"), zip);
    }
    sandbox.run("convert --ordered sets").exits(0).prints(lines(pack::METHODS.len() * 20));
}

#[test]
fn a_zipped_text_of_iris_and_documents_like_geonames() {
    let text = one_to_a_line(500, |n| format!("https://e/{n}/\n"));
    let sandbox = Sandbox::with("all.zip", pack::zip(DEFLATE, &[("all-rdf.txt", text)]));
    for work in ["-j 1", "-j 3 --chunk-size 500"] {
        let run = sandbox.run(&format!("convert --concatenated {work} all.zip")).exits(0);
        run.prints(lines(500)).says("from 500 documents");
    }
    sandbox.run("convert all.zip").exits(1).prints("").says("[no-document]");
}

#[test]
fn an_id_and_a_document_on_each_line_like_viaf() {
    let text = one_to_a_line(500, |n| format!("{n}\t"));
    let sandbox = Sandbox::with("viaf.xml.gz", pack::gzip(text.as_bytes()));
    sandbox.run("convert --concatenated viaf.xml.gz").exits(0).prints(lines(500));
    sandbox.run("convert viaf.xml.gz").exits(1).prints("").says("--concatenated");
}

#[test]
fn concatenated_documents_have_their_own_blank_nodes_and_failures() {
    let blank = rdf(r#"<rdf:Description rdf:nodeID="n" e:p="0"/>"#);
    let sandbox = Sandbox::with("a.rdf", format!("{blank}\n{blank}"));
    sandbox.run("convert a.rdf").exits(1).says("a.rdf:2:1 ").says("--concatenated");
    let output = sandbox.run("convert --concatenated a.rdf").exits(0).out;
    assert_eq!(relabelled(&output), "_:0 <http://e/p> \"0\" .\n_:1 <http://e/p> \"0\" .\n");

    let cut = format!("{OPENING}<rdf:Description rdf:about='http");
    sandbox.write("b.rdf", [document(0), rdf("<a></b>"), document(1), cut, document(2)].join("\n"));
    let run = sandbox.run("convert --concatenated --keep-going b.rdf").exits(1);
    run.prints(lines(3)).says("b.rdf:2:").says("2 documents failed");
}

#[test]
fn containers_nest_in_files_and_on_standard_input() {
    let inner = pack::zip(DEFLATE, &[("a.RDF.zst", pack::zstd(document(0).as_bytes()))]);
    let tarball = pack::xz(&pack::tar(&members(1..3)));
    let dump = pack::gzip(&pack::tar(&[("a.zip", inner), ("b.tar.xz", tarball)]));
    let sandbox = Sandbox::with("dump", &dump);
    sandbox.run("convert --ordered dump").exits(0).prints(lines(3));
    sandbox.shell("cat dump | rdfbulk convert --ordered -").exits(0).prints(lines(3));
}

#[test]
fn every_member_of_a_compressed_stream_is_read() {
    let text = rdf(&records(100));
    for (_, compress) in CODECS {
        let stream: Vec<u8> = text.as_bytes().chunks(1000).flat_map(compress).collect();
        Sandbox::new().run_with_input("convert -", stream).exits(0).prints(lines(100));
    }
}

#[test]
fn one_stream_of_many_blocks_loads_the_same_on_any_number_of_threads() {
    let tar = pack::tar(&members(0..40));
    let streams = [
        pack::bzip2_blocks(tar.chunks(5000)),
        pack::xz_blocks(tar.chunks(5000)),
        tar.chunks(5000).flat_map(pack::zstd).collect(),
        tar.chunks(5000).flat_map(pack::bgzip).collect(),
    ];
    for stream in streams {
        let sandbox = Sandbox::with("whole", &stream);
        sandbox.write("cut", &stream[..stream.len() * 3 / 4]);
        let before_cut = sandbox.run("convert --ordered -j 1 cut").exits(1).out;
        for work in ["-j 2", "-j 16 --chunk-size 500"] {
            sandbox.run(&format!("convert --ordered {work} whole")).exits(0).prints(lines(40));
            let cut = sandbox.run(&format!("convert --ordered {work} cut")).exits(1);
            cut.prints(&before_cut).says("stream is cut off");
        }
    }
}

#[test]
fn globs_choose_among_files_and_members() {
    let sandbox = Sandbox::with("in/a.cellml", document(0));
    sandbox.write("in/b.rdf", "not read");
    let members = [("b.cellml", document(1)), ("old/c.cellml", "not read".into())];
    sandbox.write("in/more.tgz", pack::gzip(&pack::tar(&members)));
    let run = sandbox.run("convert --ordered --include *.cellml --exclude old in").exits(0);
    run.prints(lines(2)).says("2 files passed over");
}

#[test]
fn a_broken_member_is_named_and_costs_only_itself() {
    let files = [("a.rdf", document(0)), ("sub/b.rdf", "{}".into()), ("c.rdf", document(1))];
    let sandbox = Sandbox::with("a.tar", pack::tar(&files));
    sandbox.write("a.zip", pack::zip(DEFLATE, &files));
    for archive in ["a.tar", "a.zip"] {
        let run = sandbox.run(&format!("convert --keep-going --ordered {archive}")).exits(1);
        run.prints(lines(2)).says(&format!("error: {archive}!/sub/b.rdf"));
    }
}

#[test]
fn a_cut_off_download_never_passes_for_a_whole_one() {
    let text = rdf(&records(200)).into_bytes();
    let mut dumps: Vec<_> = CODECS.iter().map(|(_, compress)| compress(&text)).collect();
    dumps.extend([
        pack::gzip(&pack::tar(&members(0..9))),
        pack::zip(DEFLATE, &members(0..9)),
        text,
    ]);
    let sandbox = Sandbox::new();
    for dump in dumps {
        for length in [dump.len() / 2, dump.len() - 1] {
            sandbox.write("cut", &dump[..length]);
            sandbox.run("count --lenient cut").exits(1).prints("").says("error: cut");
            sandbox.run_with_input("count --concatenated -", &dump[..length]).exits(1).prints("");
        }
    }
}

#[test]
fn odd_file_names_give_valid_iris() {
    use std::os::unix::ffi::OsStrExt;

    let names: &[(&[u8], &str)] = &[
        (b"a b#1%.RDF", "a%20b%231%25.RDF"),
        ("é>.Owl".as_bytes(), "%C3%A9%3E.Owl"),
        #[cfg(target_os = "linux")]
        (b"\xFF\n.rdf", "%FF%0A.rdf"),
    ];
    let sandbox = Sandbox::new();
    let mut expected = String::new();
    for (name, encoded) in names {
        let content = rdf(r#"<rdf:Description rdf:about="" e:p="0"/>"#);
        sandbox.write(std::ffi::OsStr::from_bytes(name), content);
        expected += &format!("<{0}> <http://e/p> \"0\" <{0}> .\n", sandbox.iri(encoded));
    }
    sandbox.run("convert --strict --ordered --to nquads .").exits(0).prints(expected);
}

#[test]
fn links_are_followed_but_not_in_circles() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.write("other/b.rdf", document(1));
    sandbox.symlink("in/other", "../other");
    sandbox.symlink("in/self", ".");
    sandbox.symlink("other/back", "../in");
    sandbox.run("convert --ordered in").exits(0).prints(lines(2));
}

#[test]
fn finding_no_document_is_an_error() {
    let sandbox = Sandbox::with("in/a.ttl", "");
    for words in ["count in", "count --keep-going in", "convert in -o out.nt"] {
        sandbox.run(words).exits(1).prints("").says("[no-document]");
    }
    assert_eq!(sandbox.listing(), ["in"]);
}
