//! Runs that are killed, or that overlap, leave the old result or a new one, whole.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::*;

type Files = BTreeMap<String, Vec<u8>>;

const SHARDS: &str = "--shard-size 1 --skolemize urn:x:";

/// What a user sees: all but the hidden files of unfinished work.
fn visible(sandbox: &Sandbox, directory: &str) -> Files {
    let mut files = sandbox.tree(directory);
    files.retain(|name, _| !name.contains(".rdfbulk-"));
    files
}

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// A way to fill the directory `out`, and what that gives.
struct Job {
    words: String,
    result: Files,
    time: Duration,
}

impl Job {
    fn new(sandbox: &Sandbox, words: String) -> Self {
        sandbox.shell("rm -rf out; mkdir out").exits(0);
        let started = Instant::now();
        sandbox.run(&words).exits(0);
        Self { time: started.elapsed(), result: sandbox.tree("out"), words }
    }
}

/// Four conversions to one output: two sets of shards of different lengths, one shard, and a file.
fn jobs_on_one_output(sandbox: &Sandbox) -> Vec<Job> {
    let kinds = [(SHARDS, 30), (SHARDS, 17), (SHARDS, 1), ("", 9)].into_iter().enumerate();
    let job = |(index, (flags, count)): (usize, (&str, usize))| {
        let records: String = (0..count).map(|n| record(100 * index + n)).collect();
        sandbox.write(format!("{index}.rdf"), rdf(&records));
        Job::new(sandbox, format!("convert -q {flags} {index}.rdf -o out/a.nt"))
    };
    kinds.map(job).collect()
}

#[test]
fn runs_on_one_output_that_end_or_overlap_at_random_moments_leave_one_whole_result() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(20));
    let jobs = jobs_on_one_output(&sandbox);
    for round in 0..120 {
        let mut allowed = vec![visible(&sandbox, "out")];
        let chosen: Vec<_> = (0..random.usize(1..=3)).map(|_| &jobs[random.usize(..4)]).collect();
        let mut children = Vec::new();
        for job in &chosen {
            allowed.push(job.result.clone());
            children.push(sandbox.spawn(&job.words));
            thread::sleep(job.time.mul_f64(random.f64() * if random.bool() { 1.5 } else { 0.1 }));
        }
        let ending = [None, Some(Signal::TERM), Some(Signal::KILL)][round % 3];
        ending.into_iter().for_each(|ending| signal(&children[children.len() - 1], ending));
        for child in children {
            let run = Run::from(child.wait_with_output().unwrap());
            assert!(run.status == Some(0) || run.status.is_none(), "round {round}: {}", run.err);
        }

        let mut found = sandbox.tree("out");
        if ending == Some(Signal::KILL) {
            found = whole_after_a_kill(&sandbox, &allowed);
        }
        assert!(allowed.contains(&found), "round {round}: {:?}", found.keys());
        assert!(ending.is_some() || allowed[1..].contains(&found), "round {round}");
    }
}

/// `SIGKILL` can come between two renames. A first shard must even then mark a whole set, and any
/// next run must find one. Gives what that run finds.
fn whole_after_a_kill(sandbox: &Sandbox, allowed: &[Files]) -> Files {
    let forms = || -> (Files, Files) {
        visible(sandbox, "out").into_iter().partition(|(name, _)| name == "a.nt")
    };
    let (_, shards) = forms();
    assert!(!shards.contains_key("a-shard-00001.nt") || allowed.contains(&shards));
    sandbox.run(&format!("convert {SHARDS} missing.rdf -o out/a.nt")).exits(1);
    assert_eq!(sandbox.tree("out"), visible(sandbox, "out"));
    // One form is removed only after the other is whole, so both may be there.
    match forms() {
        (file, _) if !file.is_empty() => {
            sandbox.shell("rm -f out/a-shard-*").exits(0);
            file
        }
        (_, shards) => shards,
    }
}

#[test]
fn a_signal_while_shards_change_places_leaves_the_new_set() {
    let sandbox = Sandbox::with("old.rdf", rdf(&records(400)));
    sandbox.write("new.rdf", rdf(&(1000..1300).map(record).collect::<String>()));
    let [new, old] = ["new", "old"]
        .map(|name| Job::new(&sandbox, format!("convert -q {SHARDS} {name}.rdf -o out/a.nt")));
    for ending in [Signal::TERM, Signal::KILL] {
        let mut child = sandbox.spawn(&new.words);
        let first = sandbox.path("out/a-shard-00001.nt");
        while first.exists() && child.try_wait().unwrap().is_none() {}
        if child.try_wait().unwrap().is_none() {
            signal(&child, ending);
        }
        exit_of(&mut child);
        if ending == Signal::KILL {
            sandbox.run("convert missing.rdf -o out/a.nt").exits(1);
        }
        assert!(sandbox.tree("out") == new.result, "{ending:?}");
        sandbox.run(&old.words).exits(0);
    }
}

