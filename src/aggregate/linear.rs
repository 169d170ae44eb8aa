//! A Markov aggregate as the linear system that filters and controllers work with.

use std::ops::Range;

use super::{
    Aggregate, Method, Sparse,
    layout::{Entries, Layout},
};
use crate::{
    device::Kind,
    error::Result,
    fleet::{BINS, Distribution, Inputs, Setup, Start, Weather, by_demand},
    physics::Consumption,
    population::Population,
};

/// A fleet as one store of energy, for planning over hours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Battery {
    /// J for each kelvin that all set-points move.
    pub capacity: f64,
    /// The share of the stored energy that leaks away in a second.
    pub leakage: f64,
}

/// Where in its band a fleet may have gathered, in bands from the middle.
const PLACES: [f64; 5] = [-0.4, -0.2, 0.0, 0.2, 0.4];

impl Aggregate {
    /// A model with the same options and cells, for the same fleet from another start.
    pub(crate) fn rebuilt_for(&self, setup: &Setup) -> Result<Self> {
        Self::in_role(setup, self.fixed.options, self.fixed.role)
    }

    /// The matrix of the next tick, once the meshes have followed its set-point.
    pub(crate) fn entries(&mut self, inputs: &Inputs) -> Entries {
        self.prepare(inputs);
        let entries = self.fixed.parts.iter().zip(&self.dynamics).flat_map(|((layout, states), dynamics)| {
            let moved = move |(row, column, value)| (states.start + row, states.start + column, value);
            dynamics.entries(layout).into_iter().map(moved)
        });
        entries.collect()
    }

    /// Lets the meshes follow the set-point, and returns the matrix of that move and the next tick together.
    pub(crate) fn whole_matrix(&mut self, inputs: &Inputs) -> Sparse {
        let (size, moved) = (self.state_count(), self.follow_setpoint(inputs));
        let tick = Sparse::new(size, &self.entries(inputs));
        let Some(moves) = moved else { return tick };
        let column = |from: usize| {
            let mut unit: Vec<f64> = (0..size).map(|state| f64::from(state == from)).collect();
            self.shift(&mut unit, &moves);
            tick.times(&unit)
                .into_iter()
                .enumerate()
                .filter(|(_, chance)| *chance != 0.0)
                .map(move |(to, chance)| (to, from, chance))
        };
        Sparse::new(size, &(0..size).flat_map(column).collect::<Vec<_>>())
    }

    /// The power that the thermostats want after the next tick, without running it. Relays are left out,
    /// so that a controller does not work against them.
    pub(crate) fn power_after(&mut self, inputs: &Inputs) -> f64 {
        self.prepare(inputs);
        let power = self.fixed.parts.iter().enumerate().map(|(index, (layout, states))| {
            let (mass, consumption) = (&self.state.mass[states.clone()], self.consumption(index, inputs));
            let running = match consumption.curves {
                Some([real, _]) => {
                    let mut next = vec![0.0; mass.len()];
                    self.dynamics[index].apply(layout, mass, &mut next);
                    let middle =
                        self.band_middle(index, inputs.setpoint_offset, self.next_shift(index, inputs));
                    layout.weighed(&next, real.moved(middle)).0 * self.rated_power(layout)
                }
                None => {
                    self.dynamics[index].running_after(layout, mass)
                        * self.rated_power(layout)
                        * consumption.real
                }
            };
            running + layout.cluster.share * self.base_power(&consumption)
        });
        power.sum()
    }

    /// A value for each state, from its cluster's number and layout, its layer and its cell's demand from the
    /// middle of the mesh.
    fn row(&self, value: impl Fn(usize, &Layout, usize, f64) -> f64) -> Vec<f64> {
        let mut row = Vec::with_capacity(self.state_count());
        for (index, (layout, _)) in self.fixed.parts.iter().enumerate() {
            for layer in 0..layout.layers() {
                row.extend(layout.mesh.centres.iter().map(|&centre| value(index, layout, layer, centre)));
            }
        }
        row
    }

    /// A cell's demand from the set-point that the owners want.
    fn above_wanted(&self, index: usize, centre: f64) -> f64 {
        centre - self.band_middle(index, 0.0, self.state.bands[index].shift)
    }

