//! The two PDE models, by finite volumes on a mesh that moves with the set-point. See `docs/methods/pde.md`.
//!
//! Fluxes are central where diffusion keeps that free of oscillation, and turn into limited upwind ones
//! as it weakens. Heun's method steps them. So the scheme is of second order, conserves mass, and keeps
//! it from going negative.

use fearless_simd::{Level, dispatch};

use super::{
    layout::{Dynamics, Entries, Heat, Layout, Switching, drop_negligible},
    mesh::limited_slope,
};
use crate::fleet::Boundary;

#[derive(Clone, Debug)]
pub(super) struct Pde {
    /// For the diffusion-advection model, whose diffusion is confined to the band; K²/s. The Fokker-Planck
    /// model has the devices' noise instead.
    diffusivity: Option<f64>,
    /// The first cell of the band, and the first beyond it.
    band: (usize, usize),
    /// One over each cell's width.
    crowding: Vec<f64>,
    heat: Option<Heat>,
    /// By mode.
    flows: [Flow; 2],
    flips: [Vec<f64>; 2],
    substeps: usize,
}

/// The fluxes of one mode, K/s. Face f lies below cell f.
#[derive(Clone, Debug, Default)]
struct Flow {
    speed: Vec<f64>,
    /// The flux is `rising`·(density below) − `falling`·(density above), plus a limited correction.
    rising: Vec<f64>,
    falling: Vec<f64>,
    /// The weight of that correction: half the speed in pure transport, 0 where the flux is central.
    limited: Vec<f64>,
    is_linear: bool,
    exit: Exit,
}

/// The edge of the band at which devices leave a mode.
#[derive(Clone, Copy, Debug, Default)]
struct Exit {
    face: usize,
    /// The cells just inside the edge, next further in, and just outside.
    cells: [usize; 3],
    /// The flux out is `same_mode`·(this mode's density inside) − `other`·(the other mode's) + `limited`·(slope).
    same_mode: f64,
    other: f64,
    limited: f64,
    /// The other mode's speed over this one's: the ratio of the densities at the edge, in pure transport.
    ratio: f64,
    /// The share of the flux that lands inside the band.
    inward: f64,
    /// This mode's density at the edge, from the two densities inside.
    edge: [f64; 2],
}

/// How many steps a tick takes, so that no cell gives more than it has.
pub(super) fn substeps(layout: &Layout, heat: Heat, diffusivity: Option<f64>) -> usize {
    let (width, diffusivity) = (layout.mesh.finest(), diffusivity.unwrap_or(0.5 * heat.noise));
    (layout.time_step * (2.0 * heat.fastest(layout) / width + 3.0 * diffusivity / (width * width)))
        .ceil()
        .max(1.0) as usize
}

/// The exact steady fluxes over a stretch with constant speed and diffusivity (Scharfetter and Gummel):
/// the weights of the densities behind and ahead.
fn steady_flux(speed: f64, diffusivity: f64, distance: f64) -> (f64, f64) {
    let back = match speed * distance / diffusivity {
        _ if diffusivity == 0.0 => (-speed).max(0.0),
        peclet if peclet.abs() < 1e-9 => diffusivity / distance,
        peclet => speed / libm::expm1(peclet),
    };
    (speed + back, back)
}

impl Pde {
    pub fn new(layout: &Layout, cells_per_half_band: usize, diffusivity: Option<f64>) -> Self {
        let middle = layout.mesh.cells() / 2;
        Self {
            diffusivity,
            band: (middle - cells_per_half_band, middle + cells_per_half_band),
            crowding: layout.mesh.edges.windows(2).map(|pair| 1.0 / (pair[1] - pair[0])).collect(),
            heat: None,
            flows: Default::default(),
            flips: Default::default(),
            substeps: 1,
        }
    }

