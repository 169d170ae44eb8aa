"""The package's studies, beside what the command makes of the same files."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from datetime import timedelta
from functools import partial

import numpy as np
import pandas as pd
import pytest
import thermofleet as package
from conftest import ROOT, SHIPPED_COMMAND, summary, thermofleet
from fmu import Fmu
from lxml import html

SIGNALS = ROOT / "examples/signals"
SMALL = {"deviceCount": 200, "timeStep": 60}
SMALL_FLAGS = ["--set", "deviceCount=200", "--set", "timeStep=60"]


def weather(first="2024-07-15", zone="America/Chicago", hours=60, name="outdoors (degC)"):
    index = pd.date_range(first, periods=hours, freq="h", tz=zone)
    return pd.Series(30 - 4 * np.cos(2 * np.pi * (index.hour - 3) / 24), index, name=name)


def with_gaps():
    series = weather()
    series.iloc[5] = np.nan
    return series.drop(series.index[20:30])


@pytest.mark.filterwarnings("ignore::thermofleet.StudyWarning")
@pytest.mark.parametrize(
    "series",
    [
        weather(zone=None),
        weather(zone="UTC"),
        weather("2024-03-30", "Europe/Berlin"),
        weather("2024-11-02"),
        weather("2024-02-29", "Australia/Adelaide", 20),
        (1.8 * weather() + 32).rename("temp (degF)"),
        with_gaps(),
    ],
    ids=["naive", "utc", "spring", "autumn", "leap", "fahrenheit", "gaps"],
)
def test_a_series_is_treated_as_its_file_and_the_result_has_its_dates(run, tmp_path, series):
    series.rename_axis("time").to_csv(tmp_path / "weather.csv")
    expected = run("--weather", "weather.csv", *SMALL_FLAGS)
    result = package.run(weather=series, **SMALL)
    assert {name: column.tolist() for name, column in result.frame.items()} == {
        name: column.tolist() for name, column in expected.items()
    }
    told = summary(tmp_path)
    assert result.scores == told["scores"] and len(result.warnings) == len(told["warnings"])

    given, read = series.dropna(), package.read_signal(series)
    assert str(result.frame.index.tz) == str(read.index.tz) == str(series.index.tz)
    assert read.index.tolist() == given.index.tolist()
    assert result["ambientTemperature"][given.index].tolist() == pytest.approx(read.tolist(), abs=1e-9)


def test_a_run_over_a_leap_day_leaves_out_that_date():
    series = weather("2024-02-28", None, 72)
    with pytest.warns(package.StudyWarning) as caught:
        index = package.run(weather=series, every="1h", **SMALL).frame.index
    assert any("29 February is left out" in str(warning.message) for warning in caught)
    assert index.tolist() == [date for date in series.index if date.day != 29]


def test_gaps_warn_at_the_callers_line_and_a_missing_unit_names_its_keyword():
    for call in (package.read_signal, lambda series: package.run(weather=series, **SMALL)):
        with pytest.warns(package.StudyWarning) as caught:
            call(with_gaps())
        assert {warning.filename for warning in caught} == {__file__}
        assert any("longest gap, of 11 h" in str(warning.message) for warning in caught)
    with pytest.raises(package.Error, match='input_unit="ambientTemperature=degC"') as refusal:
        package.run(weather=weather(name=None))
    assert "--" not in str(refusal.value) and "thermofleet-" not in str(refusal.value)
    result = package.run(weather=weather(name=None), input_unit={"weather": "degC"}, **SMALL)
    assert result["ambientTemperature"].max() == pytest.approx(307.15)


def test_a_start_in_another_zone_is_the_same_instant():
    start = pd.Timestamp("2024-07-15 19:00", tz="UTC")
    result = package.run(weather=weather(), start=start, duration=timedelta(hours=1), **SMALL)
    assert result.frame.index[0] == start and result["time"].iloc[0] % 86_400 == 14 * 3600


def test_an_output_folder_holds_a_study_that_repeats_the_run(run, tmp_path):
    request = pd.Series([0.0, 1.0, -1.0, 0.0], pd.to_timedelta([0, 5, 10, 15], unit="min"))
    settings = {"powerRequest": request, "scale": "10% of baseline", "weather": "31degC", "seeds": 2, **SMALL}
    result = package.run(output=tmp_path / "kept", **settings)
    (tmp_path / "study.json").write_text(json.dumps(result.summary["study"]))
    assert run("study.json")["power.mean"].tolist() == result["power.mean"].tolist()
    assert len(result.scores_by_seed) == 2 and result.scores["rms_error"] > 0
    assert html.fromstring(result._repr_html_()).get("srcdoc") == (tmp_path / "kept/report.html").read_text()


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ({"duraton": 60}, KeyError, 'did you mean "duration"'),
        ({"deviceCont": 60}, KeyError, 'did you mean "deviceCount"'),
        ({"unit": "Populaton"}, package.Error, "Population"),
        ({"weather": "none.epw"}, OSError, "cannot read"),
        ({"weather": [300.0, 301.0]}, TypeError, "pandas series"),
        ({"weather": weather().iloc[:0]}, package.Error, "<ambientTemperature>"),
        ({"weather": weather(), "duration": "9d"}, package.Error, "change start or duration"),
        ({"deviceCount": weather()}, package.Error, "cannot change over time"),
        ({"prices": 0.2}, TypeError, "a path, or a pandas series"),
        ({"seeds": -1}, package.Error, "seeds"),
        ({"duration": object()}, TypeError, "duration is of type object"),
    ],
)
def test_refusals(keywords, kind, message):
    with pytest.raises(kind, match=message):
        package.run(**keywords)


def test_an_offer_is_the_commands(tmp_path):
    weather().rename_axis("time").to_csv(tmp_path / "weather.csv")
    period = ["--start", "2024-07-15 14:00", "--duration", "2h", "--set", "deviceCount=3000"]
    thermofleet(
        "offer", "--service", "shed:30min", "--weather", "weather.csv", *SMALL_FLAGS, *period, cwd=tmp_path
    )
    start = weather().index[14]
    result = package.offer(
        "shed:30min", weather=weather(), start=start, duration=7200, **SMALL | {"deviceCount": 3000}
    )
    expected = pd.read_csv(tmp_path / "results/offer.csv", converters={"power": float, "baseline": float})
    assert result.frame.index.tolist() == weather().index[14:16].tolist()
    pd.testing.assert_frame_equal(result.frame.reset_index(drop=True), expected, check_exact=True)
    assert result.scores["lowest"] == expected["power"].min() > 0
    with pytest.raises(package.Error, match='did you mean "regulation"'):
        package.offer("regulaton")


@pytest.mark.parametrize("study", [package.run, partial(package.offer, "regulation")], ids=["run", "offer"])
def test_ctrl_c_stops_a_study_and_keeps_earlier_results(tmp_path, study):
    (tmp_path / "results.csv").write_text("earlier")

    def interrupt():
        while not any(tmp_path.glob(".unfinished-*")):
            time.sleep(0.02)
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Thread(target=interrupt, daemon=True).start()
            study(duration="300d", output=tmp_path)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("results.csv", "earlier")]
    assert len(package.run(duration=60).frame) == 7


def test_fit_finds_the_cycles_of_each_column_and_gives_a_fleet(tmp_path):
    index = pd.date_range("2024-01-01", periods=1440, freq="min")
    meters = pd.DataFrame(
        {name: 80.0 * (np.arange(1440) % 60 < on) for name, on in (("a", 20), ("b", 30))}, index
    )
    fitted = package.fit(meters)
    assert fitted.frame["on_time"].to_dict() == pytest.approx({"a": 1200, "b": 1800}, rel=0.02)
    meters.to_csv(tmp_path / "meters.csv", index_label="time")
    thermofleet("fit", "meters.csv:a", "meters.csv:b", cwd=tmp_path)
    assert fitted.fleet == json.loads((tmp_path / "fleet.json").read_text())
    powers = [package.Unit("Population", fleet=fleet)["power"] for fleet in (fitted, tmp_path / "fleet.json")]
    assert powers[0] == powers[1] == pytest.approx(10_000 * 80 * 25 / 60, rel=0.1)


def test_export_builds_in_a_fleet_and_buses(tmp_path):
    settings = {"fleet": "water-heaters", "buses": {"mill": 30, "hill": 70}}
    paths = package.export("Population", output=tmp_path, **settings)
    assert tmp_path / "fmi3/Population.fmu" in paths and all(path.is_file() for path in paths)
    with Fmu(tmp_path / "fmi3/Population.fmu") as fmu:
        assert fmu.get_array("busPower") == package.Unit("Population", settings)["busPower"].tolist()


def test_a_signal_that_was_read_runs_as_its_file():
    path = SIGNALS / "prices.csv"
    prices = package.read_signal(path)
    assert prices.to_dict() == {
        3600 * hour: price for hour, price in np.loadtxt(path, delimiter=",", skiprows=1)
    }
    costs = [package.run(prices=given, **SMALL).scores["cost"] for given in (path, prices)]
    assert costs[0] == costs[1] > 0


def test_the_wheels_command_fails_as_the_other_does_and_loads_no_pandas():
    assert "did you mean" in thermofleet("export", "population", command=SHIPPED_COMMAND, fails=True)
    check = "import sys, thermofleet; thermofleet.Unit('Grid').step(1); sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
