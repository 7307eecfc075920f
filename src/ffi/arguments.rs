//! Turns the pointers that C passes into references and values, or refuses them.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::{ptr, slice};

use crate::fault::{Code, Fault, Result};

/// No release will have a struct this large, so such a `size` was never set.
const LARGEST_STRUCT: usize = 1024;

#[cold]
pub(super) fn invalid(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::InvalidArgument, message)
}

#[cold]
pub(super) fn null(name: &str) -> Fault {
    invalid(format!("{name} is NULL"))
}

#[cfg(not(feature = "graph"))]
pub(super) fn missing_graph() -> Fault {
    invalid("rdfbulk was built without the `graph` feature")
}

pub(super) unsafe fn required<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the header's rules.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// Locks the state of an object that takes one call at a time. It refuses where it would have to wait,
/// since the other call may be the one whose callback is calling.
pub(super) fn lock_for_call<'a, T>(state: &'a Mutex<T>, object: &str) -> Result<MutexGuard<'a, T>> {
    state.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => invalid(format!("another call is using this {object}")),
        TryLockError::Poisoned(_) => {
            Fault::new(Code::Internal, format!("an earlier call on this {object} panicked"))
        }
    })
}

/// An out-parameter. It is set to `initial` at once, so that it has a value if the function fails.
pub(super) unsafe fn output<'a, T>(pointer: *mut T, name: &str, initial: T) -> Result<&'a mut T> {
    // SAFETY: the header's rules; the place may be uninitialised.
    let place = unsafe { pointer.cast::<MaybeUninit<T>>().as_mut() };
    place.map(|place| place.write(initial)).ok_or_else(|| null(name))
}

pub(super) unsafe fn bytes<'a>(start: *const u8, length: usize, name: &str) -> Result<&'a [u8]> {
    if start.is_null() {
        return Err(null(name));
    }
    if isize::try_from(length).is_err() {
        return Err(invalid(format!("{name} cannot be {length} bytes long")));
    }
    // SAFETY: the header's rules.
    Ok(unsafe { slice::from_raw_parts(start, length) })
}

pub(super) unsafe fn optional_text<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    // SAFETY: the header's rules.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str());
    text.transpose().map_err(|_| invalid(format!("{name} is not UTF-8")))
}

/// Copies `text` and a NUL to a caller's buffer if both fit, and otherwise an empty text.
pub(super) unsafe fn copy_text(text: &str, buffer: *mut c_char, capacity: usize) -> Result<()> {
    if capacity == 0 {
        return Ok(());
    }
    if buffer.is_null() {
        return Err(null("buffer"));
    }
    let copied = if text.len() < capacity { text.len() } else { 0 };
    // SAFETY: the buffer has `capacity` bytes, which is more than `copied`.
    unsafe {
        ptr::copy_nonoverlapping(text.as_ptr().cast(), buffer, copied);
        buffer.add(copied).write(0);
    }
    Ok(())
}

#[cfg(unix)]
pub(super) fn path(text: &CStr) -> Result<PathBuf> {
    use std::os::unix::ffi::OsStrExt;
    Ok(std::ffi::OsStr::from_bytes(text.to_bytes()).into())
}

#[cfg(not(unix))]
pub(super) fn path(text: &CStr) -> Result<PathBuf> {
    text.to_str().map(PathBuf::from).map_err(|_| invalid("the path is not UTF-8"))
}

/// A struct that the caller fills, and to which later releases may add members.
///
/// # Safety
/// It is `repr(C)` and starts with its size as a `usize`. Every member is valid when it is zero.
pub(super) unsafe trait Growable: Copy {
    /// Its size in the release that introduced it. This never changes.
    const FIRST_SIZE: usize;
}

/// Copies a struct of any release, and returns the size that the caller gave.
///
/// Members that an earlier header lacks are zero in the copy. Members that only a later header has
/// must be zero.
pub(super) unsafe fn read_struct<T: Growable>(pointer: *const T, name: &str) -> Result<(T, usize)> {
    // SAFETY: the header's rules; the struct starts with a `size_t`.
    let size = *unsafe { required(pointer.cast::<usize>(), name) }?;
    if !(T::FIRST_SIZE..=LARGEST_STRUCT).contains(&size) || !size.is_multiple_of(size_of::<usize>())
    {
        return Err(invalid(format!("the size of {name} is {size}; set it with sizeof")));
    }
    let known = size.min(size_of::<T>());
    // SAFETY: the caller's struct has `size` bytes.
    let unknown = unsafe { bytes(pointer.byte_add(known).cast(), size - known, name) }?;
    if unknown.iter().any(|&byte| byte != 0) {
        return Err(invalid(format!("{name} sets a member that needs a later rdfbulk")));
    }
    let mut copy = MaybeUninit::<T>::zeroed();
    // SAFETY: both structs have `known` bytes, and zero is valid for the other members.
    unsafe {
        ptr::copy_nonoverlapping(pointer.cast::<u8>(), copy.as_mut_ptr().cast(), known);
        Ok((copy.assume_init(), size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A struct that had two members in its first release, and now has three.
    #[repr(C)]
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Grown([usize; 3]);

    // SAFETY: it holds only numbers, of which the first is the size.
    unsafe impl Growable for Grown {
        const FIRST_SIZE: usize = 2 * size_of::<usize>();
    }

    /// Reads a struct of `members` members, which are followed in memory by a 9.
    fn read(members: &[usize]) -> Result<[usize; 2]> {
        let memory = [&[(1 + members.len()) * size_of::<usize>()], members, &[9]].concat();
        // SAFETY: the memory is as long as its first word says.
        let (Grown([_, rest @ ..]), _) = unsafe { read_struct(memory.as_ptr().cast(), "it") }?;
        Ok(rest)
    }

    #[test]
    fn a_struct_is_read_from_its_first_size_on() {
        assert_eq!(read(&[]).unwrap_err().code(), Code::InvalidArgument);
        assert_eq!(read(&[1]), Ok([1, 0]));
        assert_eq!(read(&[1, 2]), Ok([1, 2]));
        assert_eq!(read(&[1, 2, 0]), Ok([1, 2]));
        assert_eq!(read(&[1, 2, 3]).unwrap_err().code(), Code::InvalidArgument);
    }
}
