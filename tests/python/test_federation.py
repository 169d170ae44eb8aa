"""The HELICS federation, run as its users run it, on 127.0.0.1."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, VERSIONS, thermofleet
from fmu import Fmu

COMMANDS = ["setpointOffset", *(f"binSwitchProbability[{bin}]" for bin in range(1, 11))]
ENDLESS = "--duration=1e8"


@pytest.fixture
def start(tmp_path):
    """Starts a role in a scratch folder, and ends it after the test."""
    started = []

    def start(role, *arguments, fmus=None):
        own = [f"--fmus={fmus}"] if fmus else []
        own += ["-o", "."] if role in ("local", "hub") else []
        process = subprocess.Popen(
            [sys.executable, "-m", "thermofleet.federation", role, *own, *arguments],
            cwd=tmp_path,
            env=os.environ | {"TMPDIR": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


def start_broker(start, shards):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"--broker=127.0.0.1:{probe.getsockname()[1]}"
    assert start("broker", address, f"--shards={shards}").stdout.readline().startswith("listening")
    return address


def start_shard(start, address, index, first, devices, *more):
    return start(
        "shard", address, f"--index={index}", f"--first-device={first}", f"--devices={devices}", *more
    )


def failure(process):
    error = process.communicate(timeout=40)[1]
    assert process.returncode != 0 and "Traceback" not in error, error
    return error


def columns(path):
    names = path.read_text().partition("\n")[0].split(",")
    return dict(zip(names, np.loadtxt(path, delimiter=",", skiprows=1).T, strict=True))


def wait_for_rows(folder):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        for path in folder.glob("partial-*.csv"):
            if path.read_text().count("\n") > 10:
                return path
        time.sleep(0.05)
    pytest.fail("the study wrote no rows")


def children(launcher, shards):
    lines = [launcher.stdout.readline().split(": process ") for _ in range(shards + 2)]
    return {name: int(pid) for name, pid in lines}


@pytest.mark.parametrize(("version", "method"), [("fmi2", "one-step"), ("fmi3", "switching")])
def test_four_shards_give_exactly_the_power_of_the_whole_fleet(start, fmus, tmp_path, version, method):
    shared = {"seed": 7, "timeStep": 2.0, "frequencyResponseShare": 0.3}
    study = start(
        "local",
        *("--devices=4003", "--shards=4", "--duration=400", "--disturbance=2e6", "--disturbance-time=200"),
        *(f"--set={name}={value}" for name, value in {**shared, "method": method, "ratedPower": 2e8}.items()),
        fmus=fmus / version if version == "fmi2" else None,
    )
    error = study.communicate(timeout=90)[1]
    assert study.returncode == 0, error
    results = columns(tmp_path / "results.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["results.csv"]

    whole, folder, expected = {**shared, "deviceCount": 4003}, fmus / version, []
    with (
        Fmu(folder / "Population.fmu", whole) as fleet,
        Fmu(folder / "Controller.fmu", {**whole, "method": method}) as controller,
        Fmu(folder / "Grid.fmu", {"ratedPower": 2e8, "loadPower": fleet["power"]}) as grid,
    ):
        for tick, request in enumerate(results["powerRequest"]):
            expected.append((fleet["power"], grid["frequency"]))
            controller["measuredPower"] = grid["loadPower"] = fleet["power"]
            controller["frequency"] = fleet["frequency"] = grid["frequency"]
            controller["powerRequest"] = request
            grid["disturbance"] = 2e6 if tick >= 100 else 0.0
            for name in COMMANDS:
                fleet[name] = controller[name]
            for unit in (fleet, controller, grid):
                unit.step(2.0)
    assert results["time"].tolist() == list(range(0, 401, 2))
    assert list(zip(results["power"], results["frequency"], strict=True)) == expected
    # The loop was closed: commands went out, and the frequency reached the relays.
    assert any(results[name].any() for name in COMMANDS)
    assert results["frequency"].min() < 50 - 0.015


@pytest.mark.parametrize("version", VERSIONS)
def test_a_fleet_that_is_built_into_the_fmus_is_taken(start, tmp_path, version):
    thermofleet("export", "Population", "--fleet", ROOT / "tests/fixtures/fleet-v1.json", cwd=tmp_path)
    folder = tmp_path / "fmus" / version
    study = start("local", "--devices=50", "--shards=1", "--duration=2", fmus=folder)
    error = study.communicate(timeout=90)[1]
    assert study.returncode == 0, error
    with Fmu(folder / "Population.fmu", {"deviceCount": 50, "timeStep": 2.0}) as fleet:
        assert columns(tmp_path / "results.csv")["power"][0] == fleet["power"]


@pytest.mark.parametrize(
    ("victim", "blow", "message"),
    [
        ("shard-1", signal.SIGKILL, "shard-1 was killed"),
        ("shard-1", signal.SIGSTOP, "shard-1 (devices 100 to 199) died or stalled"),
        ("launcher", signal.SIGTERM, "stopped by SIGTERM"),
    ],
)
def test_a_broken_run_says_why_keeps_results_and_leaves_nothing_behind(
    start, tmp_path, victim, blow, message
):
    (tmp_path / "results.csv").write_text("earlier")
    study = start("local", "--devices=200", "--shards=2", "--timeout=2", ENDLESS)
    processes = children(study, 2)
    partial = wait_for_rows(tmp_path)
    os.kill(processes.get(victim, study.pid), blow)
    error = failure(study)
    assert message in error and partial.name in error
    assert "shard-0 (" not in error
    assert len(columns(partial)["power"]) >= 10
    assert (tmp_path / "results.csv").read_text() == "earlier"
    assert {path.name for path in tmp_path.iterdir()} == {"results.csv", partial.name}
    assert not [name for name, pid in processes.items() if Path(f"/proc/{pid}").exists()]


def test_the_hub_alone_names_a_killed_shard(start, tmp_path):
    address = start_broker(start, 2)
    shards = [start_shard(start, address, index, 100 * index, 100) for index in range(2)]
    hub = start("hub", address, "--devices=200", "--shards=2", "--timeout=2", ENDLESS)
    partial = wait_for_rows(tmp_path)
    shards[0].kill()
    error = failure(hub)
    assert "shard-0 (devices 0 to 99)" in error and "shard-1" not in error
    assert len(columns(partial)["power"]) >= 10
    assert "shard-0" in failure(shards[1])


# Joins as the hub, and stops the study while the threads of HELICS get next to no time, as on a busy host.
STARVED_HUB = """
import os, sys, threading
from thermofleet.federation import _link

