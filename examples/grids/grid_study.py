"""What the grid studies share: their command line, their weather and how they save a plot."""

import argparse
import math
from pathlib import Path

from matplotlib.figure import Figure

HOUR = 3600.0
ZERO_CELSIUS = 273.15


def study_parser(description: str | None, image: str, short: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot", type=Path, default=Path(image), help="the image to draw")
    parser.add_argument("--short", action="store_true", help=short)
    return parser


def hot_day(time: float, highest: float = 37.0, noon_sun: float = 900.0) -> dict[str, float]:
    """`highest` °C at 15:00, 12 K less at 03:00, and up to `noon_sun` W/m² from 05:30 to 18:30."""
    celsius = highest - 6 + 6 * math.cos(2 * math.pi * (time / HOUR - 15) / 24)
    return {
        "ambientTemperature": ZERO_CELSIUS + celsius,
        "solarIrradiance": max(0.0, noon_sun * math.sin(math.pi * (time / HOUR - 5.5) / 13)),
    }


def save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=80, metadata={"Software": None})
    print(f"\nThe plot is in {path}")
