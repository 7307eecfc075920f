//! `convert -o`.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::*;

#[test]
fn a_file_is_created_or_replaced_whole() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("old.nt", lines(100));
    for name in ["new.nt", "old.nt"] {
        sandbox.run(&format!("convert a.rdf -o {name}")).exits(0).prints("");
        assert_eq!(sandbox.read(name), line(0));
    }
    sandbox.run("convert a.rdf -o -").exits(0).prints(line(0));
    assert_eq!(sandbox.listing(), ["a.rdf", "new.nt", "old.nt"]);
}

#[test]
fn a_failure_leaves_the_target_as_it_was() {
    let sandbox = Sandbox::with("a.rdf", format!("{OPENING}{}", records(MANY)));
    sandbox.write("old.nt", "old");
    sandbox.run("convert a.rdf -o old.nt").exits(1).says("[truncated]");
    sandbox.run("convert a.rdf -o new.nt").exits(1);
    sandbox.run("convert --keep-going missing.rdf -o old.nt").exits(1).says("not written");
    assert_eq!(sandbox.read("old.nt"), "old");
    assert_eq!(sandbox.listing(), ["a.rdf", "old.nt"]);
}

#[test]
fn keep_going_writes_what_could_be_loaded() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    sandbox.write("b.rdf", document(1));
    sandbox.run("convert --keep-going --ordered a.rdf missing.rdf b.rdf -o out.nt").exits(1);
    assert_eq!(sandbox.read("out.nt"), lines(2));
}

#[test]
fn the_extension_chooses_the_compression() {
    for count in [0, 1, MANY] {
        let sandbox = Sandbox::with("a.rdf", rdf(&records(count)));
        let written = |name: &str| {
            sandbox.run(&format!("convert -j 3 a.rdf -o {name}")).exits(0);
            assert_ne!(sandbox.path(name).metadata().unwrap().len(), 0);
            File::open(sandbox.path(name)).unwrap()
        };
        let mut text = String::new();
        flate2::read::MultiGzDecoder::new(written("a.nt.GZ")).read_to_string(&mut text).unwrap();
        assert!(text == lines(count));
        assert!(zstd::decode_all(written("a.nt.zst")).unwrap() == text.as_bytes());
    }
}

#[test]
fn other_compression_is_refused_not_faked() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    for name in ["a.nt.bz2", "a.nt.XZ", ".xz", "a.zip", "a.tgz"] {
        sandbox.run(&format!("convert a.rdf -o {name}")).exits(2).says("use .gz");
    }
    assert_eq!(sandbox.listing(), ["a.rdf"]);
}

#[test]
fn an_impossible_target_is_refused_before_the_load() {
    let sandbox = Sandbox::new();
    sandbox.symlink("loop", "loop");
    for target in [".", "missing/out.nt", "missing/", "loop"] {
        let mut child = sandbox.spawn(&format!("convert - -o {target}"));
        exit_of(&mut child);
        Run::from(child.wait_with_output().unwrap()).exits(1).says("cannot write");
    }
}

#[test]
fn links_stay_links() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("sub/old.nt", "old");
    for target in ["old.nt", "new.nt"] {
        sandbox.symlink(&format!("sub/to-{target}"), target);
        sandbox.symlink(target, &format!("sub/to-{target}"));
        sandbox.run(&format!("convert a.rdf -o {target}")).exits(0);
        assert!(sandbox.path(target).is_symlink());
        assert_eq!(sandbox.read(&format!("sub/{target}")), line(0));
    }
}

#[test]
fn devices_pipes_and_descriptors_are_written_in_place() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    let script = "mkfifo pipe; cat pipe & rdfbulk convert a.rdf -o pipe && wait";
    sandbox.shell(script).exits(0).prints(line(0));
    assert!(sandbox.path("pipe").metadata().unwrap().file_type().is_fifo());
    sandbox.run("convert a.rdf -o /dev/null").exits(0).prints("");
    sandbox.shell("echo old > log; rdfbulk convert a.rdf -o /dev/stdout >> log").exits(0);
    assert_eq!(sandbox.read("log"), format!("old\n{}", line(0)));
}

#[test]
fn permissions_are_the_old_files_or_follow_the_umask() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    let mode = || sandbox.path("out.nt").metadata().unwrap().permissions().mode() & 0o777;
    sandbox.shell("umask 027; rdfbulk convert a.rdf -o out.nt").exits(0);
    assert_eq!(mode(), 0o640);
    fs::set_permissions(sandbox.path("out.nt"), Permissions::from_mode(0o664)).unwrap();
    sandbox.shell("umask 077; rdfbulk convert a.rdf -o out.nt").exits(0);
    assert_eq!(mode(), 0o664);
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::with("in/deep/a.rdf", document(0));
    sandbox.write("in/b.txt", document(1));
    sandbox.write("outside", document(2));
    sandbox.symlink("in/c.rdf", "../outside");
    sandbox.symlink("in/deep/up", "..");
    sandbox.symlink("soft", "in/deep/a.rdf");
    fs::hard_link(sandbox.path("in/deep/a.rdf"), sandbox.path("hard")).unwrap();
    for words in [
        "in/deep/a.rdf -o ./in/deep/../deep/a.rdf",
        "in/deep/a.rdf -o soft",
        "soft -o hard",
        "in -o in/deep/a.rdf",
        "in -o hard",
        "in -o outside",
        "in --concatenated -o in/b.txt",
        "- -o outside < outside",
        "outside >> outside",
    ] {
        sandbox.shell(&format!("rdfbulk convert {words}")).exits(2).says("overwrite the input");
    }
    sandbox.run("convert --ordered in/deep/a.rdf in/b.txt outside").exits(0).prints(lines(3));
}

#[test]
fn the_output_may_lie_among_the_inputs() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.symlink("root", "/");
    for name in ["out.nt", "out.nt", "out.txt", "out.txt"] {
        sandbox.run(&format!("convert . -o {name}")).exits(0);
        assert_eq!(sandbox.read(name), line(0));
    }
}

#[test]
fn a_file_that_cannot_grow_is_an_error_and_replaces_nothing() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(1000)));
    sandbox.write("out.nt", "old");
    let script = "trap '' XFSZ; ulimit -f 8; rdfbulk convert a.rdf -o out.nt";
    sandbox.shell(script).exits(1).says("out.nt: cannot write");
    assert_eq!(sandbox.read("out.nt"), "old");
    assert_eq!(sandbox.listing(), ["a.rdf", "out.nt"]);
}

#[test]
fn a_signal_leaves_no_half_file() {
    let sandbox = Sandbox::with("out.nt", "old");
    for signal in [Signal::INT, Signal::TERM] {
        let mut child = sandbox.spawn("convert - -o out.nt");
        // This is more than a pipe holds, so the load is under way when the write returns.
        let unfinished = format!("{OPENING}{}", records(MANY));
        child.stdin.as_mut().unwrap().write_all(unfinished.as_bytes()).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        // Background jobs inherit an ignored SIGINT, so something must follow that ends them.
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        assert!(exit_of(&mut child).signal().is_some());
        assert_eq!(sandbox.read("out.nt"), "old");
        assert_eq!(sandbox.listing(), ["out.nt"]);
    }
}
