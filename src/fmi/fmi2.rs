//! The functions of FMI 2.0.

#![allow(unsafe_code, non_snake_case)]

use std::ffi::{c_char, c_int, c_uint, c_void};

use super::{
    Version,
    component::{self, expect_none},
    lifecycle::{Call, Interface, Mode},
    logger::{Callback, DISCARD, Fmi2Log, Logger, OK, Status},
    variables::{Fmi2Boolean, Integer, Real, References, Text},
};
use crate::{Error, ffi};

type Boolean = c_int;
type State = *mut c_void;

#[repr(C)]
pub struct Callbacks {
    pub logger: Option<Fmi2Log>,
    pub allocate_memory: *const c_void,
    pub free_memory: *const c_void,
    pub step_finished: *const c_void,
    pub environment: *mut c_void,
}

#[repr(C)]
#[derive(Default)]
pub struct EventInfo {
    pub new_discrete_states_needed: Boolean,
    pub terminate_simulation: Boolean,
    pub nominals_changed: Boolean,
    pub values_changed: Boolean,
    pub next_event_time_defined: Boolean,
    pub next_event_time: f64,
}

fn scalars(pointer: *const u32, count: usize) -> References {
    References { pointer, count, value_count: count }
}

#[unsafe(no_mangle)]
pub extern "C" fn fmi2GetTypesPlatform() -> *const c_char {
    c"default".as_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn fmi2GetVersion() -> *const c_char {
    c"2.0".as_ptr()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fmi2Instantiate(
    name: *const c_char,
    kind: c_uint,
    guid: *const c_char,
    resources: *const c_char,
    callbacks: *const Callbacks,
    _visible: Boolean,
    logging: Boolean,
) -> *mut c_void {
    let interface = match kind {
        0 => Ok(Interface::ModelExchange),
        1 => Ok(Interface::CoSimulation),
        _ => {
            Err(Error::new(format!("fmuType is {kind}, but must be 0 (Model Exchange) or 1 (Co-Simulation)")))
        }
    };
    // SAFETY: the standard binds the master to pass valid pointers. Null ones are checked.
    unsafe {
        let name = ffi::c_string(ffi::bytes(name).unwrap_or(b"thermofleet"));
        let callbacks = callbacks.as_ref();
        let logger = Logger::new(
            callbacks.and_then(|given| given.logger).map_or(Callback::None, |log| Callback::Fmi2(log, name)),
            callbacks.map_or(std::ptr::null_mut(), |given| given.environment),
            logging != 0,
        );
        Version::Two.instantiate("fmi2Instantiate", interface, guid, resources, logger)
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn fmi2FreeInstance(instance: *mut c_void) {
    // SAFETY: the standard binds the master to pass a valid instance, or null.
    unsafe { component::free(instance) }
}

entry_points! { Version::Two;
    fmi2SetDebugLogging(on: Boolean, count: usize, categories: *const *const c_char): Always
        => |fmu| fmu.logger.switch(on != 0, categories, count);
    fmi2SetupExperiment(_has_tolerance: Boolean, _tolerance: f64, start: f64, has_stop: Boolean, stop: f64): SetUp
        => |fmu| fmu.set_up(start, (has_stop != 0).then_some(stop));
    fmi2EnterInitializationMode(): SetUp => |fmu| fmu.enter(Mode::Initialization);
    fmi2ExitInitializationMode(): ExitInitialization => |fmu| fmu.exit_initialization();
    fmi2Terminate(): Terminate => |fmu| fmu.terminate();
    fmi2Reset(): Always => |fmu| fmu.reset();

    fmi2GetReal(at: *const u32, count: usize, to: *mut f64): Read => |fmu| fmu.get::<Real>(scalars(at, count), to);
    fmi2GetInteger(at: *const u32, count: usize, to: *mut c_int): Read => |fmu| fmu.get::<Integer>(scalars(at, count), to);
    fmi2GetBoolean(at: *const u32, count: usize, to: *mut Boolean): Read
        => |fmu| fmu.get::<Fmi2Boolean>(scalars(at, count), to);
    fmi2GetString(at: *const u32, count: usize, to: *mut *const c_char): Read
        => |fmu| fmu.get::<Text>(scalars(at, count), to);
    fmi2SetReal(at: *const u32, count: usize, from: *const f64): Set => |fmu| fmu.set::<Real>(scalars(at, count), from);
    fmi2SetInteger(at: *const u32, count: usize, from: *const c_int): Set
        => |fmu| fmu.set::<Integer>(scalars(at, count), from);
    fmi2SetBoolean(at: *const u32, count: usize, from: *const Boolean): Set
        => |fmu| fmu.set::<Fmi2Boolean>(scalars(at, count), from);
    fmi2SetString(at: *const u32, count: usize, from: *const *const c_char): Set
        => |fmu| fmu.set::<Text>(scalars(at, count), from);

    fmi2GetFMUstate(place: *mut State): Read => |fmu| fmu.get_state(place);
    fmi2SetFMUstate(state: State): Always => |fmu| fmu.set_state(state);
    fmi2FreeFMUstate(place: *mut State): Always => |fmu| fmu.free_state(place);
    fmi2SerializedFMUstateSize(state: State, size: *mut usize): Always => |fmu| fmu.state_size(state, size);
    fmi2SerializeFMUstate(state: State, to: *mut c_char, size: usize): Always
        => |fmu| fmu.serialize_state(state, to.cast(), size);
    fmi2DeSerializeFMUstate(from: *const c_char, size: usize, place: *mut State): Always
        => |fmu| fmu.deserialize_state(from.cast(), size, place);

    fmi2DoStep(from: f64, size: f64, _no_rollback: Boolean): DoStep => |fmu| fmu.do_step(from, size);

    fmi2EnterEventMode(): EnterEventMode => |fmu| fmu.enter_event_mode();
    fmi2NewDiscreteStates(info: *mut EventInfo): UpdateDiscreteStates => |fmu| {
        ffi::put(info, EventInfo::default(), "eventInfo")?;
        let next_event_time = fmu.update_discrete_states()?.unwrap_or_default();
        ffi::put(info, EventInfo { next_event_time_defined: 1, next_event_time, ..EventInfo::default() }, "eventInfo")
    };
    fmi2EnterContinuousTimeMode(): EnterContinuousTimeMode => |fmu| fmu.enter(Mode::ContinuousTime);
    fmi2CompletedIntegratorStep(_no_rollback: Boolean, event: *mut Boolean, stop: *mut Boolean): CompleteIntegratorStep
        => |_| {
            [event, stop].into_iter().for_each(|flag| ffi::offer(flag, 0));
            Ok(())
        };
    fmi2SetTime(time: f64): Continuous => |fmu| fmu.set_time(time);
    fmi2SetContinuousStates(_from: *const f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi2GetContinuousStates(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi2GetNominalsOfContinuousStates(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi2GetDerivatives(_to: *mut f64, count: usize): Continuous => |_| expect_none(count, "continuous states");
    fmi2GetEventIndicators(to: *mut f64, count: usize): Continuous => |fmu| fmu.get_event_indicators(to, count);
}

unsupported! { Version::Two;
    fmi2GetDirectionalDerivative(*const u32, usize, *const u32, usize, *const f64, *mut f64): "derivatives";
    fmi2SetRealInputDerivatives(*const u32, usize, *const c_int, *const f64): "input derivatives";
    fmi2GetRealOutputDerivatives(*const u32, usize, *const c_int, *mut f64): "output derivatives";
    fmi2CancelStep(): "asynchronous steps";
}

/// Declares a status query. The standard's answer to one that does not apply is Discard.
macro_rules! status_queries {
    ($($name:ident($type:ty): $answer:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(instance: *mut c_void, kind: c_uint, to: *mut $type) -> Status {
            let mut answered = false;
            // SAFETY: the standard binds the master to pass valid pointers. Null ones are checked.
            let status = unsafe {
                Version::Two.call(instance, stringify!($name), Call::Read, |fmu| {
                    let answer: Option<$type> = $answer(kind, fmu.time());
                    answered = answer.is_some();
                    answer.map_or(Ok(()), |answer| ffi::put(to, answer, "value"))
                })
            };
            if status == OK && !answered { DISCARD } else { status }
        }
    )*};
}

const LAST_SUCCESSFUL_TIME: c_uint = 2;
const TERMINATED: c_uint = 3;

status_queries! {
    fmi2GetStatus(Status): |_, _| None;
    fmi2GetRealStatus(f64): |kind, time| (kind == LAST_SUCCESSFUL_TIME).then_some(time);
    fmi2GetIntegerStatus(c_int): |_, _| None;
    fmi2GetBooleanStatus(Boolean): |kind, _| (kind == TERMINATED).then_some(0);
    fmi2GetStringStatus(*const c_char): |_, _| None;
}
