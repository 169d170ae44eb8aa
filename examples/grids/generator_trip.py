"""A generator trips in the IEEE 14-bus system: ANDES, with a Population at each load bus.

scripts/example andes [--short] [--plot andes.png]
"""

from dataclasses import dataclass
from pathlib import Path

import andes
import numpy as np
from grid_study import save, study_parser
from matplotlib.figure import Figure
from thermofleet import Unit

NOMINAL = 60.0
# Exact in binary, so that ANDES lands on each communication point.
STEP = 1 / 16
# The fleets' share of each bus's load, and about what one of their devices draws on average, in W.
FLEET_SHARE = 0.2
MEAN_DEVICE_POWER = 1500.0
# The share of devices with a frequency relay in each case; None leaves the fleets out.
CASES = {"no fleets": None, "fleets without relays": 0.0, "fleets with relays": 1.0}


@dataclass
class Run:
    """A row for each communication point. Frequencies and powers have a column for each load bus."""

    time: np.ndarray
    frequency: np.ndarray
    fleet_power: np.ndarray

    @property
    def lowest_frequency(self) -> float:
        return float(self.frequency.min())

    @property
    def shed(self) -> np.ndarray:
        """By how much each fleet's power is below its first value, in W."""
        return self.fleet_power[0] - self.fleet_power


def load_system() -> andes.System:
    """The case in which the generator at bus 2 trips after 1 s, with a frequency meter at each load."""
    # Given no log_path, ANDES leaves an empty temporary folder behind.
    andes.config_logger(stream_level=40, file=False, log_path=".")
    case = andes.get_case("ieee14/ieee14_gentrip.xlsx")
    system = andes.load(case, setup=False, default_config=True, no_output=True)
    for bus in system.PQ.bus.v:
        system.add("BusFreq", idx=f"meter {bus}", bus=bus, fn=NOMINAL)
    system.setup()
    # Loads of constant power, which Ppf and Qpf set. By default ANDES turns them into impedances.
    loads = system.PQ.config
    loads.p2p, loads.p2z, loads.q2q, loads.q2z = 1, 0, 1, 0
    if not system.PFlow.run():
        raise RuntimeError("ANDES found no power flow")
    system.TDS.config.tstep = STEP / 2
    system.TDS.config.no_tqdm = 1
    system.TDS.init()
    return system


def simulate(relay_share: float | None, duration: float) -> Run:
    system = load_system()
    loads, base = system.PQ, 1e6 * system.config.mva
    meters = [f"meter {bus}" for bus in loads.bus.v]
    # A tap changer is taken to have brought each fleet to its rated voltage before the trip.
    first_voltage = system.Bus.get("v", loads.bus.v)

    fleets = []
    if relay_share is not None:
        for bus, load in zip(loads.bus.v, loads.Ppf.v, strict=True):
            settings = {
                "fleet": "central-air",
                "ambientTemperature": 305.15,
                "solarIrradiance": 300.0,
                "deviceCount": round(FLEET_SHARE * load * base / MEAN_DEVICE_POWER),
                "seed": int(bus),
                "timeStep": STEP,
                "nominalFrequency": NOMINAL,
                "frequencyResponseShare": relay_share,
            }
            fleets.append(Unit("Population", settings))

    def read(output: str) -> np.ndarray:
        return np.array([fleet[output] for fleet in fleets]) if fleets else np.zeros(loads.n)

    # The fleets replace part of each load, so every case starts from the same power flow.
    other_real = loads.Ppf.v - read("power") / base
    other_reactive = loads.Qpf.v - read("reactivePower") / base
    times = STEP * np.arange(round(duration / STEP))
    frequencies, powers = [], []
    for time in times:
        frequency = NOMINAL * system.BusFreq.get("f", meters)
        voltage = system.Bus.get("v", loads.bus.v) / first_voltage
        power = read("power")
        frequencies.append(frequency)
        powers.append(power)

        # Jacobi exchange: each side steps on what the other gave before the step.
        loads.Ppf.v[:] = other_real + power / base
        loads.Qpf.v[:] = other_reactive + read("reactivePower") / base
        for index, fleet in enumerate(fleets):
            fleet.step(STEP, frequency=frequency[index], voltage=voltage[index])
        # ANDES would count the tripped rotor, drifting away from the rest, as a loss of synchronism.
        system.SynGen.delta_addr = system.GENROU.delta.a[system.GENROU.u.v == 1]
        system.TDS.config.tf = time + STEP
        if not system.TDS.run(no_summary=True):
            raise RuntimeError(f"ANDES stopped at {system.dae.t} s")
    return Run(times, np.array(frequencies), np.array(powers))


def report(runs: dict[str, Run]) -> None:
    print("| Case | Lowest frequency | At the end | Fleets' power at the start | Most shed |")
    print("|---|---|---|---|---|")
    for name, run in runs.items():
        print(
            f"| {name} | {run.lowest_frequency:.3f} Hz | {run.frequency[-1].mean():.3f} Hz "
            f"| {run.fleet_power[0].sum() / 1e6:.1f} MW | {run.shed.sum(axis=1).max() / 1e6:.1f} MW |"
        )


def plot(runs: dict[str, Run], path: Path) -> None:
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    for (name, run), colour, width in zip(runs.items(), ("0.7", "C1", "C0"), (3, 1, 1.5), strict=True):
        above.plot(run.time, run.frequency.min(axis=1), color=colour, linewidth=width, label=name)
        if run.fleet_power.any():
            below.plot(run.time, run.fleet_power.sum(axis=1) / 1e6, color=colour, linewidth=width)
    above.set(title="A generator trips in the IEEE 14-bus system", ylabel="lowest load-bus frequency (Hz)")
    above.legend()
    below.set(xlabel="seconds", ylabel="power of the fleets (MW)")
    save(figure, path)


def main(words: list[str] | None = None) -> dict[str, Run]:
    arguments = study_parser(__doc__, "andes.png", "stop after 6 s, not 30 s").parse_args(words)
    duration = 6 if arguments.short else 30
    runs = {name: simulate(share, duration) for name, share in CASES.items()}
    report(runs)
    plot(runs, arguments.plot)
    return runs


if __name__ == "__main__":
    main()
