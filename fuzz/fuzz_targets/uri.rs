//! Resource locations, through an instantiation that has to look for a file in them.

#![no_main]

use std::{
    ffi::{CString, c_char, c_void},
    ptr::null,
};

// Links the library that defines the functions below.
extern crate thermofleet;

unsafe extern "C" {
    fn fmi2Instantiate(
        name: *const c_char,
        kind: u32,
        guid: *const c_char,
        resources: *const c_char,
        callbacks: *const c_void,
        visible: i32,
        logging: i32,
    ) -> *mut c_void;
}

libfuzzer_sys::fuzz_target!(|location: CString| {
    let description = include_str!("../../modelDescription/fmi2/Population.xml");
    let guid = description.split("guid=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap();
    let token = CString::new(format!("{guid};fleet=no-such-fleet.json")).unwrap();
    // SAFETY: the strings are terminated, and null callbacks are allowed.
    let instance =
        unsafe { fmi2Instantiate(c"fuzz".as_ptr(), 1, token.as_ptr(), location.as_ptr(), null(), 0, 0) };
    assert!(instance.is_null());
});
