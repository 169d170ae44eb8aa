"""What else a Population costs: each preset, memory, start-up, and a master's steps between ticks."""

import ctypes
import itertools
import multiprocessing
import sys
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numba
import numpy as np
import psutil
from fmu import Fmu, Value
from timing import side_by_side, stepper

MILLION = 1_000_000
# The presets, each with an outdoor temperature that it is meant for, in K.
FLEETS = {
    "": 305.15,
    "air-conditioners": 305.15,
    "heat-pumps": 275.15,
    "water-heaters": 283.15,
    "uk-cold-loads": 283.15,
    "central-air": 308.15,
    "ducted-heat-pumps": 270.15,
    "hydronic-heat-pumps": 270.15,
    "storage-tanks": 283.15,
    "heat-pump-tanks": 283.15,
}


def settings(fleet: str, devices: int = MILLION) -> dict[str, Value]:
    return {"fleet": fleet, "ambientTemperature": FLEETS[fleet], "deviceCount": devices}


def start(fmu: Path, values: dict[str, Value]) -> tuple[float, int]:
    """Seconds and resident bytes from an instantiated FMU to its first output."""
    with Fmu(fmu) as unit:
        unit.instance.reset()
        # Memory that the imports have freed would otherwise be used again, and not be counted.
        if sys.platform == "linux":
            ctypes.CDLL(None).malloc_trim(0)
        before, began = psutil.Process().memory_info().rss, time.perf_counter()
        for name, value in values.items():
            unit[name] = value
        unit.instance.setupExperiment(startTime=0.0)
        unit.instance.enterInitializationMode()
        unit.instance.exitInitializationMode()
        unit["power"]
        return time.perf_counter() - began, psutil.Process().memory_info().rss - before


def fresh_start(fmu: Path, values: dict[str, Value], rounds: int = 9) -> tuple[float, int]:
    """The quickest `start` in processes of their own, which have no freed memory to use again."""
    results = []
    for _ in range(rounds):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            results.append(process.submit(start, fmu, values).result())
    return min(results)


def presets(fmu: Path) -> None:
    with ExitStack() as stack:
        units = {fleet: stack.enter_context(Fmu(fmu, settings(fleet))) for fleet in FLEETS}
        ticks = side_by_side({fleet: stepper(unit) for fleet, unit in units.items()})
    print("| Fleet | A tick, over the default's | Bytes a device | Start-up in ticks |\n|---|---|---|---|")
    memory = {}
    for fleet, tick in ticks.items():
        duration, memory[fleet] = fresh_start(fmu, settings(fleet))
        name = f"`{fleet}`" if fleet else "Default"
        print(f"| {name} | {tick / ticks['']:.1f} | {memory[fleet] / MILLION:.1f} | {duration / tick:.0f} |")
    growth = fresh_start(fmu, settings("", 10 * MILLION), rounds=1)[1] / memory[""]
    print(f"\nGrowth in memory from 1 to 10 million: {growth:.1f}")


def day_of_cold_loads(fmu: Path, ticks_per_step: int) -> float:
    """Its whole time over that of the default fleet's day. The two take turns, hour by hour."""
    with Fmu(fmu, settings("uk-cold-loads")) as cold, Fmu(fmu, settings("")) as plain:
        steps, totals = [stepper(cold, ticks_per_step), stepper(plain, ticks_per_step)], [0.0, 0.0]
        for _ in range(24):
            for index, step in enumerate(steps):
                began = time.perf_counter()
                for _ in range(360 // ticks_per_step):
                    step()
                totals[index] += time.perf_counter() - began
    return totals[0] / totals[1]


def short_steps(unit: Fmu, swing: float) -> Callable[[], None]:
    """Runs 20 ms steps that each set the frequency and read the power.

    The loop is compiled, since Python would cost more than the FMU does.
    """
    address, real = ctypes.c_void_p, ctypes.c_double

    def function(name: str, *types: type) -> Callable[..., int]:
        return ctypes.CFUNCTYPE(ctypes.c_int, address, *types)((name, unit.instance.dll))

    set_real, get_real = (
        function(f"fmi2{verb}Real", address, ctypes.c_size_t, address) for verb in ("Set", "Get")
    )
    do_step = function("fmi2DoStep", real, real, ctypes.c_int)
    component, count = unit.instance.component, 200
    references = np.array([unit.variables[name].valueReference for name in ("frequency", "power")], np.uint32)

    @numba.njit
    def run(first: int, references: np.ndarray, value: np.ndarray) -> int:
        status = 0
        for step in range(first, first + count):
            value[0] = 49.8 + swing * (step % 2)
            status |= set_real(component, references.ctypes.data, 1, value.ctypes.data)
            status |= do_step(component, 0.02 * step, 0.02, 1)
            status |= get_real(component, references[1:].ctypes.data, 1, value.ctypes.data)
        return status

    firsts = itertools.count(0, count)

    def steps() -> None:
        if run(next(firsts), references, np.zeros(1)):
            sys.exit("the FMU refused a call")

    return steps


def between_ticks(fmu: Path, relay_share: float, swing: float) -> float:
    """A million devices' cost over a thousand's, in steps that all fall before the first tick."""
    times = []
    for devices in (MILLION, 1000):
        with Fmu(
            fmu, {"deviceCount": devices, "timeStep": 3600.0, "frequencyResponseShare": relay_share}
        ) as unit:
            steps = short_steps(unit, swing)
            steps()
            times.append(min(timeit.repeat(steps, number=1, repeat=500)))
    return times[0] / times[1]


def main() -> None:
    fmu = Path(sys.argv[1]) / "fmi2/Population.fmu"
    presets(fmu)
    for ticks in (1, 6):
        ratio = day_of_cold_loads(fmu, ticks)
        print(f"A day of cold loads over the default fleet's, at {ticks} ticks a step: {ratio:.1f}")
    cases = {"no relays": (0, 0.001), "relays at rest": (1, 0), "relays, 1 mHz a step": (1, 0.001)}
    for name, case in cases.items():
        print(f"A 20 ms step, a million devices over a thousand, {name}: {between_ticks(fmu, *case):.2f}")


if __name__ == "__main__":
    main()