    /// The power of the mass in each state, W per unit of mass; with `relays`, as they leave it.
    fn power_of_states(&self, relays: bool) -> Vec<f64> {
        let line = |index: usize| {
            let consumption = self.consumption(index, &self.state.inputs);
            let curve = consumption.curves.map(|[real, _]| real.moved(self.last_band_middle(index)));
            (consumption, curve, if relays { self.running_line(index) } else { (1.0, 0.0) })
        };
        let lines: Vec<_> = (0..self.fixed.parts.len()).map(line).collect();
        self.row(|index, layout, layer, centre| {
            let (consumption, curve, (slope, forced)) = &lines[index];
            let power = self.rated_power(layout) * curve.map_or(consumption.real, |curve| curve.at(centre));
            self.base_power(consumption) + power * [*forced, slope + forced][layer % 2]
        })
    }

    /// What a meter sees of each state.
    pub(crate) fn power_row(&self) -> Vec<f64> {
        self.power_of_states(true)
    }

    /// What each state's thermostats want.
    pub(crate) fn wanted_row(&self) -> Vec<f64> {
        self.power_of_states(false)
    }

    /// The power that the thermostats want, less what relays let the fleet draw.
    pub(crate) fn withheld_power(&self) -> f64 {
        if self.fixed.options.relays.share == 0.0 {
            return 0.0;
        }
        let rows = self.wanted_row().into_iter().zip(self.power_row());
        rows.zip(self.mass()).map(|((wanted, drawn), mass)| (wanted - drawn) * mass).sum()
    }

    /// The squared distance of each state from the devices' own set-point, in bands.
    pub(crate) fn discomfort_row(&self) -> Vec<f64> {
        self.row(|index, layout, _, centre| {
            let bands = self.above_wanted(index, centre) / layout.cluster.device.deadband;
            bands * bands
        })
    }

    /// The most, in bands, that one tick can bring any device nearer to its set-point.
    pub(crate) fn greatest_stride(&self) -> f64 {
        let stride = |(index, (layout, _)): (usize, &(Layout, _))| {
            let (heat, device) = (self.conditions(index, &self.state.inputs).0, &layout.cluster.device);
            (heat.fastest(layout) + layout.mesh.edges[layout.mesh.cells()] / device.time_constant())
                * layout.time_step
                / device.deadband
        };
        self.fixed.parts.iter().enumerate().map(stride).fold(0.0, f64::max)
    }

    /// Which states can hold mass from one tick to the next.
    pub(crate) fn held_states(&self) -> Vec<bool> {
        let confined = matches!(self.fixed.options.method, Method::Bins { .. });
        self.row(|_, layout, _, centre| {
            f64::from(confined && centre.abs() > 0.5 * layout.cluster.device.deadband)
        })
        .into_iter()
        .map(|outside| outside == 0.0)
        .collect()
    }

    fn nominal_consumption(&self, index: usize, weather: Weather) -> Consumption {
        self.consumption(index, &Inputs { voltage: 1.0, ..self.state.inputs }.in_weather(weather))
    }

    /// The sum of a value over the clusters, from each one's number and layout.
    fn sum(&self, value: impl Fn(usize, &Layout) -> f64) -> f64 {
        self.fixed.parts.iter().enumerate().map(|(index, (layout, _))| value(index, layout)).sum()
    }

    /// W, were every device to run at nominal voltage.
    pub(crate) fn installed_power(&self) -> f64 {
        self.installed_power_in(self.state.inputs.weather())
    }

    pub(crate) fn installed_power_in(&self, weather: Weather) -> f64 {
        self.sum(|index, layout| {
            layout.cluster.share * self.rated_power(layout) * self.nominal_consumption(index, weather).real
        })
    }

    /// The kind of device that has most of the installed power.
    pub(crate) fn leading_kind(&self) -> Kind {
        let signed = self
            .sum(|index, layout| self.kind(index).sign() * layout.cluster.share * self.rated_power(layout));
        if signed >= 0.0 { Kind::Cooling } else { Kind::Heating }
    }

