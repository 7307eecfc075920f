//! What an output replaces, and what it cannot.

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::harness::*;

#[test]
fn an_output_that_the_next_load_would_read_draws_a_warning() {
    for (words, is_read) in [
        ("d -o d/all.rdf", true),
        ("d -o link/deep/all.owl.gz", true),
        ("d --shard-size 1M -o d/all.rdf", true),
        ("d --to rdfxml --output-dir d/out", true),
        ("d --include * -o d/all.nt", true),
        ("d -o d/all.nt", false),
        ("d --exclude all.* -o d/deep/all.rdf", false),
        ("d/deep/a.rdf -o d/all.rdf", false),
        ("d -o all.rdf", false),
    ] {
        let sandbox = Sandbox::with("d/deep/a.rdf", document(0));
        sandbox.symlink("link", "d");
        let run = sandbox.run(&format!("convert {words}")).exits(0);
        let warnings = run.err.matches("the next load of that directory").count();
        assert_eq!(warnings, usize::from(is_read), "{words}: {}", run.err);
    }
}

#[test]
fn failures_and_an_empty_document_replace_nothing() {
    let sandbox = Sandbox::with("in/broken.rdf", "<oops");
    sandbox.write("in/empty.rdf", rdf(""));
    sandbox.write("a.nt", "old");
    sandbox.write("b-shard-00001.nt", "old");
    for words in ["-o a.nt", "--sort -o a.nt", "--shard-size 1M -o b.nt"] {
        sandbox.run(&format!("convert --keep-going in {words}")).exits(1).says("not written");
    }
    assert_eq!(["a.nt", "b-shard-00001.nt"].map(|name| sandbox.read(name)), ["old", "old"]);
    sandbox.run("convert --keep-going in/empty.rdf -o a.nt").exits(0);
    assert_eq!(sandbox.read("a.nt"), "");
}

#[test]
fn two_outputs_that_meet_through_a_link_are_refused() {
    for (link, target, flags) in [
        ("out/y", "x", ""),
        ("out/y", "x", "--shard-size 1M"),
        ("out/b.nt", "x/a.nt", ""),
        ("out/b.nt", "../out/y/a.nt", ""),
    ] {
        let sandbox = Sandbox::with("out/x/README", "");
        for (n, name) in ["x/a", "y/a", "b"].into_iter().enumerate() {
            sandbox.write(format!("in/{name}.rdf"), document(n));
        }
        sandbox.symlink(link, target);
        let run = sandbox.run(&format!("convert {flags} --output-dir out in"));
        run.exits(2).says("leads to the same place");
        assert_eq!(sandbox.files_in("out/x"), ["README"]);
    }
}

#[test]
fn the_indexes_of_a_replaced_hdt_file_go_with_it() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("out/a.hdt", "old");
    sandbox.symlink("link.hdt", "out/a.hdt");
    for (words, index) in [
        ("-o out/a.hdt", "out/a.hdt.index.v1-1"),
        ("-o out/a.hdt", "out/a.hdt.index"),
        ("-o out/a.hdt", "out/a.hdt.index.v3-rust-cache"),
        ("-o link.hdt", "out/a.hdt.index.v1-1"),
        ("-o link.hdt", "link.hdt.index.v1-1"),
        ("-o b.hdt.gz", "bhdt.index.v1-1"),
        ("-o b.hdt.gz", "b.hdt.index.v1-1"),
        ("--to hdt -o plain", "plain.index.v1-1"),
        ("--to hdt --output-dir out", "out/a.hdt.index.v1-1"),
    ] {
        sandbox.write(index, "$HDT");
        sandbox.run(&format!("convert missing.rdf {words}")).exits(1);
        assert!(sandbox.path(index).exists(), "{index}");
        sandbox.run(&format!("convert a.rdf {words}")).exits(0);
        assert!(!sandbox.path(index).exists(), "{index}");
    }
    let others = ["a.hdt.index", "a.hdt.index.v1-1.bak"];
    others.iter().for_each(|name| sandbox.write(format!("out/{name}"), "notes"));
    sandbox.run("convert a.rdf -o out/a.hdt").exits(0);
    assert_eq!(sandbox.files_in("out"), ["a.hdt", others[0], others[1]]);
    sandbox.write("out/a.hdt.index.v1-1", "$HDT");
    let run = sandbox.run("convert a.rdf -o out/a.hdt.gz").exits(0);
    run.says("out/a.hdt: hdt-java reads it").says("remove it and its indexes");
    assert!(sandbox.path("out/a.hdt.index.v1-1").exists());
}

