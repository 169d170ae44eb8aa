"""A Co-Simulation FMU of either version, driven through FMPy by variable name."""

import atexit
import functools
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import TracebackType

import fmpy
from fmpy.model_description import ModelDescription

Value = float | int | bool | str


@functools.cache
def unpack(path: Path, modified: int) -> tuple[str, ModelDescription]:
    """Once for all instances of a file, unless it is `modified` anew. The folder goes when Python ends."""
    description, folder = fmpy.read_model_description(str(path)), fmpy.extract(str(path))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder, description


class Fmu:
    """An initialised instance. `start_values` are set before initialisation."""

    def __init__(
        self, path: Path, start_values: Mapping[str, Value] | None = None, start: float = 0.0
    ) -> None:
        self.folder, description = unpack(Path(path).resolve(), Path(path).stat().st_mtime_ns)
        self.variables = {variable.name: variable for variable in description.modelVariables}
        self.arrays: dict[str, list[int]] = {}
        self.instance = fmpy.instantiate_fmu(self.folder, description, "CoSimulation")
        self.time = start
        for name, value in (start_values or {}).items():
            self[name] = value
        if description.fmiVersion == "2.0":
            self.instance.setupExperiment(startTime=start)
            self.instance.enterInitializationMode()
        else:
            self.instance.enterInitializationMode(startTime=start)
        self.instance.exitInitializationMode()

    def __getitem__(self, name: str) -> float:
        variable = self.variables[name]
        return getattr(self.instance, f"get{variable.type}")([variable.valueReference])[0]

    def __setitem__(self, name: str, value: Value) -> None:
        variable = self.variables[name]
        getattr(self.instance, f"set{variable.type}")([variable.valueReference], [value])

    def references(self, array: str) -> list[int]:
        """Those of `array[1]`, `array[2]` and so on."""
        if array not in self.arrays:
            elements = (each for name, each in self.variables.items() if name.startswith(f"{array}["))
            self.arrays[array] = [element.valueReference for element in elements]
        return self.arrays[array]

    def get_array(self, name: str) -> list[float]:
        return getattr(self.instance, f"get{self.variables[f'{name}[1]'].type}")(self.references(name))

    def set_array(self, name: str, values: Iterable[float]) -> None:
        getattr(self.instance, f"set{self.variables[f'{name}[1]'].type}")(self.references(name), list(values))

    def step(self, size: float) -> None:
        self.instance.doStep(self.time, size)
        self.time += size

    def __enter__(self) -> "Fmu":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.instance.freeInstance()
