"""The estimators on 500 devices under random switching commands, beside the model with no measurement."""

import numpy as np
from experiment import Experiment, Settings, percent
from figures import SKIPPED
from matplotlib.figure import Figure
from thermofleet import Unit

NO_METER = "no measurement"
ESTIMATORS: dict[str, Settings] = {
    NO_METER: {"method": "kalman-bins"},
    "kalman": {"method": "kalman"},
    "kalman-bins": {"method": "kalman-bins"},
    "horizon": {"method": "horizon"},
}
# The slides' fleet: a minute's noise has a standard deviation of 0.01 K, and the meter is perfect.
FLEET: Settings = {
    "deviceCount": 500,
    "timeStep": 60.0,
    "noiseVariance": 1e-4 / 60,
    "thermalPowerSpread": 2 / 7,
    "meterNoise": 0.0,
}
WRONG_START: Settings = {"steadyStart": False, "initialTemperatureSpread": 0.05}


def divergences(
    estimators: dict[str, Settings],
    forcing: float,
    minutes: int,
    seed: int,
    start: Settings,
    fleet: Settings = FLEET,
) -> list[float]:
    """The mean Kullback-Leibler divergence of each estimate from the true shares.

    Every share gets half a device added, so that it is finite.
    """
    random, truths, commands, powers = np.random.default_rng(seed), [], [], []

    def shares(unit: Unit) -> np.ndarray:
        return (np.r_[unit["onShare"], unit["offShare"]] + 0.001) / 1.02

    plant = Unit("Population", {**fleet, **start, "seed": seed})
    for _ in range(minutes):
        commands.append(forcing * random.uniform(-1, 1, 10))
        powers.append(plant["measuredPower"])
        plant.step(60, binSwitchProbability=commands[-1])
        truths.append(shares(plant))
    means = []
    for label, settings in estimators.items():
        estimator = Unit("Estimator", {**fleet, **settings})
        total = 0.0
        for command, power, truth in zip(commands, powers, truths, strict=True):
            estimator.step(
                60, binSwitchProbability=command, measuredPower=np.nan if NO_METER in label else power
            )
            total += np.sum(truth * np.log(truth / shares(estimator)))
        means.append(total / minutes)
    return means


def study(
    estimators: dict[str, Settings], forcing: float, minutes: int, start: Settings, fleet: Settings = FLEET
) -> np.ndarray:
    """The mean over ten runs and the half width of its 95 % interval, for each estimator."""
    runs = np.array([divergences(estimators, forcing, minutes, seed, start, fleet) for seed in range(10)])
    return np.stack([runs.mean(axis=0), 2.262 * runs.std(axis=0, ddof=1) / np.sqrt(len(runs))], axis=1)


def cells(results: np.ndarray) -> list[str]:
    return [f"{mean:.3f} ± {half:.3f}" for mean, half in results]


def main() -> None:
    run = Experiment(__doc__)
    minutes, forcings, lengths = 600, [0.125, 0.25, 0.5, 0.75, 1.0], [10, 30, 60]
    by_forcing = np.array([study(ESTIMATORS, forcing, minutes, {}) for forcing in forcings])
    header = ("Forcing", "No measurement", *(f"`{name}`" for name in ESTIMATORS if name != NO_METER))
    rows = [(percent(forcing), *cells(row)) for forcing, row in zip(forcings, by_forcing, strict=True)]
    run.table("estimators: forcing", header, rows)
    horizons: dict[str, Settings] = {
        f"{length} min": {"method": "horizon", "horizon": 60.0 * length} for length in lengths
    }
    by_horizon = study({NO_METER: ESTIMATORS[NO_METER], **horizons}, 0.125, minutes, {})
    run.table("estimators: horizon", (*header[:2], *horizons), [(percent(0.125), *cells(by_horizon))])
    starts = [(on, 0.0, 5000) for on in (0.1, 0.3, 0.5, 0.7, 0.9)] + [(0.1, 0.125, 500), (0.9, 0.125, 500)]
    rows = []
    for on, forcing, count in starts:
        start, fleet = {**WRONG_START, "initialOnFraction": on}, {**FLEET, "deviceCount": count}
        label = f"{percent(on, 0)} of {count:,}" + ", forced" * (forcing > 0)
        if run.in_full or on in (0.1, 0.9):
            rows.append((label, *cells(study(ESTIMATORS, forcing, 60, start, fleet))))
        else:
            rows.append((label, *[SKIPPED] * len(ESTIMATORS)))
    run.table("estimators: wrong start", ("Running", *header[1:]), rows)

    figure = Figure(figsize=(10, 3), layout="constrained")
    left, right = figure.subplots(1, 2)
    for label, results in zip(ESTIMATORS, by_forcing.swapaxes(0, 1), strict=True):
        left.errorbar(100 * np.array(forcings), *results.T, label=label, capsize=2)
    right.axhline(by_horizon[0, 0], label=NO_METER)
    right.errorbar(lengths, *by_horizon[1:].T, label="horizon", capsize=2, color="C3")
    for axes, across in ((left, "forcing (%)"), (right, "horizon (minutes)")):
        axes.set(xlabel=across, ylabel="mean divergence", ylim=(0, None))
        axes.legend(fontsize=8)
    run.save(figure, "estimators")


if __name__ == "__main__":
    main()
