"""Regulation and the baseline on every preset, in real weather."""

import json
from dataclasses import dataclass

import numpy as np
import pjm
import regulation
from experiment import PRESETS, Experiment, Settings, fleet_of, percent, rms
from figures import IN_FULL, NEEDS_DATA, SKIPPED
from loops import follow, made_up_signal
from seasons import DAY, HOUR, MADE_UP, Weather, moment

IMPERFECT: Settings = {"commandLoss": 0.1, "commandDelayMin": 2.0, "commandDelayMax": 10.0}


@dataclass(frozen=True)
class Case:
    """A preset in its season."""

    fleet: str
    place: str
    date: str

    @property
    def settings(self) -> Settings:
        """What docs/methods/control.md recommends for it."""
        moves = self.fleet in ("ducted-heat-pumps", "hydronic-heat-pumps")
        return {"fleet": self.fleet, "method": "feedback", "moveSetpoint": moves}

    def locking(self) -> dict[str, object]:
        """Its fleet with a lockout of 180 s, unless it has one."""
        groups = json.loads((PRESETS / f"{self.fleet}.json").read_text())["groups"]
        return fleet_of(*(group if "equipment" in group else {"lockout_s": 180, **group} for group in groups))


CASES = [
    Case("central-air", "Chicago", "07-15"),
    Case("central-air", "Tucson", "07-15"),
    Case("ducted-heat-pumps", "Chicago", "01-16"),
    Case("hydronic-heat-pumps", "Chicago", "01-16"),
    Case("storage-tanks", "Chicago", "01-16"),
    Case("heat-pump-tanks", "Chicago", "01-16"),
    Case("uk-cold-loads", "Chicago", "04-16"),
    Case("air-conditioners", "Tucson", "07-15"),
    Case("heat-pumps", "Chicago", "01-16"),
    Case("water-heaters", "Chicago", "01-16"),
]


def regulate(case: Case, weather: Weather, signal: np.ndarray, more: Settings) -> np.ndarray:
    """The PJM score of each hour of the signal at ±10 %, from 06:00."""
    settings = {**case.settings, "timeStep": 2.0, **more}
    power, baseline = follow(settings, weather, moment(f"{case.date} 06:00"), 0.1 * signal)
    return np.array([score for _, score in pjm.hourly(0.1 * signal * baseline, power - baseline)])


def regulation_table(
    run: Experiment, name: str, cases: list[Case], weathers: dict[str, Weather], signal: np.ndarray
) -> None:
    rows = []
    for case in cases:
        variants: list[Settings] = [
            {},
            {**IMPERFECT, "fleet": case.locking()},
            {"moveSetpoint": False},
            {"method": "switching"},
            {"method": "one-step"},
        ]
        cells: list[str] = []
        for index, more in enumerate(variants):
            if index > 1 and not run.in_full:
                cells.append(SKIPPED)
            elif index == 2 and not case.settings["moveSetpoint"]:
                cells.append(cells[0])
            else:
                scores = regulate(case, weathers[case.place], signal, more)
                misses = (scores < (0.85 if index == 1 else 0.93)).sum()
                cells.append(f"{scores.mean():.3f}, {scores.min():.3f}, {misses}")
        rows.append((f"`{case.fleet}`, {case.place}", case.date, *cells))
    header = ("Preset", "Day", "Recommended", "Imperfect", "`feedback`", "`switching`", "`one-step`")
    run.table(f"real_weather: {name}", header, rows)


def baseline_error(case: Case, weather: Weather, days: float) -> tuple[np.ndarray, np.ndarray]:
    """An uncontrolled fleet's power, and the `baselinePower` of one that follows a sine of ±10 %."""
    start, times = moment(case.date), np.arange(0, days * DAY, 20.0)
    fleet: Settings = {"fleet": case.fleet, "timeStep": 20.0, "deviceCount": 100_000}
    (truth,) = follow(fleet, weather, start, 0 * times, ("power",), "Population")
    shares = 0.1 * np.sin(2 * np.pi * times / (HOUR / 2))
    _, baseline = follow({**case.settings, **fleet, "deviceCount": 10_000}, weather, start, shares)
    return truth / 100_000, baseline / 10_000


def baseline_table(
    run: Experiment, name: str, cases: list[Case], weathers: dict[str, Weather], days: float
) -> dict[str, dict[str, np.ndarray]]:
    rows, panels = [], {}
    for case in cases:
        truth, baseline = baseline_error(case, weathers[case.place], days)
        rows.append(
            (f"`{case.fleet}`, {case.place}", case.date, percent(rms(baseline - truth) / truth.mean()))
        )
        panels[case.fleet] = {"left alone": truth / 1e3, "baselinePower": baseline / 1e3}
    run.table(f"real_weather: {name}", ("Preset", "From", "RMS error over mean power"), rows)
    return panels


def main() -> None:
    run = Experiment(__doc__)
    hot, cold = Case("central-air", "a hot day", "07-15"), Case("hydronic-heat-pumps", "a cold day", "01-16")
    regulation_table(run, "made-up regulation", [hot, cold], MADE_UP, made_up_signal())
    cases = [hot, Case("air-conditioners", "a hot day", "07-15")]
    run.plot("baselines", baseline_table(run, "made-up baseline", cases, MADE_UP, 1), 24, "kW a home")
    if run.data and run.in_full:
        weathers = {place: Weather.read(run.data / f"{place.lower()}.epw") for place in ("Tucson", "Chicago")}
        regd = regulation.read_signal(run.data / "pjm-regd.csv")
        regulation_table(run, f"RegD{IN_FULL}{NEEDS_DATA}", CASES, weathers, regd)
        baseline_table(run, f"baseline{IN_FULL}{NEEDS_DATA}", CASES, weathers, 2)


if __name__ == "__main__":
    main()
