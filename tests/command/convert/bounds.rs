//! A sorted conversion keeps to `--memory` and to twice its input on disk, whatever its terms.

use std::fs;
use std::process::Child;

use crate::harness::*;

/// What the manual allows beside `--memory` is 128 MiB. These inputs are too small to reach that, so
/// they get less.
const ALLOWANCE_IN_MIB: u64 = 72;

fn noise(rng: &mut fastrand::Rng, length: usize) -> String {
    (0..length).map(|_| rng.alphanumeric()).collect()
}

fn literals(count: usize, mut text: impl FnMut() -> String) -> String {
    (0..count).map(|n| format!("<http://e/{n}> <http://e/p> \"{}\" .\n", text())).collect()
}

/// The peak of resident memory so far in MiB, and the size of the temporary file, which never shrinks.
fn usage(child: &Child) -> Option<(u64, u64)> {
    let files =
        fs::read_dir(format!("/proc/{}/fd", child.id())).ok()?.flatten().map(|it| it.path());
    let is_unnamed = |path: &_| fs::read_link(path).is_ok_and(|it| !it.exists() && it.has_root());
    let disk = files.filter(is_unnamed).filter_map(|it| fs::metadata(it).ok()).map(|it| it.len());
    Some((crate::memory::status(child, "VmHWM:")? as u64 >> 10, disk.sum()))
}

/// All sorting is over when the first byte comes, and the command then waits for its reader.
fn assert_bounds(input: &str, memory_in_mib: u64, threads: usize, must_spill: bool) {
    let sandbox = Sandbox::with("a.nt", input);
    for output in ["--to hdt", "--sort"] {
        let words = format!("convert a.nt {output} --memory {memory_in_mib}M -j {threads}");
        let mut child = sandbox.command(&words).spawn().unwrap();
        let (mut peak, mut disk) = (0, 0);
        crate::memory::read_output(&mut child, 1 << 14, |child| {
            if let Some(now) = usage(child) {
                (peak, disk) = (peak.max(now.0), disk.max(now.1));
            }
        });
        let written = format!("{} distinct triples", input.lines().count());
        let run = Run::from(child.wait_with_output().unwrap()).exits(0);
        assert!(run.err.replace(',', "").contains(&written), "{}", run.err);
        assert!((1..=memory_in_mib + ALLOWANCE_IN_MIB).contains(&peak), "{words}: {peak} MiB");
        assert!(
            disk <= 2 * input.len() as u64 && (disk > 0 || !must_spill),
            "{words}: {disk} bytes"
        );
    }
}

#[test]
fn literals_that_share_a_long_start() {
    let mut rng = fastrand::Rng::with_seed(1);
    let start = "0.5 1.5, ".repeat(3400);
    assert_bounds(&literals(1500, || start.clone() + &noise(&mut rng, 100)), 8, 2, false);
}

#[test]
fn huge_literals() {
    let mut rng = fastrand::Rng::with_seed(2);
    assert_bounds(&literals(100, || noise(&mut rng, 100).repeat(5000)), 8, 2, false);
}

#[test]
fn many_threads() {
    let mut rng = fastrand::Rng::with_seed(3);
    assert_bounds(&literals(100_000, || noise(&mut rng, 10).repeat(30)), 16, 64, false);
}

#[test]
fn literals_that_do_not_compress_in_several_passes() {
    let mut rng = fastrand::Rng::with_seed(4);
    assert_bounds(&literals(2000, || noise(&mut rng, 5000)), 1, 2, true);
}
