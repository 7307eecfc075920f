//! `rdfbulk._native`: a load behind the Arrow C stream interface, and conversion to other syntaxes.
//!
//! The workers never touch the interpreter, so they can be stopped whoever holds the GIL, and may
//! outlive it. File objects are read by Python threads and reach them through `feed`.

mod column;
mod conversion;
mod feed;
mod file;
mod interpreter;
mod interrupts;
mod options;
mod report;
mod source;
mod stream;
mod table;

/// Columns are large and short-lived. glibc gives such memory back at once, and then pays a page
/// fault for every 4 KiB of the next batch.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        conversion::convert,
        feed::{Feed, Requests},
        file::{
            OutputFile, Protected, is_written_in_place, passed_over_as_output, read_name,
            shard_name,
        },
        interrupts::{sigterm_kills, terminate},
        options::{Settings, WriteSettings, parse_size},
        stream::export_stream,
    };
}
