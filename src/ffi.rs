//! What the FMI functions and the C API share: checked views of a caller's pointers, and the barrier
//! that keeps panics on this side.

#![allow(unsafe_code)]

use std::{
    ffi::{CStr, CString, c_char, c_void},
    panic::{AssertUnwindSafe, catch_unwind},
};

use crate::error::{Error, Result, refuse};

/// More values than this in one call can only be a mistaken count.
const COUNT_LIMIT: usize = 1 << 20;

/// A value behind an opaque handle. The tag lets a handle of another kind be refused.
#[repr(C)]
struct Tagged<T> {
    tag: u64,
    value: T,
}

/// A kind of handle, told from the others by eight bytes.
#[derive(Clone, Copy)]
pub(crate) struct HandleKind<T>(u64, std::marker::PhantomData<fn(T)>);

impl<T> HandleKind<T> {
    pub const fn new(tag: &[u8; 8]) -> Self {
        Self(u64::from_le_bytes(*tag), std::marker::PhantomData)
    }

    pub fn create(&self, value: T) -> *mut c_void {
        Box::into_raw(Box::new(Tagged { tag: self.0, value })).cast()
    }

    /// # Safety
    /// `handle` is null or points to at least eight readable bytes, and no other call is using it.
    pub unsafe fn get<'a>(&self, handle: *const c_void) -> Option<&'a mut T> {
        let tagged = handle.cast::<Tagged<T>>().cast_mut();
        // SAFETY: only `create` writes the tag, in front of a live `T`.
        unsafe {
            (!tagged.is_null() && tagged.is_aligned() && handle.cast::<u64>().read() == self.0)
                .then(|| &mut (*tagged).value)
        }
    }

    /// Frees a handle of this kind, and ignores any other.
    ///
    /// # Safety
    /// As for [`Self::get`].
    pub unsafe fn free(&self, handle: *mut c_void) {
        // SAFETY: the tag shows that the handle came from `create`.
        unsafe {
            if self.get(handle).is_some() {
                // So that a second free is most likely refused.
                handle.cast::<u64>().write_volatile(0);
                let owned = Box::from_raw(handle.cast::<Tagged<T>>());
                let _ = contain(|| drop(owned));
            }
        }
    }
}

/// Runs `work`, turning a panic into an error.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Error::new(format!(
            "internal error ({}); reset this instance, and please report it",
            cause.unwrap_or("unknown")
        ))
    })
}

fn check_array<T>(pointer: *const T, count: usize, limit: usize, name: &str) -> Result<()> {
    if count > limit {
        refuse!("the count of {name} is {count}, but must be at most {limit}");
    }
    if pointer.is_null() || !pointer.is_aligned() {
        refuse!("{name} is null or misaligned; pass an array of {count}");
    }
    Ok(())
}

/// # Safety
/// `pointer` is null or points to `count` elements that stay untouched during the call.
pub(crate) unsafe fn array<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(pointer, count, if size_of::<T>() == 1 { isize::MAX as usize } else { COUNT_LIMIT }, name)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// Writes `values`, of which there are `count`, to a caller's array, which need not be initialised.
///
/// # Safety
/// `pointer` is null or has room for `count` elements.
pub(crate) unsafe fn fill<T>(
    pointer: *mut T,
    count: usize,
    values: impl IntoIterator<Item = T>,
    name: &str,
) -> Result<()> {
    if count > 0 {
        check_array(pointer, count, usize::MAX, name)?;
    }
    for (index, value) in values.into_iter().take(count).enumerate() {
        // SAFETY: the caller's promise.
        unsafe { pointer.add(index).write(value) };
    }
    Ok(())
}

/// Writes a result that the caller must ask for.
///
/// # Safety
/// `pointer` is null or writable.
pub(crate) unsafe fn put<T>(pointer: *mut T, value: T, name: &str) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe { fill(pointer, 1, [value], name) }
}

/// Writes a result that the caller may do without.
///
/// # Safety
/// `pointer` is null or writable.
pub(crate) unsafe fn offer<T>(pointer: *mut T, value: T) {
    // SAFETY: the caller's promise.
    let _ = unsafe { put(pointer, value, "") };
}

/// # Safety
/// `pointer` is null or points to a terminated string that stays untouched during the call.
pub(crate) unsafe fn bytes<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    match unsafe { bytes(pointer) }.map(std::str::from_utf8) {
        Some(Ok(text)) => Ok(text),
        Some(Err(_)) => refuse!("{name} is not UTF-8; pass it in that encoding"),
        None => refuse!("{name} is null; pass a string, which may be empty"),
    }
}

pub(crate) fn c_string(text: impl Into<Vec<u8>>) -> CString {
    let mut bytes = text.into();
    bytes.retain(|&byte| byte != 0);
    CString::new(bytes).unwrap_or_default()
}
