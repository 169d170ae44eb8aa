import json
import os
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import COMMAND, ROOT, UNITS, summary, thermofleet
from fmu import Fmu

STUDY = ROOT / "examples/studies/regulation.json"


@pytest.mark.parametrize("version", ["fmi2", "fmi3"])
def test_fmpy_gives_the_same_numbers(run, fmus, version):
    results = run(STUDY, "--duration", "10min")
    settings = {"fleet": "air-conditioners", "deviceCount": 50_000, "timeStep": 2.0}
    settings["ambientTemperature"] = results["ambientTemperature"][0]
    with (
        Fmu(fmus / version / "Population.fmu", settings, results["time"][0]) as fleet,
        Fmu(
            fmus / version / "Controller.fmu", {**settings, "measuredPower": fleet["power"]}, fleet.time
        ) as controller,
    ):
        for row, power in enumerate(results["power"]):
            assert fleet["power"] == power
            fleet["ambientTemperature"] = controller["ambientTemperature"] = results["ambientTemperature"][
                row
            ]
            controller["powerRequest"] = results["powerRequest"][row]
            controller["measuredPower"] = fleet["measuredPower"]
            fleet["setpointOffset"] = controller["setpointOffset"]
            fleet.step(2.0)
            controller.step(2.0)
    assert np.ptp(results["power"]) > 0.1 * power


@pytest.mark.parametrize("unit", UNITS)
def test_every_unit_runs_alone(run, unit):
    assert run("--unit", unit, "--duration", "1min")["time"][-1] == 60


@pytest.mark.parametrize("unit", ["Population", "MarkovAggregate", "PdeAggregate", "VirtualPowerPlant"])
def test_every_fleet_holds_up_the_frequency_of_a_grid(run, unit):
    study = ["--unit", unit, "--unit", "Grid", "--set", "disturbance=50MW", "--duration", "10s", "--set"]
    lowest = [run(*study, f"frequencyResponseShare={share}")["frequency"].min() for share in ("0", "100%")]
    assert lowest[1] > lowest[0] + 0.05


def test_values_take_units(run):
    typed = run("--set", "setpoint=69.8degF", "--set", "thermalPower=12kW", "--duration", "1h")
    assert typed["power"] == pytest.approx(
        run("--set=setpoint=294.15", "--set=thermalPower=12e3", "--duration=3600")["power"], rel=1e-3
    )
    assert typed["meanTemperature"].mean() == pytest.approx(294.15, abs=0.02)


def test_a_request_is_scaled_to_the_baseline_and_scored(run, tmp_path):
    results = run(STUDY)
    shape = np.loadtxt(ROOT / "examples/signals/regulation.csv", delimiter=",", skiprows=1)[:, 1]
    assert (results["powerRequest"] / results["baselinePower"])[::5] == pytest.approx(0.2 * shape, abs=1e-4)
    error = (results["power"] - results["baselinePower"] - results["powerRequest"])[:-1]
    scores = summary(tmp_path)["scores"]
    assert scores["rms_error"] == pytest.approx(
        np.sqrt(np.mean(error**2)) / results["baselinePower"][:-1].mean()
    )
    assert scores["energy"] == pytest.approx(2 * results["power"][:-1].sum())


def test_seeds_give_students_confidence_band(run):
    each = np.array([run("--set", f"seed={seed}", "--duration", "5min")["power"] for seed in (1, 2, 3)])
    results = run("--seeds", 3, "--duration", "5min")
    assert list(results["power"]) == list(each[0])
    half = 4.302653 * each.std(axis=0, ddof=1) / np.sqrt(3)
    assert results["power.high"] - each.mean(axis=0) == pytest.approx(half, rel=1e-4)


