//! Getting and setting variables through a master's arrays.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};

use super::{
    Version,
    component::Component,
    lifecycle::{Interface, Mode},
};
use crate::{
    Type, Value,
    error::{Result, refuse},
    ffi,
};

/// FMI 3 requires a variable for time.
pub(super) const TIME_REFERENCE: u32 = 0;
/// And one for each event indicator. This lies far above the references of the tables.
pub(super) const INDICATOR_REFERENCE: u32 = 2_000_000_000;

/// A C type through which values of one of our types pass.
pub(super) trait Carrier {
    type Raw: Copy;
    const TYPE: Type;

    /// # Safety
    /// A pointer is null or points to a terminated string.
    unsafe fn read(raw: Self::Raw) -> Result<Value>;

    /// `value` is of type [`Self::TYPE`].
    fn write(value: Value, component: &mut Component) -> Self::Raw;
}

macro_rules! numeric_carrier {
    ($name:ident: $raw:ty, $type:ident, $read:expr, $write:expr) => {
        pub(super) struct $name;

        impl Carrier for $name {
            type Raw = $raw;
            const TYPE: Type = Type::$type;

            unsafe fn read(raw: $raw) -> Result<Value> {
                Ok(Value::$type($read(raw)))
            }

            fn write(value: Value, _: &mut Component) -> $raw {
                $write(value.as_number().unwrap_or_default())
            }
        }
    };
}
numeric_carrier!(Real: f64, Real, |raw| raw, |number| number);
numeric_carrier!(Integer: i32, Integer, |raw| raw, |number| number as i32);
numeric_carrier!(Fmi2Boolean: c_int, Boolean, |raw| raw != 0, |number| number as c_int);
// Read as a byte, since a Rust `bool` that is neither 0 nor 1 is undefined behaviour.
numeric_carrier!(Fmi3Boolean: u8, Boolean, |raw| raw != 0, |number| number as u8);

pub(super) struct Text;

impl Carrier for Text {
    type Raw = *const c_char;
    const TYPE: Type = Type::String;

    unsafe fn read(raw: *const c_char) -> Result<Value> {
        // SAFETY: the caller's promise.
        unsafe { ffi::text(raw, "a string value") }.map(Value::from)
    }

    fn write(value: Value, component: &mut Component) -> *const c_char {
        let text = ffi::c_string(if let Value::String(text) = value { text } else { String::new() });
        component.strings.push(text);
        component.strings[component.strings.len() - 1].as_ptr()
    }
}

/// The value references of a call, and the number of values that it has room for.
pub(super) struct References {
    pub pointer: *const u32,
    pub count: usize,
    pub value_count: usize,
}

impl References {
    /// # Safety
    /// `pointer` is null or points to `count` elements.
    unsafe fn slice<'a>(&self) -> Result<&'a [u32]> {
        if self.value_count != self.count {
            refuse!(
                "nValues is {}, but must equal the {} value references: every variable is a scalar",
                self.value_count,
                self.count
            );
        }
        // SAFETY: the caller's promise.
        unsafe { ffi::array(self.pointer, self.count, "the value references") }
    }
}

impl Component {
    /// # Safety
    /// The pointers are null or point to arrays of the stated length.
    pub unsafe fn get<C: Carrier>(&mut self, references: References, values: *mut C::Raw) -> Result<()> {
        if C::TYPE == Type::String {
            self.strings.clear();
        }
        let mut read = |&reference: &u32| {
            let value = match (self.version, C::TYPE, reference) {
                (Version::Three, Type::Real, TIME_REFERENCE) => Value::Real(self.time()),
                (Version::Three, Type::Real, INDICATOR_REFERENCE) => Value::Real(self.event_indicator()?),
                _ => self.instance.get_at(reference)?,
            };
            if value.value_type() != C::TYPE {
                let name = self.instance.variable(reference)?.element_name(reference);
                refuse!("{name} is of type {:?}; use the function for that type", value.value_type());
            }
            Ok(C::write(value, self))
        };
        // SAFETY: the caller's promise.
        unsafe {
            let results = references.slice()?.iter().map(&mut read).collect::<Result<Vec<_>>>()?;
            ffi::fill(values, results.len(), results, "the values")
        }
    }

    /// # Safety
    /// As for [`Self::get`].
    pub unsafe fn set<C: Carrier>(&mut self, references: References, values: *const C::Raw) -> Result<()> {
        // SAFETY: the caller's promise.
        let pairs = unsafe {
            let pairs = references.slice()?.iter().zip(ffi::array(values, references.count, "the values")?);
            pairs.map(|(&reference, &raw)| Ok((reference, C::read(raw)?))).collect::<Result<Vec<_>>>()?
        };
        if C::TYPE == Type::String {
            self.instance.set_folder(self.resources.folder_for(&pairs));
        }
        // OpenModelica gives inputs their first values only here, after it has ended initialisation.
        let at_start = self.mode == Mode::FirstEvent && self.trial_time == self.instance.time();
        self.instance.set_all(pairs, at_start && self.interface == Interface::ModelExchange)
    }
}
