"""A day of each preset of houses and tanks, beside a Numba loop of the same equations, both on AVX2."""

import os
import sys
import time

import llvmlite.binding
import numpy as np

HAS_AVX2 = llvmlite.binding.get_host_cpu_features().get("avx2", False)
if HAS_AVX2:
    # Numba reads these when it is imported. The name is that of the plain AVX2 processor, which has FMA.
    os.environ |= {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}

import numba  # noqa: E402
from grid_study import hot_day  # noqa: E402
from house_peer import Houses  # noqa: E402
from preset_laws import group_of  # noqa: E402
from rivals import DAY, HOUR, TICK, Rival, Turn, ours  # noqa: E402
from tank_peer import Tanks  # noqa: E402

DEVICES, TURN = 50_000, 30
# The day of the year, its highest °C, and the days of run-up in which both forget their different starts.
# The cold days call for backup heat at night.
DAYS = {
    "central-air": (195, 34, 1),
    "ducted-heat-pumps": (14, 3, 1),
    "hydronic-heat-pumps": (14, 3, 3),
    "storage-tanks": (104, 16, 1),
    "heat-pump-tanks": (104, 16, 1),
}
# Of the day's mean power: in that mean, and in the RMS of the hours' means. The two draw different devices.
DAY_TOLERANCE, HOUR_TOLERANCE = 0.015, 0.03


def numba_rival(preset: str, start: int) -> Rival:
    group, now = group_of(preset), start // TICK
    peer = Houses(group, DEVICES) if group["kind"] == "house" else Tanks(group, DEVICES)
    tick = peer.tick

    # Compiled too, since our ticks are not called from Python either.
    @numba.njit
    def run(state: tuple, constants: tuple, first: int, ticks: int, surroundings: tuple) -> float:
        power = 0.0
        for number in range(first, first + ticks):
            power += float(tick(state, constants, np.int32(number), surroundings))
        return power / ticks

    def turn(ticks: int, kelvin: float, sun: float) -> Turn:
        nonlocal now
        surroundings, before = peer.surroundings(kelvin, sun, now * TICK), time.process_time()
        power = run(peer.state, peer.constants, now, ticks, surroundings)
        now += ticks
        return Turn(time.process_time() - before, power / DEVICES)

    return turn


def last_day(preset: str) -> tuple[np.ndarray, np.ndarray]:
    """For us and Numba, by the hour: the seconds for a device-tick in the quickest turn, and the mean W."""
    day, highest, run_up = DAYS[preset]
    with ours(preset, DEVICES, day * DAY) as fleet:
        rivals, turns = (fleet, numba_rival(preset, day * DAY)), []
        for moment in range(0, (run_up + 1) * DAY, TURN * TICK):
            turns.append([rival(TURN, *hot_day(moment % DAY, highest).values()) for rival in rivals])
    seconds, watts = np.reshape(turns, (run_up + 1, DAY // HOUR, -1, 2, 2))[-1].T
    return seconds.min(axis=1) / (TURN * DEVICES), watts.mean(axis=1)


def main() -> None:
    if not HAS_AVX2:
        print("This processor has no AVX2, so both use the widest instructions that it has.\n")
    print("| Fleet | ns a device-tick | Numba's | Numba over ours | Its energy | Its hourly power, RMS |")
    print("|---|---|---|---|---|---|")
    for preset in DAYS:
        seconds, (our_watts, its_watts) = last_day(preset)
        errors = (its_watts - our_watts) / our_watts.mean()
        energy, scatter = errors.mean(), np.sqrt(np.mean(errors**2))
        if not (abs(energy) <= DAY_TOLERANCE and scatter <= HOUR_TOLERANCE):
            sys.exit(
                f"Numba's {preset} is off by {energy:+.1%} in energy and {scatter:.1%} by the hour, so it "
                "does not simulate the same fleet; bring its loop into line with the preset"
            )
        our_time, its_time = 1e9 * seconds.mean(axis=1)
        cells = f"{our_time:.2f} | {its_time:.2f} | {its_time / our_time:.1f} | {energy:+.1%} | {scatter:.1%}"
        print(f"| `{preset}` | {cells.replace('%', ' %')} |", flush=True)


if __name__ == "__main__":
    main()
