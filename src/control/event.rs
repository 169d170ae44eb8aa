//! The usual demand-response programme: pre-cooling, a flat shed, and a managed release.

use crate::{
    aggregate::Battery,
    error::{Result, number, refuse},
    input::Range,
    time::DAY,
};

/// The share of the set-point limit that a shed of the controller's choosing fills, and the most of the baseline
/// that it takes. The rest is what it takes to keep the shed flat.
const USABLE: f64 = 0.6;
/// The shed is asked for so much earlier, s, since the fleet takes some minutes to get there.
const LEAD: f64 = 300.0;

/// An event on each day of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// When the shed begins, in seconds after midnight.
    pub start: f64,
    /// How long it lasts, s.
    pub duration: f64,
    /// How far it holds the power below the baseline, W. 0 chooses what the set-point limit can keep up.
    pub shed: f64,
    /// For how long before it the fleet is cooled, or heated if it heats, s.
    pub precool_time: f64,
    /// By how much, K.
    pub precool_offset: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Precool,
    Shed,
    Release,
}

/// Where in an event some time lies.
pub(super) struct Progress {
    pub phase: Phase,
    /// No other day's phase has it. Saved states hold it.
    pub number: i64,
    /// For how long the phase goes on, s.
    pub time_left: f64,
}

impl Phase {
    /// By their place in a day.
    const ALL: [Self; 3] = [Self::Precool, Self::Shed, Self::Release];

    fn number_on(self, day: i64) -> i64 {
        Self::ALL.len() as i64 * day + self as i64
    }

    /// The one of a [`Progress::number`].
    pub fn numbered(number: i64) -> Self {
        Self::ALL[number.rem_euclid(Self::ALL.len() as i64) as usize]
    }
}

impl Event {
    pub(crate) const DEFAULT: Self =
        Self { start: 54_000.0, duration: 14_400.0, shed: 0.0, precool_time: 7200.0, precool_offset: 1.0 };
    pub(crate) const TIME: Range = Range::new(0.0, DAY, "s");

    pub(super) fn check(&self) -> Result<()> {
        Self::TIME.check("eventStart", self.start)?;
        Self::TIME.check("eventDuration", self.duration)?;
        Self::TIME.check("precoolTime", self.precool_time)?;
        super::Options::POWER.check("eventShed", self.shed)?;
        super::Options::MAX_OFFSET.check("precoolOffset", self.precool_offset)?;
        if self.precool_time + self.duration + LEAD >= DAY {
            refuse!(
                "precoolTime and eventDuration add up to {} s, which leaves no time for a release before the next day's event; make their sum less than 86100 s",
                number(self.precool_time + self.duration)
            );
        }
        Ok(())
    }

    pub(super) fn progress(&self, time: f64) -> Progress {
        let (since, length) =
            (time + LEAD - (self.start - self.precool_time) + 1e-6, self.precool_time + LEAD + self.duration);
        let (day, into) = (since.div_euclid(DAY) as i64, since.rem_euclid(DAY));
        let (phase, end) = match into {
            into if into < self.precool_time => (Phase::Precool, self.precool_time),
            into if into < length => (Phase::Shed, length),
            _ => (Phase::Release, DAY),
        };
        Progress { phase, number: phase.number_on(day), time_left: end - into }
    }

    /// The steady power above the baseline, W, for the rest of the phase at `time`. `stored` and `limit` are in K.
    pub(super) fn request(&self, time: f64, battery: Battery, stored: f64, limit: f64, baseline: f64) -> f64 {
        let Progress { phase, time_left, .. } = self.progress(time);
        let kept = libm::exp(-battery.leakage * time_left);
        let to_reach =
            |goal: f64| battery.capacity * battery.leakage * (goal - kept * stored) / (1.0 - kept).max(1e-12);
        match phase {
            Phase::Precool => to_reach(self.precool_offset.min(limit)).max(0.0),
            Phase::Shed if self.shed > 0.0 => -self.shed,
            Phase::Shed => to_reach(-USABLE * limit).max(-USABLE * baseline).min(0.0),
            Phase::Release => 0.0,
        }
    }
}

impl Default for Event {
    fn default() -> Self {
        Self::DEFAULT
    }
}