#[test]
fn of_two_runs_on_one_set_of_shards_the_last_to_end_wins() {
    let sandbox = Sandbox::with("b.rdf", rdf(&records(3)));
    let words = "convert --shard-size 200K --skolemize urn:x: -o out/a.nt";
    sandbox.write("a.rdf", rdf(&records(MANY)));
    let [slow, quick] = ["a", "b"].map(|name| Job::new(&sandbox, format!("{words} {name}.rdf")));

    let mut child = sandbox.spawn(&format!("{words} -"));
    let mut input = child.stdin.take().unwrap();
    input.write_all(format!("{OPENING}{}", records(MANY)).as_bytes()).unwrap();
    wait_until(|| sandbox.files_in("out").len() > quick.result.len() + 2);
    sandbox.run(&quick.words).exits(0);
    assert!(visible(&sandbox, "out") == quick.result);
    input.write_all(b"</rdf:RDF>").unwrap();
    drop(input);
    Run::from(child.wait_with_output().unwrap()).exits(0);
    assert!(sandbox.tree("out") == slow.result);
}

/// Conversions of two versions of the same files into one directory.
fn jobs_on_one_directory(sandbox: &Sandbox, flags: &str) -> [Job; 2] {
    [0, 1].map(|version| {
        for n in 0..12 {
            let records: String =
                (0..2 + (n + version) % 3).map(|n| record(10 * version + n)).collect();
            sandbox.write(format!("v{version}/{}/{n:02}.rdf", n % 2), rdf(&records));
        }
        Job::new(sandbox, format!("convert -q {flags} --output-dir out --resume v{version}"))
    })
}

#[test]
fn runs_on_one_directory_that_end_or_overlap_at_random_moments_leave_one_whole_result() {
    let mut random = fastrand::Rng::with_seed(20);
    for flags in ["", SHARDS] {
        let sandbox = Sandbox::new();
        let jobs = jobs_on_one_directory(&sandbox, flags);
        for round in 0..16 {
            let (one, other) = (&jobs[random.usize(..2)], &jobs[random.usize(..2)]);
            let first = sandbox.spawn(&one.words);
            thread::sleep(one.time.mul_f64(random.f64()));
            let second = sandbox.spawn(&other.words);
            let ending = [None, None, Some(Signal::TERM), Some(Signal::KILL)][round % 4];
            ending.into_iter().for_each(|ending| signal(&first, ending));
            let [first, second] = [first, second].map(|child| child.wait_with_output().unwrap());
            assert!(first.status.success() || ending.is_some(), "round {round}: {first:?}");
            Run::from(second).exits(0);
            if ending.is_some() {
                // The first may have been the later one to begin.
                sandbox.run(&other.words).exits(0);
            }
            let found = sandbox.tree("out");
            assert!(found == other.result || ending.is_none() && found == one.result, "{round}");
        }
    }
}

#[test]
fn a_run_waits_only_for_one_that_has_an_output_in_common_with_it() {
    let sandbox = Sandbox::with("old/a.rdf", rdf(&invalid_iris(20_000)));
    sandbox.write("old/b.rdf", document(0));
    sandbox.write("new/b.rdf", document(1));
    sandbox.write("c.rdf", document(2));
    // Its warnings are more than the pipe holds, so it cannot end until they are read.
    let mut old = sandbox.spawn("convert -j 1 --max-warnings 99999 --output-dir out old");
    let first_line = |child: &mut Child| {
        BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap()
    };
    assert!(first_line(&mut old).starts_with("warning: old/a.rdf"));
    sandbox.run("convert --output-dir out c.rdf").exits(0);
    let mut new = sandbox.spawn("convert --output-dir ./out/ new");
    assert_eq!(first_line(&mut new), "./out/: waiting for another run that writes there");
    for child in [old, new] {
        assert!(child.wait_with_output().unwrap().status.success());
    }
    assert_eq!(sandbox.files_in("out"), ["a.nt", "b.nt", "c.nt"]);
    assert_eq!(sandbox.read("out/b.nt"), line(1));
}
