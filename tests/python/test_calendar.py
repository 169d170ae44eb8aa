"""Signals of one study stay on the same day and hour. Python's own calendar and zones say what is right."""

from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from conftest import summary

BERLIN, CHICAGO, SYDNEY = map(ZoneInfo, ["Europe/Berlin", "America/Chicago", "Australia/Sydney"])
HOUR = timedelta(hours=1)
SMALL = ["--set=deviceCount=5", "--set=timeStep=30min", "--every=1h"]


def hours(year, count=365 * 24, zone=BERLIN):
    """Each hour from local New Year on, as the zone's clocks show it."""
    first = datetime(year, 1, 1, tzinfo=zone).astimezone(timezone.utc)
    return [(first + index * HOUR).astimezone(zone) for index in range(count)]


def utc(moment):
    return moment.astimezone(timezone.utc)


def code(moment):
    """A value that tells the hour of the world, within a few weeks."""
    return moment.timestamp() // 3600 % 400 / 10


def numbered(moment):
    return 1 + (utc(moment) - utc(moment.replace(hour=0, fold=0))) // HOUR


FORMS = {
    "wall": ("time", lambda at: f"{at:%d.%m.%Y %H:%M}"),
    "offsets": ("time", lambda at: at.isoformat()),
    "names": ("time,zone", lambda at: f"{at:%F %H:%M},{at:%Z}"),
    "both": ("HourUTC,HourLocal", lambda at: f"{utc(at):%F %H:%M},{at:%F %H:%M}"),
    "hour ending": ("date,HE", lambda at: f"{at:%F},{at.hour + 1}"),
    "hours counted": ("date,hour", lambda at: f"{at:%F},{numbered(at)}"),
    "interval ending": ("interval end", lambda at: f"{(utc(at) + HOUR).astimezone(at.tzinfo):%F %H:%M}"),
}
IN_UTC = {
    "z": ("time", lambda at: f"{utc(at):%FT%H:%MZ}"),
    "heading": ("time (UTC)", lambda at: f"{utc(at):%F %H:%M}"),
    "unix": ("time", lambda at: f"{at.timestamp():.0f}"),
}


def write(path, form, moments, heading="price (EUR/kWh)", value=code):
    header, stamp = form
    path.write_text(f"{header},{heading}\n" + "".join(f"{stamp(at)},{value(at)}\n" for at in moments))


def prices(run, *flags):
    return run("--input=prices=p.csv", "--input-unit=prices=/kWh", *SMALL, *flags)


def following(start, count):
    return [code(utc(start) + index * HOUR) for index in range(count)]


def warnings(folder):
    found = summary(folder)["warnings"]
    return [warning for warning in found if ".csv" in warning or ".epw" in warning]


@pytest.mark.parametrize("zone", [BERLIN, CHICAGO, SYDNEY], ids=str)
@pytest.mark.parametrize("form", FORMS)
def test_a_run_starts_by_the_wall_clock_and_goes_on_in_real_time(run, tmp_path, form, zone):
    moments = hours(2023, zone=zone)
    write(tmp_path / "p.csv", FORMS[form], moments)
    changes = [at for at, after in zip(moments, moments[1:], strict=False) if at.dst() != after.dst()]
    for start in [*(utc(change) - 30 * HOUR for change in changes), utc(moments[4700]), utc(moments[8600])]:
        start = start.astimezone(zone)
        results = prices(run, f"--start={start:%m-%d %H:%M}", "--duration=3d")
        assert list(results["price"]) == following(start, 73)
        assert not warnings(tmp_path)


@pytest.mark.parametrize("form", [*IN_UTC.values(), *FORMS.values()], ids=[*IN_UTC, *FORMS])
def test_a_zone_converts_utc_and_leaves_local_times(run, tmp_path, form):
    write(tmp_path / "p.csv", form, hours(2023)[::-1] if form in IN_UTC.values() else hours(2023))
    for start in (datetime(2023, 3, 25, 12, tzinfo=BERLIN), datetime(2023, 10, 28, 12, tzinfo=BERLIN)):
        results = prices(run, f"--start={start:%F %H:%M}", "--duration=2d", "--timezone=Europe/Berlin")
        assert list(results["price"]) == following(start, 49)


