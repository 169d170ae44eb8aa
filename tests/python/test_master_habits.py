"""What real masters do to an FMU, done to every FMU."""

import ctypes as c
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import pytest
from conftest import ROOT, VERSIONS
from raw import BUSY, OK, Raw

JULY = 1.7e7


def busy(path, start=0.0, **options):
    return Raw(path, **options).start(start).apply(BUSY)


def fleet_path(fmus, version):
    return fmus / version / "Population.fmu"


def test_resource_locations_in_every_form(path, tmp_path):
    folder = tmp_path / "a b%41é"
    folder.mkdir()
    shutil.copy(ROOT / "tests/fixtures/fleet-v1.json", folder / "own.json")
    encoded = quote(str(folder))
    for location in [
        f"file:{encoded}",
        f"file://{encoded}/",
        f"file:///{encoded}",
        f"file://localhost{encoded}",
        str(folder),
    ]:
        fmu = Raw(path, resources=location)
        assert fmu.handle
        assert "fleet" not in fmu.variables or fmu.set("fleet", "own.json") == OK, fmu.log
    for location in [None, "", "file:///nowhere"]:
        fmu = Raw(path, resources=location)
        if "fleet" in fmu.variables:
            assert ("/nowhere/own.json" if location else "own.json") in fmu.refusal(
                fmu.set("fleet", "own.json")
            )
        fmu.start().step(10.0)


@pytest.mark.parametrize(("version", "logged"), [("fmi2", "%%s%%n ##r1##\\n"), ("fmi3", "%s%n #r1#\\n")])
def test_a_users_text_stays_text_in_the_log(fmus, version, logged):
    fmu = Raw(fleet_path(fmus, version))
    assert logged in fmu.refusal(fmu.set("fleet", "%s%n #r1#\n.json"))


def test_no_logger_and_empty_transfers(path):
    fmu = Raw(path, logger=False, name=None).start()
    assert fmu.try_step(-1.0) != OK
    kinds = ["Real", "Integer"] if fmu.two else ["Float64", "Float32", "Int8", "UInt8", "Int32", "UInt64"]
    for name in (verb + kind for verb in ("Get", "Set") for kind in [*kinds, "Boolean", "String"]):
        fmu.must(name, None, 0, None, 0)
    fmu.step(10.0)


@pytest.mark.parametrize("start", [0.0, JULY, -86400.0])
def test_any_step_size_gives_the_same_ticks(path, start):
    expected = busy(path, start).step(20.0).outputs()
    assert busy(path, start).step(0.0).step(1e-13, 5).step(0.01, 2000).outputs() == expected
    drifting = busy(path, start)
    for step in range(200):
        assert drifting.try_step(0.1 - 3e-12, start + 0.1 * step - 3e-12) == OK
    assert drifting.outputs() == expected
    assert busy(path, start).step(172.8, 5).outputs() == busy(path, start).step(864.0).outputs()


@pytest.mark.parametrize("version", VERSIONS)
def test_a_tick_is_not_early_in_july(fmus, version):
    fmu = busy(fleet_path(fmus, version), JULY)
    held = fmu.outputs()
    assert fmu.step(9.9999).outputs() == held
    assert fmu.step(0.0001).outputs() != held


def test_the_last_step_may_pass_the_stop_time(path):
    fmu = Raw(path).start(0.0, stop=0.3).step(0.1, 3)
    assert fmu.time > 0.3 and not fmu.log
    fmu.must("Terminate")


@pytest.mark.parametrize("exchange", [False, True])
def test_running_well_past_the_stop_time_is_logged_once_a_run(path, exchange):
    fmu = Raw(path, exchange=exchange)
    for _ in range(2):
        fmu.start(0.0, stop=15.0)
        for time in (10.0, 20.0, 30.0):
            if exchange:
                fmu.must("SetTime", time)
                fmu.must("EnterEventMode")
                fmu.update()
            else:
                fmu.step(10.0)
        ((level, message),) = fmu.log
        assert level == 1 and "20 s, past its stop time of 15 s" in message
        fmu.log.clear()
        fmu.must("Reset")


def test_outputs_during_initialisation_reflect_what_was_set(path):
    values = {
        "ambientTemperature": 300.0,
        "deviceCount": 500,
        "nominalFrequency": 60.0,
        "initialDiffusivity": 1e-6,
    }
    early, late = Raw(path).apply(values).enter(), Raw(path).enter()
    default = late.outputs()
    assert late.apply(values).outputs() == early.outputs() != default
    late.must("ExitInitializationMode")
    assert late.outputs() == early.outputs()


def test_no_output_depends_directly_on_an_input(path):
    fmu = Raw(path).start()
    assert all(unknown.dependencies == [] for unknown in fmu.description.outputs)
    assert {unknown.variable.name for unknown in fmu.description.initialUnknowns} == set(fmu.outputs())
    for values in [BUSY, {"ambientTemperature": 299.0, "voltage": 0.9, "frequency": 49.0, "loadPower": 1e6}]:
        held = fmu.outputs()
        assert fmu.apply(values).outputs() == held
        fmu.step(10.0)


def test_initial_dependencies_are_complete(path):
    base = Raw(path).enter()
    expected = base.outputs()
    for name, variable in base.variables.items():
        if variable.causality == "input":
            moved = Raw(path).apply({name: float(variable.start) * 0.99 + 0.001}).enter().outputs()
            for unknown in base.description.initialUnknowns:
                declared = name in [known.name for known in unknown.dependencies]
                assert declared or moved[unknown.variable.name] == expected[unknown.variable.name], (
                    name,
                    unknown.variable,
                )


