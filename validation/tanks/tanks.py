"""Layered tanks beside OCHRE's tank and ELCAP's measurements."""

import numpy as np
from experiment import SYNCHRONISED, Experiment, Settings, fleet_of, percent, rms, series
from figures import NEEDS_DATA
from seasons import DAY, FREEZING, Weather, columns, hourly, simulate

LITRES, HOT, INLET, FLOW = 200.0, 53.0, 12.0, 6.4
WINTER = np.array([month < 3 or month >= 9 for month in range(12)])


def outlet() -> np.ndarray:
    """The °C of each litre that a tank gives with its supply cut, from the heat that it loses."""
    tank = {
        "kind": "tank",
        "volume_L": LITRES,
        "loss_W_per_K": 0.05,
        "setpoint_degC": HOT,
        "deadband_K": 6,
        "element_kW": 4.5,
        "room": {"unheated_degC": 20},
        "inlet": {"mean_degC": INLET},
        "draws": {"flow_L_per_min": FLOW, "timetable": [{"start_min": 0, "litres": 400}]},
    }
    settings: Settings = {"fleet": fleet_of(tank), "deviceCount": 1, "timeStep": 60 / FLOW, "voltage": 0.0}
    mean = series("Population", {**SYNCHRONISED, **settings}, 300, output="meanTemperature") - FREEZING
    return INLET - LITRES * np.diff(mean, prepend=HOT)


def seasons() -> dict[str, np.ndarray]:
    """The mean day of `storage-tanks` in kW, from the middle of each month of a made-up year."""
    days = []
    for month in range(12):
        weather = Weather.made_up(11 - 9 * np.cos(np.pi * month / 6), 8, 0, 12)
        settings: Settings = {"fleet": "storage-tanks", "deviceCount": 8192, "timeStep": 30.0}
        start = round(15 + 30.4 * month) * DAY
        days.append(hourly(simulate(settings, weather, start, DAY, lead=0, outputs=["power"])["power"]))
    kilowatts = np.array(days) / 1e3
    return {"winter": kilowatts[WINTER].mean(axis=0), "summer": kilowatts[~WINTER].mean(axis=0)}


def main() -> None:
    run = Experiment(__doc__)
    layered, ours = outlet(), seasons()
    mixed = INLET + (HOT - INLET) * np.exp(-np.arange(len(layered)) / LITRES)
    rows = [
        (
            "Litres above 40 °C from a 200 L tank that is switched off",
            f"{np.sum(layered >= 40)}",
            "about 170",
        ),
        ("`storage-tanks`: kWh a day", f"{(ours['winter'] + ours['summer']).sum() / 2:.1f}", "8.0"),
        ("Its winter over its summer", f"{ours['winter'].sum() / ours['summer'].sum():.2f}", "1.28"),
    ]
    run.table("tanks: figures", ("Quantity", "Ours", "Reference"), rows)
    lines = {"fully mixed": mixed, "two layers": layered}
    run.plot("tanks-outlet", {"A tank drawn at 6.4 L/min": lines}, len(layered) / FLOW / 60, "outlet, °C")
    if run.data:
        table, panels = columns(run.data / "reference/wh-elcap.csv"), {}
        for season, day in ours.items():
            week = 5 * table[f"{season}_weekday_kW"].astype(float) + 2 * table[f"{season}_weekend_kW"].astype(
                float
            )
            panels[season] = {"ELCAP": week / week.mean(), "storage-tanks": day / day.mean()}
        errors = [(season, percent(rms(np.subtract(*shapes.values())))) for season, shapes in panels.items()]
        run.table(f"tanks: ELCAP{NEEDS_DATA}", ("Season", "RMS error of the daily shape"), errors)
        run.plot("tanks-elcap", panels, 23, "power / mean")


if __name__ == "__main__":
    main()
