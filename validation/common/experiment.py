"""What every case uses: its command line, its tables and plots, and a plain run of one unit."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import figures
import numpy as np
from matplotlib.figure import Figure
from thermofleet import Unit

ROOT = Path(__file__).resolve().parents[2]
PRESETS = ROOT / "src/fleet/presets"
Settings = Mapping[str, Any]
IDENTICAL: Settings = {"resistanceSpread": 0.0, "capacitanceSpread": 0.0, "thermalPowerSpread": 0.0}
SYNCHRONISED: Settings = {"steadyStart": False}
# Each aggregate's method, and its unit.
MODELS = {
    "clustered": "MarkovAggregate",
    "averaged": "MarkovAggregate",
    "bins": "MarkovAggregate",
    "fokker-planck": "PdeAggregate",
    "diffusion-advection": "PdeAggregate",
}


class Experiment:
    """What to compute, and where its tables and plots go."""

    def __init__(self, description: str | None, words: Sequence[str] | None = None) -> None:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--plots", type=Path, default=Path(), help="where to put the plots")
        parser.add_argument("--data", type=Path, help="a folder of measured signals; see docs/validation.md")
        parser.add_argument("--page", type=Path, help="a Markdown page whose tables to rewrite")
        parser.add_argument("--full", action="store_true", help="also compute the tables that take long")
        arguments = parser.parse_args(words)
        self.plots: Path = arguments.plots
        self.data: Path | None = arguments.data
        self.page: Path | None = arguments.page
        self.in_full: bool = arguments.full
        self.scratch = tempfile.TemporaryDirectory()

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Prints a table in Markdown, and puts it in the page."""
        text = figures.markdown(name, header, rows)
        print(text, flush=True)
        if self.page:
            figures.rewrite(self.page, name, text)

    def plot(
        self,
        name: str,
        panels: Mapping[str, Mapping[str, np.ndarray]],
        span: float,
        quantity: str,
        unit: str = "hours",
    ) -> None:
        """A panel of lines for each entry. The first line of each is the reference."""
        columns = min(2, len(panels))
        figure = Figure(figsize=(10, 0.4 + 2.6 * -(-len(panels) // columns)), layout="constrained")
        for index, (title, lines) in enumerate(panels.items(), start=1):
            axes = figure.add_subplot(-(-len(panels) // columns), columns, index)
            for order, (label, values) in enumerate(lines.items()):
                style = {"color": "0.7", "linewidth": 2.5} if order == 0 else {"linewidth": 1}
                axes.plot(np.linspace(0, span, len(values)), values, label=label, **style)
            axes.set(title=title, xlabel=unit, ylabel=quantity)
            axes.legend(fontsize=8)
        self.save(figure, name)

    def save(self, figure: Figure, name: str) -> None:
        self.plots.mkdir(parents=True, exist_ok=True)
        figure.savefig(self.plots / f"{name}.png", dpi=80, metadata={"Software": None})
        link = f"({self.plots.name}/{name}.png)"
        if self.page and link not in (text := self.page.read_text(encoding="utf-8")):
            self.page.write_text(f"{text}\n![]{link}\n", encoding="utf-8")


def fleet_of(*groups: Mapping[str, object]) -> dict[str, object]:
    return {"version": 1, "groups": groups}


def series(
    name: str,
    settings: Settings,
    ticks: int,
    inputs: Callable[[int], Settings] = lambda _: {},
    output: str = "onFraction",
) -> np.ndarray:
    """One output after each tick."""
    unit, values = Unit(name, settings), []
    for tick in range(ticks):
        unit.step(unit["timeStep"], inputs(tick))
        values.append(unit[output])
    return np.array(values)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def percent(share: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f} %"
