"""The tables in src/random/ are what scripts/normal_tables.py prints."""

import re
import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT
from numpy.polynomial.polynomial import polyval


def numbers(rust, name):
    body = re.search(rf"const {name}: [^=]+= \[(.*?)\];", rust, re.DOTALL)[1]
    return np.array(re.findall(r"-?\d[\d.e+-]*", body), float)


@pytest.fixture(scope="module")
def generated():
    return subprocess.check_output([sys.executable, ROOT / "scripts/normal_tables.py"], text=True)


@pytest.mark.parametrize("name", ["COMMON", "RARE"])
def test_the_cubics_are_current_bit_for_bit(generated, name):
    committed = numbers((ROOT / "src/random/lanes.rs").read_text(), name)
    assert len(committed) == 64
    assert np.float32(committed).tobytes() == np.float32(numbers(generated, name)).tobytes()


def test_the_quantile_is_current_to_a_thousandth_of_its_error(generated):
    committed = numbers((ROOT / "src/random/mod.rs").read_text(), "QUANTILE")
    assert (
        np.abs(polyval(np.linspace(-1, 0.915, 1000), committed - numbers(generated, "QUANTILE"))).max()
        < 1e-11
    )
