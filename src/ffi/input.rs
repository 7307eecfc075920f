//! The inputs as C describes them.

use std::convert::Infallible;
use std::ffi::{CStr, c_char, c_void};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::arguments::{Growable, bytes, invalid, optional_text, path, read_struct};
use super::read_callback::{self, CallbackReader, ReadRequest};
use crate::fault::{Code, Fault, Result};
use crate::input::Input;

/// Something to load. Set `size` and exactly one of `path`, `data` and `read`, and leave zero what
/// you do not need. Compression, archives and the character encoding are recognised by content.
///
/// The struct and its texts are copied when the load starts.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rdfbulk_input {
    /// `sizeof(rdfbulk_input)`.
    pub size: usize,
    /// A file, a named pipe, or a directory to search recursively. On Unix it need not be UTF-8.
    pub path: *const c_char,
    /// A buffer, which is not copied: it must stay as it is until the loader or converter is
    /// freed.
    pub data: *const c_void,
    /// The bytes at `data`.
    pub length: usize,
    /// A stream. Writes up to `capacity` bytes to `buffer` and returns their number, 0 at the end,
    /// or a negative number to fail the document with `RDFBULK_CODE_IO`. It is not called again
    /// after the end or a failure. Calls for different inputs may alternate.
    pub read: Option<
        unsafe extern "C" fn(context: *mut c_void, buffer: *mut c_void, capacity: usize) -> isize,
    >,
    /// Passed to `read`.
    pub context: *mut c_void,
    /// The name in messages. The default is the path, "<buffer>" or "<stream>".
    pub name: *const c_char,
    /// The absolute IRI that the content came from. Like the `file:` IRI of a file, it is the
    /// default base and the source of blank-node labels.
    pub location: *const c_char,
    /// The base IRI, in place of `RDFBULK_OPTION_BASE`.
    pub base: *const c_char,
    /// The syntax, in place of `RDFBULK_OPTION_FORMAT`.
    pub format: *const c_char,
}

// SAFETY: it holds sizes, pointers and an optional function.
unsafe impl Growable for rdfbulk_input {
    const FIRST_SIZE: usize = 10 * size_of::<usize>();
}

/// Knows whether any thread still holds one of the caller's buffers. Dropping it waits until none
/// does, since workers may outlive a load that has been stopped.
pub(super) struct BufferLoans(Receiver<Infallible>);

/// A caller's buffer. The channel of [`BufferLoans`] closes when the last of these is dropped.
struct LentBuffer {
    bytes: &'static [u8],
    _loan: Sender<Infallible>,
}

impl AsRef<[u8]> for LentBuffer {
    fn as_ref(&self) -> &[u8] {
        self.bytes
    }
}

impl Drop for BufferLoans {
    fn drop(&mut self) {
        let _ = self.0.recv();
    }
}

/// Reads an array whose stride is the size of the struct in the caller's header. The loans come first
/// so that, as local variables, they are dropped after the inputs.
pub(super) unsafe fn read_inputs(
    first: *const rdfbulk_input,
    count: usize,
) -> Result<(BufferLoans, Vec<Input>, Receiver<ReadRequest>)> {
    if count == 0 {
        return Err(Fault::new(Code::NoDocument, "there is no input"));
    }
    // SAFETY: the header's rules.
    let (_, stride) = unsafe { read_struct(first, "inputs") }?;
    if count > isize::MAX as usize / stride {
        return Err(invalid(format!("there cannot be {count} inputs")));
    }
    let (request_sender, requests) = read_callback::channel();
    let (loan, loans) = bounded(0);
    let convert = |index: usize| {
        // SAFETY: the header's rules; the index is within the array.
        match unsafe { read_struct(first.byte_add(index * stride), "the input") }? {
            // SAFETY: the header's rules.
            (input, size) if size == stride => unsafe { input.convert(&request_sender, &loan) },
            _ => Err(invalid("the size differs from that of the first input")),
        }
    };
    let numbered = |index, fault: Fault| invalid(format!("input {index}: {}", fault.message()));
    let inputs = (0..count).map(|index| convert(index).map_err(|fault| numbered(index, fault)));
    let inputs = inputs.collect::<Result<_>>()?;
    Ok((BufferLoans(loans), inputs, requests))
}

impl rdfbulk_input {
    unsafe fn convert(
        &self,
        requests: &Sender<ReadRequest>,
        loan: &Sender<Infallible>,
    ) -> Result<Input> {
        let mut input = match (self.path.is_null(), self.data.is_null(), self.read) {
            // SAFETY: the header's rules.
            (false, true, None) => Input::path(path(unsafe { CStr::from_ptr(self.path) })?),
            (true, false, None) => {
                // SAFETY: the buffer outlives the `BufferLoans`, which outlives the `LentBuffer`.
                let bytes = unsafe { bytes(self.data.cast(), self.length, "data") }?;
                Input::bytes(LentBuffer { bytes, _loan: loan.clone() })
            }
            (true, true, Some(read)) => {
                Input::reader(CallbackReader::new(read, self.context, requests))
            }
            _ => return Err(invalid("exactly one of path, data and read must be set")),
        };
        // SAFETY: the header's rules.
        let text = |pointer, name| unsafe { optional_text(pointer, name) };
        if let Some(name) = text(self.name, "the name")? {
            input = input.with_name(name);
        }
        if let Some(location) = text(self.location, "the location")? {
            input = input.with_location(location);
        }
        if let Some(base) = text(self.base, "the base")? {
            input = input.with_base(base);
        }
        if let Some(format) = text(self.format, "the format")? {
            input = input.with_format(format.parse()?);
        }
        input.validate().map(|()| input)
    }
}
