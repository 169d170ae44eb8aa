"""The presets of houses beside measurements and two other simulators."""

from pathlib import Path

import numpy as np
from experiment import Experiment, Settings, percent, rms
from figures import NEEDS_DATA
from seasons import DAY, FREEZING, HOUR, Weather, columns, hourly, moment, simulate

Lines = dict[str, np.ndarray]
Rows = list[tuple[str, str, str]]
HEADER = ("Quantity", "Ours", "Reference")
GRIDLAB, OCHRE = "GridLAB-D 6.0.0", "OCHRE 0.9.2"
# The event raises the set-points by this many kelvin for four hours from 15:00.
RAISE = 2.22


def mean_day(hours: np.ndarray) -> np.ndarray:
    return hours.reshape(-1, 24).mean(axis=0)


def kilowatts(fleet: str, weather: Weather, start: str, days: int) -> np.ndarray:
    """A home's, hour by hour."""
    settings: Settings = {"fleet": fleet, "deviceCount": 2048}
    series = simulate(settings, weather, moment(start), days * DAY, lead=2 * DAY, outputs=["power"])
    return hourly(series["power"]) / 1e3


def event(weather: Weather) -> np.ndarray:
    """The change in each hour's energy from 14:00 to midnight on 14 July, as a share of the baseline's."""
    start = moment("07-14 14:00")

    def power(depth: float) -> np.ndarray:
        series = simulate(
            {"fleet": "central-air", "deviceCount": 10_000},
            weather,
            start,
            10 * HOUR,
            step=60.0,
            offset=lambda time: depth * (start + HOUR <= time < start + 5 * HOUR),
            outputs=["power"],
        )
        return hourly(series["power"], 60.0)

    return power(RAISE) / power(0.0) - 1


def cycling(weather: Weather, days: int) -> tuple[Rows, np.ndarray]:
    """How `central-air` runs from 1 July, and its mean day in kW."""
    start = moment("07-01")
    series = simulate({"fleet": "central-air", "deviceCount": 2048}, weather, start, days * DAY)
    power, duty, starts = (hourly(series[name]) for name in ("power", "onFraction", "starts"))
    outdoor = weather.at(start + HOUR * (np.arange(len(power)) + 0.5))[:, 0] - FREEZING
    slope, running = np.polyfit(outdoor - 35, power / duty, 1)
    rows = [
        ("Starts an hour at a duty of 0.3", f"{12 * starts[abs(duty - 0.3) < 0.05].mean():.2f}", "1.85"),
        ("Running power at 35 °C", f"{running / 1e3:.2f} kW", "2.73 kW"),
        ("Its rise for each kelvin", percent(slope / running), "1.9 %"),
        (
            "Hours from the outdoor peak to the load's",
            f"{mean_day(power).argmax() - mean_day(outdoor).argmax()}",
            "3",
        ),
    ]
    return rows, mean_day(power) / 1e3


def made_up_weather(run: Experiment) -> None:
    summer, winter = Weather.made_up(33, 12, 950, 14), Weather.made_up(-3, 6, 300, 9)
    rows, day = cycling(summer, 2)
    rows.append(("Shed in the event's second hour", percent(-event(summer)[2], 0), "13 to 39 %"))
    run.table("houses: a made-up hot day", HEADER, rows)
    heating = {
        name: kilowatts(name, winter, "01-15", 1) for name in ("ducted-heat-pumps", "hydronic-heat-pumps")
    }
    run.plot(
        "houses-made-up",
        {"33 °C in July": {"central-air": day}, "−3 °C in January": heating},
        23,
        "kW a home",
    )


def peer(data: Path, model: str, case: str, first: str, days: int) -> np.ndarray:
    table = columns(data / "reference/peers-hourly.csv")
    rows = (table["model"] == model) & (table["case"] == case) & (table["time"] >= first)
    return table["kW_per_home"][rows].astype(float)[: 24 * days]


