"""A fault in the IEEE 14-bus system stalls air conditioners, which hold the voltage down: ANDES and one unit.

scripts/example andes --fault [--short] [--plot andes-fault.png]
"""

from dataclasses import dataclass
from pathlib import Path

import andes
import numpy as np
from grid_study import HOUR, hot_day, save, study_parser
from matplotlib.figure import Figure
from thermofleet import Unit

# Times are exact in binary, so that ANDES lands on each communication point.
FAULT_START, FAULT_END = 0.5, 0.5 + 3 / 32
SHORT_STEP, LONG_STEP = 1 / 128, 1 / 8
AFTERNOON = 16 * HOUR
# The air conditioners' share of each bus's load, and about what one home's draws on average, in W.
FLEET_SHARE = 0.35
MEAN_DEVICE_POWER = 2300.0
# The voltage counts as back above this share of its value before the fault.
RECOVERED = 0.95
CASES = {"without motorDynamics": False, "with motorDynamics": True}


@dataclass
class Run:
    """A value for each communication point. The voltage is the lowest of any load, over its first value."""

    time: np.ndarray
    voltage: np.ndarray
    power: np.ndarray
    stalled: np.ndarray
    tripped: np.ndarray

    @property
    def recovery_time(self) -> float:
        """From the clearing of the fault until the voltage is back for good."""
        return (
            float(self.time[min(np.flatnonzero(self.voltage < RECOVERED)[-1] + 1, len(self.time) - 1)])
            - FAULT_END
        )


def load_system() -> andes.System:
    """The case with a three-phase fault at bus 9. ANDES takes its loads as impedances."""
    # Given no log_path, ANDES leaves an empty temporary folder behind.
    andes.config_logger(stream_level=40, file=False, log_path=".")
    case = andes.get_case("ieee14/ieee14_fault.xlsx")
    system = andes.load(case, setup=False, default_config=True, no_output=True)
    system.Fault.tf.v[0], system.Fault.tc.v[0] = FAULT_START, FAULT_END
    system.setup()
    if not system.PFlow.run():
        raise RuntimeError("ANDES found no power flow")
    system.TDS.config.no_tqdm = 1
    system.TDS.init()
    return system


def simulate(motor_dynamics: bool, duration: float) -> Run:
    system = load_system()
    loads, base = system.PQ, 1e6 * system.config.mva
    # A tap changer is taken to have brought each bus's homes to their rated voltage before the fault.
    first_voltage = system.Bus.get("v", loads.bus.v)
    homes = np.rint(FLEET_SHARE * loads.p0.v * base / MEAN_DEVICE_POWER).astype(int)
    buses = dict(zip(loads.bus.v, homes, strict=True))
    settings = {"motorDynamics": motor_dynamics, "nominalFrequency": 60.0, **hot_day(AFTERNOON)}
    fleet = Unit("Population", settings, fleet="central-air", buses=buses, start=AFTERNOON)

    def admittances(voltage: np.ndarray) -> np.ndarray:
        """A stalled motor is one, so the network can be solved on them at any voltage."""
        powers = [fleet["busPower"], fleet["busReactivePower"]]
        return np.array(powers) / base / np.maximum(voltage, 1e-3) ** 2

    others = np.array([loads.Req.v, loads.Xeq.v]) - admittances(first_voltage)
    time, rows = 0.0, []
    while time < duration:
        step = SHORT_STEP if FAULT_START <= time < FAULT_START + 0.25 else LONG_STEP
        system.TDS.config.tf, system.TDS.config.tstep = time + step, step / 2
        if not system.TDS.run(no_summary=True):
            raise RuntimeError(f"ANDES stopped at {system.dae.t} s")
        voltage = system.Bus.get("v", loads.bus.v)
        fleet.step(step, busVoltage=voltage / first_voltage)
        loads.Req.v[:], loads.Xeq.v[:] = others + admittances(voltage)
        time += step
        shares = (fleet[name] for name in ("stalledShare", "trippedShare"))
        rows.append((time, min(voltage / first_voltage), fleet["power"], *shares))
    return Run(*np.array(rows).T)


def report(runs: dict[str, Run]) -> None:
    print(f"| Case | Back above {RECOVERED:.0%} after | A second later | Highest power | Stalled | Tripped |")
    print("|---|---|---|---|---|---|")
    for name, run in runs.items():
        later = np.interp(FAULT_END + 1, run.time, run.voltage)
        print(
            f"| {name} | {run.recovery_time:.2f} s | {later:.2f} pu "
            f"| {run.power.max() / 1e6:.0f} MW | {run.stalled.max():.0%} | {run.tripped.max():.0%} |"
        )


def plot(runs: dict[str, Run], path: Path) -> None:
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    for (name, run), colour, width in zip(runs.items(), ("0.7", "C0"), (3, 1.5), strict=True):
        above.plot(run.time, run.voltage, color=colour, linewidth=width, label=name)
        below.plot(run.time, run.power / 1e6, color=colour, linewidth=width)
    above.set(title="A fault at bus 9 of the IEEE 14-bus system", ylabel="lowest load voltage (pu)")
    above.legend(loc="lower right")
    below.set(xlabel="seconds", ylabel="power of the air conditioners (MW)")
    save(figure, path)


def main(words: list[str] | None = None) -> dict[str, Run]:
    arguments = study_parser(__doc__, "andes-fault.png", "stop after 4 s, not 20 s").parse_args(words)
    runs = {name: simulate(motors, 4 if arguments.short else 20) for name, motors in CASES.items()}
    report(runs)
    plot(runs, arguments.plot)
    return runs


if __name__ == "__main__":
    main()
