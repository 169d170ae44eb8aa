import json

import fmpy
import fmpy.validation
import numpy as np
import pytest
from conftest import thermofleet
from fmu import Fmu


def simulated(fmus, fleet):
    """The mean power and the starts of a device over a day."""
    with Fmu(fmus / "fmi2/Population.fmu", {"fleet": str(fleet), "deviceCount": 2000}) as unit:
        powers = []
        for _ in range(1440):
            unit.step(60.0)
            powers.append(unit["power"])
        return np.mean(powers) / 2000, unit["starts"] / 2000


def write_trace(path, seed, on_minutes, off_minutes):
    """Four days of a fridge with Weibull times, start-up spikes, defrosting and gaps."""
    random, power = np.random.default_rng(seed), []
    while len(power) < 4 * 8640:
        power += [2.0] * int(6 * off_minutes * random.weibull(8))
        if random.random() < 0.03:
            power += [300.0] * 90 + [2.0] * 30
        power += [700.0] + [92.0] * int(6 * on_minutes * random.weibull(12))
    times = 10 * np.arange(len(power))
    kept = times % 40_000 < 38_000
    np.savetxt(path, np.c_[times, power][kept], delimiter=",", header="time,power (W)", comments="")


def test_fit_finds_the_laws_behind_spikes_defrosting_and_gaps(tmp_path):
    write_trace(tmp_path / "a.csv", 1, 15, 40)
    write_trace(tmp_path / "b.csv", 2, 25, 60)
    thermofleet("fit", "a.csv", "b.csv", cwd=tmp_path)
    group = json.loads((tmp_path / "fleet.json").read_text())["groups"][0]
    assert group["on_time_min"]["lognormal"]["mean"] == pytest.approx(20 * 0.9583, rel=0.03)
    assert group["on_time_min"]["lognormal"]["sd"] == pytest.approx(7.07 * 0.9583, rel=0.1)
    assert group["off_time_min"]["lognormal"]["mean"] == pytest.approx(50 * 0.9417, rel=0.03)


def test_fit_names_a_trace_that_never_cycles(tmp_path):
    write_trace(tmp_path / "good.csv", 1, 15, 40)
    (tmp_path / "flat.csv").write_text("".join(f"{10 * row},50\n" for row in range(1000)))
    message = thermofleet("fit", "flat.csv", cwd=tmp_path, fails=True)
    assert "flat.csv is left out" in message and "no trace cycles" in message
    assert not (tmp_path / "fleet.json").exists()
    assert "flat.csv" not in thermofleet("fit", "flat.csv", "good.csv", cwd=tmp_path)


@pytest.mark.parametrize("name", ["fridge-a.csv", "fridge-b.csv"])
def test_a_fleet_fitted_to_a_real_fridge_draws_and_starts_as_it_does(fmus, data, tmp_path, name):
    rows = [line.split(";") for line in (data / name).read_text().splitlines()]
    times = [np.dot([int(part) for part in row[0].split()[1].split(":")], [3600, 60, 1]) for row in rows]
    power = np.interp(np.arange(0, 86_400, 10), times, [float(row[1]) for row in rows])
    running = np.convolve(power > 40, np.ones(13), "same") > 6
    thermofleet("fit", data / name, cwd=tmp_path)
    measured = power.mean(), np.sum(running[1:] & ~running[:-1])
    assert simulated(fmus, tmp_path / "fleet.json") == pytest.approx(measured, rel=0.1)


@pytest.mark.parametrize("version", ["fmi2", "fmi3"])
@pytest.mark.parametrize("unit", ["Population", "MarkovAggregate"])
def test_a_fleet_fixed_at_export_reports_each_group(tmp_path, version, unit):
    thermofleet("export", unit, "--fleet", "uk-cold-loads", "-o", tmp_path)
    path = tmp_path / version / f"{unit}.fmu"
    assert not fmpy.validation.validate_fmu(str(path))
    with Fmu(path, {"ambientTemperature": 283.15}) as fleet:
        fleet.step(600.0)
        groups = [fleet[name] for name in fleet.variables if name.startswith("groupPower")]
        assert len(groups) == 3 and min(groups) > 0
        assert sum(groups) == pytest.approx(fleet["power"])


def test_run_says_which_presets_are_not_calibrated(tmp_path):
    for fleet, noted in [("air-conditioners", True), ("central-air", False)]:
        printed = thermofleet("run", "--fleet", fleet, "--duration", "1min", cwd=tmp_path)
        assert ("for comparing with papers; for real homes use central-air" in printed) == noted


def test_an_aggregate_of_houses_warns_of_mild_weather_when_the_master_terminates(fmus, capsys):
    start = {"fleet": "central-air", "ambientTemperature": 297.15, "timeStep": 60.0}
    # With no logger of our own: FMPy would keep calling it for every later FMI 2 unit, after it is freed.
    path = str(fmus / "fmi2/MarkovAggregate.fmu")
    fmpy.simulate_fmu(path, stop_time=7200, output_interval=600, start_values=start)
    assert "less than a third of the time" in capsys.readouterr().out
