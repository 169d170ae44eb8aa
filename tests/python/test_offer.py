"""Offers, replayed through the FMUs on seeds that the command never saw."""

import json
import math
import os
from functools import partial

import numpy as np
import offer_judge
import pytest
from conftest import ROOT, SHIPPED_COMMAND, thermofleet
from grid_study import hot_day

SIGNAL = ROOT / "examples/signals/regulation.csv"


@pytest.fixture
def offer(tmp_path):
    """Gives the summary, having checked that offer.csv says the same."""

    def offer(service, *arguments, fails=False):
        # The search of 59 seeds is for the build that users get, and the short ones for that with its checks.
        build = {} if fails or "--seeds" in arguments else {"command": SHIPPED_COMMAND}
        printed = thermofleet("offer", "--service", service, *arguments, cwd=tmp_path, fails=fails, **build)
        if fails:
            return printed
        summary = json.loads((tmp_path / "results/summary.json").read_text())
        table = np.loadtxt(tmp_path / "results/offer.csv", delimiter=",", skiprows=1, usecols=(0, 1), ndmin=2)
        assert table.tolist() == [[row["time"], row["power"]] for row in summary["offers"]]
        assert (tmp_path / "results/offer.csv").read_text().startswith("time,power,")
        return summary

    return offer


def settings(**values):
    return [word for name, value in values.items() for word in ("--set", f"{name}={value}")]


def offer_for_an_hour(offer, folder, service, fleet, highest, hour, *arguments):
    weather = partial(hot_day, highest=highest, noon_sun=800)
    rows = [[time, *weather(time).values()] for time in 3600 * hour + np.arange(0, 7201, 60.0)]
    header = "time (s),temperature (K),ghi (W/m2)"
    np.savetxt(folder / "weather.csv", rows, delimiter=",", header=header, comments="")
    summary = offer(service, "--fleet", fleet, "--weather", "weather.csv", "--duration", "1h", *arguments)
    (row,) = summary["offers"]
    assert row["time"] == 3600 * hour and row["power"] > 0
    return summary, row, weather


CASES = [
    ("shed:1h", "central-air", 33, 13),
    ("boost:1h", "heat-pumps", 8, 2),
    ("regulation", "uk-cold-loads", 15, 18),
    ("dynamic-containment", "central-air", 31, 10),
    ("fcr", "uk-cold-loads", 15, 4),
    ("fcr-d", "water-heaters", 15, 7),
    ("ffr", "storage-tanks", 15, 19),
]
HOMES = [
    ("central-air", 36, 20),
    ("ducted-heat-pumps", 8, 11),
    ("hydronic-heat-pumps", 6, 14),
    ("heat-pump-tanks", 15, 8),
]
THOROUGH_CASES = [(service, *homes) for homes in HOMES for service, *_ in CASES]
KNOWN_MISS = ("ffr", *HOMES[-1])
THOROUGH_CASES[THOROUGH_CASES.index(KNOWN_MISS)] = pytest.param(
    *KNOWN_MISS, marks=pytest.mark.xfail(strict=True, reason="16 of these 20 seeds pass, and 94 of 100")
)
IS_THOROUGH = bool(os.environ.get("THERMOFLEET_THOROUGH"))


@pytest.mark.parametrize(("service", "fleet", "highest", "hour"), CASES + THOROUGH_CASES * IS_THOROUGH)
def test_the_offer_passes_and_a_quarter_more_does_not(
    offer, fastest_fmus, tmp_path, service, fleet, highest, hour
):
    given = ["--signal", SIGNAL] if service == "regulation" else []
    summary, row, weather = offer_for_an_hour(offer, tmp_path, service, fleet, highest, hour, *given)
    signal = np.loadtxt(SIGNAL, delimiter=",", skiprows=1)[:360, 1]
    # A controller's replay costs ten times the relays'.
    seeds = range(1001, 1021 if service in offer_judge.CURVES else 1005)
    offered, more = offer_judge.verdicts(fastest_fmus, summary, row, weather, seeds, [1, 1.25], signal)
    print(
        f"\nOFFER {service} {fleet}: {row['power'] / row['baseline']:.0%} of the baseline, {row['limit']};",
        offered.mean(),
        more.mean(),
    )
    assert offered.mean() >= 0.95 and more.mean() <= 0.05


