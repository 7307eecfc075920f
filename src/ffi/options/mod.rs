//! Options are set by key, so that a new one adds a number and no symbol.

mod keys;

use std::ffi::c_char;

use self::keys::*;
use super::arguments::{invalid, null, optional_text};
use super::codes::rdfbulk_code;
use super::error::{rdfbulk_error, report};
use super::guard::dispose;
use super::thread::with_large_stack;
use crate::fault::{Quoted, Result};
use crate::options::Options;
use crate::output::WriteOptions;

/// The settings of a loader, a parser or a converter, each of which ignores those that are not its
/// own. They are copied, so one object can serve many, on any threads, while nobody changes it.
#[derive(Clone, Debug, Default)]
pub struct rdfbulk_options {
    pub(super) load: Options,
    pub(super) write: WriteOptions,
    pub(super) document_graphs: bool,
    /// Whether the caller has set the syntax of `write`, so that no extension chooses it.
    pub(super) has_syntax: bool,
}

/// New options, all at their defaults. It never returns NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rdfbulk_options_new() -> *mut rdfbulk_options {
    Box::into_raw(Box::default())
}

/// Sets a number or a flag. After an error the options are unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_options_set_number(
    options: *mut rdfbulk_options,
    option: rdfbulk_option,
    value: u64,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe { report(error, || change(options, |chosen| set_number(chosen, option, value))) }
}

/// Sets a text. After an error the options are unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_options_set_text(
    options: *mut rdfbulk_options,
    option: rdfbulk_option,
    value: *const c_char,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let value = optional_text(value, "the value")?.ok_or_else(|| null("the value"))?;
            change(options, |chosen| set_text(chosen, option, value))
        })
    }
}

/// Frees options, even while a load that was started with them runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_options_free(options: *mut rdfbulk_options) {
    // SAFETY: the header's rules; `rdfbulk_options_new` boxed it.
    dispose((!options.is_null()).then(|| unsafe { Box::from_raw(options) }));
}

unsafe fn change(
    options: *mut rdfbulk_options,
    set: impl FnOnce(&mut rdfbulk_options) -> Result<()>,
) -> Result<()> {
    // SAFETY: the header's rules.
    let options = unsafe { options.as_mut() }.ok_or_else(|| null("options"))?;
    let mut changed = options.clone();
    set(&mut changed)?;
    // The options for writing depend on each other, so they are checked when they are used.
    if changed.load.include.is_empty() && changed.load.exclude.is_empty() {
        changed.load.validate()?;
    } else {
        changed = with_large_stack(move || changed.load.validate().map(|()| changed))?;
    }
    #[cfg(not(feature = "graph"))]
    if changed.write.sort {
        return Err(super::arguments::missing_graph());
    }
    *options = changed;
    Ok(())
}

fn set_number(options: &mut rdfbulk_options, option: rdfbulk_option, value: u64) -> Result<()> {
    let rdfbulk_options { load, write, document_graphs, .. } = options;
    let size = usize::try_from(value).unwrap_or(usize::MAX);
    let flag = || match value {
        0 | 1 => Ok(value == 1),
        _ => Err(invalid(format!("option {option} is a flag, so it is 0 or 1, not {value}"))),
    };
    match option {
        RDFBULK_OPTION_THREADS => load.threads = size,
        RDFBULK_OPTION_CHUNK_SIZE => load.chunk_size = size,
        RDFBULK_OPTION_ORDERED => load.ordered = flag()?,
        RDFBULK_OPTION_DICTIONARY => load.dictionary = flag()?,
        RDFBULK_OPTION_EMBEDDED => load.embedded = flag()?,
        RDFBULK_OPTION_CONCATENATED => load.concatenated = flag()?,
        RDFBULK_OPTION_KEEP_GOING => load.keep_going = flag()?,
        RDFBULK_OPTION_NO_MMAP => load.memory_map = !flag()?,
        RDFBULK_OPTION_LINT => load.lint = flag()?,
        RDFBULK_OPTION_ALL_FORMATS => load.all_formats = flag()?,
        RDFBULK_OPTION_MAX_DEPTH => load.limits.depth = value,
        RDFBULK_OPTION_MAX_ATTRIBUTES => load.limits.attributes = value,
        RDFBULK_OPTION_MAX_TRIPLE_DEPTH => load.limits.triple_depth = value,
        RDFBULK_OPTION_MAX_NESTING => load.limits.nesting = value,
        RDFBULK_OPTION_MAX_DECODER_MEMORY => load.limits.decoder_memory = value,
        RDFBULK_OPTION_MAX_TERM_SIZE => load.limits.term_size = value,
        RDFBULK_OPTION_MAX_EXPANSION => load.limits.expansion = value,
        RDFBULK_OPTION_MAX_SKIP_SIZE => load.limits.skip_size = value,
        RDFBULK_OPTION_SORT => write.sort = flag()?,
        RDFBULK_OPTION_MEMORY => {
            #[cfg(feature = "graph")]
            {
                write.sorting.memory = value;
            }
        }
        RDFBULK_OPTION_DOCUMENT_GRAPHS => *document_graphs = flag()?,
        RDFBULK_OPTION_SHARD_SIZE => write.shard_size = (value > 0).then_some(value),
        RDFBULK_OPTION_HDT_INDEX => write.hdt_index = flag()?,
        RDFBULK_OPTION_LEVEL => {
            let level = u8::try_from(value)
                .map_err(|_| invalid(format!("no compression has the level {value}")))?;
            write.compression_level = (level > 0).then_some(level);
        }
        _ => return Err(invalid(format!("there is no option {option} that takes a number"))),
    }
    Ok(())
}

