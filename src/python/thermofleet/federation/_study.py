"""What every federate must agree on, and the check that the shards make up one fleet."""

import hashlib
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .. import _native, _tables
from .._values import Scratch

Value = float | str

UNITS = ("Population", "Controller", "Grid")
CONSTANT_INPUTS = ("ambientTemperature", "voltage")
SET_BY_FLAG = {"deviceCount": "--devices", "firstDevice": "--first-device", "threads": "--threads"}
DEFAULT_STEP = 2.0


class StudyError(Exception):
    """The study cannot go on, for a reason that the user can act on."""


def shard_name(index: int) -> str:
    return f"shard-{index}"


def built_into(path: Path) -> dict[str, str]:
    """The fleet and the buses that an FMU was exported with."""
    if not path.is_file():
        raise StudyError(f"{path} is missing; make it with `thermofleet export`")
    found: dict[str, str] = {}
    try:
        with zipfile.ZipFile(path) as fmu:
            description = ElementTree.fromstring(fmu.read("modelDescription.xml"))
            for name in ("fleet", "buses"):
                # FMI 2 calls it start, and FMI 3 value.
                for part in description.iterfind(f"ModelVariables/*[@name='{name}']/*"):
                    if start := part.get("start") or part.get("value"):
                        found[name] = start
                    if f"resources/{start}" in fmu.namelist():
                        found[name] = Scratch(name, ".json")
                        Path(found[name]).write_bytes(fmu.read(f"resources/{start}"))
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):
        raise StudyError(f"{path} is no FMU; make it with `thermofleet export`") from None
    return found


class Settings:
    """The `--set` values, each given to every unit that has a parameter of that name."""

    def __init__(self, fmus: Path | None, assignments: Sequence[str]) -> None:
        self.defaults: dict[str, dict[str, Value]] = {
            unit: {
                variable.name: variable.default
                for variable in _tables.UNITS[unit].variables
                if variable.default is not None
                and (variable.causality == "parameter" or variable.name in CONSTANT_INPUTS)
            }
            for unit in UNITS
        }
        del self.defaults["Grid"]["timeStep"]  # The swing equation keeps its own, shorter tick.
        owners = {name: unit for unit in reversed(UNITS) for name in self.defaults[unit]}

        self.values: dict[str, Value] = {"timeStep": DEFAULT_STEP}
        self.values.update(built_into(fmus / "Population.fmu") if fmus else {})
        for assignment in assignments:
            name, equals, text = assignment.partition("=")
            if name in SET_BY_FLAG:
                raise StudyError(f"--set {assignment}: use {SET_BY_FLAG[name]}")
            if not equals or name not in owners:
                cure = _native.nearest(name, list(owners))
                raise StudyError(f"--set {assignment}: expected NAME=VALUE, with a parameter's name; {cure}")
            # A unit that never starts builds nothing, but reads and checks the value.
            reader = _native.Unit(owners[name])
            reader[name] = text
            self.values[name] = reader[name]
        self.step = float(self.values["timeStep"])

    def of(self, unit: str) -> dict[str, Value]:
        return {name: value for name, value in self.values.items() if name in self.defaults[unit]}

    def identity(self) -> dict[str, Value]:
        """All that decides how a device behaves. A file counts by content, since paths vary by host."""
        values = self.defaults["Population"] | self.of("Population")
        for name in ("fleet", "buses"):
            if (file := Path(str(values[name]))).is_file():
                values[name] = f"a file with SHA-256 {hashlib.sha256(file.read_bytes()).hexdigest()[:16]}"
        return {name: value for name, value in values.items() if name not in SET_BY_FLAG}


@dataclass(frozen=True)
class Claim:
    """What a shard says of itself before the first step."""

    name: str
    first: int
    count: int
    identity: Mapping[str, Value]
    power: float

    @property
    def end(self) -> int:
        return self.first + self.count

    def __str__(self) -> str:
        return f"{self.name} (devices {self.first} to {self.end - 1})"


def objections(claims: Sequence[Claim], devices: int, identity: Mapping[str, Value]) -> list[str]:
    """Every reason why these shards are not devices 0 to `devices` - 1 of the fleet `identity`."""
    found = [
        f"{claim.name} has {name} = {claim.identity.get(name)!r}, but the hub has {identity.get(name)!r}"
        for claim in claims
        for name in sorted({*identity, *claim.identity})
        if claim.identity.get(name) != identity.get(name)
    ]
    furthest, *others = sorted(claims, key=lambda claim: claim.first)
    if furthest.first > 0:
        found.append(f"no shard holds devices 0 to {furthest.first - 1}, before {furthest}")
    for claim in others:
        if claim.first < furthest.end:
            found.append(f"{furthest} and {claim} overlap")
        elif claim.first > furthest.end:
            found.append(
                f"no shard holds devices {furthest.end} to {claim.first - 1}, between {furthest} and {claim}"
            )
        furthest = max(furthest, claim, key=lambda claim: claim.end)
    if furthest.end < devices:
        found.append(f"no shard holds devices {furthest.end} to {devices - 1}, after {furthest}")
    elif furthest.end > devices:
        found.append(f"{furthest} goes past the fleet's {devices} devices")
    return found
