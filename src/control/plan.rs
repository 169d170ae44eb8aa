//! What `price` and `event` add to the target, worked out now and then.

use super::{
    Controller, Method,
    event::Phase,
    price::{Balance, Outlook, PERIOD, Stage},
};
use crate::{error::Result, fleet::Weather, time::DAY};

/// How long the baseline stays as far from its forecast as it is now, s.
const FORECAST_MEMORY: f64 = 7200.0;

impl Controller {
    /// When the next command will have acted, in seconds since 1 January.
    fn due_time(&self) -> f64 {
        self.time() + (self.options.loop_delay + 1) as f64 * self.time_step
    }

    /// That of the last command, if the method is `event`.
    pub(super) fn phase(&self) -> Option<Phase> {
        let Method::Event(_) = self.options.method else { return None };
        Some(self.memory.planned_period.map_or(Phase::Release, Phase::numbered))
    }

    /// Makes a new plan if the command will act in a new period or phase.
    pub(super) fn plan(&mut self, weather: Weather) -> Result<()> {
        let (time, model) = (self.due_time(), self.estimator.model());
        let period = match &self.options.method {
            Method::Price(_) => (time / PERIOD + 1e-9).floor() as i64,
            Method::Event(event) => event.progress(time).number,
            _ => return Ok(()),
        };
        let before = self.memory.planned_period.replace(period);
        if before == Some(period) {
            return Ok(());
        }
        let (stored, limit, baseline) =
            (self.calibration.stored(), self.options.max_setpoint_offset, self.baseline());
        if let Method::Event(event) = &self.options.method {
            self.memory.planned = event.request(time, model.battery(), stored, limit, baseline);
            self.memory.has_shed |= event.progress(time).phase == Phase::Shed;
            return Ok(());
        }
        let time = period as f64 * PERIOD;
        self.memory.stored_so_far +=
            stored * PERIOD * before.map_or(0.0, |before| (period as f64 - before as f64).max(0.0));
        self.scout.as_mut().map(|scout| scout.advance(time, weather)).transpose()?;
        let scale = self.scale();
        let expected = |at: f64| {
            self.scout.as_ref().map_or((weather, baseline), |scout| {
                let ((weather, then), (_, now)) =
                    (scout.at(at, weather), scout.at(time + 0.5 * PERIOD, weather));
                (weather, scale * then + (baseline - scale * now) * libm::exp((time - at) / FORECAST_MEMORY))
            })
        };
        let stage = |at: f64| {
            let (weather, baseline) = expected(at);
            Stage {
                baseline,
                installed: model.installed_power_in(weather),
                battery: model.battery_in(weather),
            }
        };
        let outlook = Outlook {
            stage: &stage,
            stored,
            offset_limit: limit,
            peak_limit: self.options.peak_limit(),
            balance: (!self.options.trade_comfort).then(|| Balance {
                stored_so_far: self.memory.stored_so_far,
                within: DAY - (time - model.setup().start_time).max(0.0) % DAY,
            }),
        };
        let Method::Price(prices) = &self.options.method else { return Ok(()) };
        let request = outlook.request(prices, time);
        self.memory.failures += u64::from(request.is_none());
        self.memory.planned = request.unwrap_or(0.0);
        Ok(())
    }
}
