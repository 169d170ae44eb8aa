"""The checks of scripts/check-release, which installs the tools that they need."""

import math
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import quote

from drive_fmu import Unit, Values, build

ROOT = Path(__file__).resolve().parents[2]
MINGW = "x86_64-w64-mingw32"
GLIBC = (2, 17)
LINUX_LIBRARIES = re.compile(r"lib(c|m|dl|rt|pthread|util)\.so\.\d|ld-linux-(x86-64|aarch64)\.so\.\d")
WINDOWS_LIBRARIES = re.compile(
    r"(kernel32|ntdll|msvcrt|advapi32|bcryptprimitives|userenv|ws2_32|api-ms-win-[a-z0-9-]+)\.dll", re.I
)
OWN_SYMBOL = re.compile(r"fmi[23][A-Z]\w+|thermofleet_\w+")

STEPS = 24
MID_JULY = 16_990_000
FLEET = "fleet v1.json"
COMMON: Values = {"deviceCount": 3001, "seed": 7}
RELAYS: Values = {"frequencyResponseShare": 0.6, "frequencyGain": 2e6}
# A unit runs the scenarios whose first parameter it has, and the first scenario in any case.
SCENARIOS: dict[str, Values] = {
    "plain": {},
    "relays and lockout": {"lockoutTime": 45, **RELAYS},
    "heating from a transient": {"heating": 1, "setpoint": 318.15, "steadyStart": 0},
    "two threads": {"threads": 2, "deviceCount": 70_000, "lockoutTime": 45, **RELAYS},
    "fleet file": {"fleet": FLEET, **RELAYS},
    "rooms and events": {"fleet": "water-heaters"},
    "houses": {"fleet": "central-air", "deviceCount": 301, "clusters": 2},
    "tanks": {"fleet": "heat-pump-tanks", "deviceCount": 301, "clusters": 2},
}
# These keep every device inside its band, so they refuse relays, lockout and outages.
CONFINED = {"bins", "kalman-bins", "horizon", "diffusion-advection"}
PLANTS = {("Population", ""), ("MarkovAggregate", "clustered"), ("PdeAggregate", "fokker-planck")}
FILES: dict[str, Values] = {"q-learning": {"policy": "policy.json"}, "price": {"prices": "prices.csv"}}
# Each input takes its values in turn. The lengths differ, so that the combinations do too.
INPUTS: dict[str, Sequence[float]] = {
    "ambientTemperature": [305.15, 305.4, 306.3, 304.9, 303.7],
    "setpointOffset": [0, 0.07, 0.11, -0.05, -0.13, 0.02, 0],
    "switchProbability": [0, 0.03, -0.02, 0.1, 0, -0.15],
    "binSwitchProbability[2]": [0, -0.2, 0.05],
    "binSwitchProbability[9]": [0, 0.3, 0, -0.1],
    "frequency": [50, 49.97, 49.8, 49.6, 49.9, 50, 50.05, 50.3, 50.01],
    "voltage": [1, 0.97, 1.04, 1, 0.92, 1, 1, 1.01, 0.4, 1, 1],
    "measuredPower": [7.1e6, 7.3e6, 6.9e6, 7.25e6, 6.7e6, 7e6, 7.4e6],
    "powerRequest": [0, 2e5, 3.5e5, 1e5, -2.5e5, -4e5, -1e5, 5e4],
    "onDensityLow": [0.8, 0.9, 0.7],
    "onDensityHigh": [0.9, 0.85, 1.1, 0.6],
    "onSlopeLow": [0.3, -0.2],
    "onSlopeHigh": [-0.1, 0.4, 0.2, 0, -0.3],
    "loadPower": [7.1e6, 7.9e6, 5.2e6],
    "disturbance": [0, 3e7, 3e7, 5e7, -1e7],
}


class Failure(Exception):
    pass


def require(condition: object, problem: str) -> None:
    if not condition:
        raise Failure(problem)


def output_of(*command: str | Path) -> str:
    environment = {**os.environ, "LC_ALL": "C"}
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout


def check_names(imports: list[str], system: re.Pattern[str], exports: list[str]) -> str:
    require(imports, "no imports were found")
    foreign = [name for name in imports if not system.fullmatch(name)]
    require(not foreign, f"it needs {foreign}")
    require({"fmi2DoStep", "fmi3DoStep"} <= set(exports), "it does not export both versions of FMI")
    stray = [name for name in exports if not OWN_SYMBOL.fullmatch(name)]
    require(not stray, f"it exports {stray}")
    return f"{len(exports)} exports; needs {', '.join(imports)}"


