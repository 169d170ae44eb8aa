"""The tanks of a preset as a Numba loop in single precision; docs/methods/tanks.md gives the equations.

What a preset lacks is compiled out of its loop. Temperatures are in kelvin above each tank's set-point.
"""

from collections import namedtuple
from collections.abc import Callable

import numba
import numpy as np
from numpy import float32
from peers import between_hours
from preset_laws import FREEZING, Group, inlet, tanks, weights
from rivals import DAY, TICK

ZERO, ONE = float32(0), float32(1)
UPPER, LOWER, UPPER_DROP, SHARPNESS = float32(0.25), float32(0.75), float32(8), float32(8)
# The kelvin-litres that a watt gives in a tick.
PER_WATT = TICK / 4180

State = namedtuple("State", "lower upper pending on upper_calls free_at chance random")
Constants = namedtuple("Constants", "per_litre loss setpoint room half_band usage compressor compressor_heat")


@numba.njit(fastmath=True, inline="always")
def heat_factor(kelvin: float32) -> float32:
    return min(max(ONE + float32(0.018) * kelvin, float32(0.3)), float32(1.8))


@numba.njit(fastmath=True)
def draw_chances(chance: np.ndarray, random: np.random.Generator) -> None:
    """A loop of its own, since a draw in the tick's loop would keep that from being vectorised."""
    for i in range(len(chance)):
        chance[i] = random.random(dtype=float32)


def compiled(group: Group) -> Callable[..., float32]:
    draws, has_compressor = group["draws"], "compressor" in group
    element, lockout = float32(1e3 * group["element_kW"]), np.int32(group.get("lockout_s", 0) // TICK)
    has_lockout, flow = bool(lockout), float32(draws["flow_L_per_min"] * TICK / 60)
    # The chances of a bath, of that or washing, and of any draw.
    profiles = np.cumsum([kind["per_day"] * weights(kind) * TICK / DAY for kind in draws["kinds"]], axis=0)
    bath, washing, tap = (float32(kind["litres"]) for kind in draws["kinds"])

    @numba.njit(fastmath=True, error_model="numpy")
    def tick(state: State, fixed: Constants, now: np.int32, surroundings: tuple) -> float32:
        cold_water, mixed, room_excess, room_factor = surroundings
        baths = float32(between_hours(profiles[0], (now + 0.5) * TICK))
        washes = float32(between_hours(profiles[1], (now + 0.5) * TICK))
        taps = float32(between_hours(profiles[2], (now + 0.5) * TICK))
        draw_chances(state.chance, state.random)
        free_at, power = np.int32(now + lockout), ZERO
        for i in range(len(state.lower)):
            chance, usage = state.chance[i], fixed.usage[i]
            begun = tap if chance < usage * taps else ZERO
            begun = washing if chance < usage * washes else begun
            pending = state.pending[i] + (bath if chance < usage * baths else begun)
            litres = min(pending, flow)
            state.pending[i] = pending - litres

            lower, upper, on, calls = state.lower[i], state.upper[i], state.on[i], state.upper_calls[i]
            half_band, per_litre, cold = (
                fixed.half_band[i],
                fixed.per_litre[i],
                cold_water - fixed.setpoint[i],
            )
            in_lower, in_upper = max(lower - cold, ZERO), max(upper - cold, float32(1e-6))
            taken = litres * per_litre * min(in_upper, mixed)
            rising = min(in_upper, in_lower * SHARPNESS, max(in_lower, half_band - cold))
            from_lower = min(taken * rising / in_upper, in_lower * LOWER)
            from_upper = min(taken - from_lower, in_upper * UPPER)

            to_upper = float32(on & calls) * element
            if has_compressor:
                factor = room_factor * heat_factor(float32(50) - lower - fixed.setpoint[i])
                to_lower = float32(on) * fixed.compressor_heat[i] * factor
                power += float32(on) * fixed.compressor[i] + to_upper
            else:
                to_lower = float32(on) * element - to_upper
                power += to_lower + to_upper
            warming, room = per_litre * float32(PER_WATT), fixed.room[i] + room_excess
            new_lower = lower + (to_lower * warming - from_lower) / LOWER + fixed.loss[i] * (room - lower)
            new_upper = upper + (to_upper * warming - from_upper) / UPPER + fixed.loss[i] * (room - upper)
            excess = max(new_lower - new_upper, ZERO)
            state.lower[i], state.upper[i] = new_lower - excess * UPPER, new_upper + excess * LOWER

            switches = on != ((on | (lower < -half_band)) & (lower <= half_band))
            if has_lockout:
                switches &= state.free_at[i] <= now
                state.free_at[i] = max(state.free_at[i], free_at if switches else np.int32(0))
            state.on[i] = on ^ switches
            state.upper_calls[i] = (calls | (upper < -UPPER_DROP)) & (upper <= ZERO)
        return power

    return tick


class Tanks:
    """They start hot, and so need a run-up."""

    def __init__(self, group: Group, devices: int) -> None:
        drawn, random = tanks(group, devices), np.random.Generator(np.random.SFC64(2))
        self.group, self.tick, self.median_room = group, compiled(group), np.median(drawn["room"])
        drawn |= {
            "per_litre": 1 / drawn["litres"],
            "loss": drawn["loss"] * PER_WATT / drawn["litres"],
            "room": drawn["room"] - drawn["setpoint"],
            "half_band": drawn["deadband"] / 2,
            "compressor_heat": drawn["compressor"] * drawn["cop"],
        }
        self.constants = Constants(*(drawn[name].astype(float32) for name in Constants._fields))
        self.state = State(
            lower=(drawn["half_band"] * random.uniform(-1, 1, devices)).astype(float32),
            upper=drawn["half_band"].astype(float32),
            pending=np.zeros(devices, float32),
            on=np.zeros(devices, bool),
            upper_calls=np.zeros(devices, bool),
            free_at=np.zeros(devices, np.int32),
            chance=np.zeros(devices, float32),
            random=random,
        )

    def surroundings(self, kelvin: float, sun: float, time: float) -> tuple:
        """What `tick` takes for as long as this weather lasts."""
        cold = inlet(self.group, time)
        excess = self.group["room"]["outdoor_coupling"] * (kelvin - FREEZING - 10)
        factor = heat_factor(float32(self.median_room + excess - 20))
        return tuple(map(float32, (cold, self.group["draws"]["mixed_to_degC"] - cold, excess, factor)))
