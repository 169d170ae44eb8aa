"""Every FMU under a replay of OpenModelica's import."""

import ctypes as c

import pytest
from conftest import ROOT, VERSIONS
from openmodelica import Wrapper
from raw import BUSY, OK, Raw

JULY = 16873200.0
SMALL = {"deviceCount": 2000, "seed": 4, "timeStep": 2.0, "droop": 0.04}
WARM = {**BUSY, "ambientTemperature": 302.0}


def assert_follows_co_simulation(path, start, parameters, period, **options):
    wrapper = Wrapper(path, start, parameters, WARM, **options)
    reference = Raw(path).apply(parameters).apply(WARM).start(start)
    assert wrapper.outputs == reference.outputs()
    time, seen = start, []
    for tick in range(6):
        middle = start + (tick + 0.5) * period
        seen.append(wrapper.run_to(time, middle))
        assert seen[-1] == reference.outputs(), tick
        time = middle
        moved = {"setpointOffset": 0.05 * tick, "powerRequest": 1e5 * tick, "frequency": 49.9 - 0.05 * tick}
        # The solver tries times and inputs that it then rejects.
        wrapper.inputs = {name: 1.01 * value for name, value in WARM.items()}
        wrapper.evaluate(time + 3.5 * period)
        wrapper.inputs = {**WARM, **moved}
        reference.apply(wrapper.inputs).step(period)
    return seen


@pytest.mark.parametrize("start", [0.0, -600.0, 3605.0, JULY])
def test_from_any_start_time_the_import_gives_the_co_simulation_numbers(path, start):
    assert_follows_co_simulation(path, start, SMALL, 2.0)


def test_relays_act_in_july_when_the_solvers_tolerance_is_longer_than_their_tick(fmus):
    relays = {**SMALL, "frequencyResponseShare": 1.0}
    seen = assert_follows_co_simulation(fmus / "fmi2/Population.fmu", JULY, relays, 0.02, tolerance=1e-4)
    assert seen[-1]["power"] < 0.8 * seen[0]["power"]


def test_an_import_of_the_first_release_asks_for_no_indicator_and_still_runs(path):
    assert_follows_co_simulation(path, 0.0, SMALL, 2.0, indicators=0)


@pytest.mark.parametrize("start", [-600.0, JULY])
def test_without_the_indicator_the_replay_freezes_as_openmodelica_does(fmus, start):
    wrapper = Wrapper(fmus / "fmi2/Grid.fmu", start, {}, BUSY, indicators=0)
    assert wrapper.run_to(start, start + 60.0) == {"frequency": 50.0}


def indicator(fmu, time):
    value, variable = (c.c_double * 2)(), (c.c_double * 1)()
    fmu.must("SetTime", time)
    fmu.must("GetEventIndicators", value, 1)
    assert "count is 2" in fmu.refusal(fmu.call("GetEventIndicators", value, 2))
    if not fmu.two:
        count = c.c_size_t()
        fmu.must("GetNumberOfEventIndicators", c.byref(count))
        (declared,) = fmu.description.eventIndicators
        assert fmu.transfer("Get", "Float64", [declared.variable.valueReference], variable) == OK
        assert (count.value, variable[0]) == (1, value[0])
    return value[0]


def test_the_indicator_turns_just_after_an_event_is_due_and_a_saved_state_keeps_that(path):
    fmu, restored = Raw(path, exchange=True).apply(SMALL).start(JULY), Raw(path, exchange=True)
    for due in (JULY, JULY + 2.0, JULY + 4.0):
        assert restored.restore(fmu.serialise()) == OK
        for unit in (fmu, restored):
            assert [indicator(unit, due + late) for late in (0.5, 0.0, 5e-6, 2e-5)] == [1, -1, -1, 1]
        fmu.must("EnterEventMode")
        assert fmu.update() == due + 2.0
        fmu.must("EnterContinuousTimeMode")


@pytest.mark.parametrize("version", VERSIONS)
def test_a_state_of_the_first_release_has_an_indicator(fmus, version):
    fmu = Raw(fmus / version / "Grid.fmu", exchange=True)
    assert fmu.restore((ROOT / "tests/fixtures/state-v1/Grid.state").read_bytes()) == OK
    fmu.must("EnterEventMode")
    due = fmu.update()
    assert [indicator(fmu, due), indicator(fmu, due + 1e-4)] == [-1, 1]
