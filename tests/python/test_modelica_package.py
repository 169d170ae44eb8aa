"""The package that `export` writes, read as text and held against the FMUs that it wraps."""

import math
import re

import numpy as np
import pytest
from conftest import ROOT, UNITS, thermofleet
from openmodelica import Wrapper
from raw import OK, Raw

FLEET = ROOT / "tests/fixtures/fleet-v1.json"
JULY = 16873200.0


@pytest.fixture(scope="module")
def with_fleet_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with-fleet-file")
    thermofleet("export", "Population", "Grid", "--fleet", FLEET, "-o", folder)
    return folder


def model(folder, name):
    package = (folder / "modelica/Thermofleet/package.mo").read_text()
    return re.search(rf"model {name} .*?end {name};", package, re.S)[0]


def parameters(block):
    """The default of each parameter, as it is written."""
    return dict(re.findall(r'parameter \w+ (\w+)(?:\[\d+\])?(?:\(.*?\))? = ("[^"]*"|[^"]*?) "', block))


def evaluate(expression, **values):
    python = re.sub(r"\(if (.*?) then (.*?) else 1\)", r"(\2 if \1 else 1)", expression)
    known = {"true": True, "false": False, "ceil": math.ceil, "sin": math.sin, "fill": lambda value, _: value}
    return eval(python.replace("Modelica.Constants.pi", str(math.pi)), known, values)


def start_of(variable):
    return variable.start or "" if variable.type == "String" else evaluate(variable.start)


def assert_wraps_its_fmu(folder, unit):
    block, variables = model(folder, unit), Raw(folder / "fmi2" / f"{unit}.fmu").variables
    defaults, imported = parameters(block), {re.sub(r"[\[\]]", "_", name) for name in variables}
    modifiers = re.search(rf"Imported\.{unit}_me_FMU fmu\((.*?)\);", block, re.S)[1]
    assert {*re.findall(r"^ +(\w+)", modifiers, re.M), *re.findall(r"fmu\.(\w+)", block)} == imported
    always_on = set()
    for element, variable in variables.items():
        (name, at), inner = re.match(r"(\w+)(.*)", element).groups(), re.sub(r"[\[\]]", "_", element)
        if variable.causality == "parameter":
            assert f" {inner} = {element}" in modifiers and evaluate(defaults[name]) == start_of(variable)
            continue
        (connector,) = re.findall(rf"Real{variable.causality.title()} {name}\b.*", block)
        assert f'unit = "{variable.unit or 1}"' in connector and "Placement" in connector
        if f" if use_{name} " in connector:
            assert defaults[f"use_{name}"] == "false"
        else:
            always_on.add((variable.causality, name))
        if variable.causality == "output":
            sources = re.findall(r"fmu\.(\w+)", connector)
            assert sources[int(at.strip("[]") or 1) - 1] == inner
            continue
        assert evaluate(defaults[f"{name}_value"]) == start_of(variable)
        assert re.search(rf"Hold {name}_hold\b.*value = {name}_value\) if use_{name};", block)
        assert re.search(rf"Constant {name}_constant\b.*k = {name}_value\) if not use_{name};", block)
        feeds = re.findall(rf"connect\((.*), fmu\.{inner}\)", block)
        assert feeds == [f"{name}_hold{at}.y", f"{name}_constant{at}.y"]
        assert f"connect({element}, {name}_hold{at}.u)" in block
    assert [causality for causality, _ in always_on] == ["output"] and "annotation(Icon(" in block


@pytest.mark.parametrize("unit", UNITS)
def test_a_block_has_every_variable_of_its_fmu_and_holds_every_input(fmus, unit):
    assert_wraps_its_fmu(fmus, unit)


def test_a_block_has_the_fleet_and_the_groups_that_were_built_in(with_fleet_file):
    assert_wraps_its_fmu(with_fleet_file, "Population")
    assert "fmu.groupPower_1_" in model(with_fleet_file, "Population")


@pytest.mark.parametrize("unit", UNITS)
def test_a_block_reads_its_inputs_as_often_as_its_fmu_ticks(fmus, unit):
    path, defaults = fmus / "fmi2" / f"{unit}.fmu", parameters(model(fmus, unit))
    starts = {name: start_of(it) for name, it in Raw(path).variables.items() if it.causality == "parameter"}
    # What only an aggregate has chooses its method, not its features, and can take long to build.
    of_devices = Raw(fmus / "fmi2/Population.fmu").variables
    for name in [name for name, start in starts.items() if not start and start != "" and name in of_devices]:
        for tick in (0.05, 7.0):
            fmu, changed = Raw(path, exchange=True), {"timeStep": tick, name: 1}
            if fmu.apply(changed).enter().call("ExitInitializationMode") == OK:
                assert evaluate(defaults["samplePeriod"], **starts | changed) == fmu.update(), name


def test_the_script_imports_each_fmu_into_an_absolute_folder_of_its_own(fmus):
    script = (fmus / "modelica/import.mos").read_text()
    imports = re.findall(r'importFMU\(thermofleetFolder \+ "/(.*?)", thermofleetFolder \+ "(.*?)"\)', script)
    assert "thermofleetFolder := cd();" in script and len({folder for _, folder in imports}) == len(UNITS)
    assert {(fmus / "modelica" / file).resolve() for file, _ in imports} == set(fmus.glob("fmi2/*.fmu"))
    for file, folder in imports:
        wrapper = f'{folder}/{file.split("/")[-1].removesuffix(".fmu")}_me_FMU.mo"'
        assert script.index(f'mkdir(thermofleetFolder + "{folder}")') < script.index(f'"/{file}"')
        assert f'readFile(thermofleetFolder + "{wrapper})' in script


