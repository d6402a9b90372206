"""A sample of what the soak runs by the thousand, and checks of the oracle, the rewritings and the judge."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from tests.exact_models import generator, oracle
from tests.exact_models.clarity import Clarity
from tests.exact_models.formulas import formula, square
from tests.exact_models.judge import PROVEN, fault, point_faults, printed
from tests.exact_models.model import Model, Term, Variable, row
from tests.exact_models.rewritings import REWRITINGS

NODES = 20_000
"""Far more than any of these models needs: it turns a search that would never end into a failure."""

SEEDS = range(10 * len(generator.FAMILIES))
SETTINGS = [{"strategy": "two-level"}, {"relaxation": "hull"}, {"relaxation": "bigm"}]
generate = cache(generator.generate)

# The least x^2 + cost is 4, at x = 2 under high; low offers 1 + 5.
SIDES = [Term("low", [row("x", "<=", -1)], 5), Term("high", [row("x", ">=", 2)])]
VARIABLES = [Variable("x", -3, 3), Variable("n", 0, 1, integer=True)]
SMALL = Model(VARIABLES, square("x"), [], [SIDES], best={"x": 2, "n": 0, "low": 0, "high": 1})
LOW = {"variables": {"x": -1.0, "n": 0}, "booleans": {"low": True, "high": False}, "objective": 6.0}


def name_of(seed):
    return f"{seed}-{generator.family_of(seed).__name__}"


def assert_proven_and_right(seed, **settings):
    instance = generate(seed)
    result = gdpcli.solve(instance.document(), node_limit=NODES, **settings)
    assert fault(instance.model, result) is None, instance.description
    assert result.status in PROVEN, f"{instance.description}: {result.message}"


@pytest.mark.parametrize("seed", SEEDS, ids=name_of)
def test_the_answer_is_the_exact_one(seed):
    assert_proven_and_right(seed)


@pytest.mark.parametrize("seed", range(1000, 1000 + len(generator.FAMILIES)), ids=name_of)
def test_so_it_is_under_other_strategies_and_relaxations(seed):
    assert_proven_and_right(seed, **SETTINGS[seed % len(SETTINGS)])


@pytest.mark.parametrize("seed", range(2000, 2000 + 5 * len(generator.FAMILIES)), ids=name_of)
def test_no_step_loses_the_best_point(seed):
    """It is the witness if doubles can spell it."""
    instance = generate(seed)
    problem, best = read_problem(instance.document()), instance.model.best
    point = best and [best[variable.name] for variable in problem.model.variables]
    is_spelt = point and all(printed(float(value)) == value for value in point)
    options = Options(node_limit=NODES).updated(problem.options)
    outcome = search(problem.model, options, Limits(), witness=list(map(float, point)) if is_spelt else None)
    assert outcome.status == ("optimal" if best else "infeasible")


def test_the_sample_has_every_rewriting_and_both_answers():
    instances = list(map(generate, SEEDS))
    applied = {name for instance in instances for name in instance.rewritings}
    assert applied == {rewriting.__name__ for rewriting in REWRITINGS}
    assert {instance.model.best is None for instance in instances} == {True, False}


def test_a_rewritten_model_enumerates_to_the_same_answer():
    for instance in map(generate, SEEDS[::2]):
        plain, model = instance.plain, instance.model
        again = replace(model, best=oracle.best_point(model))
        assert again.optimum == model.optimum, instance.description
        if plain.best is not None:
            assert model.sign * model.optimum == plain.sign * plain.optimum * model.unit
            assert all(each.excess(model.best) <= 0 for each in model.enforced(model.best))


def test_the_oracle_finds_the_optimum():
    assert SMALL.worth(oracle.best_point(SMALL)) == 4


@pytest.mark.parametrize(("miss", "clear"), [("1e-7", False), ("0.01", True)])
def test_a_model_that_is_infeasible_within_the_tolerance_is_not_used(miss, clear):
    model = generator.keyed(Model(VARIABLES, formula("x"), [row("x", ">=", 3 + Fraction(miss))]))
    assert Clarity(model).admits(model) == clear


@pytest.mark.parametrize(
    ("limit", "x", "met"),
    [
        ("1e-6", "1e-8", False),
        ("1e-6", "0.9999999e-6", True),
        ("1e9", "999999999.99", False),
        ("1e12", "999999999999.999", True),
    ],
)
def test_a_row_is_held_to_its_own_size_and_to_rounding(limit, x, met):
    model = Model([Variable("x", 0, 10**13)], formula(0), [row("x", ">=", Fraction(limit))])
    assert any(point_faults(model, {"x": Fraction(x)})) != met


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"status": "infeasible"}, "has the optimum 4"),
        ({"status": "unbounded"}, "has the optimum 4"),
        ({"variables": {}}, "without a point"),
        ({"variables": {"x": 1.99999, "n": 0}}, "off by"),
        ({"variables": {"x": 3.0000000000000004, "n": 0}}, "outside its domain"),
        ({"variables": {"x": 2.0, "n": 1e-12}}, "outside its domain"),
        ({"variables": {"x": 2.5, "n": 0}}, "is worth 6.25"),
        ({"booleans": {"low": False, "high": False}}, "exactly one"),
        ({"objective": 3.99}, "the optimum is 4"),
        (LOW, "the optimum is 4"),
        ({"bound": 4.0000001}, "excludes"),
        ({"bound": 3.9}, "far from"),
        (LOW | {"status": "node_limit", "bound": 5.0}, "excludes"),
    ],
)
def test_the_judge_catches_a_falsified_result(changes, complaint):
    true = {"status": "optimal", "objective": 4.0, "bound": 4.0}
    true |= {"variables": {"x": 2.0, "n": 0}, "booleans": {"low": False, "high": True}}
    assert fault(SMALL, SimpleNamespace(**true)) is None
    assert complaint in fault(SMALL, SimpleNamespace(**true | changes))
