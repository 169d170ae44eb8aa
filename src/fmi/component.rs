//! An FMU instance: the lifecycle around an [`Instance`], shared by both versions.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_void};

use super::{
    Version,
    lifecycle::{Call, Interface, Mode},
    logger::{ERROR, Logger, OK, Status},
    resources::Resources,
    token,
};
use crate::{
    Instance,
    error::{Error, Result, number, refuse},
    ffi::{self, HandleKind},
    instance::TIME,
};

const HANDLE: HandleKind<Component> = HandleKind::new(b"tf-fmu\x00\x01");

/// How long after an event's time the indicator changes sign, s. A master that stops on time never sees it.
const EVENT_GRACE: f64 = 1e-5;
/// How far a master's rounding may take it past the stop time, s.
const STOP_GRACE: f64 = 1e-3;

pub(super) struct Component {
    pub version: Version,
    pub interface: Interface,
    pub mode: Mode,
    pub instance: Instance,
    /// The master's time in Model Exchange. It may go backwards, so only an event acts on it.
    pub trial_time: f64,
    /// Until it has been passed and that has been logged.
    stop_time: Option<f64>,
    /// The strings last handed out, which must outlive the call.
    pub strings: Vec<CString>,
    /// The state of a new instance, with the start values that it was exported with.
    fresh: crate::Snapshot,
    pub logger: Logger,
    pub resources: Resources,
}

impl Version {
    /// # Safety
    /// `token` and `resources` are null or terminated strings.
    pub(super) unsafe fn instantiate(
        self,
        function: &str,
        interface: Result<Interface>,
        token: *const c_char,
        resources: *const c_char,
        logger: Logger,
    ) -> *mut c_void {
        let prepare = || -> Result<_> {
            // SAFETY: the caller's promise.
            let (token, resources) =
                unsafe { (ffi::text(token, "the GUID or instantiation token")?, ffi::bytes(resources)) };
            let (unit, starts) = token::read(token)?;
            let resources = Resources::at(resources);
            let mut instance = Instance::of(unit, resources.folder_for(&starts));
            instance.set_all(starts, false)?;
            Ok((interface?, instance, resources))
        };
        match ffi::contain(prepare).flatten() {
            Ok((interface, instance, resources)) => HANDLE.create(Component {
                version: self,
                interface,
                mode: Mode::Instantiated,
                trial_time: 0.0,
                stop_time: None,
                strings: Vec::new(),
                fresh: instance.snapshot(),
                instance,
                logger,
                resources,
            }),
            Err(error) => {
                logger.error(function, &error);
                std::ptr::null_mut()
            }
        }
    }

    /// Runs one FMI function: checks the handle and the state, stops a panic and logs what there is to say.
    ///
    /// # Safety
    /// `handle` is null or points to at least eight readable bytes, and no other call is using it.
    pub(super) unsafe fn call(
        self,
        handle: *mut c_void,
        function: &str,
        call: Call,
        work: impl FnOnce(&mut Component) -> Result<()>,
    ) -> Status {
        // SAFETY: the caller's promise. Without an instance there is no logger to tell.
        let Some(component) = (unsafe { HANDLE.get(handle) }) else { return ERROR };
        let outcome = ffi::contain(|| {
            if component.version != self {
                refuse!("this instance was made through the other FMI version; use that version's functions");
            }
            call.check(component.interface, component.mode)?;
            work(component)
        });
        if outcome.is_err() {
            component.mode = Mode::Broken;
        }
        // A warning status would end the run under OMSimulator, so warnings are only logged.
        component.instance.take_warnings().iter().for_each(|warning| component.logger.warning(warning));
        match outcome.flatten() {
            Ok(()) => OK,
            Err(error) => {
                component.logger.error(function, &error);
                ERROR
            }
        }
    }

    /// Refuses a function that these FMUs have no use for.
    ///
    /// # Safety
    /// As for [`Self::call`].
    pub(super) unsafe fn unsupported(self, handle: *mut c_void, function: &str, lack: &str) -> Status {
        let error =
            Error::new(format!("not supported, as this FMU has no {lack}; see its modelDescription.xml"));
        // SAFETY: the caller's promise.
        unsafe { self.call(handle, function, Call::Always, |_| Err(error)) }
    }
}

/// # Safety
/// As for [`Version::call`].
pub(super) unsafe fn free(handle: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { HANDLE.free(handle) };
}

