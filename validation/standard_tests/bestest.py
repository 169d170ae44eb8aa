"""BESTEST's test cell (ASHRAE 140-2020), reduced from its construction to the two masses of a `house`.

The cell is a network: the air, a node for long-wave radiation, and four surfaces with their layers. The
house gets that network's steady loss and gains, and its answer to a swing of one day. No load is fitted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

DAILY = 2 * np.pi / 86_400
# 129.6 m³ of air at 1,650 m, in J/K, and the W/K of half a change an hour.
AIR = 129.6 * 0.829 * 1.2 * 1005
INFILTRATION = AIR * 0.5 / 3600
GAINS, RADIANT_SHARE = 200.0, 0.6
# 4·ε·σ·T³ in W/m²K, for an emittance of 0.9: indoors, and between 11 °C and the sky.
RADIATION, SKY_RADIATION = 5.2, 4.3
# Yearly means of the standard's example programs: the sky's kelvins below the air, and the sun in kWh/m².
SKY_DEPRESSION = 15.6
SOUTH, NORTH, EAST, WEST, HORIZONTAL = 1352, 440, 1048, 951, 1666
WALL_SUN = (9.6 * SOUTH + 21.6 * NORTH + 16.2 * (EAST + WEST)) / 63.6
ABSORPTANCE = 0.6
# The window's optics, as means over all angles.
WINDOW_AREA, TRANSMITTED, IN_OUTER_PANE, IN_INNER_PANE = 12.0, 0.601, 0.110, 0.073

# Thickness in m, conductivity in W/mK and capacity in J/m³K.
Layer = tuple[float, float, float]
SIDING, PANE, GAP = (0.009, 0.14, 530 * 900), (0.003048, 1.0, 2470 * 750), (0.012, 0.012 * 5.208, 0)
ROOF = [(0.010, 0.16, 950 * 840), (0.1118, 0.04, 12 * 840), (0.019, 0.14, 530 * 900)]
LIGHT_WALL = [(0.012, 0.16, 950 * 840), (0.066, 0.04, 12 * 840), SIDING]
HEAVY_WALL = [(0.1, 0.51, 1400 * 1000), (0.0615, 0.04, 10 * 1400), SIDING]
LIGHT_FLOOR = [(0.025, 0.14, 650 * 1200), (1.003, 0.04, 0)]
HEAVY_FLOOR = [(0.08, 1.13, 1400 * 1000), (1.007, 0.04, 0)]


@dataclass(frozen=True)
class Surface:
    area: float
    layers: Sequence[Layer]  # from the inside
    convection: float  # W/m²K inside
    outer_film: float  # W/m²K outside, with radiation
    sky_view: float
    sun_inside: float  # absorbed over the whole surface, in W for each W/m² on the south wall
    sun_outside: float  # the same, but on each m²

    def conduction(self, frequency: float) -> tuple[complex, complex]:
        """The W that enter it from the room for each K on its inner face, and that leave for each outside."""
        chain = np.eye(2, dtype=complex)
        for thickness, conductivity, capacity in [*self.layers, (1, self.outer_film, 0)]:
            resistance = thickness / conductivity
            depth = np.sqrt(1j * frequency * resistance * capacity * thickness)
            shape = np.sinh(depth) / depth if depth else 1
            chain = chain @ [
                [np.cosh(depth), resistance * shape],
                [depth**2 * shape / resistance, np.cosh(depth)],
            ]
        return self.area * chain[1, 1] / chain[0, 1], self.area / chain[0, 1]


def surfaces(heavy: bool) -> list[Surface]:
    """The shares of the transmitted sun leave out the 3.5 % that goes back through the window."""
    sun, absorbed = WINDOW_AREA * TRANSMITTED, ABSORPTANCE / SOUTH
    return [
        Surface(63.6, HEAVY_WALL if heavy else LIGHT_WALL, 2.2, 21.6, 0.5, 0.156 * sun, absorbed * WALL_SUN),
        Surface(48, ROOF, 1.8, 21.8, 1, 0.167 * sun, absorbed * HORIZONTAL),
        Surface(48, HEAVY_FLOOR if heavy else LIGHT_FLOOR, 2.2, 5.2, 0, 0.642 * sun, 0),
        Surface(WINDOW_AREA, [PANE, GAP, PANE], 2.4, 17.8, 0.5, WINDOW_AREA * IN_INNER_PANE, IN_OUTER_PANE),
    ]


def heat_to_air(cell: list[Surface], frequency: float) -> np.ndarray:
    """The W that the surfaces give the air: for 1 K in the air, 1 W/m² of sun, the gains, and the sky."""
    areas = np.array([surface.area for surface in cell])
    shares, convection = areas / areas.sum(), areas * [surface.convection for surface in cell]
    # No surface sees itself, so its link to the common node is the stronger for its share.
    radiation = RADIATION * areas / (1 - shares)
    inward, through = np.array([surface.conduction(frequency) for surface in cell]).T
    balance = np.diag(convection + radiation + inward) - np.outer(radiation, radiation) / radiation.sum()
    sources = [
        (
            to_air,
            surface.sun_inside + conductance * surface.sun_outside / surface.outer_film,
            GAINS * RADIANT_SHARE * share,
            -conductance * surface.sky_view * SKY_RADIATION * SKY_DEPRESSION / surface.outer_film,
        )
        for surface, to_air, conductance, share in zip(cell, convection, through, shares, strict=True)
    ]
    return convection @ np.linalg.solve(balance, sources) - [convection.sum(), 0, 0, 0]


@dataclass(frozen=True)
class House:
    """In W/K, J/K, m² and W. The sky's cold is `sky` kelvins, to be added to the outdoor temperature."""

    outer: float
    inner: float
    mass: float
    aperture: float
    sun_to_mass: float
    gains: float
    sky: float

    @staticmethod
    def derived(heavy: bool) -> "House":
        steady, daily = heat_to_air(surfaces(heavy), 0).real, heat_to_air(surfaces(heavy), DAILY)
        outer = INFILTRATION - steady[0]
        # What a daily swing of the air takes beyond the steady loss is a resistance and a capacity in series.
        impedance = 1 / (steady[0] - daily[0])
        inner, mass = 1 / impedance.real, -1 / (DAILY * impedance.imag)
        # The share through the mass that comes nearest to the daily sun's damping and delay.
        lag = 1 / (1 + 1j * DAILY * mass / inner)
        to_mass = min(1.0, ((daily[1] / steady[1] - 1) / (lag - 1)).real)
        gains = GAINS * (1 - RADIANT_SHARE) + steady[2]
        return House(outer, inner, mass, steady[1], to_mass, gains, steady[3] / outer)
