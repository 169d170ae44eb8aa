//! Units wired together by name, and stepped as a Jacobi master steps FMUs.

use crate::{
    Causality, Instance, Result, Value,
    error::{quoted, refuse, suggestion},
    fleet::Setup,
    table::Variable,
    units::Unit,
};

/// The units that play a fleet. One that closes its own loop comes first, then devices before their models.
/// `PdeAggregate` has every output of `MarkovAggregate`, so no unit is fed by a mixture of fleets.
const FLEETS: [&str; 4] = ["VirtualPowerPlant", "Population", "PdeAggregate", "MarkovAggregate"];

/// Where units share a name, the least of these has it, whatever the order that they were given in. A fleet's
/// power comes before an estimate of it, and a controller's baseline is the one that requests count from.
fn precedence(unit: &Unit) -> (usize, &'static str) {
    let rank = FLEETS.iter().chain(&["Controller", "Estimator"]).position(|name| *name == unit.name);
    (rank.unwrap_or(usize::MAX), unit.name)
}

/// One scalar variable of one of a system's units.
#[derive(Clone, Copy)]
pub(in crate::cli) struct Port {
    pub unit: usize,
    pub variable: &'static Variable,
    pub reference: u32,
}

impl Port {
    pub fn name(&self) -> String {
        self.variable.element_name(self.reference)
    }
}