#[test]
fn a_file_and_the_shards_of_its_name_replace_each_other() {
    for words in ["in/a.rdf -o out/a.nt", "in --output-dir out --resume"] {
        let sandbox = Sandbox::with("in/a.rdf", rdf(&records(2)));
        sandbox.write("out/a.nt", "old");
        let run = sandbox.run(&format!("convert --shard-size 1 --skolemize urn:x: {words}"));
        run.exits(0).says("warning: out/a.nt: it gives way to out/a-shard-00001.nt");
        assert_eq!(sandbox.files_in("out"), ["a-shard-00001.nt", "a-shard-00002.nt"]);
        let run = sandbox.run(&format!("convert {words}"));
        run.exits(0).says("warning: out/a-shard-00001.nt: it and the other shards give way");
        assert_eq!(sandbox.tree("out"), [("a.nt".to_owned(), lines(2).into_bytes())].into());
    }
}

#[test]
fn a_file_is_cut_into_its_shards_and_joined_again_without_losing_an_input() {
    let sandbox = Sandbox::with("a.nt", lines(2));
    let all = ["a-shard-00001.nt", "a-shard-00002.nt", "a.nt"];
    let run = sandbox.run("convert a.nt --shard-size 1 --skolemize urn:x: -o a.nt");
    run.exits(0).says("warning: a.nt: it is not removed, as it is the input");
    assert_eq!(sandbox.listing(), all);
    sandbox.run("convert a-shard-00002.nt -o a.nt").exits(0).says("it is not removed");
    assert_eq!(sandbox.listing(), all);
    assert_eq!(sandbox.read("a.nt"), line(1));
}

#[test]
fn an_output_with_the_name_of_a_shard_is_no_shard_of_its_neighbour() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.write("in/a-shard-00001.rdf", document(1));
    for (flags, expected) in [
        ("", ["a-shard-00001.nt", "a.nt"]),
        ("--shard-size 1M", ["a-shard-00001-shard-00001.nt", "a-shard-00001.nt"]),
    ] {
        for _ in 0..2 {
            let run = sandbox.run(&format!("convert -j 1 {flags} --output-dir out in")).exits(0);
            assert!(!run.err.contains("warning"), "{}", run.err);
            assert_eq!(sandbox.files_in("out"), expected);
        }
        fs::remove_dir_all(sandbox.path("out")).unwrap();
    }
    for name in ["a-shard-00001", "a"] {
        sandbox.run(&format!("convert --output-dir out in/{name}.rdf")).exits(0);
    }
    assert_eq!(sandbox.files_in("out"), ["a-shard-00001.nt", "a.nt"]);
}

#[test]
fn a_shard_that_the_output_leads_to_is_not_removed() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("a-shard-00001.nt", "old");
    sandbox.symlink("a.nt", "a-shard-00001.nt");
    sandbox.run("convert a.rdf -o a.nt").exits(0).says("as the output leads to it");
    assert_eq!(sandbox.read("a.nt"), line(0));
}

#[test]
fn a_partial_output_is_kept_beside_what_a_link_leads_to() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    sandbox.write("volume/b.nt", "old");
    fs::create_dir(sandbox.path("out")).unwrap();
    sandbox.symlink("out/a.nt", "../volume/b.nt");
    sandbox.run("convert --keep-going --output-dir out a.rdf").exits(1);
    assert_eq!(sandbox.read("volume/b.nt.partial"), line(0));
    sandbox.write("a.rdf", document(1));
    sandbox.run("convert --output-dir out a.rdf").exits(0);
    assert_eq!(sandbox.files_in("volume"), ["b.nt"]);
}

/// The command as a user whom permissions bind, in a directory that all may write to.
fn unprivileged(sandbox: &Sandbox, words: &str) -> Command {
    const NOBODY: u32 = 65534;
    if !rustix::process::geteuid().is_root() {
        return sandbox.command(words);
    }
    // The other user may be unable to reach the directory of the build.
    sandbox.shell("chmod a+rwx . && { test -e command || cp \"$0\" command; }").exits(0);
    let mut command = Command::new(sandbox.path("command"));
    command.args(words.split(' ')).current_dir(sandbox.path("")).uid(NOBODY).gid(NOBODY);
    command
}

