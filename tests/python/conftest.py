import json
import os
import subprocess
import sys
from pathlib import Path

# The tests run side by side already, and NumPy's threads would only spin. It reads this when first imported.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
UNITS = sorted(path.stem for path in (ROOT / "modelDescription/fmi2").glob("*.xml"))
VERSIONS = ["fmi2", "fmi3"]
BUILD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
COMMAND = BUILD / "thermofleet"
LIBRARY = BUILD / "deps/libthermofleet.so"
# That of the wheel, which is a release build. scripts/python-package installs it.
SHIPPED_COMMAND = Path(sys.executable).with_name("thermofleet")


def pytest_collection_modifyitems(items):
    """The experiments take minutes each, and would leave a worker idle if they came last."""
    items.sort(key=lambda item: item.path.name != "test_validation.py")


def thermofleet(*arguments, cwd=None, fails=False, command=COMMAND):
    """What the command printed: its standard output, or its error if it was meant to fail."""
    done = subprocess.run([command, *map(str, arguments)], cwd=cwd, capture_output=True, text=True)
    assert (done.returncode != 0) == fails, done.stderr
    assert "panicked" not in done.stderr
    return done.stderr if fails else done.stdout


def summary(folder):
    return json.loads((folder / "results/summary.json").read_text())


def assert_current(path, text):
    """A generated file that is committed must be what the code generates now."""
    if os.environ.get("THERMOFLEET_REGENERATE"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert path.read_text() == text, f"{path} is stale; run the tests with THERMOFLEET_REGENERATE=1"


@pytest.fixture(scope="session")
def fmus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fmus")
    thermofleet("export", "-o", folder)
    return folder


@pytest.fixture(scope="session")
def fastest_fmus(tmp_path_factory):
    """With the optimised library that users get."""
    folder = tmp_path_factory.mktemp("shipped")
    thermofleet("export", "-o", folder, command=SHIPPED_COMMAND)
    return folder


@pytest.fixture(scope="session")
def data():
    if "THERMOFLEET_DATA" not in os.environ:
        pytest.skip("THERMOFLEET_DATA is not set")
    return Path(os.environ["THERMOFLEET_DATA"])


@pytest.fixture(params=[f"{version}/{unit}" for version in VERSIONS for unit in UNITS])
def path(request, fmus):
    """Every FMU in turn, so that a new unit inherits each test that takes this."""
    return fmus / f"{request.param}.fmu"


@pytest.fixture
def run(tmp_path):
    """Runs a study in a scratch folder, and gives the columns of its results, or its error."""

    def run(*arguments, fails=False):
        printed = thermofleet("run", *arguments, cwd=tmp_path, fails=fails)
        if fails:
            return printed
        with (tmp_path / "results/results.csv").open() as file:
            names = file.readline().strip().split(",")
            return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))

    return run
