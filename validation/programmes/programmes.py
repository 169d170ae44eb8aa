"""Shifting load by price, and an event, on `central-air`."""

from pathlib import Path

import numpy as np
from experiment import Experiment, Settings, percent
from figures import IN_FULL, NEEDS_DATA, SKIPPED
from loops import JULY_13, PRICES, WEATHER, follow
from matplotlib.figure import Figure
from seasons import DAY, HOUR, MADE_UP, Weather, moment
from thermofleet import Unit

STEP = 30.0
HOMES: Settings = {"fleet": "central-air", "timeStep": STEP}
OUTPUTS = ("power", "meanTemperature")
LIMIT = 2.0


def quarters(power: np.ndarray) -> np.ndarray:
    return power.reshape(-1, round(900 / STEP)).mean(axis=1)


def with_offsets(fleet: Settings, weather: Weather, start: float, offsets: np.ndarray) -> np.ndarray:
    """The outputs of a `Population` at the beginning of each tick."""
    inputs = np.c_[weather.at(start + STEP * np.arange(len(offsets))), offsets].tolist()
    plant = Unit("Population", {**dict(zip(WEATHER, inputs[0], strict=False)), **fleet}, start=start)
    rows = []
    for temperature, sun, offset in inputs:
        rows.append([plant[name] for name in OUTPUTS])
        plant.step(STEP, ambientTemperature=temperature, solarIrradiance=sun, setpointOffset=offset)
    return np.array(rows).T


def forecast_file(run: Experiment, weather: Weather, start: float, duration: float) -> Path:
    path, times = Path(run.scratch.name) / "forecast.csv", np.arange(start, start + duration + DAY, 900.0)
    header = "time (s),ambientTemperature (K),solarIrradiance (W/m2)"
    np.savetxt(path, np.c_[times, weather.at(times)], "%.3f", ",", header=header, comments="")
    return path


def price_table(
    run: Experiment, name: str, weather: Weather, start: float, price: np.ndarray, files: Settings
) -> None:
    """`price` is the file's for each tick. Each row has the constant offset of its mean temperature."""
    idle = np.zeros(len(price))
    offsets = np.array([-0.5, 0.0, 0.75, 1.5])
    constant = np.array([with_offsets(HOMES, weather, start, idle + offset) for offset in offsets])
    free, warmth = constant[1, 0], constant[1, 1].mean()
    savings, warmings = 1 - constant[:, 0] @ price / (free @ price), constant[:, 1].mean(axis=1) - warmth
    peak = quarters(free).max()
    variants: dict[str, Settings] = {
        "Defaults": {},
        "No `forecast`": {"forecast": ""},
        "`tradeComfort`": {"tradeComfort": True},
        "`peakLimit` at 95 %": {"peakLimit": 0.95 * peak},
        "`peakLimit` at 85 %": {"peakLimit": 0.85 * peak},
    }
    rows = []
    for label, more in variants.items():
        if not (run.in_full or label in ("Defaults", "`peakLimit` at 95 %")):
            rows.append((label, *[SKIPPED] * 6))
            continue
        settings = {**HOMES, "method": "price", "maxSetpointOffset": LIMIT, **files, **more}
        power, temperature = follow(settings, weather, start, idle, OUTPUTS)
        saving, unused = 1 - power @ price / (free @ price), 1 - power.sum() / free.sum()
        warming = temperature.mean() - warmth
        shares = (
            saving,
            unused,
            saving - unused,
            np.interp(warming, warmings, savings),
            quarters(power).max() / peak,
        )
        rows.append((label, f"{warming:+.2f} K", *map(percent, shares)))
    header = ("Settings", "Mean temperature", "Saving", "Not used", "Shifted", "Constant offset", "Peak")
    run.table(f"programmes: {name}", header, rows)


