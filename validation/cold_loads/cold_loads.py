"""British cold loads: their daily shape, the switch-off experiment, and identical fridges drifting apart."""

from pathlib import Path

import numpy as np
import thermofleet
from experiment import Experiment, Settings, fleet_of, percent, rms, series
from figures import NEEDS_DATA
from matplotlib.figure import Figure

BRITAIN: Settings = {"fleet": "uk-cold-loads", "ambientTemperature": 283.15, "timeStep": 30.0}
HOUR = 120


def daily_shape() -> np.ndarray:
    """The second day's hourly power over its mean."""
    power = series("Population", {**BRITAIN, "deviceCount": 50_000}, 48 * HOUR, output="power")
    hourly = power[24 * HOUR :].reshape(24, HOUR).mean(axis=1)
    return hourly / hourly.mean()


def measured_shape(data: Path) -> np.ndarray:
    rows = np.loadtxt(data / "uk-cold-appliances.csv", delimiter=",", skiprows=1, usecols=range(3, 27))
    return (rows / rows.mean(axis=1, keepdims=True)).mean(axis=0)


def switch_off(hour: int) -> np.ndarray:
    """Power over that of an undisturbed fleet, for the six hours from a cut of 30 minutes."""
    fleet = {**BRITAIN, "deviceCount": 100_000}
    ticks, cut = (hour + 6) * HOUR, range(hour * HOUR, hour * HOUR + HOUR // 2)
    disturbed = series("Population", fleet, ticks, lambda tick: {"voltage": float(tick not in cut)}, "power")
    return (disturbed / series("Population", fleet, ticks, output="power"))[hour * HOUR :]


def duties(people: bool) -> np.ndarray:
    """The duty of each of 40 identical fridges over the last three hours, through a day."""
    group: dict[str, object] = {
        **{"kind": "cooling", "setpoint_degC": 3.5, "deadband_K": 3, "cop": 1.5, "electric_power_W": 90},
        **{"on_time_min": 30, "off_time_min": 60, "cycle_ambient_degC": 20, "noise_variance_K2_per_s": 0},
    }
    if people:
        group["room"] = {"unheated_degC": {"uniform": [18, 22]}}
        group["events"] = [{"per_day": {"uniform": [40, 60]}, "share_of_daily_energy": 0.004}]
    fleet = {**BRITAIN, "ambientTemperature": 293.15, "fleet": fleet_of(group), "deviceCount": 1}
    each = [series("Population", {**fleet, "firstDevice": n}, 27 * HOUR) for n in range(40)]
    return np.array([np.convolve(on, np.ones(3 * HOUR) / (3 * HOUR), "valid") for on in each])


def laboratory_power(openings: int) -> float:
    """The mean over a day, in a room at 20 °C."""
    group: dict[str, object] = {
        **{"kind": "cooling", "setpoint_degC": 5.25, "deadband_K": 3.5, "cop": 1.5, "electric_power_W": 90},
        **{"on_time_min": 25, "off_time_min": 75, "cycle_ambient_degC": 20, "noise_variance_K2_per_s": 0},
        "events": [{"per_day": openings, "share_of_daily_energy": 0.00894}],
    }
    fleet: Settings = {"fleet": fleet_of(group), "deviceCount": 2000, "ambientTemperature": 293.15}
    return series("Population", fleet, 8640, output="power").mean()


def fitted(trace: Path) -> tuple[str, str, str]:
    """A day of a real fridge, beside one of the fleet that `thermofleet fit` makes from it."""
    rows = [line.split(";") for line in trace.read_text().splitlines()]
    times = [np.dot([int(part) for part in row[0].split()[1].split(":")], [3600, 60, 1]) for row in rows]
    power = np.interp(np.arange(0, 86_400, 10), times, [float(row[1]) for row in rows])
    running = np.convolve(power > 40, np.ones(13), "same") > 6
    fleet: Settings = {"fleet": thermofleet.fit(trace), "deviceCount": 2000}
    powers, starts = (series("Population", fleet, 8640, output=name) / 2000 for name in ("power", "starts"))
    return (
        f"`{trace.name}`",
        f"{power.mean():.1f} W, {powers.mean():.1f} W",
        f"{np.sum(running[1:] & ~running[:-1])}, {starts[-1]:.1f}",
    )


def main() -> None:
    run = Experiment(__doc__)
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    day, rebound, drift = figure.subplots(1, 3)
    shape = daily_shape()
    day.plot(np.arange(24) + 0.5, shape, label="uk-cold-loads")
    if run.data:
        measured = measured_shape(run.data)
        day.plot(np.arange(24) + 0.5, measured, "o", color="0.5", label="measured")
        rows = [
            ("`uk-cold-loads`", percent(rms(shape - measured))),
            ("A flat line", percent(rms(measured - 1))),
        ]
        run.table(f"cold_loads: daily shape{NEEDS_DATA}", ("Daily shape", "RMS error"), rows)
        run.table(
            f"cold_loads: fitted fridges{NEEDS_DATA}",
            ("Trace", "Mean power: measured, fleet", "Starts a day: measured, fleet"),
            [fitted(run.data / name) for name in ("fridge-a.csv", "fridge-b.csv")],
        )
    day.set(title="A day", xlabel="hour", ylabel="power / daily mean")
    cuts = {f"{hour:02}:00": switch_off(hour) for hour in (4, 9, 13, 18)}
    for label, ratio in cuts.items():
        rebound.plot(np.arange(len(ratio)) / HOUR, ratio, label=label, linewidth=1)
    rebound.set(title="Switched off for 30 minutes", xlabel="hours", ylabel="power / undisturbed")
    run.table(
        "cold_loads: switch-off",
        ("Cut at", "Rebound peak", "Largest gap in the sixth hour"),
        ((at, f"{ratio.max():.2f}", percent(abs(ratio[-HOUR:] - 1).max())) for at, ratio in cuts.items()),
    )
    alike = {"with people": duties(True), "without": duties(False)}
    for (label, lines), colour in zip(alike.items(), ("C0", "black"), strict=True):
        drift.plot(np.arange(lines.shape[1]) / HOUR, lines.T, color=colour, linewidth=0.4)[0].set_label(label)
    drift.set(title="Identical fridges", xlabel="hours", ylabel="duty over 3 hours")
    run.table(
        "cold_loads: drift",
        ("Fridges", "Standard deviation of the duty"),
        ((k, f"{v.std(axis=0).mean():.3f}") for k, v in alike.items()),
    )
    rise = laboratory_power(75) / laboratory_power(0) - 1
    run.table("cold_loads: doors", ("Openings a day", "More energy"), [("75", percent(rise))])
    for axes in figure.axes:
        axes.legend(fontsize=8)
    run.save(figure, "cold-loads")


if __name__ == "__main__":
    main()
