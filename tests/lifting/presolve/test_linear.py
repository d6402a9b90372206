"""The steps for linear rows: a short model in and out, and random ones against enumeration."""

import itertools
import random

import pytest

import gdpcli
from gdpcli.lifting.forms import evaluate
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.options import Options
from gdpcli.search.checkpoint import file
from gdpcli.search.pipeline import search
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import BINARY, FREE, POSITIVE, model_of, problem, text, violation, whole

STEPS = (
    "parallel-rows",
    "dual-fixing",
    "parallel-columns",
    "dominated-columns",
    "coefficients",
    "equivalences",
)


def presolved(document, step):
    """With only one of the steps."""
    options = Options(without=("symmetry", *(name for name in STEPS if name != step)))
    return prepare_model(Run(model_of(document), options, Limits())).bounder.program


def rows(program):
    return [(float(row.lower), text(program, row.form), float(row.upper)) for row in program.rows]


def variables(program):
    return [text(program, form) for form in program.variables]


def at_most(form, side):
    return -float("inf"), form, side


def test_a_big_m_shrinks_to_the_bound():
    document = problem("5*y - x", "x <= 1000*y", x=[0, 20], y=BINARY)
    assert rows(presolved(document, "coefficients")) == [at_most("x - 20*y", 0)]


def test_a_bound_from_propagation_is_rounded_outward():
    document = problem("5*y - x - w", "x <= 1000*y", "3*x + w <= 10", x=POSITIVE, w=POSITIVE, y=BINARY)
    assert rows(presolved(document, "coefficients"))[0] == at_most("x - 3.34*y", 0)


def test_a_knapsack_row_becomes_a_clique():
    document = problem("-a - b", "5*a + 4*b <= 6", a=BINARY, b=BINARY)
    assert rows(presolved(document, "coefficients")) == [at_most("a + b", 1)]


def test_a_general_integer_is_tightened_at_its_worst_bound():
    document = problem("-9*n - x", "10*n + x <= 32", n=whole(0, 3), x=[0, 4])
    assert rows(presolved(document, "coefficients")) == [at_most("2*n + x", 8)]


def test_a_row_of_printed_numbers_keeps_the_point_that_it_misses_by_their_rounding():
    document = problem("-a - b", "0.1*a + 0.20000000000000004*b <= 0.3", a=BINARY, b=BINARY)
    assert gdpcli.solve(document).objective == -2


PLANE = {"x": [0, 9], "y": [0, 9], "n": whole(0, 9)}


def test_only_the_tightest_of_parallel_rows_stays():
    document = problem("-x - y - n", "2*x + 4*y + 2*n <= 16", "-x - 2*y - n >= -7", **PLANE)
    assert rows(presolved(document, "parallel-rows")) == [(-7, "-1*x - 2*y - n", float("inf"))]


def test_opposite_rows_that_meet_become_an_equation():
    document = problem("-n", "x + 2*y + n <= 7", "3*x + 6*y + 3*n >= 21", **PLANE)
    assert rows(presolved(document, "parallel-rows")) == [(21, "3*x + 6*y + 3*n", 21)]


def test_a_row_of_a_term_does_not_replace_one_outside():
    terms = {"A": ["x + y <= 3"], "B": ["x <= 8"]}
    assert gdpcli.solve(problem("-x - y - n", "x + y <= 7", terms=terms, **PLANE)).objective == pytest.approx(
        -16
    )


def test_a_column_that_nothing_holds_up_goes_to_its_lower_bound():
    document = problem("x - y - n", "x + y + n <= 12", **PLANE)
    assert variables(presolved(document, "dual-fixing")) == ["0", "y", "n"]


@pytest.mark.parametrize(
    "document",
    [
        problem("x - y - n", "y + n <= 12", terms={"A": ["x + y >= 11"], "B": ["y <= 1"]}, **PLANE),
        problem("x - y - n", "x*y >= 2", "y + n <= 12", **PLANE),
        problem("-y - n", "y + n - x <= 12", **PLANE | {"x": POSITIVE}),
        problem("-y - n", "y + n - x <= 12", **PLANE | {"x": [0, 1e12]}),
    ],
    ids=["a term", "a product", "no bound", "a huge bound"],
)
def test_dual_fixing_leaves_a_column_alone(document):
    assert "x" in variables(presolved(document, "dual-fixing"))[0]


PARALLEL = problem(
    "3*x + 7*y - 4*n", "x + 2*y == 2*n + w", "n + w <= 9", x=POSITIVE, y=[1, 5], n=whole(0, 9), w=[0, 4]
)
DOMINATED = problem(
    "-3*a - 2*b - 2*c",
    "a + b <= 1",
    "2*a + 3*b + 2*c + d <= 4",
    "c + d >= 1",
    **dict.fromkeys("abcd", BINARY),
)


def test_the_dearer_of_parallel_columns_goes_to_its_bound():
    assert variables(presolved(PARALLEL, "parallel-columns"))[1] == "1"


def test_a_parallel_column_stays_if_the_cheaper_one_may_run_out():
    document = PARALLEL | {"variables": PARALLEL["variables"] | {"x": [0, 3]}}
    assert variables(presolved(document, "parallel-columns"))[1] != "1"


