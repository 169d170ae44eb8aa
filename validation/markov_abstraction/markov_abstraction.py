"""The Markov abstraction and the dead-band bins against simulated devices, from a synchronised start."""

import numpy as np
import plain_methods
from experiment import IDENTICAL, SYNCHRONISED, Experiment, Settings, rms, series

TICKS, DEVICES = 2160, 100_000


def markov(cells: int, clusters: int = 1) -> Settings:
    return {"cellsPerHalfBand": cells, "clusters": clusters}


def bins(count: int) -> Settings:
    return {"method": "bins", "binCount": count}


# The noise's variance in K²/s, the spread of the capacitance, and the models.
CASES: dict[str, tuple[float, float, dict[str, Settings]]] = {
    "σ = 0.032": (1e-4, 0.0, {"l = 7": markov(7), "5 bins": bins(5)}),
    "σ = 0.0032": (1e-6, 0.0, {"l = 70": markov(70), "l = 7": markov(7), "70 bins": bins(70)}),
    "C in [8, 12]": (1e-4, 0.2, {"averaged": markov(10), "5 clusters": markov(10, 5), "6 bins": bins(6)}),
    "C in [2, 18]": (1e-4, 0.8, {"averaged": markov(10), "20 clusters": markov(10, 20), "7 bins": bins(7)}),
}


def papers_method(model: Settings, spread: float, noise: float) -> np.ndarray:
    if "binCount" in model:
        return plain_methods.bins(spread, int(model["binCount"]), TICKS)
    cells, clusters = int(model["cellsPerHalfBand"]), int(model["clusters"])
    if clusters > 1:
        return plain_methods.clustered(spread, noise, cells, clusters, TICKS)
    return plain_methods.averaged(spread, noise, cells, TICKS)


def main() -> None:
    run = Experiment(__doc__)
    panels, rows = {}, []
    for case, (variance, spread, models) in CASES.items():
        fleet = {**IDENTICAL, **SYNCHRONISED, "noiseVariance": variance, "capacitanceSpread": spread}
        truth = series("Population", {**fleet, "deviceCount": DEVICES}, TICKS)
        noise = (10 * variance) ** 0.5
        plain_truth = plain_methods.synchronised_devices(spread, noise, DEVICES, TICKS)
        panels[case] = {"100,000 devices": truth}
        for name, model in models.items():
            panels[case][name] = line = series("MarkovAggregate", {**fleet, **model}, TICKS)
            errors = line - truth, line - plain_truth, papers_method(model, spread, noise) - plain_truth
            rows.append((case, name, *(f"{rms(error):.4f}" for error in errors)))
    header = (
        "Ours against `Population`",
        "Ours against NumPy devices",
        "The paper's method against NumPy devices",
    )
    run.table("markov_abstraction: errors", ("Case", "Model", *header), rows)
    run.plot("markov-abstraction", panels, TICKS / 360, "on-fraction")


if __name__ == "__main__":
    main()
