"""Fits the tables with which src/random/ inverts the normal distribution function, and prints them as Rust.

    .venv/bin/python scripts/normal_tables.py

The tables are part of every seeded result, so changing a digit of them changes what users have stored.
"""

from statistics import NormalDist

import numpy as np
from numpy.polynomial.polynomial import polyfit


def size_of(tail: np.ndarray) -> np.ndarray:
    """The size that a standard normal draw exceeds, on either side, with the chance `tail`."""
    return -np.vectorize(NormalDist().inv_cdf)(tail / 2)


def cubics() -> dict[str, np.ndarray]:
    """`COMMON` and `RARE` of lanes.rs: a least-squares cubic in the mantissa for each binade of an `i32`."""
    mantissa = 1 + (np.arange(2**14) + 0.5) / 2**14
    # By the lowest five bits of the float's exponent. That of 2³¹ stays 0, which is the size of its draw.
    columns = np.zeros((32, 4), np.float32)
    for binade in range(1, 31):
        columns[(127 + binade) % 32] = polyfit(mantissa, size_of(mantissa * 2.0 ** (binade - 31)), 3)
    # 1 is alone in its binade.
    columns[127 % 32, 0] = size_of(np.array(2.0**-31))
    return {"COMMON": columns[16:].T, "RARE": columns[:16].T}


def quantile() -> np.ndarray:
    """`QUANTILE` of mod.rs, fitted from the far tail to the middle.

    The fit is ill conditioned: it fixes the polynomial's values to 1e-11, but not its terms' last digits.
    """
    tail = np.concatenate([np.geomspace(1e-10, 0.999, 20_000), np.linspace(0.01, 0.9999, 5000)])
    root = np.sqrt(1 - np.log(tail * (2 - tail)))
    return polyfit((root - 3) / 2, size_of(tail) / (1 - tail), 20)


def main() -> None:
    for name, table in cubics().items():
        print(f"const {name}: Cubics = [")
        for row in table:
            print(f"    [{', '.join(map(str, row))}],")
        print("];")
    print(f"const QUANTILE: [f64; 21] = [{', '.join(f'{term:.11e}' for term in quantile())}];")


if __name__ == "__main__":
    main()
