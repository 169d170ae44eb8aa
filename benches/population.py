"""Population through FMI, against NumPy, Numba, GridLAB-D and the memory's bandwidth."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from fmu import Fmu
from peers import Peer, triad
from timing import side_by_side, stepper

SIZES = [10**power for power in range(3, 8)]
NOISE = 1e-4
# With 100,000 it had not finished after eight minutes.
MOST_HOUSES = 10_000
# A tick reads a device's temperature and two parameters, and writes the temperature.
BYTES_MOVED = 16


def gridlabd_seconds(houses: int) -> float:
    program = Path(__file__).with_name("gridlabd_houses.py")
    return float(subprocess.check_output([sys.executable, program, str(houses)], text=True).split()[-1])


def check_alike(fmu: Path, noise: float) -> None:
    """All three must draw the same mean power over the second of two half days."""
    with Fmu(fmu, {"noiseVariance": noise}) as fleet:
        ticks = stepper(fleet), Peer(10_000, noise).numba_tick, Peer(10_000, noise).numpy_tick
        means = [np.mean([tick() for _ in range(8640)][4320:]) for tick in ticks]
    if max(means) > 1.01 * min(means):
        sys.exit(f"Population, Numba and NumPy draw {means} W, so they do not simulate the same fleet")


def compare(fmu: Path, devices: int, noise: float) -> dict[str, float]:
    """Seconds for a tick of each, and for streaming as many bytes as ours moves."""
    with ExitStack() as stack:
        one, two = (
            stack.enter_context(
                Fmu(fmu, {"deviceCount": devices, "noiseVariance": noise, "threads": threads})
            )
            for threads in (1, 2)
        )
        peer = Peer(devices, noise)
        arrays = np.ones((3, devices), np.float32)
        works: dict[str, Callable[[], object]] = {
            "ours": stepper(one),
            "two threads": stepper(two),
            "60 ticks": stepper(one, 60),
            "Numba": peer.numba_tick,
            "NumPy": peer.numpy_tick,
            "stream": lambda: triad(*arrays),
        }
        times = side_by_side(works, rounds=60 if devices >= 10**6 else 15)
    return times | {"60 ticks": times["60 ticks"] / 60}


def main() -> None:
    fmu = Path(sys.argv[1]) / "fmi2/Population.fmu"
    for noise in (NOISE, 0.0):
        check_alike(fmu, noise)
    times = {(noise, size): compare(fmu, size, noise) for noise in (NOISE, 0.0) for size in SIZES}
    print(
        "| Noise | Devices | ns a device-tick | Numba | NumPy | GridLAB-D | Two threads | 60 ticks a step |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for (noise, size), each in times.items():
        ours = each["ours"]
        houses = f"{gridlabd_seconds(size) / ours:,.0f}" if not noise and size <= MOST_HOUSES else ""
        print(
            f"| {'yes' if noise else 'no'} | {size:,} | {1e9 * ours / size:.2f} | {each['Numba'] / ours:.1f} "
            f"| {each['NumPy'] / ours:.1f} | {houses} | {ours / each['two threads']:.2f} "
            f"| {ours / each['60 ticks']:.1f} |"
        )
    quiet, million, ten_million = times[0.0, 10**7], times[NOISE, 10**6], times[NOISE, 10**7]
    print(f"\nStreaming bandwidth: {BYTES_MOVED * 1e-2 / quiet['stream']:.0f} GB/s")
    print(f"10 million without noise: {quiet['stream'] / quiet['ours']:.0%} of it", end=", ")
    print(f"and {quiet['Numba'] / quiet['60 ticks']:.1f} times Numba at 60 ticks a step")
    for key in ("ours", "60 ticks", "stream"):
        print(f"Growth in time from 1 to 10 million, {key}: {ten_million[key] / million[key]:.1f}")


if __name__ == "__main__":
    main()
