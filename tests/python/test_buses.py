"""Buses through the FMUs, the command and the C API."""

import csv
import ctypes
import zipfile
from html.parser import HTMLParser

import fmpy
import numpy as np
import pytest
from conftest import LIBRARY, VERSIONS, thermofleet
from devices import Unit
from fmpy.validation import validate_fmu
from fmu import Fmu

NAMES = ["<script>alert(1)</script>", "=1+1", "a, b & c", "Straße 7"]
COUNTS = [3, 40_000, 0, 17]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("buses")
    rows = zip(NAMES, COUNTS, ["", "", "", "water-heaters"], strict=True)
    with (folder / "table.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("name", "devices", "fleet"), *rows])
    thermofleet("export", "Population", "Controller", "--buses", folder / "table.csv", "-o", folder)
    (folder / "table.csv").unlink()
    return folder


@pytest.mark.parametrize("version", VERSIONS)
def test_an_fmu_carries_its_buses_and_each_has_its_own_voltage(exported, version):
    path = exported / version / "Population.fmu"
    assert validate_fmu(str(path)) == []
    with Fmu(path) as fleet, Fmu(exported / version / "Controller.fmu") as controller:
        before = fleet.get_array("busPower")
        assert fleet["deviceCount"] == sum(COUNTS) and sum(before) == pytest.approx(fleet["power"])
        assert controller["baselinePower"] == pytest.approx(fleet["power"], rel=0.03)
        fleet.set_array("busVoltage", [1, 0, 1, 0.9])
        fleet.step(0.01)
        assert fleet.get_array("busPower") == pytest.approx([before[0], 0, 0, 0.81 * before[3]])


def test_bus_names_stay_text(exported):
    path = exported / "fmi2/Population.fmu"
    described = {each.name: each.description for each in fmpy.read_model_description(path).modelVariables}
    assert all(name in described[f"busPower[{k}]"] for k, name in enumerate(NAMES, start=1))
    texts, parser = [], HTMLParser()
    parser.handle_data = lambda text: texts.append(text.strip())
    parser.feed(zipfile.ZipFile(path).read("documentation/index.html").decode())
    assert set(NAMES) <= set(texts)
    with (exported / "bus-numbers.csv").open(encoding="utf-8") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [NAMES[0], "'=1+1", *NAMES[2:]]
    assert "alert" not in (exported / "modelica/Thermofleet/package.mo").read_text()


def test_other_buses_give_another_guid(exported, tmp_path):
    thermofleet("export", "Population", "--buses", 4, "-o", tmp_path)
    paths = [folder / "fmi2/Population.fmu" for folder in (exported, tmp_path)]
    assert len({fmpy.read_model_description(path).guid for path in paths}) == 2
    with Fmu(paths[1], {"deviceCount": 8000}) as fleet:
        assert fleet.get_array("busPower") == pytest.approx([fleet["power"] / 4] * 4, rel=0.1)
    assert "1 to 100000" in thermofleet("export", "--buses", -2, "-o", tmp_path, fails=True)


def test_the_c_api_passes_whole_arrays_and_lists_their_elements():
    fleet, length, index = Unit(str(LIBRARY), "Population"), ctypes.c_size_t(), ctypes.c_size_t()
    fleet["buses"] = "50"
    fleet.call("array_length", b"busPower", ctypes.byref(length))
    voltages, powers = np.tile([1.0, 0.0], 25), np.empty(length.value)
    fleet.call("set_array", b"busVoltage", voltages.ctypes, length)
    fleet.step(0.01)
    fleet.call("get_array", b"busPower", powers.ctypes, length)
    assert np.array_equal(powers > 0, voltages > 0) and powers[48] == fleet["busPower[49]"]
    with pytest.raises(ValueError, match="has 50 elements"):
        fleet.call("get_array", b"busPower", powers.ctypes, ctypes.c_size_t(2**60))
    fleet.call("variable_count", ctypes.byref(length))
    fleet.call("find", b"busReactivePower[50]", ctypes.byref(index))
    assert index.value == length.value - 1
