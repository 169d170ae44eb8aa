"""What `thermofleet run` scores and plots, and how it wires its units."""

import itertools
import json

import numpy as np
import pjm
import pytest
from conftest import ROOT, UNITS, summary
from experiment import rms
from lxml import html

TIME = np.arange(0.0, 3610, 10)
WAVE = 3e6 * np.sin(TIME / 150) + 1e6 * np.sin(TIME / 47)
FLEETS = {"Population", "MarkovAggregate", "PdeAggregate", "VirtualPowerPlant"}


def report(folder):
    page = html.parse(folder / "results/report.html")
    return json.loads(page.xpath("//script[@id='data']/text()")[0])[0]


def plotted_request(folder):
    power = report(folder)["plots"][0]
    line = next(line for line in power["lines"] if line["name"] == "requested")
    return np.array(line["values"]) * {"kW": 1e3, "MW": 1e6}[power["unit"]]


@pytest.fixture
def follow(run, tmp_path):
    """Runs a request, in W and 10 s apart."""

    def follow(request, *arguments):
        rows = np.column_stack([10 * np.arange(len(request)), request])
        np.savetxt(tmp_path / "request.csv", rows, delimiter=",", header="time,request", comments="")
        return run("--input=powerRequest=request.csv", f"--duration={10 * len(request) - 10}", *arguments)

    return follow


@pytest.mark.parametrize("units", [["VirtualPowerPlant"], ["Controller", "MarkovAggregate"]], ids="+".join)
@pytest.mark.parametrize(("absolute", "lead"), [(True, 0), (False, 6), (True, 6)])
def test_scores_and_plot_are_of_the_power_that_is_due(follow, tmp_path, units, absolute, lead):
    request = WAVE + absolute * 24e6
    settings = [f"--set=absoluteRequest={str(absolute).lower()}", f"--set=requestLead={lead}"]
    results = follow(request, *settings, *(f"--unit={unit}" for unit in units))
    baseline = results["baselinePower"]
    due = np.append([request[0]] * lead, request)[: len(request)] + (not absolute) * baseline
    scores = summary(tmp_path)["scores"]
    assert scores["rms_error"] == pytest.approx(rms((results["power"] - due)[:-1]) / baseline[:-1].mean())
    assert scores["rms_error"] < 0.015
    asked, got = ((series - baseline)[:-1] for series in (due, results["power"]))
    assert scores["pjm_score"] == pytest.approx(pjm.score(asked, got, 10))
    assert plotted_request(tmp_path) == pytest.approx(due, rel=1e-6)


@pytest.mark.parametrize(
    "settings",
    [
        ["--set=frequencyGain=1e7", "--set=frequency=49.8"],
        ["--set=method=price", f"--input=prices={ROOT}/examples/signals/prices.csv", "--start=17h"],
    ],
    ids=["frequency", "price"],
)
def test_what_else_the_controller_aims_at_is_no_error(follow, tmp_path, settings):
    results = follow(WAVE, *settings)
    added = results["targetPower"][1:] - results["baselinePower"][1:] - WAVE[:-1]
    assert rms(added) > 1e6
    due = (results["baselinePower"] + WAVE)[1:] + added
    assert plotted_request(tmp_path)[1:] == pytest.approx(due, rel=1e-6)
    missed = rms(results["power"][1:] - due) / results["baselinePower"].mean()
    assert summary(tmp_path)["scores"]["rms_error"] == pytest.approx(missed, abs=0.002)


def test_a_lead_counts_the_controllers_ticks_and_not_the_steps_of_a_grid(follow, tmp_path):
    results = follow(
        [0, 1e6, 1e6, 1e6, 1e6], "--unit=Grid", "--unit=VirtualPowerPlant", "--set=requestLead=2"
    )
    asked = plotted_request(tmp_path) - results["baselinePower"]
    assert results["time"][np.argmax(asked > 5e5)] == 30


def test_a_flat_hour_is_scored_an_idle_one_is_counted_and_the_rule_is_dated(follow, tmp_path):
    request = np.concatenate([WAVE[:-1], np.zeros(360), np.full(361, 1e8)])
    results = follow(request)
    got = results["power"] - results["baselinePower"]
    hours = [pjm.score(request[hour], got[hour], 10) for hour in (slice(360), slice(720, 1080))]
    scores = summary(tmp_path)["scores"]
    assert scores["rms_error"] > 2 and hours[1] < 0.75
    assert (scores["pjm_score"], scores["lowest_pjm_score"]) == pytest.approx((np.mean(hours), hours[1]))
    shown = report(tmp_path)
    figures = dict(shown["figures"])
    assert figures["Its lowest hour"] == f"{hours[1]:.3f}" and figures["Time left out of it"] == "60.0 min"
    assert figures["Year of PJM's rule"] == "2012" and "rule of 2012" in shown["note"]


def test_a_controller_without_a_fleet_has_no_tracking_score(follow, tmp_path):
    follow(WAVE[:40], "--unit=Controller")
    assert summary(tmp_path)["scores"]["rms_error"] is None


