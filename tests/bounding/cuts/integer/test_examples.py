"""For each kind of cut, an example whose cut is known."""

import math

import pytest

from tests.bounding.cuts.integer.support import bounder_with
from tests.lifting.support import BINARY, POSITIVE, model_of, problem, program_of, whole


def binaries(*names):
    return dict.fromkeys(names, BINARY)


EXAMPLES = {
    # The solution is x = 20/7, y = 3.
    "gomory": (
        problem("-4*x + y", "7*x - 2*y <= 14", "y <= 3", "2*x - 2*y <= 3", x=whole(0, 50), y=whole(0, 50)),
        ({"x": 1}, 2),
    ),
    "mir": (
        problem("-n + 1.5*x + 2*y", "n - x - y <= 2.5", n=whole(0, 9), x=POSITIVE, y=POSITIVE),
        ({"n": 1, "x": -2, "y": -2}, 2),
    ),
    # The cover c, d, e, f is lifted by 2 for a, and by 1 for b.
    "knapsack-covers": (
        problem(
            "-(a + b + 12*c + 11*d + 10*e + 7*f + 0.1*g)",
            "11*a + 6*b + 6*c + 5*d + 5*e + 4*f + g <= 19",
            **binaries(*"abcdefg"),
        ),
        ({"a": 2, "b": 1, "c": 1, "d": 1, "e": 1, "f": 1}, 3),
    ),
    # The capacities exceed the limit by 3, so x + y + (6 - 3)*(1 - a) + (7 - 3)*(1 - b) <= 10.
    "flow-covers": (
        problem(
            "-2*x - 2*y + 3*a + 7*b",
            "x + y <= 10",
            "x <= 6*a",
            "y <= 7*b",
            x=[0, 20],
            y=[0, 20],
            **binaries("a", "b"),
        ),
        ({"x": 1, "y": 1, "a": -3, "b": -4}, 3),
    ),
    # An (l, S) inequality: the demands 4 and 5 come from the stock s, from the lot y, or from the set-up a.
    "flow-paths": (
        problem(
            "20*s + 0.1*t + 10*a + 30*b",
            "s + x == 4 + t",
            "t + y == 5 + u",
            "x <= 50*a",
            "y <= 50*b",
            **dict.fromkeys("stuxy", POSITIVE),
            **binaries("a", "b"),
        ),
        ({"s": -1, "a": -9, "y": -1}, -9),
    ),
    "cliques": (
        problem("-a - b - c", "a + b <= 1", "b + c <= 1", "a + c <= 1", **binaries(*"abc")),
        ({"a": 1, "b": 1, "c": 1}, 1),
    ),
}


@pytest.mark.parametrize("kind", EXAMPLES)
def test_the_known_cut_is_found(kind):
    document, (coefficients, limit) = EXAMPLES[kind]
    assert_found(kind, document, coefficients, limit)


def test_a_variable_bound_is_rounded():
    document = problem("-n + 1.5*x", "n - x <= 2.5", n=whole(0, 9), x=POSITIVE)
    assert_found("mir", document, {"n": 1, "x": -2}, 2)


def assert_found(kind, document, coefficients, limit):
    program, names = program_of(document), [each.name for each in model_of(document).variables]
    name_of = {j: name for name, form in zip(names, program.variables, strict=True) for j in form}
    bounder = bounder_with(program, kind)
    bounder.relax(math.inf, 0)
    found = [
        scaled(dict(zip(map(name_of.get, cut.columns), cut.values, strict=True)), cut.limit)
        for cut in bounder.integer_cuts.separate(is_top=True)
    ]
    assert pytest.approx(scaled(coefficients, limit), abs=1e-9) in found


def scaled(coefficients, limit):
    largest = max(map(abs, coefficients.values()))
    return {name: a / largest for name, a in (coefficients | {"limit": limit}).items()}
