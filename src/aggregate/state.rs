//! What changes in an aggregate, and taking that on from a saved state.

use serde::{Deserialize, Serialize};

use super::{
    Aggregate,
    bands::Band,
    held_weather::HeldWeather,
    holds::Holds,
    relays::{Bank, Calls},
    stalls::Stalls,
};
use crate::{
    equipment::Exposure,
    error::{Result, refuse},
    fleet::{Fingerprint, Inputs},
};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct AggregateState {
    /// Expected shares of all devices, by cluster, layer and cell.
    pub(super) mass: Vec<f64>,
    /// What a finite fleet has beyond that; empty unless the mode is stochastic.
    pub(super) scatter: Vec<f64>,
    /// The set-point offset at the middle of the meshes, K.
    pub(super) centre: f64,
    /// Those of the last tick, but for the voltage, which is the present one.
    pub(super) inputs: Inputs,
    pub(super) exposure: Exposure,
    /// The frequency's deviation at the last step of the clock, per unit.
    pub(super) deviation: f64,
    /// By group; empty without motor dynamics.
    pub(super) stalls: Vec<Option<Stalls>>,
    /// Clock steps since the start.
    pub(super) step: u64,
    pub(super) calls: Calls,
    /// By cluster; empty without relays.
    pub(super) banks: Vec<Bank>,
    /// By cluster; empty unless relays called at the last tick.
    pub(super) holds: Vec<Holds>,
    /// By cluster, the debt that its thermostats are being shown, K/s.
    pub(super) repayments: Vec<f64>,
    /// By what share a filter has found the heat load to be greater than the parameters say.
    pub(super) load_error: f64,
    /// By cluster, its slow store of heat.
    #[serde(rename = "masses")]
    pub(super) stores: Vec<f64>,
    /// By cluster. States from before there were schedules have none.
    pub(super) bands: Vec<Band>,
    /// The weather that moves heat, if that is not the last tick's.
    pub(super) held_weather: Option<HeldWeather>,
}

impl Aggregate {
    /// Of the clusters and the cells, which say what each state's mass means.
    pub(crate) fn fingerprint(&self) -> u32 {
        let mut fingerprint = Fingerprint::default();
        for (layout, _) in &self.fixed.parts {
            fingerprint.add_all(&layout.cluster.equivalent.described());
            fingerprint.add("stages", layout.stages as f64);
            layout.mesh.edges.iter().for_each(|&edge| fingerprint.add("edge", edge));
        }
        fingerprint.finish()
    }

    pub(crate) fn state(&self) -> &AggregateState {
        &self.state
    }

    /// Takes on the state of a model with the same set-up and options.
    pub(crate) fn restore(&mut self, mut state: AggregateState) -> Result<()> {
        state.bands.resize(self.state.bands.len(), Band::default());
        state.inputs.check()?;
        Inputs::OFFSET.check("the meshes' centre", state.centre)?;
        let sizes = |state: &AggregateState| {
            [
                state.mass.len(),
                state.scatter.len(),
                state.banks.len(),
                state.repayments.len(),
                state.stores.len(),
                state.stalls.len(),
            ]
        };
        let sound = state.mass.iter().chain(&state.scatter).all(|mass| mass.is_finite())
            && state.repayments.iter().all(|rate| rate.abs() < 10.0)
            && state.stores.iter().all(|demand| demand.abs() < 1e6)
            && state.bands.iter().all(|band| band.shift.abs() < 1e3 && band.followed.abs() < 1e3)
            && state.load_error.abs() <= 3.0
            && state.banks.iter().all(Bank::is_sound)
            && state
                .held_weather
                .is_none_or(|held| held.is_sound(HeldWeather::length(self.fixed.setup.time_step)))
            && state.calls.is_sound()
            && state.exposure.is_sound()
            && state.deviation.abs() <= 10.0
            && state.stalls.iter().flatten().all(Stalls::is_sound)
            && [0, state.banks.len()].contains(&state.holds.len())
            && state
                .holds
                .iter()
                .zip(&self.fixed.parts)
                .all(|(holds, (_, states))| holds.is_sound(states.len()));
        if sizes(&state) != sizes(&self.state) || !sound || state.step > 1 << 60 {
            refuse!("its distribution does not fit the model's {} states", self.state.mass.len());
        }
        (self.state, self.prepared_for) = (state, None);
        self.prepare(&{ self.state.inputs });
        Ok(())
    }
}
