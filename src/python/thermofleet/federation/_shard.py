"""The federate that simulates one range of a fleet's devices."""

from argparse import Namespace
from dataclasses import asdict
from itertools import count

from .._unit import Unit
from ._link import ANSWER_TIME, Link, LinkError
from ._study import Claim, Settings, shard_name

# The hub needs time to find out who is late, so a shard outwaits it.
GRACE = 5 * ANSWER_TIME


def run_shard(arguments: Namespace) -> None:
    name = shard_name(arguments.index)
    settings = Settings(arguments.fmus, arguments.set)
    particular = {
        "firstDevice": arguments.first_device,
        "deviceCount": arguments.devices,
        "threads": arguments.threads,
    }
    patience, joining = arguments.timeout + GRACE, arguments.join_timeout + GRACE
    fleet = Unit("Population", settings.of("Population") | particular)
    claim = Claim(name, arguments.first_device, arguments.devices, settings.identity(), fleet["power"])
    link = Link(name, arguments.broker, arguments.join_timeout)
    link.declare([f"{name}/claim", f"{name}/report"], ["hub/command"])
    link.initialise(joining)
    link.publish(f"{name}/claim", asdict(claim))
    link.execute(joining)
    for tick in count():
        link.publish(f"{name}/report", {"tick": tick, "power": fleet["power"]})
        link.advance((tick + 1) * settings.step, patience)
        command = link.read("hub/command")
        if command is None or command["tick"] != tick:
            raise LinkError(f"the hub sent no command for step {tick}")
        if command["last"]:
            break
        fleet.step(settings.step, command["inputs"])
    link.leave()