def test_a_dominated_binary_of_a_clique_is_fixed():
    assert variables(presolved(DOMINATED, "dominated-columns"))[:2] == ["a", "0"]


def test_a_point_and_a_start_move_to_the_column_that_stays():
    starts = {name: BINARY | {"start": value} for name, value in zip("abcd", (0, 1, 0, 1), strict=True)}
    program = presolved(DOMINATED | {"variables": starts}, "dominated-columns")
    assert program.model_point(program.image([0, 1, 0, 1])) == [1, 0, 0, 1]
    assert program.model_point([1, *(column.start for column in program.columns[1:])]) == [1, 0, 0, 1]


def test_an_unbounded_model_stays_so():
    document = problem("x - 2*y + n", "y - x <= n + 0.5", "x + n >= 0.5", x=FREE, y=POSITIVE, n=whole(0, 3))
    assert gdpcli.solve(document).status == "unbounded"


def test_probing_aggregates_complementary_binaries():
    rules = "x <= 4*a", "x >= a", "x <= 4 - 4*b", "x >= 1 - b"
    program = presolved(problem("3*a - x + b", *rules, x=[0, 4], a=BINARY, b=BINARY), "equivalences")
    assert variables(program)[1:] == ["a", "-1*a + 1"]


def test_an_integer_that_the_terms_fix_follows_their_indicator():
    terms = {"A": ["n == 2", "x <= 3"], "B": ["n == 5", "x >= 4"]}
    program = presolved(problem("x - n", terms=terms, x=[0, 9], n=whole(0, 9)), "equivalences")
    assert variables(program)[1] == "-3*A + 5"


def test_the_list_of_selections_has_those_that_a_dual_reduction_would_lose():
    terms = {"A": ["x >= 1"], "B": {"cost": 5, "constraints": ["x >= 2"]}}
    result = gdpcli.solve(problem("x + n", terms=terms, x=[0, 9], n=whole(0, 9)), solutions=3)
    assert [each["objective"] for each in result.solutions] == pytest.approx([1, 7])


@pytest.mark.parametrize(("saved_without", "keeps_nodes"), [(["dominated-columns"], True), ([], False)])
def test_a_saved_tree_is_kept_only_if_it_covers_the_points_that_are_kept_now(
    tmp_path, saved_without, keeps_nodes
):
    """The tree is emptied and given a weak bound, so a search that goes on with it proves nothing."""
    path, off = tmp_path / "saved", ["heuristics", "dual-fixing"]
    gdpcli.solve(DOMINATED, checkpoint=path, node_limit=0, without=[*off, *saved_without])
    weak = file.read(path)._replace(point=None, closed=-9.0, global_bound=-9.0, open_nodes=[])
    path.write_bytes(file.content(weak))
    without = off if saved_without else [*off, "dominated-columns"]
    result = gdpcli.solve(DOMINATED, checkpoint=path, without=without)
    assert result.status == ("unproven" if keeps_nodes else "optimal")


def random_model(rng):
    """Its columns and rows are near copies of each other, so that every step finds something."""
    names = "abcdef"
    columns = [[rng.choice((0, 0, 1, 1, 2, -1, 5, -4)) for _ in range(4)] for _ in names]
    for column in columns[3:]:
        factor = rng.choice((1, 1, 1, 2, -1))
        column[:] = [factor * a + (rng.random() < 0.1) for a in rng.choice(columns[:3])]
    forms = [
        " + ".join(f"({a})*{x}" for a, x in zip(row, names, strict=True))
        for row in zip(*columns, strict=True)
    ]
    rules = [f"{form} {rng.choice(('<=', '<=', '>=', '=='))} {rng.randint(0, 4)}" for form in forms]
    rules += [f"-2*({forms[0]}) {rng.choice(('<=', '>='))} {-rng.randint(0, 8)}"] * rng.randint(0, 1)
    terms = {"A": [rules.pop(1)], "B": [rules.pop(1)]} if rng.random() < 0.4 else None
    objective = " + ".join(f"({rng.randint(-3, 3)})*{x}" for x in names) + rng.choice(("", "", " + a*b"))
    ranges = {x: whole(*rng.choice(((0, 1), (0, 1), (0, 2), (-1, 1)))) for x in names}
    return model_of(problem(objective, *rules, terms=terms, **ranges))


def points_of(model):
    """The feasible ones, with their objectives, the best first."""
    grid = itertools.product(*(range(int(each.lower), int(each.upper) + 1) for each in model.variables))
    verdicts = ((check(model, point), list(map(float, point))) for point in grid)
    return sorted((verdict.objective, point) for verdict, point in verdicts if verdict.feasible)


@pytest.mark.parametrize("seed", range(60))
def test_every_point_moves_to_a_kept_one_that_is_as_good(seed):
    model = random_model(random.Random(seed))
    points = points_of(model)
    outcome = search(model, Options(), Limits(), witness=points[0][1] if points else None)
    assert outcome.objective == (points[0][0] if points else None)
    if points:
        program = prepare_model(Run(model, Options(), Limits())).bounder.program
        for objective, point in points:
            values = program.image(point)
            assert violation(program, values) == 0
            assert evaluate(program.objective, values) <= objective
