"""The controllers' and estimators' targets, through the FMUs."""

import controllers
import estimators
import numpy as np
import pytest
import regulation
from conftest import COMMAND, ROOT
from experiment import Experiment, rms
from raw import Raw


@pytest.fixture
def run(fmus):
    return Experiment(None, [str(fmus), "--command", str(COMMAND)])


@pytest.fixture
def regd(data):
    return regulation.read_signal(data / "pjm-regd.csv")


@pytest.mark.parametrize("method", ["one-step", "predictive", "switching"])
@pytest.mark.parametrize(
    ("condition", "most_error", "least_score"),
    [
        ("default", 0.012, 0.97),
        ("180 s lockout", 1, 0.90),
        ("20 s delay", 1, 0.85),
        ("R and C 20 % high", 0.025, 0),
        ("R and C 20 % low", 0.025, 0),
    ],
)
def test_every_hour_of_regd(run, regd, method, condition, most_error, least_score):
    error, score, _ = controllers.regulate(run, regd, {"method": method}, condition)
    assert error <= most_error and score >= least_score


@pytest.mark.parametrize("case", controllers.PAPER_CASES)
def test_the_papers_tracking_cases(run, case):
    assert rms(np.subtract(*controllers.paper_case(run, case))) <= 0.02


def test_q_learning_halves_the_error_on_a_signal_that_it_never_saw(run):
    signal = regulation.read_signal(None)
    learnt, idle = (
        controllers.regulate(run, signal, own)[0]
        for own in (controllers.learnt(run), {"maxSetpointOffset": 0.0})
    )
    assert learnt < idle / 2


def test_price_costs_less_than_the_thermostat(run, data):
    assert controllers.saving(run, data / "prices-2009-07.csv", 7) > 0.03


def test_a_stop_time_beyond_the_prices_is_refused_before_the_run(fmus):
    fmu = Raw(fmus / "fmi3/Controller.fmu").apply(
        {"method": "price", "prices": str(ROOT / "examples/signals/prices.csv")}
    )
    assert "prices do not cover the run" in fmu.refusal(
        fmu.enter(0.0, stop=1e6).call("ExitInitializationMode")
    )


def test_a_managed_release_has_a_third_of_the_rebound(run):
    plain, managed = (line[90:].max() for line in controllers.rebounds(run).values())
    assert managed <= plain / 3


@pytest.mark.parametrize("forcing", [0.0, 0.125])
def test_from_a_wrong_start_every_estimator_halves_the_divergence(run, forcing):
    blind, *measured = estimators.study(run, estimators.ESTIMATORS, forcing, 60, estimators.WRONG_START)[:, 0]
    assert max(measured) <= blind / 2, (blind, measured)
