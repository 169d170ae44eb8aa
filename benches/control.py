"""What the estimators and controllers cost: against dense NumPy, and against real time."""

import os
import sys
import time
from collections.abc import Mapping
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from fmu import Fmu, Value  # noqa: E402
from timing import seconds  # noqa: E402

# The default Controller's model at 2 s, with its one state for the load; tests/suite/estimation.rs pins it.
STATES = 185


def dense_tick_seconds() -> float:
    """The same filter and one-step search with a prebuilt dense matrix for each of 41 set-points."""
    random = np.random.default_rng(1)
    matrices = random.random((41, STATES, STATES))
    matrices /= matrices.sum(axis=1, keepdims=True)
    meter = np.arange(STATES) >= STATES // 2
    rows, mass, covariance = meter @ matrices, np.full(STATES, 1 / STATES), np.eye(STATES) * 1e-6

    def tick() -> None:
        nonlocal mass, covariance
        cross = covariance @ meter
        gain = cross / (cross @ meter + 1e-5)
        mass, covariance = mass + gain * (0.5 - mass @ meter), covariance - np.outer(gain, cross)
        matrix = matrices[np.argmin(np.abs(rows @ (matrices[20] @ mass) - 0.5))]
        covariance = matrix @ (covariance - np.diag(mass) / 1e4) @ matrix.T
        mass = matrix @ mass
        covariance += np.diag(mass) / 1e4

    return seconds(tick)


def loop_seconds(fmus: Path, unit: str, settings: Mapping[str, Value]) -> float:
    """The mean time of the unit's 2 s step in a closed regulation loop, once its horizon is full."""
    with (
        Fmu(fmus / "Population.fmu", {"timeStep": 2.0}) as fleet,
        Fmu(fmus / f"{unit}.fmu", {"timeStep": 2.0, **settings}) as own,
    ):
        times = []
        for tick in range(2400):
            wave = float(np.clip(0.7 * np.sin(tick / 75) + 0.5 * np.sin(tick / 23), -1, 1))
            own["measuredPower"] = fleet["measuredPower"]
            if unit == "Controller":
                own["powerRequest"], fleet["setpointOffset"] = 4.9e6 * wave, own["setpointOffset"]
            else:
                own["setpointOffset"] = fleet["setpointOffset"] = 0.2 * wave
            fleet.step(2)
            start = time.perf_counter()
            own.step(2)
            times.append(time.perf_counter() - start)
    return float(np.mean(times[1200:]))


def main() -> None:
    fmus = Path(sys.argv[1]) / "fmi2"
    ours = min(loop_seconds(fmus, "Controller", {}) for _ in range(3))
    ratio = dense_tick_seconds() / ours
    print(f"Kalman and one-step, {STATES} states: {ratio:.1f} times as fast as dense NumPy")
    for unit, method in (("Controller", "predictive"), ("Estimator", "horizon")):
        ratio = 2 / loop_seconds(fmus, unit, {"method": method})
        print(f"{method} at 2 s: {ratio:,.0f} times as fast as real time")


if __name__ == "__main__":
    main()
