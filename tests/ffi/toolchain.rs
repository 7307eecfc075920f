//! Builds C and C++ programs against the shared library that cargo has built for this test.

use std::env::{self, consts};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap()
}

pub fn shared_library() -> PathBuf {
    let name = format!("{}rdfbulk{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let own = || env::current_exe().unwrap().with_file_name(name);
    env::var_os("RDFBULK_TEST_LIBRARY").map_or_else(own, PathBuf::from)
}

fn words(variable: &str) -> Vec<String> {
    env::var(variable).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
}

/// Runs a command that must succeed with nothing on standard error, and returns its output.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty(),
        "{command:?}: {}\n{errors}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The compiler for a standard such as `c99` or `c++17`, with the headers of `include`.
pub fn compiler(standard: &str, include: &str) -> Command {
    let (variable, default) = if standard.contains("++") { ("CXX", "c++") } else { ("CC", "cc") };
    let mut words_of_compiler = words(variable).into_iter();
    let mut command = Command::new(words_of_compiler.next().as_deref().unwrap_or(default));
    command.args(words_of_compiler).arg(format!("-std={standard}"));
    command.args(["-g", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]);
    command.args(words("RDFBULK_TEST_FLAGS")).arg("-I").arg(in_repository(include));
    command
}

/// An executable in a directory of its own, in which it runs.
pub struct Program {
    directory: TempDir,
}

impl Program {
    /// Finishes a compiler's command that has its sources.
    pub fn build(compiler: &mut Command) -> Self {
        let directory = TempDir::new().unwrap();
        output_of(
            compiler.args(["-pthread", "-ldl"]).arg("-o").arg(directory.path().join("program")),
        );
        Self { directory }
    }

    /// Like [`Self::build`], with the library.
    pub fn link(compiler: &mut Command) -> Self {
        let library = shared_library();
        let search_path = format!("-Wl,-rpath,{}", library.parent().unwrap().display());
        Self::build(compiler.arg(library).arg(search_path))
    }

    /// `ffi-tests/NAME.c` with the support code, and the header in `include`.
    pub fn of_test(name: &str, include: &str) -> Self {
        let source = |name| in_repository(&format!("ffi-tests/{name}.c"));
        Self::link(compiler("c99", include).args([name, "support", "transcript"].map(source)))
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.directory.path().join(name), content).unwrap();
    }

    /// Returns what the program prints. The library itself must print nothing. Standard input is
    /// the file `input`, if that has been written.
    pub fn run(&self, arguments: &[&dyn AsRef<OsStr>]) -> String {
        let mut line = words("RDFBULK_TEST_RUNNER");
        line.push("./program".to_owned());
        let mut command = Command::new("env");
        if let Ok(input) = std::fs::File::open(self.directory.path().join("input")) {
            command.stdin(input);
        }
        output_of(command.args(line).args(arguments).current_dir(&self.directory))
    }
}
