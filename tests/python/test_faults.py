"""Faults as masters and the command bring them."""

import fmpy
import numpy as np
import pytest
from conftest import VERSIONS, summary

FAULT = [(0, 1), (3, 1), (3, 0), (3.1, 0), (3.1, 1), (30, 1)]


def exchange(path, **start_values):
    """The result of 25 s in Model Exchange, and the times of its events."""
    signal = np.array(FAULT, dtype=[("time", float), ("voltage", float)])
    options = {"input": signal, "output": ["power"], "output_interval": 0.05, "start_values": start_values}
    result = fmpy.simulate_fmu(str(path), fmi_type="ModelExchange", stop_time=25, **options)
    return result, result["time"][1:][np.diff(result["time"]) == 0]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("unit", ["Population", "MarkovAggregate"])
def test_model_exchange_follows_a_fault_and_asks_for_no_event_between_ticks(fmus, version, unit):
    result, events = exchange(fmus / version / f"{unit}.fmu")
    powers = np.interp([2.95, 3.05, 3.15], result["time"], result["power"])
    assert powers[0] > 0 and list(powers[1:]) == [0, powers[0]]
    assert set(events) == {3, 3.1, 10, 20}


def test_run_resolves_a_dip_or_says_that_it_cannot(run, tmp_path):
    (tmp_path / "dip.csv").write_text("time (s),voltage\n0,1\n3,1\n3.001,0.4\n3.1,0.4\n3.101,1\n20,1\n")

    def warnings():
        return " ".join(summary(tmp_path)["warnings"])

    run("--input", "voltage=dip.csv")
    assert "motorDynamics" in warnings()
    results = run("--input", "voltage=dip.csv", "--set", "motorDynamics=true")
    assert results["power"].max() > 4 * results["power"][0] and "motorDynamics" not in warnings()
