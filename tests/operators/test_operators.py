"""The same properties for every operator in the table."""

import importlib
import itertools
import math
import pkgutil

import mpmath
import pytest

import gdpcli.operators
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.hyperbolic import Tanh
from gdpcli.operators.mean import Mean
from gdpcli.operators.norms import Pair
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.product import PRODUCT
from gdpcli.operators.trigonometric import Periodic, Tan
from tests.operators.table import TABLE, OvereagerSin, cell_of, inside, samples

every_operator = pytest.mark.parametrize(
    ("operator", "function"), TABLE, ids=[str(op.key)[:80] for op, _ in TABLE]
)


def estimators(operator, cell, point):
    """Load each facet, and each cut at a point, into the cell."""
    for side in (1, -1):
        yield from (side for number in range(3) if operator.facet(cell, side, number))
        if operator.cut(cell, side, *point):
            yield side


def meets_estimator(cell, x, y, z):
    """A row is exact but for the rounding of its coefficients. Doubles settle a point far inside."""
    rough = cell.cx * float(x), cell.cy * float(y), cell.cz * float(z)
    if sum(rough) - cell.rhs < -1e-14 * sum(map(abs, rough)) - 1e-300:
        return True
    terms = [cell.cx * x, cell.cy * y, cell.cz * z]
    return sum(terms) - cell.rhs <= 1e-15 * sum(map(abs, terms))


def descendants(base):
    return {found for child in base.__subclasses__() for found in (child, *descendants(child))}


def test_the_table_has_every_operator():
    for module in pkgutil.walk_packages(gdpcli.operators.__path__, "gdpcli.operators."):
        importlib.import_module(module.name)
    ours = {kind for kind in descendants(Operator) if kind.__module__.startswith("gdpcli")}
    abstract = {Curve, Inflected, Periodic, Pair, Mean}
    assert ours - abstract == {type(operator) for operator, _ in TABLE}


@every_operator
def test_values_are_true(operator, function):
    for _, _, _, graph in samples(function, 40):
        for x, y, z in graph:
            assert operator.value(float(x), float(y)) == pytest.approx(float(z), rel=1e-9, abs=1e-12)


@every_operator
def test_intervals_hold_the_graph(operator, function):
    for _, x_range, y_range, graph in samples(function):
        cell = cell_of(x_range, y_range)
        operator.forward(cell)
        for x, y, z in graph:
            assert cell.xl <= x <= cell.xu, (x_range, y_range)
            assert cell.yl <= y <= cell.yu, (x_range, y_range)
            assert cell.zl <= z <= cell.zu, (x_range, y_range, x, y)


@every_operator
def test_inverses_hold_the_graph(operator, function):
    for rng, x_range, y_range, graph in samples(function):
        for x, y, z in graph:
            below, above = (rng.choice((0, 0, 1e-9, 1, math.inf)) for _ in "ab")
            z_range = math.nextafter(float(z - below), -math.inf), math.nextafter(float(z + above), math.inf)
            cell = cell_of(x_range, y_range, z_range if z else (-below, above))
            operator.forward(cell)
            operator.backward(cell)
            assert cell.xl <= x <= cell.xu, (x_range, y_range, z_range, x, y)
            assert cell.yl <= y <= cell.yu, (x_range, y_range, z_range, x, y)
            assert cell.zl <= z <= cell.zu


@every_operator
def test_estimators_hold_over_the_whole_box(operator, function):
    for rng, x_range, y_range, graph in samples(function):
        cell = cell_of(x_range, y_range)
        operator.forward(cell)
        point = inside(rng, cell.xl, cell.xu), inside(rng, *y_range), rng.uniform(-9, 9)
        for side in estimators(operator, cell, point):
            for x, y, z in graph:
                assert meets_estimator(cell, x, y, z), (x_range, y_range, side, x, y)


@every_operator
@pytest.mark.parametrize(("x", "y"), [(0.7, 1.3), (2.2, 0.4)])
def test_estimators_close_quadratically(operator, function, x, y):
    x = next(each for each in (x, -1 / x, 1 / x) if function(each, y) is not None)
    z = float(function(x, y))
    for radius in (1e-2, 1e-4):
        cell = cell_of((x - radius, x + radius), (y - radius, y + radius))
        operator.forward(cell)
        gaps = {1: math.inf, -1: math.inf}
        for side in estimators(operator, cell, (x, y, z)):
            gaps[side] = min(gaps[side], -cell.excess(x, y, z) / abs(cell.cz))
        assert max(gaps.values()) <= 200 * max(1, abs(z)) * radius**2


