//! Options are set by key, so that a new one adds a number and no symbol.

use std::ffi::c_char;

use super::arguments::{invalid, null, optional_text};
use super::codes::rdfbulk_code;
use super::error::{rdfbulk_error, report};
use super::guard::dispose;
use crate::fault::Result;
use crate::options::Options;

/// An `RDFBULK_OPTION_` key. Its kind is text, number or flag (a number that is 0, the default,
/// or 1).
pub type rdfbulk_option = u32;

/// Text: the base IRI of inputs that name none. The default is each document's own location.
pub const RDFBULK_OPTION_BASE: rdfbulk_option = 1;
/// Text: the syntax of inputs that name none: "auto" (the default), "rdfxml", "rdf1999",
/// "sub-rdfxml", "rxml", "zml", "treetriples", "ntriples" or "turtle".
pub const RDFBULK_OPTION_FORMAT: rdfbulk_option = 2;
/// Text: which faults are errors and which are warnings: "default", "strict" or "lenient". The last
/// two are the command's --strict and --lenient.
pub const RDFBULK_OPTION_STRICTNESS: rdfbulk_option = 3;
/// Text: mixed into every blank-node label, to keep two loads of one location apart.
pub const RDFBULK_OPTION_BLANK_SALT: rdfbulk_option = 4;
/// Text: the instructions that scan XML, for tests and measurements: "auto" (the default),
/// "portable" or "off".
pub const RDFBULK_OPTION_LANE: rdfbulk_option = 5;
/// Text: a glob; each call adds one. If there are any, the search of a directory or archive takes
/// only the files that match one, whatever their extensions.
pub const RDFBULK_OPTION_INCLUDE: rdfbulk_option = 6;
/// Text: a glob for files that the search of a directory or archive leaves out; each call adds one.
pub const RDFBULK_OPTION_EXCLUDE: rdfbulk_option = 7;
/// Text: what becomes of an IRI that is still not valid after repair: "keep" (the default),
/// "encode" (percent-encode what makes it invalid) or "drop" (leave out its triples).
pub const RDFBULK_OPTION_INVALID_IRIS: rdfbulk_option = 8;
/// Number: worker threads, at most 1024. The default, 0, means one for each core.
pub const RDFBULK_OPTION_THREADS: rdfbulk_option = 100;
/// Number: bytes of a large document that a worker takes at a time. The default, 0, means a tuned
/// size. It never changes the result.
pub const RDFBULK_OPTION_CHUNK_SIZE: rdfbulk_option = 101;
/// Flag: deliver documents in input order, each one ending before the next begins. This suits a
/// store that has one transaction at a time.
pub const RDFBULK_OPTION_ORDERED: rdfbulk_option = 200;
/// Flag: give every IRI a dense id that holds throughout the load.
pub const RDFBULK_OPTION_DICTIONARY: rdfbulk_option = 201;
/// Flag: read each `rdf:RDF` element inside any XML.
pub const RDFBULK_OPTION_EMBEDDED: rdfbulk_option = 202;
/// Flag: read many documents from each stream, and pass over the text between them.
pub const RDFBULK_OPTION_CONCATENATED: rdfbulk_option = 203;
/// Flag: after a failed document, load the others. Its error then shows only at its end and in
/// `RDFBULK_COUNT_FAILED_DOCUMENTS`, and the load as a whole succeeds.
pub const RDFBULK_OPTION_KEEP_GOING: rdfbulk_option = 204;
/// Flag: read files, never map them. A mapped file must not be changed at all during the load:
/// one that is cut short raises SIGBUS, and any other change is undefined behaviour.
pub const RDFBULK_OPTION_NO_MMAP: rdfbulk_option = 205;
/// Flag: also warn of what is allowed but probably a mistake, such as an ill-typed literal, and give
/// each error and warning its `rdfbulk_error_excerpt`, as `rdfbulk check` does. It costs speed.
pub const RDFBULK_OPTION_LINT: rdfbulk_option = 206;
/// Number: open elements (100,000).
pub const RDFBULK_OPTION_MAX_DEPTH: rdfbulk_option = 300;
/// Number: attributes on one element (10,000).
pub const RDFBULK_OPTION_MAX_ATTRIBUTES: rdfbulk_option = 301;
/// Number: triple terms inside each other (64).
pub const RDFBULK_OPTION_MAX_TRIPLE_DEPTH: rdfbulk_option = 302;
/// Number: archives and compressed streams inside each other (8; more than 64 counts as 64).
pub const RDFBULK_OPTION_MAX_NESTING: rdfbulk_option = 303;
/// Number: bytes that one xz or zstd decoder may allocate (256 MiB).
pub const RDFBULK_OPTION_MAX_DECODER_MEMORY: rdfbulk_option = 304;
/// Number: bytes in one term (128 MiB; at most 1 GiB).
pub const RDFBULK_OPTION_MAX_TERM_SIZE: rdfbulk_option = 305;
/// Number: bytes that entities may expand to for each byte of the document (100).
pub const RDFBULK_OPTION_MAX_EXPANSION: rdfbulk_option = 306;
/// Number: bytes of markup that a lenient load holds back while it cannot tell how to repair it
/// (16 MiB).
pub const RDFBULK_OPTION_MAX_SKIP_SIZE: rdfbulk_option = 307;

