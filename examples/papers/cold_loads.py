"""British cold loads: their daily shape, the switch-off experiment, and identical fridges drifting apart."""

from pathlib import Path

import numpy as np
from experiment import Experiment, Settings, rms, table
from matplotlib.figure import Figure

BRITAIN: Settings = {"fleet": "uk-cold-loads", "ambientTemperature": 283.15, "timeStep": 30.0}
HOUR = 120


def daily_shape(run: Experiment) -> np.ndarray:
    """The second day's hourly power over its mean."""
    power = run.series("Population", {**BRITAIN, "deviceCount": 50_000}, 48 * HOUR, output="power")
    hourly = power[24 * HOUR :].reshape(24, HOUR).mean(axis=1)
    return hourly / hourly.mean()


def measured_shape(data: Path) -> np.ndarray:
    rows = np.loadtxt(data / "uk-cold-appliances.csv", delimiter=",", skiprows=1, usecols=range(3, 27))
    return (rows / rows.mean(axis=1, keepdims=True)).mean(axis=0)


def switch_off(run: Experiment, hour: int) -> np.ndarray:
    """Power over that of an undisturbed fleet, for the six hours from a cut of 30 minutes."""
    fleet = {**BRITAIN, "deviceCount": run.scaled(100_000)}
    ticks, cut = (hour + 6) * HOUR, range(hour * HOUR, hour * HOUR + HOUR // 2)
    disturbed = run.series(
        "Population", fleet, ticks, lambda tick: {"voltage": float(tick not in cut)}, "power"
    )
    return (disturbed / run.series("Population", fleet, ticks, output="power"))[hour * HOUR :]


def duties(run: Experiment, people: bool) -> np.ndarray:
    """The duty of each of 40 identical fridges over the last three hours, through a day."""
    group: dict[str, object] = {
        **{"kind": "cooling", "setpoint_degC": 3.5, "deadband_K": 3, "cop": 1.5, "electric_power_W": 90},
        **{"on_time_min": 30, "off_time_min": 60, "cycle_ambient_degC": 20, "noise_variance_K2_per_s": 0},
    }
    if people:
        group["room"] = {"unheated_degC": {"uniform": [18, 22]}}
        group["events"] = [{"per_day": {"uniform": [40, 60]}, "share_of_daily_energy": 0.004}]
    fleet = {**BRITAIN, "ambientTemperature": 293.15, "fleet": run.fleet_file(group), "deviceCount": 1}
    each = [run.series("Population", {**fleet, "firstDevice": n}, 27 * HOUR) for n in range(run.scaled(40))]
    return np.array([np.convolve(on, np.ones(3 * HOUR) / (3 * HOUR), "valid") for on in each])


def main() -> None:
    run = Experiment(__doc__)
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    day, rebound, drift = figure.subplots(1, 3)
    shape = daily_shape(run)
    day.plot(np.arange(24) + 0.5, shape, label="uk-cold-loads")
    if run.data:
        measured = measured_shape(run.data)
        day.plot(np.arange(24) + 0.5, measured, "o", color="0.5", label="measured")
        rows = [("preset", f"{rms(shape - measured):.1%}"), ("flat", f"{rms(measured - 1):.1%}")]
        table(("Daily shape", "RMS error"), rows)
    day.set(title="A day", xlabel="hour", ylabel="power / daily mean")
    cuts = {f"{hour:02}:00": switch_off(run, hour) for hour in (4, 9, 13, 18)}
    for label, ratio in cuts.items():
        rebound.plot(np.arange(len(ratio)) / HOUR, ratio, label=label, linewidth=1)
    rebound.set(title="Switched off for 30 minutes", xlabel="hours", ylabel="power / undisturbed")
    table(
        ("Cut at", "Rebound peak", "Largest gap in the sixth hour"),
        ((at, f"{ratio.max():.2f}", f"{abs(ratio[-HOUR:] - 1).max():.1%}") for at, ratio in cuts.items()),
    )
    alike = {"with people": duties(run, True), "without": duties(run, False)}
    for (label, lines), colour in zip(alike.items(), ("C0", "black"), strict=True):
        drift.plot(np.arange(lines.shape[1]) / HOUR, lines.T, color=colour, linewidth=0.4)[0].set_label(label)
    drift.set(title="Identical fridges", xlabel="hours", ylabel="duty over 3 hours")
    table(("Fridges", "Spread of duty"), ((k, f"{v.std(axis=0).mean():.3f}") for k, v in alike.items()))
    for axes in figure.axes:
        axes.legend(fontsize=8)
    run.save(figure, "cold-loads")


if __name__ == "__main__":
    main()
