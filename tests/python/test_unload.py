"""A host can load and unload the library any number of times, and nothing is left behind."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, UNITS
from drive_fmu import Unit, Values, build, needs_file

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /proc and loader")

CYCLES = 1000
# Whether those too run under valgrind, which takes a quarter of an hour.
THOROUGH = "THERMOFLEET_THOROUGH" in os.environ
STEPS = 2
SMALL: Values = {"deviceCount": 50, "clusters": 1, "cellsPerHalfBand": 4}
RELAYS: Values = {"frequencyResponseShare": 0.5}
THREADED: Values = {**SMALL, **RELAYS, "deviceCount": 70_000, "threads": 2}
INPUTS = {"frequency": [50, 49.8], "switchProbability": [0, 0.1], "powerRequest": [0, 1e4]}
THREADED_UNITS = [
    name for name in UNITS if 'name="threads"' in (ROOT / f"modelDescription/fmi2/{name}.xml").read_text()
]
VALGRIND = [
    "valgrind",
    "--quiet",
    "--error-exitcode=99",
    "--leak-check=full",
    "--show-leak-kinds=definite,indirect,possible",
    "--errors-for-leak-kinds=definite,indirect,possible",
]
needs_valgrind = pytest.mark.skipif(not shutil.which("valgrind"), reason="valgrind is not installed")


@pytest.fixture(scope="module")
def master(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return build(["cc"], tmp_path_factory.mktemp("master") / "drive_fmu")


@pytest.fixture
def unit(name: str, fmus: Path, tmp_path: Path) -> Unit:
    return Unit.unpack(fmus / "fmi2" / f"{name}.fmu", tmp_path)


def run(command: list, unit: Unit, parameters: Values, *options: str) -> subprocess.CompletedProcess[str]:
    arguments = [str(unit.library("linux64")), *unit.arguments(parameters, INPUTS), "--steps", str(STEPS)]
    return subprocess.run([*command, *arguments, *options], capture_output=True, text=True, timeout=1200)


def census(command: list, unit: Unit, parameters: Values, cycles: int, *options: str) -> dict[str, int]:
    """The master's counts after cycles that must all succeed with the same outputs."""
    done = run(command, unit, parameters, "--census", "--cycles", str(cycles), *options)
    assert done.returncode == 0, done.stderr[-5000:]
    *lines, counts = done.stdout.splitlines()
    assert len(lines) == (STEPS + 1) * cycles
    assert lines == lines[: STEPS + 1] * cycles
    return {name: int(count) for name, count in (pair.split("=") for pair in counts.split())}


@needs_valgrind
@pytest.mark.parametrize("name", UNITS)
def test_a_thousand_cycles_leak_nothing(master: Path, unit: Unit) -> None:
    small = {**SMALL, **RELAYS} if unit.name in THREADED_UNITS else SMALL
    methods: list[Values] = [{**small, "method": method} for method in unit.methods]
    choices = []
    for parameters in methods or [small]:
        trial = run([master], unit, parameters)
        if not needs_file(parameters, trial.returncode, trial.stderr):
            choices.append(parameters)
    assert choices
    cycles = math.ceil(CYCLES / len(UNITS) / len(choices))
    for parameters in choices:
        many = [*VALGRIND, master] if THOROUGH else [master]
        assert census(many, unit, parameters, cycles, "--straight")["loaded"] == 0
        # Valgrind finds a single lost byte, so a first load and a second are enough for it.
        assert census([*VALGRIND, master], unit, parameters, 2)["loaded"] == 0


@pytest.mark.parametrize("name", THREADED_UNITS)
def test_no_thread_outlives_the_library(master: Path, unit: Unit) -> None:
    counts = census([master], unit, THREADED, 20, "--host-thread")
    assert counts["most"] >= counts["before"] + 2, "the host's thread and a worker"
    assert counts["after"] == counts["before"]


@pytest.mark.parametrize("name", THREADED_UNITS)
def test_threads_do_not_keep_the_library_loaded(master: Path, unit: Unit) -> None:
    assert census([master], unit, THREADED, 3)["loaded"] == 0


@pytest.mark.parametrize("name", THREADED_UNITS)
def test_a_host_thread_can_end_after_unloading_on_an_old_glibc(master: Path, unit: Unit) -> None:
    # Since 2.18, glibc keeps a library loaded while a thread has a destructor in it. Hide that function.
    library = unit.library("linux64")
    contents = library.read_bytes()
    library.write_bytes(contents.replace(b"__cxa_thread_atexit_impl", b"__cxa_thread_atexit_none"))
    assert census([master], unit, THREADED, 3, "--host-thread")["loaded"] == 0
