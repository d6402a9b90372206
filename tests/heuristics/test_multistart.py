"""Points for models whose relaxations say nothing of where they are."""

import itertools

import pytest

import gdpcli
from gdpcli.heuristics.local.reduced import build_work
from tests.lifting.support import FREE, problem, program_of


def test_charges_on_a_sphere_find_the_octahedron():
    square = "(x{0} - x{1})^2 + (y{0} - y{1})^2 + (z{0} - z{1})^2".format
    energy = " + ".join(f"1/sqrt({square(i, j)})" for i, j in itertools.combinations(range(6), 2))
    spheres = [f"x{i}^2 + y{i}^2 + z{i}^2 == 1" for i in range(6)]
    document = problem(energy, *spheres, **{f"{axis}{i}": FREE for axis in "xyz" for i in range(6)})
    assert gdpcli.solve(document, node_limit=100).objective == pytest.approx(12 / 2**0.5 + 1.5, rel=1e-6)


def test_the_derivatives_of_a_long_chain_are_known_to_take_long():
    chain = {
        "sets": {"T": "1..500"},
        "variables": {"u[t in T]": [0, 1]},
        "expressions": {"s[t in T]": "u[1] if t == 1 else tanh(s[t-1]) + 0.1*u[t]"},
        "constraints": {"c[t in T]": "s[t]^2 <= 0.1"},
    }
    assert build_work(program_of(chain)) > 5e6


def test_one_run_of_ipopt_meets_a_thousand_equations_to_rounding():
    """The squares must grow by 3 in all, which costs least with every u at 3."""
    document = {
        "sets": {"T": "1..1200"},
        "variables": {"x[t in T]": FREE, "u[t in T]": [-5, 5]},
        "constraints": {
            "first": "x[1] == 1",
            "step[t in T if t > 1]": "x[t]^2 == x[t-1]^2 + u[t]/1199",
            "last": "x[1200] == 2",
        },
        "minimize": "sum(u[t]^2 for t in T)/1199",
    }
    result = gdpcli.solve(document, gap=0.5, node_limit=1, stats=True)
    assert result.objective == pytest.approx(9, rel=1e-7)
    assert result.max_violation < 1e-12
    assert result.statistics["ipopt-multistart"]["successes"] == 1
