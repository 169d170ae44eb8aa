"""Seconds that GridLAB-D takes for a 10 s step of so many houses. It runs once in a process."""

import os
import random
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import gridlabd

START = datetime(2009, 7, 15, 12)
HEAD = """
#set minimum_timestep=10
#set threadcount=1
#set suppress_repeat_messages=1
clock { timezone UTC0; starttime '2009-07-15 12:00:00'; stoptime '2009-07-20 12:00:00'; }
module residential { implicit_enduses NONE; default_outdoor_temperature 89.6; }
"""
HOUSE = """object house {{
  floor_area {area:.0f}; cooling_system_type ELECTRIC; heating_system_type NONE;
  cooling_setpoint 68; heating_setpoint 50; thermostat_deadband 0.9;
  air_temperature {air:.3f}; mass_temperature 68;
}}
"""


def step_seconds(houses: int, folder: Path) -> float:
    draw = random.Random(1).uniform
    model = folder / "houses.glm"
    model.write_text(
        HEAD + "".join(HOUSE.format(area=draw(1500, 3000), air=draw(67.6, 68.4)) for _ in range(houses))
    )
    simulator = gridlabd.GridLabD()
    simulator.load(str(model))
    times = []
    for minute in range(1, 7):
        start = time.perf_counter()
        simulator.step_to((START + timedelta(minutes=minute)).isoformat())
        times.append((time.perf_counter() - start) / 6)
    return min(times[1:])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        print(step_seconds(int(sys.argv[1]), Path(scratch)))
