//! Which calls are legal in which state, for both versions and both interfaces.

use crate::error::{Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interface {
    ModelExchange,
    CoSimulation,
    /// FMI 3 Co-Simulation under a master that visits Event Mode.
    CoSimulationWithEvents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Instantiated,
    Initialization,
    /// Event Mode between initialisation and the first event iteration.
    FirstEvent,
    Event,
    ContinuousTime,
    Step,
    Terminated,
    /// After a panic. A refused call does not lead here: it changes nothing.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Call {
    /// Logging, reset, restoring a state, and functions that are refused anyway.
    Always,
    Read,
    Set,
    SetUp,
    ExitInitialization,
    Terminate,
    DoStep,
    /// Setting the time, and everything about the continuous states, of which there are none.
    Continuous,
    CompleteIntegratorStep,
    EnterEventMode,
    UpdateDiscreteStates,
    EnterContinuousTimeMode,
    EnterStepMode,
}

impl Call {
    /// The table. It is wider than the standards' where real masters are.
    fn legal(self) -> (&'static [Interface], &'static [Mode]) {
        use Interface::*;
        use Mode::*;
        const ANY: &[Interface] = &[ModelExchange, CoSimulation, CoSimulationWithEvents];
        const WITH_EVENTS: &[Interface] = &[ModelExchange, CoSimulationWithEvents];
        const SOUND: &[Mode] =
            &[Instantiated, Initialization, FirstEvent, Event, ContinuousTime, Step, Terminated];
        match self {
            Self::Always => (ANY, &Mode::ALL),
            Self::Read => (ANY, SOUND),
            Self::Set => (ANY, &[Instantiated, Initialization, FirstEvent, Event, ContinuousTime, Step]),
            Self::SetUp => (ANY, &[Instantiated]),
            Self::ExitInitialization => (ANY, &[Initialization]),
            Self::Terminate => (ANY, &[FirstEvent, Event, ContinuousTime, Step]),
            Self::DoStep => (&[CoSimulation, CoSimulationWithEvents], &[Step]),
            Self::Continuous => (&[ModelExchange], SOUND),
            // OpenModelica completes steps and enters Event Mode while it is already there.
            Self::CompleteIntegratorStep => (&[ModelExchange], &[FirstEvent, Event, ContinuousTime]),
            Self::EnterEventMode => (WITH_EVENTS, &[FirstEvent, Event, ContinuousTime, Step]),
            Self::UpdateDiscreteStates => (WITH_EVENTS, &[FirstEvent, Event]),
            Self::EnterContinuousTimeMode => (&[ModelExchange], &[FirstEvent, Event]),
            Self::EnterStepMode => (&[CoSimulationWithEvents], &[FirstEvent, Event]),
        }
    }

    pub fn check(self, interface: Interface, mode: Mode) -> Result<()> {
        let (interfaces, modes) = self.legal();
        if !interfaces.contains(&interface) {
            refuse!("not part of the interface that this instance was made for, {}", interface.name());
        }
        if !modes.contains(&mode) {
            let mut legal: Vec<&str> =
                modes.iter().filter(|mode| interface.has(**mode)).map(|mode| mode.name()).collect();
            legal.dedup();
            refuse!("not allowed in the state {}; call it in {}, or reset", mode.name(), legal.join(" or "));
        }
        Ok(())
    }
}

impl Interface {
    fn name(self) -> &'static str {
        match self {
            Self::ModelExchange => "Model Exchange",
            Self::CoSimulation => "Co-Simulation",
            Self::CoSimulationWithEvents => "Co-Simulation with Event Mode",
        }
    }

    pub fn has(self, mode: Mode) -> bool {
        match mode {
            Mode::ContinuousTime => self == Self::ModelExchange,
            Mode::Step => self != Self::ModelExchange,
            Mode::FirstEvent | Mode::Event => self != Self::CoSimulation,
            _ => true,
        }
    }

    /// The mode in which time passes.
    pub fn running(self) -> Mode {
        if self == Self::ModelExchange { Mode::ContinuousTime } else { Mode::Step }
    }
}

impl Mode {
    pub const ALL: [Self; 8] = [
        Self::Instantiated,
        Self::Initialization,
        Self::FirstEvent,
        Self::Event,
        Self::ContinuousTime,
        Self::Step,
        Self::Terminated,
        Self::Broken,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Instantiated => "Instantiated",
            Self::Initialization => "Initialization Mode",
            Self::FirstEvent | Self::Event => "Event Mode",
            Self::ContinuousTime => "Continuous-Time Mode",
            Self::Step => "Step Mode",
            Self::Terminated => "Terminated",
            Self::Broken => "Error",
        }
    }

    /// Its name in saved state.
    pub fn key(self) -> &'static str {
        if self == Self::FirstEvent { "First Event" } else { self.name() }
    }
}
