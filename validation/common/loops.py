"""Closed loops that several cases run, and the signals that they follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from experiment import ROOT, Settings
from seasons import Weather
from thermofleet import Unit

FAST: Settings = {"timeStep": 2.0}
TRACKING = ("one-step", "predictive", "switching")
PRICES = ROOT / "examples/signals/prices.csv"
JULY_13 = 193 * 86400.0
SHARES = ("onShare", "offShare")
WEATHER = ["ambientTemperature", "solarIrradiance"]


def made_up_signal() -> np.ndarray:
    """Two hours at 2 s like a fast regulation signal: smoothed noise, neutral in energy, and often at ±1."""
    lags = np.arange(900)
    kernel = lags * np.exp(-lags / 15) / 15**2 - lags * np.exp(-lags / 120) / 120**2
    wave = np.convolve(np.random.default_rng(1).standard_normal(3600), kernel / np.linalg.norm(kernel))
    # Rounded, so that no platform's last bits reach the loop.
    return np.clip(0.8 * wave[:3600], -1, 1).round(4)


@dataclass
class Trace:
    """Values at the beginning of each tick. `response` is the power above the baseline, as a share of it."""

    response: np.ndarray
    outputs: Mapping[str, np.ndarray]
    baseline: float


def jacobi(
    request: np.ndarray,
    both: Settings,
    of_controller: Settings,
    extra_delay: int = 0,
    inputs: Callable[[int], Settings] = lambda _: {},
    record: tuple[str, ...] = (),
    start: float = 0.0,
) -> Trace:
    """Population and Controller.

    The request and the baseline are the true fleet's, whatever `of_controller` tells the controller.
    """
    fleet = Unit("Population", both, start=start)
    controller = Unit("Controller", {**both, **of_controller}, start=start)
    truth = Unit("Estimator", both, start=start)
    baseline, step = truth["baselinePower"], fleet["timeStep"]
    wires = ["measuredPower", *(SHARES if of_controller.get("useDistribution") else [])]
    on_the_way: list[Settings] = [{}] * extra_delay
    response, rows = [], []
    for tick, share in enumerate(request):
        response.append(fleet["power"] / baseline - 1)
        rows.append(
            [(fleet if name in ("starts", "meanTemperature") else controller)[name] for name in record]
        )
        on_the_way.append({name: controller[name] for name in ("setpointOffset", "binSwitchProbability")})
        controller.step(
            step, {name: fleet[name] for name in wires} | {"powerRequest": share * baseline, **inputs(tick)}
        )
        fleet.step(step, on_the_way.pop(0))
    return Trace(np.array(response), dict(zip(record, np.array(rows).T, strict=True)), baseline)


def follow(
    settings: Settings,
    weather: Weather,
    start: float,
    shares: np.ndarray,
    outputs: tuple[str, ...] = ("power", "baselinePower"),
    unit: str = "VirtualPowerPlant",
) -> np.ndarray:
    """Each output at the beginning of each tick, under a request of `shares` of the baseline."""
    step = float(settings["timeStep"])
    inputs = weather.at(start + step * np.arange(len(shares))).tolist()
    plant = Unit(unit, {**dict(zip(WEATHER, inputs[0], strict=True)), **settings}, start=start)
    rows = []
    for (temperature, sun), share in zip(inputs, shares.tolist(), strict=True):
        rows.append([plant[name] for name in outputs])
        if "baselinePower" in outputs:
            plant["powerRequest"] = share * plant["baselinePower"]
        plant.step(step, ambientTemperature=temperature, solarIrradiance=sun)
    return np.array(rows).T
