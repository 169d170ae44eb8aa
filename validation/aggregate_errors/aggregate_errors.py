"""Every aggregate at its defaults against the default fleet: a synchronised start, then a 0.25 K step."""

from experiment import MODELS, SYNCHRONISED, Experiment, Settings, rms, series

# The ticks that each event lasts from and to, and its frequency. The last runs into the comfort margin.
EVENTS = [(20, 50, 49.4), (200, 260, 50.3), (500, 860, 49.8), (1400, 2200, 49.0)]


def relay_errors(noise: float) -> list[tuple[str, ...]]:
    def frequency(tick: int) -> Settings:
        return {"frequency": next((hertz for start, end, hertz in EVENTS if start <= tick < end), 50.0)}

    fleet = {"noiseVariance": noise, "deviceCount": 50_000, "frequencyResponseShare": 0.8}
    truth = series("Population", fleet, 3000, frequency, "power")
    rows: list[tuple[str, ...]] = []
    for method in ("clustered", "fokker-planck"):
        model = series(MODELS[method], {**fleet, "method": method, "clusters": 16}, 3000, frequency, "power")
        error = (model - truth) / (5600 * 50_000)
        rows.append((f"{noise:g}", f"`{method}`", f"{rms(error[:480]):.4f}", f"{rms(error):.4f}"))
    return rows


def main() -> None:
    run = Experiment(__doc__)
    ticks, count, panels, rows = 2160, 1_000_000, {}, []

    def step(tick: int) -> Settings:
        return {"setpointOffset": 0.25 * (tick >= ticks // 2)}

    for noise in (1e-2, 1e-4, 1e-5, 1e-6, 0.0):
        fleet = {**SYNCHRONISED, "noiseVariance": noise, "deviceCount": count}
        truth = series("Population", fleet, ticks, step, "power") / (5600 * count)
        lines = {
            method: series(unit, {**fleet, "method": method}, ticks, step, "power") / (5600 * count)
            for method, unit in MODELS.items()
        }
        rows.append((f"{noise:g}", *(f"{rms(line - truth):.4f}" for line in lines.values())))
        if noise in (1e-4, 0.0):
            panels[f"noiseVariance = {noise:g}"] = {"Population": truth, **lines}
    run.table("aggregate_errors: noise", ("`noiseVariance`", *(f"`{method}`" for method in MODELS)), rows)
    run.plot("aggregate-errors", panels, ticks / 360, "power / installed")
    run.table(
        "aggregate_errors: relays",
        ("`noiseVariance`", "`method`", "Events of minutes", "With those of hours"),
        [row for noise in (1e-4, 1e-6) for row in relay_errors(noise)],
    )


if __name__ == "__main__":
    main()
