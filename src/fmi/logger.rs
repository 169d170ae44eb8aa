//! Messages to the master's log.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_uint, c_void};

use crate::{
    error::{Result, quoted, suggestion},
    ffi::{self, c_string},
};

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

/// A kind of message, under the name that the standards give it.
pub(super) struct Category {
    pub name: &'static CStr,
    pub description: &'static str,
}

const EVENTS: Category = Category { name: c"logEvents", description: "Each call that runs ticks" };
const WARNINGS: Category =
    Category { name: c"logStatusWarning", description: "Settings that are probably not what was meant" };
const ERRORS: Category = Category { name: c"logStatusError", description: "Refused calls" };
pub(super) const CATEGORIES: [Category; 3] = [EVENTS, WARNINGS, ERRORS];

/// Errors are always logged, as FMI 3 asks.
pub(super) struct Logger {
    callback: Callback,
    environment: *mut c_void,
    logs_events: bool,
    logs_warnings: bool,
}

impl Logger {
    /// Most masters instantiate with logging off unasked, and a warning is all that tells of a wrong
    /// number. So only a call of `SetDebugLogging` silences warnings.
    pub fn new(callback: Callback, environment: *mut c_void, logging_on: bool) -> Self {
        Self { callback, environment, logs_events: logging_on, logs_warnings: true }
    }

    /// Turns these categories on or off, or all if there are none.
    ///
    /// # Safety
    /// `names` is null or points to `count` pointers, each null or to a terminated string.
    pub unsafe fn switch(&mut self, on: bool, names: *const *const c_char, count: usize) -> Result<()> {
        // SAFETY: the caller's promise.
        let names = unsafe {
            let names = ffi::array(names, count, "categories")?.iter();
            names.map(|&name| ffi::text(name, "a log category")).collect::<Result<Vec<_>>>()?
        };
        let all = names.is_empty() || names.contains(&"logAll");
        let known = CATEGORIES.map(|category| category.name.to_string_lossy());
        let is_named = |category: Category| all || names.contains(&&*category.name.to_string_lossy());
        if is_named(EVENTS) {
            self.logs_events = on;
        }
        if is_named(WARNINGS) {
            self.logs_warnings = on;
        }
        // Not refused, since some masters pass one list of their own to every FMU.
        for name in
            names.iter().filter(|name| **name != "logAll" && !known.iter().any(|known| known == *name))
        {
            self.warning(&format!("there is no log category {}; {}", quoted(name), suggestion(name, &known)));
        }
        Ok(())
    }

    pub fn event(&self, message: std::fmt::Arguments) {
        if self.logs_events {
            self.log(OK, &EVENTS, &message.to_string());
        }
    }

    pub fn warning(&self, message: &str) {
        if self.logs_warnings {
            self.log(WARNING, &WARNINGS, message);
        }
    }

    pub fn error(&self, function: &str, error: &crate::Error) {
        self.log(ERROR, &ERRORS, &format!("{function}: {error}"));
    }

    fn log(&self, status: Status, category: &Category, message: &str) {
        let category = category.name.as_ptr();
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
