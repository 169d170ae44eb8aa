"""The default fleet's equations in NumPy and in Numba, in single precision as in Population."""

import numba
import numpy as np

TIME_STEP = 10.0
# Temperatures are in kelvin above the set-point.
AMBIENT, HALF_BAND = np.float32(12), np.float32(0.25)


@numba.njit(fastmath=True)
def quiet_tick(
    temperature: np.ndarray, on: np.ndarray, decay: np.ndarray, span: np.ndarray, rated: np.ndarray
) -> np.float32:
    power = np.float32(0)
    for i in range(len(temperature)):
        old = temperature[i]
        temperature[i] = old + decay[i] * (AMBIENT - np.float32(on[i]) * span[i] - old)
        on[i] = (on[i] | (old > HALF_BAND)) & (old >= -HALF_BAND)
        power += np.float32(on[i]) * rated[i]
    return power


@numba.njit(fastmath=True)
def add_noise(temperature: np.ndarray, noise: np.float32, random: np.random.Generator) -> None:
    """A loop of its own, since a draw in the tick's loop would keep that from being vectorised."""
    for i in range(len(temperature)):
        temperature[i] += noise * np.float32(random.standard_normal())


@numba.njit(fastmath=True)
def triad(target: np.ndarray, first: np.ndarray, second: np.ndarray) -> None:
    """Moves the bytes that a tick of Population moves, three numbers in and one out, and does little else."""
    for i in range(len(target)):
        target[i] += first[i] * second[i]


@numba.njit(fastmath=True)
def between_hours(profile: np.ndarray, time: float) -> float:
    """With the 24 values joined by straight lines between the hours' middles."""
    hours = time / 3600 + 23.5
    before, after = profile[int(hours) % 24], profile[(int(hours) + 1) % 24]
    return before + (after - before) * (hours % 1)


class Peer:
    """The arrays of a fleet, and a tick on them in either library. A tick returns the power in W."""

    def __init__(self, devices: int, noise_variance: float) -> None:
        self.random = np.random.Generator(np.random.SFC64(1))
        resistance, capacitance, heat, temperature = (
            self.random.uniform(low, high, devices)
            for low, high in ((1.5, 2.5), (8, 12), (10.5, 17.5), (-HALF_BAND, HALF_BAND))
        )
        self.decay = -np.expm1(-TIME_STEP / 3600 / (resistance * capacitance)).astype(np.float32)
        self.span = (resistance * heat).astype(np.float32)
        self.rated = (1000 * heat / 2.5).astype(np.float32)
        self.temperature = temperature.astype(np.float32)
        self.on = self.random.random(devices) < AMBIENT / self.span
        self.noise = np.float32(np.sqrt(noise_variance * TIME_STEP))
        self.scratch = np.empty(devices, np.float32)

    def numba_tick(self) -> float:
        power = quiet_tick(self.temperature, self.on, self.decay, self.span, self.rated)
        if self.noise:
            add_noise(self.temperature, self.noise, self.random)
        return float(power)

    def numpy_tick(self) -> float:
        change = np.multiply(self.on, self.span, out=self.scratch)
        np.subtract(AMBIENT, change, out=change)
        change -= self.temperature
        change *= self.decay
        self.on |= self.temperature > HALF_BAND
        self.on &= self.temperature >= -HALF_BAND
        self.temperature += change
        if self.noise:
            self.random.standard_normal(dtype=np.float32, out=change)
            change *= self.noise
            self.temperature += change
        return float(np.multiply(self.on, self.rated, out=change).sum())
