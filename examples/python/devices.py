"""Every device's temperature as a NumPy array, through the C API and ctypes.

cargo build --release
python examples/python/devices.py target/release/libthermofleet.so
"""

import ctypes
import sys
from ctypes import byref, c_double, c_size_t, c_void_p

import numpy as np


class Unit:
    """One instance of the C API. Its variables are read and set like a dictionary's entries."""

    def __init__(self, library: str, name: str) -> None:
        self.library = ctypes.CDLL(library)
        self.library.thermofleet_create.restype = c_void_p
        self.library.thermofleet_last_error.restype = ctypes.c_char_p
        error = ctypes.create_string_buffer(512)
        self.handle = c_void_p(self.library.thermofleet_create(name.encode(), error, c_size_t(len(error))))
        if not self.handle:
            raise ValueError(error.value.decode())

    def call(self, function: str, *arguments: object) -> None:
        if getattr(self.library, f"thermofleet_{function}")(self.handle, *arguments):
            raise ValueError(self.library.thermofleet_last_error(self.handle).decode())

    def __getitem__(self, name: str) -> float:
        value = c_double()
        self.call("get", name.encode(), byref(value))
        return value.value

    def __setitem__(self, name: str, value: float | str) -> None:
        if isinstance(value, str):
            self.call("set_string", name.encode(), value.encode())
        else:
            self.call("set", name.encode(), c_double(value))

    def start(self, time: float = 0.0) -> None:
        self.call("start", c_double(time))

    def step(self, size: float) -> None:
        self.call("step", c_double(size))

    def devices(self) -> tuple[np.ndarray, np.ndarray]:
        """The temperatures in kelvin, and which devices run."""
        count = int(self["deviceCount"])
        temperatures, modes = np.empty(count), np.empty(count, dtype=bool)
        self.call("devices", temperatures.ctypes, modes.ctypes, c_size_t(count))
        return temperatures, modes

    def __del__(self) -> None:
        self.library.thermofleet_destroy(self.handle)


def main() -> None:
    fleet = Unit(sys.argv[1], "Population")
    fleet["deviceCount"] = 1_000_000
    fleet.start()
    fleet["setpointOffset"] = 0.5
    for minute in range(0, 61, 15):
        temperatures, running = fleet.devices()
        low, high = np.percentile(temperatures - 273.15, [5, 95])
        print(f"minute {minute:2}: {running.mean():.1%} run, nine in ten at {low:.2f} to {high:.2f} degC")
        fleet.step(900)


if __name__ == "__main__":
    main()
