"""What a tick of each aggregate costs, and the fleet size above which it beats Population."""

import sys
from pathlib import Path

from fmu import Fmu
from timing import side_by_side, stepper

DEVICES = 100_000
MODELS = {
    "MarkovAggregate": ["clustered", "averaged", "bins"],
    "PdeAggregate": ["fokker-planck", "diffusion-advection"],
}


def compare(fmus: Path, population: Fmu) -> None:
    print("| Method | Cost with 100 million devices / with 1,000 | Beats `Population` above |\n|---|---|---|")
    for unit, methods in MODELS.items():
        for method in methods:
            with (
                Fmu(fmus / f"{unit}.fmu", {"method": method, "deviceCount": 1000}) as few,
                Fmu(fmus / f"{unit}.fmu", {"method": method, "deviceCount": 10**8}) as many,
            ):
                works = {"few": stepper(few), "many": stepper(many), "devices": stepper(population)}
                small, large, devices = side_by_side(works).values()
            per_device = devices / DEVICES
            print(f"| `{method}` | {large / small:.2f} | {float(f'{small / per_device:.2g}'):,.0f} devices |")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) / "fmi2"
    with Fmu(folder / "Population.fmu", {"deviceCount": DEVICES}) as fleet:
        compare(folder, fleet)
