"""Points for models whose relaxations say nothing of where they are."""

import itertools

import pytest

import gdpcli
from tests.lifting.support import FREE, problem


def test_charges_on_a_sphere_find_the_octahedron():
    square = "(x{0} - x{1})^2 + (y{0} - y{1})^2 + (z{0} - z{1})^2".format
    energy = " + ".join(f"1/sqrt({square(i, j)})" for i, j in itertools.combinations(range(6), 2))
    spheres = [f"x{i}^2 + y{i}^2 + z{i}^2 == 1" for i in range(6)]
    document = problem(energy, *spheres, **{f"{axis}{i}": FREE for axis in "xyz" for i in range(6)})
    assert gdpcli.solve(document, node_limit=100).objective == pytest.approx(12 / 2**0.5 + 1.5, rel=1e-6)
