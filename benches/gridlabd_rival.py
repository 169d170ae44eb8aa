"""A preset's devices in GridLAB-D, as a rival of `rivals.py`. The arguments are PRESET DEVICES START.

The weather, gains, set-points and mean draws are held at those of the start. A house has no climate, windows,
humidity or fan, which ours lack too; its gains and its sun come in through one ZIPload. A tank heats only
if it stands in a house, so each has one that is neither heated nor cooled.
"""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import gridlabd
import numpy as np
from house_peer import air_source, split_system
from preset_laws import FREEZING, Group, group_of, hourly, houses, inlet, tanks, weights
from rivals import DAY, HOUR, TICK, Rival, Turn, serve

BTU_PER_HOUR, RANKINE, GALLON = 0.293_071_07, 1.8, 3.785_412
HEAD = """
#set minimum_timestep={tick}
#set threadcount=1
#set warn=0
#set show_progress=0
#set suppress_repeat_messages=1
clock {{ timezone UTC0; starttime '{start}'; stoptime '{stop}'; }}
module residential {{ implicit_enduses NONE; default_outdoor_temperature {outdoor}; }}
"""


def fahrenheit(celsius: float) -> float:
    return RANKINE * celsius + 32


def block(kind: str, properties: dict[str, object], child: str = "") -> str:
    return f"object {kind} {{ {' '.join(f'{key} {value};' for key, value in properties.items())} {child} }};"


def house_blocks(group: Group, count: int, start: int, outdoor: float, sun: float) -> Iterator[str]:
    """The ratings hold where GridLAB-D's curves are 1: cooling at 35 °C, and heating at 8.3 °C."""
    drawn, hour, random = houses(group, count), start % DAY // HOUR, np.random.default_rng(2)
    side, sign = ("heating", -1) if group["heating"]["by"] == "device" else ("cooling", 1)
    heat, power = air_source(outdoor, 35) if side == "heating" else split_system(outdoor)
    band, per_kelvin = group["deadband_K"], 1 / (BTU_PER_HOUR * RANKINE)
    for values in zip(*drawn.values(), strict=True):
        home = dict(zip(drawn, values, strict=True))
        setpoint = home[f"{side}_setpoint"]
        setpoint += sign * home[f"{side}_setback"] * hourly(group[side]["setback"])[hour]
        gains = home["gains"] * weights(group["gains"])[hour]
        gains += home["aperture"] * sun * hourly(group["sun"])[hour]
        properties: dict[str, object] = {
            "envelope_UA": home["outer"] * per_kelvin,
            "airchange_per_hour": 1e-6,
            "air_heat_capacity": home["air_capacity"] * per_kelvin / HOUR,
            "mass_heat_capacity": home["mass_capacity"] * per_kelvin / HOUR,
            "mass_heat_coeff": home["inner"] * per_kelvin,
            "thermostat_deadband": band * RANKINE,
            "thermostat_cycle_time": group["equipment"]["lockout_s"],
            "cooling_system_type": "ELECTRIC",
            "heating_system_type": "HEAT_PUMP" if side == "heating" else "GAS",
            "auxiliary_system_type": "NONE",
            "fan_type": "NONE",
            "use_latent_heat": "FALSE",
            "include_fan_heatgain": "FALSE",
            "cooling_setpoint": 110,
            "heating_setpoint": 40,
            f"{side}_setpoint": fahrenheit(setpoint),
            f"design_{side}_capacity": home["thermal_power"] * heat / BTU_PER_HOUR,
            f"{side}_COP": home[f"{side}_cop"] * heat / power,
            "air_temperature": fahrenheit(setpoint + band * random.uniform(-0.5, 0.5)),
            "mass_temperature": fahrenheit(setpoint + 0.5 * gains / home["inner"]),
        }
        load: dict[str, object] = {"base_power": gains / 1e3, "power_fraction": 1, "power_pf": 1}
        yield block("house", properties, block("ZIPload", load | {"heatgain_fraction": 1}))


def tank_blocks(group: Group, count: int, start: int) -> Iterator[str]:
    drawn, hour, random = tanks(group, count), start % DAY // HOUR, np.random.default_rng(2)
    cold, draws = inlet(group, start), group["draws"]
    litres_a_day = sum(kind["per_day"] * kind["litres"] * weights(kind)[hour] for kind in draws["kinds"])
    for values in zip(*drawn.values(), strict=True):
        tank = dict(zip(drawn, values, strict=True))
        hot_share = (draws["mixed_to_degC"] - cold) / (tank["setpoint"] - cold)
        properties: dict[str, object] = {
            "heat_mode": "ELECTRIC",
            "tank_volume": tank["litres"] / GALLON,
            "tank_UA": tank["loss"] / (BTU_PER_HOUR * RANKINE),
            "heating_element_capacity": group["element_kW"],
            "tank_setpoint": fahrenheit(tank["setpoint"]),
            "thermostat_deadband": min(tank["deadband"] * RANKINE, 10),
            "inlet_water_temperature": fahrenheit(cold),
            "water_demand": tank["usage"] * litres_a_day * hot_share / GALLON / 1440,
            "temperature": fahrenheit(tank["setpoint"] + tank["deadband"] * random.uniform(-0.5, 0.5)),
        }
        shell: dict[str, object] = {"heating_system_type": "NONE", "cooling_system_type": "NONE"}
        yield block("house", shell, block("waterheater", properties))


def loaded(preset: str, count: int, start: int, kelvin: float, sun: float) -> Rival:
    group, now, outdoor = group_of(preset), datetime(2009, 1, 1) + timedelta(seconds=start), kelvin - FREEZING
    if group["kind"] == "house":
        blocks, reading = house_blocks(group, count, start, outdoor, sun), ("house", "hvac_load")
    else:
        blocks, reading = tank_blocks(group, count, start), ("waterheater", "actual_load")
    head = HEAD.format(tick=TICK, start=now, stop=now + timedelta(days=2), outdoor=fahrenheit(outdoor))
    Path("fleet.glm").write_text(head + "\n".join(blocks) + "\n")
    # The usual class works in another process, whose time would not be ours to read.
    simulator = gridlabd.DirectGridLabD()
    simulator.load("fleet.glm")

    def turn(ticks: int, _kelvin: float, _sun: float) -> Turn:
        nonlocal now
        # One call is its quickest way: it then leaves out any tick in which nothing switches.
        now += timedelta(seconds=ticks * TICK)
        before = time.process_time()
        simulator.step_to(now.isoformat())
        seconds = time.process_time() - before
        loads = simulator.get_properties_by_class(*reading).values()
        return Turn(seconds, 1e3 * sum(float(load.split()[0]) for load in loads) / count)

    return turn


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        serve(lambda kelvin, sun: loaded(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), kelvin, sun))
