"""Starts a broker, the shards and the hub on 127.0.0.1, and leaves none of them behind."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterable, Mapping

from ._files import read_signal
from ._study import Settings, StudyError, shard_name

STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
STOPPED_BY_ANOTHER = 3
PR_SET_PDEATHSIG = 1
EVERY_FEDERATE = ("fmus", "timeout", "join_timeout")
HUB_ONLY = (
    "devices",
    "shards",
    "duration",
    "signal",
    "amplitude",
    "disturbance",
    "disturbance_time",
    "output",
)

Process = subprocess.Popen[bytes]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def die_with_parent() -> None:
    """Covers the one exit that the launcher cannot catch, SIGKILL."""
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def flags(arguments: Namespace, names: Iterable[str]) -> list[str]:
    values = {name.replace("_", "-"): getattr(arguments, name) for name in names}
    return [f"--{name}={value}" for name, value in values.items() if value is not None]


def launch(arguments: Namespace) -> None:
    if arguments.shards > arguments.devices:
        raise StudyError(f"{arguments.devices} devices cannot fill {arguments.shards} shards")
    # Bad input is refused here once, and not by each process.
    Settings(arguments.fmus, arguments.set)
    read_signal(arguments.signal, arguments.duration)
    address = f"--broker=127.0.0.1:{free_port()}"
    common = [address, *flags(arguments, EVERY_FEDERATE), *(f"--set={each}" for each in arguments.set)]
    processes: dict[str, Process] = {}
    with tempfile.TemporaryDirectory(prefix="federation-") as scratch:

        def start(name: str, *words: str, stdout: int | None = None) -> Process:
            processes[name] = subprocess.Popen(
                [sys.executable, "-m", "thermofleet.federation", *words],
                stdout=stdout,
                env=os.environ | {"TMPDIR": scratch},  # A killed federate cannot remove what it unpacked.
                start_new_session=True,
                preexec_fn=die_with_parent if sys.platform == "linux" else None,
            )
            print(f"{name}: process {processes[name].pid}", flush=True)
            return processes[name]

        try:
            broker = start("broker", "broker", address, *flags(arguments, ["shards"]), stdout=subprocess.PIPE)
            if not (broker.stdout and broker.stdout.readline().startswith(b"listening")):
                raise StudyError("the broker did not start")
            for index in range(arguments.shards):
                first, end = (arguments.devices * edge // arguments.shards for edge in (index, index + 1))
                part = [f"--index={index}", f"--first-device={first}", f"--devices={end - first}"]
                start(shard_name(index), "shard", *common, *part, *flags(arguments, ["threads"]))
            start("hub", "hub", *common, *flags(arguments, HUB_ONLY))
            watch(processes)
        finally:
            stop(processes)


def watch(processes: Mapping[str, Process]) -> None:
    """Returns when the hub has finished; raises as soon as any process fails."""
    while processes["hub"].poll() != 0:
        for name, process in processes.items():
            status = process.poll()
            if status and (status != STOPPED_BY_ANOTHER or name == "hub"):
                how = f"was killed by signal {-status}" if status < 0 else f"failed with status {status}"
                raise StudyError(f"{name} {how}")
        time.sleep(0.05)


def stop(processes: Mapping[str, Process]) -> None:
    """Only the hub has anything to say or to keep, so only it is asked first."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    if hub := processes.get("hub"):
        hub.terminate()
        deadline = time.monotonic() + 5
        while hub.poll() is None and time.monotonic() < deadline:
            time.sleep(0.02)
    for process in processes.values():
        process.kill()
    for process in processes.values():
        process.wait()