def check_elf(library: Path) -> str:
    versions = re.findall(r"Name: (\S+)", output_of("readelf", "--version-info", "--wide", library))
    require(versions, "no symbol versions were found")
    odd = [name for name in versions if not re.fullmatch(r"GLIBC_[\d.]+", name)]
    require(not odd, f"it needs {odd}")
    newest = max(tuple(map(int, name.removeprefix("GLIBC_").split("."))) for name in versions)
    glibc = "glibc " + ".".join(map(str, newest))
    require(newest <= GLIBC, f"it needs {glibc}")
    table = output_of("readelf", "--dyn-syms", "--wide", library)
    symbols = re.findall(r"(GLOBAL|WEAK|UNIQUE) +\w+ +(?:\[.*?\] +)?(\w+) (\S+)", table)
    # The linker leaves a function that the old glibc lacks without a version.
    unbound = [
        name for bind, place, name in symbols if (bind, place) == ("GLOBAL", "UND") and "@" not in name
    ]
    require(not unbound, f"it needs {unbound}, which {glibc} lacks")
    imports = re.findall(r"\(NEEDED\).*\[(.+)\]", output_of("readelf", "--dynamic", library))
    exports = [name for _, place, name in symbols if place != "UND"]
    return f"{glibc}; {check_names(imports, LINUX_LIBRARIES, exports)}"


def check_dll(library: Path) -> str:
    headers = output_of(f"{MINGW}-objdump", "--private-headers", library)
    table = headers.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    exports = re.findall(r"^\s*\[ *\d+\].* (\S+)$", table, re.M)
    return check_names(re.findall(r"DLL Name: (\S+)", headers), WINDOWS_LIBRARIES, exports)


@dataclass(frozen=True)
class Platform:
    name: str
    fmi2_folder: str
    check_library: Callable[[Path], str]
    master: Sequence[str | Path]
    drive: str = ""

    def run(self, unit: Unit, arguments: list[str], *files: tuple[str, Path]) -> tuple[int, list[str], str]:
        """The master's exit status, its lines of outputs and its messages."""
        command = [*self.master, f"{self.drive}{unit.library(self.fmi2_folder)}", *arguments]
        for option, path in files:
            uri = "file:///" + f"{self.drive}{quote(str(path))}".lstrip("/")
            command += [option, uri if option == "--resources" else f"{self.drive}{path}"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=1800)
        return done.returncode, done.stdout.splitlines(), done.stderr.strip()


def build_platforms(work: Path) -> list[Platform]:
    """The native platform comes first."""
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", "aarch64-linux-gnu.2.17"]
    qemu = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
    return [
        Platform("x86_64-linux", "linux64", check_elf, [build(["cc"], work / "native")]),
        Platform("aarch64-linux", "aarch64-linux", check_elf, [*qemu, build(zig, work / "aarch64")]),
        Platform(
            "x86_64-windows", "win64", check_dll, ["wine", build([f"{MINGW}-gcc"], work / "a.exe")], "Z:"
        ),
    ]


def check_libraries(dist: Path, units: list[Unit], platform: Platform) -> str:
    """Every FMU must hold the same library, so that what is checked of one holds for all."""
    library = units[0].library(platform.fmi2_folder)
    contents = library.read_bytes()
    for unit in units:
        for version, folder in [("fmi2", platform.fmi2_folder), ("fmi3", platform.name)]:
            with zipfile.ZipFile(dist / version / f"{unit.name}.fmu") as archive:
                held = archive.read(f"binaries/{folder}/{unit.name}{library.suffix}")
            require(held == contents, f"{version}/{unit.name}.fmu holds another library")
    return f"{len(contents):,} bytes; {platform.check_library(library)}"


def real(bits: str) -> float:
    return struct.unpack(">d", bytes.fromhex(bits))[0]


def compare(unit: Unit, run: str, found: list[str], expected: list[str]) -> None:
    require(len(found) == len(expected), f"{run} printed {len(found)} lines, not {len(expected)}")
    for line, wanted in zip(found, expected, strict=True):
        for name, a, b in zip(["the step", *unit.outputs], line.split(), wanted.split(), strict=True):
            require(a == b, f"{run}: after step {line.split()[0]}, {name} is {a}, not {b}")


