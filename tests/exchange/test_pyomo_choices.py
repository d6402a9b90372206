"""Pyomo's ordered sets, complementarities and conditions, directly and through .nl."""

import itertools
import random

import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements

import gdpcli
from gdpcli.pyomo import write_problem


def optimum(model, *, as_nl=True):
    """The solver, Pyomo's own evaluation and the written files must agree on it."""
    assert pyo.check_optimal_termination(pyo.SolverFactory("gdpsolve").solve(model))
    found = pytest.approx(pyo.value(model.goal), rel=3e-4, abs=1e-4)
    write_problem(model, "model.yaml")
    assert gdpcli.solve("model.yaml").objective == found
    if as_nl:
        model.write("model.nl")
        assert gdpcli.solve("model.nl").objective == found
    return found


@pytest.fixture
def m():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(-10, 10)), pyo.Var(bounds=(-10, 10))
    model.goal = pyo.Objective(expr=(model.x - 3) ** 2 + (model.y - 3) ** 2)
    return model


@pytest.mark.parametrize("transformation", [None, "mpec.nl", "mpec.standard_form", "mpec.simple_disjunction"])
@pytest.mark.parametrize(
    ("sides", "best"),
    [
        (lambda m: (m.x >= 0, m.y >= 0), 10),
        (lambda m: (m.x <= 5, m.y >= 1), 4),
        (lambda m: (pyo.inequality(1, m.x, 2), m.y - 4), 1),
        (lambda m: (m.x + m.y == 5, m.y), 0.5),
    ],
)
def test_a_complementarity_holds_in_each_form(m, sides, best, transformation):
    m.enough = pyo.Constraint(expr=m.x + m.y >= 4)
    m.pair = Complementarity(expr=complements(*sides(m)))
    if transformation == "mpec.nl" and best == 1:
        pytest.skip("Pyomo cannot transform this one")
    if transformation:
        pyo.TransformationFactory(transformation).apply_to(m)
    assert optimum(m, as_nl=transformation == "mpec.nl") == best


@pytest.mark.parametrize("lower", [0, -2])
@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("size", [2, 5, 7])
def test_a_special_ordered_set_takes_its_best_window(size, level, lower):
    draw = random.Random(size + level)
    gains, weights = [draw.randint(-9, 9) for _ in range(size)], draw.sample(range(size), size)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(size), bounds=(lower, 1))
    model.window = pyo.SOSConstraint(var=model.x, sos=level, weights=dict(enumerate(weights)))
    model.goal = pyo.Objective(expr=sum(gain * model.x[k] for k, gain in enumerate(gains)))
    least = [min(gain, gain * lower) for _, gain in sorted(zip(weights, gains, strict=True))]
    assert optimum(model, as_nl=level < 3) == min(sum(least[k : k + level]) for k in range(size))


def test_the_default_piecewise(m):
    m.curve = pyo.Piecewise(m.y, m.x, pw_pts=[-10, 0, 4, 10], f_rule=[0, 8, -2, 5], pw_constr_type="EQ")
    m.goal.expr = m.y
    assert optimum(m) == -2


@pytest.mark.parametrize(
    ("formula", "best"),
    [
        (lambda x: pyo.Expr_if(x >= 1, x, 5 - x), 1),
        (lambda x: pyo.Expr_if(x >= -10, x + 20, 0), 10),
        (lambda x: pyo.Expr_if(x == 2, -1, x**2), -1),
        (lambda x: pyo.Expr_if(pyo.inequality(2, x, 3), -x, 0), -3),
        (lambda x: pyo.ceil(x / 3) + (x - 4) ** 2, 2),
        (lambda x: pyo.floor(x) + 20, 10),
    ],
)
def test_a_condition_has_its_plain_meaning_where_its_sides_meet(m, formula, best):
    m.goal.expr = formula(m.x)
    assert optimum(m) == best


def test_counting_and_all_different():
    model, costs = pyo.ConcreteModel(), (3, 1, 2, 5)
    model.n = pyo.Var(range(4), domain=pyo.Integers, bounds=(1, 5))
    model.apart = pyo.LogicalConstraint(expr=pyo.all_different(model.n))
    model.high = pyo.Constraint(expr=pyo.count_if(model.n[k] >= 4 for k in range(4)) >= 2)
    model.goal = pyo.Objective(expr=sum(cost * model.n[k] for k, cost in enumerate(costs)))
    ways = (each for each in itertools.permutations(range(1, 6), 4) if sum(n >= 4 for n in each) >= 2)
    assert optimum(model, as_nl=False) == min(
        sum(map(int.__mul__, costs, each, strict=True)) for each in ways
    )