@pytest.mark.skipif(not IS_THOROUGH, reason="THERMOFLEET_THOROUGH is not set")
def test_an_offer_for_the_made_up_signals_holds_for_each_hour_of_regd(offer, fastest_fmus, tmp_path, data):
    summary, row, weather = offer_for_an_hour(offer, tmp_path, "regulation", "central-air", 33, 13)
    hours = (
        np.loadtxt(data / "pjm-regd.csv", delimiter=",", skiprows=1)[:21600:5, 1].clip(-1, 1).reshape(12, 360)
    )
    unit, given = (
        fastest_fmus / "fmi2/VirtualPowerPlant.fmu",
        summary["delivery"]["settings"] | {"seed": 1001},
    )
    fleet = [offer_judge.Replay(unit, given, weather, row["time"], row["time"])]
    offered, more = (
        [offer_judge.follows(fleet, factor * row["power"], hour)[0] for hour in hours] for factor in (1, 1.25)
    )
    print("\nOFFER RegD", sum(offered), sum(more))
    assert all(offered) and not all(more)


@pytest.mark.parametrize(("hours", "celsius", "margin"), [(4, 32, 1), (2, 36, 0.5), (1, 30, 1)])
def test_identical_noiseless_devices_shed_what_the_closed_form_says(offer, hours, celsius, margin):
    alike = dict.fromkeys(["resistanceSpread", "capacitanceSpread", "thermalPowerSpread", "noiseVariance"], 0)
    given = settings(**alike, ambientTemperature=f"{celsius}degC", comfortMargin=margin)
    (row,) = offer(f"shed:{hours}h", "--duration", "1h", *given)["offers"]
    # The default device: 2 K/kW, 10 kWh/K, a COP of 2.5, and a band of 0.5 K around 20 °C.
    each = 1000 / (2 * 2.5)
    baseline, stored = each * (celsius - 20), each * (0.25 + margin) / (1 - math.exp(-hours / 20))
    assert row["power"] == pytest.approx(10_000 * min(baseline, stored), rel=0.05)
    assert row["baseline"] == pytest.approx(10_000 * baseline, rel=0.01)
    assert row["limit"] == ("comfort" if stored < baseline else "too few running")
    # The mean temperature rises as that of one device does under the same shed.
    rise = row["power"] / 10_000 / each
    assert row["kelvin_hours"] == pytest.approx(rise * (hours - 20 * (1 - math.exp(-hours / 20))), rel=0.05)


def test_each_limit_is_named_where_it_binds(offer):
    quiet = {"noiseVariance": 0, "deviceCount": 3000}
    cases = [
        ("ffr", {}, "too few running"),
        ("ffr", {"frequencyResponseShare": 0.3}, "too few running"),
        ("ffr", {"lockoutTime": 900}, "lockout"),
        ("fcr-d", {"comfortMargin": 0.01, "capacitance": 3.6e6}, "comfort"),
        ("boost:20min", {"ambientTemperature": "44degC"}, "saturation"),
    ]
    for service, values, limit in cases:
        (row,) = offer(service, "--duration", "1h", "--seeds", 3, *settings(**quiet, **values))["offers"]
        assert row["limit"] == limit and row["power"] > 0, service


def test_a_fleet_that_can_offer_nothing_gets_0_and_the_reason(offer, tmp_path):
    for service in ["shed:1h", "regulation", "fcr", "storage"]:
        summary = offer(service, "--duration", "2h", *settings(ambientTemperature="5degC", deviceCount=500))
        assert [(row["power"], row["limit"]) for row in summary["offers"]] == [(0, "too few running")] * 2
        assert "no device ever" in " ".join(summary["warnings"])
        assert "the fleet draws too little" in (tmp_path / "results/report.html").read_text()


