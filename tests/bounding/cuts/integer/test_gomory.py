"""Gomory's cuts raise the bound, and keep every point whose integers are whole."""

import itertools
import math
import random

import numpy as np
import pytest

from tests.bounding.cuts.integer.support import bounder_with
from tests.lp.linear_programs import Linear


def knapsacks(rng, integers):
    """Four columns, of which the last may be continuous."""
    bounds = [(lower, lower + rng.randint(1, 4)) for lower in rng.choices((-2, 0, 0), k=4)]
    rows = [([rng.randint(-3, 9) or 1 for _ in bounds], -math.inf, rng.randint(2, 40) / 2) for _ in range(3)]
    return Linear([-rng.randint(1, 9) for _ in bounds], bounds, rows, integers)


def extreme_points(linear):
    """For a continuous last column, its bounds and where it meets each row."""
    ranges = [range(lower, upper + 1) for lower, upper in linear.bounds]
    lower, upper = linear.bounds[-1]
    for head in itertools.product(*ranges[:-1]):
        meetings = [(side - np.dot(row[:-1], head)) / row[-1] for row, _, side in linear.rows]
        for last in ranges[-1] if linear.integers == len(ranges) else (lower, upper, *meetings):
            if lower <= last <= upper and linear.holds((*head, last), 1e-12):
                yield (*head, last)


@pytest.mark.parametrize("integers", [4, 3], ids=["pure", "mixed"])
def test_cuts_keep_every_integer_point(integers):
    rng, raised = random.Random(integers), 0
    for _ in range(60):
        linear = knapsacks(rng, integers)
        points = np.array([(1, *point) for point in extreme_points(linear)])
        bounder = bounder_with(linear.program(), "gomory")
        first = bound = bounder.relax(math.inf, 0)
        for _ in range(4):
            if (after := bounder.cut_integers(math.inf, is_top=True)) is not None:
                bound = max(bound, after)
            for cut in bounder.relaxation.cuts:
                assert max(points[:, cut.columns] @ cut.values) <= cut.limit + 1e-11
        assert bound <= min(points[:, 1:] @ linear.costs) + 1e-11
        raised += bound > first + 1e-3
    assert raised >= 20
