"""The controllers' limits, through the FMUs. validation/controllers holds them to their documented errors."""

from conftest import ROOT
from raw import Raw


def test_a_stop_time_beyond_the_prices_is_refused_before_the_run(fmus):
    fmu = Raw(fmus / "fmi3/Controller.fmu").apply(
        {"method": "price", "prices": str(ROOT / "examples/signals/prices.csv")}
    )
    assert "prices do not cover the run" in fmu.refusal(
        fmu.enter(0.0, stop=1e6).call("ExitInitializationMode")
    )
