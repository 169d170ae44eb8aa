"""Wrong calls get an error status and one message, and leave the instance as it was."""

import ctypes as c
import random
import re
import subprocess
from pathlib import Path

import fmpy
import pytest
from conftest import ROOT, VERSIONS
from raw import BUSY, ERROR, OK, Raw, unpack


def test_each_wrong_call_is_explained_and_changes_nothing(path):
    fmu = Raw(path).start().apply(BUSY).step(10.0)
    before = fmu.serialise()
    real, integer = ("Real", "Integer") if fmu.two else ("Float64", "Int32")
    one, two = (c.c_double * 1)(), (c.c_double * 2)(0.5, float("inf"))
    by_flow = {variable.causality: variable.valueReference for variable in reversed(fmu.variables.values())}
    other = "fmi3" if fmu.two else "fmi2"
    calls = [
        (lambda: fmu.transfer("Get", real, [99999], one), "value reference 99999"),
        (lambda: fmu.transfer("Set", real, [by_flow["output"]], one), "is an output"),
        (lambda: fmu.transfer("Get", integer, [by_flow["output"]], one), "of type Real"),
        (lambda: fmu.transfer("Set", real, [by_flow["input"]] * 2, two), "must be from"),
        (lambda: fmu.transfer("Get", real, [by_flow["output"]], None), "null"),
        (lambda: fmu.call(f"Get{real}", None, 1, one, 1), "null"),
        (lambda: fmu.call(f"Set{real}", one, 2**63, one, 2**63), "count"),
        (lambda: fmu.set("timeStep", 3.0), "after the first tick"),
        (lambda: fmu.try_step(-1.0), "step size is -1"),
        (lambda: fmu.try_step(float("nan")), "step size is NaN"),
        (lambda: fmu.try_step(1e300), "step size is 1e300"),
        (lambda: fmu.try_step(1.0, time=0.0), "last one ended at 10 s"),
        (lambda: fmu.call("ExitInitializationMode"), "Step Mode"),
        (lambda: fmu.call("SetTime", 1.0), "Co-Simulation"),
        (lambda: fmu.call("GetDirectionalDerivative", *[None] * 8), "not supported"),
        (lambda: fmu.call("SetFMUstate", None), "FMU state"),
        (lambda: fmu.call("SetFMUstate", fmu.handle), "FMU state"),
        (lambda: fmu.call("SerializeFMUstate", fmu.state(), one, 8), "size is 8"),
        (lambda: fmu.restore(before[:-1]), "damaged"),
        (lambda: fmu.restore(b"someone else's state bytes"), "not a saved thermofleet state"),
        (lambda: getattr(fmu.library, f"{other}Terminate")(fmu.handle), "other FMI version"),
    ]
    if not fmu.two:
        calls.append(
            (lambda: fmu.call("GetFloat64", (c.c_uint * 1)(by_flow["output"]), 1, two, 2), "nValues is 2")
        )
    for call, words in calls:
        assert words in fmu.refusal(call())
        assert fmu.serialise() == before, words


def test_a_wrong_token_or_handle(path):
    fmu = Raw(path, token="{not-ours}")
    assert not fmu.handle
    assert "{not-ours}" in fmu.refusal(ERROR)
    assert fmu.try_step(1.0) == ERROR
    sound = Raw(path).start()
    assert getattr(sound.library, f"{sound.prefix}Terminate")(sound.state()) == ERROR


@pytest.mark.parametrize("version", VERSIONS)
def test_too_many_devices_and_celsius_are_refused_at_once(fmus, version):
    fmu = Raw(fmus / version / "Population.fmu")
    assert "1 to 100000000" in fmu.refusal(fmu.set("deviceCount", 2_000_000_000))
    assert "Kelvin is expected" in fmu.refusal(fmu.set("setpoint", 20.0))


def test_a_stop_time_beyond_the_prices_is_refused_before_the_run(fmus):
    fmu = Raw(fmus / "fmi3/Controller.fmu").apply(
        {"method": "price", "prices": str(ROOT / "examples/signals/prices.csv")}
    )
    assert "prices do not cover the run" in fmu.refusal(
        fmu.enter(0.0, stop=1e6).call("ExitInitializationMode")
    )


