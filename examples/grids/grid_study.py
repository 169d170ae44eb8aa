"""What the grid studies share: their command line, and how they save a plot."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure


def study_parser(description: str | None, image: str, short: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("fmus", type=Path, help="the folder that `thermofleet export` wrote")
    parser.add_argument("--plot", type=Path, default=Path(image), help="the image to draw")
    parser.add_argument("--short", action="store_true", help=short)
    return parser


def save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=80, metadata={"Software": None})
    print(f"\nThe plot is in {path}")
