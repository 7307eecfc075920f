//! Which input file goes to which output file. Every conflict is found here, before any work.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::Metadata;
use std::path::{self, Path, PathBuf};

use rdfbulk::InputFile;

use crate::args::Convert;
use crate::convert::format::Format;
use crate::failure::Failure;
use crate::file::{OldShards, first_shard, overlap, partial};
use crate::messages::{Messages, Severity, counted};

const COMPRESSED: &[&str] = &["gz", "gzip", "bz2", "xz", "zst", "zstd"];

pub struct Job {
    pub input: InputFile,
    pub size: u64,
    pub output: PathBuf,
    /// What an earlier run with `--shard-size` left under this output's name.
    pub old_shards: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Plan {
    /// In input order.
    pub jobs: Vec<Job>,
    /// Inputs that `--resume` passes over.
    pub up_to_date: u64,
    pub passed_over: u64,
    /// Files and directories that could not be examined.
    pub unlisted: u64,
}

struct Pair {
    input: InputFile,
    /// `None` if it cannot be had. The load then says why.
    metadata: Option<Metadata>,
    output: PathBuf,
}

impl Plan {
    pub fn new(
        args: &Convert,
        directory: &Path,
        format: &Format,
        messages: &Messages,
    ) -> Result<Self, Failure> {
        let mut plan = Self::default();
        let suffix = format.suffix();
        let pair = |input: InputFile| {
            let mut output = directory.join(without_extensions(input.relative_path()));
            output.as_mut_os_string().push(&suffix);
            Pair { metadata: input.path().metadata().ok(), input, output }
        };
        let pairs: Vec<_> = plan.list(args, directory, messages)?.into_iter().map(pair).collect();
        refuse_clashes(&pairs)?;

        let mut protected = overlap::Protected::with_report(args.load.messages.report.as_deref());
        for Pair { input, metadata, .. } in &pairs {
            metadata.iter().for_each(|metadata| protected.add_input(input.path(), metadata));
        }
        let mut all_old_shards = OldShards::default();
        for Pair { input, metadata, output } in pairs {
            // The first shard is published last, so it stands for the whole set.
            let (old_shards, witness) = match format.options.shard_size {
                Some(_) => (all_old_shards.take(&output)?, first_shard(&output)),
                None => (Vec::new(), output.clone()),
            };
            for replaced in old_shards.iter().chain([&witness, &partial(&witness)]) {
                protected.refuse(replaced)?;
            }
            if args.files.resume && metadata.as_ref().is_some_and(|own| is_newer(&witness, own)) {
                plan.up_to_date += 1;
            } else {
                let size = metadata.map_or(0, |metadata| metadata.len());
                plan.jobs.push(Job { input, size, output, old_shards });
            }
        }
        Ok(plan)
    }

    /// The files that a load of the inputs would read, except earlier outputs.
    fn list(
        &mut self,
        args: &Convert,
        directory: &Path,
        messages: &Messages,
    ) -> Result<Vec<InputFile>, Failure> {
        let options = args.load.options();
        let mut output_tree = Tree::new(directory);
        let (mut inputs, mut among_outputs) = (Vec::new(), 0);
        for root in args.load.paths()? {
            let Some(root) = root.filter(|root| root.is_file() || root.is_dir() || !root.exists())
            else {
                return Err(Failure::usage("--output-dir needs files as its inputs, not streams"));
            };
            let may_hold_outputs = root.is_dir() && !output_tree.holds(root);
            let mut files = options.files(root)?;
            for file in files.by_ref() {
                match file {
                    Ok(file) if may_hold_outputs && output_tree.holds_file(file.path()) => {
                        among_outputs += 1;
                    }
                    Ok(file) => inputs.push(file),
                    Err(fault) if options.keep_going => {
                        self.unlisted += 1;
                        messages.note([(Severity::Error, &fault)])?;
                    }
                    Err(fault) => return Err(fault.into()),
                }
            }
            self.passed_over += files.passed_over();
        }
        if among_outputs > 0 {
            let (directory, files) = (directory.display(), counted(among_outputs, "file"));
            messages.remark(&format!("{directory}: {files} in the output directory not read"));
            self.passed_over += among_outputs;
        }
        Ok(inputs)
    }
}

/// Tells what lies in a directory or below it, however a path leads there.
struct Tree {
    /// `None` if the directory does not exist.
    real_path: Option<PathBuf>,
    /// The last answer. Files come a directory at a time, so it is mostly the next one too.
    last: Option<(PathBuf, bool)>,
}

impl Tree {
    fn new(directory: &Path) -> Self {
        Self { real_path: directory.canonicalize().ok(), last: None }
    }

    fn holds(&self, directory: &Path) -> bool {
        let is_below = |tree| directory.canonicalize().is_ok_and(|real| real.starts_with(tree));
        self.real_path.as_ref().is_some_and(is_below)
    }

    fn holds_file(&mut self, file: &Path) -> bool {
        let parent = file.parent().unwrap_or(file);
        match &self.last {
            Some((directory, answer)) if directory == parent => *answer,
            _ => self.last.insert((parent.to_owned(), self.holds(parent))).1,
        }
    }
}

/// Takes off the extensions of compression and one more: `a/b.v2.rdf.xz` becomes `a/b.v2`.
fn without_extensions(path: &Path) -> PathBuf {
    let is_compressed = |extension: &OsStr| {
        COMPRESSED.iter().any(|compressed| extension.eq_ignore_ascii_case(compressed))
    };
    let mut path = path.to_owned();
    while path.extension().is_some_and(is_compressed) {
        path.set_extension("");
    }
    path.with_extension("")
}

fn refuse_clashes(pairs: &[Pair]) -> Result<(), Failure> {
    let clash = |output: &Path, first: &Path, second: &Path| {
        let [output, first, second] = [output, first, second].map(Path::display);
        Err(Failure::usage(format!("both {first} and {second} need the name {output}")))
    };
    let (mut by_output, mut locations) = (HashMap::new(), HashSet::new());
    for Pair { input, output, .. } in pairs {
        if let Some(first) = by_output.insert(output.as_path(), input.path()) {
            return clash(output, first, input.path());
        }
        // Its two outputs would have the same blank nodes.
        if let Ok(location) = path::absolute(input.path())
            && !locations.insert(location)
        {
            let input = input.path().display();
            return Err(Failure::usage(format!("{input} is among the inputs twice")));
        }
    }
    for Pair { input, output, .. } in pairs {
        let mut directories = output.ancestors().skip(1);
        if let Some((name, first)) = directories.find_map(|name| by_output.get_key_value(name)) {
            return clash(name, first, input.path());
        }
    }
    Ok(())
}

fn is_newer(output: &Path, input: &Metadata) -> bool {
    let output = output.metadata().ok().filter(Metadata::is_file);
    let times = output.and_then(|output| output.modified().ok()).zip(input.modified().ok());
    times.is_some_and(|(written, changed)| written > changed)
}
