"""Independent masters and checkers, on every FMU and SSP system."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pytest
from conftest import LIBRARY, ROOT, UNITS, assert_current, thermofleet
from devices import Unit
from fmpy.ssp.simulation import simulate_ssp
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave
from lxml import etree
from raw import BUSY, Raw

STOP = 60.0


def scenario(path):
    """The unit's inputs, and the outputs that the C API gives for them."""
    variables = Raw(path).variables
    inputs = {
        name: value
        for name, value in BUSY.items()
        if name in variables and variables[name].causality == "input"
    }
    unit = Unit(str(LIBRARY), path.stem)
    for name, value in inputs.items():
        unit[name] = value
    unit.step(STOP)
    return inputs, {
        name: unit[name] for name, variable in variables.items() if variable.causality == "output"
    }


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_fmpy(path, interface):
    inputs, expected = scenario(path)
    result = fmpy.simulate_fmu(str(path), fmi_type=interface, stop_time=STOP, start_values=inputs)
    assert {name: result[name][-1] for name in expected} == expected


@pytest.mark.parametrize("unit", UNITS)
def test_libcosim(fmus, unit):
    path = fmus / "fmi2" / f"{unit}.fmu"
    (inputs, expected), variables = scenario(path), Raw(path).variables
    execution, observer = CosimExecution.from_step_size(int(10e9)), CosimObserver.create_last_value()
    slave = CosimLocalSlave(str(path), unit)
    index = execution.add_local_slave(slave)
    execution.add_observer(observer)
    for name, value in inputs.items():
        execution.real_initial_value(index, variables[name].valueReference, value)
    assert execution.step(int(STOP / 10))
    assert observer.last_real_values(index, [variables[name].valueReference for name in expected]) == list(
        expected.values()
    )


def test_libcosim_tells_the_fleets_of_two_exports_apart(tmp_path):
    presets = ("air-conditioners", "water-heaters")
    paths = [tmp_path / preset / "fmi2/Population.fmu" for preset in presets]
    execution, observer = CosimExecution.from_step_size(int(10e9)), CosimObserver.create_last_value()
    slaves = []
    for preset, path in zip(presets, paths, strict=True):
        fleet = ROOT / f"src/fleet/presets/{preset}.json"
        thermofleet("export", "Population", "--fleet", fleet, "-o", tmp_path / preset)
        slaves.append(CosimLocalSlave(str(path), preset))
    indices = [execution.add_local_slave(slave) for slave in slaves]
    execution.add_observer(observer)
    assert execution.step(1)
    for index, path in zip(indices, paths, strict=True):
        alone = Raw(path).start().step(10.0)
        power = alone.variables["power"].valueReference
        assert observer.last_real_values(index, [power]) == [alone.outputs()["power"]]
    assert len({Raw(path).description.guid for path in paths}) == 2


def test_fmutool_is_clean(path):
    done = subprocess.run(
        [Path(sys.executable).parent / "fmutool", "-input", path, "-check"], capture_output=True, text=True
    )
    report = done.stdout + done.stderr
    assert (
        done.returncode == 0 and "seems to be compliant" in report and not re.search("ERROR|WARNING", report)
    ), report


def test_each_fmu_carries_its_manual_icon_and_licences(path):
    archive = zipfile.ZipFile(path)
    manual = etree.HTML(archive.read("documentation/index.html"))
    listed = {cell.text.split("[")[0] for cell in manual.xpath("//tr/td[1]")}
    assert listed == {name.split("[")[0] for name in Raw(path).variables} - {"time", "eventIndicator"}
    assert archive.read(
        "model.png" if path.parent.name == "fmi2" else "terminalsAndIcons/icon.png"
    ).startswith(b"\x89PNG")
    for name in ("LICENSE-MIT", "LICENSE-APACHE"):
        assert archive.read(f"documentation/licenses/{name}") == (ROOT / name).read_bytes()


def test_the_licence_notice_names_every_crate_in_the_library():
    tree = "cargo tree --locked --no-default-features --edges normal,no-proc-macro --prefix none --format {p}"
    linked = {
        line.split()[0] for line in subprocess.check_output(tree.split(), cwd=ROOT, text=True).splitlines()
    }
    metadata = json.loads(
        subprocess.check_output(["cargo", "metadata", "--locked", "--format-version=1"], cwd=ROOT)
    )
    lines = set()
    for crate in metadata["packages"]:
        if crate["name"] in linked - {"thermofleet"}:
            authors = ", ".join(author.split(" <")[0] for author in crate["authors"]) or "its authors"
            lines.add(f"- {crate['name']} ({authors}): {crate['license']}\n")
    notice = ROOT / "src/cli/export/license.txt"
    assert_current(notice, notice.read_text().split("\n- ")[0].rstrip() + "\n\n" + "".join(sorted(lines)))


def run_system(fmus, name, stop, step, signal):
    return simulate_ssp(str(fmus / "ssp" / f"{name}.ssp"), stop_time=stop, step_size=step, input=signal)


def test_regulation_system(fmus):
    result = run_system(fmus, "regulation", 1800, 10, {"powerRequest": lambda time: 3e6 * np.sin(time / 200)})
    assert np.ptp(result["targetPower"]) > 5e6
    assert np.abs(result["power"] - result["targetPower"])[5:].max() < 0.02 * 24.6e6


def test_estimation_system(fmus):
    result = run_system(fmus, "estimation", 3600, 10, {"setpointOffset": lambda time: 0.4 * (time > 600)})
    assert np.ptp(result["meanTemperature"]) > 0.2
    assert np.abs(result["estimatedMeanTemperature"] - result["meanTemperature"]).max() < 0.04
    assert np.abs(result["estimatedPower"] - result["power"]).mean() < 0.005 * 24.6e6


def test_frequency_system(fmus):
    result = run_system(fmus, "frequency", 20, 0.02, {"disturbance": lambda time: 5e7 * (time > 5)})
    assert np.all(result["frequency"][result["time"] < 4.9] == 50)
    # Without the relays the frequency falls to 49.55 Hz.
    assert 49.65 < result["frequency"].min() < 49.68


def test_systems_carry_omsimulators_annotation(fmus):
    for path in (fmus / "ssp").iterdir():
        root = etree.fromstring(zipfile.ZipFile(path).read("SystemStructure.ssd"))
        route = "ssd:Annotations/ssc:Annotation[@type='org.openmodelica']/oms:Annotations"
        # It warns of deprecated content unless the experiment has one too.
        assert root.find(f"ssd:DefaultExperiment/{route}", root.nsmap) is not None
        master = root.find(f"ssd:System/{route}/oms:SimulationInformation/oms:FixedStepMaster", root.nsmap)
        assert (
            root.get("version") == "1.0"
            and master.get("description") == "oms-ma"
            and float(master.get("stepSize")) > 0
        )