def epw(path, offset, value, sun=lambda _: 0):
    zone = timezone(offset * HOUR)
    rows = (
        f"{at:%Y,%m,%d},{at.hour + 1},0,?,{value(at + HOUR)},0,0,0,0,0,0,{sun(at)}"
        for at in hours(2023, zone=zone)
    )
    path.write_text("\n".join([f"LOCATION,Town,,,,,0,0,{offset},0", "DATA PERIODS,1,1,Data,Sunday", *rows]))


@pytest.mark.parametrize("weather", ["w.epw", "w.csv"])
@pytest.mark.parametrize(
    ("form", "flags"),
    [("offsets", []), ("names", []), ("both", []), ("wall", ["--timezone=Europe/Berlin"])],
)
def test_weather_and_prices_are_of_the_same_instant(run, tmp_path, weather, form, flags):
    epw(tmp_path / "w.epw", 1, code)
    write(tmp_path / "w.csv", IN_UTC["z"], hours(2023), "temperature (degC)")
    write(tmp_path / "p.csv", FORMS[form], hours(2023)[4600:4700])
    results = prices(run, "--weather", weather, "--duration=2d", *flags)
    assert list(results["price"]) == following(hours(2023)[4600], 49)
    assert results["ambientTemperature"] - 273.15 == pytest.approx(results["price"])
    assert not warnings(tmp_path)


def test_clocks_that_cannot_be_matched_are_named(run, tmp_path):
    epw(tmp_path / "w.epw", 1, code)
    write(tmp_path / "w.csv", IN_UTC["z"], hours(2023), "temperature (degC)")
    write(tmp_path / "p.csv", FORMS["wall"], hours(2023)[4600:4700])
    for weather in ("w.epw", "w.csv"):
        prices(run, "--weather", weather, "--duration=2h")
        assert "--timezone" in warnings(tmp_path)[0]
    write(tmp_path / "w.csv", ("time", IN_UTC["heading"][1]), hours(2023), "temperature (degC)")
    zones = ["--timezone=Europe/Berlin", "--timezone=ambientTemperature=UTC"]
    results = prices(run, "--weather=w.csv", "--duration=2h", *zones)
    assert results["ambientTemperature"] - 273.15 == pytest.approx(results["price"])


def test_dates_keep_their_place_through_leap_days_and_years(run, tmp_path):
    def date(at):
        return (at.year - 2020) * 10 + at.month + at.day / 100

    write(tmp_path / "p.csv", FORMS["wall"], hours(2023, 800 * 24), value=date)
    write(tmp_path / "w.csv", FORMS["wall"], hours(2024, 100 * 24), "temperature (degC)", date)
    for start, expected, warned in [
        ("02-28 12:00", [42.28, 43.01, 43.02], "29 February is left out"),
        ("2024-02-29 12:00", [42.29, 43.02, 43.03], "1 March is left out"),
    ]:
        results = prices(run, "--weather=w.csv", "--start", start, "--duration=2d")
        assert results["price"][::24] == pytest.approx(expected)
        assert results["ambientTemperature"][::24] - 273.15 == pytest.approx(expected)
        assert warned in warnings(tmp_path)[-1]
    results = prices(run, "--weather=w.csv", "--start=2025-03-05", "--duration=1h")
    assert (results["price"][0], results["ambientTemperature"][0]) == pytest.approx((53.05, 273.15 + 43.05))
    assert "same date in 2024" in warnings(tmp_path)[0]
    assert prices(run, "--start=2023-12-31 12:00", "--duration=1d")["price"][[0, -1]] == pytest.approx(
        [42.31, 41.01]
    )
    prices(run, "--start=01-10", "--duration=1h")
    assert "2023, 2024, 2025" in warnings(tmp_path)[0]


