"""The commands as functions. A keyword is the flag of that name, with underscores for its dashes."""

from __future__ import annotations

import inspect
import json
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from . import _calendar, _tables, _values
from ._command import CommandLine
from ._results import Fit, Result
from ._values import Buses, File, Fleet, Length, Moment, Table

__all__ = ["Fit", "Result", "export", "fit", "offer", "read_signal", "run"]


def _study(
    command: str, table: str, study: File | None, output: File | None, keywords: Mapping[str, object]
) -> Result:
    line = CommandLine(command, keep_in=output)
    line.study(study, keywords)
    with tempfile.TemporaryDirectory(prefix="thermofleet-") as scratch:
        folder = Path(scratch if output is None else output)
        line.flag("output", folder)
        start, _ = line.perform()
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        # Not every version of pandas reads numbers to their last bit.
        with (folder / table).open(encoding="utf-8") as file:
            header = file.readline().strip().split(",")
            rows = summary["offers"] if "offers" in summary else np.loadtxt(file, delimiter=",", ndmin=2)
        frame = pd.DataFrame(rows, columns=header)
        report = (folder / "report.html").read_text(encoding="utf-8")
    summary["warnings"] = [line.translated(warning) for warning in summary["warnings"]]
    year = start["year"] or _calendar.USUAL_YEAR
    seconds = _calendar.with_leap_days(frame["time"].to_numpy(np.float64), year, start["on_leap_day"])
    frame.index = _calendar.stamps(seconds, year, start["offset"], line.zones)
    # The last line only names the report's file.
    return Result(frame, summary, report, line.translated("\n".join(line.session.lines()[:-1])))


def run(
    study: File | None = None,
    *,
    unit: str | Sequence[str] | None = None,
    fleet: Fleet | None = None,
    weather: float | File | Table | None = None,
    start: Moment | None = None,
    duration: Length | None = None,
    every: Length | None = None,
    seeds: int | None = None,
    output: File | None = None,
    **settings: object,
) -> Result:
    """Runs units over time, as `thermofleet run` does.

        run(fleet="central-air", weather="my-town.epw", start="07-15", duration="3d", setpoint="24degC")
        run(powerRequest=signal, scale="20% of baseline", timeStep=2)

    study: A study file, to which the keywords add.
    unit: One or several, wired by their variables' names. By default Population, or VirtualPowerPlant if
        there is a request, an event or a plan by prices.
    fleet: A preset, a fleet file, its contents as a dictionary, or what `fit` gave.
    weather: `ambientTemperature`, with the sun too if a file or a frame has it.
    start, duration: By default, the time that all signals cover, or else 24 hours from 1 January.
    every: The time between rows; by default every step.
    seeds: How many to run, for confidence bands.
    output: A folder for the command's files, and for the series given. Without one, nothing is kept on disk.
    settings: Any parameter or input below, as a number in SI or a text with a unit. An input, or `prices`,
        may also be a path, "FILE:COLUMN", or a series, which is read as its CSV file would be: give its unit
        in its name, as "outdoors (degC)". `set={"Grid.timeStep": 0.02}` reaches one unit. Any option of
        `read_signal` holds for all inputs, or as a dictionary for those named.
    """
    keywords = dict(
        unit=unit, fleet=fleet, weather=weather, start=start, duration=duration, every=every, seeds=seeds
    )
    return _study("run", "results.csv", study, output, keywords | settings)


run.__doc__ = inspect.cleandoc(run.__doc__ or "") + _tables.listing("input") + _tables.listing("parameter")


def offer(
    service: File | Mapping[str, Any],
    study: File | None = None,
    *,
    fleet: Fleet | None = None,
    weather: float | File | Table | None = None,
    start: Moment | None = None,
    duration: Length | None = None,
    block: Length | None = None,
    seeds: int | None = None,
    signal: File | Table | None = None,
    output: File | None = None,
    **settings: object,
) -> Result:
    """Finds how much of a grid service a fleet can sell in each block of time, as `thermofleet offer` does.

        offer("shed:2h", fleet="central-air", weather="my-town.epw", start="07-15")["power"]

    The result has a row for each block, with the `power` in W that passes the service's test in 95 % of
    seeds, the `baseline`, and the `limit` that it meets.

    service: regulation, shed:DURATION, boost:DURATION, dynamic-containment, fcr, fcr-d, ffr or storage; or a
        service file, or its contents as a dictionary.
    block: The time for which one offer stands; by default an hour.
    seeds: How many to test; by default as many as that confidence needs.
    signal: For regulation, one from -1 to 1; by default made-up ones, like PJM's RegD.
    The rest are those of `run`.
    """
    particular = dict(service=service, block=block, seeds=seeds, signal=signal)
    shared = dict(fleet=fleet, weather=weather, start=start, duration=duration)
    return _study("offer", "offer.csv", study, output, particular | shared | settings)