_link.ANSWER_TIME = 30
link = _link.Link("hub", _link.Address("127.0.0.1", int(sys.argv[1])), 30)
link.declare(["hub/command"], ["shard-0/claim"])
link.initialise(30)
if sys.argv[2] == "running":
    link.execute(30)
ours = {thread.native_id for thread in threading.enumerate()}
for thread in map(int, os.listdir("/proc/self/task")):
    os.sched_setaffinity(thread, {min(os.sched_getaffinity(0))})
    if thread not in ours:
        os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))
link.abort("the reason")
os._exit(0)
"""


@pytest.mark.parametrize(
    ("stage", "message"), [("starting", "stopped before its first step"), ("running", "the reason")]
)
def test_a_shard_hears_of_a_stop_though_the_hub_exits_at_once(start, stage, message):
    address = start_broker(start, 1)
    shard = start_shard(start, address, 0, 0, 9)
    port = address.rpartition(":")[2]
    subprocess.run([sys.executable, "-c", STARVED_HUB, port, stage], check=True, timeout=90)
    assert message in failure(shard)


def test_shards_that_are_not_one_fleet_are_refused(start, tmp_path):
    address = start_broker(start, 3)
    shards = [
        start_shard(start, address, 0, 0, 100, "--set=timeStep=4"),
        start_shard(start, address, 1, 90, 100, "--set=seed=2"),
        start_shard(
            start, address, 2, 200, 100, f"--set=fleet={min((ROOT / 'src/fleet/presets').glob('*.json'))}"
        ),
    ]
    error = failure(start("hub", address, "--devices=310", "--shards=3"))
    for objection in (
        "shard-0 (devices 0 to 99) and shard-1 (devices 90 to 189) overlap",
        "no shard holds devices 190 to 199, between shard-1",
        "no shard holds devices 300 to 309, after shard-2",
        "shard-0 has timeStep = 4.0",
        "shard-1 has seed = 2",
        "shard-2 has fleet = 'a file",
    ):
        assert objection in error
    for shard in shards:
        assert "refused" in failure(shard)
    assert not list(tmp_path.glob("*.csv"))


def test_a_shard_that_never_joins_is_named(start):
    address = start_broker(start, 1)
    assert "shard-0 did not join" in failure(
        start("hub", address, "--devices=9", "--shards=1", "--join-timeout=8")
    )


def test_a_second_shard_of_one_index_is_refused_and_the_study_runs(start, tmp_path):
    address = start_broker(start, 1)
    twins = [start_shard(start, address, 0, 0, 9) for _ in range(2)]
    deadline = time.monotonic() + 40
    while all(twin.poll() is None for twin in twins) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert "duplicate" in failure(next(twin for twin in twins if twin.poll() is not None))
    hub = start("hub", address, "--devices=9", "--shards=1", "--duration=10", "--join-timeout=20")
    error = hub.communicate(timeout=40)[1]
    assert hub.returncode == 0, error
    assert len(columns(tmp_path / "results.csv")["power"]) == 6
