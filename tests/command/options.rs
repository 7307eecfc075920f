//! Each option has its effect.

use crate::harness::*;
use crate::pack;

const BLANK: &str = r#"<rdf:Description rdf:nodeID="n" e:p="0"/>"#;

#[test]
fn the_sample_converts_and_counts() {
    let sandbox = Sandbox::with("a.rdf", SAMPLE);
    sandbox.run("count a.rdf").exits(0).prints("25\n");
    let triples = sandbox.run("convert a.rdf").exits(0).out;
    assert_eq!(triples.lines().count(), 25);
    assert!(triples.contains(concat!(
        "<https://example.org/library/books/maerchen> <http://purl.org/dc/terms/description> ",
        r#""Folk tales, among them \"Hänsel & Gretel\"\nand \"Dornröschen\"."@en ."#,
    )));
}

#[test]
fn the_base_is_the_file_unless_one_is_given() {
    let relative = rdf(r##"<rdf:Description rdf:about="#s" e:p="0"/>"##);
    let sandbox = Sandbox::with("a.rdf", &relative);
    let triple = |base: &str| format!("<{base}#s> <http://e/p> \"0\" .\n");
    sandbox.run("convert a.rdf").exits(0).prints(triple(&sandbox.iri("a.rdf")));
    sandbox.run("convert --base http://b/ a.rdf").exits(0).prints(triple("http://b/"));
    sandbox.run_with_input("convert --base http://b/ -", &relative).prints(triple("http://b/"));
    sandbox.run_with_input("convert -", &relative).exits(1).says("<stdin>:1:").says("--base");
}

#[test]
fn quads_are_in_their_documents_graph_unless_one_is_given() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    let quad = |graph: &str| line(0).replace(" .", &format!(" <{graph}> ."));
    let own = quad(&sandbox.iri("a.rdf"));
    sandbox.run("convert --to nquads a.rdf").exits(0).prints(&own);
    sandbox.run("convert --to nquads --graph urn:g a.rdf").exits(0).prints(quad("urn:g"));
    sandbox.run("convert --graph urn:g a.rdf").exits(0).prints(quad("urn:g"));
    sandbox.run_with_input("convert --to nquads -", document(0)).exits(0).prints(line(0));

    sandbox.run("convert a.rdf -o out.nq").exits(0);
    assert_eq!(sandbox.read("out.nq"), own);
    sandbox.run("convert a.rdf -o out.nq.zst").exits(0);
    let packed = std::fs::File::open(sandbox.path("out.nq.zst")).unwrap();
    assert_eq!(zstd::decode_all(packed).unwrap(), own.as_bytes());
    sandbox.run("convert a.rdf --to ntriples -o out.nq").exits(0);
    assert_eq!(sandbox.read("out.nq"), line(0));
}

#[test]
fn blank_labels_depend_on_the_document_and_the_salt_only() {
    let sandbox = Sandbox::with("a.rdf", rdf(BLANK));
    sandbox.write("b.rdf", rdf(BLANK));
    let convert = |words: &str| sandbox.run(&format!("convert {words}")).exits(0).out;
    assert_eq!(convert("a.rdf"), convert("-j 3 ./a.rdf"));
    assert_ne!(convert("a.rdf"), convert("b.rdf"));
    assert_ne!(convert("a.rdf"), convert("--blank-salt x a.rdf"));
    assert_eq!(convert("--blank-salt x a.rdf"), convert("--blank-salt x a.rdf"));
}

#[test]
fn ordered_output_is_the_same_however_the_work_is_done() {
    let sandbox = Sandbox::with("in/0.rdf", rdf(&records(MANY)));
    (MANY..MANY + 200).for_each(|n| sandbox.write(format!("in/{n}.rdf"), document(n)));
    let expected = lines(MANY + 200);
    for work in ["-j 1", "-j 4 --chunk-size 4K", "--no-mmap --dictionary", "--lane off"] {
        let run = sandbox.run(&format!("convert --ordered {work} in")).exits(0);
        assert!(run.out == expected, "{work}");
    }
}

#[test]
fn globs_choose_the_files_of_a_directory() {
    let sandbox = Sandbox::new();
    for (n, name) in ["a.rdf", "b.cellml", "old/c.rdf"].into_iter().enumerate() {
        sandbox.write(format!("in/{name}"), document(n));
    }
    for (globs, numbers) in [
        ("", &[0, 2][..]),
        ("--include *.cellml", &[1]),
        ("--include *.cellml --include a.*", &[0, 1]),
        ("--exclude old/*", &[0]),
        ("--include * --exclude *.rdf", &[1]),
    ] {
        let expected: String = numbers.iter().copied().map(line).collect();
        sandbox.run(&format!("convert --ordered {globs} in")).exits(0).prints(expected);
    }
}

