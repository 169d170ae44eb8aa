"""What the scripts that redo the papers' experiments share."""

import argparse
import json
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import figures
import numpy as np
from fmu import Fmu, Value
from matplotlib.figure import Figure

Settings = Mapping[str, Value]
IDENTICAL: Settings = {"resistanceSpread": 0.0, "capacitanceSpread": 0.0, "thermalPowerSpread": 0.0}
SYNCHRONISED: Settings = {"steadyStart": False}


class Experiment:
    """The FMUs to run, and the folder that plots go to."""

    def __init__(self, description: str | None, words: Sequence[str] | None = None) -> None:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("fmus", type=Path, help="the folder that `thermofleet export` wrote")
        parser.add_argument("--command", default="thermofleet", help="where that command is")
        parser.add_argument("--plots", type=Path, default=Path(), help="where to put the plots")
        parser.add_argument("--data", type=Path, help="a folder of measured signals; see docs/validation.md")
        parser.add_argument("--page", type=Path, help="a Markdown page whose tables to rewrite")
        parser.add_argument("--full", action="store_true", help="also compute the tables that take long")
        arguments = parser.parse_args(words)
        self.command: str = arguments.command
        self.fmus: Path = arguments.fmus / "fmi2"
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

    def unit(self, name: str, settings: Settings, start: float = 0.0) -> Fmu:
        return Fmu(self.fmus / f"{name}.fmu", settings, start)

    def fleet_file(self, *groups: Mapping[str, object]) -> str:
        with tempfile.NamedTemporaryFile("w", suffix=".json", dir=self.scratch.name, delete=False) as file:
            json.dump({"version": 1, "groups": groups}, file)
        return file.name

    def series(
        self,
        name: str,
        settings: Settings,
        ticks: int,
        inputs: Callable[[int], Settings] = lambda _: {},
        output: str = "onFraction",
    ) -> np.ndarray:
        """One output after each tick."""
        with self.unit(name, settings) as unit:
            values, step = [], unit["timeStep"]
            for tick in range(ticks):
                for variable, value in inputs(tick).items():
                    unit[variable] = value
                unit.step(step)
                values.append(unit[output])
        return np.array(values)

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


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def percent(share: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f} %"


class Bundle:
    """Real variables of an FMI 2 unit that are read or written in one call, which is much the quicker."""

    def __init__(self, unit: Fmu, names: Iterable[str]) -> None:
        self.instance = unit.instance
        self.references = [unit.variables[name].valueReference for name in names]

    def read(self) -> list[float]:
        return self.instance.getReal(self.references)

    def write(self, values: Iterable[float]) -> None:
        self.instance.setReal(self.references, list(values))
