//! The command line itself: wrong usage, help, manual pages and completions.

use crate::harness::*;

#[test]
fn wrong_usage_is_status_2_and_touches_nothing() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    for (words, message) in [
        ("", "Usage:"),
        ("convert", "<INPUT>"),
        ("cuont a.rdf", "'count'"),
        ("count --nonsense a.rdf", "--nonsense"),
        ("count --strict --lenient a.rdf", "cannot be used with"),
        ("count --format jsonld a.rdf", "rdfxml"),
        ("count -j many a.rdf", "--threads"),
        ("count --chunk-size 0 a.rdf", "at least 1 byte"),
        ("count --max-term-size 1.5M a.rdf", "K, M or G"),
        ("count --max-term-size 99999999999G a.rdf", "too large"),
        ("count - -", "only once"),
        ("bench --runs 0 a.rdf", "--runs"),
        ("bench --base relative a.rdf", "absolute IRI"),
        ("convert --base relative a.rdf -o out.nt", "absolute IRI"),
        ("convert --graph http://e/a>b a.rdf -o out.nq", "absolute IRI"),
        ("convert --graph urn:g --to ntriples a.rdf", "--to nquads"),
        ("convert --graph urn:g a.rdf -o out.rdf", "--to nquads"),
        ("count --include [a a.rdf", "not a glob"),
        ("count --invalid-iris mend a.rdf", "encode"),
        ("count --max-warnings some a.rdf", "--max-warnings"),
        ("count --report - a.rdf", "standard output"),
        ("convert --report - a.rdf", "standard output"),
        ("convert --report out a.rdf -o ./out", "overwrite the report"),
        ("convert --to jsonld a.rdf", "turtle"),
        ("convert --to turtle --prefix e a.rdf", "'='"),
        ("convert --to turtle --prefix 1=urn:a a.rdf", "prefix"),
        ("convert --prefix e=urn:a a.rdf -o out.ttl", "--to turtle"),
        ("convert --skolemize relative a.rdf -o out.nt", "absolute IRI"),
        ("convert --level 3 a.rdf -o out.nt", "--compress"),
        ("convert --level 10 a.rdf -o out.nt.gz", "from 1 to 9"),
        ("convert --level 0 a.rdf -o out.nt.zst", "from 1 to 22"),
        ("convert --compress zstd a.rdf -o out.nt.gz", "contradicts"),
        ("convert --sort --memory 128 a.rdf", "at least 1M"),
        ("convert --output-dir out a.rdf -o out.nt", "cannot be used with"),
        ("convert --output-dir out -", "not streams"),
        ("convert --output-dir out --base relative a.rdf", "absolute IRI"),
        ("convert --resume a.rdf", "--output-dir"),
        ("convert --resume a.rdf -o out.nt", "--resume"),
        ("convert --shard-size 1M a.rdf", "-o or --output-dir"),
        ("convert --shard-size 0 a.rdf -o out.nt", "at least 1 byte"),
        ("convert --shard-size 1M a.rdf -o /dev/null", "give a file"),
        ("convert --shard-size 1M a.rdf -o out.hdt", "shard"),
        ("convert --shard-size 1M --sort a.rdf -o out.nt", "skolemize"),
    ] {
        sandbox.run(words).exits(2).prints("").says(message);
    }
    assert_eq!(sandbox.listing(), ["a.rdf"]);
}

#[test]
fn a_repeated_option_takes_its_last_value() {
    let sandbox = Sandbox::with("a.rdf", rdf(r#"<rdf:Description rdf:about="0" e:p="0"/>"#));
    sandbox.run("convert --base urn:x -q --base http://e/ -q a.rdf").exits(0).prints(line(0));
}

#[test]
fn the_version_is_the_crates() {
    let version = format!("rdfbulk {}\n", env!("CARGO_PKG_VERSION"));
    Sandbox::new().run("--version").exits(0).prints(version);
}

#[test]
fn the_manual_has_every_option_and_code() {
    let manual = include_str!("../../docs/command.md");
    for command in ["convert", "check", "count", "bench"] {
        let help = Sandbox::new().run(&format!("{command} --help")).exits(0).out;
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        let options: Vec<_> = words.filter(|word| word.starts_with("--")).collect();
        assert!(options.contains(&"--max-depth"));
        for option in options {
            assert!(manual.contains(option), "{option}");
        }
    }
    let faults = include_str!("../../docs/faults.md");
    for code in rdfbulk::Code::ALL {
        assert!(faults.contains(&format!("`{}`", code.name())), "{code:?}");
    }
}

#[test]
fn each_command_has_a_manual_page() {
    let sandbox = Sandbox::new();
    sandbox.run("man .").exits(0);
    let pages =
        ["-bench", "-check", "-convert", "-count", ""].map(|name| format!("rdfbulk{name}.1"));
    assert_eq!(sandbox.listing(), pages);
    sandbox.run("man share/man1").exits(0);
    assert!(sandbox.read("share/man1/rdfbulk-convert.1").contains(r"\-\-blank\-salt"));
    assert!(sandbox.read("rdfbulk.1").contains(".SH EXAMPLES\n"));
    sandbox.run("man rdfbulk.1").exits(1).says("cannot write");
}

#[test]
fn completions_offer_the_options_but_no_hidden_command() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).exits(0).out;
        assert!(script.contains("keep-going") && script.contains("nquads"), "{shell}");
        assert!(!script.contains("completions"), "{shell}");
    }
}
