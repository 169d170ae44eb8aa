"""Small files in the layouts that weather services, markets and meters use. Their values are invented."""

import json
import re
import shlex

import numpy as np
import pytest
from conftest import ROOT, summary, thermofleet

FILES = ROOT / "tests/fixtures/signals"
CELSIUS = "--input-unit ambientTemperature=degC"
TENTHS = f"{CELSIUS} --scale ambientTemperature=0.1"
PER_MWH = "--input-unit prices=$/MWh"

# Each: the file and its flags, and the values at some times.
WEATHER = {
    "nsrdb.csv": {16848000: 293.15, 16849800: 293.40, 16891200: 299.15},
    f"sam.csv:Tdry {CELSIUS}": {2656800: 295.15, 2678400: 298.15, 2696400: 300.65},
    f"nasa-power.csv:T2M {CELSIUS}": {31449600: 297.15, 31460400: 297.90, 31539600: 303.40},
    "nasa-power.csv": {31449600: 297.15, 31539600: 303.40},
    "'pvwatts.csv:Ambient Temperature (C)'": {15616800: 291.15, 15638400: 297.15, 15656400: 302.15},
    f"dwd-try.dat:t {CELSIUS}": {3600: 270.15, 86400: 274.75, 90000: 274.95},
    f"isd-lite.txt:5 {TENTHS}": {16848000: 293.15, 16855200: 294.15, 16887600: 298.65},
    f"pvgis-tmy.csv:T2m {CELSIUS}": {2656800: 276.15, 2678400: 279.15, 2696400: 281.65},
    "pvgis-tmy.csv": {2656800: 276.15, 2696400: 281.65},
    f"dwd-hourly.txt:TT_TU {CELSIUS}": {16848000: 288.15, 16862400: 290.15, 16887600: 293.65},
    f"uscrn.txt:9 {CELSIUS} --time-column 4,5": {16873200: 295.15, 16876800: 296.35},
    "half-hourly.epw": {16849800: 293.15, 16853400: 294.15, 16889400: 304.15},
    "typical.tm2": {3600: 283.65, 43200: 289.15},
    "leap-month-weather.csv --start '03-10 12:00' --duration 1h": {5918400: 283.15},
    "several-years.csv --start 2023-07-15 --duration 1h": {16848000: 310.15},
    "two-years.mos --start 15768000s --duration 1h": {15768000: 298.15},
    f"knmi-stations.csv:T {TENTHS} --where STN=901": {18316800: 293.15, 18334800: 295.65},
    "missing-marks.csv": {16851600: 294.15, 16858800: 296.15, 16873200: 300.15},
    "missing-two-decimals.epw": {16891200: 299.15},
    "'dwd-observations.csv:Temperatur (2m)' --dates day-first": {16848000: 288.65, 16876800: 296.65},
    "weather.csv.gz": {16848000: 293.15, 16866000: 298.15},
    "weather.zip": {16851600: 293.15, 16869600: 298.15},
}
PRICES = {
    "nord-pool.csv:SYS": {1123200: 0.03, 1152000: 0.038, 1292400: 0.077},
    f"ercot-real-time.csv {PER_MWH}": {16848000: 0.02, 16848900: 0.0205, 16909200: 0.054},
    "ercot-25-hours.csv --dates month-first": {26611200: 0.021, 26618400: 0.023, 26697600: 0.045},
    f"ercot-day-ahead.csv {PER_MWH}": {16848000: 0.021, 16866000: 0.026, 16930800: 0.044},
    f"aemo.csv:RRP {PER_MWH}": {2678400: 0.05, 2678700: 0.06, 2685300: 0.28},
    "entsoe.csv": {25999200: 0.06, 26013600: 0.064, 26017200: 0.065},
    "entsoe-new.csv": {7254000: 0.04, 7261200: 0.042, 7264800: 0.043},
    "leap-year-prices.csv --start '03-15 12:00' --duration 1h": {6350400: 0.315},
    "summer-time-prices.csv --start '03-27 18:00' --duration 1h": {7408800: 18},
    f"pjm-day-ahead.csv {PER_MWH}": {16848000: 0.03, 16909200: 0.047},
    "energinet.csv:SpotPriceEUR --input-unit prices=EUR/MWh": {16848000: 0.05, 16891200: 0.062},
    "'nyiso-zones.csv:LBMP ($/MWHr)' --where Name=N.Y.C.": {16848000: 0.13, 16866000: 0.135},
    f"caiso-oasis.csv:MW {PER_MWH} --where LMP_TYPE=LMP": {16848000: 0.04, 16866000: 0.045},
    "missing-price.csv": {16851600: 0.02, 16855200: 0.022},
    "quoted-line-break.csv": {16848000: 0.08, 16851600: 0.09},
}
FREQUENCIES = {
    "elexon.csv": {12067200: 50.02, 12067260: 50.0, 12067440: 49.94},
    "frequency-mhz.csv --input-unit frequency=mHz": {6739200: 50.0225, 6739240: 49.9785},
}
REQUESTS = {
    "regd-by-day.csv:2021-08-02 --scale powerRequest=100kW --set timeStep=2s": {18403200: 0, 18403210: -25000}
}
WARNED = ("nasa-power", "isd-lite", "dwd-hourly", "missing-", "caiso")
CASES = [
    pytest.param(name, words, expected, id=words.split()[0])
    for name, cases in [
        ("ambientTemperature", WEATHER),
        ("prices", PRICES),
        ("frequency", FREQUENCIES),
        ("powerRequest", REQUESTS),
    ]
    for words, expected in cases.items()
]


