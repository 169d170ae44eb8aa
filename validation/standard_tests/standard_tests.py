"""A house in BESTEST's cases, and the presets' tanks in the draws of the US efficiency test."""

import json
from pathlib import Path

import numpy as np
from bestest import AIR, House
from experiment import PRESETS, SYNCHRONISED, Experiment, Settings, fleet_of, percent
from figures import NEEDS_DATA
from matplotlib.figure import Figure
from seasons import DAY, FREEZING, HOUR, Weather, columns, simulate
from thermofleet import Unit

# Whether the cell is heavy, and the kelvins by which its heating is set back.
CASES = {"600": (False, 0.0), "640": (False, 10.0), "900": (True, 0.0), "940": (True, 10.0)}
HEATING, COOLING = 20.0, 27.0
# The standard's ramp from 07:00 to 08:00 is taken at its mean.
NIGHT = [1.0] * 7 + [0.5] + [0.0] * 15 + [1.0]
# An inverter stands in for the ideal plant. The cell has so little air that a narrower band needs a shorter
# tick, or the loop would swing.
KILOWATTS, BAND, TICK = 8.0, 0.5, 10.0
# The master's step through a year, and the run-up.
STEP, LEAD = 900.0, 7 * DAY

SETPOINT, INLET, ROOM, FLOW = 51.7, 14.4, 19.7, 6.44
WATER = 4180.0
# Minutes and litres, with the daily volume of the test's medium pattern.
Draws = list[tuple[float, float]]
MADE_UP_DRAWS: Draws = [(0, 50), (60, 40), (300, 10), (600, 40), (720, 18), (900, 20), (1020, 30)]


def loads(case: str, weather: Weather, days: int, step: float) -> np.ndarray:
    """The kW of heating, or of cooling if negative, at the end of each step."""
    heavy, setback = CASES[case]
    house = House.derived(heavy)
    group = {
        "kind": "house",
        "resistance_K_per_kW": 1e3 / house.outer,
        "capacitance_kWh_per_K": AIR / 3.6e6,
        "mass": {"capacitance_kWh_per_K": house.mass / 3.6e6, "resistance_K_per_kW": 1e3 / house.inner},
        "gains": {"mean_kW": house.gains / 1e3, "to_mass": 0},
        "sun": {"aperture_m2": house.aperture, "to_mass": house.sun_to_mass},
        "deadband_K": BAND,
        # The output is least at the band's inner edge, so that is where the set-points belong.
        "cooling": {"by": "device", "setpoint_degC": COOLING + BAND / 2, "cop": 1},
        "heating": {
            "by": "device",
            "setpoint_degC": HEATING - BAND / 2,
            "cop": 1,
            "setback": {"depth_K": setback, "hourly": NIGHT},
        },
        "equipment": {"drive": "inverter", "least_output": 0.05, "thermal_power_kW": KILOWATTS},
    }
    settings: Settings = {"fleet": fleet_of(group), "deviceCount": 1, "timeStep": TICK}
    times = np.r_[np.arange(-LEAD, 0, STEP), np.arange(0, days * DAY, step)]
    sizes = np.diff(times, append=days * DAY)
    inputs = weather.at(times + sizes / 2) + [house.sky, 0]
    unit = Unit("Population", settings, start=-LEAD)
    rows = []
    for (temperature, sun), size in zip(inputs.tolist(), sizes.tolist(), strict=True):
        unit.step(size, ambientTemperature=temperature, solarIrradiance=sun)
        rows.append((unit["power"], unit["meanTemperature"]))
    watts, air = np.array(rows)[times >= 0].T
    return watts / 1e3 * np.sign(FREEZING + (HEATING + COOLING) / 2 - air)


