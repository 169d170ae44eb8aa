"""The optimised library that users get gives the bits of the debug one, which the other tests step."""

import zipfile

import numpy as np
import pytest
from conftest import ROOT, SHIPPED_LIBRARY, UNITS, VERSIONS
from fmu import Fmu

pytestmark = pytest.mark.skipif(not SHIPPED_LIBRARY, reason="THERMOFLEET_SHIPPED_LIBRARY is not set")

HOMES = {"fleet": "uk-cold-loads", "ambientTemperature": 283.15, "frequencyResponseShare": 0.5}
CASES = [
    *((unit, {}) for unit in UNITS),
    (
        "Population",
        {"lockoutTime": 180.0, "frequencyResponseShare": 0.8, "deviceCount": 100_000, "threads": 2},
    ),
    ("Population", HOMES),
    ("Population", {"fleet": "heat-pumps", "ambientTemperature": 263.15}),
    ("Population", {"fleet": "water-heaters"}),
    ("Population", {"fleet": "ducted-heat-pumps", "ambientTemperature": 263.15, "motorDynamics": True}),
    ("Population", {"fleet": "heat-pump-tanks", "commandLoss": 0.1, "buses": "7"}),
    ("MarkovAggregate", HOMES),
    ("MarkovAggregate", {"stochastic": True}),
    ("MarkovAggregate", {"method": "bins", "identifyBins": True}),
    ("PdeAggregate", {"method": "diffusion-advection"}),
    ("Estimator", {"method": "horizon"}),
    ("VirtualPowerPlant", {"method": "predictive"}),
    ("VirtualPowerPlant", {"method": "switching"}),
    ("VirtualPowerPlant", {"method": "q-learning", "policy": str(ROOT / "tests/fixtures/policy-v1.json")}),
    ("VirtualPowerPlant", {"method": "price", "prices": str(ROOT / "examples/signals/prices.csv")}),
]
# Each input's middle and swing.
WAVES = {
    "setpointOffset": (0.0, 0.2),
    "switchProbability": (0.0, 0.02),
    "frequency": (49.9, 0.3),
    "voltage": (1.0, 0.05),
    "powerRequest": (0.0, 2e6),
    "measuredPower": (24e6, 1e6),
    "onDensityLow": (1.0, 0.3),
    "disturbance": (0.0, 2e7),
}


def outputs(path, settings):
    with Fmu(path, settings) as unit:
        causality = {name: variable.causality for name, variable in unit.variables.items()}
        rows = []
        for tick in range(40):
            for name, (middle, swing) in WAVES.items():
                if causality.get(name) == "input":
                    unit[name] = middle + swing * np.sin(tick / 5)
            unit.step(unit["timeStep"])
            rows.append([unit[name] for name in causality if causality[name] == "output"])
    return np.array(rows)


def test_the_fmus_hold_the_shipped_library(fastest_fmus):
    with zipfile.ZipFile(fastest_fmus / "fmi3/Population.fmu") as fmu:
        (library,) = (name for name in fmu.namelist() if name.endswith(".so"))
        assert fmu.read(library) == (ROOT / SHIPPED_LIBRARY).read_bytes()


@pytest.mark.parametrize(("index", "case"), list(enumerate(CASES)), ids=[unit for unit, _ in CASES])
def test_it_gives_the_bits_of_the_debug_library(fmus, fastest_fmus, index, case):
    unit, settings = case
    path = f"{VERSIONS[index % 2]}/{unit}.fmu"
    debug, shipped = (outputs(folder / path, settings) for folder in (fmus, fastest_fmus))
    assert np.ptp(debug, axis=0).any()
    assert shipped.tobytes() == debug.tobytes()
