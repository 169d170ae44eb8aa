"""Timing that a busy machine disturbs as little as may be."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path

from fmu import Fmu, Value


def seconds(work: Callable[[], object], rounds: int = 7, round_length: float = 0.1) -> float:
    """The time of one call in the quickest of several rounds, after a call to warm up."""
    work()
    quickest = float("inf")
    for _ in range(rounds):
        start, calls = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - start) < round_length:
            work()
            calls += 1
        quickest = min(quickest, elapsed / calls)
    return quickest


def tick_seconds(path: Path, settings: Mapping[str, Value], ticks_per_step: int = 1) -> float:
    """The time of one tick through FMI, with the power read after every step."""
    with Fmu(path, settings) as unit:
        size = ticks_per_step * unit["timeStep"]

        def step() -> float:
            unit.step(size)
            return unit["power"]

        return seconds(step) / ticks_per_step
