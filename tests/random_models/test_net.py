"""The net itself: the generator reaches every feature, the oracle is right, and the judge is strict."""

import math
from dataclasses import replace

import pytest

from gdpcli.events import Outcome
from gdpcli.options import Options
from tests.random_models import oracle
from tests.random_models.generator import RARE_SHAPES, generate
from tests.random_models.instance import OPERATORS, Disjunction, Instance, Scope, Term, Variable
from tests.random_models.judge import Trial
from tests.random_models.variants import mirrored, reordered, rescaled

# The least x^2 + cost is 4, at x = 2 under High; Low offers 1 + 5.
LOW = Term("Low", cost=5, scope=Scope([("x", "<=", -1)]))
HIGH = Term("High", scope=Scope([("x", ">=", 2)]))
SMALL = Instance(
    "small", [Variable("x", -3, 3)], [], Scope(disjunctions=[Disjunction("side", [LOW, HIGH])]), ("^", "x", 2)
)


def operators_in(formula):
    if not isinstance(formula, tuple):
        return set()
    return {formula[0]}.union(*map(operators_in, formula[1:]))


def test_the_generator_reaches_every_feature():
    instances = [generate(seed) for seed in (*range(200), *RARE_SHAPES[:20])]
    scopes = [scope for instance in instances for scope in instance.scopes()]
    terms = [term for instance in instances for term in instance.root.terms()]
    variables = [variable for instance in instances for variable in instance.variables]
    formulas = [left for scope in scopes for left, _, _ in scope.constraints]
    formulas += [formula for scope in scopes for formula in scope.logic]

    assert set().union(*map(operators_in, formulas)) == set(OPERATORS)
    assert any(term.scope.disjunctions for term in terms)
    assert any(term.negated for term in terms)
    assert any(not choice.exclusive for scope in scopes for choice in scope.disjunctions)
    assert any(variable.integer for variable in variables)
    assert any(math.isinf(variable.upper) for variable in variables)
    assert any(instance.unbounded for instance in instances)


@pytest.mark.parametrize("rewrite", [reordered, rescaled, mirrored])
def test_a_planted_point_is_feasible_and_worth_the_same_however_the_model_is_written(rewrite):
    for instance in filter(lambda instance: instance.planted, map(generate, range(60))):
        variant = rewrite(instance)
        (planted,) = Trial(variant).known
        assert variant.sign * planted.objective == pytest.approx(
            instance.sign * instance.value(instance.planted)
        )


def test_the_oracle_finds_the_best_point_of_each_selection():
    assert sorted(map(SMALL.value, oracle.candidates(SMALL))) == pytest.approx([4, 6], abs=1e-5)


def test_a_point_that_leans_on_the_tolerance_of_a_tiny_constraint_refutes_only_so_much():
    tiny = Scope([(("*", 1e-6, "x"), "<=", 2e-6)])
    trial = Trial(Instance("tiny", [Variable("x", 0, 3)], [], tiny, ("-", "x")), [{"x": 2.001}])
    true = Outcome("optimal", point=(2,), objective=-2, bound=-2)
    assert trial.known[0].violation == pytest.approx(5e-4, rel=1e-2)
    assert trial.fault(true, Options()) is None
    assert "excludes" in trial.fault(replace(true, point=(0,), objective=0, bound=0), Options())


def test_a_point_that_is_off_a_side_of_zero_by_noise_keeps_the_judge_strict():
    trial = Trial(
        Instance("zero", [Variable("x", -1, 1)], [], Scope([("x", "<=", 0)]), ("-", "x")), [{"x": 1e-9}]
    )
    assert "excludes" in trial.fault(
        Outcome("optimal", point=(-1e-4,), objective=1e-4, bound=1e-4), Options()
    )


def test_a_candidate_that_fails_the_check_counts_for_nothing():
    assert Trial(SMALL, [{"x": 0, "Low": 0, "High": 1}]).known == []


@pytest.mark.parametrize(
    ("values", "changes", "complaint"),
    [
        ({"x": -1, "Low": 1, "High": 0}, {"objective": 6, "bound": 6}, "excludes"),
        ({"x": 1.9, "Low": 0, "High": 1}, {"objective": 3.61, "bound": 3.61}, "the point is infeasible"),
        ({}, {"objective": 3, "bound": 3}, "is worth 4"),
        ({}, {"bound": 3.9}, "far from the bound"),
        ({}, {"status": "unbounded", "bound": None}, "bounded by construction"),
        ({}, {"status": "infeasible", "point": None}, "is feasible"),
    ],
)
def test_the_judge_catches_a_false_claim(values, changes, complaint):
    optimum = {"x": 2, "Low": 0, "High": 1}
    trial = Trial(SMALL, [optimum])
    true = Outcome("optimal", point=trial.known[0].point, objective=4, bound=4)
    point = tuple((optimum | values)[variable.name] for variable in trial.model.variables)

    assert trial.fault(true, Options()) is None
    assert complaint in trial.fault(replace(true, **{"point": point, **changes}), Options())