def check_bits(unit: Unit, parameters: Values, platforms: list[Platform]) -> str:
    """Compares every way of running with an unbroken native run."""
    inputs = dict(INPUTS)
    if parameters.get("method") in CONFINED:
        inputs["voltage"] = [max(voltage, 0.9) for voltage in inputs["voltage"]]
    arguments = [*unit.arguments(parameters, inputs), "--start", str(MID_JULY), "--steps", str(STEPS)]
    resources = ("--resources", unit.folder / "resources")
    status, expected, messages = platforms[0].run(unit, [*arguments, "--straight"], resources)
    require(status == 0, f"{platforms[0].name} exited with {status}: {messages}")
    require(len(expected) == STEPS + 1, f"{len(expected)} lines were printed")
    rows = [tuple(line.split()[1:]) for line in expected]
    require(len(set(rows)) > 1, "no output ever changes")
    require(not all(math.isnan(real(bits)) for bits in rows[-1]), "every output ends as NaN")

    def run(platform: Platform, how: str, wanted: list[str], *files: tuple[str, Path]) -> None:
        status, lines, messages = platform.run(unit, arguments, *files)
        require(status == 0, f"{platform.name}, {how}, exited with {status}: {messages}")
        compare(unit, f"{platform.name}, {how}", lines, wanted)

    states = [unit.folder / f"{platform.name}.state" for platform in platforms]
    for platform, state in zip(platforms, states, strict=True):
        run(platform, "restored half way", expected, resources, ("--save", state))
    # With no resource location: a state holds the files that it needs.
    second_half = expected[STEPS // 2 + 1 :]
    for platform, state in zip(platforms[1:], states[1:], strict=True):
        run(platform, f"from the state of {platforms[0].name}", second_half, ("--resume", states[0]))
        run(platforms[0], f"from the state of {platform.name}", second_half, ("--resume", state))
    return f"{len(rows) * len(unit.outputs)} values alike"


def cases(unit: Unit) -> Iterator[tuple[str, Values]]:
    for method in unit.methods or [""]:
        for scenario, values in SCENARIOS.items():
            if values and next(iter(values)) not in unit.parameters:
                continue
            # A policy fits one fleet, and Identifier one group.
            if values and method == "q-learning" or scenario == "fleet file" and unit.name == "Identifier":
                continue
            # The other units would add nothing but their twins of these, which are slow to start.
            if scenario in ("houses", "tanks") and (unit.name, method) not in PLANTS:
                continue
            if method in CONFINED and "frequencyResponseShare" in values:
                continue
            title = ", ".join(filter(None, [unit.name, method, scenario]))
            yield (
                title,
                {**COMMON, **values, **({"method": method, **FILES.get(method, {})} if method else {})},
            )


def main(dist: Path, work: Path) -> int:
    names = [[path.name for path in sorted((dist / version).glob("*.fmu"))] for version in ("fmi2", "fmi3")]
    if not names[0] or names[0] != names[1]:
        sys.exit(f"{dist} does not hold the same FMUs in fmi2/ and fmi3/; run scripts/release")
    units = [Unit.unpack(dist / "fmi2" / name, work / "unpacked FMUs" / Path(name).stem) for name in names[0]]
    for unit in units:
        resources = unit.folder / "resources"
        resources.mkdir(exist_ok=True)
        shutil.copy(ROOT / "tests/fixtures/fleet-v1.json", resources / FLEET)
        shutil.copy(ROOT / "tests/fixtures/policy-v1.json", resources / "policy.json")
        hours = (f"{MID_JULY + 3600 * hour},{0.05 + 0.01 * (hour % 5):.2f}\n" for hour in range(-1, 30))
        (resources / "prices.csv").write_text("time,price\n" + "".join(hours))
    platforms = build_platforms(work)
    checks: list[tuple[str, Callable[[], str]]] = [
        (platform.name, partial(check_libraries, dist, units, platform)) for platform in platforms
    ]
    for unit in units:
        checks += [(title, partial(check_bits, unit, values, platforms)) for title, values in cases(unit)]

    counts = {"passed": 0, "failed": 0}
    for title, check in checks:
        try:
            outcome, detail = "passed", check()
        except Failure as failure:
            outcome, detail = "failed", str(failure)
        counts[outcome] += 1
        print(f"{outcome:8}{title}: {detail}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    prefix = ROOT / "target/cross/wine"
    prefix.mkdir(parents=True, exist_ok=True)
    # Without the overrides, a new prefix offers to download .NET and a browser engine.
    os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=")
    # Wine's services would otherwise start with each run, and hold its pipes open until they time out.
    subprocess.run(["wineserver", "--persistent=60"], stderr=subprocess.DEVNULL)
    try:
        subprocess.run(["wineboot"], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        stand_in = prefix / "drive_c/windows/system32/bcryptprimitives.dll"
        if not stand_in.exists():
            output_of(f"{MINGW}-gcc", "-shared", "-o", stand_in, ROOT / "tests/c/process_prng.c")
        with tempfile.TemporaryDirectory() as folder:
            sys.exit(main(Path(sys.argv[1]), Path(folder)))
    finally:
        subprocess.run(["wineserver", "--kill"])