fn set_text(options: &mut rdfbulk_options, option: rdfbulk_option, value: &str) -> Result<()> {
    let rdfbulk_options { load, write, has_syntax, .. } = options;
    match option {
        RDFBULK_OPTION_BASE => load.base = Some(value.to_owned()),
        RDFBULK_OPTION_FORMAT => load.format = value.parse()?,
        RDFBULK_OPTION_STRICTNESS => load.strictness = value.parse()?,
        RDFBULK_OPTION_BLANK_SALT => value.clone_into(&mut load.blank_salt),
        RDFBULK_OPTION_LANE => load.lane = value.parse()?,
        RDFBULK_OPTION_INCLUDE => load.include.push(value.to_owned()),
        RDFBULK_OPTION_EXCLUDE => load.exclude.push(value.to_owned()),
        RDFBULK_OPTION_INVALID_IRIS => load.invalid_iris = value.parse()?,
        RDFBULK_OPTION_NAMED_GRAPHS => load.named_graphs = value.parse()?,
        RDFBULK_OPTION_TEMP_DIR => {
            load.temp_dir = Some(value.into());
            #[cfg(feature = "graph")]
            {
                write.sorting.temp_dir = Some(value.into());
            }
        }
        RDFBULK_OPTION_GRAPH => write.graph = Some(value.to_owned()),
        RDFBULK_OPTION_TO => (write.syntax, *has_syntax) = (value.parse()?, true),
        RDFBULK_OPTION_COMPRESS => write.compression = Some(value.parse()?),
        RDFBULK_OPTION_PREFIX => {
            let malformed = || invalid(format!("the prefix {} is not NAME=IRI", Quoted(value)));
            let (name, iri) = value.split_once('=').ok_or_else(malformed)?;
            write.prefixes.push((name.to_owned(), iri.to_owned()));
        }
        RDFBULK_OPTION_DATASET => write.dataset = Some(value.to_owned()),
        RDFBULK_OPTION_SKOLEMIZE => write.skolemize = Some(value.to_owned()),
        _ => return Err(invalid(format!("there is no option {option} that takes a text"))),
    }
    Ok(())
}

#[cfg(all(test, feature = "graph"))]
mod tests {
    use super::*;

    /// The lines of `{:#?}` are the fields, so a new option fails this until C can set it.
    #[test]
    fn each_field_is_set_by_exactly_one_key() {
        let fields = |options: &rdfbulk_options| -> Vec<String> {
            let shown = format!("{options:#?}").replace("(\n", "").replace("[\n", "");
            let is_field = |line: &&str| line.contains(": ") && line.ends_with(',');
            shown.lines().filter(is_field).map(str::to_owned).collect()
        };
        let mut unset = fields(&rdfbulk_options::default());
        let defaults = unset.clone();
        for key in 0..1000 {
            let mut options = rdfbulk_options::default();
            let texts = ["rxml", "strict", "portable", "drop", "merge", "zstd", "e=e:"];
            if set_number(&mut options, key, 1).is_ok()
                || texts.iter().any(|text| set_text(&mut options, key, text).is_ok())
            {
                let now = fields(&options);
                for field in (0..now.len()).filter(|&field| now[field] != defaults[field]) {
                    assert!(!std::mem::take(&mut unset[field]).is_empty(), "{}", now[field]);
                }
            }
        }
        // These follow from other keys.
        let unset = unset.iter().map(|field| field.trim()).filter(|field| !field.is_empty());
        assert_eq!(Vec::from_iter(unset), ["memory_shares: None,", "names: None,", "threads: 0,"]);
    }
}
