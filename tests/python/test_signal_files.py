from datetime import datetime, timedelta

import numpy as np
import pytest
from conftest import thermofleet

CLEAN = "time,temperature (degC)\n2024-07-15 00:00,20.5\n2024-07-15 01:00,21.5\n2024-07-15 02:00,22.5\n"
SMALL = ["--set=deviceCount=10", "--set=timeStep=30min"]
JULY_15 = 195 * 86_400


@pytest.fixture
def weather(run, tmp_path):
    def weather(content, *flags, fails=False):
        (tmp_path / "w.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        results = run("--weather", "w.csv", *SMALL, *flags, fails=fails)
        return results if fails else (results["time"], results["ambientTemperature"] - 273.15)

    return weather


def epw(days, temperature):
    rows = (
        f"{day:%Y,%m,%d},{hour},0,?9,{temperature(day, hour)},1.0" for day in days for hour in range(1, 25)
    )
    return "\n".join(["LOCATION,Town,,,,,0,0,0,0", "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31", *rows])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("degC", "°C").encode("cp1252"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        f"My station, roof\n\n{CLEAN}\nTotal: 3 rows\n",
        CLEAN.replace("2024-07-15 0", "7/15/2024 "),
        CLEAN.replace("2024-07-15", "15.7.2024"),
        CLEAN.replace(":00,", ":00:00 EDT,"),
        CLEAN.replace("21.5", "NaN"),
        "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
        f"temp_C,time\n20.5,{JULY_15}\n22.5,{JULY_15 + 7200}\n",
        CLEAN.replace("21.5", "-9900"),
        "time,temp_F\n2024-07-15T00:00,68.9\n2024-07-15T02:00,72.5\n",
        f"{JULY_15} 293.65\n{JULY_15 + 7200} 295.65\n",
        "#1\ndouble tab1(2,3)\n#C2 Dry bulb temperature in Celsius\n"
        f"{JULY_15}\t20.5\t1\n{JULY_15 + 7200}\t22.5\t1\n",
        '1,"TOWN",AZ,-7\nDate (MM/DD/YYYY),Time (HH:MM),'
        "GHI (W/m^2),Dry-bulb (C),Dry-bulb uncert (code)\n"
        "07/14/1999,24:00,0,20.5,7\n"
        "07/15/1999,01:00,0,21.5,7\n07/15/1999,02:00,0,22.5,7\n",
    ],
    ids=range(18),
)
def test_an_ordinary_file_reads_as_the_clean_one(weather, content):
    times, values = weather(content)
    assert list(times - JULY_15) == [0, 1800, 3600, 5400, 7200]
    assert values == pytest.approx([20.5, 21, 21.5, 22, 22.5])


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        (CLEAN.replace("2024-07-15", "07/08/2024"), "--dates month-first"),
        (CLEAN.replace(" (degC)", ""), "--input-unit ambientTemperature=degC"),
        (CLEAN.replace(",", "\t").replace(".5", ",500"), "--decimal comma"),
    ],
)
def test_an_ambiguous_file_names_its_line_and_the_flag_that_settles_it(weather, content, flag):
    message = weather(content, fails=True)
    assert "w.csv" in message and "line 2" in message and flag in message
    assert weather(content, *flag.split())[1][0] == pytest.approx(20.5)


@pytest.mark.parametrize(
    "stamps",
    [
        ("03-10 01:00", "03-10 03:00", "03-10 04:00", "03-10 05:00"),
        ("11-03 00:00 EDT", "11-03 01:00 EDT", "11-03 01:00 EST", "11-03 02:00 EST"),
    ],
)
def test_time_runs_on_evenly_when_clocks_change(weather, stamps):
    _, values = weather(
        "time,temp_C\n" + "".join(f"2024-{stamp},{row}\n" for row, stamp in enumerate(stamps))
    )
    assert values == pytest.approx(np.arange(7) / 2)


@pytest.mark.parametrize("form", ["epw", "csv"])
def test_a_leap_year_keeps_its_dates_and_wraps_over_new_year(weather, form):
    days = [datetime(2024, 1, 1) + timedelta(day) for day in range(366)]
    content = epw(days, lambda day, _: day.day)
    if form == "csv":
        content = "time,temp_C\n" + "".join(
            f"{day:%F} {hour}:00,{day.day}\n" for day in days for hour in range(24)
        )
    assert weather(content, "--start=02-28 12:00", "--duration=1d")[1][[0, -1]] == pytest.approx([28, 1])
    assert weather(content, "--start=12-31 12:00", "--duration=2d")[1][::48] == pytest.approx([31, 1, 2])


