//! `rdfbulk._native`: a load behind the Arrow C stream interface.
//!
//! The workers never touch the interpreter, so they can be stopped and joined whoever holds the
//! GIL, and may outlive it. File objects are read by Python threads and reach them through `feed`.

mod column;
mod feed;
mod interpreter;
mod interrupts;
mod options;
mod report;
mod stream;
mod table;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::feed::{Feed, Requests};
    #[pymodule_export]
    use crate::interrupts::listen_for_interrupts;
    #[pymodule_export]
    use crate::options::Settings;
    #[pymodule_export]
    use crate::stream::export_stream;
    #[pymodule_export]
    use crate::table::export_schema;
}
