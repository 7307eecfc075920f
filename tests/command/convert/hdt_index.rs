//! An HDT file may lack its index, but never lies beside that of another graph.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use xxhash_rust::xxh3::xxh3_64;

use crate::harness::*;

type Files = BTreeMap<String, Vec<u8>>;

const HDT: &str = "a.hdt";
const INDEX: &str = "a.hdt.index.v1-1";

/// It has two graphs, `a.rdf` and `b.rdf`, and in `out` the first with its index.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(3)));
    sandbox.write("b.rdf", rdf(&records(5)));
    sandbox.shell("mkdir out; rdfbulk convert a.rdf --hdt-index -o out/a.hdt").exits(0);
    sandbox
}

/// What a run with these arguments writes into an empty directory.
fn result_of(sandbox: &Sandbox, words: &str) -> Files {
    let script = format!("rm -rf new; mkdir new; rdfbulk convert {words} -o new/a.hdt");
    sandbox.shell(&script).exits(0);
    sandbox.tree("new")
}

#[test]
fn the_pair_is_replaced_together_or_not_at_all() {
    let sandbox = sandbox();
    let (old, new) = (sandbox.tree("out"), result_of(&sandbox, "b.rdf --hdt-index"));
    assert_eq!(sandbox.files_in("out"), [HDT, INDEX]);
    assert!(old[INDEX].starts_with(b"$HDT\x05") && old[INDEX] != new[INDEX]);
    sandbox.write("broken.rdf", broken(0));
    sandbox.run("convert broken.rdf --hdt-index -o out/a.hdt").exits(1);
    sandbox.run("convert missing.rdf --keep-going --hdt-index -o out/a.hdt").exits(1);
    assert_eq!(sandbox.tree("out"), old);

    sandbox.shell("chmod 640 out/a.hdt; rdfbulk convert b.rdf --hdt-index -o out/a.hdt").exits(0);
    assert_eq!(sandbox.tree("out"), new);
    let mode = sandbox.path("out").join(INDEX).metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o640);
    sandbox.run("convert a.rdf -o out/a.hdt").exits(0);
    assert_eq!(sandbox.tree("out"), Files::from([(HDT.into(), old[HDT].clone())]));
}

#[test]
fn what_cannot_work_is_refused_before_the_load() {
    let sandbox = Sandbox::with("in/a.rdf", broken(0));
    sandbox.write("b.hdt.index.v1-1", broken(0));
    sandbox.shell("mkdir null c.hdt.index.v1-1; ln -s /dev/null null/a.hdt").exits(0);
    let (before, long) = (sandbox.listing(), format!("-o {}.hdt", "n".repeat(245)));
    for (words, status, cause) in [
        ("-o a.nt", 2, "--hdt-index goes with --to hdt"),
        ("-o a.hdt.gz", 2, "not compressed"),
        ("--to hdt --compress zstd --output-dir out", 2, "not compressed"),
        ("--to hdt", 2, "not a stream"),
        ("--to hdt -o /dev/null", 2, "not a stream"),
        ("--to hdt --output-dir null", 2, "not a stream"),
        ("b.hdt.index.v1-1 -o b.hdt", 2, "refusing to overwrite the input"),
        ("-o c.hdt", 1, "c.hdt.index.v1-1: cannot write"),
        (&long, 1, ".index.v1-1: cannot write"),
        ("--dataset relative -o a.hdt", 2, "not an absolute IRI"),
    ] {
        let run = sandbox.run(&format!("convert --hdt-index in/a.rdf {words}"));
        run.exits(status).says(cause).prints("");
        assert_eq!(sandbox.listing(), before, "{words}");
    }
}

#[test]
fn the_index_lies_beside_the_target_of_a_link() {
    let sandbox = sandbox();
    sandbox.symlink("link.hdt", "out/a.hdt");
    sandbox.write("link.hdt.index.v1-1", "$HDT");
    let run = sandbox.run("convert b.rdf --hdt-index -o link.hdt").exits(0);
    run.says("link.hdt: it is a link").says("out/a.hdt.index.v1-1");
    assert_eq!(sandbox.tree("out"), result_of(&sandbox, "b.rdf --hdt-index"));
    assert!(!sandbox.path("link.hdt.index.v1-1").exists());
}

