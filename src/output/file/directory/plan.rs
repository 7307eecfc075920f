//! Which input file goes to which output file. Every conflict is found here, before any work.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use super::DirectoryConverter;
use super::claim::Claim;
use super::clashes::refuse_clashes;
use super::record::{Source, is_output_of_its_own};
use crate::fault::Result;
use crate::input::{Input, InputFile, OwnOutputs, is_compression, not_read_as_output};
use crate::output::Written;
use crate::output::file::earlier::{Earlier, Form, Listings};
use crate::output::file::name::{consecutive_shards, output_of_shard};
use crate::output::file::paths::{file_name, real_location, with_suffix};
use crate::output::file::{Observer, Protected, about, refusal};

pub struct Job {
    pub input: InputFile,
    pub size: u64,
    /// `None` if the input cannot be examined. The load then says why.
    pub source: Option<Source>,
    pub earlier: Earlier,
}

pub struct Plan {
    /// In input order.
    pub jobs: Vec<Job>,
    /// What is counted without a job.
    pub totals: Written,
    pub claim: Option<Claim>,
}

pub struct Pair {
    pub input: InputFile,
    pub output: PathBuf,
}

impl Plan {
    pub fn new(converter: &DirectoryConverter, observer: &dyn Observer) -> Result<Self> {
        let DirectoryConverter { directory, output, handle, .. } = converter;
        let mut plan = Self { jobs: Vec::new(), totals: Written::default(), claim: None };
        let codec = output.compression.map(|codec| format!(".{}", codec.extension()));
        let suffix = format!(".{}{}", output.syntax.extension(), codec.unwrap_or_default());
        let pair = |input: InputFile| {
            let stem = directory.join(without_extensions(input.relative_path()));
            Pair { input, output: with_suffix(&stem, &suffix) }
        };
        let mut pairs: Vec<_> = plan.list(converter, observer)?.into_iter().map(pair).collect();
        plan.pass_over_outputs(&mut pairs, observer);
        let form = if output.shard_size.is_some() { Form::Shards } else { Form::Single };
        refuse_clashes(&pairs, form)?;
        if !pairs.is_empty() {
            let outputs = pairs.iter().map(|pair| &*pair.output);
            plan.claim = Claim::make(directory, outputs, handle, observer)?;
        }
        plan.add_jobs(pairs, form, converter)?;
        plan.warn_of_next_load(converter, observer)?;
        Ok(plan)
    }

    /// The files that a load of the inputs would read, except earlier outputs.
    fn list(
        &mut self,
        converter: &DirectoryConverter,
        observer: &dyn Observer,
    ) -> Result<Vec<InputFile>> {
        let DirectoryConverter { directory, options, handle, .. } = converter;
        let (mut output_tree, totals) = (Tree::new(directory), &mut self.totals.load);
        let (mut inputs, mut among_outputs) = (Vec::new(), 0);
        for root in &converter.inputs {
            if root.metadata().is_ok_and(|root| !root.is_file() && !root.is_dir()) {
                return Err(refusal("--output-dir needs files as its inputs, not streams"));
            }
            let may_hold_outputs = root.is_dir() && !output_tree.holds(root);
            let place = real_location(directory);
            let holds: fn(&Path, &Path) -> bool = if may_hold_outputs {
                |directory, file| file.starts_with(directory)
            } else if real_location(root) == place {
                // The outputs lie beside the inputs, and only their records tell them apart.
                |_, file| is_output_of_its_own(file)
            } else {
                |_, _| false
            };
            let mut files =
                options.files(root)?.with_outputs(OwnOutputs { place, holds, replaces_all: false });
            loop {
                handle.check()?;
                let file = files.next();
                for warning in files.take_warnings() {
                    totals.warnings += 1;
                    observer.warning(&warning);
                }
                let Some(file) = file else { break };
                match file {
                    Ok(file) if may_hold_outputs && output_tree.holds_file(file.path()) => {
                        among_outputs += 1;
                    }
                    Ok(file) => inputs.push(file),
                    Err(fault) if options.keep_going => {
                        totals.failed_documents += 1;
                        observer.failure(&fault);
                    }
                    Err(fault) => return Err(fault),
                }
            }
            totals.passed_over += files.passed_over();
        }
        if among_outputs > 0 {
            let files = if among_outputs == 1 { "file" } else { "files" };
            let remark = format!("{among_outputs} {files} in the output directory not read");
            observer.remark(&format!("{}: {remark}", directory.display()));
            totals.passed_over += among_outputs;
        }
        Ok(inputs)
    }

