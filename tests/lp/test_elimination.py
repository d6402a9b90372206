"""The enclosure of a linear system's solution, against fractions."""

import random
from fractions import Fraction

from gdpcli.lp.elimination import Elimination


def solved(equations, residues, costs):
    system = Elimination()
    system.begin(len(equations), len(equations[0]))
    for i, row in enumerate(equations):
        system.put_side(i, residues[i], 0.0, costs[i])
        for k, a in enumerate(row):
            system.put(i, k, a)
            system.room[k] = 1.0
    return system if system.solve() else None


def test_the_changes_enclose_the_solution():
    rng = random.Random(0)
    for _ in range(300):
        a, b, c, d = (rng.uniform(-1, 1) for _ in range(4))
        r, s = (rng.uniform(-1e-15, 1e-15) for _ in range(2))
        system = solved([[a, b], [c, d]], [r, s], [0.0, 0.0])
        a, b, c, d, r, s = map(Fraction, (a, b, c, d, r, s))
        assert abs((r * d - b * s) / (a * d - b * c)) <= system.change[0] < 1e-10
        assert abs((a * s - r * c) / (a * d - b * c)) <= system.change[1] < 1e-10


def test_only_an_equation_that_follows_exactly_leaves_no_doubt():
    exact = solved([[1.0, -2.0], [-1.0, 2.0]], [1e-16, -1e-16], [3.0, -3.0])
    rounded = solved([[0.1, -0.7], [-0.1, 0.7]], [1e-16, -1e-16], [0.3, -0.3])
    assert (exact.residue[1], exact.residue_error[1]) == (0, 0)
    assert rounded.residue_error[1] > 0


def test_a_dual_may_not_change_its_sign():
    assert solved([[1e-20]], [1e-16], [0.0]) is None
