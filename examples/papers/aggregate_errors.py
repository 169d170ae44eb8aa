"""Every aggregate at its defaults against the default fleet: a synchronised start, then a 0.25 K step."""

from experiment import SYNCHRONISED, Experiment, Settings, rms, table

MODELS = {
    "clustered": "MarkovAggregate",
    "averaged": "MarkovAggregate",
    "bins": "MarkovAggregate",
    "fokker-planck": "PdeAggregate",
    "diffusion-advection": "PdeAggregate",
}


def main() -> None:
    run = Experiment(__doc__)
    ticks, count, panels, rows = run.scaled(2160), run.scaled(1_000_000), {}, []

    def step(tick: int) -> Settings:
        return {"setpointOffset": 0.25 * (tick >= ticks // 2)}

    for noise in (1e-2, 1e-4, 1e-5, 1e-6, 0.0):
        fleet = {**SYNCHRONISED, "noiseVariance": noise, "deviceCount": count}
        truth = run.series("Population", fleet, ticks, step, "power") / (5600 * count)
        lines = {
            method: run.series(unit, {**fleet, "method": method}, ticks, step, "power") / (5600 * count)
            for method, unit in MODELS.items()
        }
        rows.append((f"{noise:g}", *(f"{rms(line - truth):.4f}" for line in lines.values())))
        if noise in (1e-4, 0.0):
            panels[f"noiseVariance = {noise:g}"] = {"Population": truth, **lines}
    table(("`noiseVariance`", *(f"`{method}`" for method in MODELS)), rows)
    run.plot("aggregate-errors", panels, ticks / 360, "power / installed")


if __name__ == "__main__":
    main()
