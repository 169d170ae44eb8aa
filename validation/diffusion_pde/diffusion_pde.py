"""The diffusion-advection model against simulated devices, and the identification of its parameters."""

import numpy as np
import plain_methods
from experiment import IDENTICAL, Experiment, Settings, fleet_of, percent, rms, series
from thermofleet import Unit

TRUTH = {"inverseTimeConstant": 1 / 72_000, "netCooling": 15.5, "diffusivity": 0.0145 / 3600}
DENSITIES = ["onDensityLow", "onDensityHigh"]
SLOPES = ["onSlopeLow", "onSlopeHigh"]
PDE: Settings = {"method": "diffusion-advection"}


def papers_fleet(capacitance_sd: float, count: int) -> Settings:
    group = {"kind": "cooling", "setpoint_degC": 20, "deadband_K": 1, "thermal_power_kW": 14, "cop": 2.5}
    group |= {"resistance_K_per_kW": 2, "noise_variance_K2_per_s": 0}
    group["capacitance_kWh_per_K"] = {"normal": {"mean": 10, "sd": capacitance_sd}}
    start = {"steadyStart": False, "initialOnFraction": 0.0, "initialTemperatureSpread": 0.2}
    return {"fleet": fleet_of(group), "deviceCount": count, **start}


def identify(unit: str, plant_settings: Settings, noise: float) -> np.ndarray:
    """Each estimate over its true value, and the excitation, after each tick; the guesses are 40 % low."""
    guesses = {f"initial{name[0].upper()}{name[1:]}": 0.6 * value for name, value in TRUTH.items()}
    shared = {name: plant_settings[name] for name in ("fleet", "deviceCount")}
    random, history = np.random.default_rng(1), []
    plant = Unit(unit, plant_settings)
    identifier = Unit("Identifier", {**shared, **guesses})
    for _ in range(3600):
        identifier["measuredPower"] = plant["measuredPower"]
        # As in the paper: noise on the density, whose peak is 2.6 per K, at points 0.02 K apart.
        edge, inside = 2.6 * noise * random.standard_normal((2, 2))
        errors = [*edge, *((inside - edge) / 0.02 * [1, -1])]
        for name, error in zip(DENSITIES + SLOPES, errors, strict=True):
            identifier[name] = plant[name] + error
        plant.step(10)
        identifier.step(10)
        history.append(
            [*(identifier[name] / value for name, value in TRUTH.items()), identifier["excitation"]]
        )
    return np.array(history)


def amplitude_kept(fleet: Settings) -> float:
    """The swing of pure transport in its eleventh cycle over that in its first."""
    period = 7200 * np.log(16.5 / 15.5 * 12.5 / 11.5)
    line = series("PdeAggregate", {**fleet, **PDE, "diffusivity": 0.0}, int(12 * period))
    first, last = (np.ptp(line[int(cycle * period) :][: int(period)]) for cycle in (0.5, 10.5))
    return last / first


def order(settings: Settings) -> float:
    """How fast the result settles as the cells are halved."""
    coarse, middle, fine = (
        series("PdeAggregate", {**settings, "cellsPerHalfBand": cells}, 1000) for cells in (80, 160, 320)
    )
    return float(np.log2(rms(coarse - middle) / rms(middle - fine)))


def main() -> None:
    run = Experiment(__doc__)
    ticks, panels = 3600, {}
    mixed, alike = (papers_fleet(sd, 50_000) for sd in (1, 0))
    for title, fleet, diffusivity in (
        ("mixed, β = 0.0145", mixed, 0.0145 / 3600),
        ("identical, β = 0", alike, 0.0),
    ):
        model = series("PdeAggregate", {**fleet, **PDE, "diffusivity": diffusivity}, ticks)
        panels[title] = {"50,000 devices": series("Population", fleet, ticks), "PDE": model}
    with_diffusion, without = (f"{rms(np.subtract(*lines.values())):.4f}" for lines in panels.values())
    plain = plain_methods.diffusion(0.0145, ticks) - plain_methods.resting_devices(1, 50_000, ticks)
    run.table(
        "diffusion_pde: errors",
        ("Devices", "β, K²/h", "Ours against `Population`", "The paper's PDE against NumPy devices"),
        [
            ("C normal (10, 1)", "0.0145", with_diffusion, f"{rms(plain):.4f}"),
            ("Identical", "0", without, ""),
        ],
    )
    bunched = {**alike, **PDE, "initialTemperatureSpread": 0.1}
    noisy = {**IDENTICAL, "steadyStart": False, "initialOnFraction": 0.0, "initialTemperatureSpread": 0.05}
    schemes: dict[str, Settings] = {
        "with diffusion": bunched,
        "with β = 0": {**bunched, "diffusivity": 0.0},
        "of `fokker-planck`": {**noisy, "noiseVariance": 2e-5, "method": "fokker-planck"},
    }
    run.table(
        "diffusion_pde: scheme",
        ("Check", "Result"),
        [
            ("Amplitude left after ten cycles with β = 0", percent(amplitude_kept(alike))),
            *((f"Order of accuracy {name}", f"{order(scheme):.2f}") for name, scheme in schemes.items()),
        ],
    )
    run.plot("diffusion-pde", panels, ticks / 360, "on-fraction")

    exact = {**alike, **PDE, "diffusivity": TRUTH["diffusivity"]}
    histories = {
        "the PDE": identify("PdeAggregate", exact, 0),
        "the PDE, 1 % noise": identify("PdeAggregate", exact, 0.01),
        "1,000 devices": identify("Population", {**mixed, "deviceCount": 1000}, 0),
        "100,000 devices": identify("Population", {**mixed, "deviceCount": 100_000}, 0),
    }
    rows = [
        (name, *(f"{100 * (ratio - 1):+.1f} %" for ratio in end[:3]), f"{end[3]:.3f}")
        for name, (*_, end) in histories.items()
    ]
    run.table("diffusion_pde: identification", ("Signals from", "α", "b", "β", "`excitation`"), rows)
    lines = {
        name: {"true": np.ones(2), **dict(zip("αbβ", np.clip(history.T, -0.5, 2.5), strict=False))}
        for name, history in histories.items()
    }
    run.plot("identification", lines, ticks / 360, "estimate / true")


if __name__ == "__main__":
    main()
