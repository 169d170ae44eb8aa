"""The controllers with wrong beliefs about the default fleet."""

from collections.abc import Sequence

import numpy as np
import regulation
from experiment import Experiment, Settings, percent, rms
from figures import IN_FULL, NEEDS_DATA
from loops import FAST, TRACKING, jacobi, made_up_signal

HOUR = 1800
TRUTH = {"resistance": 0.002, "capacitance": 3.6e7, "thermalPower": 14_000.0, "cop": 2.5}


def beliefs(seed: int) -> Settings:
    """R, C, thermal power and COP within 30 %, the band within a factor of 2, and the count within 10 %.

    The noise is none in every fifth draw, and otherwise between a hundredth and ten times the truth.
    """
    random = np.random.default_rng(seed)
    return {
        **{name: value * random.uniform(0.7, 1.3) for name, value in TRUTH.items()},
        "deadband": 0.5 * 2 ** random.uniform(-1, 1),
        "noiseVariance": 1e-4 * 10 ** random.uniform(-2, 1) * (seed % 5 > 0),
        "deviceCount": round(10_000 * random.uniform(0.9, 1.1)),
    }


def trial(signal: np.ndarray, method: str, seed: int) -> np.ndarray:
    """After an hour with no request, an hour of the signal at ±20 %; each seed has its own hour and devices.

    Gives that hour's `targetPower`, power and `baselinePower`, over the true baseline.
    """
    hour = signal[: len(signal) // HOUR * HOUR].reshape(-1, HOUR)[seed % (len(signal) // HOUR)]
    request, of_controller = np.r_[np.zeros(HOUR), 0.2 * hour], {**beliefs(seed), "method": method}
    trace = jacobi(request, {**FAST, "seed": seed}, of_controller, record=("targetPower", "baselinePower"))
    target, baseline = (series[HOUR + 1 :] / trace.baseline for series in trace.outputs.values())
    # `targetPower` shows the request of the tick before.
    return np.array([target, 1 + trace.response[HOUR:-1], baseline])


def table(run: Experiment, name: str, signal: np.ndarray, seeds: Sequence[int]) -> dict[str, np.ndarray]:
    """Gives each method's first trial."""
    rows, firsts = [], {}
    for method in (*TRACKING, "feedback"):
        trials = [trial(signal, method, seed) for seed in seeds]
        errors = [rms(power - target) for target, power, _ in trials]
        baselines = [rms(baseline - 1) for *_, baseline in trials]
        figures = (np.median(errors), max(errors), np.median(baselines), max(baselines))
        rows.append((f"`{method}`", *(percent(float(figure)) for figure in figures)))
        firsts[method] = trials[0]
    header = ("`method`", "Median error", "Worst error", "Baseline: median", "Baseline: worst")
    run.table(f"robustness: {name}", header, rows)
    return firsts


def main() -> None:
    run = Experiment(__doc__)
    firsts = table(run, "two draws", made_up_signal(), [100, 101])
    panels = {name: {"target": lines[0, :300], "fleet": lines[1, :300]} for name, lines in firsts.items()}
    run.plot("robustness", panels, 1 / 6, "power / baseline")
    if run.data and run.in_full:
        regd = regulation.read_signal(run.data / "pjm-regd.csv")
        table(run, f"fifty draws{IN_FULL}{NEEDS_DATA}", regd, range(100, 150))


if __name__ == "__main__":
    main()