def test_the_grid_carries_the_fleet_and_not_its_estimate(run):
    results = run("--unit=Estimator", "--unit=Population", "--unit=Grid", "--duration=20s")
    alone = run("--unit=Population", "--duration=20s")
    assert (results["loadPower"] == results["power"]).all()
    assert results["power"][-1] == alone["power"][-1] != results["Estimator.power"][-1]


@pytest.mark.parametrize("units", [*itertools.combinations(UNITS, 2), tuple(UNITS)], ids="+".join)
def test_the_order_of_units_changes_nothing_and_two_fleets_are_named(run, tmp_path, units):
    def outcome(order):
        request = ["--set=powerRequest=100kW"] * bool({"Controller", "VirtualPowerPlant"} & set(order))
        run(*(f"--unit={unit}" for unit in order), *request, "--set=timeStep=0.1", "--duration=0.3")
        told, shown = summary(tmp_path), report(tmp_path)
        return (
            told["warnings"],
            told["scores"],
            shown["plots"],
            (tmp_path / "results/results.csv").read_text(),
        )

    forwards = outcome(units)
    assert forwards == outcome(units[::-1])
    fleets = FLEETS & set(units)
    doubts = [warning for warning in forwards[0] if "ambiguous" in warning]
    assert len(doubts) == (len(fleets) > 1)
    assert all(fleet in doubt for doubt in doubts for fleet in fleets)


@pytest.mark.parametrize(
    ("units", "words"),
    [
        (["MarkovAggregate", "Grid", "Population"], "those of Population, and it alone feeds Grid"),
        (["Controller", "VirtualPowerPlant"], "reaches no unit"),
        (["Grid", "Estimator"], "Estimator's estimate"),
    ],
)
def test_a_doubtful_wiring_says_what_was_chosen(run, tmp_path, units, words):
    run(*(f"--unit={unit}" for unit in units), "--duration=1s")
    assert any(words in warning for warning in summary(tmp_path)["warnings"])


def test_a_limit_that_binds_is_counted_and_its_cure_is_named(follow, tmp_path):
    results = follow(np.full(361, -8e6), "--set=maxSetpointOffset=0.2")
    told = summary(tmp_path)
    assert 0.5 < told["scores"]["time_saturated"] == pytest.approx(results["saturated"][:-1].mean())
    assert told["scores"]["peak_15_minutes"] == pytest.approx(
        results["power"][:-1].reshape(4, -1).mean(1).max()
    )
    assert any("limit of 0.2 K" in line and "raise maxSetpointOffset" in line for line in told["warnings"])
    assert {"Time saturated", "Peak over 15 minutes"} <= set(dict(report(tmp_path)["figures"]))
    follow(WAVE)
    assert summary(tmp_path)["warnings"] == []


def test_prices_are_planned_on_the_runs_weather_and_the_saving_is_split(run, tmp_path):
    (tmp_path / "weather.csv").write_text(
        "time (h),temperature (degC)\n0,28\n2,28\n3,38\n6,38\n7,28\n48,28\n"
    )
    prices = [f"--input=prices={ROOT}/examples/signals/prices.csv", "--set=method=price", "--set=timeStep=60"]
    study = [
        *prices,
        "--weather=weather.csv",
        "--duration=7h",
        "--set=maxSetpointOffset=1",
        "--set=peakLimit=30MW",
    ]
    results = run(*study)
    told, (power, baseline, price) = (
        summary(tmp_path),
        (results[name][:-1] for name in ("power", "baselinePower", "price")),
    )
    assert baseline.max() > 35e6
    scores, unused = told["scores"], 1 - power.sum() / baseline.sum()
    assert scores["peak_15_minutes"] < 1.02 * 30e6 and not any(
        "peakLimit" in line for line in told["warnings"]
    )
    assert scores["saving_from_less_energy"] == pytest.approx(unused)
    assert scores["saving_from_shifting"] == pytest.approx(1 - power @ price / (baseline @ price) - unused)
    (tmp_path / "mild.csv").write_text("time (h),temperature (degC)\n0,28\n48,28\n")
    foreseen, surprised = (run(*study, f"--set=forecast={name}.csv")["power"] for name in ("weather", "mild"))
    assert foreseen[:-1].mean() == pytest.approx(power.mean(), rel=0.002) != surprised[:-1].mean()
    run(*study, "--set=peakLimit=20MW", "--set=maxSetpointOffset=0.1")
    assert any("above peakLimit" in line for line in summary(tmp_path)["warnings"])


def test_an_event_runs_without_naming_a_unit_and_its_rebound_is_scored(run, tmp_path):
    results = run(
        "--set=method=event",
        "--set=eventStart=1h",
        "--set=eventDuration=1h",
        "--set=precoolTime=0",
        "--duration=3h",
    )
    assert (results["power"] / results["baselinePower"])[360:720].mean() < 0.9
    assert 0 < summary(tmp_path)["scores"]["rebound_peak"] < 0.06
