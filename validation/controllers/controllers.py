"""The controllers on the paper's tracking cases, on a regulation signal, on a shed and on prices."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pjm
import regulation
from experiment import IDENTICAL, Experiment, Settings, percent, rms, series
from figures import NEEDS_DATA, SKIPPED
from loops import FAST, JULY_13, PRICES, TRACKING, jacobi, made_up_signal
from thermofleet import Unit

# What differs from the default loop: in both units, in the controller, and in the wires.
CONDITIONS: dict[str, tuple[Settings, Settings, int]] = {
    "default": ({}, {}, 0),
    "180 s lockout": ({"lockoutTime": 180.0}, {}, 0),
    "20 s delay": ({}, {"loopDelay": 10}, 9),
    "R and C 20 % high": ({}, {"resistance": 0.0024, "capacitance": 4.32e7}, 0),
    "R and C 20 % low": ({}, {"resistance": 0.0016, "capacitance": 2.88e7}, 0),
}
PAPER_CASES: dict[str, tuple[Settings, Settings]] = {
    "identical, one-step": ({}, {"cellsPerHalfBand": 8}),
    "C in [2, 18], one-step": ({"capacitanceSpread": 0.8}, {"cellsPerHalfBand": 10}),
    "identical, predictive": (
        {},
        {"method": "predictive", "cellsPerHalfBand": 10, "maxSetpointRate": 0.0025, "requestLead": 5},
    ),
}


def steps(ticks: int, seed: int) -> np.ndarray:
    """A reference that is constant for 120 ticks at a time, within ±15 % of the baseline."""
    return np.repeat(np.random.default_rng(seed).uniform(-0.15, 0.15, ticks // 120 + 1), 120)[:ticks]


def paper_case(name: str, ticks: int = 1080) -> tuple[np.ndarray, np.ndarray]:
    """The paper's loop has no master, and so no delay beyond the tick.

    Its predictive controller knows the reference.
    """
    differences, of_controller = PAPER_CASES[name]
    settings = {**IDENTICAL, **differences, **of_controller, "deviceCount": 500, "loopDelay": 0}
    request = steps(ticks, 1)
    plant = Unit("VirtualPowerPlant", settings)
    baseline, response = plant["baselinePower"], []
    for tick in range(ticks):
        plant["powerRequest"] = (
            request[min(ticks - 1, tick + max(0, int(plant["requestLead"]) - 1))] * baseline
        )
        plant.step(10)
        response.append(plant["power"] / baseline - 1)
    return request, np.array(response)


def regulate(
    signal: np.ndarray, of_controller: Settings, condition: str = "default"
) -> tuple[float, float, float]:
    """The worst hour's RMS error and PJM score, and the starts of a device in an hour."""
    both, belief, delay = CONDITIONS[condition]
    trace = jacobi(0.2 * signal, {**FAST, **both}, {**of_controller, **belief}, delay, record=("starts",))
    errors, scores = zip(*pjm.hourly(0.2 * signal, trace.response), strict=True)
    return max(errors), min(scores), trace.outputs["starts"][-1] / 10_000 / len(errors)


def learnt(run: Experiment) -> Settings:
    policy = Path(run.scratch.name) / "policy.json"
    words = ["train", "--set", "timeStep=2", "--episodes", "3000", "-o", str(policy)]
    subprocess.run([sys.executable, "-m", "thermofleet", *words], check=True, capture_output=True)
    return {"method": "q-learning", "policy": str(policy)}


def rebounds() -> dict[str, np.ndarray]:
    """The power after 15 minutes 30 % below the baseline."""
    request, fleet = np.where(np.arange(1080) < 90, -0.3, 0.0), {"deviceCount": 100_000}
    managed = jacobi(
        request, fleet, {}, inputs=lambda tick: {"release": float(tick >= 90)}, record=("setpointOffset",)
    )
    offsets = np.where(np.arange(1080) <= 90, managed.outputs["setpointOffset"], 0)
    power = series("Population", fleet, 1080, lambda tick: {"setpointOffset": offsets[tick]}, "power")
    return {
        "plain release": np.append(
            managed.response[0], power[:-1] / power[0] * (1 + managed.response[1]) - 1
        ),
        "managed release": managed.response,
    }


