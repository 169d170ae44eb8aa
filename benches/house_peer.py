"""The houses of a preset as a Numba loop in single precision; docs/methods/houses.md gives the equations.

What a preset lacks is compiled out of its loop. Temperatures are in °C.
"""

from collections import namedtuple
from collections.abc import Callable

import numba
import numpy as np
from numpy import float32
from peers import between_hours
from preset_laws import FREEZING, Group, hourly, houses, weights
from rivals import HOUR, TICK

ZERO, HALF, ONE = float32(0), float32(0.5), float32(1)
# The joules of tap water that are drawn before the cylinder is recharged.
STORE = float32(7.2e6)

State = namedtuple("State", "air mass drawn on heating charging free_at")
Constants = namedtuple(
    "Constants",
    "outer inner air_step mass_step gains aperture thermal_power shift tap_water "
    "cooling_setpoint heating_setpoint cooling_setback heating_setback cooling_power heating_power",
)


def split_system(outdoor: float) -> tuple[float, float]:
    """The heat and the power, as shares of their rated values."""
    fahrenheit = min(max(1.8 * outdoor + 32, 60), 125)
    return 1.48924533 - 0.00514995 * fahrenheit, 1 + 0.019 * (fahrenheit - 95) / 1.8


def air_source(outdoor: float, sink: float) -> tuple[float, float]:
    """Likewise, with defrosting."""
    rated, cop = (6.08 + lift * (0.000464 * lift - 0.0941) for lift in (28, min(max(sink - outdoor, 15), 75)))
    frost = min(max((5.9 - outdoor) / 3, 0), 1) * min(max(1 + 0.025 * outdoor, 0.5), 1)
    heat = min(max(1 + 0.025 * (outdoor - 7), 0.2), 1.3) * (1 - 0.15 * frost)
    return heat, heat * rated / cop / (1 - 0.1 * frost)


