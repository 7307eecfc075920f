//! `--output-dir`.

use crate::harness::*;
use crate::pack;

/// Records with a blank node each.
fn linked(count: usize) -> String {
    let record = |n| format!("<e:T rdf:about='http://e/{n}'><e:p><e:T e:q='{n}'/></e:p></e:T>\n");
    rdf(&(0..count).map(record).collect::<String>())
}

#[test]
fn the_tree_is_mirrored_and_holds_the_triples_of_a_whole_load() {
    let sandbox = Sandbox::with("in/a.rdf", linked(2));
    sandbox.write("in/deep/b.v2.owl.xz", pack::xz(linked(3).as_bytes()));
    sandbox.write(
        "in/deep/c.tar.gz",
        pack::gzip(&pack::tar(&[("1.rdf", linked(1)), ("2.rdf", linked(1))])),
    );
    sandbox.write("in/empty.rdf", rdf(""));
    sandbox.write("in/README", "");
    sandbox.write("elsewhere/named", linked(1));
    let run = sandbox.run("convert --output-dir new/out in elsewhere/named").exits(0).prints("");
    run.says("32 triples from 6 documents").says("; 5 files written; 1 file passed over");
    let names = ["a.nt", "deep/b.v2.nt", "deep/c.nt", "empty.nt", "named.nt"];
    assert_eq!(sandbox.files_in("new/out"), names);
    let joined = names.map(|name| sandbox.read(&format!("new/out/{name}"))).concat();
    sandbox.run("convert --ordered in elsewhere/named").exits(0).prints(joined);
}

#[test]
fn the_names_end_as_syntax_and_compression_require() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("b.rdf", document(1));
    for (flags, suffix) in [
        ("--to turtle --compress gzip", "ttl.gz"),
        ("--graph urn:g --compress zstd", "nq.zst"),
        ("--to hdt", "hdt"),
    ] {
        sandbox.run(&format!("convert {flags} --output-dir {suffix} a.rdf b.rdf")).exits(0);
        assert_eq!(sandbox.files_in(suffix), [format!("a.{suffix}"), format!("b.{suffix}")]);
        let alone = sandbox.command(&format!("convert {flags} b.rdf")).output().unwrap().stdout;
        assert_eq!(sandbox.tree(suffix)[&format!("b.{suffix}")], alone, "{flags}");
    }
}

#[test]
fn a_conflict_is_an_error_before_any_work() {
    let sandbox = Sandbox::new();
    for name in
        ["1/0.rdf", "1/a.rdf", "1/a.owl.gz", "2/0.rdf", "2/0.nt.partial", "3/a.rdf", "3/a.nt/b.rdf"]
    {
        sandbox.write(name, document(0));
    }
    let before = sandbox.tree(".");
    for (words, message) in [
        ("out 1", "both 1/a.owl.gz and 1/a.rdf need the name out/a.nt"),
        ("out 1/0.rdf 2", "both 1/0.rdf and 2/0.rdf"),
        ("out 3", "both 3/a.rdf and 3/a.nt/b.rdf need the name out/a.nt"),
        ("out --exclude a.rdf 3 ./3/a.nt", "twice"),
        ("2 2 2/0.nt.partial", "overwrite the input"),
        ("2 --to rdfxml 2", "overwrite the input"),
        ("2 --to rdfxml --resume 2", "overwrite the input"),
    ] {
        sandbox.run(&format!("convert --output-dir {words}")).exits(2).says(message);
    }
    assert_eq!(sandbox.tree("."), before);
}

#[test]
fn outputs_inside_the_input_directory_are_not_read_again() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    for _ in 0..2 {
        sandbox.run("convert --to rdfxml --output-dir in/out in").exits(0).says("from 1 document");
        assert_eq!(sandbox.files_in("in"), ["a.rdf", "out/a.rdf"]);
    }
    sandbox.run("convert --output-dir in in").exits(0);
    assert_eq!(sandbox.files_in("in"), ["a.nt", "a.rdf", "out/a.nt", "out/a.rdf"]);
}

#[test]
fn the_first_failure_in_input_order_ends_the_job() {
    let sandbox = Sandbox::with("in/a.rdf", rdf(&records(5000)));
    sandbox.write("in/b.rdf", format!("{OPENING}{}", records(5000)));
    sandbox.write("in/c.rdf", broken(0));
    let run = sandbox.run("convert -j 3 --output-dir out in").exits(1).says("error: in/b.rdf:");
    assert_eq!(run.err.lines().count(), 1);
    assert_eq!(sandbox.files_in("out"), ["a.nt"]);
    sandbox.run("convert --output-dir out missing").exits(1).says("missing: ");
    sandbox.run("convert --output-dir out --include none in").exits(1).says("[no-document]");
}

#[test]
fn the_partial_output_of_a_failed_input_never_passes_for_finished() {
    let sandbox = Sandbox::with("in/a.rdf", broken(0));
    sandbox.write("in/b.rdf", document(1));
    sandbox.write("in/c.rdf", "<oops");
    ["a", "b", "c"].into_iter().for_each(|name| sandbox.backdate(&format!("in/{name}.rdf"), 1));
    let words = "convert --output-dir out --keep-going --resume in";
    for _ in 0..2 {
        sandbox.run(words).exits(1).says("error: in/a.rdf:2:").says("2 documents failed");
        assert_eq!(sandbox.files_in("out"), ["a.nt.partial", "b.nt"]);
        assert_eq!(sandbox.read("out/a.nt.partial"), line(0));
    }
    sandbox.write("in/a.rdf", document(0));
    sandbox.write("in/c.rdf", document(2));
    sandbox.run(words).exits(0);
    assert_eq!(sandbox.files_in("out"), ["a.nt", "b.nt", "c.nt"]);
}

#[test]
fn a_killed_job_that_is_resumed_gives_the_files_of_an_unbroken_one() {
    let sandbox = Sandbox::new();
    for n in 0..24 {
        let name = format!("in/{}/{n:02}.rdf", n / 10);
        sandbox.write(&name, linked(if n % 8 == 1 { 15_000 } else { 40 * n }));
        sandbox.backdate(&name, 1);
    }
    for (run, flags) in ["--compress gzip --to turtle", "--shard-size 300K --skolemize http://e/"]
        .iter()
        .enumerate()
    {
        let [whole, broken] = ["whole", "broken"].map(|name| format!("{name}-{run}"));
        sandbox.run(&format!("convert {flags} -j 3 --output-dir {whole} in")).exits(0);
        let expected = sandbox.tree(&whole);

        // Nobody reads this pipe, and the last input has more warnings than it holds. So the job
        // cannot end before it is killed.
        sandbox.write("last.rdf", rdf(&invalid_iris(20_000)));
        let words = format!("convert {flags} --output-dir {broken} --resume in");
        let mut child = sandbox.spawn(&format!("{words} last.rdf -j 1 --max-warnings 99999"));
        wait_until(|| sandbox.path(format!("{broken}/1")).exists());
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        for (name, bytes) in sandbox.tree(&broken) {
            assert!(name.ends_with(".part") || expected.get(&name) == Some(&bytes), "{name}");
        }

        let resumed = sandbox.run(&format!("{words} -j 2 --chunk-size 50K")).exits(0);
        assert!(!resumed.err.contains("; 0 inputs up to date"), "{}", resumed.err);
        assert_eq!(sandbox.files_in(&broken), sandbox.files_in(&whole));
        assert!(sandbox.tree(&broken) == expected, "{flags}");
    }
}
