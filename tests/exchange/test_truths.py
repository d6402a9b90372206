"""A number that stands for a truth is true unless it is 0, and a truth that stands for a number is 1 or 0."""

import operator
from itertools import product
from pathlib import Path
from random import Random

import pyomo.environ as pyo
import pytest
from pyomo.core.expr import logical_expr
from pyomo.gdp import Disjunct, Disjunction

import gdpcli
import gdpcli.pyomo
from gdpcli.api import Request
from gdpcli.limits import Limits

RANGES = range(-2, 3), range(4), range(2)
OPERATORS = {
    "o0": (2, operator.add),
    "o1": (2, operator.sub),
    "o2": (2, operator.mul),
    "o20": (2, lambda a, b: bool(a or b)),
    "o21": (2, lambda a, b: bool(a and b)),
    "o22": (2, operator.lt),
    "o24": (2, operator.eq),
    "o34": (1, operator.not_),
    "o35": (3, lambda a, b, c: b if a else c),
    "o59\n2": (2, lambda a, b: bool(a) + bool(b)),
    "o70\n3": (3, lambda *truths: all(truths)),
    "o71\n3": (3, lambda *truths: any(truths)),
    "o72": (3, lambda a, b, c: bool(b if a else c)),
    "o73": (2, lambda a, b: bool(a) == bool(b)),
}


def nl_file(objective, statement="n1", ranges=RANGES):
    """It maximises over integers, whose bounds follow the formulas."""
    n = len(ranges)
    header = f"g3 1 1 0\n {n} 0 1 0 0 1\n 0 1\n 0 0\n {n} {n} {n}\n 0 0 0 1\n 0 0 {n} 0 0\n"
    header += " 0 0\n 0 0\n 0 0 0 0 0\n"
    bounds = "".join(f"0 {each[0]} {each[-1]}\n" for each in ranges)
    Path("truths.nl").write_text(f"{header}L0\n{statement}\nO0 1\n{objective}\nb\n{bounds}")
    return "truths.nl"


def random_formula(random, depth):
    """Its text, and its value at a point."""
    if depth == 0 or random.random() < 0.15:
        k, number = random.randrange(len(RANGES)), random.randint(-1, 2)
        return (f"v{k}", lambda x: x[k]) if random.random() < 0.8 else (f"n{number}", lambda _: number)
    code, (arity, function) = random.choice(sorted(OPERATORS.items()))
    texts, values = zip(*[random_formula(random, depth - 1) for _ in range(arity)], strict=True)
    return "\n".join([code, *texts]), lambda x: function(*(value(x) for value in values))


def test_a_number_as_a_condition_in_nl():
    result = gdpcli.solve(nl_file("o1\no2\nn3\nv0\no35\nv0\nn2\nn0", ranges=[range(6)]))
    assert (result.status, result.objective) == ("optimal", 13)


def test_a_binary_as_a_condition_in_nl_needs_no_comparison():
    model = Request().read(nl_file("o35\nv2\nv0\nv1"), Limits()).model
    assert "eq" not in {node.op for node in model.written.graph.nodes}


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_numbers_and_truths_in_nl_has_the_optimum_of_enumeration(seed):
    random = Random(seed)
    (text, value), (statement, holds) = random_formula(random, 3), random_formula(random, 2)
    result = gdpcli.solve(nl_file(f"o1\no2\nn5\n{text}\no0\nv0\nv1", statement))
    values = [5 * value(x) - x[0] - x[1] for x in product(*RANGES) if holds(x)]
    assert (result.status, result.objective) == (("optimal", max(values)) if values else ("infeasible", None))


@pytest.mark.parametrize(
    ("statement", "best"),
    [
        (lambda m: logical_expr.NotExpression((m.n - 3,)), 13),
        (lambda m: logical_expr.AndExpression((m.n, ~m.y)), 5),
        (lambda m: logical_expr.XorExpression((m.n, m.y)), 10),
        (lambda m: logical_expr.EquivalenceExpression((m.n, m.y)), 15),
        (lambda m: logical_expr.ImplicationExpression((m.n - 5, ~m.y)), 15),
        (lambda m: logical_expr.ExactlyExpression((2, m.n, m.y)), 15),
        (lambda m: logical_expr.CountIfExpression([m.n, m.y]) == 2, 15),
    ],
)
def test_a_number_in_pyomos_logic(statement, best):
    m = pyo.ConcreteModel()
    m.n, m.y = pyo.Var(within=pyo.Integers, bounds=(0, 5)), pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(expr=statement(m))
    m.goal = pyo.Objective(expr=m.n + 10 * pyo.count_if([m.y]), sense=pyo.maximize)
    results = pyo.SolverFactory("gdpsolve").solve(m)
    assert results.problem.lower_bound == best


def either_end():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.low, m.high = Disjunct(), Disjunct()
    m.low.limit, m.high.limit = pyo.Constraint(expr=m.x <= 0), pyo.Constraint(expr=m.x >= 10)
    m.choice = Disjunction(expr=[m.low, m.high])
    return m


@pytest.mark.parametrize("x", [6, 9.995])
def test_a_relaxed_binary_keeps_its_fraction(x):
    m = either_end()
    m.middle = pyo.Constraint(expr=m.x == x)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(m)
    pyo.SolverFactory("gdpsolve").solve(m)
    shares = m.low.binary_indicator_var.value, m.high.binary_indicator_var.value
    assert shares == pytest.approx((1 - x / 10, x / 10), abs=1e-6)
    assert m.high.indicator_var.value is (None if x == 6 else True)


@pytest.mark.parametrize(("value", "x"), [(0.9999999999, 10), (1.00001, 10), (1e-10, 0), (-1e-5, 0)])
def test_an_indicator_may_be_fixed_where_a_solver_left_it(value, x):
    m = either_end()
    m.high.binary_indicator_var.fix(value, skip_validation=True)
    m.exact = pyo.Constraint(expr=1e9 * m.x == 1e10 * m.high.binary_indicator_var)
    assert pyo.check_optimal_termination(pyo.SolverFactory("gdpsolve").solve(m))
    assert (m.x.value, m.low.indicator_var.value) == (x, x == 0)


def test_an_indicator_that_is_fixed_at_a_fraction_is_refused():
    m = either_end()
    m.high.binary_indicator_var.fix(0.4, skip_validation=True)
    with pytest.raises(gdpcli.ProblemError, match=r"is fixed at 0\.4"):
        pyo.SolverFactory("gdpsolve").solve(m)


def test_a_boolean_whose_binary_is_fixed_next_to_0_is_false():
    m = pyo.ConcreteModel()
    m.y, m.z, m.b = pyo.BooleanVar(), pyo.BooleanVar(), pyo.Var(within=pyo.Binary)
    m.y.associate_binary_var(m.b)
    m.b.fix(1e-10, skip_validation=True)
    m.same = pyo.LogicalConstraint(expr=m.y.equivalent_to(m.z))
    assert pyo.check_optimal_termination(pyo.SolverFactory("gdpsolve").solve(m))
    assert (m.y.value, m.z.value) == (False, False)
