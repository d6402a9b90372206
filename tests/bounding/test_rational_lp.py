"""The simplex in rationals, against HiGHS."""

import math
import random

import pytest

from gdpcli.bounding.rational_lp import solve_exactly
from tests.bounding.support import bounder_of
from tests.lp.linear_programs import random_linear
from tests.lp.test_lp import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_optimum(kind):
    rng = random.Random(kind)
    for _ in range(40):
        linear = random_linear(rng, kind)
        optimum, bound = linear.optimum(), solve_exactly(bounder_of(linear.program())).bound
        assert bound == (pytest.approx(optimum, rel=1e-6, abs=1e-6) if math.isfinite(optimum) else optimum)
