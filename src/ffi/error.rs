//! Errors and warnings as opaque objects.

use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::OnceLock;

use super::codes::{RDFBULK_OK, RDFBULK_UNKNOWN, rdfbulk_code};
use super::guard::{catch_panic, dispose};
use crate::fault::{Excerpt, Fault, Position, Repair, Result};

/// An `RDFBULK_REPAIR_` value: what a lenient load did about a fault that other loads refuse. Later
/// releases may add values.
pub type rdfbulk_repair = u32;

/// It is an error, or a warning that a load gives without being lenient.
pub const RDFBULK_REPAIR_NONE: rdfbulk_repair = 0;
/// The markup was read as it was meant, and nothing was left out.
pub const RDFBULK_REPAIR_REINTERPRETED: rdfbulk_repair = 1;
/// An attribute was passed over.
pub const RDFBULK_REPAIR_SKIPPED_ATTRIBUTE: rdfbulk_repair = 2;
/// Some text was passed over.
pub const RDFBULK_REPAIR_SKIPPED_TEXT: rdfbulk_repair = 3;
/// An element or a statement was passed over, with its content.
pub const RDFBULK_REPAIR_SKIPPED_ELEMENT: rdfbulk_repair = 4;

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
    /// The line, and how many of its bytes precede the fault.
    excerpt: Option<(CString, usize)>,
}

/// Replaces each NUL, which would cut the text short in C. A name in an archive can hold one.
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
            excerpt: self.fault.excerpt().map(|Excerpt { before, after }| {
                (for_c(&format!("{before}{after}")), without_nul(before).len())
            }),
        })
    }
}

/// Runs the body of an exported function, and tells its caller how it went.
pub(super) unsafe fn report(
    error: *mut *mut rdfbulk_error,
    body: impl FnOnce() -> Result<()>,
) -> rdfbulk_code {
    let fault = catch_panic(body).err();
    let code = fault.as_ref().map_or(RDFBULK_OK, |fault| fault.code() as rdfbulk_code);
    if !error.is_null() {
        let boxed = fault.map(|fault| Box::new(rdfbulk_error::new(fault)));
        // SAFETY: the header's rules.
        unsafe { error.write(boxed.map_or(ptr::null_mut(), Box::into_raw)) };
    }
    code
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

/// What was done about a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_repair(error: *const rdfbulk_error) -> rdfbulk_repair {
    // SAFETY: the header's rules.
    match unsafe { error.as_ref() }.and_then(|error| error.fault.repair()) {
        None => RDFBULK_REPAIR_NONE,
        Some(Repair::Reinterpreted) => RDFBULK_REPAIR_REINTERPRETED,
        Some(Repair::SkippedAttribute) => RDFBULK_REPAIR_SKIPPED_ATTRIBUTE,
        Some(Repair::SkippedText) => RDFBULK_REPAIR_SKIPPED_TEXT,
        Some(Repair::SkippedElement) => RDFBULK_REPAIR_SKIPPED_ELEMENT,
    }
}

/// With `RDFBULK_OPTION_LINT`, the document's line around the position, cut short if it is long.
/// `*length_before` becomes the number of its bytes that precede the position; that argument may be
/// NULL. The result is NULL if there is no excerpt. It can hold control characters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_excerpt(
    error: *const rdfbulk_error,
    length_before: *mut usize,
) -> *const c_char {
    // SAFETY: the header's rules.
    let excerpt = unsafe { error.as_ref() }.and_then(|error| error.texts().excerpt.as_ref());
    if !length_before.is_null() {
        // SAFETY: the header's rules.
        unsafe { length_before.write(excerpt.map_or(0, |&(_, before)| before)) };
    }
    excerpt.map_or(ptr::null(), |(line, _)| line.as_ptr())
}

/// Frees an error that a function stored in its `error` argument. Those in a batch go with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_error_free(error: *mut rdfbulk_error) {
    // SAFETY: the header's rules; `report` boxed it.
    dispose((!error.is_null()).then(|| unsafe { Box::from_raw(error) }));
}