def feed(name, words):
    file, *flags = shlex.split(words)
    step = "5min" if name in ("ambientTemperature", "prices") else "10s"
    return [f"--input={name}={FILES}/{file}", "--set=deviceCount=10", f"--set=timeStep={step}", *flags]


@pytest.mark.parametrize(("name", "words", "expected"), CASES)
def test_a_publishers_file_gives_its_values_at_its_times(run, tmp_path, name, words, expected):
    results = run(*feed(name, words))
    found = dict(zip(results["time"], results["price" if name == "prices" else name], strict=True))
    assert {time: found.get(time) for time in expected} == pytest.approx(expected, abs=1e-9)
    told = summary(tmp_path)
    file = re.split("[: ]", words.strip("'"))[0]
    assert file in told["inputs"][name] and "span: " in told["inputs"][name]
    assert any(file in warning for warning in told["warnings"]) == file.startswith(WARNED)
    (tmp_path / "again.json").write_text(json.dumps(told["study"]))
    again = run("again.json")
    assert all(np.array_equal(again[column], results[column], equal_nan=True) for column in results)


@pytest.mark.parametrize(
    ("name", "words", "wanted"),
    [
        ("prices", "aemo.csv:RRP", ["--input-unit prices=/MWh"]),
        ("prices", "pjm-day-ahead.csv", ["--input-unit prices=/MWh"]),
        ("prices", "nord-pool.csv", ["SYS", "SE3", "FILE:COLUMN"]),
        ("prices", "nyiso-zones.csv", ['"Name"', "CAPITL", "N.Y.C.", "WEST", "--where Name=CAPITL"]),
        ("prices", "nyiso-zones.csv --where Name=EAST", ["EAST", "CAPITL", "N.Y.C.", "WEST"]),
        ("prices", "nyiso-zones.csv --where Nmae=WEST", ["Nmae", '"Name"']),
        ("prices", "caiso-oasis.csv:MW", ['"LMP_TYPE"', '"LMP"', "MCC", "MCE", "--where LMP_TYPE=LMP"]),
        ("ambientTemperature", "knmi-stations.csv:T", ['"STN"', "901", "902", "--where STN=901"]),
        ("ambientTemperature", "uscrn.txt:9", ["--time-column ambientTemperature=4,5"]),
        ("ambientTemperature", "isd-lite.txt:5", ["degC", "--scale ambientTemperature=0.1"]),
        ("ambientTemperature", f"isd-lite.txt:5 {CELSIUS}", ["line 1", "--scale ambientTemperature=0.1"]),
        ("ambientTemperature", "several-years.csv --start 2025-07-15", ["2021, 2022, 2023", "2025"]),
        ("ambientTemperature", "weather.parquet", ["Parquet", "CSV"]),
        ("frequency", "frequency-mhz.csv", ["--input-unit frequency=mHz"]),
    ],
)
def test_a_doubt_stops_the_run_and_names_its_cure(run, name, words, wanted):
    message = run(*feed(name, words), fails=True)
    assert all(word in message for word in wanted), message


def fit(tmp_path, words, fails=False):
    file, *flags = shlex.split(words)
    printed = thermofleet("fit", FILES / file, *flags, cwd=tmp_path, fails=fails)
    return printed if fails else json.loads((tmp_path / "fleet.json").read_text())["groups"][0]


@pytest.mark.parametrize(
    ("words", "on", "off"),
    [
        ("home-assistant-two.csv --where entity_id=sensor.fridge_power", 15, 35),
        ("home-assistant-two.csv --where entity_id=sensor.freezer_power", 20, 30),
        ("swapped-rows.dat", 15, 35),
        ("home-assistant-changes.csv", 15, 35),
        ("cumulative-kwh.csv", 15, 35),
        ("shelly-wh.csv:2", 15, 35),
        ("pecan-kw.csv:refrigerator1 --input-unit kW", 15, 35),
    ],
)
def test_a_meters_file_gives_its_cycles(tmp_path, words, on, off):
    group = fit(tmp_path, words)
    found = [group[key] for key in ("electric_power_W", "on_time_min", "off_time_min")]
    assert found == pytest.approx([120, on, off], rel=0.005)


def test_parts_of_cycles_at_the_ends_are_not_idle_power(tmp_path):
    group = fit(tmp_path, "ends-running.csv")
    assert (group["idle_power_W"], group["electric_power_W"]) == pytest.approx((2, 1000), rel=0.001)


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("hourly-energy.csv", ["60 min", "too coarse"]),
        ("home-assistant-two.csv", ["sensor.fridge_power", "sensor.freezer_power", "--where"]),
        ("pecan-kw.csv:refrigerator1", ["look like kW", "--input-unit kW"]),
    ],
)
def test_a_doubtful_trace_gives_no_fleet(tmp_path, words, wanted):
    message = fit(tmp_path, words, fails=True)
    assert all(word in message for word in wanted), message
    assert not (tmp_path / "fleet.json").exists()


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        (
            "nsrdb.csv",
            ['"Dew Point": numbers', "by the site's data", "UTC-06:00", "30 min", "20 to 31.75 degC"],
        ),
        ("entsoe.csv", ["EUR/MWh (by the heading)", "the clock changes on 2023-10-29", "0.06 to 0.069"]),
        ("missing-price.csv", ["a value is missing at line 3"]),
        ("aemo.csv", ['"RRP"', "at the end of each interval", "50 to 280", "a run would stop"]),
        ("weather.zip", ["Sampletown.epw", "As temperature", "As irradiance"]),
        ("shelly-wh.csv", ["Wh (by the heading) in each 5 min", "0 to 120 W"]),
    ],
)
def test_inspect_shows_what_was_found_and_why(words, wanted):
    printed = thermofleet("inspect", FILES / words)
    assert all(word in printed for word in wanted), printed
