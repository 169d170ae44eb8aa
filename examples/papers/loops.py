"""Closed loops that several experiments and tests run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from experiment import Bundle, Experiment, Settings

BINS = range(1, 11)
COMMANDS = ["setpointOffset", *(f"binSwitchProbability[{bin}]" for bin in BINS)]
SHARES = [f"{mode}Share[{bin}]" for mode in ("on", "off") for bin in BINS]


@dataclass
class Trace:
    """Values at the beginning of each tick. `response` is the power above the baseline, as a share of it."""

    response: np.ndarray
    outputs: Mapping[str, np.ndarray]
    baseline: float


def jacobi(
    run: Experiment,
    request: np.ndarray,
    both: Settings,
    own: Settings,
    extra_delay: int = 0,
    inputs: Callable[[int], Settings] = lambda _: {},
    record: tuple[str, ...] = (),
    start: float = 0.0,
) -> Trace:
    """Population and Controller.

    The request and the baseline are the true fleet's, whatever `own` tells the controller.
    """
    with (
        run.unit("Population", both, start) as fleet,
        run.unit("Controller", {**both, **own}, start) as controller,
        run.unit("Estimator", both, start) as truth,
    ):
        baseline, step = truth["baselinePower"], fleet["timeStep"]
        wires = ["measuredPower", *(SHARES if own.get("useDistribution") else [])]
        on_the_way = [[0.0] * len(COMMANDS)] * extra_delay
        meter, measured = Bundle(fleet, wires), Bundle(controller, wires)
        commands, obeyed = Bundle(controller, COMMANDS), Bundle(fleet, COMMANDS)
        response, rows = [], []
        for tick, share in enumerate(request):
            response.append(fleet["power"] / baseline - 1)
            rows.append(
                [(fleet if name in ("starts", "meanTemperature") else controller)[name] for name in record]
            )
            for name, value in {"powerRequest": share * baseline, **inputs(tick)}.items():
                controller[name] = value
            measured.write(meter.read())
            on_the_way.append(commands.read())
            obeyed.write(on_the_way.pop(0))
            fleet.step(step)
            controller.step(step)
    return Trace(np.array(response), dict(zip(record, np.array(rows).T, strict=True)), baseline)
