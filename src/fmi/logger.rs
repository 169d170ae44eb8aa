//! Messages to the master's log.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_uint, c_void};

use crate::ffi::c_string;

/// The FMI status, the same in both versions.
pub(super) type Status = c_uint;
pub(super) const OK: Status = 0;
const WARNING: Status = 1;
pub(super) const DISCARD: Status = 2;
pub(super) const ERROR: Status = 3;

pub(super) type Fmi2Log =
    unsafe extern "C" fn(*mut c_void, *const c_char, Status, *const c_char, *const c_char, ...);
pub(super) type Fmi3Log = unsafe extern "C" fn(*mut c_void, Status, *const c_char, *const c_char);

pub(super) enum Callback {
    None,
    Fmi2(Fmi2Log, CString),
    Fmi3(Fmi3Log),
}

/// Errors and warnings are logged whether or not the master has turned logging on; nothing else is.
pub(super) struct Logger {
    pub callback: Callback,
    pub environment: *mut c_void,
}

impl Logger {
    pub fn warning(&self, message: &str) {
        self.log(WARNING, c"logStatusWarning".as_ptr(), message);
    }

    pub fn error(&self, function: &str, error: &crate::Error) {
        self.log(ERROR, c"logStatusError".as_ptr(), &format!("{function}: {error}"));
    }

    fn log(&self, status: Status, category: *const c_char, message: &str) {
        // SAFETY: the master gave this callback for this environment, and the strings outlive the call.
        unsafe {
            match &self.callback {
                Callback::None => {}
                Callback::Fmi2(log, name) => {
                    // The message is a printf format, in which `#` also opens a reference to a variable.
                    let literal = c_string(message.replace('%', "%%").replace('#', "##"));
                    log(self.environment, name.as_ptr(), status, category, literal.as_ptr());
                }
                Callback::Fmi3(log) => log(self.environment, status, category, c_string(message).as_ptr()),
            }
        }
    }
}
