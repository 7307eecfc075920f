//! `--shard-size`.

use std::collections::HashMap;
use std::io::Write;

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::*;

/// A document whose first and last triples share a blank node.
fn around_a_blank_node(records: &str) -> String {
    let blank = |value| format!("<rdf:Description rdf:nodeID='b' e:p='{value}'/>");
    rdf(&[&blank("first"), records, &blank("last")].concat())
}

fn shard_names(stem: &str, count: usize, suffix: &str) -> Vec<String> {
    (1..=count).map(|n| format!("{stem}-shard-{n:05}.{suffix}")).collect()
}

fn sandbox_with_documents(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    (0..count).for_each(|n| sandbox.write(format!("in/{n:03}.rdf"), document(n)));
    std::fs::create_dir(sandbox.path("out")).unwrap();
    sandbox
}

#[test]
fn cuts_fall_between_documents_so_no_blank_node_is_in_two_files() {
    let sandbox = sandbox_with_documents(0);
    for n in 0..100 {
        let length = if n == 50 { 20_000 } else { 10 };
        sandbox.write(format!("in/{n:03}.rdf"), around_a_blank_node(&records(length)));
    }
    sandbox.run("convert -j 3 --chunk-size 20K --shard-size 5K in -o out/a.nt").exits(0);
    let names = sandbox.files_in("out");
    assert!(names.len() >= 8 && names == shard_names("a", names.len(), "nt"), "{names:?}");
    let shards: Vec<_> = names.iter().map(|name| sandbox.read(&format!("out/{name}"))).collect();
    let mut homes = HashMap::new();
    for (number, shard) in shards.iter().enumerate() {
        for label in shard.split_whitespace().filter(|word| word.starts_with("_:")) {
            assert_eq!(*homes.entry(label).or_insert(number), number);
        }
    }
    assert_eq!(homes.len(), 100);
    assert!(sandbox.run("convert --ordered in").out == shards.concat());
}

#[test]
fn skolemized_shards_have_about_the_size_and_each_reads_alone() {
    let sandbox = Sandbox::with("a.rdf", around_a_blank_node(&records(3000)));
    let whole = sandbox.run("convert --skolemize http://e/ a.rdf").exits(0).out;
    for (flags, suffix) in [("--to turtle", "ttl.zst"), ("", "rdf"), ("--sort", "nt.gz")] {
        std::fs::create_dir(sandbox.path(suffix)).unwrap();
        let words =
            format!("{flags} --skolemize http://e/ --shard-size 20K -o {suffix}/a.{suffix}");
        let run = sandbox.run(&format!("convert {words} a.rdf")).exits(0);
        let shards = sandbox.tree(suffix);
        assert!(shards.len() >= 3, "{flags}");
        run.says(&format!("written to {} shards", shards.len()));
        let mut triples = String::new();
        for (index, (name, bytes)) in shards.iter().enumerate() {
            triples += &sandbox.run(&format!("convert {suffix}/{name}")).exits(0).out;
            if suffix == "rdf" && index + 1 < shards.len() {
                assert!((18_000..23_000).contains(&bytes.len()), "{}", bytes.len());
            }
        }
        assert!(sorted_lines(&triples) == sorted_lines(&whole), "{flags}");
    }
}

#[test]
fn a_new_set_replaces_all_of_the_old_and_nothing_else() {
    let sandbox = sandbox_with_documents(5);
    let others = ["a-20240101.nt", "a-shard-00004.ttl", "b-shard-00004.nt"];
    others.iter().for_each(|name| sandbox.write(format!("out/{name}"), "other"));
    sandbox.run("convert --shard-size 1 in -o out/a.nt").exits(0).says("to 5 shards");
    std::fs::remove_file(sandbox.path("out/a-shard-00003.nt")).unwrap();
    sandbox.write("out/a-shard-00001.nt.part", "left by a killed job");
    sandbox.run("convert --shard-size 1M in -o out/a.nt").exits(0).says("to 1 shard");
    assert_eq!(sandbox.files_in("out"), [others[0], "a-shard-00001.nt", others[1], others[2]]);
    assert_eq!(sandbox.read("out/a-shard-00001.nt"), lines(5));
}

#[test]
fn a_failure_or_a_signal_leaves_the_old_set() {
    let sandbox = sandbox_with_documents(3);
    sandbox.run("convert --shard-size 1 in -o out/a.nt").exits(0);
    let old = sandbox.tree("out");
    let unfinished = format!("{OPENING}{}", records(MANY));
    let words = "convert --shard-size 100K --skolemize http://e/ - -o out/a.nt";
    sandbox.run_with_input(words, &unfinished).exits(1).says("[truncated]");
    assert_eq!(sandbox.tree("out"), old);

    let mut child = sandbox.spawn(words);
    child.stdin.as_mut().unwrap().write_all(unfinished.as_bytes()).unwrap();
    wait_until(|| std::fs::read_dir(sandbox.path("out")).unwrap().count() > old.len() + 1);
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(exit_of(&mut child).code(), None);
    assert_eq!(sandbox.tree("out"), old);
}

#[test]
fn an_old_shard_that_is_an_input_is_not_removed() {
    let sandbox = Sandbox::with("a-shard-00002.rdf", document(0));
    sandbox.run("convert --shard-size 1M . -o a.rdf").exits(2).says("overwrite the input");
    assert_eq!(sandbox.listing(), ["a-shard-00002.rdf"]);
}

#[test]
fn each_input_of_an_output_directory_has_its_own_set() {
    let sandbox = Sandbox::with("in/a.rdf", rdf(&records(3)));
    sandbox.write("in/b.rdf", format!("{OPENING}{}", records(2)));
    ["a", "b"].into_iter().for_each(|name| sandbox.backdate(&format!("in/{name}.rdf"), 1));
    let words =
        "convert --output-dir out --resume --keep-going --skolemize urn:x: --shard-size 1 in";
    sandbox.run(words).exits(1);
    let of_a = shard_names("a", 3, "nt");
    assert_eq!(sandbox.files_in("out"), [of_a.clone(), shard_names("b", 2, "nt.partial")].concat());
    sandbox.write("in/b.rdf", document(0));
    sandbox.run(words).exits(0).says("1 input up to date");
    assert_eq!(sandbox.files_in("out"), [of_a, shard_names("b", 1, "nt")].concat());
}
