"""The LP that a node hands down stays valid for the boxes within it, and is refused for any other."""

import math
import random
from functools import cache

import pytest

from gdpcli.bounding.box import Branch
from gdpcli.lifting.lift import lift
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.bounding.support import bounder_of
from tests.lifting.support import SAMPLED, feasible_points, model_of, problem, program_of
from tests.random_models.generator import generate
from tests.random_models.judge import EXACT, Trial

SEEDS = 24
DEPTH = 6
PIVOTS = 50

either_relaxation = pytest.mark.parametrize("hull", [True, False], ids=["hull", "bigm"])


@cache
def samples():
    """Disjunctive programs, some of them nested, each with a feasible point."""
    found = [
        (model, point)
        for model in (model_of(SAMPLED[name]) for name in ("nested", "domains", "sizes", "inclusive"))
        for point, _ in feasible_points(model, 3)
    ]
    for trial in (Trial(generate(seed)) for seed in range(SEEDS)):
        found += [(trial.model, known.point) for known in trial.known if known.violation <= EXACT]
    programs = ((lift(model, Limits()), point) for model, point in found)
    return [(program, point) for program, point in programs if program.choices]


def roots(hull):
    """Each sample at its solved root. From here on, the witness audits every row and bound."""
    for seed, (program, point) in enumerate(samples()):
        bounder = bounder_of(program, hull)
        bounder.watch(point)
        assert bounder.begin(200)
        bounder.relax(math.inf, 2)
        if bounder.witness.present and bounder.lp.solved and not bounder.lp.unbounded:
            yield bounder, random.Random(seed)


def random_split(bounder, rng):
    """The branch that holds the witness, and the other; or None if every free column is narrow."""
    lower, upper, values = bounder.box.lower, bounder.box.upper, bounder.witness.values
    columns = [
        j
        for j, column in enumerate(bounder.program.columns)
        if column.definition is None
        and bounder.lifted.owner[j] == 0
        and 1e-3 < upper[j] - lower[j] < math.inf
    ]
    if not columns:
        return None
    j = rng.choice(columns)
    end = start = lower[j] + rng.uniform(0.1, 0.9) * (upper[j] - lower[j])
    if bounder.lifted.integer[j]:
        end, start = math.floor(end), math.floor(end) + 1
    down, up = Branch(j, -math.inf, end), Branch(j, start, math.inf)
    return (down, up) if values[j] <= end else (up, down)


def enter(bounder, state, *branches):
    return bounder.enter(state, branches) and bounder.propagate()


def dive(bounder, rng):
    """Each solved node on a random way to the witness, with a split of it."""
    for _ in range(DEPTH):
        if not (bounder.lp.solved and (split := random_split(bounder, rng))):
            return
        yield bounder.save(), split


def slack(bound):
    return 1e-6 * (1 + abs(bound))


def rows_of(matrix):
    end = matrix.start[matrix.rows]
    parts = matrix.row_lower[: matrix.rows], matrix.row_upper[: matrix.rows], matrix.start[: matrix.rows]
    return [list(part) for part in (*parts, matrix.index[:end], matrix.value[:end])]


def bounds_of(matrix):
    return list(matrix.column_lower[: matrix.columns]), list(matrix.column_upper[: matrix.columns])


@either_relaxation
def test_a_refined_bound_lies_between_the_parents_and_the_witness(hull):
    refined = gains = nested = 0
    for bounder, rng in roots(hull):
        for state, (branch, _) in dive(bounder, rng):
            parent = bounder.last_bound
            assert enter(bounder, state, branch)
            assert bounder.witness.present
            bound = bounder.relax(math.inf, rng.choice((0, 2)))
            assert bound <= bounder.witness.objective + slack(bound)
            if bounder.matrix.is_refined:
                assert bound >= parent - slack(parent)
                refined += 1
                gains += bound > parent + slack(parent)
                nested += any(bounder.lifted.parent[1:])
    assert refined > 20
    assert gains > 3
    assert nested > 3


@either_relaxation
def test_a_refinement_that_selects_or_rejects_a_term_keeps_the_witness(hull):
    """Most such steps change too much of a small model to be refined, but a trial always refines."""
    refined = 0
    for bounder, rng in roots(hull):
        values, indicators = bounder.witness.values, list(bounder.lifted.indicator[1:])
        for column in rng.sample(indicators, len(indicators)):
            if bounder.box.lower[column] < bounder.box.upper[column]:
                parent = bounder.last_bound
                assert enter(bounder, bounder.save(), Branch(column, values[column], values[column]))
                assert bounder.witness.present
                assert bounder.relaxation.refine(is_trial=True)
                assert bounder.solve(math.inf) >= parent - slack(parent)
                refined += 1
    assert refined > 20


