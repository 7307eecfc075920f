//! Finds two inputs whose outputs would be one file: by name, through a link, or because the file
//! system ignores case.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use super::plan::Pair;
use crate::fault::{Fault, Result};
use crate::output::file::earlier::Form;
use crate::output::file::name::{OWN, UNFINISHED, folded, random_word};
use crate::output::file::paths::{
    directory_of, file_name, is_taken, is_written_in_place, real_location,
};
use crate::output::file::refusal;
use crate::output::file::unfinished::Unfinished;

pub fn refuse_clashes(pairs: &[Pair], form: Form) -> Result<()> {
    refuse_clashes_by(pairs, form, are_one_name)
}

fn refuse_clashes_by(
    pairs: &[Pair],
    form: Form,
    are_one_name: impl Fn(&Path, &OsStr, &OsStr) -> bool,
) -> Result<()> {
    let are_one_place = |one: &Path, other: &Path| {
        let mut directory = PathBuf::new();
        one.iter().zip(other).all(|(name, other)| {
            let is_same = name == other || are_one_name(&directory, name, other);
            directory.push(name);
            is_same
        })
    };
    let mut places = HashMap::<String, Vec<(PathBuf, &Pair)>>::new();
    let refuse_if_taken = |places: &HashMap<_, Vec<(PathBuf, &Pair)>>, place: &Path, pair| {
        let mut alike = places.get(&folded(place.as_os_str())).into_iter().flatten();
        let first = alike.find(|(taken, _)| are_one_place(taken, place));
        first.map_or(Ok(()), |(_, first)| Err(clash(first, pair)))
    };
    let (mut inputs, mut directories) = (HashSet::new(), HashMap::new());
    let mut below_directories = Vec::new();
    for pair in pairs {
        let directory = directory_of(&pair.output);
        let directory = directories.entry(directory).or_insert_with(|| {
            let real = real_location(directory);
            below_directories.push((real.clone(), pair));
            real
        });
        let mut place = directory.join(file_name(&pair.output));
        // Shards are named after a link, not written through it, and /dev/null takes any number.
        if form == Form::Single && place.is_symlink() && !is_written_in_place(&place) {
            place = real_location(&place);
        }
        refuse_if_taken(&places, &place, pair)?;
        places.entry(folded(place.as_os_str())).or_default().push((place, pair));
        // Its two outputs would have the same blank nodes.
        if let Ok(location) = path::absolute(pair.input.path())
            && !inputs.insert(location)
        {
            let input = pair.input.path().display();
            return Err(refusal(format!("{input} is among the inputs twice")));
        }
    }
    below_directories.iter().try_for_each(|(directory, pair)| {
        directory.ancestors().try_for_each(|place| refuse_if_taken(&places, place, pair))
    })
}

fn clash(first: &Pair, second: &Pair) -> Fault {
    let [one, other] = [first, second].map(|pair| pair.input.path().display());
    let mut message = format!("both {one} and {other} need the name {}", first.output.display());
    if !second.output.starts_with(&first.output) {
        message += &format!(", as {} leads to the same place", second.output.display());
    }
    refusal(message)
}

/// Whether the file system takes two names in `directory` for one. Only trying it can tell.
fn are_one_name(directory: &Path, name: &OsStr, other: &OsStr) -> bool {
    // A new directory treats names as its parent does.
    let existing = directory.ancestors().find(|path| path.is_dir()).unwrap_or(directory);
    let trial = existing.join(format!("{OWN}{}{UNFINISHED}", random_word()));
    let Ok(trial) = Unfinished::create(trial, |path| fs::create_dir(path)) else {
        return false;
    };
    let file = Unfinished::create(trial.path().join(name), |path| File::create_new(path).map(drop));
    file.is_ok() && is_taken(&trial.path().join(other))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    /// The refusal where the file system ignores case, or where it does not.
    fn refusal_of(outputs: [&str; 2], ignores_case: bool) -> Option<String> {
        let pair = |(input, output): (&str, &str)| Pair {
            input: Options::default().files(input).unwrap().next().unwrap().unwrap(),
            output: Path::new("missing").join(output),
        };
        let pairs: Vec<_> = ["Cargo.toml", "build.rs"].into_iter().zip(outputs).map(pair).collect();
        let outcome = refuse_clashes_by(&pairs, Form::Single, |_, _, _| ignores_case);
        outcome.err().map(|fault| fault.message().to_owned())
    }

    #[test]
    fn names_that_differ_in_case_clash_only_where_it_is_ignored() {
        for outputs in [["a.nt", "A.nt"], ["d/é.nt", "D/e\u{301}.nt"], ["a.nt", "A.NT/b.nt"]] {
            let [first, second] = outputs;
            let expected = format!(
                "both Cargo.toml and build.rs need the name missing/{first}, \
                 as missing/{second} leads to the same place"
            );
            assert_eq!(refusal_of(outputs, true), Some(expected));
            assert_eq!(refusal_of(outputs, false), None);
        }
        assert_eq!(refusal_of(["d/a.nt", "D/b.nt"], true), None);
    }

    #[test]
    fn the_trial_agrees_with_the_file_system_and_leaves_nothing() {
        let directory = tempfile::tempdir().unwrap();
        let missing = directory.path().join("missing");
        let is_one =
            |name: &str, other: &str| are_one_name(&missing, name.as_ref(), other.as_ref());
        let (same, different, by_case) = (is_one("a", "a"), is_one("a", "b"), is_one("a", "A"));
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
        fs::write(directory.path().join("a"), "").unwrap();
        assert_eq!((same, different, by_case), (true, false, directory.path().join("A").exists()));
    }
}