@numba.njit(fastmath=True, inline="always")
def levels_around(profile: np.ndarray, time: float) -> tuple:
    """A setback's level in the hours from three before this one to three after it."""
    at = int(time // HOUR) + 21
    early = profile[at % 24], profile[(at + 1) % 24], profile[(at + 2) % 24], profile[(at + 3) % 24]
    return early + (profile[(at + 4) % 24], profile[(at + 5) % 24], profile[(at + 6) % 24])


@numba.njit(fastmath=True, inline="always")
def level_at(levels: tuple, past_the_hour: float32) -> float32:
    """Comparisons, since an index for each house would keep the loop from being vectorised."""
    level = levels[1] if past_the_hour >= float32(-2 * HOUR) else levels[0]
    level = levels[2] if past_the_hour >= float32(-HOUR) else level
    level = levels[3] if past_the_hour >= ZERO else level
    level = levels[4] if past_the_hour >= float32(HOUR) else level
    level = levels[5] if past_the_hour >= float32(2 * HOUR) else level
    return levels[6] if past_the_hour >= float32(3 * HOUR) else level


def compiled(group: Group, late: float32) -> Callable[..., float32]:
    equipment, sides = group["equipment"], [group.get(name, {}) for name in ("cooling", "heating")]
    cools, heats = (side.get("by") == "device" for side in sides)
    has_furnace, has_tap = sides[1]["by"] == "other", "tap_water" in group
    modulates, has_backup = equipment["drive"] == "inverter", "backup" in equipment
    band, lockout = float32(group["deadband_K"]), np.int32(equipment["lockout_s"] // TICK)
    least, per_kelvin = float32(equipment.get("least_output", 1)), ONE / equipment.get("modulation_K", 1)
    full = float32(max(band / 2, equipment.get("modulation_K", 0) - band / 2))
    per_droop = float32(2 / equipment.get("backup", {}).get("droop_K", 1))
    gains_to_mass, sun_to_mass = group["gains"].get("to_mass", 0.5), group["sun"]["to_mass"]
    gains_profile, sun_profile = weights(group["gains"]), hourly(group["sun"])
    tap_profile = weights(group.get("tap_water", {}))
    cooling_profile, heating_profile = (hourly(side.get("setback", {})).astype(float32) for side in sides)

    @numba.njit(fastmath=True, error_model="numpy")
    def tick(state: State, fixed: Constants, now: np.int32, weather: tuple) -> float32:
        outdoor, sun, cooling_heat, cooling_power, heating_heat, heating_power = weather[:6]
        tap_heat, tap_power, backup = weather[6:]
        time = float(now * TICK)
        gains = between_hours(gains_profile, time + TICK / 2)
        sun = sun * between_hours(sun_profile, time + TICK / 2)
        air_gains, mass_gains = float32(gains * (1 - gains_to_mass)), float32(gains * gains_to_mass)
        air_sun, mass_sun = float32(sun * (1 - sun_to_mass)), float32(sun * sun_to_mass)
        tapped = float32(TICK * between_hours(tap_profile, time + TICK / 2))
        cooling_levels = levels_around(cooling_profile, time)
        heating_levels = levels_around(heating_profile, time)
        past_the_hour, free_at, power = float32(time % HOUR), np.int32(now + lockout), ZERO
        for i in range(len(state.air)):
            air, mass, on, thermal_power = state.air[i], state.mass[i], state.on[i], fixed.thermal_power[i]
            own_time, highest, lowest = past_the_hour - fixed.shift[i], ZERO, fixed.heating_setpoint[i]
            if cools:
                highest = fixed.cooling_setpoint[i]
                highest += fixed.cooling_setback[i] * level_at(cooling_levels, own_time)
            if heats:
                lowest -= fixed.heating_setback[i] * level_at(heating_levels, own_time)
            heating = state.heating[i] if cools and heats else heats
            demand = lowest - air if heating else air - highest

            charging = state.charging[i] if has_tap else False
            level = float32(on & (not charging))
            if modulates:
                level *= least + (ONE - least) * min(max((demand + HALF * band) * per_kelvin, ZERO), ONE)
            heat = level * thermal_power * (heating_heat if heating else -cooling_heat)
            ratings = fixed.heating_power[i] * heating_power, fixed.cooling_power[i] * cooling_power
            watts = level * (ratings[0] if heating else ratings[1])
            if has_backup:
                strip = float32(on & heating) * min(max((demand - full) * per_droop - ONE, ZERO), ONE)
                heat += strip * backup * thermal_power
                watts += strip * backup * thermal_power
            if has_tap:
                charged = float32(charging) * thermal_power * tap_heat * float32(TICK)
                drawn = min(state.drawn[i] + fixed.tap_water[i] * tapped - charged, float32(4) * STORE)
                watts += float32(charging) * fixed.heating_power[i] * tap_power
                state.drawn[i], state.charging[i] = drawn, (charging | (drawn > STORE)) & (drawn >= ZERO)
            power += watts

            inflow = fixed.outer[i] * (outdoor - air) + fixed.inner[i] * (mass - air) + heat
            change = fixed.air_step[i] * (inflow + fixed.gains[i] * air_gains + fixed.aperture[i] * air_sun)
            if has_furnace:
                change = max(change, min(lowest, highest - band) - air)
            into_mass = fixed.inner[i] * (air - mass + late * change)
            into_mass += fixed.gains[i] * mass_gains + fixed.aperture[i] * mass_sun
            state.air[i], state.mass[i] = air + change, mass + fixed.mass_step[i] * into_mass

            reached = demand - change if heating else demand + change
            wanted = (on | (reached > HALF * band)) & (reached >= -HALF * band)
            switches = (wanted != on) & (state.free_at[i] <= now)
            state.on[i] = on ^ switches
            state.free_at[i] = max(state.free_at[i], free_at if switches else np.int32(0))
            if cools and heats:
                state.heating[i] = heating ^ ((demand + demand < lowest - highest) & (not (on | wanted)))
        return power

    return tick


class Houses:
    """They start at their set-points, and so need a run-up."""

    def __init__(self, group: Group, devices: int) -> None:
        drawn, random = houses(group, devices), np.random.default_rng(2)
        lapse = TICK * np.median((drawn["outer"] + drawn["inner"]) / drawn["air_capacity"])
        late = -1 / np.expm1(-lapse) - 1 / lapse
        drawn["inner"] = 1 / (1 / drawn["inner"] + late * TICK / drawn["mass_capacity"])
        drawn["air_step"] = TICK / (drawn["air_capacity"] + late * TICK * (drawn["outer"] + drawn["inner"]))
        drawn["mass_step"] = TICK / drawn["mass_capacity"]
        for side in ("cooling", "heating"):
            drawn[f"{side}_power"] = drawn["thermal_power"] / drawn[f"{side}_cop"]
        self.group, self.tick = group, compiled(group, float32(late))
        self.constants = Constants(*(drawn[name].astype(float32) for name in Constants._fields))
        heats = group["heating"]["by"] == "device"
        air = drawn["heating_setpoint" if heats else "cooling_setpoint"] + random.uniform(
            -0.25, 0.25, devices
        )
        self.state = State(
            air=air.astype(float32),
            mass=air.astype(float32),
            drawn=random.uniform(0, STORE, devices).astype(float32),
            on=np.zeros(devices, bool),
            heating=np.full(devices, heats),
            charging=np.zeros(devices, bool),
            free_at=np.zeros(devices, np.int32),
        )

    def surroundings(self, kelvin: float, sun: float, time: float) -> tuple:
        """What `tick` takes for as long as this weather lasts."""
        outdoor, curve = kelvin - FREEZING, self.group["heating"].get("performance", {"sink_degC": 35})
        heating = air_source(outdoor, curve["sink_degC"] - curve.get("sink_slope", 0) * outdoor)
        backup = self.group["equipment"].get("backup", {"share": 0})
        strip = backup["share"] * (outdoor < backup.get("below_degC", np.inf))
        weather = outdoor, sun, *split_system(outdoor), *heating, *air_source(outdoor, 50), strip
        return tuple(map(float32, weather))
