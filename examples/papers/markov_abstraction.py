"""The Markov abstraction and the dead-band bins against simulated devices, from a synchronised start."""

from experiment import IDENTICAL, SYNCHRONISED, Experiment, Settings, rms, table


def markov(cells: int, clusters: int = 1) -> Settings:
    return {"cellsPerHalfBand": cells, "clusters": clusters}


def bins(count: int) -> Settings:
    return {"method": "bins", "binCount": count}


CASES: dict[str, tuple[Settings, dict[str, Settings]]] = {
    "σ = 0.032": ({}, {"l = 7": markov(7), "5 bins": bins(5)}),
    "σ = 0.0032": (
        {"noiseVariance": 1e-6},
        {"l = 70": markov(70), "l = 7, refined": markov(7), "70 bins": bins(70)},
    ),
    "C in [8, 12]": (
        {"capacitanceSpread": 0.2},
        {"averaged": markov(10), "5 clusters": markov(10, 5), "6 bins": bins(6)},
    ),
    "C in [2, 18]": (
        {"capacitanceSpread": 0.8},
        {"averaged": markov(10), "20 clusters": markov(10, 20), "7 bins": bins(7)},
    ),
}


def main() -> None:
    run = Experiment(__doc__)
    ticks, panels, rows = run.scaled(2160), {}, []
    for case, (differences, models) in CASES.items():
        fleet = {**IDENTICAL, **SYNCHRONISED, **differences, "deviceCount": 100_000}
        truth = run.series("Population", fleet, ticks)
        lines = {
            name: run.series("MarkovAggregate", {**fleet, **model}, ticks) for name, model in models.items()
        }
        rows += [(case, name, f"{rms(line - truth):.4f}") for name, line in lines.items()]
        panels[case] = {"100,000 devices": truth, **lines}
    table(("Case", "Model", "RMS error of the on-fraction"), rows)
    run.plot("markov-abstraction", panels, ticks / 360, "on-fraction")


if __name__ == "__main__":
    main()
