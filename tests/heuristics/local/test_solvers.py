"""The local solvers that need no LP, on models whose optima are known."""

import itertools
import math
import random

import pytest

from gdpcli.heuristics.local.annealing import Annealing
from gdpcli.heuristics.local.incremental import Incremental
from gdpcli.heuristics.local.lagrangian import Lagrangian
from gdpcli.heuristics.local.reduced import ReducedNlp
from gdpcli.lifting.forms import evaluate
from tests.bounding.support import bounder_of
from tests.lifting.support import BINARY, FREE, problem, program_of, whole

# Hock and Schittkowski's problem 71.
HS71 = problem(
    "a*d*(a + b + c) + c", "a*b*c*d >= 25", "a^2 + b^2 + c^2 + d^2 == 40", **{name: [1, 5] for name in "abcd"}
)
ROOTS = problem("x + 2*y - 4*sqrt(x + y - 1)", "log(x - y + 3) >= 0", x=FREE, y=[0, 9])
FLOWS = [[0, 5, 2, 4], [5, 0, 3, 0], [2, 3, 0, 1], [4, 0, 1, 0]]


def ready(document):
    bounder = bounder_of(program_of(document))
    assert bounder.begin(200)
    return bounder


@pytest.mark.parametrize("solver", [Lagrangian, ReducedNlp])
@pytest.mark.parametrize(
    ("document", "start", "optimum"), [(HS71, [1, 5, 5, 1], 17.0140173), (ROOTS, [2, 3], -3)]
)
def test_a_local_optimum_is_reached(solver, document, start, optimum):
    bounder = ready(document)
    found = solver(bounder).descend(bounder.program.image(start), math.inf)
    assert found.violation < 1e-8
    assert found.objective == pytest.approx(optimum, abs=1e-5)


def assignment():
    pairs = list(itertools.product(range(4), repeat=2))
    cost = " + ".join(
        f"{FLOWS[i][j] * abs(p - q)}*x{i}{p}*x{j}{q}" for i, p in pairs for j, q in pairs if i < j and p != q
    )
    rows = [" + ".join(f"x{i}{p}" for p in range(4)) + " == 1" for i in range(4)]
    rows += [" + ".join(f"x{i}{p}" for i in range(4)) + " == 1" for p in range(4)]
    return problem(cost, *rows, **{f"x{i}{p}": BINARY for i, p in pairs})


def test_annealing_solves_a_quadratic_assignment_from_an_infeasible_start():
    bounder = ready(assignment())
    found = Annealing(bounder, bounder.undecided()).anneal(bounder.program.image([0] * 16), 20, 0.4, 7)
    costs = (
        sum(FLOWS[i][j] * abs(at[i] - at[j]) for i, j in itertools.combinations(range(4), 2))
        for at in itertools.permutations(range(4))
    )
    assert evaluate(bounder.program.objective, found) == min(costs)


def test_changes_and_their_undoing_agree_with_a_fresh_evaluation():
    document = problem(
        "(a + b)^2*c - a*b", "a*c + b <= 3", "a + b + c == 2", **dict.fromkeys("abc", whole(-3, 3))
    )
    lifted, rng = ready(document).lifted, random.Random(0)
    point, fresh = Incremental(lifted), Incremental(lifted)
    assert point.take(lifted.program.image([0, 0, 0]))
    for _ in range(200):
        point.begin()
        assert point.set(rng.randint(1, 3), rng.randint(-3, 3))
        if rng.random() < 0.5:
            point.undo()
        assert fresh.take(list(point.values))
        assert list(point.values) == pytest.approx(list(fresh.values))
        assert point.violation == pytest.approx(fresh.violation, abs=1e-9)
