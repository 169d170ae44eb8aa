"""The federate that holds the whole fleet's controller and the grid, and writes the results."""

import time
from argparse import Namespace
from math import ceil, fsum

from federation_files import read_signal, results
from federation_link import Link
from federation_roster import Roster
from federation_study import Settings
from fmu import Fmu

COMMANDS = ["setpointOffset", *(f"binSwitchProbability[{bin}]" for bin in range(1, 11))]
COLUMNS = ["time", "power", "baselinePower", "powerRequest", "frequency", *COMMANDS]
SYSTEM_OVER_FLEET = 10


def run_hub(arguments: Namespace) -> None:
    settings = Settings(arguments.fmus, arguments.set)
    signal = read_signal(arguments.signal, arguments.duration)
    steps = max(1, ceil(arguments.duration / settings.step - 1e-9))
    arguments.output.mkdir(parents=True, exist_ok=True)
    whole = settings.of("Controller") | {"deviceCount": arguments.devices}
    with Fmu(settings.path("Controller"), whole) as controller:
        baseline = controller["baselinePower"]
        link = Link("hub", arguments.broker, arguments.join_timeout)
        try:
            link.declare(["hub/command"], [])
            roster = Roster(link, arguments.shards)
            claims = roster.admit(arguments.devices, settings.identity(), arguments.join_timeout)
            system = {
                "ratedPower": max(1e3, SYSTEM_OVER_FLEET * baseline),
                "loadPower": fsum(claim.power for claim in claims),
                **settings.of("Grid"),
            }
            with Fmu(settings.path("Grid"), system) as grid, results(arguments.output, COLUMNS) as write:
                started = time.perf_counter()
                for tick in range(steps + 1):
                    # Jacobi exchange: each unit steps on what the others gave before the step.
                    now, frequency = tick * settings.step, grid["frequency"]
                    commands = {name: controller[name] for name in COMMANDS}
                    inputs = commands | {"frequency": frequency}
                    link.publish("hub/command", {"tick": tick, "last": tick == steps, "inputs": inputs})
                    power = fsum(roster.powers(tick, settings.step, arguments.timeout))
                    request = arguments.amplitude * signal(now) * baseline
                    write([now, power, controller["baselinePower"], request, frequency, *commands.values()])
                    if tick == steps:
                        break
                    controller["measuredPower"] = grid["loadPower"] = power
                    controller["powerRequest"] = request
                    controller["frequency"] = frequency
                    grid["disturbance"] = arguments.disturbance if now >= arguments.disturbance_time else 0.0
                    controller.step(settings.step)
                    grid.step(settings.step)
                elapsed = time.perf_counter() - started
        except BaseException as error:
            link.abort(f"the hub stopped the study: {error}")
            raise
        link.leave()
    print(f"{steps} steps, {1e3 * elapsed / steps:.2f} ms each: {arguments.output / 'results.csv'}")
