"""Timing that a busy machine disturbs as little as may be."""

import time
from collections.abc import Callable, Mapping
from typing import TypeVar

from fmu import Fmu

Key = TypeVar("Key")
Clock = Callable[[], float]


def seconds(
    work: Callable[[], object], rounds: int = 7, round_length: float = 0.1, clock: Clock = time.perf_counter
) -> float:
    """The time of one call in the quickest of several rounds, after a call to warm up."""
    work()
    quickest = float("inf")
    for _ in range(rounds):
        start, calls = clock(), 0
        while (elapsed := clock() - start) < round_length:
            work()
            calls += 1
        quickest = min(quickest, elapsed / calls)
    return quickest


def side_by_side(
    works: Mapping[Key, Callable[[], object]], rounds: int = 15, clock: Clock = time.perf_counter
) -> dict[Key, float]:
    """`seconds` for each, with the rounds taken in turn so that all meet the same conditions."""
    times = [{key: seconds(work, 1, 0.05, clock) for key, work in works.items()} for _ in range(rounds)]
    return {key: min(each[key] for each in times) for key in works}


def stepper(unit: Fmu, ticks: int = 1) -> Callable[[], float]:
    """A master's step: so many ticks, and then the power is read."""
    size = ticks * unit["timeStep"]

    def step() -> float:
        unit.step(size)
        return unit["power"]

    return step
