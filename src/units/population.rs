//! `Population`: every device simulated.

use serde::{Deserialize, Serialize};

use super::{
    Cost, Model, TICK_OVERHEAD, Unit, Warnings,
    common::{
        buses, fleet,
        ignored::warn_of_ignored,
        meter::Meter,
        plant::{self, AT_START},
        weather_watch::WeatherWatch,
    },
    decode, encode,
};
use crate::{
    error::Result,
    fleet::{Inputs, Setup},
    input::Range,
    population::{Options, Population, PopulationState, Reception},
    table::{Output, Values, Variable, any, integer, real},
};

pub(super) const UNIT: Unit = Unit {
    name: "Population",
    token: "{d31941a1-b182-4962-8f54-42bea7bd95dc}",
    description: "A fleet of thermostatically controlled loads, simulated device by device",
    tables: &[
        fleet::TABLE,
        plant::PARAMETERS,
        plant::WEATHER,
        plant::SUPPLY,
        plant::COMMANDS,
        plant::STATE,
        plant::READINGS,
        plant::BOUNDARY,
        buses::TABLE,
        PARTICULAR,
    ],
    build: |values, start_time, warnings| {
        Ok(Box::new(Devices::new(values, &fleet::setup(values, start_time, warnings)?, warnings)?))
    },
};

variables! { pub(super) PARTICULAR:
    THREADS = Variable::parameter(60, "threads", integer(1, Options::THREADS), "Most threads to use; results do not depend on it");
    FIRST_DEVICE = Variable::parameter(61, "firstDevice", integer(0, Options::FIRST_DEVICE),
        "Number of the first device; instances over adjoining ranges add up to one fleet");
    SAMPLE_SIZE = Variable::parameter(62, "sampleSize", integer(0, Options::SAMPLE_SIZE),
        "Devices to simulate, whose power and starts are scaled to deviceCount; 0 simulates every one");
    RESOLUTION = Variable::parameter(64, "setpointResolution", real(Reception::PERFECT.resolution, Reception::RESOLUTION),
        "Step to which thermostats round an offset; 0 for none");
    COMMAND_LOSS = Variable::parameter(65, "commandLoss", real(Reception::PERFECT.loss, Range::SHARE),
        "Chance that a device misses a tick's command, and keeps its offset");
    LEAST_DELAY = Variable::parameter(66, "commandDelayMin", real(Reception::PERFECT.least_delay, Reception::DELAY),
        "Least of the devices' delays in getting a command");
    GREATEST_DELAY = Variable::parameter(67, "commandDelayMax", real(Reception::PERFECT.greatest_delay, Reception::DELAY),
        "Greatest of those delays");
    OPT_OUT_SHARE = Variable::parameter(68, "optOutShare", real(Reception::PERFECT.opt_out_share, Range::SHARE),
        "Share of households that drop an offset when they get uncomfortable, until it is 0 again");
    OPT_OUT_MARGIN = Variable::parameter(69, "optOutMargin", real(Reception::PERFECT.opt_out_margin, Reception::MARGIN),
        "How far past its band the median one of those lets the temperature go");
    RESERVE_HOLD_TIME = Variable::parameter(53, "reserveHoldTime", real(0.0, Options::HOLD_TIME),
        "For how long frequencyReserve keeps its greatest response, though the frequency recovers");
    RESERVE = Variable::input(206, "frequencyReserve", real(0.0, Inputs::RESERVE),
        "If not 0, the relays' full response, which is held while the baseline moves; otherwise each acts at its own threshold");
    RESERVE_RESPONSE = Variable::output(Output::ReserveResponse, "reserveResponse", any("W"), &[],
        "Power above what the fleet would draw without frequencyReserve");
    OPTED_OUT = Variable::output(Output::OptedOutShare, "optedOutShare", any(""), &[], "Share of households that have opted out");
    STARTS = Variable::output(Output::Starts, "starts", any(""), &[], "Starts of all devices since the beginning");
    OUTSIDE_BAND = Variable::output(Output::OutsideBandShare, "outsideBandShare", any(""), AT_START,
        "Share of devices outside the band that their owner set, whatever setpointOffset is");
    OUTSIDE_COMFORT = Variable::output(Output::OutsideComfortShare, "outsideComfortShare", any(""), AT_START,
        "Share of devices more than comfortMargin outside that band");
}

#[derive(Clone)]
pub(super) struct Devices {
    pub population: Population,
    meter: Meter,
    weather_watch: WeatherWatch,
    pub heeds_frequency: bool,
    /// The step of the thermostats, K.
    setpoint_resolution: f64,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    population: PopulationState,
}

impl Devices {
    pub fn new(values: &Values, setup: &Setup, warnings: &mut Warnings) -> Result<Self> {
        let options = Options {
            relays: plant::relays(values),
            reserve_hold_time: values.real(&RESERVE_HOLD_TIME),
            motors: plant::motors(values, setup, warnings),
            reception: Reception {
                resolution: values.real(&RESOLUTION),
                loss: values.real(&COMMAND_LOSS),
                least_delay: values.real(&LEAST_DELAY),
                greatest_delay: values.real(&GREATEST_DELAY),
                opt_out_share: values.real(&OPT_OUT_SHARE),
                opt_out_margin: values.real(&OPT_OUT_MARGIN),
            },
            first_device: values.count(&FIRST_DEVICE) as u32,
            sample_size: values.count(&SAMPLE_SIZE) as u32,
            threads: values.count(&THREADS),
            ..Options::default()
        };
        if options.reception.opt_out_share == 0.0 {
            warn_of_ignored(values, &[OPT_OUT_MARGIN], "optOutShare is 0", warnings);
        }
        if options.reception.greatest_delay < 0.5 * setup.time_step {
            warn_of_ignored(
                values,
                &[GREATEST_DELAY],
                "delays are rounded to whole ticks; shorten timeStep",
                warnings,
            );
        }
        let meter = Meter::new(values, setup, options.first_device.into());
        Ok(Self {
            population: Population::on_buses(
                setup,
                options,
                fleet::placement(values, warnings)?,
                &values.buses,
            )?,
            meter,
            weather_watch: WeatherWatch::new(setup),
            setpoint_resolution: options.reception.resolution,
            heeds_frequency: plant::heeds_frequency(&options.relays, &options.motors),
        })
    }