@every_operator
def test_trends_and_domains_are_true(operator, function):
    for _, x_range, y_range, graph in samples(function):
        cell = cell_of(x_range, y_range)
        if operator.total(cell):
            assert not math.isnan(operator.value(*map(float, graph[0][:2])))
            y = graph[0][1]
            values = [z for x, _, _ in sorted(graph) if (z := function(x, y)) is not None]
            trend = operator.trend(cell, 0)
            assert all(trend * (b - a) >= -1e-12 * max(1, abs(a)) for a, b in itertools.pairwise(values))


def test_an_undefined_bound_narrows_nothing():
    operator, _ = next(entry for entry in TABLE if entry[0].name == "product")
    cell = Cell()
    cell.xl = cell.xu = 0.0
    operator.forward(cell)
    assert (cell.zl, cell.zu) == (0, 0)


@every_operator
def test_curvatures_are_true(operator, function):
    for _, x_range, y_range, graph in samples(function):
        cell = cell_of(x_range, y_range)
        for side in (side for side in (1, -1) if operator.convex(cell, side)):
            for (x, y, z), (u, v, w) in itertools.pairwise(graph):
                between = function((x + u) / 2, (y + v) / 2)
                assert between is None or side * (between - (z + w) / 2) <= 1e-14 * (1 + abs(z) + abs(w))


def test_a_second_derivative_that_touches_zero_leaves_a_polynomial_convex():
    quartic, cell = Polynomial((1 / 32, 0.0, 0.0, -1.5, 0.0)), cell_of((-1, 1), (0, 0))
    assert (quartic.convex(cell, 1), quartic.convex(cell, -1)) == (True, False)


@pytest.mark.parametrize("z", [-1e6, -2, 0, 2, 1e6])
def test_the_tangent_keeps_its_whole_branch_between_two_poles(z):
    cell = cell_of((math.pi / 2, 3 * math.pi / 2), (0, 0), (z - 1e-3, z + 1e-3))
    Tan().forward(cell)
    Tan().backward(cell)
    assert cell.xl <= math.pi + math.atan(z) <= cell.xu
    assert cell.zl <= z <= cell.zu


def test_no_sloping_line_supports_a_bounded_curve_over_the_whole_line():
    assert not Tanh().facet(cell_of((-math.inf, math.inf), (0, 0)), 1, 0)


def test_an_invalid_envelope_is_caught():
    with pytest.raises(AssertionError):
        test_estimators_hold_over_the_whole_box(OvereagerSin(), lambda x, _: mpmath.sin(x))


@every_operator
def test_estimators_hold_where_the_result_is_bounded_too(operator, function):
    for rng, x_range, y_range, graph in samples(function):
        least, most = sorted(float(rng.choice(graph)[2]) for _ in "ab") if graph else (0, 0)
        z_range = rng.choice(((least, most), (least, most), (-math.inf, most), (least, math.inf)))
        cell = cell_of(x_range, y_range, z_range)
        operator.forward(cell)
        for z in z_range:
            point = inside(rng, *x_range), inside(rng, *y_range), z if math.isfinite(z) else 0.0
            for side in estimators(operator, cell, point) if cell.zl <= cell.zu else ():
                for x, y, value in (each for each in graph if cell.zl <= each[2] <= cell.zu):
                    assert meets_estimator(cell, x, y, value), (x_range, z_range, side)


@pytest.mark.parametrize(("sx", "sy"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_a_fixed_product_gets_the_tangent_of_its_hyperbola(sx, sy):
    cell = cell_of(sorted((0, 9 * sx)), sorted((0, 9 * sy)), (4 * sx * sy, 4 * sx * sy))
    assert PRODUCT.cut(cell, -sx * sy, 0.5 * sx, 2 * sy, 4 * sx * sy)
    assert cell.excess(0.5 * sx, 2 * sy, 4 * sx * sy) == pytest.approx(1)
    assert cell.excess(sx, 4 * sy, 4 * sx * sy) == pytest.approx(0, abs=1e-9)


def test_a_product_whose_bounds_contradict_its_signs_gets_no_cut():
    assert not PRODUCT.cut(cell_of((0, 1), (0, 1), (-2, -1)), -1, 0.5, 0.5, 0.5)
