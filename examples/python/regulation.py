"""A fleet follows a regulation signal: FMPy steps Population and Controller as two FMUs.

thermofleet export -o fmus
python examples/python/regulation.py fmus/fmi2 [--signal regd.csv] [--plot regulation.png]
"""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pjm
from fmu import Fmu, Value
from matplotlib.figure import Figure

STEP = 2.0
HOUR = int(3600 / STEP)
BINS = [f"binSwitchProbability[{bin}]" for bin in range(1, 11)]


def follow(fmus: Path, request: np.ndarray, settings: Mapping[str, Value] | None = None) -> np.ndarray:
    """The fleet's power above its baseline at each step. Like `request`, it is a share of the baseline."""
    with (
        Fmu(fmus / "Population.fmu", {"timeStep": STEP}) as fleet,
        Fmu(fmus / "Controller.fmu", {"timeStep": STEP, **(settings or {})}) as controller,
    ):
        baseline = controller["baselinePower"]
        response = []
        for share in request:
            response.append(fleet["power"] / baseline - 1)
            # Jacobi exchange: each unit steps on what the other gave before the step.
            controller["powerRequest"] = share * baseline
            controller["measuredPower"] = fleet["measuredPower"]
            for command in ["setpointOffset", *BINS]:
                fleet[command] = controller[command]
            fleet.step(STEP)
            controller.step(STEP)
    return np.array(response)


def read_signal(path: Path | None) -> np.ndarray:
    if path is None:
        time = STEP * np.arange(HOUR)
        return np.clip(0.7 * np.sin(time / 150) + 0.5 * np.sin(time / 47), -1, 1)
    return np.clip(np.loadtxt(path, delimiter=",", skiprows=1, usecols=1), -1, 1)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("fmus", type=Path, help="a folder with Population.fmu and Controller.fmu")
    parser.add_argument(
        "--signal", type=Path, help="CSV with a header: time, and a signal from -1 to 1 every 2 s"
    )
    parser.add_argument("--plot", type=Path, help="an image to draw the first hour in")
    arguments = parser.parse_args()

    request = 0.2 * read_signal(arguments.signal)
    response = follow(arguments.fmus, request)
    for hour, (error, score) in enumerate(pjm.hourly(request, response, STEP), start=1):
        print(f"hour {hour:2}: RMS error {error:.2%} of baseline, PJM score {score:.3f}")
    if arguments.plot:
        figure = Figure(figsize=(9, 3.2), layout="constrained")
        axes = figure.subplots()
        for label, series in (("request", request), ("fleet", response)):
            axes.plot(
                np.arange(len(series[:HOUR])) * STEP / 60, 100 * series[:HOUR], label=label, linewidth=1
            )
        axes.set(xlabel="minutes", ylabel="power above baseline (%)")
        axes.legend()
        figure.savefig(arguments.plot)


if __name__ == "__main__":
    main()