def test_a_code_of_quality_is_no_decimal(weather):
    content = 'DATE,TMP\n2024-07-15T00:00,"-0056,5"\n2024-07-15T00:30,"+9999,9"\n2024-07-15T01:00,"+0204,1"\n'
    assert weather(content, "--input-unit=degC", "--scale=0.1")[1] == pytest.approx([-5.6, 7.4, 20.4])


def test_a_doubt_about_the_unit_names_the_column_that_was_guessed(weather):
    content = "time,inverter_temp,temp\n2024-07-15 00:00,45,20\n2024-07-15 02:00,47,22\n"
    assert 'this is column "temp"' in weather(content, fails=True)


def test_a_title_may_put_the_times_in_universal_time(weather):
    times, _ = weather(f"# Time reference: Universal time (UT)\n{CLEAN}", "--timezone=UTC+2")
    assert times[0] == JULY_15 + 7200


def test_a_damaged_file_is_refused_at_its_line(weather):
    assert "line 3" in weather(CLEAN.replace("21.5", "2l.5"), fails=True)
    assert 'line 2: "#DIV/0!' in weather(CLEAN.replace("20.5", "#DIV/0!"), fails=True)
    assert "day number" in weather("time,temp_C\n45488,20\n45488.5,21\n", fails=True)
    assert "line 3" in weather(CLEAN.replace("21.5", "215"), fails=True)
    assert "declares 3 rows" in weather("#1\ndouble t(3,2)\n0 290\n1 291\n", fails=True)
    day = epw([datetime(2024, 7, 15)], lambda _, hour: hour)
    assert "line 7" in weather(day.replace(",5,0,", ",x,0,"), fails=True)
    assert "does not cover" in weather(day, "--start=07-16", fails=True)


@pytest.mark.parametrize(
    ("name", "column", "skip"), [("tucson.epw", 6, 8), ("chicago.epw", 6, 8), ("phoenix.tmy3", 31, 2)]
)
def test_real_weather_is_read_hour_for_hour(weather, data, name, column, skip):
    hourly = np.loadtxt(data / name, delimiter=",", skiprows=skip, usecols=column, encoding="latin-1")
    assert weather((data / name).read_bytes(), "--duration=365d")[1][2:-2:2] == pytest.approx(
        hourly[:-1], abs=1e-9
    )


def test_the_two_formats_of_chicago_agree(weather, data):
    both = [weather((data / name).read_bytes(), "--duration=366d") for name in ("chicago.epw", "chicago.mos")]
    assert np.array_equal(*both)


def test_real_signals_run_as_they_are(run, data):
    event = run(f"--input=frequency={data}/gb-frequency-2019-08-09.csv", "--set=frequencyResponseShare=1")
    assert event["frequency"].min() == 48.787 and event["power"].min() < 0.05 * event["power"][0]
    regd = run(
        f"--input=powerRequest={data}/pjm-regd.csv", "--scale=powerRequest=20% of baseline", "--duration=1h"
    )
    assert np.corrcoef(regd["power"], regd["powerRequest"])[0, 1] > 0.9
    priced = run(f"--input=prices={data}/prices-2009-07.csv", "--set=method=price", "--duration=6h")
    assert priced["time"][0] == 193 * 86_400 and np.ptp(priced["setpointOffset"]) > 0.1


def test_the_offset_of_a_price_is_converted_as_the_prices_are(tmp_path):
    (tmp_path / "p.csv").write_text("time,price (EUR/MWh)\n0,100\n3600,200\n")
    for offset in ("0.05", "0.05EUR/kWh", "50EUR/MWh"):
        assert "0.15 to 0.25 per kWh" in thermofleet("inspect", tmp_path / "p.csv", f"--offset={offset}")
    assert "decimal point" in thermofleet("inspect", tmp_path / "p.csv", "--offset=0,05", fails=True)
    assert "not known" in thermofleet("inspect", tmp_path / "p.csv", "--offset=5EUR/therm", fails=True)
