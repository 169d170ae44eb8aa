import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pjm
import pytest
import regulation
from conftest import ROOT, VERSIONS
from fmu import Fmu
from loops import made_up_signal


def data_file(name):
    """A third-party file, or None if there are none."""
    folder = os.environ.get("THERMOFLEET_DATA")
    return Path(folder) / name if folder else None


@pytest.mark.parametrize(("delay", "allowance"), [(1, 1), (0, 2), (2, 2)])
def test_regulation_is_followed_even_with_the_delay_wrong_by_one(fastest_fmus, delay, allowance):
    if path := data_file("pjm-regd.csv"):
        request, most_error = 0.2 * regulation.read_signal(path)[:5400], 0.0075
    else:
        request, most_error = 0.2 * made_up_signal(), 0.013
    hours = pjm.hourly(request, regulation.follow(fastest_fmus / "fmi3", request, {"loopDelay": delay}))
    assert len(hours) >= 2
    assert all(error <= allowance * most_error and score >= 0.95 for error, score in hours), hours


def test_the_example_runs_on_its_own_signal(fmus, tmp_path):
    example = [
        sys.executable,
        ROOT / "examples/python/regulation.py",
        fmus / "fmi3",
        "--plot",
        tmp_path / "plot.png",
    ]
    assert float(subprocess.check_output(example, text=True).split()[-1]) > 0.97
    assert (tmp_path / "plot.png").stat().st_size > 10_000


def test_the_fleet_sheds_its_load_in_the_british_power_cut_or_one_like_it(fmus):
    if path := data_file("gb-frequency-2019-08-09.csv"):
        recorded = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    else:
        recorded = np.interp(np.arange(120), [30, 40, 70, 120], [50, 49.1, 49.2, 48.8])
    frequency = np.interp(np.arange(0, len(recorded) - 1, 0.1), np.arange(len(recorded)), recorded)
    with Fmu(fmus / "fmi2/Population.fmu", {"frequencyResponseShare": 1.0}) as fleet:
        baseline, power = fleet["power"], []
        for value in frequency:
            fleet["frequency"] = value
            fleet.step(0.1)
            power.append(fleet["power"] / baseline)
    passed = np.argmax(frequency < 49.5)
    print(f"shed within 2 s: {1 - max(power[passed : passed + 20]):.1%}")
    assert max(power[passed : passed + 20]) <= 0.2


@pytest.mark.parametrize("version", VERSIONS)
def test_relays_raise_the_lowest_frequency(fmus, version):
    def lowest(share):
        with (
            Fmu(fmus / version / "Population.fmu", {"frequencyResponseShare": share}) as fleet,
            Fmu(fmus / version / "Grid.fmu", {"disturbance": 5e7}) as grid,
        ):
            seen = []
            for _ in range(200):
                fleet["frequency"], grid["loadPower"] = grid["frequency"], fleet["power"]
                fleet.step(0.1)
                grid.step(0.1)
                seen.append(grid["frequency"])
            return min(seen)

    assert lowest(1.0) > lowest(0.0) + 0.1
