//! The FMI 2.0 and 3.0 interfaces: one lifecycle behind two sets of thin entry points.

/// Declares exported functions that take an instance, are legal when their `Call` is, and return a status.
macro_rules! entry_points {
    ($version:expr; $($name:ident($($argument:ident: $type:ty),*): $call:ident => $work:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(instance: *mut c_void, $($argument: $type),*) -> Status {
            // SAFETY: the standard binds the master to pass valid pointers. Null ones are checked.
            unsafe { $version.call(instance, stringify!($name), Call::$call, $work) }
        }
    )*};
}

/// Declares exported functions that the standard requires and these FMUs have no use for.
macro_rules! unsupported {
    ($version:expr; $($name:ident($($type:ty),*): $lack:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(instance: *mut c_void, $(_: $type),*) -> Status {
            // SAFETY: the standard binds the master to pass a valid instance.
            unsafe { $version.unsupported(instance, stringify!($name), $lack) }
        }
    )*};
}

mod component;
#[cfg(feature = "cli")]
pub(crate) mod description;
mod fmi2;
mod fmi3;
mod lifecycle;
mod logger;
mod resources;
#[cfg(all(test, feature = "conformance"))]
mod signatures;
mod state;
pub(crate) mod token;
mod variables;

/// A version of the FMI standard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Version {
    Two,
    Three,
}
