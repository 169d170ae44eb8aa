"""Compressors in a voltage dip, beside the composite load model's motor D."""

import numpy as np
from experiment import Experiment, fleet_of, percent
from figures import NEEDS_DATA
from thermofleet import Unit

PLANTS = ["Population", "VirtualPowerPlant", "MarkovAggregate", "PdeAggregate"]
ROW = 0.01
TIMES = ROW * np.arange(1201)


def dip(name: str, stall_voltage: float) -> tuple[np.ndarray, float]:
    """Real and reactive power per unit, through 0.1 s at 0.5 pu, and the most that stalled."""
    fleet = fleet_of(
        {
            "kind": "cooling",
            "setpoint_degC": 20,
            "deadband_K": 0.5,
            "resistance_K_per_kW": 2,
            "capacitance_kWh_per_K": 10,
            "thermal_power_kW": {"uniform": [10, 18]},
            "cop": 2.5,
            "motor": {"CompPF": 0.98},
        }
    )
    # The composite model has no thermostats, so none may act in these 12 s.
    settings = {"fleet": fleet, "deviceCount": 50_000, "timeStep": 20.0, "motorDynamics": True}
    unit = Unit(name, settings, stallVoltage=stall_voltage)
    first, rows = unit["power"], []
    for row in range(len(TIMES)):
        unit.step(0.1 * ROW, voltage=0.5 if 100 <= row < 110 else 1.0)
        rows.append((unit["power"] / first, unit["reactivePower"] / first, unit["stalledShare"]))
        unit.step(0.9 * ROW)
    return np.array(rows)[:, :2], max(row[2] for row in rows)


def main() -> None:
    experiment = Experiment(__doc__)
    powers = {name: dip(name, 0.55)[0] for name in PLANTS}
    rows = [
        [f"`{name}`", f"{run[:, 0].max():.2f}", f"{run[-1, 0]:.2f}", percent(dip(name, 0.45)[1], 0)]
        for name, run in powers.items()
    ]
    experiment.table(
        "motor_d: dip", ["Plant", "Highest power", "Power at the end", "Stalled at the default 0.45"], rows
    )
    lines = {name: powers[name] for name in ("Population", "MarkovAggregate")}
    if experiment.data:
        reference = np.loadtxt(experiment.data / "reference/motor-d-dip.csv", delimiter=",", skiprows=1)[
            :, 2:
        ]
        errors = {
            name: np.abs(run - reference).max(axis=0) / reference.max(axis=0) for name, run in powers.items()
        }
        rows = [[f"`{name}`", *map(percent, error)] for name, error in errors.items()]
        experiment.table(f"motor_d: greatest error{NEEDS_DATA}", ["Plant", "Real", "Reactive"], rows)
        lines = {"motor D": reference} | lines
    panels = {
        title: {name: run[:, part] for name, run in lines.items()}
        for part, title in enumerate(["Real", "Reactive"])
    }
    experiment.plot("motor-d", panels, TIMES[-1], "over the power before the dip", "seconds")


if __name__ == "__main__":
    main()