def event_rows(place: str, weather: Weather, date: str) -> tuple[list[list[str]], dict[str, np.ndarray]]:
    """From 09:00 to 01:00, with a shed from 15:00 to 19:00."""
    start, fleet = moment(f"{date} 09:00"), {**HOMES, "deviceCount": 50_000}
    hours = 9 + np.arange(0, 16 * HOUR, STEP) / HOUR
    window = (hours >= 15) & (hours < 19)
    free = with_offsets(fleet, weather, start, 0 * hours)[0]
    lines = {
        "left alone": free,
        "a plain step": with_offsets(fleet, weather, start, LIMIT * window)[0],
        "`event`": follow(
            {**fleet, "method": "event", "maxSetpointOffset": LIMIT}, weather, start, 0 * hours, OUTPUTS
        )[0],
    }
    rows = []
    for label in list(lines)[1:]:
        shed, after = quarters((free - lines[label])[window]), quarters((lines[label] - free)[hours >= 19])
        size = free[window].mean()
        shares = (shed.mean() / size, np.abs(shed / shed.mean() - 1).max(), after.max() / size)
        rows.append([f"{place}, {date}: {label}", *map(percent, shares)])
    return rows, {label.strip("`"): line / 5e7 for label, line in lines.items()}


def plot_event(run: Experiment, lines: dict[str, np.ndarray]) -> None:
    """The picture at the top of the README, in means of five minutes."""
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    axes = figure.add_subplot()
    axes.axvspan(15, 19, color="0.94")
    labels = ("Left alone", "Thermostats raised by 2 K", "Managed by the method event")
    for label, color, line in zip(labels, ("0.6", "tab:red", "tab:blue"), lines.values(), strict=True):
        means = 50 * line.reshape(-1, round(300 / STEP)).mean(axis=1)
        axes.plot(9 + (np.arange(len(means)) + 0.5) / 12, means, color=color, label=label)
    title = "50,000 air-conditioned homes in Tucson on 10 August, shed from 15:00 to 19:00"
    axes.set(title=title, ylabel="MW", xlim=(9, 25), ylim=(0, None))
    axes.set_xticks(range(10, 25, 2), [f"{hour % 24:02}:00" for hour in range(10, 25, 2)])
    axes.legend(frameon=False)
    run.save(figure, "event-tucson")


def main() -> None:
    run, hot = Experiment(__doc__), MADE_UP["a hot day"]
    header = ("Case", "Mean shed", "Furthest from it", "Snapback")
    rows, lines = event_rows("A hot day", hot, "07-15")
    run.table("programmes: made-up event", header, rows)
    run.plot("programmes", {"central-air on a made-up hot day, from 09:00": lines}, 16, "kW a home")
    price = np.repeat(np.loadtxt(PRICES, delimiter=",", skiprows=1, usecols=1), round(HOUR / STEP))
    files = {"prices": str(PRICES), "forecast": str(forecast_file(run, hot, 0, DAY))}
    price_table(run, "made-up prices", hot, 0, price[: round(DAY / STEP)], files)
    if run.data and run.in_full:
        data = run.data.resolve()
        weathers = {place: Weather.read(data / f"{place.lower()}.epw") for place in ("Tucson", "Chicago")}
        days = [("Tucson", "07-15"), ("Tucson", "08-10"), ("Chicago", "07-10")]
        events = {(place, date): event_rows(place, weathers[place], date) for place, date in days}
        rows = [row for of_day, _ in events.values() for row in of_day]
        plot_event(run, events["Tucson", "08-10"][1])
        run.table(f"programmes: events{IN_FULL}{NEEDS_DATA}", header, rows)
        week = data / "prices-2009-07.csv"
        price = np.repeat(np.loadtxt(week, delimiter=",", usecols=1), round(300 / STEP))[
            : round(7 * DAY / STEP)
        ]
        files = {"prices": str(week), "forecast": str(data / "tucson.epw")}
        price_table(run, f"real prices{IN_FULL}{NEEDS_DATA}", weathers["Tucson"], JULY_13, price, files)


if __name__ == "__main__":
    main()
