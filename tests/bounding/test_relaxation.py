"""The hull and big-M relaxations hold at every feasible point, cuts and all."""

import math

import pytest

from gdpcli.bounding.box import Branch
from gdpcli.bounding.obbt import contract
from gdpcli.lifting.lift import lift
from gdpcli.limits import Limits
from tests.bounding.support import bounder_of, entries_at
from tests.lifting.support import SAMPLED, feasible_points, model_of, problem, program_of


def assert_rows_hold(matrix, entries):
    """The entries of unselected scopes stand for their values times 0."""
    scaled = [entries.get(entry, 0.0) / matrix.unit[entry] for entry in matrix.entry_at[: matrix.columns]]
    for row in range(matrix.rows):
        places = range(matrix.start[row], matrix.start[row + 1])
        terms = [matrix.value[k] * scaled[matrix.index[k]] for k in places]
        slack = matrix.row_error[row] + 1e-12 * (1 + sum(map(abs, terms)))
        assert matrix.row_lower[row] - slack <= sum(terms) <= matrix.row_upper[row] + slack


def root_bound(program, hull):
    bounder = bounder_of(program, hull)
    assert bounder.begin(200)
    return bounder.relax(math.inf, 60)


@pytest.mark.parametrize("hull", [True, False], ids=["hull", "bigm"])
@pytest.mark.parametrize("name", SAMPLED)
def test_rows_and_bounds_hold_at_feasible_points(name, hull):
    model = model_of(SAMPLED[name])
    bounder = bounder_of(lift(model, Limits()), hull, multiply=True)
    assert bounder.begin(200)
    bound = bounder.relax(math.inf, 5)
    assert bounder.matrix.rows > 0
    for point, objective in feasible_points(model):
        assert bound <= objective + 1e-12
        assert_rows_hold(bounder.matrix, entries_at(bounder.lifted, point))


@pytest.mark.parametrize("hull", [True, False], ids=["hull", "bigm"])
@pytest.mark.parametrize("name", SAMPLED)
def test_inherited_cuts_and_contraction_keep_a_point_as_the_box_closes_on_it(name, hull):
    model = model_of(SAMPLED[name])
    program = lift(model, Limits())
    for point, objective in feasible_points(model, 4):
        bounder = bounder_of(program, hull)
        assert bounder.begin(200)
        entries = entries_at(bounder.lifted, point)
        columns = [column for (column,) in program.variables]
        for column in columns:
            near = Branch(column, entries[column] - 0.5, entries[column] + 0.25)
            assert bounder.enter(bounder.save(), [near])
            bounder.cut_off(objective + 1e-9)
            assert bounder.propagate()
            assert bounder.relax(math.inf, 2) <= objective + 1e-12
            assert_rows_hold(bounder.matrix, entries)
            assert bounder.tighten_by_costs(objective + 1e-9)
            assert contract(bounder, columns[:2], math.inf)
            assert all(
                bounder.box.lower[j] - 1e-12 <= entries[j] <= bounder.box.upper[j] + 1e-12 for j in columns
            )


@pytest.mark.parametrize("hull", [True, False], ids=["hull", "bigm"])
@pytest.mark.parametrize("name", SAMPLED)
def test_rows_hold_before_a_selection_has_been_propagated(name, hull):
    """Reduced costs may select a term while its siblings still look open."""
    model = model_of(SAMPLED[name])
    bounder = bounder_of(lift(model, Limits()), hull)
    assert bounder.begin(200)
    top = bounder.save()
    for point, _ in feasible_points(model, 8):
        entries = entries_at(bounder.lifted, point)
        for column in bounder.lifted.indicator[1:]:
            assert bounder.enter(top, [Branch(column, entries[column], entries[column])])
            bounder.relaxation.build([])
            assert_rows_hold(bounder.matrix, entries)


@pytest.mark.parametrize("name", SAMPLED)
def test_the_hull_is_no_weaker_than_big_m(name):
    program = program_of(SAMPLED[name])
    assert root_bound(program, True) >= root_bound(program, False) - 1e-5


def test_the_hull_of_one_convex_disjunction_is_exact_where_big_m_is_not():
    discs = {"A": ["x^2 + y^2 <= 1"], "B": ["(x - 4)^2 + (y + 4)^2 <= 1"]}
    program = program_of(problem("x + y", terms=discs, x=[-9, 9], y=[-9, 9]))
    assert root_bound(program, True) == pytest.approx(-math.sqrt(2), abs=1e-5)
    assert root_bound(program, False) < -math.sqrt(2) - 0.01
