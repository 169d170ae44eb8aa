"""A fleet as a Gymnasium environment. It needs the extra `gym`."""

from __future__ import annotations

import copy
import math
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native, _values
from ._command import CommandLine
from ._errors import Error
from ._tables import SETTABLE
from ._unit import Unit

try:
    import gymnasium
except ImportError as error:
    raise ImportError("thermofleet.gym needs Gymnasium; install thermofleet[gym]") from error

__all__ = ["FleetEnv"]

Vector = NDArray[np.float32]

HOUR, DAY = 3600.0, 86_400.0
# For each task: the step and the episode in s, and the command with its value at an action of 1.
TASKS = {"tracking": (10.0, HOUR, "switchProbability"), "prices": (300.0, DAY, "setpointOffset")}
FULL_ACTION = {"switchProbability": 0.1, "setpointOffset": 1.0}
# No observation lies further from 0.
BOUND = 10.0


class FleetEnv(gymnasium.Env[Vector, Vector]):
    """An agent broadcasts one command to a `Population`, to follow a request or to buy power cheaply.

    The baseline is a twin of the fleet, with the same devices and noise, that is left alone. Powers are seen
    as shares of the installed power, and prices as shares of their mean size.

    Observation: the power, the baseline, the share of devices running, the mean temperature above the twin's
    in K, the ambient above 20 °C in tens of K, the sun in kW/m², and the sine and cosine of the time of day.
    Then for tracking the request above the baseline, and for prices those of now and the next 23 hours.

    Reward: for tracking, minus the size of the error at the step's end. For prices, the step's saving against
    the twin. Both lose `discomfort` times the square of the mean temperature above the twin's.

    `info` has the time, and the power, the baseline and the request or the price in SI. An episode is
    truncated, and never terminates.
    """

    def __init__(
        self,
        task: Literal["tracking", "prices"] | None = None,
        *,
        step: _values.Length | None = None,
        episode: _values.Length | None = None,
        command: Literal["switchProbability", "setpointOffset"] | None = None,
        full_action: float | None = None,
        discomfort: float = 0.02,
        render_mode: None = None,
        **study: object,
    ) -> None:
        """
        task: By default "prices" if there are `prices`, and otherwise "tracking".
        step, episode: By default 10 s and an hour for tracking, and 5 minutes and a day for prices.
        command: The input that the action sets: by default switchProbability for tracking, and
            setpointOffset for prices.
        full_action: Its value at an action of 1; by default 0.1, or 1 K.
        study: The keywords of `thermofleet.run`, such as `fleet`, `weather`, `start` and `deviceCount`. Each
            episode is a random part of the study's `duration`, with other devices unless there is a `seed`.
            Without a `powerRequest`, each draws a smooth one within 20 % of the baseline. Without `prices`,
            a kWh costs 0.3 from 16:00 to 21:00 and otherwise 0.1.
        """
        self.task = task or ("tracking" if study.get("prices") is None else "prices")
        _check_choice("task", self.task, list(TASKS))
        usual_step, usual_episode, usual_command = TASKS[self.task]
        self.command = command or usual_command
        _check_choice("command", self.command, list(FULL_ACTION))
        if render_mode is not None:
            raise Error(f"render_mode is {render_mode!r}, but a fleet has no picture; plot what info holds")
        self.full_action = FULL_ACTION[self.command] if full_action is None else float(full_action)
        self.discomfort = float(discomfort)
        self.step_size = _native.seconds("step", _values.text("step", usual_step if step is None else step))
        length = _native.seconds(
            "episode", _values.text("episode", usual_episode if episode is None else episode)
        )

        self._settings, self._signals, self._of_baseline = _prepare(study, self.step_size)
        available = len(self._signals["time"]) - 1
        self.steps = max(1, round(length / self.step_size))
        if self.steps > available and (episode is not None or available == 0):
            raise Error(f"an episode of {length:g} s does not fit in the study; give a longer duration")
        self.steps = min(self.steps, available)
        if self.task == "prices":
            hours = self._signals["time"] % DAY / HOUR
            prices = self._signals.setdefault("price", np.where((hours >= 16) & (hours < 21), 0.3, 0.1))
            self._usual_price = float(np.abs(prices).mean()) or 1.0
        self._inputs = [name for name in self._signals if name not in ("time", "price", "powerRequest")]
        # Also refuses bad settings now, and not at the first reset.
        all_running = self._fleet_at(0, {"steadyStart": False, "initialOnFraction": 1.0})
        all_running[self.command] = self.full_action
        self.installed_power = all_running["power"] or 1.0

        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (1,), np.float32)
        size = 8 + (24 if self.task == "prices" else 1)
        self.observation_space = gymnasium.spaces.Box(-BOUND, BOUND, (size,), np.float32)
        self._first = self._row = -1

    def _inputs_at(self, row: int) -> dict[str, object]:
        return {name: self._signals[name][row] for name in self._inputs}

    def _fleet_at(self, row: int, more: dict[str, object]) -> Unit:
        tick = {"timeStep": min(self.step_size, 10.0)}
        return Unit(
            "Population",
            tick | self._settings | self._inputs_at(row) | more,
            start=self._signals["time"][row],
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        random = self.np_random
        self._first = self._row = int(random.integers(len(self._signals["time"]) - self.steps))
        #: The episode's devices, to read any other output from.
        self.fleet = self._fleet_at(self._row, {"seed": self._settings.get("seed", random.integers(2**31))})
        self._twin = copy.copy(self.fleet)
        if "powerRequest" in self._signals:
            self._requests = self._signals["powerRequest"][self._first :][: self.steps + 1]
        else:
            times = self.step_size * np.arange(self.steps + 1)
            periods, phases = random.uniform(200, 1500, (3, 1)), random.uniform(0, math.tau, (3, 1))
            waves = np.sin(math.tau * times / periods + phases).sum(axis=0) * np.minimum(1, times / 120)
            self._requests = 0.2 * np.clip(waves / 2, -1, 1)
        return self._observe()

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if self._row < 0 or self._row == self._first + self.steps:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset")
        if np.size(action) != 1:
            raise Error(f"the action has {np.size(action)} values, but must have one")
        inputs = self._inputs_at(self._row)
        command = self.full_action * float(np.clip(np.ravel(action)[0], -1, 1))
        self.fleet.step(self.step_size, {**inputs, self.command: command})
        self._twin.step(self.step_size, inputs)
        self._row += 1
        observation, info = self._observe()
        above = info["power"] - info["baseline"]
        if self.task == "tracking":
            # What was asked when the agent chose.
            gain = -abs(above - self._request(self._row - 1))
        else:
            gain = -above * self._signals["price"][self._row - 1] / self._usual_price
        warmth = self.fleet["meanTemperature"] - self._twin["meanTemperature"]
        reward = float(gain / self.installed_power - self.discomfort * warmth**2)
        return observation, reward, False, self._row == self._first + self.steps, info

    def _request(self, row: int) -> float:
        is_share = self._of_baseline or "powerRequest" not in self._signals
        return float(self._requests[row - self._first]) * (self._twin["power"] if is_share else 1.0)

    def _observe(self) -> tuple[Vector, dict[str, Any]]:
        fleet, row = self.fleet, self._row
        info = {"time": fleet.time, "power": fleet["power"], "baseline": self._twin["power"]}
        angle = math.tau * fleet.time / DAY
        values = [
            info["power"] / self.installed_power,
            info["baseline"] / self.installed_power,
            fleet["onFraction"],
            fleet["meanTemperature"] - self._twin["meanTemperature"],
            (fleet["ambientTemperature"] - 293.15) / 10,
            fleet["solarIrradiance"] / 1000,
            math.sin(angle),
            math.cos(angle),
        ]
        if self.task == "tracking":
            info["request"] = self._request(row)
            values.append(info["request"] / self.installed_power)
        else:
            prices = self._signals["price"]
            info["price"] = float(prices[row])
            ahead = row + np.rint(np.arange(24) * HOUR / self.step_size).astype(int)
            values.extend(prices.take(ahead, mode="clip") / self._usual_price)
        return np.clip(values, -BOUND, BOUND).astype(np.float32), info


def _check_choice(name: str, value: object, choices: list[str]) -> None:
    if value not in choices:
        raise Error(f"{name} is {value!r}, which is unknown; {_native.nearest(str(value), choices)}")


def _prepare(
    study: dict[str, object], step: float
) -> tuple[dict[str, object], dict[str, NDArray[np.float64]], bool]:
    """The fleet's constant settings, its signals at every step, and whether a request is of the baseline."""
    line = CommandLine("run")
    line.keywords = [name for name in line.keywords if name not in ("unit", "every", "seeds", "output")]
    line.study(None, study)
    facts, signals = line.watch(lambda words: line.session.sample(words, step))
    settings: dict[str, object] = {}
    for name, value in facts["settings"]:
        if name == "powerRequest":
            signals[name] = np.full_like(signals["time"], value)
        elif name != "prices":
            # A dictionary's file is gone by the next episode.
            settings[name] = study.get(name, value) if name in SETTABLE and SETTABLE[name].is_file else value
    return settings, signals, "powerRequest" in facts["of_baseline"]


gymnasium.register("thermofleet/Fleet-v0", entry_point="thermofleet.gym:FleetEnv")
