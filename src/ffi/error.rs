//! Errors and warnings as opaque objects.

use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::OnceLock;

use super::codes::{RDFBULK_OK, rdfbulk_code};
use super::guard::dispose;
use super::lookup::RDFBULK_UNKNOWN;
use crate::fault::{Fault, Position};

/// An error or a warning: a code, a cause and a place. Its texts live as long as it does.
pub struct rdfbulk_error {
    fault: Fault,
    /// Made on demand, since a dirty dump has millions of warnings that nobody reads.
    texts: OnceLock<Texts>,
}

struct Texts {
    message: CString,
    cause: CString,
    document: Option<CString>,
}

/// A name in an archive can hold a NUL, which would cut it short in C.
pub(super) fn without_nul(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\0') { text.replace('\0', "\u{FFFD}").into() } else { text.into() }
}

impl rdfbulk_error {
    pub(super) fn new(fault: Fault) -> Self {
        Self { fault, texts: OnceLock::new() }
    }

    fn texts(&self) -> &Texts {
        let for_c = |text: &str| CString::new(&*without_nul(text)).unwrap_or_default();
        self.texts.get_or_init(|| Texts {
            message: for_c(&self.fault.to_string()),
            cause: for_c(self.fault.message()),
            document: self.fault.document().map(for_c),
        })
    }
}

unsafe fn position(error: *const rdfbulk_error) -> Option<Position> {
    // SAFETY: the header's rules.
    unsafe { error.as_ref() }?.fault.position()
}

/// The code; `RDFBULK_OK` for NULL, which stands for no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_code(error: *const rdfbulk_error) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe { error.as_ref() }.map_or(RDFBULK_OK, |error| error.fault.code() as rdfbulk_code)
}

/// One line that is safe to print: "document:line:column (byte offset): cause [code]". It is empty
/// for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_message(error: *const rdfbulk_error) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe { error.as_ref() }.map_or(c"", |error| &error.texts().message).as_ptr()
}

/// The cause alone. It is empty for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_cause(error: *const rdfbulk_error) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe { error.as_ref() }.map_or(c"", |error| &error.texts().cause).as_ptr()
}

/// The name of the document, or NULL if the error belongs to none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_document(error: *const rdfbulk_error) -> *const c_char {
    // SAFETY: the header's rules.
    let document = unsafe { error.as_ref() }.and_then(|error| error.texts().document.as_ref());
    document.map_or(ptr::null(), |name| name.as_ptr())
}

/// The line, counted from 1; 0 if the error has no position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_line(error: *const rdfbulk_error) -> u64 {
    // SAFETY: the header's rules.
    unsafe { position(error) }.map_or(0, |at| at.line)
}

/// The character within the line, counted from 1; 0 if the error has no position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_column(error: *const rdfbulk_error) -> u64 {
    // SAFETY: the header's rules.
    unsafe { position(error) }.map_or(0, |at| at.column)
}

/// The byte, counted from 0 after decompression and conversion to UTF-8; `RDFBULK_UNKNOWN` if the
/// error has no position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_offset(error: *const rdfbulk_error) -> u64 {
    // SAFETY: the header's rules.
    unsafe { position(error) }.map_or(RDFBULK_UNKNOWN, |at| at.offset)
}

/// Frees an error that a function stored in its `error` argument. Those in a batch go with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_free(error: *mut rdfbulk_error) {
    // SAFETY: the header's rules; `report` boxed it.
    dispose((!error.is_null()).then(|| unsafe { Box::from_raw(error) }));
}
