"""One house or tank in OCHRE, as a rival of `rivals.py`. The arguments are PRESET START.

The house is OCHRE's sample home in Denver's weather, with only its envelope, heating and cooling.
The tank has two layers like ours, the preset's mean sizes and its mean flow.
"""

import sys
import time
from datetime import datetime, timedelta
from pathlib import Path

import ochre
import pandas as pd
from preset_laws import group_of, inlet, tanks
from rivals import TICK, Rival, Turn, serve

DEFAULTS = Path(ochre.__file__).parent / "defaults"
UPGRADES = {"central-air": "up00", "ducted-heat-pumps": "up11"}
DURATION = timedelta(hours=4)


def house(preset: str, common: dict[str, object]) -> tuple[ochre.Simulator, list[ochre.Simulator]]:
    dwelling = ochre.Dwelling(
        hpxml_file=str(DEFAULTS / f"Input Files/bldg0112631-{UPGRADES[preset]}.xml"),
        hpxml_schedule_file=str(DEFAULTS / "Input Files/bldg0112631_schedule.csv"),
        weather_file=str(DEFAULTS / "Weather/USA_CO_Denver.Intl.AP.725650_TMY3.epw"),
        **common,
    )
    kept = [each for each in dwelling.equipment.values() if each.end_use.startswith("HVAC")]
    dwelling.sub_simulators = [*kept, dwelling.envelope]
    return dwelling, kept


def tank(preset: str, start: int, common: dict[str, object]) -> tuple[ochre.Simulator, list[ochre.Simulator]]:
    group = group_of(preset)
    mean = {name: values.mean() for name, values in tanks(group, 10_000).items()}
    flow = sum(kind["per_day"] * kind["litres"] for kind in group["draws"]["kinds"]) / 1440
    surroundings = {
        "Water Heating (L/min)": flow,
        "Zone Temperature (C)": mean["room"],
        "Mains Temperature (C)": inlet(group, start),
    }
    times = pd.date_range(str(common["start_time"]), periods=DURATION.seconds // TICK, freq=f"{TICK}s")
    properties = {
        "Setpoint Temperature (C)": mean["setpoint"] + mean["deadband"] / 2,
        "Deadband Temperature (C)": mean["deadband"],
        "Tank Volume (L)": mean["litres"],
        "Tank Height (m)": 1.2,
        "UA (W/K)": mean["loss"],
        "Capacity (W)": 1e3 * group["element_kW"],
    }
    heater = ochre.ElectricResistanceWaterHeater(
        schedule=pd.DataFrame(surroundings, times), **properties, **common
    )
    return heater, [heater]


def loaded(preset: str, start: int) -> Rival:
    common: dict[str, object] = {
        "start_time": datetime(2018, 1, 1) + timedelta(seconds=start),
        "time_res": timedelta(seconds=TICK),
        "duration": DURATION,
        "verbosity": 0,
        "save_results": False,
        "seed": 1,
    }
    simulator, appliances = house(preset, common) if preset in UPGRADES else tank(preset, start, common)

    def turn(ticks: int, _kelvin: float, _sun: float) -> Turn:
        kilowatts, before = 0.0, time.process_time()
        for _ in range(ticks):
            simulator.update()
            kilowatts += sum(each.electric_kw for each in appliances)
        return Turn(time.process_time() - before, 1e3 * kilowatts / ticks)

    return turn


if __name__ == "__main__":
    serve(lambda _kelvin, _sun: loaded(sys.argv[1], int(sys.argv[2])))
