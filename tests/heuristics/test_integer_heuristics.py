"""Each heuristic for integers finds a point by itself, and the right one where that is forced."""

import math
import random
from functools import partial

import pytest

from gdpcli.heuristics.base import Context, Focus
from gdpcli.heuristics.pump import FeasibilityPump, FixAndPropagate
from gdpcli.heuristics.restrictions import RADIUS, LocalBranching, Rens, Rins
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.policies.subtree import search_subtree
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of, problem, whole

ITEMS = 40
DICE = random.Random(1)
WEIGHTS = [DICE.randint(20, 60) for _ in range(ITEMS)]
VALUES = [DICE.randint(20, 60) for _ in range(ITEMS)]
CAPACITY = 801


def best_value():
    best = [0] * (CAPACITY + 1)
    for weight, value in zip(WEIGHTS, VALUES, strict=True):
        for room in range(CAPACITY, weight - 1, -1):
            best[room] = max(best[room], best[room - weight] + value)
    return best[-1]


@pytest.fixture
def root():
    """A knapsack with its root solved, and no point yet."""

    def total(numbers):
        return " + ".join(f"{a}*x{k}" for k, a in enumerate(numbers))

    items = {f"x{k}": whole(0, 1) for k in range(ITEMS)}
    document = problem(f"-({total(VALUES)})", f"{total(WEIGHTS)} <= {CAPACITY}", **items)
    without = ("dominated-columns", "parallel-columns")
    run = Run(model_of(document), Options(without=without), Limits())
    top = prepare_model(run)
    bound = top.bounder.relax(math.inf, 0)
    focus = Focus(top.designs, top.bounder.save(), bound, top.bounder.point(), False)
    return run, Context(top.designs, partial(search_subtree, run, top)), focus


def from_the_empty_knapsack(run, context):
    run.incumbent.offer_point([0.0] * ITEMS)
    context.follow_incumbent()


@pytest.mark.parametrize("kind", [FixAndPropagate, FeasibilityPump, Rens])
def test_a_rounding_is_within_one_item_of_the_best(root, kind):
    run, context, focus = root
    kind(context).run(focus)
    assert best_value() - max(VALUES) <= -run.incumbent.objective <= best_value()


def test_rins_frees_the_items_that_only_the_relaxation_takes(root):
    run, context, focus = root
    run.incumbent.offer_point([float(k < 10) for k in range(ITEMS)])
    taken = [k for k, x in enumerate(context.designs.bounder.program.model_point(focus.point)) if x == 1]
    run.incumbent.offer_point([float(k in taken[:-3]) for k in range(ITEMS)])
    context.follow_incumbent()
    Rins(context).run(focus)
    assert -run.incumbent.objective >= sum(VALUES[k] for k in taken)


def test_local_branching_flips_as_many_as_it_may_and_leaves_no_row_behind(root):
    run, context, focus = root
    from_the_empty_knapsack(run, context)
    LocalBranching(context).run(focus)
    assert -run.incumbent.objective == sum(sorted(VALUES)[-RADIUS:])
    bounder = context.designs.bounder
    bounder.enter(focus.state)
    assert bounder.relax(math.inf, 0) == pytest.approx(focus.bound)
