//! `convert --output-dir`: a conversion for each input file.

mod plan;
mod runner;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rdfbulk::Code;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::format::Format;
use crate::args::Convert;
use crate::failure::Failure;
use crate::file;
use crate::messages::{Messages, Totals, counted};
use plan::{Job, Plan};
use runner::Runner;

pub fn convert(
    args: &Convert,
    directory: &Path,
    format: &Format,
    messages: &Messages,
) -> Result<Totals, Failure> {
    let started = Instant::now();
    let mut options = args.load.options();
    options.validate()?;
    options.threads = args.load.threads();
    // The members of an archive must come in the same order when a job is run again.
    options.ordered = true;

    let Plan { jobs, up_to_date, passed_over, unlisted } =
        Plan::new(args, directory, format, messages)?;
    let directories = directories_of(&jobs, directory);
    // Each core has several files open, which together can pass the usual soft limit of 1,024.
    let maximum = getrlimit(Resource::Nofile).maximum;
    let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    let mut state = Runner::run(jobs, options, format, messages);
    if let Some((_, failure)) = state.failure {
        return Err(failure);
    }
    for directory in directories.iter().filter(|directory| directory.is_dir()) {
        file::sync_directory(directory)
            .map_err(|error| Failure::writing(directory.display(), &error))?;
    }

    state.summary.passed_over += passed_over;
    state.summary.failed_documents += unlisted;
    if state.summary.documents + state.summary.failed_documents + up_to_date == 0 {
        let message = "the inputs hold no document".to_owned();
        return Err(Failure::Command { code: Code::NoDocument, file: None, message });
    }
    let mut outputs = vec![format!("{} written", counted(state.files_written, "file"))];
    if args.files.resume {
        outputs.push(format!("{} up to date", counted(up_to_date, "input")));
    }
    let (summary, bytes) = (state.summary, state.bytes_converted);
    Ok(Totals { summary, bytes, elapsed: started.elapsed(), outputs, serial_share: None })
}

/// The directories that may get new entries, from the parent of `root` down.
fn directories_of(jobs: &[Job], root: &Path) -> BTreeSet<PathBuf> {
    let above = |job: &Job| {
        let below_root = job.output.ancestors().skip(1).take_while(|path| path.starts_with(root));
        below_root.map(Path::to_owned).collect::<Vec<_>>()
    };
    jobs.iter().flat_map(above).chain([file::directory_of(root).to_owned()]).collect()
}
