"""What every federate must agree on, and the check that the shards make up one fleet."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import fmpy
from fmu import Value

UNITS = ("Population", "Controller", "Grid")
CONSTANT_INPUTS = ("ambientTemperature", "voltage")
OWN_FLAGS = {"deviceCount": "--devices", "firstDevice": "--first-device", "threads": "--threads"}
DEFAULT_STEP = 2.0


class StudyError(Exception):
    """The study cannot go on, for a reason that the user can act on."""


def shard_name(index: int) -> str:
    return f"shard-{index}"


def parse_value(kind: str, text: str) -> Value:
    if kind == "String":
        return text
    if kind == "Boolean":
        return {"true": True, "false": False}[text]
    if "Int" not in kind:
        return float(text)
    if not -(2**31) <= int(text) < 2**31:
        raise ValueError("ctypes would wrap it around")
    return int(text)


class Settings:
    """The `--set` values, each given to every unit that has a parameter of that name."""

    def __init__(self, fmus: Path, assignments: Sequence[str]) -> None:
        self.fmus = fmus
        self.defaults: dict[str, dict[str, Value]] = {}
        kinds = {}
        for unit in UNITS:
            if not self.path(unit).is_file():
                raise StudyError(f"{self.path(unit)} is missing; make it with `thermofleet export`")
            self.defaults[unit] = {}
            for variable in fmpy.read_model_description(str(self.path(unit))).modelVariables:
                if variable.causality == "parameter" or variable.name in CONSTANT_INPUTS:
                    kinds[variable.name] = variable.type
                    self.defaults[unit][variable.name] = parse_value(variable.type, variable.start or "")
        del self.defaults["Grid"]["timeStep"]  # The swing equation keeps its own, shorter tick.

        self.values: dict[str, Value] = {"timeStep": DEFAULT_STEP}
        for assignment in assignments:
            name, equals, text = assignment.partition("=")
            if name in OWN_FLAGS:
                raise StudyError(f"--set {assignment}: use {OWN_FLAGS[name]}")
            if not equals or name not in kinds:
                raise StudyError(f"--set {assignment}: expected NAME=VALUE, with a parameter's name")
            try:
                self.values[name] = parse_value(kinds[name], text)
            except (KeyError, ValueError):
                raise StudyError(f"--set {assignment}: not a value of type {kinds[name]}") from None
        for name in ("fleet", "policy", "prices"):
            if (file := Path(str(self.values.get(name, "")))).is_file():
                self.values[name] = str(file.resolve())
        self.step = float(self.values["timeStep"])
        if not 0 < self.step < float("inf"):
            raise StudyError(f"timeStep must be a positive number, not {self.step}")

    def path(self, unit: str) -> Path:
        return self.fmus / f"{unit}.fmu"

    def of(self, unit: str) -> dict[str, Value]:
        return {name: value for name, value in self.values.items() if name in self.defaults[unit]}

    def identity(self) -> dict[str, Value]:
        """All that decides how a device behaves. A fleet file counts by content, since paths vary by host."""
        values = self.defaults["Population"] | self.of("Population")
        if (file := Path(str(values["fleet"]))).is_file():
            values["fleet"] = f"a file with SHA-256 {hashlib.sha256(file.read_bytes()).hexdigest()[:16]}"
        return {name: value for name, value in values.items() if name not in OWN_FLAGS}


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
