"""How far the aggregates are from Population on houses and tanks, through a day with an event."""

from dataclasses import dataclass

import numpy as np
from experiment import Experiment, percent, rms
from figures import NEEDS_DATA
from seasons import DAY, HOUR, MADE_UP, Weather, moment, simulate


@dataclass(frozen=True)
class Case:
    """The set-points move by `offset` kelvin for four hours from `hour`."""

    fleet: str
    place: str
    date: str
    offset: float
    hour: int

    def power(self, unit: str, weather: Weather) -> np.ndarray:
        start = moment(self.date)
        series = simulate(
            {"fleet": self.fleet, "deviceCount": 50_000, "timeStep": 30.0},
            weather,
            start,
            DAY,
            step=60.0,
            lead=0.0,
            offset=lambda time: self.offset * (0 <= (time - start) / HOUR - self.hour < 4),
            unit=unit,
            outputs=["power"],
        )
        return series["power"] / 1e3


ALWAYS = [
    Case("central-air", "a hot day", "07-14", 2.2, 15),
    Case("storage-tanks", "a cold day", "01-16", -8, 7),
]
ON_DATA = [
    Case("central-air", "Tucson", "07-14", 2.2, 15),
    Case("central-air", "Chicago", "07-10", 2.2, 14),
    Case("ducted-heat-pumps", "Chicago", "01-07", -2, 17),
    Case("ducted-heat-pumps", "Chicago", "01-16", -2, 7),
    Case("hydronic-heat-pumps", "Chicago", "01-07", -2, 17),
    Case("hydronic-heat-pumps", "Chicago", "03-16", -2, 7),
    Case("storage-tanks", "Chicago", "01-16", -8, 7),
    Case("heat-pump-tanks", "Chicago", "01-16", -8, 7),
]


def compare(run: Experiment, cases: list[Case], weathers: dict[str, Weather], table: str, plot: str) -> None:
    rows, panels = [], {}
    for case in cases:
        lines = {unit: case.power(unit, weathers[case.place]) for unit in ("Population", "MarkovAggregate")}
        truth, model = lines.values()
        title = f"{case.place}, {case.date}"
        event = f"{case.offset:+g} K at {case.hour}:00"
        rows.append((f"`{case.fleet}`", title, event, percent(rms(model - truth) / truth.mean())))
        panels[f"{case.fleet}: {title}"] = lines
    run.table(f"homes_aggregated: {table}", ("Preset", "Day", "Event", "RMS error over mean power"), rows)
    run.plot(plot, panels, 24, "kW a home")


def main() -> None:
    run = Experiment(__doc__)
    compare(run, ALWAYS, MADE_UP, "made-up weather", "homes-aggregated-made-up")
    if run.data:
        weathers = {place: Weather.read(run.data / f"{place.lower()}.epw") for place in ("Tucson", "Chicago")}
        compare(run, ON_DATA, weathers, f"real weather{NEEDS_DATA}", "homes-aggregated")


if __name__ == "__main__":
    main()