def beside_peers(data: Path) -> tuple[Rows, dict[str, Lines]]:
    chicago, phoenix = Weather.read(data / "chicago.epw"), Weather.read(data / "phoenix.tmy3")
    cases = {
        "Chicago, 8 to 14 July": ("central-air", chicago, "cooling-chicago", "07-08", 7, [GRIDLAB, OCHRE]),
        "Phoenix, July": ("central-air", phoenix, "cooling-phoenix", "07-01", 31, [GRIDLAB]),
        "Chicago, 4 to 10 January": (
            "ducted-heat-pumps",
            chicago,
            "heat-pump-chicago",
            "01-04",
            7,
            [GRIDLAB, OCHRE],
        ),
        "Chicago, 3 to 31 January": (
            "ducted-heat-pumps",
            chicago,
            "heat-pump-chicago",
            "01-03",
            29,
            [GRIDLAB],
        ),
    }
    rows, panels = [], {}
    for title, (fleet, weather, case, first, days, models) in cases.items():
        peers = {model: mean_day(peer(data, model, case, first, days)) for model in models}
        ours = mean_day(kilowatts(fleet, weather, first, days))
        reference = "; ".join(f"{day.sum():.1f} in {model.split()[0]}" for model, day in peers.items())
        rows.append((f"`{fleet}`: kWh a day in {title}", f"{ours.sum():.1f}", reference))
        panels[title] = {**peers, fleet: ours}
    return rows + cycling(phoenix, 31)[0], panels


def tucson(run: Experiment, data: Path) -> None:
    table = columns(data / "reference/dr-peers-tucson.csv")
    change = table["event_kW"].astype(float) / table["baseline_kW"].astype(float) - 1
    lines = {model: 100 * change[table["model"] == model] for model in (GRIDLAB, OCHRE)}
    lines["`central-air`"] = 100 * event(Weather.read(data / "tucson.epw"))
    rows = [(name, *(f"{round(value):d}" for value in line[1:])) for name, line in lines.items()]
    run.table(f"houses: event{NEEDS_DATA}", ("Change in %", *(f"{hour}:00" for hour in range(15, 24))), rows)
    named = {name.strip("`"): line for name, line in lines.items()}
    run.plot("houses-event", {"Tucson, 14 July: hours from 14:00": named}, 9, "change in power, %")


def hamelin_sun(hours: np.ndarray) -> np.ndarray:
    """WPuQ has no sun, so this is half that of a clear sky at 52° north, W/m²."""
    declination = -0.409 * np.cos(2 * np.pi * (hours / 24 + 12) / 365)
    turn = np.cos(np.pi * (hours % 24 - 12.4) / 12)
    return 520 * np.maximum(np.sin(0.91) * np.sin(declination) + np.cos(0.91) * np.cos(declination) * turn, 0)


def wpuq(data: Path) -> tuple[Rows, Lines]:
    table = columns(data / "reference/hp-wpuq-2019.csv")
    celsius, theirs = table["outdoor_degC"].astype(float), table["kW_per_home"].astype(float).reshape(-1, 24)
    weather = Weather((celsius + np.roll(celsius, -1)) / 2, hamelin_sun(np.arange(len(celsius)) + 0.5))
    settings: Settings = {"fleet": "hydronic-heat-pumps", "deviceCount": 512, "timeStep": 60.0}
    series = simulate(settings, weather, 0.0, len(theirs) * DAY, step=900.0, lead=0.0, outputs=["power"])
    ours, outdoor = hourly(series["power"], 900.0).reshape(-1, 24), celsius.reshape(-1, 24).mean(axis=1)
    later = np.arange(len(outdoor)) >= 60

    def shapes(days: np.ndarray) -> list[np.ndarray]:
        return [hours[days].mean(axis=0) / hours[days].mean() for hours in (theirs, ours)]

    selections = {f"below {limit} °C": outdoor < limit for limit in (0, 2, 5)}
    selections["below 5 °C that it was not tuned on"] = (outdoor < 5) & later
    rows = [
        (f"RMS error of the shape, on {days.sum()} days {name}", percent(rms(np.subtract(*shapes(days)))), "")
        for name, days in selections.items()
    ]
    mild, cold = (abs(outdoor - middle) < 1.5 for middle in (10, 0))
    first, second = (f"{hours[mild].mean() / hours[cold].mean():.2f}" for hours in (ours, theirs))
    rows.append(("Energy at 10 °C over that at 0 °C", first, second))
    return rows, dict(zip(("WPuQ", "hydronic-heat-pumps"), shapes(outdoor < 2), strict=True))


def main() -> None:
    run = Experiment(__doc__)
    made_up_weather(run)
    if run.data:
        rows, panels = beside_peers(run.data)
        run.table(f"houses: peers{NEEDS_DATA}", HEADER, rows)
        run.plot("houses-peers", panels, 23, "kW a home")
        tucson(run, run.data)
        rows, lines = wpuq(run.data)
        run.table(f"houses: WPuQ{NEEDS_DATA}", HEADER, rows)
        run.plot("houses-wpuq", {"Hamelin, days below 2 °C": lines}, 23, "power / mean")


if __name__ == "__main__":
    main()
