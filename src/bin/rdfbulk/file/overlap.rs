//! Refuses an output that is also an input or the report, under whatever name.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rdfbulk::Options;

use crate::failure::Failure;
use crate::stdio;

/// The device and inode of a regular file. Other files are not damaged by being written.
type Identity = (u64, u64);

fn identity(metadata: &Metadata) -> Option<Identity> {
    metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
}

fn identity_of(metadata: io::Result<Metadata>) -> Option<Identity> {
    identity(&metadata.ok()?)
}

fn refusal(output: &Path, role: &str, other: &Path) -> Failure {
    let (output, other) = (output.display(), other.display());
    Failure::usage(format!("{output}: refusing to overwrite the {role} {other}"))
}

/// Checks one output. In `output` and `inputs`, `None` is the standard stream.
pub fn refuse(
    output: Option<&Path>,
    inputs: &[Option<&Path>],
    options: &Options,
) -> Result<(), Failure> {
    let Some(output) = output else {
        // After a redirection the shell has done its harm, so no search is spent on it.
        let files = inputs.iter().copied().filter(|input| !input.is_some_and(Path::is_dir));
        let stream = identity_of(stdio::output()?.0.metadata());
        let outputs = stream.map(|stream| (stream, Path::new(stdio::OUTPUT_NAME)));
        return search(&outputs.into_iter().collect(), files, options);
    };
    refuse_any(&[output.to_owned()], None, inputs, options)
}

/// Checks the files that a command may replace or remove.
pub fn refuse_any(
    outputs: &[PathBuf],
    report: Option<&Path>,
    inputs: &[Option<&Path>],
    options: &Options,
) -> Result<(), Failure> {
    let report = Protected::with_report(report);
    outputs.iter().try_for_each(|output| report.refuse(output))?;
    let existing = outputs.iter().filter_map(|path| Some((identity_of(path.metadata())?, &**path)));
    search(&existing.collect(), inputs.iter().copied(), options)
}

fn search<'a>(
    outputs: &HashMap<Identity, &Path>,
    inputs: impl Iterator<Item = Option<&'a Path>>,
    options: &Options,
) -> Result<(), Failure> {
    if outputs.is_empty() {
        return Ok(());
    }
    let check = |input: &Path, metadata| {
        let output = identity_of(metadata).and_then(|identity| outputs.get(&identity));
        output.map_or(Ok(()), |output| Err(refusal(output, "input", input)))
    };
    for input in inputs {
        let Some(root) = input else {
            check(Path::new(stdio::INPUT_NAME), stdio::input()?.0.metadata())?;
            continue;
        };
        // The load will tell of what cannot be listed.
        for file in options.files(root)?.flatten() {
            check(file.path(), file.path().metadata())?;
        }
    }
    Ok(())
}

/// Files that no output may replace, for a caller who has listed the inputs already.
pub struct Protected(HashMap<Identity, (&'static str, PathBuf)>);

impl Protected {
    pub fn with_report(report: Option<&Path>) -> Self {
        let entry =
            |path: &Path| Some((identity_of(path.metadata())?, ("report", path.to_owned())));
        Self(report.and_then(entry).into_iter().collect())
    }

    pub fn add_input(&mut self, path: &Path, metadata: &Metadata) {
        self.0.extend(identity(metadata).map(|identity| (identity, ("input", path.to_owned()))));
    }

    pub fn refuse(&self, output: &Path) -> Result<(), Failure> {
        let found = identity_of(output.metadata()).and_then(|identity| self.0.get(&identity));
        found.map_or(Ok(()), |(role, path)| Err(refusal(output, role, path)))
    }
}
