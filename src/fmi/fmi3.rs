//! The functions of FMI 3.0.

#![allow(unsafe_code, non_snake_case)]

use std::ffi::{c_char, c_uint, c_void};

use super::{
    Version,
    component::{self, expect_none},
    lifecycle::{Call, Interface, Mode},
    logger::{Callback, Fmi3Log, Logger, Status},
    variables::{Fmi3Boolean, Integer, Real, References, Text},
};
use crate::{Error, Result, ffi};

type State = *mut c_void;
type IntermediateUpdate =
    Option<unsafe extern "C" fn(*mut c_void, f64, bool, bool, bool, bool, *mut bool, *mut f64)>;
type ClockUpdate = Option<unsafe extern "C" fn(*mut c_void)>;
type Preemption = Option<unsafe extern "C" fn()>;

fn scalars(pointer: *const u32, count: usize, value_count: usize) -> References {
    References { pointer, count, value_count }
}

#[unsafe(no_mangle)]
pub extern "C" fn fmi3GetVersion() -> *const c_char {
    c"3.0".as_ptr()
}

/// Declares the instantiation of one interface. `before` and `after` are its arguments around the logger's.
macro_rules! instantiations {
    ($($name:ident($($before:ident: $early:ty),*; $($after:ident: $late:ty),*) => $interface:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            _name: *const c_char,
            token: *const c_char,
            resources: *const c_char,
            _visible: bool,
            logging: bool,
            $($before: $early,)*
            environment: *mut c_void,
            log: Option<Fmi3Log>,
            $($after: $late,)*
        ) -> *mut c_void {
            let logger = Logger::new(log.map_or(Callback::None, Callback::Fmi3), environment, logging);
            let interface: Result<Interface> = $interface;
            // SAFETY: the standard binds the master to pass valid pointers. Null ones are checked.
            unsafe { Version::Three.instantiate(stringify!($name), interface, token, resources, logger) }
        }
    )*};
}

