"""Weather for the experiments on homes, and running a fleet through it."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from experiment import Settings
from thermofleet import Unit

HOUR, DAY = 3600.0, 86_400.0
FREEZING = 273.15


def moment(text: str) -> float:
    """Seconds since 1 January, from `07-14 15:00`."""
    return (datetime.fromisoformat(f"2001-{text}") - datetime(2001, 1, 1)).total_seconds()


def columns(path: Path, skip: int = 0) -> dict[str, np.ndarray]:
    with path.open(newline="") as file:
        header, *rows = list(csv.reader(file))[skip:]
    return {name: np.array(cells) for name, cells in zip(header, zip(*rows, strict=False), strict=False)}


@dataclass(frozen=True)
class Weather:
    """Hourly values from 1 January: °C at each hour's end, and the mean sun over it in W/m²."""

    celsius: np.ndarray
    sun: np.ndarray

    @staticmethod
    def read(path: Path) -> "Weather":
        if path.suffix == ".epw":
            return Weather(*np.loadtxt(path, delimiter=",", skiprows=8, usecols=(6, 13), unpack=True))
        table = columns(path, skip=1)
        return Weather(table["Dry-bulb (C)"].astype(float), table["GHI (W/m^2)"].astype(float))

    @staticmethod
    def made_up(mean: float, swing: float, noon_sun: float, daylight: float) -> "Weather":
        """The same clear day over and over, warmest at 15:00."""
        hours = np.arange(1.0, 25.0)
        height = np.cos(np.pi * np.clip((hours - 12.5) / daylight, -0.5, 0.5))
        return Weather(mean + swing / 2 * np.cos(np.pi * (hours - 15) / 12), np.round(noon_sun * height))

    def at(self, times: np.ndarray) -> np.ndarray:
        """A row of `ambientTemperature` and `solarIrradiance` for each time."""
        ends = HOUR * np.arange(1, len(self.sun) + 1)
        celsius = np.interp(times, ends, self.celsius, period=ends[-1])
        return np.c_[FREEZING + celsius, np.interp(times, ends - HOUR / 2, self.sun, period=ends[-1])]


MADE_UP = {"a hot day": Weather.made_up(31, 12, 900, 14), "a cold day": Weather.made_up(-4, 8, 300, 9)}


def simulate(
    settings: Settings,
    weather: Weather,
    start: float,
    duration: float,
    *,
    step: float = 300.0,
    lead: float = DAY,
    offset: Callable[[float], float] = lambda _: 0.0,
    unit: str = "Population",
    outputs: Sequence[str] = ("power", "onFraction", "starts"),
) -> dict[str, np.ndarray]:
    """The outputs at the end of each step, after a run-up of `lead`. Power and starts are a device's."""
    times = np.arange(start - lead, start + duration, step)
    names = ["ambientTemperature", "solarIrradiance", "setpointOffset"]
    inputs = np.c_[weather.at(times + step / 2), [offset(time) for time in times]]
    first = dict(zip(names, inputs[0], strict=True))
    model = Unit(unit, {"deviceCount": 4096, "timeStep": 20.0, **first, **settings}, start=times[0])
    rows = []
    for values in inputs.tolist():
        model.step(step, dict(zip(names, values, strict=True)))
        rows.append([model[name] for name in outputs])
    count = model["deviceCount"]
    series = dict(zip(outputs, np.array(rows).T, strict=True))
    if "starts" in series:
        series["starts"] = np.diff(series["starts"], prepend=0)
    return {
        name: values[times >= start] / (count if name in ("power", "starts") else 1)
        for name, values in series.items()
    }


def hourly(values: np.ndarray, step: float = 300.0) -> np.ndarray:
    """Hourly means of values at the ends of steps, by the trapezoid rule."""
    means = (values + np.r_[values[0], values[:-1]]) / 2
    return means.reshape(-1, round(HOUR / step)).mean(axis=1)
