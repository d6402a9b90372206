"""Presolve keeps every point, its worth, and the way back to the model's variables."""

import pytest

from gdpcli.bounding.box import Box
from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.lift import lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.presolve.nonlinear.curves import gather_curves
from gdpcli.lifting.presolve.reduction import reduce
from gdpcli.limits import Limits
from gdpcli.techniques import Techniques
from tests.lifting.support import (
    BINARY,
    FREE,
    SAMPLED,
    feasible_points,
    model_of,
    problem,
    program_of,
    text,
    violation,
)


def presolved(program, fixed=()):
    box = Box(Lifted(program))
    box.wake_all()
    assert all(box.tighten(column, value, value) for column, value in fixed)
    assert box.propagate()
    program = reduce(program, box.lower, box.upper, Limits(), Techniques())
    gather_curves(program, Limits())
    return program


def assert_kept(program, point, objective):
    values = program.image(point)
    assert violation(program, values) <= 1e-10
    assert evaluate(program.objective, values) == pytest.approx(objective, abs=1e-9)
    assert [evaluate(form, values) for form in program.variables] == pytest.approx(point, abs=1e-12)


@pytest.mark.parametrize("name", SAMPLED)
def test_points_are_kept_round_after_round(name):
    model = model_of(SAMPLED[name])
    once = presolved(lift(model, Limits()))
    twice = presolved(once)
    for point, objective in feasible_points(model):
        assert_kept(once, point, objective)
        assert_kept(twice, point, objective)


@pytest.mark.parametrize("name", SAMPLED)
def test_a_point_is_kept_in_the_program_of_its_own_selection(name):
    model = model_of(SAMPLED[name])
    program = lift(model, Limits())
    for point, objective in feasible_points(model, 15):
        values = program.image(point)
        selected = presolved(
            program, [(scope.indicator, values[scope.indicator]) for scope in program.scopes]
        )
        assert selected.choices == []
        assert_kept(selected, point, objective)


def test_substituted_variables_come_back():
    equations = "y == 2*x + 1", "z == 4 - y", "cost == x*z + y + w"
    program = program_of(problem("cost", *equations, x=[0, 2], y=[0, 4], z=[0, 9], w=[0, 1], cost=[-50, 50]))
    program = presolved(presolved(program))
    assert sum(column.definition is None for column in program.columns[1:]) < 5
    for x in (0, 0.25, 1.5):
        cost = x * (3 - 2 * x) + 2 * x + 1.5
        assert_kept(program, [x, 2 * x + 1, 3 - 2 * x, 0.5, cost], cost)


@pytest.mark.parametrize(
    ("document", "objective"),
    [
        (problem("x*y", "y == 2", x=[0, 1], y=[0, 5]), "2*x"),
        (problem("x*y", "y == x", x=[-1, 1], y=[-1, 1]), "power(x, 2)"),
        (problem("x^3 - 3*x", x=[-2, 2]), "polynomial(x, 1, 0, -3, 0)"),
        (problem("x^2 + 2*x*y + y^2", x=[-1, 1], y=[-1, 1]), "power((x + y), 2)"),
        (problem("x*y", terms={"A": ["y == 3"], "B": ["x >= 2"]}, x=[0, 1], y=[0, 5]), "3*x"),
        (problem("x*abs(x)^0.5", x=[-1, 2]), "signed power(x, 1.5)"),
        (problem("abs(3*cos(x))", x=[0, 9]), "3*abs of cos(x)"),
        (problem("x*log(x/y)", x=[1, 2], y=[1, 3]), "x log(x/y)(x, y)"),
        (problem("x*log(9/x - 1)", x=[1, 2]), "-1*x log(x/y)(x, -1*x + 9)"),
        (problem("x*log(1 + y/x)", x=[1, 2], y=[1, 3]), "-1*x log(x/y)(x, (x + y))"),
        (problem("t", "x^2 + y <= t", x=[-1, 1], y=[0, 1], t=FREE), "y + power(x, 2)"),
        (problem("x", "u == x*y + y", "v == u + x + y", x=[0, 1], y=[0, 1], u=FREE, v=FREE), "x"),
    ],
)
def test_a_short_model_in_and_a_shorter_one_out(document, objective):
    program = presolved(program_of(document))
    assert (text(program, program.objective), program.rows) == (objective, [])


def test_a_bounded_epigraph_column_stays():
    program = presolved(program_of(problem("t", "x^2 + y <= t", x=[-1, 1], y=[0, 1], t=[0.5, None])))
    assert text(program, program.objective) == "t"


def test_a_cost_times_its_binary_needs_no_product():
    program = presolved(program_of(problem("(5 + x^2)*b", "x <= 4*b", x=[0, 4], b=BINARY)))
    assert text(program, program.objective) == "5*b + power(x, 2)"


def test_an_operation_of_many_terms_is_made_once():
    program = presolved(program_of(SAMPLED["sizes"]))
    assert [program.columns[j].scope for j in Lifted(program).result] == [0]


def test_a_long_running_total_is_not_multiplied_out():
    steps = [f"s{k + 1} == 0.9*s{k} + u + v" for k in range(1100)]
    totals = {f"s{k}": FREE for k in range(1101)}
    program = presolved(program_of(problem("u*v - u", "s0 == u", *steps, u=[0, 1], v=[0, 1], **totals)))
    assert len(program.rows) > 1000
