"""How far the aggregates, the estimators and the controllers are from Population on each preset."""

import numpy as np
from experiment import MODELS, Experiment, Settings, percent, rms
from thermofleet import Unit

# The outdoor temperature, and a set-point step of a tenth of the band or so, both in kelvin.
PRESETS = {
    "air-conditioners": (305.15, 0.05),
    "heat-pumps": (273.15, -0.1),
    "water-heaters": (283.15, -0.5),
    "uk-cold-loads": (283.15, 0.5),
}
MORNING = 5 * 3600.0


def open_loop(unit: str, settings: Settings, step: float) -> np.ndarray:
    """The power each minute from 05:00 to 17:00, with a set-point step half way."""
    model = Unit(unit, settings, start=MORNING)
    minutes, powers = 720, []
    for minute in range(minutes):
        model.step(60.0, setpointOffset=step * (minute >= minutes // 2))
        powers.append(model["power"])
    return np.array(powers)


def estimation_error(settings: Settings, method: str, step: float) -> float:
    """The mean total variation distance between the estimated and the true distribution."""
    fleet = Unit("Population", settings, start=MORNING)
    estimator = Unit("Estimator", {**settings, "method": method}, start=MORNING)
    distances = []
    for tick in range(720):
        estimator["measuredPower"] = fleet["power"]
        for unit in (fleet, estimator):
            unit.step(10.0, setpointOffset=step * np.sin(tick / 30))
        distances.append(
            0.5 * sum(np.abs(fleet[name] - estimator[name]).sum() for name in ("onShare", "offShare"))
        )
    return float(np.mean(distances))


def tracking_error(settings: Settings, method: str) -> float:
    """Over the mean power, for a request of ±10 % of the baseline with a period of 15 minutes."""
    plant = Unit("VirtualPowerPlant", {**settings, "method": method}, start=MORNING)
    rows = []
    for tick in range(720):
        plant["powerRequest"] = 0.1 * plant["baselinePower"] * np.sin(2 * np.pi * tick / 90)
        plant.step(10.0)
        rows.append((plant["power"], plant["targetPower"]))
    power, target = np.array(rows).T
    return rms(power - target) / power.mean()


def main() -> None:
    run = Experiment(__doc__)
    estimators, controllers = ("kalman", "kalman-bins", "horizon"), ("one-step", "predictive", "switching")
    panels, models, estimates, loops = {}, [], [], []
    for preset, (outdoor, step) in PRESETS.items():
        fleet: Settings = {"fleet": preset, "ambientTemperature": outdoor, "deviceCount": 100_000}
        truth = open_loop("Population", fleet, step)
        lines = {name: open_loop(unit, {**fleet, "method": name}, step) for name, unit in MODELS.items()}
        panels[preset] = {name: line / truth.mean() for name, line in {"Population": truth, **lines}.items()}
        models.append(
            (f"`{preset}`", *(percent(rms(line - truth) / truth.mean()) for line in lines.values()))
        )
        estimates.append(
            (f"`{preset}`", *(f"{estimation_error(fleet, name, step):.3f}" for name in estimators))
        )
        loops.append((f"`{preset}`", *(percent(tracking_error(fleet, name)) for name in controllers)))
    for title, names, rows in (
        ("aggregates", MODELS, models),
        ("estimators", estimators, estimates),
        ("controllers", controllers, loops),
    ):
        run.table(f"presets: {title}", ("Preset", *(f"`{name}`" for name in names)), rows)
    run.plot("presets", panels, 12, "power / mean")


if __name__ == "__main__":
    main()
