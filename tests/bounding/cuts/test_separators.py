"""Each family of cuts closes a gap that the envelopes leave. `test_relaxation` holds them to be valid."""

import math

import pytest

from tests.bounding.support import bounder_of
from tests.lifting.support import BINARY, SAMPLED, problem, program_of


@pytest.mark.parametrize(
    ("document", "optimum"),
    [
        (problem("x^2 - 2*x + 0.9*b", "x <= 9*b", x=[0, 9], b=BINARY), -0.1),
        (problem("x^2 - 2*x - 0.9*b", "x + 9*b <= 9", x=[0, 9], b=BINARY), -1.0),
        (
            problem(
                "5*b - x",
                "x <= 2 + y",
                "y <= 90*b",
                "y <= 8*b + z",
                "z <= 90*b",
                "z <= 9 - y",
                x=[0, 6],
                y=[0, 90],
                z=[0, 90],
                b=BINARY,
            ),
            -2,
        ),
        (problem("-x*v - y*v + 2.5*v", "x + y <= 3", x=[0, 3], y=[0, 3], v=[0, 2]), -1),
        (SAMPLED["a cycle"], -4),
    ],
    ids=["perspective", "perspective, off at 1", "implied bound", "bound factor", "odd cycle"],
)
def test_the_root_bound_is_the_optimum(document, optimum):
    plain, thorough = (bounder_of(program_of(document), multiply=each) for each in (False, True))
    assert plain.begin(200)
    assert thorough.begin(200)
    assert plain.relax(math.inf, 60) < optimum - 0.1
    assert optimum - 1e-3 < thorough.relax(math.inf, 60) <= optimum
