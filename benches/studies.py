"""Whole studies of 10,000 devices in changing weather, beside their bare ticks."""

import math
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from grid_study import hot_day
from thermofleet import StudyWarning, Unit
from timing import side_by_side

FLEET, DAY, TICK = "air-conditioners", 86_400, 10
ROOT = Path(__file__).parents[1]
DATA = [Path(os.environ["THERMOFLEET_DATA"]).absolute()] if os.environ.get("THERMOFLEET_DATA") else []
WEATHER = ["ambientTemperature", "solarIrradiance"]


def ambient(moment: float) -> float:
    return 305.15 + 4 * math.sin(2 * math.pi * moment / DAY)


def bare(days: int) -> float:
    """The same ticks in one step."""
    unit, start = Unit("Population", fleet=FLEET, ambientTemperature=ambient(0)), time.perf_counter()
    unit.step(days * DAY)
    return time.perf_counter() - start


def command(days: int, words: list[str], folder: str) -> float:
    program = str(Path(sys.executable).with_name("thermofleet"))
    words = [program, "run", "--fleet", FLEET, "--weather", "weather.csv", "--duration", f"{days}d", *words]
    start = time.perf_counter()
    subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def ticker(name: str, **settings: object) -> Callable[[], object]:
    unit = Unit(name, {"fleet": FLEET, "ambientTemperature": ambient(0)} | settings)

    def tick() -> object:
        unit.step(TICK, ambientTemperature=ambient(unit.time))
        return unit["power"]

    return tick


def found(folders: list[Path], *patterns: str) -> Path | None:
    return next((path for folder in folders for each in patterns for path in sorted(folder.glob(each))), None)


def study_and_ticks(fleet: str, tick: int, words: list[str], folder: Path) -> tuple[float, float]:
    """The processor time of `run`, and of `Population` alone, which steps from row to row of the results."""
    program, before = (
        Path(sys.executable).with_name("thermofleet"),
        resource.getrusage(resource.RUSAGE_CHILDREN),
    )
    words = [str(program), "run", f"--fleet={fleet}", f"--set=timeStep={tick}s", *words]
    # Its warnings, as of air conditioners in January, would break up the table.
    if (ended := subprocess.run(words, cwd=folder, capture_output=True, text=True)).returncode:
        sys.exit(ended.stderr)
    study = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
    results = pd.read_csv(folder / "results/results.csv")
    steps = np.diff(results["time"]).tolist()
    inputs = [dict(zip(WEATHER, row, strict=True)) for row in results[WEATHER].to_numpy().tolist()]
    start = time.process_time()
    unit = Unit("Population", {"fleet": fleet, "timeStep": tick, **inputs[0]})
    for step, values in zip(steps, inputs, strict=False):
        unit.step(step, values)
    return study, time.process_time() - start


def regulation_day(folder: Path) -> tuple[str, list[str]]:
    """The signal's name, and the flags of a hot day through which it is repeated."""
    path = found(DATA, "pjm-regd.csv") or ROOT / "examples/signals/regulation.csv"
    times, signal = np.loadtxt(path, delimiter=",", skiprows=1).T
    moments = np.arange(0, DAY + 1, 2)
    request = np.interp(moments % times[-1], times, signal).clip(-1, 1)
    pd.DataFrame({"time (s)": moments, "signal": request}).to_csv(folder / "signal.csv", index=False)
    rows = [",".join(map(str, (moment, *hot_day(moment).values()))) for moment in range(0, DAY + 1, 300)]
    (folder / "day.csv").write_text("\n".join(["time (s),temperature (K),ghi (W/m2)", *rows]))
    words = ["--weather=day.csv", "--input=powerRequest=signal.csv", "--scale=powerRequest=20% of baseline"]
    return path.name, [*words, "--duration=24h", "--every=15min"]


def real_studies() -> None:
    """A year has ticks of a minute, since one of houses at 10 s would take minutes."""
    warnings.simplefilter("ignore", StudyWarning)
    weather = found([*DATA, *ROOT.glob("target/ochre/lib/*/*/ochre/defaults/Weather")], "*.epw", "*.tmy3")
    if not weather:
        print("\nThe year is skipped: set THERMOFLEET_DATA to a folder with an EPW or TMY3 file.")
    print("\n| `run` | Fleet | Tick | Processor time | Over the bare ticks |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        signal, words = regulation_day(Path(folder))
        studies = [(f"A day of `{signal}`, with a row every 15 minutes", 2, words)]
        if weather:
            words = [f"--weather={weather}", "--duration=365d", "--every=1h"]
            studies.append((f"A year of `{weather.name}`, with a row every hour", 60, words))
        for title, tick, words in studies:
            for fleet in (FLEET, "central-air"):
                study, ticks = study_and_ticks(fleet, tick, words, Path(folder))
                print(f"| {title} | `{fleet}` | {tick} s | {study:.1f} s | {study / ticks:.1f} |", flush=True)


def main() -> None:
    print("| `run` | Over the bare ticks |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        rows = [f"{moment},{ambient(moment):.2f}" for moment in range(0, 365 * DAY + 1, 3600)]
        Path(folder, "weather.csv").write_text("\n".join(["time (s),temperature (K)", *rows]))
        for title, days, words in [
            ("A month, with a row every 15 minutes", 30, ["--every", "15min"]),
            ("A month, with a row every tick", 30, []),
            ("A year, with a row every hour", 365, ["--every", "1h"]),
        ]:
            rounds = [(command(days, words, folder), bare(days)) for _ in range(3 if days < 100 else 1)]
            ours, ticks = map(min, zip(*rounds, strict=True))
            print(f"| {title} | {ours / ticks:.1f} |", flush=True)
    times = side_by_side(
        {
            "": ticker("Population"),
            "`Population` of 50,000": ticker("Population", deviceCount=50_000),
            "`MarkovAggregate`": ticker("MarkovAggregate"),
            "`VirtualPowerPlant`": ticker("VirtualPowerPlant", powerRequest=1e6),
            "The same with `feedback`": ticker("VirtualPowerPlant", powerRequest=1e6, method="feedback"),
        }
    )
    population = times.pop("")
    print("\n| A tick of | Over one of `Population` |\n|---|---|")
    for title, seconds in times.items():
        print(f"| {title} | {seconds / population:.1f} |")
    real_studies()


if __name__ == "__main__":
    main()
