//! Writes a load in another syntax.

mod output;

use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use crossbeam_channel::{Receiver, bounded, never, select};

use self::output::{Call, CallbackOutput, rdfbulk_output};
use super::arguments::{self, invalid, null, read_struct, required};
use super::codes::{RDFBULK_UNKNOWN, rdfbulk_code};
use super::counts::*;
use super::error::{rdfbulk_error, report};
use super::guard::{code_of, dispose};
use super::input::{BufferLoans, rdfbulk_input, read_inputs};
use super::options::rdfbulk_options;
use super::read_callback::ReadRequest;
use super::thread::{Background, with_large_stack};
use crate::fault::{Code, Fault, Result};
use crate::output::{ConvertHandle, Converter, Written};
use crate::sync::lock;

/// One load, to be written in the syntax of `RDFBULK_OPTION_TO`. While one thread runs it, any
/// thread, and any callback, may cancel it and read its counts.
pub struct rdfbulk_converter {
    /// Taken by the one call that runs it.
    job: Mutex<Option<Job>>,
    /// The file to write, in place of the `write` callback.
    path: Option<PathBuf>,
    is_sharded: bool,
    is_cancelled: AtomicBool,
    handle: ConvertHandle,
    written: OnceLock<Written>,
    /// Last, since dropping it waits until the other fields have let go of the inputs.
    _loans: BufferLoans,
}

struct Job {
    converter: Box<Converter>,
    requests: Receiver<ReadRequest>,
}

/// Warnings that the converting thread may send before it waits for the caller's.
const QUEUED_CALLS: usize = 64;

impl rdfbulk_converter {
    unsafe fn new(
        inputs: *const rdfbulk_input,
        input_count: usize,
        options: *const rdfbulk_options,
        path: Option<PathBuf>,
    ) -> Result<Box<Self>> {
        // SAFETY: the header's rules.
        let mut options = unsafe { options.as_ref() }.cloned().unwrap_or_default();
        path.iter().try_for_each(|path| follow_extensions(path, &mut options))?;
        if options.write.hdt_index && path.is_none() {
            return Err(invalid(
                "RDFBULK_OPTION_HDT_INDEX writes a second file, so it needs \
                 rdfbulk_converter_new_for_path",
            ));
        }
        // SAFETY: the header's rules.
        let (loans, inputs, requests) = unsafe { read_inputs(inputs, input_count) }?;
        let is_sharded = options.write.shard_size.is_some();
        let converter = with_large_stack(move || {
            Converter::new(inputs, &options.load, &options.write).map(Box::new)
        })?;
        Ok(Box::new(Self {
            path,
            is_sharded,
            is_cancelled: false.into(),
            handle: converter.handle(),
            written: OnceLock::new(),
            job: Mutex::new(Some(Job { converter, requests })),
            _loans: loans,
        }))
    }

    fn cancel(&self) {
        // The work is cancelled first, so that it does not end with the error of an interrupted read.
        self.handle.cancel();
        self.is_cancelled.store(true, Relaxed);
    }

    fn check_callbacks(&self, output: &rdfbulk_output) -> Result<()> {
        match (&self.path, output.write, output.next_shard) {
            (Some(_), None, None) => Ok(()),
            (Some(_), ..) => {
                Err(invalid("a converter that has a path takes no write or next_shard callback"))
            }
            (None, None, _) => Err(null("the write callback")),
            (None, _, None) if self.is_sharded => {
                Err(invalid("RDFBULK_OPTION_SHARD_SIZE needs the next_shard callback"))
            }
            (None, ..) => Ok(()),
        }
    }

    unsafe fn run(&self, output: &rdfbulk_output) -> Result<()> {
        self.check_callbacks(output)?;
        let job = lock(&self.job).take();
        let Job { converter, requests } =
            job.ok_or_else(|| invalid("a converter runs only once"))?;

        let (sender, calls) = bounded(QUEUED_CALLS);
        let (mut relay, path) = (CallbackOutput::new(sender, output), self.path.clone());
        let converting = Background::start(move || match path {
            #[cfg(unix)]
            Some(path) => converter.write_file(path, &relay),
            _ => converter.run(&mut relay),
        })?;
        // SAFETY: the header's rules.
        let stopped = unsafe { self.serve_callbacks(output, &calls, requests) };
        let written = stopped.map_or(converting.wait(), Err)?;
        self.written.get_or_init(|| written);
        Ok(())
    }

    /// Makes calls until the converting thread ends. The result says whether a callback stopped it.
    unsafe fn serve_callbacks(
        &self,
        output: &rdfbulk_output,
        calls: &Receiver<Call>,
        mut requests: Receiver<ReadRequest>,
    ) -> Option<Fault> {
        let mut stopped = None;
        loop {
            select! {
                recv(requests) -> request => match request {
                    Ok(request) => request.serve(&self.is_cancelled),
                    Err(_) => requests = never(),
                },
                recv(calls) -> call => match call {
                    Err(_) => return stopped,
                    Ok(_) if stopped.is_some() => {}
                    // SAFETY: the header's rules.
                    Ok(call) => match unsafe { output.serve(call) } {
                        0 => {}
                        status => {
                            let cause = format!("a callback stopped the conversion by returning {status}");
                            stopped = Some(Fault::new(Code::Cancelled, cause));
                            self.cancel();
                        }
                    },
                },
            }
        }
    }

