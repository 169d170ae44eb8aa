import os
import subprocess
import sys

import pytest
from conftest import COMMAND, ROOT

SCRIPTS = sorted(path for path in (ROOT / "examples/papers").glob("*.py") if "def main" in path.read_text())


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_each_experiment_gives_tables_and_plots_in_its_short_form(fmus, tmp_path, script):
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "examples/python")}
    data = ["--data", environment["THERMOFLEET_DATA"]] if "THERMOFLEET_DATA" in environment else []
    printed = subprocess.check_output(
        [sys.executable, script, fmus, "--short", "--command", COMMAND, "--plots", tmp_path, *data],
        env=environment,
        text=True,
    )
    assert "| --- |" in printed and "nan" not in printed
    assert list(tmp_path.glob("*.png"))