    fn flow(&self, layout: &Layout, heat: Heat, on: bool) -> Flow {
        let (mesh, (low, high)) = (&layout.mesh, self.band);
        let rate = 1.0 / layout.cluster.device.time_constant();
        let speed_at =
            |on: bool, face: usize| rate * (heat.heading(layout, on, mesh.edges[face]) - mesh.edges[face]);
        let diffusivity = self.diffusivity.unwrap_or(0.5 * heat.noise);
        let faces = || vec![0.0; mesh.cells() + 1];
        let mut flow =
            Flow { speed: faces(), rising: faces(), falling: faces(), limited: faces(), ..Flow::default() };
        for face in 1..mesh.cells() {
            let (speed, gap) = (speed_at(on, face), mesh.centres[face] - mesh.centres[face - 1]);
            let diffuses = self.diffusivity.is_none() || (low < face && face < high);
            let mixing = if diffuses { diffusivity / gap } else { 0.0 };
            // The share of the downstream cell in the face's density, were it interpolated.
            let downstream = 0.5 / (self.crowding[if speed > 0.0 { face - 1 } else { face }] * gap);
            let central = (downstream * speed.abs()).min(mixing);
            flow.speed[face] = speed;
            flow.rising[face] = speed.max(0.0) + mixing - central;
            flow.falling[face] = (-speed).max(0.0) + mixing - central;
            flow.limited[face] = (downstream * speed.abs() - central).min(0.5 * speed.abs());
        }
        flow.is_linear = flow.limited.iter().all(|&weight| weight == 0.0);

        let (face, cells, outward) =
            if on { (low, [low, low + 1, low - 1], -1.0) } else { (high, [high - 1, high - 2, high], 1.0) };
        let (leaving, returning, half) =
            (outward * speed_at(on, face), -outward * speed_at(!on, face), 0.5 * mesh.finest());
        let (push, back) = steady_flux(leaving, diffusivity, half);
        let cycling = leaving > 0.0 && returning > 0.0;
        let mut exit =
            Exit { face, cells, same_mode: push, inward: 1.0, edge: [1.0, 0.0], ..Exit::default() };
        if cycling {
            (exit.ratio, exit.limited) =
                (returning / leaving, (0.5 * leaving - 0.5 * diffusivity / half).max(0.0));
        }
        match self.diffusivity {
            // The flux is the same on both sides of the switch, and so is its advective part.
            Some(_) if cycling => {
                let (push_other, back_other) = steady_flux(returning, diffusivity, half);
                let total = back + push_other / exit.ratio;
                exit.edge = [push / total, back_other / total];
                (exit.same_mode, exit.other) = (push - back * exit.edge[0], back * exit.edge[1]);
            }
            Some(_) => exit.same_mode = leaving.max(0.0),
            // The edge absorbs, and the other mode's noise carries some of the arrivals out of the band.
            None => {
                let (with, against) = steady_flux(returning, diffusivity, half);
                exit.inward = if with + against > 0.0 { with / (with + against) } else { 1.0 };
            }
        }
        Flow { exit, ..flow }
    }

    /// The limited slope, per cell and towards the edge, of a free mode in its last cell and of the other
    /// mode in its first. Each has the other as its neighbour.
    fn edge_slopes(&self, exit: &Exit, same_mode: &[f64], other: &[f64]) -> (f64, f64) {
        let [inner, next, outer] = exit.cells;
        if exit.ratio == 0.0 {
            return (0.0, 0.0);
        }
        let ahead = ((other[inner] - other[outer]) * exit.ratio).max(0.0) - same_mode[inner];
        let behind = same_mode[inner] / exit.ratio + other[outer] - other[inner];
        (
            limited_slope(same_mode[inner] - same_mode[next], ahead),
            limited_slope(other[inner] - other[next], behind),
        )
    }

    /// Adds `step` times the rate of change of `mass` to `next`. Without `limit` that rate is linear.
    #[inline(always)]
    fn add_change(
        &self,
        layout: &Layout,
        mass: &[f64],
        step: f64,
        limit: bool,
        next: &mut [f64],
        work: &mut Work,
    ) {
        let cells = layout.mesh.cells();
        for (density, mass) in work.density.chunks_exact_mut(cells).zip(mass.chunks_exact(cells)) {
            for ((density, mass), crowding) in density.iter_mut().zip(mass).zip(&self.crowding) {
                *density = mass * crowding;
            }
        }
        for layer in 0..layout.layers() {
            let (flow, density) = (&self.flows[layer % 2], &work.density[layer * cells..][..cells]);
            let (flux, slope) = (&mut work.flux[..=cells], &mut work.slope[..cells]);
            let (rising, falling) = (&flow.rising[..cells], &flow.falling[..cells]);
            for face in 1..cells {
                flux[face] = rising[face] * density[face - 1] - falling[face] * density[face];
            }
            let other = &work.density[(1 - layer % 2) * cells..][..cells];
            let exit_slope =
                if limit && layer < 2 { self.edge_slopes(&flow.exit, density, other).0 } else { 0.0 };
            if limit && !flow.is_linear {
                for cell in 1..cells - 1 {
                    slope[cell] =
                        limited_slope(density[cell] - density[cell - 1], density[cell + 1] - density[cell]);
                }
                if layout.stages == 0 {
                    let (entry, outward) = (&self.flows[1 - layer].exit, if layer == 0 { -1.0 } else { 1.0 });
                    slope[entry.cells[0]] = outward * self.edge_slopes(entry, other, density).1;
                }
                let (speed, limited) = (&flow.speed[..cells], &flow.limited[..cells]);
                for face in 1..cells {
                    flux[face] +=
                        limited[face] * if speed[face] > 0.0 { slope[face - 1] } else { slope[face] };
                }
            }
            if layer < 2 {
                let (exit, [inner, _, outer]) = (&flow.exit, flow.exit.cells);
                let switched = step
                    * (exit.same_mode * density[inner] - exit.other * other[inner]
                        + exit.limited * exit_slope);
                let arrivals = layout.after_switch(layer) * cells;
                flux[exit.face] = 0.0;
                next[layer * cells + inner] -= switched;
                next[arrivals + inner] += switched * exit.inward;
                next[arrivals + outer] += switched * (1.0 - exit.inward);
            }
            for (next, flux) in next[layer * cells..][..cells].iter_mut().zip(flux.windows(2)) {
                *next += step * (flux[0] - flux[1]);
            }
        }
    }

