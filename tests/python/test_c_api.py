import ctypes as c
import shutil
import subprocess
import sys

import pytest
from conftest import LIBRARY, ROOT, UNITS
from devices import Unit
from raw import Raw


class Variable(c.Structure):
    _fields_ = [
        ("name", c.c_char_p),
        ("description", c.c_char_p),
        ("unit", c.c_char_p),
        ("flow", c.c_int),
        ("type", c.c_int),
    ]


def unit(name="Population"):
    return Unit(str(LIBRARY), name)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    program = tmp_path_factory.mktemp("c") / "follow_request"
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{ROOT / 'include'}"]
    subprocess.run(["cc", *flags, ROOT / "examples/c/follow_request.c", LIBRARY, "-o", program], check=True)
    return program


def test_the_c_example(example):
    first, second, _, refusal = subprocess.check_output([example], text=True).splitlines()
    assert first == second and float(first.split()[1]) == pytest.approx(3e6, rel=0.1)
    assert "Kelvin" in refusal


@pytest.mark.skipif(not shutil.which("valgrind"), reason="valgrind is not installed")
def test_the_c_example_under_valgrind_which_also_hides_avx512(example):
    checks = ["valgrind", "-q", "--error-exitcode=1", "--leak-check=full", "--errors-for-leak-kinds=all"]
    assert subprocess.check_output([*checks, example]) == subprocess.check_output([example])


def test_the_python_example():
    lines = subprocess.check_output(
        [sys.executable, ROOT / "examples/python/devices.py", LIBRARY], text=True
    ).splitlines()
    assert len(lines) == 5 and "44." in lines[0]


def test_units_and_variables_are_those_of_the_fmus(fmus):
    library, name, names = c.CDLL(str(LIBRARY)), c.create_string_buffer(32), []
    while library.thermofleet_unit_name(c.c_size_t(len(names)), name, c.c_size_t(32)) == 0:
        names.append(name.value.decode())
    assert sorted(names) == UNITS
    for name in names:
        own, count, variable = unit(name), c.c_size_t(), Variable()
        own.call("variable_count", c.byref(count))
        described = Raw(fmus / "fmi2" / f"{name}.fmu").description.modelVariables
        assert count.value == len(described)
        for index, expected in enumerate(described):
            own.call("variable", c.c_size_t(index), c.byref(variable))
            assert (variable.name.decode(), variable.unit.decode()) == (expected.name, expected.unit or "")
            assert ["parameter", "input", "output"][variable.flow] == expected.causality
            assert ["Real", "Integer", "Boolean", "String"][variable.type] == expected.type


def test_indices_strings_warnings_and_reset():
    fleet, indices, values, text = unit(), (c.c_size_t * 2)(), (c.c_double * 2)(700, 3), c.c_char_p()
    for position, name in enumerate([b"deviceCount", b"cop"]):
        fleet.call("find", name, c.byref(indices, position * c.sizeof(c.c_size_t)))
    fleet.call("set_at", indices, values, c.c_size_t(2))
    with pytest.raises(ValueError, match="cop is 0"):
        fleet.call("set_at", indices, (c.c_double * 2)(5, 0), c.c_size_t(2))
    fleet.call("get_at", indices, values, c.c_size_t(2))
    assert list(values) == [700, 3]
    fleet["fleet"] = "air-conditioners"
    fleet.call("get_string", b"fleet", c.byref(text))
    assert text.value == b"air-conditioners"
    fleet.step(25)
    fleet.call("time", values)
    assert values[0] == 25
    temperatures, running = fleet.devices()
    assert (running.mean(), temperatures.mean()) == pytest.approx(
        (fleet["onFraction"], fleet["meanTemperature"])
    )
    warning = fleet.library.thermofleet_next_warning
    warning.restype = c.c_char_p
    assert (warning(fleet.handle), warning(fleet.handle)) == (
        b"cop has no effect, because fleet replaces it",
        None,
    )
    fleet.call("reset")
    assert fleet["power"] == unit()["power"]


def test_a_state_passes_between_the_c_api_and_an_fmu(fmus):
    fmu, fleet = Raw(fmus / "fmi3/Population.fmu").start().step(30.0), unit()
    saved = fmu.serialise()
    fleet.call("restore", saved, c.c_size_t(len(saved)))
    fleet.step(30)
    assert fleet["power"] == fmu.step(30.0).outputs()["power"]


def test_refusals():
    with pytest.raises(ValueError, match='did you mean "Population"'):
        unit("Populace")
    fleet, room = unit(), c.create_string_buffer(80)
    for function, arguments, words in [
        ("set", (b"deviceCount", c.c_double(1.5)), "whole number"),
        ("set", (b"heating", c.c_double(2)), "0 or 1"),
        ("set", (None, c.c_double(2)), "null"),
        ("get", (b"fleet", room), "thermofleet_get_string"),
        ("get", (b"power", None), "null"),
        ("variable", (c.c_size_t(9999), room), "index is 9999"),
        ("devices", (room, None, c.c_size_t(10)), "must equal deviceCount"),
        ("save", (room, c.c_size_t(8), c.byref(c.c_size_t())), "capacity is 8"),
        ("restore", (room, c.c_size_t(80)), "not a saved"),
        ("step", (c.c_double(-1),), "step size"),
    ]:
        with pytest.raises(ValueError, match=words):
            fleet.call(function, *arguments)
    for foreign in (None, room):
        assert fleet.library.thermofleet_step(foreign, c.c_double(1)) == 1
        assert b"thermofleet_create" in fleet.library.thermofleet_last_error(foreign)