def test_an_export_drops_older_imports_and_lists_only_what_it_holds(tmp_path):
    package = tmp_path / "modelica/Thermofleet"
    package.mkdir(parents=True)
    (package / "Imported.mo").write_text("model Population_me_FMU")
    thermofleet("export", "Population", "Grid", "-o", tmp_path)
    assert "Population" not in (package / "Imported.mo").read_text()
    text = (package / "package.mo").read_text()
    classes = re.findall(r"^  (?:model|package) (\w+)", text, re.M)
    assert (package / "package.order").read_text().split() == [*classes, "Imported"]
    assert "model LossOfGeneration" in text and "Controller" not in text


class Example:
    """One of the package's examples, with the parts and wires that its text names."""

    def __init__(self, folder, name):
        self.folder, text = folder, model(folder, name)
        parts = re.findall(r"(\w+) (\w+)(?:\((.*?)\))? annotation\(Placement", text)
        self.classes = {name: kind for kind, name, _ in parts}
        self.modifiers = {name: dict(re.findall(r"(\w+) = ([^,]+)", given)) for _, name, given in parts}
        self.sources = {to: source for source, to in re.findall(r"connect\((\S+), (\S+)\) ", text)}
        self.units = {name: kind for name, kind in self.classes.items() if kind in UNITS}
        for part, connector in (end.split(".") for wire in self.sources.items() for end in wire):
            if part in self.units and f"use_{connector}" in parameters(model(folder, self.units[part])):
                assert self.modifiers[part][f"use_{connector}"] == "true"

    def settings(self, part):
        return {name: evaluate(value) for name, value in self.modifiers[part].items()}

    def path(self, part):
        return self.folder / "fmi2" / f"{self.units[part]}.fmu"

    def signal(self, end, time, outputs):
        (part, name), given = end.split("."), self.modifiers[end.split(".")[0]]
        if part in self.units:
            return outputs[part][name]
        if self.classes[part] == "Product":
            return math.prod(self.inputs(part, time, outputs).values())
        if self.classes[part] == "Step":
            return float(given["height"]) * (time >= float(given["startTime"]))
        return evaluate(given["y"], time=time)

    def inputs(self, part, time, outputs):
        wired = {to.split(".")[1]: end for to, end in self.sources.items() if to.startswith(f"{part}.")}
        return {name: self.signal(end, time, outputs) for name, end in wired.items()}

    def replay(self, start, period, ticks):
        """The outputs after each tick, under the imports' rules and with inputs read midway between ticks."""
        wrappers = {part: Wrapper(self.path(part), start, self.settings(part), {}) for part in self.units}
        time = start
        for tick in range(ticks + 1):
            middle = start + (tick + 0.5) * period
            outputs = {part: wrapper.run_to(time, middle) for part, wrapper in wrappers.items()}
            yield outputs
            for part, wrapper in wrappers.items():
                wrapper.inputs = self.inputs(part, (tick + 0.5) * period, outputs)
            time = middle

    def co_simulate(self, start, period, ticks):
        """The same under a Jacobi master."""
        fmus = {part: Raw(self.path(part)).apply(self.settings(part)).start(start) for part in self.units}
        for tick in range(ticks + 1):
            outputs = {part: fmu.outputs() for part, fmu in fmus.items()}
            yield outputs
            for part, fmu in fmus.items():
                fmu.apply(self.inputs(part, (tick + 0.5) * period, outputs)).step(period)


def run_example(folder, name, *clock):
    example = Example(folder, name)
    results = list(example.replay(*clock))
    assert results == list(example.co_simulate(*clock))
    return lambda part, output: np.array([outputs[part][output] for outputs in results])


@pytest.mark.parametrize("start", [0.0, JULY])
def test_the_regulation_example_follows_its_request(fmus, start):
    column = run_example(fmus, "Regulation", start, 10.0, 120)
    target, baseline = column("controller", "targetPower"), column("controller", "baselinePower")[0]
    assert np.ptp(target) > 0.19 * baseline
    assert np.abs(column("fleet", "power") - target)[5:].max() < 0.02 * baseline


def test_the_fleet_supports_the_grid_in_the_other_example(fmus):
    frequency = run_example(fmus, "LossOfGeneration", 0.0, 0.02, 420)("grid", "frequency")
    assert np.all(frequency[:250] == 50)
    # Without the relays the frequency falls to 49.55 Hz.
    assert 49.65 < frequency.min() < 49.68 and frequency.argmin() < 420


def test_the_example_with_its_own_grid_uses_what_the_block_has(fmus):
    source = (ROOT / "examples/modelica/FrequencySupport.mo").read_text()
    given = re.findall(r"(\w+) =", re.search(r"Thermofleet\.Population fleet\((.*?)\);", source)[1])
    block = model(fmus, "Population")
    assert given and set(given) <= set(parameters(block))
    for name in re.findall(r"\bfleet\.(\w+)", source):
        assert f"put {name}(" in block and (f"use_{name}" in given) == (f"use_{name}" in parameters(block))