    /// The inputs of any plant, and the reserve, which only devices can hold.
    pub fn inputs(values: &Values, warnings: &mut Warnings) -> Inputs {
        let frequency_reserve = values.real(&RESERVE);
        if frequency_reserve > 0.0 && values.real(&plant::RESPONSE_SHARE) == 0.0 {
            warnings.add(
                "frequencyReserve has no effect, because no device has a relay; set frequencyResponseShare",
            );
        }
        if frequency_reserve > 0.0 && values.buses.frequency.iter().any(|&frequency| frequency != 0.0) {
            warnings.add("frequencyReserve follows frequency, and no busFrequency; wire frequency too");
        }
        Inputs { frequency_reserve, ..plant::inputs(values) }
    }

    pub fn measured_power(&mut self) -> f64 {
        let (population, ticks) = (&self.population, self.population.ticks());
        self.meter.read(
            population.load().power,
            population.inputs().weather(),
            ticks,
            population.setup().time_after(ticks),
        )
    }

    /// Warns of devices that are too weak for the weather or not needed in it, and of an offset that they cannot take.
    pub fn warn_of_misfit(&mut self, warnings: &mut Warnings) {
        let (setup, population) = (self.population.setup(), &self.population);
        let (inputs, time) = (population.inputs(), setup.time_after(population.ticks()));
        setup.fleet.overloads(inputs, time).for_each(|warning| warnings.add(warning));
        if inputs.setpoint_offset != 0.0 && inputs.setpoint_offset.abs() < 0.5 * self.setpoint_resolution {
            warnings.add(
                "setpointOffset is under half of setpointResolution, so the thermostats round it to 0; \
                 a controller that steers by the set-point then tracks badly, so use the method feedback or switching",
            );
        }
        if population.is_short_of_reserve() {
            warnings.add(
                "the relays have given less of frequencyReserve than was due, as too few devices could switch; \
                 `thermofleet offer` finds the size that the fleet can hold",
            );
        }
        let is_needed = || population.starts() > 0 || setup.fleet.is_needed(inputs, time);
        self.weather_watch.watch(|| population.load(), is_needed, inputs, time, warnings);
    }
}

impl Model for Devices {
    fn clock_step(&self) -> f64 {
        self.population.clock_step()
    }

    fn advance(&mut self, values: &Values, steps: u64, warnings: &mut Warnings) -> Result<()> {
        self.pass(values, 0.0, steps, warnings)
    }

    fn pass(&mut self, values: &Values, lead: f64, steps: u64, warnings: &mut Warnings) -> Result<()> {
        if self.heeds_frequency {
            plant::warn_of_wrong_grid(values, warnings);
        }
        let ticks = self.population.ticks();
        self.population.pass(&Self::inputs(values, warnings), &values.buses, lead, steps)?;
        if self.population.ticks() > ticks {
            self.warn_of_misfit(warnings);
        }
        Ok(())
    }

    fn output(&mut self, output: Output, index: usize) -> Option<f64> {
        let population = &mut self.population;
        match output {
            Output::MeasuredPower => Some(self.measured_power()),
            Output::GroupPower => Some(population.group_powers().nth(index).unwrap_or(0.0)),
            Output::BusPower => population.bus_loads().get(index).map(|load| load[0]),
            Output::BusReactivePower => population.bus_loads().get(index).map(|load| load[1]),
            Output::OptedOutShare => Some(population.opted_out_share()),
            Output::ReserveResponse => Some(population.reserve_response()),
            Output::Starts => Some(population.starts() as f64),
            Output::OutsideBandShare => Some(population.comfort().outside_band),
            Output::OutsideComfortShare => Some(population.comfort().outside_margin),
            _ => plant::distribution_output(|| population.distribution(), output, index)
                .or_else(|| plant::boundary_output(|| population.boundary(), output))
                .or_else(|| plant::load_output(&population.load(), output)),
        }
    }

    fn cost(&self) -> Cost {
        let work = TICK_OVERHEAD + f64::from(self.population.device_count());
        let by_bus = 100.0 * self.population.bus_loads().len() as f64;
        Cost {
            step_work: (work + by_bus) / self.population.steps_per_tick() as f64,
            copy_size: self.population.copy_size(),
        }
    }

    fn fingerprint(&self) -> u32 {
        self.population.setup().fingerprint()
    }

    fn save(&self) -> Result<Vec<u8>> {
        encode(&Saved { population: self.population.state()? })
    }

    fn load(&mut self, saved: &[u8]) -> Result<()> {
        self.weather_watch.excuse();
        self.population.restore(&decode::<Saved>(saved)?.population)
    }

    fn conclude(&mut self, warnings: &mut Warnings) {
        self.weather_watch.conclude(self.population.inputs(), warnings);
    }

    fn population(&self) -> Option<&Population> {
        Some(&self.population)
    }
}
