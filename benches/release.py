"""The default fleet's tick through the C API, in today's library and in that of an earlier commit."""

import argparse
import ctypes
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from timing import side_by_side

ROOT = Path(__file__).parents[1]
SUFFIX = ".dylib" if sys.platform == "darwin" else ".so"
FIRST_RELEASE, NOISE, TICK = "6f0517c", 1e-4, ctypes.c_double(10)
# Where a fleet's memory happens to lie moves its time, so each is made several times.
INSTANCES = 4


def built(commit: str) -> Path:
    """With the profile that a release's FMUs have, once for each commit."""
    words = ["git", "rev-parse", "--quiet", "--verify", "--end-of-options", f"{commit}^{{commit}}"]
    name = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, text=True).stdout.strip()
    if not name:
        sys.exit(f"{commit!r} is neither a library nor a commit of this clone; fetch it, or name another")
    folder = ROOT / "target/releases" / name
    library = folder / f"target/fmu/libthermofleet{SUFFIX}"
    if not library.exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", name], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        # Otherwise Cargo may take it for a stray member of the workspace above.
        manifest = folder / "Cargo.toml"
        if "[workspace]" not in manifest.read_text():
            manifest.write_text(manifest.read_text() + "\n[workspace]\n")
        words = ["cargo", "rustc", "--quiet", "--locked", "--lib", "--crate-type=cdylib", "--profile=fmu"]
        subprocess.run([*words, "--no-default-features", "--target-dir=target"], cwd=folder, check=True)
    return library


def load(path: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(path.absolute()))
    library.thermofleet_create.restype = ctypes.c_void_p
    library.thermofleet_last_error.restype = ctypes.c_char_p
    return library


@contextmanager
def fleet(library: ctypes.CDLL, devices: int, noise: float, ticks: int) -> Iterator[Callable[[], float]]:
    """Gives a call that takes so many ticks, and reads the power after each."""
    unit = ctypes.c_void_p(library.thermofleet_create(b"Population", None, ctypes.c_size_t(0)))
    index, power, one = ctypes.c_size_t(), ctypes.c_double(), ctypes.c_size_t(1)
    reading = unit, ctypes.byref(index), ctypes.byref(power), one
    step, get = library.thermofleet_step, library.thermofleet_get_at

    def check(status: int) -> None:
        if status:
            sys.exit(library.thermofleet_last_error(unit).decode())

    def run() -> float:
        status = 0
        for _ in range(ticks):
            status |= step(unit, TICK) | get(*reading)
        check(status)
        return power.value

    check(library.thermofleet_set(unit, b"deviceCount", ctypes.c_double(devices)))
    check(library.thermofleet_set(unit, b"noiseVariance", ctypes.c_double(noise)))
    check(library.thermofleet_find(unit, b"power", ctypes.byref(index)))
    yield run
    library.thermofleet_destroy(unit)


def compare(today: ctypes.CDLL, earlier: ctypes.CDLL, devices: int, noise: float) -> list[float]:
    """Nanoseconds for a device-tick in each."""
    ticks, rounds = 10**7 // devices, []
    for _ in range(INSTANCES):
        with fleet(today, devices, noise, ticks) as new, fleet(earlier, devices, noise, ticks) as old:
            if abs(new() / old() - 1) > 0.05:
                sys.exit("The two libraries draw different powers, so their default fleets are not the same")
            rounds.append(side_by_side({"new": new, "old": old}, 12, time.process_time))
    return [1e9 * min(times[key] for times in rounds) / (ticks * devices) for key in ("new", "old")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fmus", type=Path, help="the folder of today's FMUs")
    parser.add_argument("earlier", nargs="?", default=FIRST_RELEASE, help="a commit, or a ready library")
    arguments = parser.parse_args()
    ready = Path(arguments.earlier)
    earlier = load(ready if ready.is_file() else built(arguments.earlier))
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(arguments.fmus / "fmi2/Population.fmu") as fmu,
    ):
        today = load(
            Path(fmu.extract(next(name for name in fmu.namelist() if name.endswith(SUFFIX)), folder))
        )
    print(f"| Noise | Devices | ns a device-tick | At `{ready.name}` | Today's over that |")
    print("|---|---|---|---|---|")
    for noise in (NOISE, 0.0):
        for devices in (10_000, 1_000_000):
            new, old = compare(today, earlier, devices, noise)
            cells = "yes" if noise else "no", f"{devices:,}", f"{new:.3f}", f"{old:.3f}", f"{new / old:.2f}"
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