#[test]
fn a_write_protected_file_is_neither_replaced_nor_removed() {
    let sandbox = Sandbox::with("z.nt", "old");
    ["a.rdf", "z.rdf"].into_iter().for_each(|name| sandbox.write(name, document(0)));
    fs::set_permissions(sandbox.path("z.nt"), Permissions::from_mode(0o444)).unwrap();
    let run = |words| Run::of(&mut unprivileged(&sandbox, words));
    run("convert a.rdf z.rdf --output-dir .").exits(1).says("z.nt: cannot write");
    assert!(!sandbox.path("a.nt").exists());
    run("convert z.rdf --shard-size 1M -o z.nt").exits(0).says("z.nt: it is not removed");
    assert_eq!(sandbox.read("z.nt"), "old");
}

#[test]
fn later_output_to_a_redirected_descriptor_follows_ours() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.shell("{ rdfbulk convert a.rdf -o /dev/stdout; echo end; } > log").exits(0);
    assert_eq!(sandbox.read("log"), line(0) + "end\n");
}

/// The command must end while its standard input is still open.
fn refused_before_the_load(command: &mut Command) -> Run {
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    exit_of(&mut child);
    Run::from(child.wait_with_output().unwrap()).exits(1)
}

#[test]
fn a_mounted_file_is_refused_before_the_load() {
    let sandbox = Sandbox::with("mounted", "old");
    if sandbox.shell("unshare -rm mount --bind mounted mounted").status != Some(0) {
        return eprintln!("left out, as this system lets the test mount nothing");
    }
    for (name, words) in [("a.nt", "a.nt"), ("b-shard-00002.nt", "b.nt --shard-size 1M")] {
        sandbox.write(name, "");
        let script = format!("mount --bind mounted {name} && exec \"$0\" convert - -o {words}");
        let mut command = Command::new("unshare");
        command.args(["-rm", "sh", "-c", &script, BINARY]).current_dir(sandbox.path(""));
        refused_before_the_load(&mut command).says(&format!("{name}: cannot write: it is a mount"));
    }
    assert_eq!(sandbox.read("mounted"), "old");

    // A link on a read-only file system is no obstacle to replacing what it leads to.
    sandbox.write("a.rdf", document(0));
    let script = "mount --bind -o ro fixed fixed && exec \"$0\" convert a.rdf --output-dir fixed";
    sandbox.shell("mkdir fixed && ln -s ../mounted fixed/a.nt").exits(0);
    sandbox.shell(&format!("unshare -rm sh -c '{script}' \"$0\"")).exits(0);
    assert_eq!(sandbox.read("mounted"), line(0));
}

#[test]
#[cfg(target_os = "linux")]
fn the_file_of_another_user_in_a_sticky_directory_is_refused_before_the_load() {
    if !rustix::process::geteuid().is_root() {
        return eprintln!("left out, as only root can act as two users");
    }
    let sandbox = Sandbox::with("a.nt", "old");
    fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o1777)).unwrap();
    fs::set_permissions(sandbox.path("a.nt"), Permissions::from_mode(0o666)).unwrap();
    let mut command = unprivileged(&sandbox, "convert - -o a.nt");
    refused_before_the_load(&mut command).says("in a sticky directory");
    assert_eq!(sandbox.read("a.nt"), "old");
}

#[test]
fn the_work_is_kept_if_the_output_cannot_be_replaced_at_the_end() {
    for (flags, blocked) in
        [("", "a.nt"), ("--shard-size 1M --skolemize urn:x:", "a-shard-00002.nt")]
    {
        let sandbox = Sandbox::with("a-shard-00001.nt", "old");
        let mut child = sandbox.spawn(&format!("convert {flags} - -o a.nt"));
        let mut input = child.stdin.take().unwrap();
        // This is more than a pipe holds, so the load is under way when the write returns.
        input.write_all(format!("{OPENING}{}", records(MANY)).as_bytes()).unwrap();
        sandbox.write(format!("{blocked}/file"), "in the way");
        input.write_all(b"</rdf:RDF>").unwrap();
        drop(input);
        let run = Run::from(child.wait_with_output().unwrap()).exits(1).says(" kept ");

        let (kept, others): (Vec<_>, Vec<_>) =
            sandbox.tree(".").into_iter().partition(|(name, _)| name.contains(".kept"));
        run.says(kept[0].0.split('/').next().unwrap());
        assert!(kept.into_iter().flat_map(|(_, bytes)| bytes).eq(lines(MANY).bytes()), "{flags}");
        let others: Vec<_> = others.into_iter().map(|(_, bytes)| bytes).collect();
        assert_eq!(others, [&b"old"[..], b"in the way"]);
    }
}