def test_threads_change_nothing_and_a_sample_stands_for_the_fleet(offer):
    period = ["--fleet", "water-heaters", "--start", "6h", "--duration", "150min", "--seeds", 4]
    one, three = (offer("shed:30min", *period, *settings(threads=count)) for count in (1, 3))
    assert one["offers"] == three["offers"] and len(one["offers"]) == 3
    large = offer("shed:30min", *period, *settings(deviceCount=1e8))
    assert "sampleSize" not in large["delivery"]["settings"]
    for small_row, large_row in zip(one["offers"], large["offers"], strict=True):
        assert large_row["power"] == pytest.approx(1e4 * small_row["power"], rel=0.1)
    assert "up to 81 %" in " ".join(one["warnings"])


def test_another_method_is_tested_as_it_is(offer):
    given = settings(noiseVariance=0, method="switching")
    summary = offer("shed:1h", "--duration", "1h", "--seeds", 4, *given)
    assert summary["delivery"]["settings"]["method"] == "switching"
    # The closed form for the upper half of the band, which is all that it has.
    assert summary["offers"][0]["power"] == pytest.approx(2e6 * 0.25 / (1 - math.exp(-1 / 20)), rel=0.1)


def test_a_copied_service_can_be_changed_and_its_text_stays_text(offer, tmp_path):
    service = json.loads(thermofleet("offer", "--service", "ffr", "--print-service"))
    service |= {"nominal_Hz": 60, "starts_at_Hz": 0.15, "full_at_Hz": 0.15, "description": "</script><b>"}
    (tmp_path / "texas.json").write_text(json.dumps(service), encoding="utf-8-sig")
    given = ["--duration", "1h", *settings(deviceCount=2000, noiseVariance=0, comfortMargin=0.1)]
    brief, long = (offer(f"texas.json{hold}", *given) for hold in ("", ":1h"))
    assert brief["delivery"]["settings"]["nominalFrequency"] == 60
    assert 0 < long["offers"][0]["power"] < 0.7 * brief["offers"][0]["power"]
    assert "</script><b>" not in (tmp_path / "results/report.html").read_text()


def test_the_first_version_of_the_service_file_is_read(offer):
    summary = offer(ROOT / "tests/fixtures/service-v1.json", "--duration", "1h", *settings(deviceCount=1000))
    delivery = summary["delivery"]["settings"]
    assert (delivery["frequencyKnee"], delivery["frequencyResponseSide"], delivery["comfortMargin"]) == (
        0.1,
        "low",
        2,
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["firm"],
            [
                '"firm"',
                "regulation, shed:DURATION, boost:DURATION, dynamic-containment, fcr, fcr-d, ffr, storage",
            ],
        ),
        (["regulaton"], ['did you mean "regulation"', "storage"]),
        (["fcr", "--set", "nominalFrequency=60"], ["50 Hz", "60 Hz", "--print-service"]),
        (["ffr", "--set", "frequencyResponseShare=0"], ["no device has a relay"]),
        (["shed:2"], ["no unit", "shed:2h"]),
        (["shed:-1h"], ["duration", "-3600"]),
        (["shed:3d"], ["duration", "86400"]),
        (["regulation:1min"], ["five minutes"]),
        (["missing.json"], ["missing.json"]),
        (["shed:1h", "--block", "95s"], ["95 s", "timeStep"]),
        (["shed:1h", "--set", "powerRequest=1MW"], ["powerRequest", "leave it out"]),
        (["shed:1h", "--set", "method=event"], ["event", "leave it out"]),
        (["ffr", "--signal", SIGNAL], ["--signal is for regulation"]),
        (["regulation:5h", "--signal", SIGNAL], ["the signal lasts"]),
        (["storage", "--duration", "9000d"], ["ticks", "shorten the period"]),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(offer, tmp_path, arguments, words):
    error = offer(*arguments, fails=True)
    assert all(word in error for word in words), error
    assert not list(tmp_path.glob("results/*"))
