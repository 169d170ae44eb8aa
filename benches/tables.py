"""The memory and the time that reading a table takes, up to the limit on its size."""

import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

COMMAND = Path(os.environ.get("THERMOFLEET", "target/release/thermofleet")).resolve()
LARGEST = 250 << 20
RUN = ["run", "--set=deviceCount=10", "--duration=1min"]


def stamp(second: int) -> str:
    day, rest = divmod(second, 86_400)
    return f"2023-{1 + day // 28:02}-{1 + day % 28:02} {rest // 3600:02}:{rest // 60 % 60:02}:{rest % 60:02}"


# Each: its header, its row of a number, and the command that reads it.
TABLES: dict[str, tuple[str, Callable[[int], str], list[str]]] = {
    "Seconds and one digit, the narrowest": (
        "time,voltage",
        lambda row: f"{row},1",
        [*RUN, "--input=voltage=table"],
    ),
    "Time stamps and a frequency": (
        "time,f",
        lambda row: f"{stamp(row)},50.0{row % 97}",
        [*RUN, "--input=frequency=table"],
    ),
    "Prices of 20 zones, one chosen": (
        "time,zone,price (EUR/MWh),volume",
        lambda row: f"{stamp(row // 20)},Z{row % 20},{row % 97}.5,1000",
        [*RUN, "--input=prices=table", "--where=zone=Z3"],
    ),
    "A trace for `fit`, rows swapped": (
        "time,power",
        lambda row: f"{1_400_000_000 + (row ^ (row % 1000 < 2))},{120 if row % 3000 < 900 else 2}",
        ["fit", "table"],
    ),
}


def read(folder: Path, arguments: list[str]) -> tuple[float, int]:
    """The processor time, s, and the peak memory, bytes."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([COMMAND, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"thermofleet {' '.join(arguments)} failed")
    return usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss


def main() -> None:
    print("| Table of 250 MiB | Memory / size | Time a byte / that at a quarter the size | MiB/s |")
    print("|---|---|---|---|")
    for name, (header, row, arguments) in TABLES.items():
        with tempfile.TemporaryDirectory() as folder, open(Path(folder) / "table", "w") as file:
            file.write(header + "\n")
            rows, costs = 0, []
            for size in (LARGEST // 4, LARGEST):
                while file.tell() < size:
                    file.write("\n".join(map(row, range(rows, rows + 10_000))) + "\n")
                    rows += 10_000
                file.flush()
                seconds, memory = read(Path(folder), arguments)
                costs.append(seconds / size)
        print(
            f"| {name} | {memory / LARGEST:.2f} | {costs[1] / costs[0]:.2f} | {250 / seconds:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
