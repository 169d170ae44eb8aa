"""Simulators that take turns, each in a process of its own, since some need their own Python or Rust.

A turn is a line `TICKS KELVIN SUN`, and its answer a line `turn SECONDS WATTS`: the processor time of those
ticks alone, and a device's mean power.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

TICK, HOUR, DAY = 10, 3600, 86_400


class Turn(NamedTuple):
    seconds: float
    watts: float


# Runs so many ticks, at an outdoor temperature in K and in a sun in W/m².
Rival = Callable[[int, float, float], Turn]


@contextmanager
def program(*words: object) -> Iterator[Rival]:
    command, pipe = list(map(str, words)), subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1) as process:

        def turn(ticks: int, kelvin: float, sun: float) -> Turn:
            assert process.stdin and process.stdout
            print(ticks, kelvin, sun, file=process.stdin)
            for line in process.stdout:
                if line.startswith("turn "):
                    return Turn(*map(float, line.split()[1:]))
            sys.exit(f"`{' '.join(command)}` ended without an answer; see its messages above")

        yield turn
        # A rival may print as it ends.
        process.communicate()


def ours(preset: str, devices: int, start: float) -> AbstractContextManager[Rival]:
    """On AVX2, which only the Rust API can choose. THERMOFLEET_BENCH names a ready build of the program."""
    ready = os.environ.get("THERMOFLEET_BENCH")
    command = [ready] if ready else ["cargo", "bench", "--quiet", "--bench", "instructions", "--"]
    return program(*command, preset, devices, start)


def serve(start: Callable[[float, float], Rival]) -> None:
    """Answers turns with the rival that `start` makes in the weather of the first."""
    rival = None
    for line in sys.stdin:
        ticks, kelvin, sun = map(float, line.split())
        rival = rival or start(kelvin, sun)
        print("\nturn", *rival(int(ticks), kelvin, sun), flush=True)
