"""A day of hourly offers for a million homes, beside one plain simulation of that million for the day."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fmu import Fmu, Value
from grid_study import hot_day

SERVICES = [
    "shed:1h",
    "boost:1h",
    "regulation",
    "dynamic-containment",
    "fcr",
    "fcr-d",
    "ffr",
    "storage",
    "shed:4h",
]
HOMES: dict[str, Value] = {"fleet": "central-air", "deviceCount": 1_000_000}
DAY, TICK = 86_400, 10


def weather(time: float) -> tuple[float, float]:
    """K and W/m², with 34 °C at 15:00."""
    kelvin, sun = hot_day(time % DAY, highest=34).values()
    return kelvin, sun


def plain(fmus: Path, step: int) -> float:
    """Through the FMU, with new weather and a reading of the power at each step."""
    start = time.process_time()
    inputs = ["ambientTemperature", "solarIrradiance"]
    with Fmu(fmus / "fmi2/Population.fmu", HOMES | dict(zip(inputs, weather(0), strict=True))) as unit:
        for moment in range(0, DAY, step):
            unit[inputs[0]], unit[inputs[1]] = weather(moment)
            unit.step(step)
            assert unit["power"] > 0
    return time.process_time() - start


def offered(service: str, folder: Path) -> tuple[float, float]:
    """The processor time of all threads, and the time on the clock."""
    command = [Path(sys.executable).with_name("thermofleet"), "offer", "--service", service]
    command += ["--weather", "weather.csv", "--duration", "24h"]
    command += [f"--set={name}={value}" for name, value in HOMES.items()]
    before, start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    subprocess.run(list(map(str, command)), cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, time.perf_counter() - start


def main() -> None:
    reference, batched = (plain(Path(sys.argv[1]), step) for step in (TICK, 60 * TICK))
    print(f"The plain day takes {reference:.1f} s on one core, or {batched:.1f} s at 60 ticks a step.\n")
    print("| Service | Processor time / plain | Clock time / plain | Processor time / 60 ticks a step |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        rows = [",".join(map(str, (moment, *weather(moment)))) for moment in range(0, DAY + 15_000, 300)]
        Path(folder, "weather.csv").write_text("\n".join(["time (s),temperature (K),ghi (W/m2)", *rows]))
        for service in SERVICES:
            processor, clock = offered(service, Path(folder))
            ratios = processor / reference, clock / reference, processor / batched
            print(f"| `{service}` |", *(f"{ratio:.2f} |" for ratio in ratios), flush=True)


if __name__ == "__main__":
    main()
