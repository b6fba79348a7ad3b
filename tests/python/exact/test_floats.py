"""Reading many floats at once gives what reading each alone gives."""

import numpy as np
import pytest

from pymobb._base.clock import Clock
from pymobb._exact.floats import _read, ratios

rng = np.random.default_rng(0)
N = 1500
SIZES = 10.0 ** rng.integers(-12, 14, N)
TOPS = np.floor(10 ** rng.uniform(0, 11, N))
KINDS = {
    "computed": rng.random(N) * SIZES,
    "decimals": rng.integers(1, 10 ** rng.integers(1, 17, N)) / 10.0 ** rng.integers(0, 18, N),
    "fractions": rng.integers(1, 1000, N) / rng.integers(1, 1000, N),
    "largest fractions": TOPS / np.ceil(rng.uniform(0.5, 1.1, N) * 1e11 / TOPS),
    "powers": np.concatenate([10.0 ** np.arange(-40, 40), 2.0 ** np.arange(-60, 70), [0, 5e-324]]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_short_cuts_change_no_reading(kind):
    exact = KINDS[kind]
    values = np.concatenate([exact, -exact - np.spacing(exact) * rng.integers(-5, 6, len(exact))])
    read = list(zip(*ratios(values, Clock()), strict=True))
    assert read == [_read(value) for value in values]
    assert {type(term) for row in read for term in row[:2]} == {int}