@pytest.mark.parametrize("exchange", [False, True])
def test_random_calls_never_crash_and_refused_ones_leave_no_trace(path, exchange):
    """A twin gets only the calls that were accepted, and must end in the same state."""
    draw = random.Random(f"{path.parent.name}{path.name}{exchange}")
    numbers = [0.0, 1.0, -1.0, 0.3, 2.0, 10.0, 49.7, 300.0, 1e-13, 1e300, float("nan"), float("-inf")]
    small = {"deviceCount": 50, "clusters": 1, "cellsPerHalfBand": 3}
    fmu, twin = (Raw(path, exchange=exchange).apply(small) for _ in range(2))
    saved, accepted = [fmu.serialise()], 0

    def random_call():
        number, scratch = draw.choice(numbers), [c.byref((c.c_double * 8)()) for _ in range(6)]
        name = draw.choice([name for name in fmu.variables if name not in small])
        choices = {"String": ["", "averaged", "kalman", "%n", "a.json"], "Boolean": [0, 1]}
        value = draw.choice(
            choices.get(
                fmu.variables[name].type, [-1, 0, 2] if "Int" in fmu.variables[name].type else numbers
            )
        )
        state, size, time = (
            draw.choice(saved),
            draw.choice([*numbers[:7], *numbers[8:]]),
            draw.choice(numbers),
        )
        state = draw.choice([state, state, state[:-3]])
        plain = ["ExitInitializationMode", "EnterEventMode", "EnterContinuousTimeMode"] * 3 + ["Terminate"]
        plain = draw.choice(plain)
        update = "NewDiscreteStates" if fmu.two else "UpdateDiscreteStates"
        actions = [
            (6, lambda unit: unit.set(name, value)),
            (6, lambda unit: unit.try_step(size)),
            (1, lambda unit: unit.try_step(size, time)),
            (5, lambda unit: unit.call(plain)),
            (2, lambda unit: unit.call("EnterInitializationMode", 0, 0.0, 0.0, 0, 0.0)),
            (2, lambda unit: unit.call("SetTime", number)),
            (2, lambda unit: unit.call(update, *scratch)),
            (1, lambda unit: unit.call("CompletedIntegratorStep", 1, None, None)),
            (1, lambda unit: unit.restore(state)),
            (1, lambda unit: (unit.call("Reset"), unit.apply(small))[0]),
        ]
        return draw.choices([action for _, action in actions], [weight for weight, _ in actions])[0]

    for _ in range(400):
        call, mark = random_call(), len(fmu.log)
        status = call(fmu)
        errors = [message for level, message in fmu.log[mark:] if level == ERROR]
        assert (status, len(errors)) in [(OK, 0), (ERROR, 1)] and "internal error" not in "".join(errors)
        if status == OK:
            accepted += 1
            assert call(twin) == OK
        if draw.random() < 0.03:
            saved.append(fmu.serialise())
            assert saved[-1] == twin.serialise()
    assert 20 < accepted < 380
    assert fmu.serialise() == twin.serialise()


def test_the_library_exports_the_standards_functions_and_nothing_foreign(fmus):
    library = unpack(fmus / "fmi2/Population.fmu")[2]
    exported = set(subprocess.check_output(["nm", "-D", "--defined-only", "-j", library], text=True).split())
    headers = "".join(path.read_text() for path in Path(fmpy.__file__).parent.rglob("fmi[23]Functions.h"))
    standard = set(re.findall(r"#define (fmi[23]\w+) +fmi[23]FullName\(\1\)", headers))
    own = set(re.findall(r"(thermofleet_\w+)\(", (ROOT / "include/thermofleet.h").read_text()))
    assert exported == standard | own
    assert standard <= set(re.findall(r"\w+", (ROOT / "src/fmi/signatures.rs").read_text()))
    needed = re.findall(r"NEEDED.*\[(.*)\]", subprocess.check_output(["readelf", "-d", library], text=True))
    assert all(re.match(r"lib(c|m|dl|pthread|gcc_s)\.so|ld-linux", name) for name in needed), needed