/// The settings of a load. A load copies them, so one object can serve many, on any threads, while
/// nobody changes it.
pub struct rdfbulk_options {
    pub(super) chosen: Options,
}

/// New options, all at their defaults. It never returns NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rdfbulk_options_new() -> *mut rdfbulk_options {
    Box::into_raw(Box::new(rdfbulk_options { chosen: Options::default() }))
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
    set: impl FnOnce(&mut Options) -> Result<()>,
) -> Result<()> {
    // SAFETY: the header's rules.
    let options = unsafe { options.as_mut() }.ok_or_else(|| null("options"))?;
    let mut changed = options.chosen.clone();
    set(&mut changed)?;
    changed.validate()?;
    options.chosen = changed;
    Ok(())
}

fn set_number(options: &mut Options, option: rdfbulk_option, value: u64) -> Result<()> {
    let size = usize::try_from(value).unwrap_or(usize::MAX);
    let flag = || match value {
        0 | 1 => Ok(value == 1),
        _ => Err(invalid(format!("option {option} is a flag, so it is 0 or 1, not {value}"))),
    };
    match option {
        RDFBULK_OPTION_THREADS => options.threads = size,
        RDFBULK_OPTION_CHUNK_SIZE => options.chunk_size = size,
        RDFBULK_OPTION_ORDERED => options.ordered = flag()?,
        RDFBULK_OPTION_DICTIONARY => options.dictionary = flag()?,
        RDFBULK_OPTION_EMBEDDED => options.embedded = flag()?,
        RDFBULK_OPTION_CONCATENATED => options.concatenated = flag()?,
        RDFBULK_OPTION_KEEP_GOING => options.keep_going = flag()?,
        RDFBULK_OPTION_NO_MMAP => options.memory_map = !flag()?,
        RDFBULK_OPTION_LINT => options.lint = flag()?,
        RDFBULK_OPTION_MAX_DEPTH => options.limits.depth = value,
        RDFBULK_OPTION_MAX_ATTRIBUTES => options.limits.attributes = value,
        RDFBULK_OPTION_MAX_TRIPLE_DEPTH => options.limits.triple_depth = value,
        RDFBULK_OPTION_MAX_NESTING => options.limits.nesting = value,
        RDFBULK_OPTION_MAX_DECODER_MEMORY => options.limits.decoder_memory = value,
        RDFBULK_OPTION_MAX_TERM_SIZE => options.limits.term_size = value,
        RDFBULK_OPTION_MAX_EXPANSION => options.limits.expansion = value,
        RDFBULK_OPTION_MAX_SKIP_SIZE => options.limits.skip_size = value,
        _ => return Err(invalid(format!("there is no option {option} that takes a number"))),
    }
    Ok(())
}

fn set_text(options: &mut Options, option: rdfbulk_option, value: &str) -> Result<()> {
    match option {
        RDFBULK_OPTION_BASE => options.base = Some(value.to_owned()),
        RDFBULK_OPTION_FORMAT => options.format = value.parse()?,
        RDFBULK_OPTION_STRICTNESS => options.strictness = value.parse()?,
        RDFBULK_OPTION_BLANK_SALT => value.clone_into(&mut options.blank_salt),
        RDFBULK_OPTION_LANE => options.lane = value.parse()?,
        RDFBULK_OPTION_INCLUDE => options.include.push(value.to_owned()),
        RDFBULK_OPTION_EXCLUDE => options.exclude.push(value.to_owned()),
        RDFBULK_OPTION_INVALID_IRIS => options.invalid_iris = value.parse()?,
        _ => return Err(invalid(format!("there is no option {option} that takes a text"))),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines of `{:#?}` are the fields, so a new option fails this until C can set it.
    #[test]
    fn each_field_is_set_by_exactly_one_key() {
        let fields = |options: &Options| -> Vec<String> {
            let shown = format!("{options:#?}").replace("Some(\n", "").replace("[\n", "");
            let is_field = |line: &&str| line.contains(": ") && line.ends_with(',');
            shown.lines().filter(is_field).map(str::to_owned).collect()
        };
        let defaults = fields(&Options::default());
        let mut changed = Vec::new();
        for key in 0..1000 {
            let mut options = Options::default();
            let texts = ["rxml", "strict", "portable", "drop"];
            if set_number(&mut options, key, 1).is_ok()
                || texts.iter().any(|text| set_text(&mut options, key, text).is_ok())
            {
                let now = fields(&options);
                changed.extend((0..now.len()).filter(|&field| now[field] != defaults[field]));
            }
        }
        changed.sort_unstable();
        assert_eq!(changed, Vec::from_iter(0..defaults.len()));
    }
}