    /// The band, K, the sum of a device's speeds in its two modes, K/s, and its lockout, s: means, by installed power.
    pub(crate) fn typical_device(&self) -> (f64, f64, f64) {
        let mean = |value: &dyn Fn(usize, &Layout) -> f64| {
            let weight = |layout: &Layout| layout.cluster.share * self.rated_power(layout);
            self.sum(|index, layout| weight(layout) * value(index, layout))
                / self.sum(|_, layout| weight(layout))
        };
        let speed = |_, layout: &Layout| layout.cluster.device.span() / layout.cluster.device.time_constant();
        (
            mean(&|_, layout| layout.cluster.device.deadband),
            mean(&speed),
            mean(&|_, layout| layout.cluster.device.lockout_time),
        )
    }

    /// The electric energy that moves a joule of heat in every device, were the whole fleet of this cluster.
    fn effort(&self, index: usize, layout: &Layout, weather: Weather) -> f64 {
        let consumption = self.nominal_consumption(index, weather);
        self.rated_power(layout) * consumption.real
            / (consumption.capacity * layout.cluster.device.thermal_power)
    }

    pub(crate) fn stored_energy(&self) -> f64 {
        self.sum(|index, layout| {
            let missing = layout.cluster.equivalent.missing_heat(
                &self.situation(&self.state.inputs),
                self.slow(index),
                self.mean_demand(index),
            );
            -layout.cluster.share * self.effort(index, layout, self.state.inputs.weather()) * missing
        })
    }

    pub(crate) fn battery(&self) -> Battery {
        self.battery_in(self.state.inputs.weather())
    }

    pub(crate) fn battery_in(&self, weather: Weather) -> Battery {
        let [capacity, conductance] = [0, 1].map(|which| {
            self.sum(|index, layout| {
                let both: [f64; 2] = layout.cluster.equivalent.capacitance_and_conductance().into();
                layout.cluster.share * self.effort(index, layout, weather) * both[which]
            })
        });
        Battery { capacity, leakage: conductance / capacity }
    }

    /// By what share the heat load is greater than the model's parameters say.
    pub(crate) fn load_error(&self) -> f64 {
        self.state.load_error
    }

    pub(crate) fn set_load_error(&mut self, error: f64) {
        self.state.load_error = if error.is_nan() { 0.0 } else { error.clamp(-0.9, 3.0) };
    }

    /// How a vector that `make` gives for each cluster changes with the load's error.
    fn per_load(&mut self, inputs: &Inputs, make: impl Fn(&Self, usize) -> Vec<f64>) -> Vec<f64> {
        const NUDGE: f64 = 0.01;
        let own = self.state.load_error;
        let [nudged, plain] = [own + NUDGE, own].map(|error| {
            self.state.load_error = error;
            self.prepare(inputs);
            (0..self.dynamics.len()).flat_map(|index| make(self, index)).collect::<Vec<f64>>()
        });
        nudged.iter().zip(plain).map(|(nudged, plain)| (nudged - plain) / NUDGE).collect()
    }

    /// How the start's distribution changes with the load's error.
    pub(crate) fn start_per_load(&self) -> Vec<f64> {
        if self.fixed.setup.start != Start::Steady {
            return vec![0.0; self.state_count()];
        }
        self.clone().per_load(&self.state.inputs, Self::stationary)
    }

    /// How the distribution after the next tick changes with the load's error.
    pub(crate) fn change_per_load(&mut self, inputs: &Inputs) -> Vec<f64> {
        self.per_load(inputs, |model, index| {
            let (layout, states) = &model.fixed.parts[index];
            let mut next = vec![0.0; states.len()];
            model.dynamics[index].apply(layout, &model.state.mass[states.clone()], &mut next);
            next
        })
    }

