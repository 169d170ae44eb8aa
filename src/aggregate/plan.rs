//! Putting together the clusters of a model, and refusing what its method cannot represent.

use super::{
    Method, Options, Resolution, Role,
    bins::Bins,
    fineness::Planner,
    jumps::Jumping,
    layout::{Dynamics, Layout},
    markov::Chain,
    misfit,
    pde::Pde,
    work::{BYTES_PER_STATE, Work},
};
use crate::{
    error::{Result, refuse},
    fleet::Setup,
    memory,
};

pub(super) struct Plan<'a> {
    pub setup: &'a Setup,
    pub options: Options,
    pub role: Role,
    pub warnings: Vec<String>,
    /// The multiplications in a tick, once the parts are planned.
    pub tick_work: f64,
}

impl Plan<'_> {
    /// The layout and dynamics of every cluster.
    pub fn parts(&mut self) -> Result<Vec<(Layout, Box<dyn Dynamics>)>> {
        self.check()?;
        let (planner, mut clusters) =
            (Planner { setup: self.setup, options: self.options, role: self.role }, Vec::new());
        for (index, group) in
            self.setup.fleet.groups.iter().enumerate().filter(|(_, group)| group.share > 0.0)
        {
            let divided = match (self.options.method, planner.clusters(group), group.physics.first_order()) {
                (Method::DiffusionAdvection { .. }, 1, Some(physics)) => {
                    vec![physics.mean_cluster(group.share)]
                }
                (_, count, _) => {
                    group.clusters(group.share, count, self.options.resolution.likeness, self.setup.time_step)
                }
            };
            let cells = planner.cells(group, &divided, &mut self.warnings);
            self.warnings.extend(misfit::warning(planner, group, divided.len()));
            clusters.extend(divided.into_iter().map(|cluster| (index, cluster, cells)));
        }
        let part = |(layout, cells): (Layout, usize)| {
            let dynamics: Box<dyn Dynamics> = match self.options.method {
                Method::Markov => Box::new(Chain::default()),
                Method::Bins { identified: false, .. } => Box::new(Bins::default()),
                Method::Bins { .. } => Box::new(Bins::identified(self.setup, &layout)),
                Method::FokkerPlanck => Box::new(Pde::new(&layout, cells, None)),
                Method::DiffusionAdvection { diffusivity } => {
                    Box::new(Pde::new(&layout, cells, Some(diffusivity)))
                }
            };
            let jumps = self.options.method.is_whole() && self.setup.fleet.groups[layout.group].has_jumps();
            (layout, if jumps { Box::new(Jumping::new(dynamics)) } else { dynamics })
        };
        let layouts = planner.affordable(&clusters)?;
        let total =
            layouts.iter().fold(Work::default(), |total, (layout, _)| total.plus(planner.work(layout)));
        memory::ensure(total.bytes as usize + BYTES_PER_STATE * total.states, "build the model")?;
        let parts = layouts.into_iter().map(part).collect();
        self.tick_work = planner.tick_work_of(&total);
        Ok(parts)
    }

    fn check(&self) -> Result<()> {
        let Options { method, resolution, relays, motors, stochastic } = self.options;
        self.setup.check()?;
        relays.check()?;
        motors.check()?;
        Resolution::CELLS.check("cellsPerHalfBand", resolution.cells_per_half_band as f64)?;
        Resolution::CLUSTERS.check("clusters", resolution.clusters as f64)?;
        let name = match method {
            Method::Markov => return Ok(()),
            Method::FokkerPlanck | Method::DiffusionAdvection { .. } if stochastic => {
                refuse!("a PDE has no scatter of single devices; use a Markov method for the stochastic mode")
            }
            Method::FokkerPlanck => return Ok(()),
            // Measurements make up for what a filter's bins miss of lockout.
            Method::Bins { .. } if self.role == Role::Filter => return Ok(()),
            Method::Bins { count, .. } => {
                Method::BIN_COUNT.check("binCount", count as f64).map(|_| "bins")?
            }
            Method::DiffusionAdvection { diffusivity } => {
                Method::DIFFUSIVITY.check("diffusivity", diffusivity).map(|_| "diffusion-advection")?
            }
        };
        if self.setup.fleet.groups.iter().any(|group| group.median().lockout_time > self.setup.time_step) {
            refuse!(
                "the method {name} cannot represent lockoutTime, as it switches every device at the band's edge; use the default method"
            );
        }
        Ok(())
    }
}
