"""Houses and tanks on AVX2, beside GridLAB-D's and OCHRE's, in ticks of 10 s and without their start-up."""

import sys
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from rivals import DAY, HOUR, ours, program

HERE = Path(__file__).parent
OCHRE_PYTHON = HERE.parent / "target/ochre/bin/python"
DEVICES, TURN, TURNS = 1_000, 30, 12
# The day of the year, K and W/m². Houses meet the temperatures at which GridLAB-D rates their equipment.
WEATHER = {
    "central-air": (195, 308.15, 600),
    "ducted-heat-pumps": (14, 281.48, 300),
    "storage-tanks": (104, 281.48, 300),
}
# Of a house's mean power in the second half hour. A tank takes longer than that to forget its start.
TOLERANCE = 0.1


def compare(preset: str) -> str:
    day, kelvin, sun = WEATHER[preset]
    start = day * DAY + 13 * HOUR
    programs = [
        ours(preset, DEVICES, start),
        program(sys.executable, HERE / "gridlabd_rival.py", preset, DEVICES, start),
        program(OCHRE_PYTHON, HERE / "ochre_rival.py", preset, start),
    ]
    with ExitStack() as stack:
        rivals = [stack.enter_context(each) for each in programs]
        seconds, watts = np.array([[rival(TURN, kelvin, sun) for rival in rivals] for _ in range(TURNS)]).T
    our_time, its_time = seconds[:2].min(axis=1) / (TURN * DEVICES)
    our_watts, its_watts = watts[:2, TURNS // 2 :].mean(axis=1)
    if not (its_watts > 0 if "tanks" in preset else abs(its_watts / our_watts - 1) <= TOLERANCE):
        sys.exit(f"{preset} draws {our_watts:.0f} W and GridLAB-D {its_watts:.0f} W, so they are not alike")
    ochre_time = seconds[2].min() / TURN
    return (
        f"| `{preset}` | {1e9 * our_time:.2f} | {its_time / our_time:,.0f} | {ochre_time / our_time:,.0f} "
        f"| {its_watts / our_watts:.2f} |"
    )


def main() -> None:
    print("| Fleet | ns a device-tick | GridLAB-D | OCHRE | GridLAB-D's power over ours |")
    print("|---|---|---|---|---|")
    for preset in WEATHER:
        print(compare(preset), flush=True)


if __name__ == "__main__":
    main()