def test_reset_equals_a_fresh_instance(path):
    fmu = Raw(path).apply({"seed": 5, "timeStep": 2.0}).start(JULY).apply(BUSY).step(100.0)
    fmu.must("Terminate")
    fmu.must("Reset")
    assert fmu.serialise() == Raw(path).serialise()
    assert fmu.start().apply(BUSY).step(50.0).outputs() == busy(path).step(50.0).outputs()


def test_rolling_back_gives_the_same_bits(path):
    fmu = busy(path).step(35.0)
    state = fmu.state()
    fmu.must("GetFMUstate", c.byref(state))
    for _ in range(2):
        fmu.apply({name: 2 * value for name, value in BUSY.items()}).step(123.0)
        fmu.must("SetFMUstate", state)
        fmu.time = 35.0
    fmu.must("FreeFMUstate", c.byref(state))
    assert fmu.step(65.0).outputs() == busy(path).step(100.0).outputs()


def test_restoring_in_another_process_gives_the_same_bits(path):
    fmu = busy(path, JULY).step(35.0)
    other = (
        "import json, pathlib, sys; from raw import Raw; fmu = Raw(pathlib.Path(sys.argv[1]));"
        f"assert fmu.restore(sys.stdin.buffer.read()) == 0; fmu.time = {fmu.time};"
        "print(json.dumps(fmu.step(65.0).outputs()))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", other, path], input=fmu.serialise(), cwd=Path(__file__).parent
    )
    assert json.loads(printed) == fmu.step(65.0).outputs()


def test_sixty_four_instances_on_threads_give_what_they_give_alone(path):
    def run(seed):
        fmu = Raw(path, name=b"same").apply({"seed": seed, "deviceCount": 1000, "ratedPower": 1e9 + seed})
        return fmu.start().apply(BUSY).step(10.0, 10).outputs()

    files = sorted(Raw(path).folder.rglob("*")), sorted(os.listdir())
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(run, range(64))) == [run(seed) for seed in range(64)]
    assert (sorted(Raw(path).folder.rglob("*")), sorted(os.listdir())) == files


def test_warnings_are_logged_and_the_step_still_returns_ok(fmus):
    fmu = (
        Raw(fleet_path(fmus, "fmi2"))
        .apply({"frequencyResponseShare": 1.0, "frequency": 60.0})
        .start()
        .step(10.0, 3)
    )
    ((level, message),) = fmu.log
    assert level == 1 and "nominalFrequency" in message


def switch_logging(fmu, on, *names):
    categories = (c.c_char_p * len(names))(*map(str.encode, names)) if names else None
    return fmu.call("SetDebugLogging", on, len(names), categories)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("at_instantiation", "switches", "expected"),
    [
        (0, [], {"logStatusWarning"}),
        (1, [], {"logStatusWarning", "logEvents"}),
        (0, [(1,)], {"logStatusWarning", "logEvents"}),
        (1, [(0,)], set()),
        (1, [(0, "logAll")], set()),
        (1, [(0, "logEvents")], {"logStatusWarning"}),
        (0, [(0,), (1, "logEvents")], {"logEvents"}),
        (1, [(0,), (1, "logStatusError", "logStatusWarning")], {"logStatusWarning"}),
    ],
)
def test_the_master_chooses_what_is_logged_but_for_errors(
    fmus, version, at_instantiation, switches, expected
):
    fmu = Raw(fmus / version / "Grid.fmu", logging=at_instantiation)
    for switch in switches:
        assert switch_logging(fmu, *switch) == OK
    fmu.start(0.0, stop=1.0).step(2.0).step(0.001)
    assert fmu.try_step(-1.0) != OK
    assert fmu.categories == expected | {"logStatusError"} and len(fmu.log) == len(fmu.categories)
    assert fmu.categories <= {category.name for category in fmu.description.logCategories}


@pytest.mark.parametrize("version", VERSIONS)
def test_a_wrong_log_category_is_named(fmus, version):
    fmu = Raw(fmus / version / "Grid.fmu")
    assert switch_logging(fmu, 1, "logEvent") == OK
    assert fmu.log.pop() == (1, 'there is no log category "logEvent"; did you mean "logEvents"?')
    assert "categories is null" in fmu.refusal(fmu.call("SetDebugLogging", 1, 2, None))


def test_descriptions_suit_openmodelica_and_omsimulator(path):
    description = Raw(path).description
    assert description.modelExchange and description.coSimulation
    assert float(description.defaultExperiment.stepSize) == float(Raw(path).variables["timeStep"].start)
    for variable in description.modelVariables:
        assert variable.type != "Enumeration" and not variable.dimensions and "." not in variable.name
        assert variable.causality != "input" or variable.type in ("Real", "Float64")
        assert variable.causality != "parameter" or variable.variability == "fixed"
        assert not set(f"{variable.description}{variable.start}") & set('"\\')


@pytest.mark.parametrize("version", VERSIONS)
def test_a_state_that_memory_cannot_hold_is_an_error_and_the_run_goes_on(fmus, version):
    host = """
import ctypes as c, pathlib, resource, sys
from raw import Raw
fmu = Raw(pathlib.Path(sys.argv[1])).apply({"deviceCount": 4_000_000}).start().step(10.0)
first = fmu.state()
in_use = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 5_000_000, resource.RLIM_INFINITY))
print(fmu.refusal(fmu.call("SerializedFMUstateSize", first, c.byref(c.c_size_t()))))
statuses = (fmu.call("GetFMUstate", c.byref(c.c_void_p())) for _ in range(20))
print(fmu.refusal(next(filter(None, statuses))))
resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
fmu.step(10.0).must("SetFMUstate", first)
"""
    command = [sys.executable, "-c", host, fleet_path(fmus, version)]
    printed = subprocess.check_output(command, cwd=Path(__file__).parent, text=True).splitlines()
    assert len(printed) == 2 and all("memory" in message for message in printed)