def saving(prices: Path, price: np.ndarray, start: float) -> float:
    """The share of its cost that the method saves, where `price` is the file's for each minute from `start`.

    What it leaves less stored is bought at the mean price.
    """
    ticks, fleet = len(price), {"timeStep": 60.0}
    costs = []
    priced: Settings = {"method": "price", "prices": str(prices), "tradeComfort": True}
    for of_controller in (priced, {"maxSetpointOffset": 0.0}):
        trace = jacobi(
            np.zeros(ticks), fleet, of_controller, record=("meanTemperature", "baselinePower"), start=start
        )
        energy = (1 + trace.response) * trace.outputs["baselinePower"][0] * 60
        missing = (trace.outputs["meanTemperature"][-1] - 293.15) * 10_000 * 3.6e7 / 2.5
        costs.append(energy @ price + missing * price.mean())
    return 1 - costs[0] / costs[1]


def regulation_table(run: Experiment, name: str, signal: np.ndarray, policy: Settings) -> None:
    methods: dict[str, Settings] = {f"`{method}`": {"method": method} for method in (*TRACKING, "feedback")}
    others = {
        "`q-learning`": policy,
        "`one-step` with `useDistribution`": {"useDistribution": True},
        "`one-step` without `predictRequest`": {"predictRequest": False},
        "No control": {"maxSetpointOffset": 0.0},
    }
    rows = []
    for label, settings in (methods | others).items():
        conditions = CONDITIONS if label in methods else ["default"]
        # The tests have these on the made-up signal, which is a sixth as long.
        skips = name.endswith(NEEDS_DATA) and label in ("`predictive`", "`feedback`") and not run.in_full
        results = [
            regulate(signal, settings, condition) for condition in (["default"] if skips else conditions)
        ]
        cells = [f"{percent(error, 2)}, {score:.3f}" for error, score, _ in results]
        rows.append(
            (label, f"{results[0][2]:.1f}", *cells, *[SKIPPED * skips] * (len(CONDITIONS) - len(cells)))
        )
    run.table(name, ("`method`", "Starts an hour", *CONDITIONS), rows)


def main() -> None:
    run = Experiment(__doc__)
    cases = {name: paper_case(name) for name in PAPER_CASES}
    rows = [(name, percent(rms(got - wanted), 2)) for name, (wanted, got) in cases.items()]
    run.table("controllers: steps", ("Devices and `method`", "RMS error"), rows)
    panels = {name: {"request": wanted, "fleet": got} for name, (wanted, got) in cases.items()}
    panels["a shed of 30 % for 15 minutes"] = lines = rebounds()
    run.plot("controllers", panels, 3, "power above baseline")
    rows = [(name, percent(line[90:].max())) for name, line in lines.items()]
    run.table("controllers: shed", ("After the shed", "Peak above the baseline"), rows)

    policy = learnt(run)
    regulation_table(run, "controllers: regulation", made_up_signal(), policy)
    price = np.repeat(np.loadtxt(PRICES, delimiter=",", skiprows=1, usecols=1), 60)
    rows = [("Two made-up days, `examples/signals/prices.csv`", percent(saving(PRICES, price, 0)))]
    run.table("controllers: prices", ("Prices", "Saving"), rows)
    if run.data:
        regd = regulation.read_signal(run.data / "pjm-regd.csv")
        regulation_table(run, f"controllers: RegD{NEEDS_DATA}", regd, policy)
        week = run.data.resolve() / "prices-2009-07.csv"
        price = np.repeat(np.loadtxt(week, delimiter=",", usecols=1), 5)[: 7 * 1440]
        rows = [("A week of July 2009, every five minutes", percent(saving(week, price, JULY_13)))]
        run.table(f"controllers: real prices{NEEDS_DATA}", ("Prices", "Saving"), rows)


if __name__ == "__main__":
    main()