def _traces(name: str, given: object) -> Iterator[tuple[str, object]]:
    if isinstance(given, Mapping) or (
        isinstance(given, pd.DataFrame) and not pd.api.types.is_integer_dtype(given.index)
    ):
        yield from ((str(key), each) for key, each in given.items())
    elif isinstance(given, list | tuple):
        for number, each in enumerate(given, start=1):
            yield from _traces(f"{name} {number}", each)
    else:
        yield str(given.name) if isinstance(given, pd.Series) and given.name is not None else name, given


def fit(
    *traces: File | Table | Sequence[File | Table] | Mapping[str, File | Table],
    setpoint: float | str | None = None,
    deadband: float | str | None = None,
    room: float | str | None = None,
    output: File | None = None,
    **options: object,
) -> Fit:
    """Fits a fleet to the power of real appliances, as `thermofleet fit` does.

    traces: For each appliance a path, "FILE:COLUMN" or a series, in W unless its name says otherwise. A frame
        with an index of times has one in each column.
    setpoint, deadband, room: What power cannot tell; by default "4degC", "3K" and "20degC". In a room below
        the set-point, the appliances heat.
    output: A fleet file to write.
    options: Those of `read_signal`.
    """
    line, names = CommandLine("fit"), {}
    for name, trace in _traces("trace", traces):
        line.arguments.append(line.source(name, trace))
        names[line.arguments[-1]] = name if _values.is_table(trace) else line.arguments[-1]
    if not names:
        raise TypeError("fit needs the power of at least one appliance")
    with tempfile.TemporaryDirectory(prefix="thermofleet-") as scratch:
        path = Path(scratch, "fleet.json") if output is None else Path(output)
        line.flags(dict(setpoint=setpoint, deadband=deadband, room=room, output=path) | options)
        rows, _ = line.perform()
        fleet = json.loads(path.read_text(encoding="utf-8"))
    return Fit(pd.DataFrame(map(dict, rows)).set_index("trace").rename(index=names), fleet)


def export(
    *units: str | Sequence[str],
    fleet: Fleet | None = None,
    buses: Buses | None = None,
    output: File = "fmus",
    **options: object,
) -> list[Path]:
    """Writes FMUs, SSP systems and a Modelica package, as `thermofleet export` does, and gives their paths.

    The FMUs need neither Python nor this package.

    units: By default all.
    fleet: A fleet to build in as their default.
    buses: A count, a table's path, or the buses' names with their counts of devices.
    output: The folder that gets fmi2/, fmi3/, ssp/ and modelica/.
    options: `library`, the paths of thermofleet's library for other platforms.
    """
    line = CommandLine("export")
    for given in units:
        line.arguments += [
            line.text("a unit", unit) for unit in (given if isinstance(given, list | tuple) else [given])
        ]
    line.flags({"fleet": fleet, "buses": buses, "output": output, **options})
    return [Path(path) for path in line.perform()[0]]


def read_signal(
    source: File | Table,
    quantity: Literal["temperature", "irradiance", "price", "frequency", "power", "numbers"] | None = None,
    *,
    column: str | int | None = None,
    **options: object,
) -> pd.Series[float]:
    """One signal from a table, a weather file, a workbook or an archive, in SI and as a study would read it.

    Its index is of dates, in 2023 for a typical year, or of seconds if the table has none. Its name holds its
    unit, so it can be given to `run`, and `attrs["description"]` says how it was read. Prices are per kWh.

    quantity: By default, the first that the headings tell of.
    column: A heading, or a number from 1.
    options: input_unit, scale, offset, where, timezone, missing, hold, energy, time_column, stamps, dates,
        decimal, delimiter and sheet, as `thermofleet inspect --help` describes them.
    """
    line = CommandLine("inspect")
    line.arguments.append(line.source("signal", source) + ("" if column is None else f":{column}"))
    line.flags({"as": quantity, **options})
    line.prefer_zone(options.get("timezone"))
    facts, columns = line.perform()
    index: pd.Index[Any] = pd.Index(columns["time"], name="time (s)")
    if facts["timing"] != "plain":
        year = 1970 if facts["timing"] == "dated" else _calendar.USUAL_YEAR
        index = _calendar.stamps(columns["time"], year, facts["offset"], line.zones)
        index = index.tz_convert(line.zones[0]) if index.tz and line.zones else index
    name = f"{facts['quantity']} ({facts['unit']})" if facts["unit"] else "value"
    series = pd.Series(columns["value"], index, name=name)
    series.attrs.update(
        unit=facts["unit"], held=facts["held"], description=line.translated(facts["description"])
    )
    return series
