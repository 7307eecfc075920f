//! Turns the pointers that C passes into references and values, or refuses them.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::slice;

use super::guard::invalid;
use crate::fault::{Fault, Result};

/// No release will have a struct this large, so such a `size` was never set.
const LARGEST_STRUCT: usize = 1024;

#[cold]
pub(super) fn null(name: &str) -> Fault {
    invalid(format!("{name} is NULL"))
}

pub(super) unsafe fn required<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the header's rules.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// A place for a result, which holds `initial` should the function fail.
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

/// Copies a struct that starts with its size, and returns that size too. A caller built with a
/// later header may pass a longer struct, if it leaves zero what this release does not know.
pub(super) unsafe fn sized<T: Copy>(pointer: *const T, name: &str) -> Result<(T, usize)> {
    // SAFETY: the header's rules; every such struct starts with a `size_t`.
    let size = *unsafe { required(pointer.cast::<usize>(), name) }?;
    if !(size_of::<T>()..=LARGEST_STRUCT).contains(&size) || !size.is_multiple_of(align_of::<T>()) {
        return Err(invalid(format!("the size of {name} is {size}; set it with sizeof")));
    }
    // SAFETY: the struct has `size` bytes, which cover a `T`.
    let (known, rest) =
        unsafe { (pointer.read(), bytes(pointer.add(1).cast(), size - size_of::<T>(), name)?) };
    if rest.iter().any(|&byte| byte != 0) {
        return Err(invalid(format!("{name} sets a member that needs a later rdfbulk")));
    }
    Ok((known, size))
}
