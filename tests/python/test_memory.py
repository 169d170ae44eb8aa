"""Memory that runs out is an error status, never the end of the host."""

import subprocess
import sys

import pytest
from conftest import LIBRARY

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")

# A host with little of its own: it makes calls until one fails, and then goes on working.
HOST = """
import ctypes as c, resource, sys
library, megabytes, unit, job, *settings = sys.argv[1:]
api = c.CDLL(library)
api.thermofleet_create.restype, api.thermofleet_last_error.restype = c.c_void_p, c.c_char_p
resource.setrlimit(resource.RLIMIT_AS, (int(megabytes) * 1000 * 1024,) * 2)

def create():
    fleet = c.c_void_p(api.thermofleet_create(unit.encode(), None, 0))
    for name, value in (setting.encode().split(b"=") for setting in settings):
        if value[:1].isdigit():
            assert api.thermofleet_set(fleet, name, c.c_double(float(value))) == 0
        else:
            assert api.thermofleet_set_string(fleet, name, value) == 0
    return fleet

fleet = create()
while api.thermofleet_step(fleet, c.c_double(10)) == 0:
    if job == "save" and api.thermofleet_save(fleet, None, c.c_size_t(0), c.byref(c.c_size_t())) != 0:
        break
    fleet = create()
print(api.thermofleet_last_error(fleet).decode())
"""
MANY = "deviceCount=10000000"
COLD = ["fleet=uk-cold-loads", "frequencyResponseShare=1", "lockoutTime=60"]


@pytest.mark.parametrize(
    ("megabytes", "unit", "job", "settings", "purpose"),
    [
        (400, "Population", "start", [MANY, *COLD], "hold 10000000 devices"),
        (400, "Population", "start", ["deviceCount=3000000", "threads=256", *COLD], "hold"),
        (200, "Population", "start", ["deviceCount=9000000", "threads=256"], "hold"),
        (400, "Population", "save", [MANY, "lockoutTime=60"], "serialise"),
        (100, "MarkovAggregate", "start", ["clusters=200", "cellsPerHalfBand=40"], "build"),
        (100, "Estimator", "save", ["cellsPerHalfBand=60"], ""),
    ],
)
def test_filling_the_memory_ends_in_a_message(megabytes, unit, job, settings, purpose):
    command = [sys.executable, "-S", "-c", HOST, LIBRARY, str(megabytes), unit, job, *settings]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr[-2000:]
    assert f"not enough memory to {purpose}" in done.stdout