instantiations! {
    fmi3InstantiateModelExchange(;) => Ok(Interface::ModelExchange);
    fmi3InstantiateCoSimulation(
        events: bool, _early_return: bool, _intermediates: *const u32, _count: usize; _update: IntermediateUpdate
    ) => Ok(if events { Interface::CoSimulationWithEvents } else { Interface::CoSimulation });
    fmi3InstantiateScheduledExecution(; _clock: ClockUpdate, _lock: Preemption, _unlock: Preemption)
        => Err(Error::new("not supported; instantiate this FMU for Co-Simulation or Model Exchange"));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fmi3FreeInstance(instance: *mut c_void) {
    // SAFETY: the standard binds the master to pass a valid instance, or null.
    unsafe { component::free(instance) }
}

entry_points! { Version::Three;
    fmi3SetDebugLogging(on: bool, count: usize, categories: *const *const c_char): Always
        => |fmu| fmu.logger.switch(on, categories, count);
    fmi3EnterInitializationMode(_has_tolerance: bool, _tolerance: f64, start: f64, has_stop: bool, stop: f64): SetUp
        => |fmu| fmu.set_up(start, has_stop.then_some(stop)).and_then(|()| fmu.enter(Mode::Initialization));
    fmi3ExitInitializationMode(): ExitInitialization => |fmu| fmu.exit_initialization();
    fmi3Terminate(): Terminate => |fmu| fmu.terminate();
    fmi3Reset(): Always => |fmu| fmu.reset();

    fmi3GetFloat64(at: *const u32, count: usize, to: *mut f64, values: usize): Read
        => |fmu| fmu.get::<Real>(scalars(at, count, values), to);
    fmi3GetInt32(at: *const u32, count: usize, to: *mut i32, values: usize): Read
        => |fmu| fmu.get::<Integer>(scalars(at, count, values), to);
    fmi3GetBoolean(at: *const u32, count: usize, to: *mut bool, values: usize): Read
        => |fmu| fmu.get::<Fmi3Boolean>(scalars(at, count, values), to.cast());
    fmi3GetString(at: *const u32, count: usize, to: *mut *const c_char, values: usize): Read
        => |fmu| fmu.get::<Text>(scalars(at, count, values), to);
    fmi3SetFloat64(at: *const u32, count: usize, from: *const f64, values: usize): Set
        => |fmu| fmu.set::<Real>(scalars(at, count, values), from);
    fmi3SetInt32(at: *const u32, count: usize, from: *const i32, values: usize): Set
        => |fmu| fmu.set::<Integer>(scalars(at, count, values), from);
    fmi3SetBoolean(at: *const u32, count: usize, from: *const bool, values: usize): Set
        => |fmu| fmu.set::<Fmi3Boolean>(scalars(at, count, values), from.cast());
    fmi3SetString(at: *const u32, count: usize, from: *const *const c_char, values: usize): Set
        => |fmu| fmu.set::<Text>(scalars(at, count, values), from);
    fmi3GetBinary(_at: *const u32, count: usize, _sizes: *mut usize, _to: *mut *const u8, _values: usize): Read
        => |_| expect_none(count, "Binary variables");
    fmi3SetBinary(_at: *const u32, count: usize, _sizes: *const usize, _from: *const *const u8, _values: usize): Set
        => |_| expect_none(count, "Binary variables");
    fmi3GetClock(_at: *const u32, count: usize, _to: *mut bool): Read => |_| expect_none(count, "clocks");
    fmi3SetClock(_at: *const u32, count: usize, _from: *const bool): Set => |_| expect_none(count, "clocks");

    fmi3GetFMUState(place: *mut State): Read => |fmu| fmu.get_state(place);
    fmi3SetFMUState(state: State): Always => |fmu| fmu.set_state(state);
    fmi3FreeFMUState(place: *mut State): Always => |fmu| fmu.free_state(place);
    fmi3SerializedFMUStateSize(state: State, size: *mut usize): Always => |fmu| fmu.state_size(state, size);
    fmi3SerializeFMUState(state: State, to: *mut u8, size: usize): Always => |fmu| fmu.serialize_state(state, to, size);
    fmi3DeserializeFMUState(from: *const u8, size: usize, place: *mut State): Always
        => |fmu| fmu.deserialize_state(from, size, place);

    fmi3EnterStepMode(): EnterStepMode => |fmu| fmu.enter(Mode::Step);
    fmi3DoStep(
        from: f64, size: f64, _no_rollback: bool, event: *mut bool, stop: *mut bool, early: *mut bool, reached: *mut f64
    ): DoStep => |fmu| {
        let outcome = fmu.do_step(from, size);
        [event, stop, early].into_iter().for_each(|flag| ffi::offer(flag, false));
        ffi::offer(reached, fmu.time());
        outcome
    };

    fmi3EnterEventMode(): EnterEventMode => |fmu| fmu.enter_event_mode();
    fmi3UpdateDiscreteStates(
        again: *mut bool, stop: *mut bool, nominals: *mut bool, values: *mut bool, has_next: *mut bool, next: *mut f64
    ): UpdateDiscreteStates => |fmu| {
        let time = fmu.update_discrete_states()?;
        [again, stop, nominals, values].into_iter().for_each(|flag| ffi::offer(flag, false));
        ffi::offer(has_next, time.is_some());
        ffi::offer(next, time.unwrap_or(f64::MAX));
        Ok(())
    };
    fmi3EnterContinuousTimeMode(): EnterContinuousTimeMode => |fmu| fmu.enter(Mode::ContinuousTime);
    fmi3CompletedIntegratorStep(_no_rollback: bool, event: *mut bool, stop: *mut bool): CompleteIntegratorStep => |_| {
        [event, stop].into_iter().for_each(|flag| ffi::offer(flag, false));
        Ok(())
    };
    fmi3SetTime(time: f64): Continuous => |fmu| fmu.set_time(time);
    fmi3SetContinuousStates(_from: *const f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi3GetContinuousStates(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi3GetNominalsOfContinuousStates(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi3GetContinuousStateDerivatives(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi3GetEventIndicators(to: *mut f64, count: usize): Continuous => |fmu| fmu.get_event_indicators(to, count);
    fmi3GetNumberOfContinuousStates(count: *mut usize): Continuous => |_| ffi::put(count, 0, "nContinuousStates");
    fmi3GetNumberOfEventIndicators(count: *mut usize): Continuous => |_| ffi::put(count, 1, "nEventIndicators");
}

/// Declares get and set for types that no variable has. Masters call them all, with a count of 0.
macro_rules! unused_types {
    ($($get:ident, $set:ident: $type:ty;)*) => {
        entry_points! { Version::Three; $(
            $get(_at: *const u32, count: usize, _to: *mut $type, _values: usize): Read
                => |_| expect_none(count, "variables of this type; use Float64, Int32, Boolean or String");
            $set(_at: *const u32, count: usize, _from: *const $type, _values: usize): Set
                => |_| expect_none(count, "variables of this type; use Float64, Int32, Boolean or String");
        )* }
    };
}

unused_types! {
    fmi3GetFloat32, fmi3SetFloat32: f32;
    fmi3GetInt8, fmi3SetInt8: i8;
    fmi3GetUInt8, fmi3SetUInt8: u8;
    fmi3GetInt16, fmi3SetInt16: i16;
    fmi3GetUInt16, fmi3SetUInt16: u16;
    fmi3GetUInt32, fmi3SetUInt32: u32;
    fmi3GetInt64, fmi3SetInt64: i64;
    fmi3GetUInt64, fmi3SetUInt64: u64;
}

unsupported! { Version::Three;
    fmi3GetNumberOfVariableDependencies(u32, *mut usize): "per-element dependencies";
    fmi3GetVariableDependencies(u32, *mut usize, *mut u32, *mut usize, *mut c_uint, usize): "per-element dependencies";
    fmi3GetDirectionalDerivative(*const u32, usize, *const u32, usize, *const f64, usize, *mut f64, usize): "derivatives";
    fmi3GetAdjointDerivative(*const u32, usize, *const u32, usize, *const f64, usize, *mut f64, usize): "derivatives";
    fmi3GetOutputDerivatives(*const u32, usize, *const i32, *mut f64, usize): "output derivatives";
    fmi3EnterConfigurationMode(): "structural parameters";
    fmi3ExitConfigurationMode(): "structural parameters";
    fmi3EvaluateDiscreteStates(): "separate evaluation of discrete states";
    fmi3GetIntervalDecimal(*const u32, usize, *mut f64, *mut c_uint): "clocks";
    fmi3GetIntervalFraction(*const u32, usize, *mut u64, *mut u64, *mut c_uint): "clocks";
    fmi3GetShiftDecimal(*const u32, usize, *mut f64): "clocks";
    fmi3GetShiftFraction(*const u32, usize, *mut u64, *mut u64): "clocks";
    fmi3SetIntervalDecimal(*const u32, usize, *const f64): "clocks";
    fmi3SetIntervalFraction(*const u32, usize, *const u64, *const u64): "clocks";
    fmi3SetShiftDecimal(*const u32, usize, *const f64): "clocks";
    fmi3SetShiftFraction(*const u32, usize, *const u64, *const u64): "clocks";
    fmi3ActivateModelPartition(u32, f64): "model partitions";
}
