"""What a tick of each aggregate costs, and the fleet size above which it beats Population."""

import sys
from pathlib import Path

from timing import tick_seconds

MODELS = {
    "MarkovAggregate": ["clustered", "averaged", "bins"],
    "PdeAggregate": ["fokker-planck", "diffusion-advection"],
}


def main() -> None:
    fmus = Path(sys.argv[1]) / "fmi2"
    per_device = tick_seconds(fmus / "Population.fmu", {"deviceCount": 100_000}) / 100_000
    print("| Method | Cost with 100 million devices / with 1,000 | Beats `Population` above |\n|---|---|---|")
    for unit, methods in MODELS.items():
        for method in methods:
            small, large = (
                tick_seconds(fmus / f"{unit}.fmu", {"method": method, "deviceCount": count})
                for count in (1000, 10**8)
            )
            print(f"| `{method}` | {large / small:.2f} | {float(f'{small / per_device:.2g}'):,.0f} devices |")


if __name__ == "__main__":
    main()