def test_the_weather_brings_its_sun_to_the_middle_of_each_hour(run, tmp_path):
    epw(tmp_path / "w.epw", 1, code, sun=lambda at: 10 * at.hour)
    study = ["--weather=w.epw", "--start=07-15 10:00", "--duration=1h", *SMALL[:2]]
    assert list(run(*study)["solarIrradiance"]) == [95, 100, 105]
    assert list(run(*study, "--scale=solarIrradiance=2")["solarIrradiance"]) == [190, 200, 210]
    assert list(run(*study, "--set=solarIrradiance=7")["solarIrradiance"]) == [7, 7, 7]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("time,temp_C,Clearsky GHI,GHI", "2023-07-15 {0}:00,20,999,{1}", [100, 105]),
        ("Year,Month,Day,Hour,temp_C,GHI", "2023,7,15,{0},20,{1}", [95, 100]),
        ("date,hour ending,temp_C,Global radiation (J/cm2)", "2023-07-15,{0},20,{2}", [105, 110]),
        ("time,temp_C,wind", "2023-07-15 {0}:00,20,{1}", [0, 0]),
    ],
)
def test_a_table_brings_its_sun_if_it_has_any(run, tmp_path, header, row, expected):
    rows = (row.format(hour, 10 * hour, 3.6 * hour) for hour in range(int("ending" in header), 24))
    (tmp_path / "w.csv").write_text("\n".join([header, *rows]))
    results = run("--weather=w.csv", "--start=07-15 10:00", "--duration=30min", *SMALL[:2])
    assert results["solarIrradiance"] == pytest.approx(expected)
    assert not warnings(tmp_path)


def test_real_sun_agrees_between_formats_and_keeps_its_sum(run, data):
    def sun(name):
        return run("--weather", data / name, "--duration=365d", *SMALL[:2])["solarIrradiance"]

    assert np.array_equal(sun("chicago.epw"), sun("chicago.mos"))
    hourly = np.loadtxt(data / "phoenix.tmy3", delimiter=",", skiprows=2, usecols=4)
    assert sun("phoenix.tmy3")[1::2] == pytest.approx(hourly)


@pytest.mark.parametrize(
    ("site", "warned"),
    [("Lat,Lng,tz\n33.45,-111.98,-7", False), ("Lat (deg N):,33.45\nLong (deg W):,111.98", True)],
)
def test_direct_and_diffuse_sun_add_up_to_the_published_global(run, tmp_path, data, site, warned):
    columns = np.loadtxt(data / "phoenix.tmy3", delimiter=",", skiprows=2, usecols=(4, 7, 10))
    rows = (
        f"{at.month},{at.day},{at.hour},{beam},{diffuse},20"
        for at, (_, beam, diffuse) in zip(hours(2023, zone=timezone.utc), columns, strict=True)
    )
    (tmp_path / "w.csv").write_text("\n".join([site, "Month,Day,Hour,Beam,Diffuse,temp_C", *rows]))
    found = run("--weather=w.csv", "--duration=365d", *SMALL[:2])["solarIrradiance"][1::2]
    assert found.sum() == pytest.approx(columns[:, 0].sum(), rel=0.01)
    assert np.sqrt(np.mean((found - columns[:, 0]) ** 2)) < 15
    assert any("UTC-07:00" in warning for warning in warnings(tmp_path)) == warned


def test_direct_sun_is_added_as_it_is_only_if_it_is_horizontal(run, tmp_path):
    def sun(plane):
        legend = f"B  Direkte Sonnenbestrahlung ({plane}) [W/m^2]\nD  Diffuse Bestrahlung [W/m^2]\n"
        rows = (f"7 15 {hour} 20.5 {10 * hour} {hour}" for hour in range(1, 25))
        (tmp_path / "w.csv").write_text("\n".join([legend, "MM DD HH temp_C B D", *rows]))
        return run("--weather=w.csv", "--start=07-15 10:30", "--duration=1h", *SMALL)["solarIrradiance"]

    assert list(sun("horiz. Ebene")) == [121, 132] and not warnings(tmp_path)
    assert list(sun("normal")) == [0, 0] and "latitude and longitude" in warnings(tmp_path)[0]
