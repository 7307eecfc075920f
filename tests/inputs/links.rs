//! Symbolic links that a search cannot follow.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use rdfbulk::{Code, Input};

use crate::harness::{Sandbox, document, line};
use crate::{load, options};

/// Runs `work` on a thread for which permissions hold, even if the tests run as root.
#[cfg(target_os = "linux")]
fn without_privileges<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let work = || {
        if rustix::process::geteuid().is_root() {
            rustix::thread::set_thread_uid(rustix::process::Uid::from_raw(65534)).unwrap();
        }
        work()
    };
    std::thread::scope(|scope| scope.spawn(work).join().unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_into_a_forbidden_directory_is_an_error_unless_it_is_excluded() {
    let sandbox = Sandbox::with("d/a.rdf", document(1));
    sandbox.write("private/more/b.rdf", document(2));
    sandbox.symlink("d/more", "../private/more");
    let allow = |name, mode| fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode));
    for (name, mode) in [("", 0o755), ("d", 0o755), ("d/a.rdf", 0o644), ("private", 0)] {
        allow(name, mode).unwrap();
    }
    let input = || Input::path(sandbox.path("d")).with_name("d");
    let [plain, included, excluded] = without_privileges(|| {
        [
            load(input, &options(|_| {})),
            load(input, &options(|options| options.include.push("*.rdf".into()))),
            load(input, &options(|options| options.exclude.push("more".into()))),
        ]
    });
    allow("private", 0o755).unwrap();
    for loaded in [plain, included] {
        assert_eq!(loaded.failed(), [("d/more", Code::Io)]);
        assert_eq!(loaded.error.unwrap().io_kind(), Some(std::io::ErrorKind::PermissionDenied));
    }
    assert_eq!((excluded.names(), excluded.warned()), (vec!["d/a.rdf"], vec![]));
}

#[test]
fn a_dangling_link_is_a_warning_unless_it_has_the_name_of_a_document() {
    let sandbox = Sandbox::with("d/a.rdf", document(1));
    let links = [("d/circle", "circle"), ("d/gone", "nowhere"), ("d/inside", "a.rdf/b")];
    for (link, target) in links.into_iter().chain([("d/old", "nowhere"), ("d/z.rdf", "nowhere")]) {
        sandbox.symlink(link, target);
    }
    let input = || Input::path(sandbox.path("d")).with_name("d");
    let loaded = load(input, &options(|options| options.exclude.push("old".into())));
    assert_eq!(loaded.warned(), links.map(|(link, _)| (link, Code::Io)));
    assert_eq!(loaded.failed(), [("d/z.rdf", Code::Io)]);
}

#[test]
fn the_command_shows_reports_and_counts_a_dangling_link() {
    let sandbox = Sandbox::with("d/z.rdf", document(1));
    sandbox.symlink("d/gone", "nowhere");
    for flags in ["", "--sort", "--strict -j 1"] {
        let run = sandbox.run(&format!("convert d --report faults {flags}")).exits(0);
        run.prints(line(1))
            .says("warning: d/gone: the link leads nowhere")
            .says("1 warning; 1 file passed over");
        assert!(sandbox.read("faults").contains("d/gone"));
    }
}
