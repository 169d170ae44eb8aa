import subprocess
import sys

import numpy as np
import pytest
import regulation
from conftest import ROOT, VERSIONS
from fmu import Fmu


def test_every_hour_of_regd_is_followed(fmus, data):
    request = 0.2 * regulation.read_signal(data / "pjm-regd.csv")
    scores = regulation.hourly_scores(request, regulation.follow(fmus / "fmi2", request))
    assert len(scores) == 12
    assert all(error <= 0.015 and score >= 0.96 for error, score in scores), scores


@pytest.mark.parametrize("delay", [0, 2])
def test_regd_stays_stable_with_the_delay_wrong_by_one(fmus, data, delay):
    request = 0.2 * regulation.read_signal(data / "pjm-regd.csv")[:5400]
    response = regulation.follow(fmus / "fmi3", request, {"loopDelay": delay})
    assert all(error <= 0.02 for error, _ in regulation.hourly_scores(request, response))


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


def test_the_fleet_sheds_its_load_in_the_british_power_cut(fmus, data):
    recorded = np.loadtxt(data / "gb-frequency-2019-08-09.csv", delimiter=",", skiprows=1, usecols=1)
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