impl Component {
    pub fn enter(&mut self, mode: Mode) -> Result<()> {
        self.mode = mode;
        Ok(())
    }

    pub fn set_up(&mut self, time: f64, stop_time: Option<f64>) -> Result<()> {
        self.instance.set_start_time(time)?;
        (self.trial_time, self.stop_time) = (time, stop_time);
        Ok(())
    }

    pub fn exit_initialization(&mut self) -> Result<()> {
        self.stop_time.map_or(Ok(()), |time| self.instance.check_stop_time(time))?;
        self.instance.start(self.instance.time())?;
        self.enter(if self.interface.has(Mode::FirstEvent) { Mode::FirstEvent } else { Mode::Step })
    }

    pub fn terminate(&mut self) -> Result<()> {
        self.instance.conclude();
        self.enter(Mode::Terminated)
    }

    pub fn reset(&mut self) -> Result<()> {
        self.instance.reset();
        self.instance.restore(&self.fresh)?;
        (self.trial_time, self.stop_time) = (0.0, None);
        self.enter(Mode::Instantiated)
    }

    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.trial_time = TIME.check("the time", time)?;
        Ok(())
    }

    pub fn enter_event_mode(&mut self) -> Result<()> {
        self.enter(if self.mode == Mode::FirstEvent { Mode::FirstEvent } else { Mode::Event })
    }

    /// Runs the ticks that are due, and returns the time of the next one if the master must stop there.
    pub fn update_discrete_states(&mut self) -> Result<Option<f64>> {
        let (exchange, time) = (self.interface == Interface::ModelExchange, self.trial_time);
        let next = exchange.then(|| self.advance(|instance| instance.handle_event(time))).transpose()?;
        self.mode = Mode::Event;
        Ok(next)
    }

    pub fn do_step(&mut self, from: f64, size: f64) -> Result<()> {
        self.advance(|instance| instance.step_from(from, size))
    }

    /// Lets time pass, and logs what came of it.
    fn advance<T>(&mut self, work: impl FnOnce(&mut Instance) -> Result<T>) -> Result<T> {
        let due = self.instance.next_tick_time()?;
        let outcome = work(&mut self.instance)?;
        let (now, next) = (self.instance.time(), self.instance.next_tick_time()?);
        if next != due {
            self.logger.event(format_args!("ran the ticks up to {now} s; the next is at {next} s"));
        }
        // The standards ask for an error, which would end runs that the first release let through.
        if let Some(stop) = self.stop_time.take_if(|stop| now > *stop + STOP_GRACE) {
            self.logger.warning(&format!(
                "the run has reached {} s, past its stop time of {} s, and goes on; give a later stop time, or none",
                number(now),
                number(stop)
            ));
        }
        Ok(outcome)
    }

    /// Positive once the master has passed an event without handling it.
    ///
    /// OpenModelica's wrapper handles a time event when `nextEventTime < time` becomes true, and starts with
    /// a `nextEventTime` of 0. In a run that starts elsewhere, only a change of this sign wakes it.
    pub fn event_indicator(&mut self) -> Result<f64> {
        let next = match self.mode {
            Mode::Instantiated | Mode::Initialization | Mode::FirstEvent => self.instance.time(),
            _ => self.instance.next_tick_time()?,
        };
        Ok(if self.time() > next + EVENT_GRACE { 1.0 } else { -1.0 })
    }

    /// # Safety
    /// `indicators` is null or has room for `count` values.
    pub unsafe fn get_event_indicators(&mut self, indicators: *mut f64, count: usize) -> Result<()> {
        match count {
            // A wrapper that was generated from an earlier release's description knows of none.
            0 => Ok(()),
            // SAFETY: the caller's promise.
            1 => unsafe { ffi::put(indicators, self.event_indicator()?, "eventIndicators") },
            _ => refuse!("the count is {count}, but this FMU has 1 event indicator"),
        }
    }

    /// The master's view of the time.
    pub fn time(&self) -> f64 {
        if self.interface == Interface::ModelExchange { self.trial_time } else { self.instance.time() }
    }
}

/// Refuses a count other than zero of something that these FMUs do not have.
pub(super) fn expect_none(count: usize, what: &str) -> Result<()> {
    if count != 0 {
        refuse!("the count is {count}, but this FMU has 0 {what}");
    }
    Ok(())
}
