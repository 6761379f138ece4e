//! What crosses the boundary: pointers, texts, results and errors, and never a panic.

use solver::Error;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended. After any but `RDT_OK`, `rdt_last_error` says more. Only `RDT_INTERNAL` can have changed anything.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RdtStatus {
    /// It did what was asked.
    RdtOk = 0,
    /// A pointer was null.
    RdtNullPointer = 1,
    /// The sorts or the number of the arguments are wrong.
    RdtWrongSort = 2,
    /// A name, a text or another argument makes no sense.
    RdtInvalid = 3,
    /// There is no model, core or scope, or the solver is in another call.
    RdtWrongState = 4,
    /// A limit was reached.
    RdtLimit = 5,
    /// The library is at fault. A solver that the call used can now only be freed.
    RdtInternal = 6,
}

pub struct Failure(pub RdtStatus, pub String);

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::WrongSort { .. } | Error::WrongArity { .. } => RdtStatus::RdtWrongSort,
            Error::NoModel | Error::NoCore | Error::NoScope => RdtStatus::RdtWrongState,
            Error::TooLarge(_) | Error::Unknown(_) => RdtStatus::RdtLimit,
            _ => RdtStatus::RdtInvalid,
        };
        Self(status, error.to_string())
    }
}

pub fn invalid(message: impl Into<String>) -> Failure {
    Failure(RdtStatus::RdtInvalid, message.into())
}

thread_local!(static LAST_ERROR: RefCell<CString> = RefCell::default());

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub fn set_last_error(message: &str) {
    _ = LAST_ERROR.try_with(|last| last.replace(c_string(message)));
}

pub fn guard(work: impl FnOnce() -> Outcome<()>) -> RdtStatus {
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure(RdtStatus::RdtInternal, format!("internal error: {}", message.unwrap_or("no message"))))
    });
    let Err(Failure(status, message)) = result else { return RdtStatus::RdtOk };
    set_last_error(&message);
    status
}

/// Writes the result of `work` to `out`, which need not be initialised.
pub unsafe fn answer<T>(out: *mut T, work: impl FnOnce() -> Outcome<T>) -> RdtStatus {
    guard(|| {
        given((!out.is_null()).then_some(()))?;
        // SAFETY: the caller has room for a result there.
        work().map(|result| unsafe { out.write(result) })
    })
}

/// The same for a result that the caller gets a handle on.
pub unsafe fn create<T>(out: *mut *mut T, work: impl FnOnce() -> Outcome<T>) -> RdtStatus {
    unsafe { answer(out, || Ok(Box::into_raw(Box::new(work()?)))) }
}

/// The same for a text.
pub unsafe fn create_text(out: *mut *mut c_char, work: impl FnOnce() -> Outcome<String>) -> RdtStatus {
    unsafe { answer(out, || Ok(c_string(&work()?).into_raw())) }
}

pub fn free<T>(handle: Option<Box<T>>) {
    guard(|| {
        drop(handle);
        Ok(())
    });
}

pub fn given<T>(pointer: Option<T>) -> Outcome<T> {
    pointer.ok_or_else(|| Failure(RdtStatus::RdtNullPointer, "an argument is null".into()))
}

pub unsafe fn text<'a>(start: *const c_char) -> Outcome<&'a str> {
    given((!start.is_null()).then_some(()))?;
    // SAFETY: a text ends in a zero, and lasts for the call.
    unsafe { CStr::from_ptr(start) }.to_str().map_err(|_| invalid("a text is not UTF-8"))
}

pub unsafe fn array<'a, T>(start: *const T, count: usize) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    given((!start.is_null()).then_some(()))?;
    // SAFETY: the caller has `count` items there, which last for the call.
    Ok(unsafe { std::slice::from_raw_parts(start, count) })
}

/// What each of an array of handles holds.
pub unsafe fn handles<H: AsRef<T>, T: Clone>(start: *const *mut H, count: usize) -> Outcome<Vec<T>> {
    // SAFETY: each is null or alive.
    unsafe { array(start, count)?.iter().map(|handle| Ok(given(handle.as_ref())?.as_ref().clone())).collect() }
}

/// The message of this thread's last failure, or the reason for its last `RDT_UNKNOWN`. It lasts until the next one.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The library's version, such as `0.1.0`. It is not freed.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees a text that was a result, or does nothing for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_text_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: it comes from `create_text`.
        drop(unsafe { CString::from_raw(text) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_writes_no_result() {
        let mut out = 7;
        assert_eq!(unsafe { answer(&mut out, || panic!("on purpose")) }, RdtStatus::RdtInternal);
        assert_eq!((out, unsafe { CStr::from_ptr(rdt_last_error()) }), (7, c"internal error: on purpose"));
    }
}
