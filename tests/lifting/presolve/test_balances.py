"""Aggregation and elimination: streams that are copied, totalled twice, and balanced around loops."""

import random

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.lifting.presolve.test_presolve import assert_kept, presolved
from tests.lifting.support import model_of, problem, program_of, text


def free_names(program):
    return [column.source[0] for column in program.columns[1:] if column.definition is None]


def test_a_chain_of_copies_becomes_one_column_with_all_their_bounds():
    copies = [f"x{k + 1} == x{k}" for k in reversed(range(2000))]
    bounds = {f"x{k}": [0, 3 if k == 777 else 9] for k in range(2001)}
    program = presolved(program_of(problem("x0*t - x2000*t + t*x5", *copies, t=[1, 2], **bounds)))
    assert free_names(program) == ["t", "x0"]
    assert (text(program, program.objective), program.columns[2].ceiling) == ("product(t, x0)", 3)


def test_two_totals_of_the_same_parts_are_merged_and_one_equation_goes():
    rows = "f == a + 2*b", "2*a + 4*b + 2*g == 6"
    program = presolved(program_of(problem("f*a + g*b", *rows, a=[0, 1], b=[0, 1], f=[0, 9], g=[0, 9])))
    assert (free_names(program), len(program.rows)) == (["a", "b", "f"], 1)
    assert_kept(program, [0.5, 0.25, 1, 2], 1)


def test_flows_are_written_in_those_around_the_loops():
    balances = "a + b + c == 9", "a - d == 1", "b + d - e == 2", "c - f == 3", "e + f - g == 1"
    squares = " + ".join(f"{name}*abs({name})" for name in "abcdefg")
    program = presolved(program_of(problem(squares, *balances, **{name: [-9, 9] for name in "abcdefg"})))
    assert free_names(program) == ["a", "b"]
    assert_kept(program, [2, 3, 4, 1, 2, 1, 2], 39)


@pytest.mark.parametrize("last", ["a + b == 1.001", "d - a == 0.001"])
def test_balances_that_contradict_each_other_are_infeasible(last):
    rows = "a + b == 1", "b + c == 1", "c + d + e == 1", "e == b", last
    document = problem("a*b + c*d + e^2", *rows, **{name: [0.1, 2] for name in "abcde"})
    assert gdpcli.solve(document).status == "infeasible"


def network(seed):
    """Balances that a planted point meets, as pairs of a sum and its value; some repeat others."""
    rng = random.Random(seed)
    point = {f"x{k}": rng.randint(-8, 8) / 4 for k in range(rng.randint(4, 8))}
    sums = [{name: rng.choice((1, -1)) for name in rng.sample(list(point), rng.choice((2, 2, 3)))}]
    while len(sums) < len(point) - rng.randint(1, 2):
        kept = dict(list(rng.choice(sums).items())[: rng.choice((0, 0, 2, 3))])
        sums.append(kept | {name: rng.choice((1, -1)) for name in rng.sample(list(point), 1 if kept else 3)})
    rows = [
        (" + ".join(f"({a})*{name}" for name, a in each.items()), sum(a * point[x] for x, a in each.items()))
        for each in sums
    ]
    objective = " + ".join(f"({rng.randint(-3, 3) + 0.5})*{x}*{rng.choice(list(point))}" for x in point)
    bounds = {name: [value - rng.randint(0, 3), value + rng.randint(1, 3)] for name, value in point.items()}
    return objective, rows, bounds, list(point.values())


@pytest.mark.parametrize("seed", range(40))
def test_equations_have_the_optimum_of_their_two_inequalities_and_keep_the_witness(seed):
    objective, rows, bounds, point = network(seed)
    inequalities = [f"{left} {relation} {right}" for left, right in rows for relation in ("<=", ">=")]
    expected = gdpcli.solve(problem(objective, *inequalities, **bounds))
    model = model_of(problem(objective, *(f"{left} == {right}" for left, right in rows), **bounds))
    outcome = search(model, Options(), Limits(), witness=point)
    assert (outcome.status, expected.status) == ("optimal", "optimal")
    assert outcome.objective == pytest.approx(expected.objective, rel=2e-4, abs=2e-6)


def test_a_fall_that_each_size_has_is_one_column_and_stays_so():
    sizes = {f"S{k}": {"cost": k, "constraints": [f"{k}*(g - h) == q*abs(q)"]} for k in range(1, 5)}
    document = problem("g - 3*q", terms=sizes, g=[0, 4], h=[1, 5], q=[-2, 2])
    program = presolved(presolved(program_of(document)))
    rows = {text(program, row.form) for row in program.rows if row.scope == 2}
    assert rows == {"-1*signed power(q, 2) + 2*(g - h)"}
    assert gdpcli.solve(document).objective == pytest.approx(-1, abs=1e-4)


@pytest.mark.parametrize("residue", ["x/3 - 0.3333333333333333*y", "0.30000000000000004*x - 0.3*y"])
def test_copies_whose_printed_coefficients_all_but_cancel(residue):
    document = problem("x*u - y*v", "x == y", f"{residue} + u + v == 1", **{name: [0, 5] for name in "xyuv"})
    result = gdpcli.solve(document)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-5))


def test_a_tank_conserves_moles_however_its_rates_are_grouped():
    rows = "5 - a == k*t*a", "b == t*(k*a - m*b)"
    document = problem("-a - b", *rows, a=[0, 15], b=[0, 15], k=[0.1, 9], m=[0.1, 3], t=[0, 50])
    assert gdpcli.solve(document, node_limit=1).bound == pytest.approx(-5, rel=1e-4)
