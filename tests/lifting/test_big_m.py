"""Big-M rows become choices, and no point is lost or gained."""

import itertools

import pytest

from gdpcli.lifting.lift import lift
from gdpcli.lifting.strengthening.big_m import read_back
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from tests.lifting.support import BINARY, model_of, problem, violation, whole


@pytest.mark.parametrize(
    "row",
    [
        "x >= 2.5 - 1e9*(1 - a)",
        "x <= 1e12*a",
        "x + 1e9*a == 1e9 + 3",
        "x <= 1 + 1e9*(2 - a - b)",
        "x >= 4 - 1e9*a - 1e10*(1 - b)",
        "x <= 1.5 + 1e9*(n - 7)",
        "x >= 2.5 - 1e9*(8 - n) - 1e9*a",
    ],
)
def test_the_large_number_goes_and_the_points_stay(row):
    model = model_of(problem("x", row, x=[0, 5], a=BINARY, b=BINARY, n=whole(7, 8)))
    read_back(program := lift(model, Limits()))
    assert max(abs(a) for each in program.rows for a in each.form.values()) == 1
    for point in itertools.product((0.0, 1.0, 2.0, 3.0, 5.0), (0.0, 1.0), (0.0, 1.0), (7.0, 8.0)):
        assert (violation(program, program.image(point)) == 0) == check(model, point).feasible