    /// Frees devices whose lockout has ended, and switches those that are commanded to or are past their edge.
    fn switch(&self, layout: &Layout, mass: &mut [f64], release: f64) {
        let cells = layout.mesh.cells();
        for state in 2 * cells..mass.len() {
            let freed = release * mass[state];
            mass[state] -= freed;
            mass[state - 2 * cells] += freed;
        }
        for cell in 0..cells {
            let switched = [0, 1].map(|mode| mass[mode * cells + cell] * self.flips[mode][cell]);
            for (mode, switched) in switched.into_iter().enumerate() {
                mass[mode * cells + cell] -= switched;
                mass[layout.after_switch(mode) * cells + cell] += switched;
            }
        }
    }

    #[inline(always)]
    fn integrate(&self, layout: &Layout, mass: &mut [f64]) {
        let (step, mut work, mut stage) =
            (layout.time_step / self.substeps as f64, Work::new(layout), mass.to_vec());
        for _ in 0..self.substeps {
            stage.copy_from_slice(mass);
            self.add_change(layout, mass, step, true, &mut stage, &mut work);
            for (mass, stage) in mass.iter_mut().zip(&stage) {
                *mass = 0.5 * (*mass + stage);
            }
            self.add_change(layout, &stage, 0.5 * step, true, mass, &mut work);
            drop_negligible(mass);
        }
    }
}

struct Work {
    density: Vec<f64>,
    flux: Vec<f64>,
    slope: Vec<f64>,
}

impl Work {
    fn new(layout: &Layout) -> Self {
        let cells = layout.mesh.cells();
        Self { density: vec![0.0; layout.states()], flux: vec![0.0; cells + 1], slope: vec![0.0; cells] }
    }
}

impl Dynamics for Pde {
    fn prepare(&mut self, layout: &Layout, heat: Heat, switching: Switching) {
        if self.heat.replace(heat) != Some(heat) {
            self.flows = [false, true].map(|on| self.flow(layout, heat, on));
            self.substeps = substeps(layout, heat, self.diffusivity);
        }
        self.flips
            .iter_mut()
            .zip([false, true])
            .for_each(|(flips, on)| layout.command(&switching, on, flips));
        self.flips[0][self.band.1..].fill(1.0);
        self.flips[1][..self.band.0].fill(1.0);
    }

    fn advance(&self, layout: &Layout, mass: &mut [f64], _: &mut Vec<f64>) {
        self.switch(layout, mass, layout.release);
        dispatch!(Level::new(), _simd => self.integrate(layout, mass));
    }

    /// One of Euler's steps, without the limited correction, which vanishes in a steady flow.
    fn entries(&self, layout: &Layout) -> Entries {
        let part = 1.0 / self.substeps as f64;
        layout.probe(1, |next| {
            let mass = next.to_vec();
            self.add_change(layout, &mass, part * layout.time_step, false, next, &mut Work::new(layout));
            self.switch(layout, next, part * layout.release);
        })
    }

    /// The values that the scheme's own fluxes rest on, so that they balance the change in power.
    fn boundary(&self, layout: &Layout, mass: &[f64]) -> Option<Boundary> {
        let (diffusivity, cells, width) = (self.diffusivity?, layout.mesh.cells(), layout.mesh.finest());
        let mut boundary = Boundary::default();
        for (side, mode, outward) in [(0, 1, -1.0), (1, 0, 1.0)] {
            let (exit, [inner, next, _]) = (&self.flows[mode].exit, self.flows[mode].exit.cells);
            let [same_mode, other] = [mode, 1 - mode].map(|mode| mass[mode * cells + inner] / width);
            let leaving_edge = exit.edge[0] * same_mode + exit.edge[1] * other;
            let (on_inside, speed) = (mass[cells + inner] / width, self.flows[1].speed[exit.face]);
            let resolved = exit.ratio > 0.0 && exit.limited == 0.0;
            (boundary.on_density[side], boundary.on_slope[side]) = if resolved {
                let density = if mode == 1 { leaving_edge } else { leaving_edge / exit.ratio };
                (density, (exit.same_mode * same_mode - exit.other * other + speed * density) / diffusivity)
            } else {
                let change = on_inside - mass[cells + next] / width;
                ((on_inside + 0.5 * change).max(0.0), outward * change / width)
            };
        }
        Some(boundary)
    }
}
