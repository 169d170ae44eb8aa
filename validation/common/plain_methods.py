"""The papers' own methods and devices in plain NumPy. Nothing here uses thermofleet.

The papers show their errors only as plots, so docs/validation.md compares with these. Temperatures are
kelvin above the set-point, capacitances are in kWh/K, and a run gives the on-fraction after each tick.
"""

import math

import numpy as np

TICK_HOURS = 10 / 3600
RESISTANCE = 2.0
# Where a resting and a running device would settle.
SETTLED = np.array([12.0, 12.0 - RESISTANCE * 14])
HALF_BAND = 0.25


def decay(capacitance: np.ndarray) -> np.ndarray:
    """The share of its way to settling that a device goes in a tick."""
    return -np.expm1(-TICK_HOURS / (RESISTANCE * capacitance))


def capacitances(spread: float, count: int) -> np.ndarray:
    """The middles of `count` equal parts of the range 10·(1 ± spread)."""
    return 10 * (1 + spread * (2 * (np.arange(count) + 0.5) / count - 1))


def devices(
    capacitance: np.ndarray, start: np.ndarray, on: np.ndarray, half_band: float, noise: float, ticks: int
) -> np.ndarray:
    """A tick's mode follows from the temperature before it."""
    random, fractions = np.random.default_rng(1), []
    pace, temperature = decay(capacitance).astype(np.float32), start.astype(np.float32)
    resting, cooling = np.float32(SETTLED[0]), np.float32(SETTLED[1] - SETTLED[0])
    for _ in range(ticks):
        following = (temperature > half_band) | (on & (temperature >= -half_band))
        temperature += pace * (resting + cooling * on - temperature)
        if noise:
            temperature += noise * random.standard_normal(len(on), np.float32)
        on = following
        fractions.append(np.count_nonzero(on) / len(on))
    return np.array(fractions)


def synchronised_devices(spread: float, noise: float, count: int, ticks: int) -> np.ndarray:
    """All at the set-point, and half of them running."""
    running = np.arange(count) % 2 == 0
    return devices(capacitances(spread, count), np.zeros(count), running, HALF_BAND, noise, ticks)


def abstraction(capacitance: np.ndarray, noise: float, cells_per_half_band: int, ticks: int) -> np.ndarray:
    """The formal chain, with its transition probabilities averaged over `capacitance`.

    Equal cells reach five half bands either way, and the two outermost also take all that goes beyond.
    """
    half = 5 * cells_per_half_band + 1
    centres = (np.arange(-half, half) + 0.5) * HALF_BAND / cells_per_half_band
    edges = np.concatenate([[-np.inf], (centres[1:] + centres[:-1]) / 2, [np.inf]])
    moves = np.zeros((2, 2 * half, 2 * half))
    for pace in decay(capacitance):
        means = centres + pace * (SETTLED[:, None] - centres)
        moves += np.diff(np.vectorize(math.erf)((edges - means[..., None]) / (noise * math.sqrt(2)))) / 2
    moves /= len(capacitance)
    runs_next = np.array([centres > HALF_BAND, centres > -HALF_BAND])
    mass, fractions = np.zeros((2, 2 * half)), []
    mass[:, half - 1 : half + 1] = 0.25
    for _ in range(ticks):
        resting, running = (np.array([~runs_next[mode], runs_next[mode]]) * mass[mode] for mode in (0, 1))
        mass = resting @ moves[0] + running @ moves[1]
        fractions.append(mass[1].sum())
    return np.array(fractions)


def averaged(spread: float, noise: float, cells_per_half_band: int, ticks: int) -> np.ndarray:
    return abstraction(capacitances(spread, 50 if spread else 1), noise, cells_per_half_band, ticks)


def clustered(spread: float, noise: float, cells_per_half_band: int, count: int, ticks: int) -> np.ndarray:
    clusters = capacitances(spread, count)[:, None]
    return np.mean([abstraction(cluster, noise, cells_per_half_band, ticks) for cluster in clusters], axis=0)


def bins(spread: float, count: int, ticks: int) -> np.ndarray:
    """The noiseless chain over the band alone: devices are even in a bin, and switch as they leave."""
    edges = np.linspace(-HALF_BAND, HALF_BAND, count + 1)
    # Around the cycle: the resting bins from cold to warm, then the running ones from warm to cold.
    speeds = np.concatenate([SETTLED[0] - edges[1:], edges[-2::-1] - SETTLED[1]])
    leaving = decay(capacitances(spread, 1000)).mean() * speeds / (edges[1] - edges[0])
    mass, fractions = np.zeros(2 * count), []
    for middle in ((count - 1) // 2, count // 2):
        mass[[middle, count + middle]] += 0.25
    for _ in range(ticks):
        mass += np.roll(leaving * mass, 1) - leaving * mass
        fractions.append(mass[count:].sum())
    return np.array(fractions)


def resting_devices(capacitance_sd: float, count: int, ticks: int) -> np.ndarray:
    """The diffusion paper's fleet: a band of 1 K, no noise, and all resting with a spread of 0.2 K."""
    random = np.random.default_rng(2)
    capacitance, start = random.normal(10, capacitance_sd, count), random.normal(0, 0.2, count)
    return devices(capacitance, start, np.zeros(count, bool), 0.5, 0.0, ticks)


def diffusion(diffusivity: float, ticks: int, cells: int = 100) -> np.ndarray:
    """That paper's PDE by central differences, with `diffusivity` in K²/h.

    Its boundary conditions make the drift's flux and the diffusion's flux each continuous around the cycle.
    """
    width = 1 / cells
    edges = np.linspace(-0.5, 0.5, cells + 1)
    speeds = np.array([SETTLED[0] - edges, edges[::-1] - SETTLED[1]]) / (RESISTANCE * 10)
    # Each face lies ahead of a cell. The density jumps where the mode changes, by the ratio of the speeds.
    behind = speeds[:, 1:].ravel()
    ahead = np.roll(speeds[:, :-1].ravel(), -1)
    sides = np.diag(behind), np.roll(np.diag(ahead), 1, axis=1)
    flux = (sides[0] + sides[1]) / 2 + diffusivity / width * (sides[0] - sides[1]) / ((behind + ahead) / 2)[
        :, None
    ]
    change = (np.roll(flux, 1, axis=0) - flux) / width * TICK_HOURS
    step = np.linalg.solve(np.eye(2 * cells) - change / 2, np.eye(2 * cells) + change / 2)
    mass, fractions = np.zeros(2 * cells), []
    mass[:cells] = np.exp(-0.5 * ((edges[1:] - width / 2) / 0.2) ** 2)
    mass /= mass.sum()
    for _ in range(ticks):
        mass = step @ mass
        fractions.append(mass[cells:].sum())
    return np.array(fractions)