/// Every scalar variable of `units`.
pub(in crate::cli) fn ports(units: &[&'static Unit]) -> Vec<Port> {
    let variables = units
        .iter()
        .enumerate()
        .flat_map(|(unit, table)| table.variables().into_iter().map(move |variable| (unit, variable)));
    variables
        .flat_map(|(unit, variable)| {
            variable.references().map(move |reference| Port { unit, variable, reference })
        })
        .collect()
}

/// Each input, after the output of another unit that has its name, by [`precedence`]. A grid's load is the
/// fleet's power. A controller gets the fleet's distribution only `with_distribution`, as no real one has it.
pub(in crate::cli) fn wires(units: &[&'static Unit], with_distribution: bool) -> Vec<(Port, Port)> {
    let all = ports(units);
    let source = |to: &Port| {
        let name = if to.variable.name == "loadPower" { "power".into() } else { to.name() };
        let feeds = |from: &&Port| {
            from.unit != to.unit && from.variable.causality == Causality::Output && from.name() == name
        };
        let from = all.iter().filter(feeds).min_by_key(|from| precedence(units[from.unit]))?;
        (with_distribution || !to.variable.name.ends_with("Share")).then_some((*from, *to))
    };
    all.iter().filter(|port| port.variable.causality == Causality::Input).filter_map(source).collect()
}

pub(in crate::cli) struct System {
    /// By [`precedence`].
    units: Vec<&'static Unit>,
    pub instances: Vec<Instance>,
    ports: Vec<Port>,
    wires: Vec<(Port, Port)>,
}

impl System {
    pub fn new(units: &[&'static Unit], with_distribution: bool) -> Result<Self> {
        let mut units = units.to_vec();
        crate::sorting::sort_by_key(&mut units, |unit| precedence(unit));
        if let Some(pair) = units.windows(2).find(|pair| pair[0].name == pair[1].name) {
            refuse!("{} is given twice; give each unit once, and mix devices in a fleet file", pair[0].name);
        }
        let instances = units.iter().map(|unit| Instance::new(unit.name)).collect::<Result<_>>()?;
        Ok(Self { instances, ports: ports(&units), wires: wires(&units, with_distribution), units })
    }

    /// Warnings of each choice in the wiring that the user may have meant otherwise.
    pub fn doubts(&self) -> Vec<String> {
        let names: Vec<&str> = self.units.iter().map(|unit| unit.name).collect();
        let fleets: Vec<&str> = names.iter().copied().filter(|name| FLEETS.contains(name)).collect();
        let has = |name| names.contains(&name);
        let mut doubts = Vec::new();
        if let [first, _, ..] = fleets[..] {
            let mut fed: Vec<&str> = self
                .wires
                .iter()
                .filter(|(from, to)| names[from.unit] == first && !FLEETS.contains(&names[to.unit]))
                .map(|(_, to)| names[to.unit])
                .collect();
            fed.dedup();
            let wiring = match fed.is_empty() {
                true => String::new(),
                false => format!(", and it alone feeds {}", fed.join(" and ")),
            };
            doubts.push(format!(
                "{} each play the fleet, which is ambiguous: power and the scores are those of {first}{wiring}; \
                 run another without it to use that one, or mix devices in a fleet file",
                fleets.join(" and ")
            ));
        }
        if has("VirtualPowerPlant") && has("Controller") {
            doubts.push(
                "VirtualPowerPlant has a controller of its own, so Controller's setpointOffset reaches no unit; \
                 give Population in its place, or leave Controller out"
                    .into(),
            );
        }
        if fleets.is_empty() && has("Estimator") && has("Grid") {
            doubts.push(
                "no unit plays the fleet, so Grid's load is Estimator's estimate; add Population to simulate one"
                    .into(),
            );
        }
        doubts
    }

    pub fn is_wired(&self, port: &Port) -> bool {
        self.wires.iter().any(|(_, to)| (to.unit, to.reference) == (port.unit, port.reference))
    }

    /// The parameters or inputs that `name` means: those of that name in every unit, or in one if it is
    /// written `Unit.name`. A grid keeps its own `timeStep` unless it is named so or stands alone.
    pub fn settable(&self, name: &str) -> Result<Vec<Port>> {
        let (unit, variable_name) =
            name.split_once('.').map_or((None, name), |(unit, name)| (Some(unit), name));
        let in_scope = |port: &&Port| match (unit, self.units[port.unit].name) {
            (Some(wanted), unit) => wanted == unit,
            (None, unit) => !(unit == "Grid" && variable_name == "timeStep" && self.units.len() > 1),
        };
        let free = |port: &&Port| port.variable.causality != Causality::Output && !self.is_wired(port);
        let named: Vec<&Port> =
            self.ports.iter().filter(in_scope).filter(|port| port.name() == variable_name).collect();
        let found: Vec<Port> = named.iter().copied().filter(free).copied().collect();
        let units = self.units.iter().map(|unit| unit.name).collect::<Vec<_>>().join(" and ");
        match (named.is_empty(), found.is_empty()) {
            (true, _) => {
                let cure = suggestion(variable_name, self.ports.iter().filter(free).map(Port::name));
                refuse!("{} is no parameter or input of {units}; {cure}", quoted(name))
            }
            (false, true) => refuse!("{name} is computed by {units}, and cannot be set"),
            (false, false) => Ok(found),
        }
    }

    /// The variable called `name` in the first unit that has one.
    pub fn find(&self, name: &str) -> Option<Port> {
        self.ports.iter().find(|port| port.variable.name == name).copied()
    }

    /// The fleet of the first unit that has one.
    pub fn setup(&mut self) -> Result<Option<Setup>> {
        self.find("deviceCount").map(|port| self.instances[port.unit].setup()).transpose()
    }

    pub fn set(&mut self, port: &Port, value: Value) -> Result<()> {
        self.instances[port.unit].set_all(vec![(port.reference, value)], false)
    }

    pub fn get(&mut self, port: &Port) -> Result<f64> {
        self.instances[port.unit].number_at(port.variable, port.reference)
    }

    /// Each input and output once, under its own name, or as `Unit.name` if an earlier one has that.
    pub fn columns(&mut self) -> Vec<(String, Port)> {
        let mut columns: Vec<(String, Port)> = Vec::new();
        let signals = self.ports.iter().filter(|port| port.variable.causality != Causality::Parameter);
        // A wired input repeats its source, unless it has a name of its own.
        let repeats = |port: &Port| self.is_wired(port) && port.variable.name != "loadPower";
        for port in signals.filter(|port| !repeats(port)) {
            match columns.iter().find(|(name, _)| *name == port.name()) {
                None => columns.push((port.name(), *port)),
                Some(_) if port.variable.causality == Causality::Input => {}
                Some(_) => columns.push((format!("{}.{}", self.units[port.unit].name, port.name()), *port)),
            }
        }
        // Some outputs exist only for some fleets or methods.
        let existing: Vec<Vec<String>> = self
            .instances
            .iter()
            .map(|instance| instance.variables().map(|(name, _)| name).collect())
            .collect();
        columns.retain(|(_, port)| existing[port.unit].contains(&port.name()) && self.get(port).is_ok());
        columns
    }

    pub fn set_start_time(&mut self, time: f64) -> Result<()> {
        self.instances.iter_mut().try_for_each(|instance| instance.set_start_time(time))
    }

    pub fn start(&mut self, time: f64) -> Result<()> {
        self.exchange()?;
        self.instances.iter_mut().try_for_each(|instance| instance.start(time))
    }

    /// The longest step that loses nothing: the fastest clock of any unit, but no less than a mains cycle
    /// unless a unit runs alone.
    pub fn natural_step(&mut self) -> Result<f64> {
        let steps = self.instances.iter_mut().map(Instance::clock_step).collect::<Result<Vec<_>>>()?;
        let floor = if steps.len() > 1 { 0.02 } else { 0.0 };
        Ok(steps.into_iter().fold(f64::MAX, f64::min).max(floor))
    }

    /// Steps every unit on the inputs that it has, then passes the outputs along the wires.
    pub fn step(&mut self, from: f64, size: f64) -> Result<()> {
        self.instances.iter_mut().try_for_each(|instance| instance.step_from(from, size))?;
        self.exchange()
    }

    fn exchange(&mut self) -> Result<()> {
        for index in 0..self.wires.len() {
            let (from, to) = self.wires[index];
            let value = self.get(&from)?;
            self.set(&to, value.into())?;
        }
        Ok(())
    }
}
