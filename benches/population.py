"""Population through FMI against the same equations in Numba, on one core."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
from fmu import Fmu

DEVICES = 1_000_000


@numba.njit
def tick(
    temperature: np.ndarray,
    on: np.ndarray,
    kept: np.ndarray,
    span: np.ndarray,
    rated: np.ndarray,
    random: np.random.Generator,
) -> float:
    power = 0.0
    for i in range(len(temperature)):
        old = temperature[i]
        temperature[i] = (
            kept[i] * old + (1 - kept[i]) * (32 - on[i] * span[i]) + 0.0316228 * random.standard_normal()
        )
        on[i] = (on[i] or old > 20.25) and old >= 19.75
        power += on[i] * rated[i]
    return power


def seconds(work: Callable[[], object], repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def main() -> None:
    random = np.random.default_rng(1)
    resistance, capacitance, heat = (
        random.uniform(low, high, DEVICES) for low, high in ((1.5, 2.5), (8, 12), (10.5, 17.5))
    )
    state = (random.uniform(19.75, 20.25, DEVICES), random.random(DEVICES) < 0.44)
    constants = (np.exp(-10 / 3600 / (resistance * capacitance)), resistance * heat, heat / 2.5)
    with Fmu(Path(sys.argv[1]) / "fmi2/Population.fmu", {"deviceCount": DEVICES}) as fleet:

        def ours() -> float:
            fleet.step(10.0)
            return fleet["power"]

        rounds = [
            (seconds(lambda: tick(*state, *constants, random), 20), seconds(ours, 200)) for _ in range(7)
        ]
    peer, own = np.median(rounds, axis=0)
    print(f"Numba {peer * 1e3:.2f} ms, thermofleet {own * 1e3:.2f} ms a tick: {peer / own:.1f} times as fast")


if __name__ == "__main__":
    main()