def test_the_first_version_of_the_study_file_keeps_its_meaning_and_its_summary_reproduces_it(run, tmp_path):
    results = run(ROOT / "tests/fixtures/study-v1.json")
    assert list(results["time"]) == list(31 * 86_400 + np.arange(0, 1201, 60))
    assert results["ambientTemperature"][::10] == pytest.approx([303.15, 305.15, 307.15])
    assert results["powerRequest"][::5] == pytest.approx([0, 5e4, 1e5, 2.5e4, -5e4])
    assert {"groupPower[2]", "power.low"} <= set(results) and "groupPower[3]" not in results
    (tmp_path / "again.json").write_text(
        "\ufeff// mine\n" + json.dumps(summary(tmp_path)["study"])[:-1] + ",}"
    )
    assert list(run("again.json")["power"]) == list(results["power"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "setpont=21degC"], ["setpont", "setpoint"]),
        (["--set", "setpoint=21"], ["21", "Kelvin"]),
        (["--set", "setpoint=21kW"], ["kW", "K"]),
        (["--set", "power=1"], ["computed"]),
        (["--start", "13-40"], ["13-40", "07-15"]),
        (["--duration", "-1h"], ["-1"]),
        (["--duration", "3000d", "--set", "timeStep=0.01"], ["limit"]),
        (["--seeds", "0"], ["seeds"]),
        (["--unit", "Grid", "--unit", "Grid"], ["twice"]),
        (["--scale", "voltage=2"], ["voltage", "--input"]),
        (["--weather", "absent.epw"], ["absent.epw"]),
        ([STUDY, "--duration", "2h"], ["regulation.csv", "does not cover", "07-15 17:00"]),
        (["--input", f"powerRequest={ROOT}/examples/signals/regulation.csv"], ["--scale"]),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(run, tmp_path, arguments, words):
    message = run(*arguments, fails=True)
    assert all(word in message for word in words), message
    assert not list(tmp_path.iterdir())


def test_limits_on_nesting_and_size_are_enforced(run, tmp_path):
    (tmp_path / "deep.json").write_text("[" * 100_000)
    assert "limit of 32" in run("deep.json", fails=True)
    (tmp_path / "big").touch()
    os.truncate(tmp_path / "big", 300 << 20)
    assert "16 MiB" in run("big", fails=True)
    assert "256 MiB" in run("--weather", "big", fails=True)


def test_a_failed_or_interrupted_run_leaves_earlier_results(run, tmp_path):
    run("--duration", "1min")
    before = {path.name: path.read_bytes() for path in (tmp_path / "results").iterdir()}
    (tmp_path / "cut.csv").write_text("0,1\n600,0\n1200,1\n")
    assert "outage" in run(
        "--unit=MarkovAggregate", "--set=method=bins", "--input=voltage=cut.csv", fails=True
    )
    process = subprocess.Popen([COMMAND, "run", "--duration", "3000d"], cwd=tmp_path, stderr=subprocess.PIPE)
    while process.poll() is None and not any(path.stat().st_size for path in tmp_path.glob("results/.*/*")):
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert b"interrupted" in process.communicate()[1]
    assert {path.name: path.read_bytes() for path in (tmp_path / "results").iterdir()} == before


def test_a_year_takes_the_memory_of_a_month(data, tmp_path):
    def peak_memory(duration):
        flags = ["--set=timeStep=1min", "--set=deviceCount=500", f"--duration={duration}", "--every=1h"]
        process = subprocess.Popen([COMMAND, "run", "--weather", data / "tucson.epw", *flags], cwd=tmp_path)
        while not (tmp_path / "results/report.html").exists() and process.poll() is None:
            with open(f"/proc/{process.pid}/status") as status:
                peaks.extend(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
            time.sleep(0.002)
        assert process.wait() == 0 and (tmp_path / "results/report.html").stat().st_size < 5e6
        (tmp_path / "results/report.html").unlink()
        return peaks[-1]

    peaks = []
    assert peak_memory("365d") < 1.25 * peak_memory("30d")


def test_completions_and_help():
    for shell in ("bash", "zsh", "fish", "powershell"):
        assert "input-unit" in thermofleet("completions", shell)
    for command in ([], ["run"], ["export"], ["fit"], ["train"]):
        assert "Examples:" in thermofleet(*command, "--help")
