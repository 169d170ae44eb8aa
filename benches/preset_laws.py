"""The devices of a preset, drawn with NumPy from the laws in its file. Powers are in W and heat in J."""

import json
from pathlib import Path
from typing import Any

import numpy as np

PRESETS = Path(__file__).parents[1] / "src/fleet/presets"
FREEZING = 273.15

Group = dict[str, Any]
Devices = dict[str, np.ndarray]


def group_of(preset: str) -> Group:
    (group,) = json.loads((PRESETS / f"{preset}.json").read_text())["groups"]
    return group


def hourly(part: Group) -> np.ndarray:
    return np.array(part.get("hourly", [1] * 24), float)


def weights(part: Group) -> np.ndarray:
    return hourly(part) / hourly(part).mean()


class Sampler:
    def __init__(self, count: int) -> None:
        self.count, self.random = count, np.random.default_rng(1)

    def __call__(self, law: float | Group) -> np.ndarray:
        if not isinstance(law, dict):
            return np.full(self.count, float(law))
        ((name, terms),) = law.items()
        if name == "uniform":
            return self.random.uniform(terms[0], terms[1], self.count)
        normal = self.random.standard_normal(2 * self.count + 100)
        if name == "normal":
            values = terms["mean"] + terms["sd"] * normal
        else:
            variance = np.log1p((terms["sd"] / terms["mean"]) ** 2)
            values = terms["mean"] * np.exp(np.sqrt(variance) * normal - variance / 2)
        return values[(terms["min"] <= values) & (values <= terms["max"])][: self.count]


def houses(group: Group, count: int) -> Devices:
    draw, sizing = Sampler(count), group["equipment"]["sizing"]
    size, reluctance = draw(group["size"]), draw({"uniform": [0, 1]})
    drawn = {
        "outer": 1e3 * size / draw(group["resistance_K_per_kW"]),
        "inner": 1e3 * size / draw(group["mass"]["resistance_K_per_kW"]),
        "air_capacity": 3.6e6 * size * draw(group["capacitance_kWh_per_K"]),
        "mass_capacity": 3.6e6 * size * draw(group["mass"]["capacitance_kWh_per_K"]),
        "gains": 1e3 * size * draw(group["gains"]["mean_kW"]),
        "aperture": size * draw(group["sun"]["aperture_m2"]),
        "shift": 3600 * draw(group["schedule_shift_h"]),
        "tap_water": 1e3 / 24 * draw(group.get("tap_water", {}).get("kWh_per_day", 0)),
    }
    for name in ("cooling", "heating"):
        side = group.get(name, {"setpoint_degC": 100})
        setback = side.get("setback", {"share": 0, "depth_K": 0})
        drawn[f"{name}_setpoint"] = draw(side["setpoint_degC"])
        drawn[f"{name}_setback"] = draw(setback["depth_K"]) * (reluctance < setback["share"])
        drawn[f"{name}_cop"] = draw(side.get("cop", 1))
    drawn["cooling_setpoint"] = drawn["cooling_setpoint"].clip(
        drawn["heating_setpoint"] + group["deadband_K"]
    )
    if "cooling" in group:
        load = drawn["outer"] * (sizing["design_degC"] - drawn["cooling_setpoint"])
        load += drawn["gains"] + drawn["aperture"] * sizing["design_sun_W_per_m2"]
    else:
        load = drawn["outer"] * (drawn["heating_setpoint"] - sizing["design_degC"])
    return drawn | {"thermal_power": load * draw(sizing["factor"])}


def tanks(group: Group, count: int) -> Devices:
    draw, compressor = Sampler(count), group.get("compressor", {})
    return {
        "litres": draw(group["volume_L"]),
        "loss": draw(group["loss_W_per_K"]),
        "setpoint": draw(group["setpoint_degC"]),
        "deadband": draw(group["deadband_K"]),
        "room": draw(group["room"]["unheated_degC"]),
        "usage": draw(group["draws"]["household"]),
        "compressor": draw(compressor.get("electric_power_W", 0)),
        "cop": draw(compressor.get("cop", 1)),
    }


def inlet(group: Group, time: float) -> float:
    """The cold water, °C."""
    days = time // 86_400 + 1 - group["inlet"]["coldest_day"]
    return group["inlet"]["mean_degC"] - group["inlet"]["swing_K"] * np.cos(2 * np.pi * days / 365)
