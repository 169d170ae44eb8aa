"""Builds drive_fmu.c and writes its command lines from an FMU's model description."""

import re
import subprocess
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

SOURCE = Path(__file__).with_suffix(".c")
REFUSED = 3
TYPES = {"Real": "r", "Integer": "i", "Enumeration": "i", "Boolean": "b", "String": "s"}

Values = Mapping[str, float | str]


def build(compiler: Sequence[str], program: Path) -> Path:
    libraries = [] if program.suffix == ".exe" else ["-ldl", "-pthread"]
    flags = ["-std=c99", "-O1", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([*compiler, *flags, str(SOURCE), "-o", str(program), *libraries], check=True)
    return program


def needs_file(parameters: Values, status: int, messages: str) -> bool:
    """Whether a run ended because its method cannot start without a file, and none was named."""
    asks = re.search(r"\bfile\b|[a-z]File\b", messages) is not None
    about_fleet = "fleet" in parameters and str(parameters["fleet"]) in messages
    return status == REFUSED and "method" in parameters and asks and not about_fleet


@dataclass(frozen=True)
class Unit:
    """An unpacked FMI 2 FMU. Variables map from their names to the master's names for them."""

    name: str
    folder: Path
    guid: str
    step: float
    parameters: dict[str, str]
    inputs: dict[str, str]
    outputs: dict[str, str]
    methods: list[str]

    @classmethod
    def unpack(cls, fmu: Path, folder: Path) -> "Unit":
        with zipfile.ZipFile(fmu) as archive:
            archive.extractall(folder)
        root = ElementTree.parse(folder / "modelDescription.xml").getroot()

        def variables(causality: str) -> dict[str, str]:
            found = root.iterfind(f".//ScalarVariable[@causality='{causality}']")
            return {each.attrib["name"]: TYPES[each[0].tag] + each.attrib["valueReference"] for each in found}

        method = root.find(".//ScalarVariable[@name='method']")
        return cls(
            name=fmu.stem,
            folder=folder,
            guid=root.attrib["guid"],
            step=float(next(root.iter("DefaultExperiment")).attrib["stepSize"]),
            parameters=variables("parameter"),
            inputs=variables("input"),
            outputs=variables("output"),
            methods=[] if method is None else method.attrib["description"].rsplit(": ", 1)[1].split(", "),
        )

    def library(self, platform: str) -> Path:
        (path,) = (self.folder / "binaries" / platform).iterdir()
        return path

    def arguments(self, parameters: Values, inputs: Mapping[str, Sequence[float]]) -> list[str]:
        """What follows the library on the command line. Variables that this unit lacks are left out."""
        arguments = [self.guid, "--step", repr(self.step)]
        for name, value in parameters.items():
            if name in self.parameters:
                arguments += ["--set", f"{self.parameters[name]}={value}"]
        for name, values in inputs.items():
            if name in self.inputs:
                arguments += ["--input", f"{self.inputs[name]}={','.join(map(repr, values))}"]
        for variable in self.outputs.values():
            arguments += ["--output", variable]
        return arguments