    /// Drops the inputs that yield to an output of their name.
    fn pass_over_outputs(&mut self, pairs: &mut Vec<Pair>, observer: &dyn Observer) {
        if !pairs.iter().any(|pair| pair.input.yields_to_output()) {
            return;
        }
        let outputs: HashSet<_> = pairs.iter().map(|pair| real_location(&pair.output)).collect();
        let is_output = |Pair { input, .. }: &mut Pair| {
            input.yields_to_output() && outputs.contains(&real_location(input.path()))
        };
        for Pair { input, .. } in pairs.extract_if(.., is_output) {
            self.totals.load.passed_over += 1;
            self.totals.load.warnings += 1;
            observer.warning(&about(input.path(), not_read_as_output()));
        }
    }

    fn add_jobs(
        &mut self,
        pairs: Vec<Pair>,
        form: Form,
        converter: &DirectoryConverter,
    ) -> Result<()> {
        let DirectoryConverter { options, output: write_options, resumes, handle, .. } = converter;
        let states: Vec<_> = pairs.iter().map(|pair| pair.input.path().metadata().ok()).collect();
        let mut protected = converter.protected.listed()?;
        for (pair, state) in pairs.iter().zip(&states) {
            state.iter().for_each(|state| protected.add_input(pair.input.path(), state));
        }
        // The output of `a-shard-00001.rdf` is no old shard of that of `a.rdf`.
        let output_of = |path: &Path| Some(path.with_file_name(output_of_shard(file_name(path))?));
        let with_lookalikes: HashSet<_> =
            pairs.iter().filter_map(|p| output_of(&p.output)).collect();
        let mut listings = Listings::for_outputs(pairs.len());
        for (Pair { input, output }, state) in pairs.into_iter().zip(states) {
            handle.check()?;
            let mut earlier = Earlier::survey(&output, form, &mut listings, &protected)?;
            if form == Form::Single {
                earlier.replaces_other_form &= !with_lookalikes.contains(&output)
                    && !earlier.other_form().iter().any(|path| is_output_of_its_own(path));
            }
            protected.check(earlier.partial_file())?;
            let source = |state| Source::new(input.path(), state, options, write_options);
            let source = state.as_ref().map(source);
            let has_index = write_options.hdt_index;
            let is_done = |source| is_up_to_date(&earlier, source, has_index);
            if *resumes && source.as_ref().is_some_and(is_done) {
                self.totals.up_to_date += 1;
            } else {
                earlier.prepare()?;
                if has_index {
                    earlier.check_index()?;
                }
                let size = state.as_ref().map_or(0, Metadata::len);
                self.jobs.push(Job { input, size, source, earlier });
            }
        }
        Ok(())
    }

    /// One warning stands for all the outputs.
    fn warn_of_next_load(
        &mut self,
        converter: &DirectoryConverter,
        observer: &dyn Observer,
    ) -> Result<()> {
        let directories = converter.inputs.iter().filter(|path| path.is_dir());
        let inputs: Vec<_> = directories.map(Input::path).collect();
        let inputs = Protected::new(&inputs, &converter.options)?;
        let warning =
            self.jobs.iter().find_map(|job| inputs.warn_of_next_load(&job.earlier.first_file()));
        if let Some(warning) = warning {
            self.totals.load.warnings += 1;
            observer.warning(&warning);
        }
        Ok(())
    }
}

fn is_up_to_date(earlier: &Earlier, source: &Source, has_index: bool) -> bool {
    let files = match earlier.form {
        Form::Single if has_index => vec![earlier.output.clone(), earlier.shown_index()],
        Form::Single => vec![earlier.output.clone()],
        Form::Shards => consecutive_shards(&earlier.output, "").collect(),
    };
    source.has_made(&earlier.output, &files) && earlier.other_form().is_empty()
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
    let mut path = path.to_owned();
    while path.extension().map(OsStr::as_encoded_bytes).is_some_and(is_compression) {
        path.set_extension("");
    }
    path.with_extension("")
}