    /// All devices resting, and all running: spread as they are now, or gathered at a place in the band with
    /// a standard deviation, both in bands.
    fn shape(&self, gathered: Option<(f64, f64)>) -> [Vec<f64>; 2] {
        [0, 1].map(|mode| {
            let parts = self.fixed.parts.iter().enumerate().flat_map(|(index, (layout, states))| {
                let (band, cells) = (layout.cluster.device.deadband, layout.mesh.cells());
                if let Some((place, spread)) = gathered {
                    let middle = self.last_band_middle(index) + band * place;
                    return layout.synchronised(mode as f64, middle, spread * band, true);
                }
                let mut other = vec![0.0; states.len()];
                for (state, mass) in self.state.mass[states.clone()].iter().enumerate() {
                    other[mode * cells + state % cells] += mass;
                }
                other
            });
            parts.collect()
        })
    }

    pub(crate) const SHAPES: usize = 9;

    /// Shapes that the fleet's resting devices, and its running ones, might have instead of the model's.
    pub(crate) fn shapes(&self) -> [[Vec<f64>; 2]; Self::SHAPES] {
        let [a, b, c, d, e] = PLACES.map(|place| Some((place, 0.1)));
        let [f, g, h] = [-0.25, 0.0, 0.25].map(|place| Some((place, 0.2)));
        [None, a, b, c, d, e, f, g, h].map(|gathered| self.shape(gathered))
    }

    /// The ways to distributions that the fleet might have instead of this one: all in one mode, and
    /// gathered somewhere in the band or spread as now.
    pub(crate) fn departures(&self) -> Vec<Vec<f64>> {
        let shapes = [None].into_iter().chain(PLACES.map(|place| Some((place, 0.1))));
        let departure =
            |other: Vec<f64>| other.iter().zip(self.mass()).map(|(other, own)| other - own).collect();
        shapes.flat_map(|gathered| self.shape(gathered)).map(departure).collect()
    }

    /// A population's devices counted into this model's bins, which has one cluster for each group.
    pub(crate) fn census(&self, population: &Population) -> Vec<f64> {
        let mut mass = vec![0.0; self.state_count()];
        for (group, position, on) in population.band_positions() {
            if let Some((layout, states)) = self.fixed.parts.iter().find(|(layout, _)| layout.group == group)
            {
                mass[states.start + super::bins::state_of(layout, position, on)] +=
                    1.0 / f64::from(population.device_count());
            }
        }
        mass
    }

    /// Rescales the mass within each mode and bin to a known distribution, keeping the finer detail.
    pub(crate) fn fit(&mut self, known: &Distribution) {
        // Every state keeps a trace of mass, so that a bin which the model had emptied can fill again.
        let trace = self.row(|index, _, layer, centre| {
            let demand = self.above_wanted(index, centre);
            if layer < 2 { 1e-9 / (1.0 + 100.0 * demand * demand) } else { 0.0 }
        });
        self.state.mass.iter_mut().zip(trace).for_each(|(mass, trace)| *mass = mass.max(0.0) + trace);
        let believed = self.distribution();
        let ratios = [(known.off_share, believed.off_share), (known.on_share, believed.on_share)].map(
            |(known, believed)| {
                std::array::from_fn::<f64, BINS, _>(|bin| known[bin] / believed[bin].max(1e-12))
            },
        );
        for (index, (layout, states)) in self.fixed.parts.iter().enumerate() {
            let edges = layout.bin_edges(self.last_band_middle(index));
            let kind = self.kind(index);
            let mass = &mut self.state.mass[states.clone()];
            for (layer, mass) in mass.chunks_exact_mut(layout.mesh.cells()).enumerate() {
                let ratios = by_demand(ratios[layer % 2], kind);
                for (mass, centre) in mass.iter_mut().zip(&layout.mesh.centres) {
                    *mass *= ratios[edges[1..BINS].partition_point(|edge| edge <= centre)];
                }
            }
            let total: f64 = mass.iter().sum();
            if total > 0.0 {
                mass.iter_mut().for_each(|mass| *mass *= layout.cluster.share / total);
            }
        }
    }

    /// The states of each cluster. No mass passes from one to another.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        self.fixed.parts.iter().map(|(_, states)| states.clone()).collect::<Vec<_>>().into_iter()
    }

    pub(crate) fn mass(&self) -> &[f64] {
        &self.state.mass
    }

    pub(crate) fn mass_mut(&mut self) -> &mut [f64] {
        &mut self.state.mass
    }
}