    fn count(&self, count: rdfbulk_count) -> Option<u64> {
        let written = self.written.get();
        match count {
            RDFBULK_COUNT_BYTES_DONE => Some(self.handle.bytes_done()),
            RDFBULK_COUNT_BYTES_TOTAL => Some(self.handle.bytes_total().unwrap_or(RDFBULK_UNKNOWN)),
            RDFBULK_COUNT_WRITTEN_TRIPLES => Some(written.map_or(0, |written| written.triples)),
            RDFBULK_COUNT_INEXPRESSIBLE_TRIPLES => {
                Some(written.map_or(0, |written| written.left_out))
            }
            _ => summary_count(&written.map(|written| written.load).unwrap_or_default(), count)
                .or_else(|| self.progress().count(count)),
        }
    }

    fn progress(&self) -> Progress {
        #[cfg(feature = "graph")]
        if let Some(progress) = self.handle.progress() {
            return progress.into();
        }
        Progress::LOADING
    }
}

/// Lets the name of the output choose what the caller has not.
#[cfg(unix)]
fn follow_extensions(path: &Path, options: &mut rdfbulk_options) -> Result<()> {
    let (name, write) = (crate::output::file::Name::of(path)?, &mut options.write);
    write.syntax = name.syntax.filter(|_| !options.has_syntax).unwrap_or(write.syntax);
    write.compression = name.compression(write.compression)?;
    Ok(())
}

#[cfg(not(unix))]
fn follow_extensions(_: &Path, _: &mut rdfbulk_options) -> Result<()> {
    Err(invalid("a converter writes to a path only on Unix"))
}

/// Prepares to convert `input_count` inputs, and starts nothing. `options` may be NULL, which gives
/// N-Triples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_new(
    inputs: *const rdfbulk_input,
    input_count: usize,
    options: *const rdfbulk_options,
    converter: *mut *mut rdfbulk_converter,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let place =
                arguments::output(converter, "the place for the converter", ptr::null_mut())?;
            *place = Box::into_raw(rdfbulk_converter::new(inputs, input_count, options, None)?);
            Ok(())
        })
    }
}

/// Like `rdfbulk_converter_new`, but `rdfbulk_converter_run` will write the file at `path`, or with
/// `RDFBULK_OPTION_SHARD_SIZE` the shards that are named after it. Only on Unix, where `path` need
/// not be UTF-8. Since 1.2.
///
/// The extensions choose the syntax unless `RDFBULK_OPTION_TO` is set, and ".gz" or ".zst"
/// compresses. The run refuses to overwrite an input, and replaces the old files only once the new
/// ones are whole and on the disk. A device or a named pipe is written in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_new_for_path(
    inputs: *const rdfbulk_input,
    input_count: usize,
    options: *const rdfbulk_options,
    path: *const c_char,
    converter: *mut *mut rdfbulk_converter,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let place =
                arguments::output(converter, "the place for the converter", ptr::null_mut())?;
            if path.is_null() {
                return Err(null("the path"));
            }
            let path = Some(arguments::path(CStr::from_ptr(path))?);
            *place = Box::into_raw(rdfbulk_converter::new(inputs, input_count, options, path)?);
            Ok(())
        })
    }
}

/// Converts everything, once. After an error the output is not whole, so discard it. A converter
/// that has a path does that itself, and its `output` may be NULL.
///
/// A triple that the syntax cannot express is the error `RDFBULK_CODE_INEXPRESSIBLE`. In a lenient
/// conversion it is a warning, and only that triple is left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_run(
    converter: *mut rdfbulk_converter,
    output: *const rdfbulk_output,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let converter = required(converter, "the converter")?;
            if output.is_null() && converter.path.is_some() {
                return converter.run(&rdfbulk_output::default());
            }
            converter.run(&read_struct(output, "the output")?.0)
        })
    }
}

/// Reads one count. Those of bytes and phases show progress. The other counts of a load, and the two
/// of a conversion, are 0 until it has succeeded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_count(
    converter: *const rdfbulk_converter,
    count: rdfbulk_count,
    value: *mut u64,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    code_of(|| unsafe {
        let value = arguments::output(value, "value", RDFBULK_UNKNOWN)?;
        *value = required(converter, "the converter")?.count(count).ok_or_else(unknown_count)?;
        Ok(())
    })
}

/// Stops the conversion soon, as `rdfbulk_loader_cancel` stops a load.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_cancel(
    converter: *mut rdfbulk_converter,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    code_of(|| unsafe { required(converter, "the converter") }.map(rdfbulk_converter::cancel))
}

/// Frees a converter, whether it has run or not. No other call on it may be under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_converter_free(converter: *mut rdfbulk_converter) {
    // SAFETY: the header's rules; `rdfbulk_converter_new` boxed it.
    dispose((!converter.is_null()).then(|| unsafe { Box::from_raw(converter) }));
}