#[test]
fn invalid_iris_are_kept_encoded_or_dropped() {
    let body = format!("<rdf:Description rdf:about='http://e/%zz' e:p='0'/>{}", record(1));
    let sandbox = Sandbox::with("a.rdf", rdf(&body));
    let about = |name: &str| line(0).replace("e/0", name);
    for (action, first) in
        [("keep", about("e/%zz")), ("encode", about("e/%25zz")), ("drop", String::new())]
    {
        let run = sandbox.run(&format!("convert --invalid-iris {action} a.rdf")).exits(0);
        run.prints(first + &line(1)).says("[invalid-iri]");
    }
}

#[test]
fn the_format_can_be_chosen() {
    let sandbox = Sandbox::with("a.zml", document(0));
    sandbox.run("convert --format rdfxml a.zml").exits(0).prints(line(0));
}

#[test]
fn embedded_rdf_inherits_from_its_host() {
    let inner = rdf(r#"<rdf:Description rdf:about="0" e:p="0"/>"#);
    let host = format!("<list xml:base='http://e/'><item>{inner}</item>{}</list>", document(1));
    let sandbox = Sandbox::with("host.xml", host);
    sandbox.run("convert --embedded host.xml").exits(0).prints(lines(2));
    sandbox.run("convert host.xml").exits(1);
    sandbox.write("none.xml", "<list/>");
    sandbox.run("count --embedded none.xml").exits(0).prints("0\n").says("[no-rdf]");
}

#[test]
fn strictness_moves_faults_between_errors_and_warnings() {
    let sandbox = Sandbox::new();
    // A fault, its code, and the exit status under --strict, by default and under --lenient.
    for (body, code, statuses) in [
        (r#"<e:T rdf:about="http://e/a b"/>"#, "[invalid-iri]", [1, 0, 0]),
        (r#"<e:T xml:lang="en_US" e:p="0"/>"#, "[invalid-language]", [1, 0, 0]),
        (r#"<e:T rdf:about="urn:a" rdf:nodeID="a"/>"#, "[grammar]", [1, 1, 0]),
        ("<e:T e:p='\u{1}'/>", "[illegal-character]", [1, 1, 0]),
        ("<e:T></e:U>", "[ill-formed-xml]", [1, 1, 1]),
    ] {
        sandbox.write("a.rdf", rdf(body));
        for (flag, status) in ["--strict", "", "--lenient"].into_iter().zip(statuses) {
            let kind = if status == 0 { "warning: a.rdf:1:" } else { "error: a.rdf:1:" };
            sandbox.run(&format!("count {flag} a.rdf")).exits(status).says(kind).says(code);
        }
    }
}

#[test]
fn each_limit_names_the_option_that_raises_it() {
    let quoted = |inner: &str| {
        format!("<rdf:Description><e:p rdf:parseType='Triple'>{inner}</e:p></rdf:Description>")
    };
    let triple_terms = rdf(&quoted(&quoted(&record(0)))).replacen('>', " rdf:version='1.2'>", 1);
    let text = |text: String| rdf(&format!("<e:T><e:p>{text}</e:p></e:T>"));
    let entity = format!("<!DOCTYPE rdf:RDF [<!ENTITY a '{}'>]>", "a".repeat(50_000));
    let faults_before_an_object = "<rdf:li/>".repeat(500) + "<e:T/>";
    let sandbox = Sandbox::new();
    for (option, too_low, enough, input) in [
        ("--max-depth", "1", "2", document(0).into_bytes()),
        ("--max-attributes", "1", "2", document(0).into()),
        ("--max-triple-depth", "1", "2", triple_terms.into()),
        ("--max-nesting", "1", "2", pack::gzip(&pack::gzip(document(0).as_bytes()))),
        ("--max-decoder-memory", "64K", "8MiB", pack::xz(document(0).as_bytes())),
        ("--max-term-size", "1k", "4096", text("a".repeat(2000)).into()),
        ("--max-expansion", "1", "100", (entity + &text("&a;".repeat(120))).into()),
        ("--max-skip-size", "1K", "1M", text(faults_before_an_object).into()),
    ] {
        sandbox.write("a", input);
        sandbox.run(&format!("count --lenient {option} {too_low} a")).exits(1).says(option);
        sandbox.run(&format!("count --lenient {option} {enough} a")).exits(0);
    }
}

#[test]
fn all_formats_makes_a_search_take_every_syntax() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.write("in/b.ttl", line(1));
    sandbox.write("in/c.nq", line(2));
    sandbox.run("convert in").exits(0).prints(line(0)).says("b.ttl").says("--all-formats");
    sandbox.run("convert --all-formats --ordered in").exits(0).prints(lines(3));
    sandbox.run("convert --all-formats --output-dir out in").exits(0);
    assert_eq!(sandbox.files_in("out"), ["a.nt", "b.nt", "c.nt"]);
}

#[test]
fn all_formats_makes_the_output_of_an_archive_out_of_date() {
    let members = [("a.rdf", document(0)), ("b.ttl", line(1))];
    let sandbox = Sandbox::with("in.tar", crate::pack::tar(&members));
    for (flag, count) in [("", 1), ("--all-formats", 2)] {
        sandbox.run(&format!("convert --output-dir out --resume {flag} in.tar")).exits(0);
        assert_eq!(sandbox.read("out/in.nt"), lines(count));
    }
}
