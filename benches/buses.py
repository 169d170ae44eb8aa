"""What buses and motor dynamics cost. The loops are compiled, since Python would cost more."""

import ctypes
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
from devices import Unit
from timing import side_by_side

ADDRESS, SIZE = ctypes.c_void_p, ctypes.c_size_t
Step = Callable[[], object]


class Library:
    def __init__(self, path: str) -> None:
        self.path, self.units = path, list[Unit]()
        self.loop = self.compile_loop(ctypes.CDLL(path))

    @staticmethod
    def compile_loop(library: ctypes.CDLL) -> Callable[..., int]:
        def function(name: str, *types: type) -> Callable[..., int]:
            return ctypes.CFUNCTYPE(ctypes.c_int, ADDRESS, *types)((f"thermofleet_{name}", library))

        set_array, get_array = (function(f"{verb}_array", ADDRESS, ADDRESS, SIZE) for verb in ("set", "get"))
        set_at, get_at = (function(f"{verb}_at", ADDRESS, ADDRESS, SIZE) for verb in ("set", "get"))
        step = function("step", ctypes.c_double)

        @numba.njit
        def loop(
            handles: np.ndarray, keys: np.ndarray, inputs: np.ndarray, read: np.ndarray, size: float
        ) -> int:
            """For each row of inputs: sets voltages and offsets, steps, and reads real and reactive power."""
            status, buses = 0, len(read)
            for row in inputs:
                for unit, handle in enumerate(handles):
                    for nth in range(2):
                        if buses > 1:
                            status |= set_array(handle, keys[nth].ctypes.data, row[nth].ctypes.data, buses)
                        else:
                            status |= set_at(handle, keys[nth].ctypes.data, row[nth, unit:].ctypes.data, 1)
                    status |= step(handle, size)
                    for nth in range(2, 4):
                        if buses > 1:
                            status |= get_array(handle, keys[nth].ctypes.data, read.ctypes.data, buses)
                        else:
                            status |= get_at(handle, keys[nth].ctypes.data, read.ctypes.data, 1)
            return status

        return loop

    def steps(
        self, settings: dict[str, float | str], instances: int = 1, buses: int = 1, size: float = 10.0
    ) -> Step:
        """Twenty steps of a master, in each of which every bus or instance gets a new voltage and offset."""
        units = [Unit(self.path, "Population") for _ in range(instances)]
        for seed, unit in enumerate(units):
            for name, value in {**settings, "seed": seed, "buses": str(buses) if buses > 1 else ""}.items():
                unit[name] = value
            unit.start()
        self.units += units
        keys = np.zeros((4, 32), np.uint8)
        names = ["voltage", "setpointOffset", "power", "reactivePower"]
        for key, name in zip(keys, names, strict=True):
            if buses > 1:
                key[: len(name) + 3] = list(f"bus{name[0].upper()}{name[1:]}".encode())
            else:
                units[0].call("find", name.encode(), key.ctypes)
        random, shape = np.random.default_rng(1), (20, max(instances, buses))
        inputs = np.stack([random.uniform(0.95, 1.05, shape), random.uniform(-0.005, 0.005, shape)], axis=1)
        handles, read = np.array([unit.handle.value for unit in units], np.uintp), np.zeros(buses)
        return lambda: self.loop(handles, keys, inputs, read, size) and sys.exit("the library refused a call")


def ratio(one: Step, other: Step) -> float:
    times = side_by_side({0: one, 1: other}, rounds=9)
    return times[0] / times[1]


def main() -> None:
    print("| Fleet | 10,000 buses over one | 1,000 instances over 1,000 buses | A 4 ms step, 10⁶ over 10³ |")
    print("|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(Path(sys.argv[1]) / "fmi2/Population.fmu") as fmu,
    ):
        library = Library(fmu.extract("binaries/linux64/Population.so", folder))
        for fleet in ("", "central-air", "storage-tanks"):

            def of(devices: int, fleet: str = fleet, **more: float) -> dict[str, float | str]:
                return {"fleet": fleet, "deviceCount": devices, **more}

            split = ratio(library.steps(of(10**6), buses=10_000), library.steps(of(10**6)))
            joined = ratio(library.steps(of(5), instances=1000), library.steps(of(5000), buses=1000))
            # The tick is long so that the steps fall between two.
            fast = [
                library.steps(of(count, motorDynamics=1, timeStep=3600), size=0.004)
                for count in (10**6, 1000)
            ]
            name = f"`{fleet}`" if fleet else "Default"
            print(f"| {name} | {split:.1f} | {joined:.0f} | {ratio(*fast):.2f} |")
            library.units.clear()


if __name__ == "__main__":
    main()