#[test]
fn a_pair_that_cannot_get_its_name_is_kept_under_another() {
    let sandbox = sandbox();
    let new = result_of(&sandbox, "b.rdf --hdt-index");
    let mut child = sandbox.spawn("convert - --format rdfxml --hdt-index -o out/a.hdt");
    // A pipe does not hold so much, so the load has begun when it is written.
    let mut input = child.stdin.take().unwrap();
    input.write_all(format!("{OPENING}{}", " ".repeat(4 << 20)).as_bytes()).unwrap();
    sandbox.shell("rm out/a.hdt; mkdir out/a.hdt").exits(0);
    input.write_all(format!("{}</rdf:RDF>", records(5)).as_bytes()).unwrap();
    drop(input);
    Run::from(child.wait_with_output().unwrap()).exits(1).says(".kept, with its index");
    let (names, contents): (Vec<_>, Vec<_>) = sandbox.tree("out").into_iter().unzip();
    assert_eq!(names[1], format!("{}.index.v1-1", names[0]));
    assert_eq!(contents, Vec::from_iter(new.into_values()));
}

#[test]
fn resuming_makes_the_index_and_the_dataset_that_are_asked_for() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    let converts = |words: &str, files: &[&str]| {
        let words = format!("convert a.rdf --to hdt --output-dir out --resume {words}");
        sandbox.run(&words).exits(0).says("1 file written");
        assert_eq!(sandbox.files_in("out"), files);
        sandbox.run(&words).exits(0).says("1 input up to date");
    };
    converts("", &[HDT]);
    converts("--hdt-index", &[HDT, INDEX]);
    fs::remove_file(sandbox.path("out").join(INDEX)).unwrap();
    converts("--hdt-index", &[HDT, INDEX]);
    sandbox.write(format!("out/{INDEX}"), "$HDT");
    converts("--hdt-index", &[HDT, INDEX]);
    converts("", &[HDT]);
    converts("--dataset e:one", &[HDT]);
    converts("--dataset e:two", &[HDT]);
    assert!(String::from_utf8_lossy(&sandbox.tree("out")[HDT]).contains("<e:two> "));
}

#[test]
fn a_partial_file_gets_no_index_and_leaves_the_old_pair() {
    let sandbox = sandbox();
    let old = sandbox.tree("out");
    sandbox.write("a.rdf", broken(7));
    sandbox.run("convert a.rdf --keep-going --to hdt --hdt-index --output-dir out").exits(1);
    let mut found = sandbox.tree("out");
    assert!(found.remove("a.hdt.partial").unwrap().starts_with(b"$HDT\x01"));
    assert_eq!(found, old);
}

/// Without that, it could come between the two renames of another run.
#[test]
fn a_run_without_an_index_waits_for_its_turn_too() {
    let sandbox = sandbox();
    sandbox.symlink("link", "out/a.hdt");
    let old = sandbox.tree("out");
    let name = format!(".rdfbulk-{:016x}.lock.part", xxh3_64(b"A.HDT"));
    let lock = File::create(sandbox.path("out").join(&name)).unwrap();
    lock.lock().unwrap();
    let mut child = sandbox.spawn("convert b.rdf --to hdt -o link");
    let new = result_of(&sandbox, "b.rdf");
    thread::sleep(Duration::from_millis(200));
    let mut found = sandbox.tree("out");
    found.remove(&name);
    lock.unlock().unwrap();
    assert!(exit_of(&mut child).success());
    assert_eq!((found, sandbox.tree("out")), (old, new));
}

#[test]
fn runs_that_end_or_overlap_at_random_moments_never_mix_two_graphs() {
    let (sandbox, mut random) = (sandbox(), fastrand::Rng::with_seed(1));
    sandbox.write("c.rdf", rdf(&records(7)));
    let jobs = ["a.rdf --hdt-index", "b.rdf --hdt-index", "c.rdf"];
    let started = Instant::now();
    let results = jobs.map(|words| result_of(&sandbox, words));
    let time = started.elapsed() / 3;
    for round in 0..90 {
        let spawn = |_| sandbox.spawn(&format!("convert {} -o out/a.hdt", jobs[random.usize(..3)]));
        let children: Vec<_> = (0..=round / 3 % 3).map(spawn).collect();
        thread::sleep(time.mul_f64(random.f64() * 1.5));
        let ending = [None, Some(Signal::TERM), Some(Signal::KILL)][round % 3];
        if let Some(signal) = ending {
            kill_process(Pid::from_child(&children[0]), signal).unwrap();
        }
        for child in children {
            let run = Run::from(child.wait_with_output().unwrap());
            assert!(run.status == Some(0) || run.status.is_none(), "round {round}: {}", run.err);
        }

        // Only `SIGKILL` can leave a file without its index, and the next whole run mends that.
        let is_whole = ending != Some(Signal::KILL);
        let mut found = sandbox.tree("out");
        found.retain(|name, _| is_whole || !name.starts_with(".rdfbulk-"));
        let expected = results.iter().find(|result| result[HDT] == found[HDT]).unwrap();
        assert!(found == *expected || !is_whole && found.len() == 1, "round {round}");
    }
}