@either_relaxation
def test_trials_leave_the_lp_of_the_node_as_it_was(hull):
    kept = 0
    for bounder, rng in roots(hull):
        matrix = bounder.matrix
        for state, split in dive(bounder, rng):
            before, point = bounder.last_bound, bounder.point()
            rows, bounds = rows_of(matrix), bounds_of(matrix)
            for branch in split:
                if enter(bounder, state, branch):
                    bounder.try_relaxing(math.inf, rng.choice((1, PIVOTS)))
            bounder.enter(state)
            if bounder.can_refine():
                assert (rows_of(matrix), bounds_of(matrix), bounder.last_bound) == (rows, bounds, before)
                assert bounder.point() == pytest.approx(point, nan_ok=True)
                assert bounder.solve(math.inf) == pytest.approx(before, abs=slack(before))
                kept += 1
            assert enter(bounder, state, split[0])
            bounder.relax(math.inf, 1)
    assert kept > 20


@either_relaxation
def test_a_trial_proves_no_more_than_its_lp_solved_in_full(hull):
    """HiGHS solves that LP, so that nothing which the trial has left in the simplex has a say."""
    tried = gains = 0
    for bounder, rng in roots(hull):
        for state, split in dive(bounder, rng):
            parent, branch = bounder.last_bound, rng.choice(split)
            if enter(bounder, state, branch):
                bound, estimate = bounder.try_relaxing(math.inf, rng.choice((1, 3, PIVOTS)))
                assert estimate >= bound
                assert branch is split[1] or bound <= bounder.witness.objective + slack(bound)
                if bounder.cuts is state.cuts and bounder.can_refine():
                    assert bounder.relaxation.refine(is_trial=True)
                    optimum = optimum_by_highs(bounder)
                    assert bound <= optimum + slack(optimum)
                    tried += 1
                    gains += bound > parent + slack(parent)
            assert enter(bounder, state, split[0])
            bounder.relaxation.origin = None
            bounder.relax(math.inf, 1)
    assert tried > 20
    assert gains > 3


def optimum_by_highs(bounder):
    matrix = bounder.matrix
    answer = bounder.lp.highs.solve(matrix, False)
    if answer.status == "infeasible":
        return math.inf
    assert answer.status == "optimal"
    costs = matrix.cost[: matrix.columns]
    return matrix.offset + matrix.cost_unit * sum(c * x for c, x in zip(costs, answer.values, strict=True))


@either_relaxation
@pytest.mark.parametrize("is_trial", [False, True], ids=["node", "trial"])
def test_a_box_beyond_that_of_the_matrix_is_built_anew(hull, is_trial):
    """The sibling and the parent come with the cuts of the solved child, so only their boxes tell."""
    refused = 0
    for bounder, rng in roots(hull):
        top = bounder.save()
        for beyond in ("sibling", "parent"):
            assert enter(bounder, top)
            if not ((split := random_split(bounder, rng)) and enter(bounder, top, split[1])):
                continue
            bounder.relax(math.inf, 0)
            assert enter(bounder, top._replace(cuts=bounder.cuts), *split[: beyond == "sibling"])
            if bounder.can_refine():
                bounder.cuts.clear()  # they need not hold beyond the child
                bounder.try_relaxing(math.inf, PIVOTS) if is_trial else bounder.relax(math.inf, 0)
                assert bounder.witness.present
                assert not bounder.matrix.is_refined
                refused += 1
    assert refused > 20


def test_a_child_that_was_the_last_trial_is_solved_in_full():
    document = problem("x + 2*y + u + v + w", "x + y >= 4", "u + v + w >= 1", **{v: [0, 9] for v in "xyuvw"})
    bounder = bounder_of(program_of(document))
    assert bounder.begin(200)
    assert bounder.relax(math.inf, 0) == pytest.approx(5)
    state, branch = bounder.save(), Branch(1, -math.inf, 3)
    assert bounder.enter(state, [branch])
    assert bounder.try_relaxing(math.inf, PIVOTS)[0] == pytest.approx(6)
    assert bounder.enter(state, [branch])
    assert bounder.relax(math.inf, 0) == pytest.approx(6)
    assert bounder.matrix.is_refined


def test_reduced_costs_keep_the_optimum_after_the_cutoff_has_refined_the_root():
    document = problem(
        "x + 15*a*b + 3*a*c + 7*b*d - 4*c*d + 2*a + 5*b + 4*c + 5*d",
        "x - 9*a*b - 8*a*d - 9*b*c + 5*b*d + 4*a - 2*b + 3*c - 2*d >= 5",
        "x - a*b - 11*b*c - 7*c*d + 3*a - b - 5*c - 4*d >= 4",
        x=[0, 200],
        **{name: [-1, 1] for name in "abcd"},
    )
    outcome = search(model_of(document), Options(), Limits(), witness=(7, -1, 1, -1, -1))
    assert outcome.objective == pytest.approx(-22, abs=1e-2)