def plain_loads(case: str, weather: Weather, days: int) -> np.ndarray:
    """The same by Euler's method on the two equations, under an ideal thermostat."""
    heavy, setback = CASES[case]
    house, tick = House.derived(heavy), 30.0
    times = np.arange(-LEAD, days * DAY, tick)
    air, mass, supplied = HEATING, HEATING, []
    for time, (outdoor, sun) in zip(times.tolist(), weather.at(times).tolist(), strict=True):
        from_mass, sunshine = house.inner * (mass - air), house.aperture * sun
        from_outside = house.outer * (outdoor - FREEZING + house.sky - air)
        free = air + tick / AIR * (
            from_outside + from_mass + house.gains + (1 - house.sun_to_mass) * sunshine
        )
        mass += tick / house.mass * (house.sun_to_mass * sunshine - from_mass)
        air = min(max(free, HEATING - setback * NIGHT[int(time // HOUR) % 24]), COOLING)
        supplied.append((air - free) * AIR / tick / 1e3)
    return np.array(supplied)[times >= 0]


def means(kilowatts: np.ndarray) -> np.ndarray:
    """The mean kW of heating and of cooling."""
    return np.array([kilowatts.clip(min=0).mean(), abs(kilowatts.clip(max=0).mean())])


def describe_cells(run: Experiment) -> None:
    rows = []
    for name, heavy in (("600, 640", False), ("900, 940", True)):
        house = House.derived(heavy)
        values = (1e3 / house.outer, AIR / 3.6e6, 1e3 / house.inner, house.mass / 3.6e6, house.aperture)
        rows.append((name, *(f"{value:#.3g}" for value in (*values, house.sun_to_mass, house.sky))))
    header = ("Cases", "R, K/kW", "C, kWh/K", "Rₘ, K/kW", "Cₘ, kWh/K", "Aperture, m²", "`to_mass`", "Sky, K")
    run.table("standard_tests: cells", header, rows)


def cells_on_a_made_up_day(run: Experiment) -> None:
    # A cold night and a strong sun, so that the light cell is both heated and cooled.
    weather, rows, panels = Weather.made_up(-4, 16, 900, 10), [], {}
    for case in CASES:
        plain, ours = plain_loads(case, weather, 1), loads(case, weather, 1, TICK)
        pairs = zip(24 * means(ours), 24 * means(plain), strict=True)
        rows.append((case, *(f"{value:.1f}" for pair in pairs for value in pair)))
        panels[f"Case {case}"] = {
            name: line.reshape(96, -1).mean(axis=1)
            for name, line in (("plain solution", plain), ("Population", ours))
        }
    header = ("Case", "Heating, kWh", "Plain solution", "Cooling, kWh", "Plain solution")
    run.table("standard_tests: made-up day", header, rows)
    run.plot("standard-tests-day", panels, 24, "heating less cooling, kW")


def cells_in_denver(run: Experiment, data: Path) -> None:
    hours, limits = columns(data / "denver-south.csv"), columns(data / "building-bestest.csv")
    middles = hours["outdoor_degC"].astype(float)
    weather = Weather((middles + np.roll(middles, -1)) / 2, hours["south_wall_W_per_m2"].astype(float))
    figure, rows = Figure(figsize=(10, 3), layout="constrained"), []
    panels = dict(zip(("heating", "cooling"), figure.subplots(1, 2), strict=True))
    for case in CASES:
        megawatt_hours = 8.76 * means(loads(case, weather, 365, STEP))
        for (load, axes), ours in zip(panels.items(), megawatt_hours, strict=True):
            (row,) = np.flatnonzero((limits["case"] == case) & (limits["quantity"] == f"annual_{load}_MWh"))
            low, high, least, most = (
                float(limits[name][row])
                for name in ("accept_low", "accept_high", "programs_min", "programs_max")
            )
            outside = max(1 - ours / low, ours / high - 1)
            verdict = percent(outside) if outside > 0 else "no"
            ranges = f"{low:.2f} to {high:.2f}", f"{least:.2f} to {most:.2f}"
            rows.append((f"{case}, {load}", f"{ours:.2f}", *ranges, verdict))
            marks = (
                axes.bar(case, high - low, 0.6, low, color="0.85"),
                axes.bar(case, most - least, 0.25, least, color="0.6"),
                *axes.plot(case, ours, "o", color="C0"),
            )
            axes.set(title=f"A year's {load}", xlabel="case", ylabel="MWh", ylim=(0, 7.5))
    panels["heating"].legend(marks, ("acceptance limits", "six programs", "Population"), fontsize=8)
    header = ("Case", "Ours, MWh", "Acceptance limits", "Six programs", "Outside the limits")
    run.table(f"standard_tests: BESTEST{NEEDS_DATA}", header, rows)
    run.save(figure, "standard-tests-bestest")


def median(value: object) -> object:
    """A part of a fleet file with each uniform law at its middle."""
    if not isinstance(value, dict):
        return value
    return sum(value["uniform"]) / 2 if "uniform" in value else {key: median(value[key]) for key in value}


def rate(preset: str, draws: Draws) -> tuple[float, dict[str, np.ndarray]]:
    """Heat delivered over electricity in a day that starts with a hot tank, and that day's outputs."""
    (tank,) = map(median, json.loads((PRESETS / f"{preset}.json").read_text(encoding="utf-8"))["groups"])
    assert isinstance(tank, dict)
    # The test scales its result to the heat of its litres at the set-point. Taps that mix draw just that.
    mixed = tank["draws"]["mixed_to_degC"]
    dilution = (SETPOINT - INLET) / (mixed - INLET)
    timetable = [{"start_min": start, "litres": litres * dilution} for start, litres in draws]
    tank |= {
        "setpoint_degC": SETPOINT,
        "room": {"unheated_degC": ROOM},
        "inlet": {"mean_degC": INLET},
        "draws": {"mixed_to_degC": mixed, "flow_L_per_min": FLOW * dilution, "timetable": timetable},
    }
    settings = {**SYNCHRONISED, "fleet": fleet_of(tank), "deviceCount": 1, "initialOnFraction": 0.0}
    still, outputs = Weather.made_up(ROOM, 0, 0, 12), ("power", "meanTemperature")
    day = simulate({**settings, "timeStep": TICK}, still, 0, DAY, step=TICK, lead=0, outputs=outputs)
    stored = WATER * tank["volume_L"] * (day["meanTemperature"][-1] - FREEZING - SETPOINT)
    electricity = day["power"].sum() * TICK - stored / tank.get("compressor", {"cop": 1})["cop"]
    return WATER * (SETPOINT - INLET) * sum(litres for _, litres in draws) / electricity, day


def tanks(run: Experiment, name: str, draws: Draws) -> dict[str, dict[str, np.ndarray]]:
    rows, days = [], {}
    for preset, published in (("storage-tanks", "0.92 to 0.95"), ("heat-pump-tanks", "2.2 to 3.8")):
        efficiency, days[preset] = rate(preset, draws)
        rows.append((f"`{preset}`", f"{efficiency:#.3g}", published))
    run.table(f"standard_tests: {name}", ("Median tank of", "Efficiency", "Published ratings"), rows)
    return days


def main() -> None:
    run = Experiment(__doc__)
    describe_cells(run)
    cells_on_a_made_up_day(run)
    days = tanks(run, "made-up draws", MADE_UP_DRAWS)
    if run.data:
        cells_in_denver(run, run.data / "reference")
        table = columns(run.data / "reference/wh-uef-draws.csv")
        medium = np.c_[table["start_min"], table["litres"]][table["pattern"] == "medium"].astype(float)
        days = tanks(run, f"UEF{NEEDS_DATA}", medium.tolist())
    figure = Figure(figsize=(10, 3), layout="constrained")
    power, water = figure.subplots(1, 2)
    for preset, day in days.items():
        hours = np.linspace(0, 24, len(day["power"]))
        power.plot(hours, day["power"] / 1e3, linewidth=1, label=preset)
        water.plot(hours, day["meanTemperature"] - FREEZING, linewidth=1)
    power.set(title="Power", xlabel="hours", ylabel="kW")
    water.set(title="Mean of the water", xlabel="hours", ylabel="°C")
    power.legend(fontsize=8)
    run.save(figure, "standard-tests-tanks")


if __name__ == "__main__":
    main()
