//! The clock of a run: the one on the wall when it starts, which then runs on evenly.

use crate::{
    input::series::zone::{Basis, Clock, Zone},
    time::HOUR,
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RunClock {
    /// How far it is ahead of UTC, s.
    pub offset: Option<f64>,
    /// How much of that is summer time.
    pub summer: Option<f64>,
    /// Whether the user named its zone.
    pub given: bool,
}

impl RunClock {
    pub fn of_zone(zone: &Zone, wall: f64) -> Self {
        let offset = zone.first_at_wall(wall);
        Self {
            offset: Some(offset.seconds),
            summer: offset.summer.map(|summer| if summer { HOUR } else { 0.0 }),
            given: true,
        }
    }

    /// From the signals' clocks, each with the start in its own year. A wall clock counts most, and then the
    /// standard time of a weather file.
    pub fn of_signals<'a>(clocks: impl Iterator<Item = (&'a Clock, f64)> + Clone) -> Self {
        let local = || clocks.clone().filter(|(clock, _)| clock.basis == Basis::Local);
        let summer = local().find_map(|(clock, wall)| clock.summer_at_wall(wall));
        let standard = clocks
            .clone()
            .filter(|(clock, _)| clock.basis == Basis::Standard)
            .find_map(|(clock, _)| clock.offset);
        let offset = local().find_map(|(clock, wall)| Some(clock.offset? + clock.ahead_at_wall(wall)));
        Self {
            offset: offset.or(standard.map(|standard| standard + summer.unwrap_or(0.0))),
            summer,
            given: false,
        }
    }

    /// Whether a weather file is of a place in another zone, so that only its time of day can be kept.
    pub fn is_elsewhere(&self, clock: &Clock) -> bool {
        let lead = self.offset.zip(clock.offset).map(|(run, weather)| run - weather);
        let fits = |lead: f64| self.summer.map_or(lead == 0.0 || lead == HOUR, |summer| lead == summer);
        clock.basis == Basis::Standard && !self.given && lead.is_some_and(|lead| !fits(lead))
    }

    /// What to add to a signal's times, if the run starts when its wall clock shows `wall`.
    pub fn shift(&self, clock: &Clock, wall: f64) -> f64 {
        match (self.offset.zip(clock.offset), clock.basis) {
            _ if self.is_elsewhere(clock) => 0.0,
            (Some((run, signal)), _) => run - signal,
            (None, Basis::Standard) => self.summer.unwrap_or(0.0),
            (None, _) => clock.ahead_at_wall(wall),
        }
    }
}
