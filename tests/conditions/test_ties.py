"""Where the sides of a condition are equal, it means what was typed."""

import json
import math
from pathlib import Path

import pytest

import gdpcli
from gdpcli.lifting.strengthening.thresholds import exclude_touching_terms
from tests.command import folder, gdpsolve  # noqa: F401
from tests.conditions import oracle
from tests.lifting.support import program_of
from tests.proofs.support import checked
from tests.test_cases import unmet

EDGES = sorted((Path(__file__).parents[1] / "edges").glob("*.yaml"))
JUMP = "piecewise(x, (0, 0), (4, 8), (4, 2), (10, 8))"
UNIX = 1.7e9
each_strategy = pytest.mark.parametrize("strategy", ["auto", "two-level"])


def whole(lower, upper):
    return {"bounds": [lower, upper], "type": "integer"}


def model(objective, *constraints, **variables):
    variables = variables or {name: [0, 5] for name in "xyz"}
    return {"variables": variables, "minimize": objective, "constraints": list(constraints)}


def assert_optimum(document, best, **options):
    result = gdpcli.solve(document, node_limit=5000, **options)
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.objective == pytest.approx(best, rel=1e-4, abs=1e-6)
    return result


@each_strategy
@pytest.mark.parametrize("path", EDGES, ids=lambda path: path.stem)
def test_an_edge_meets_its_expectation(path, strategy):
    assert unmet(path, gdpcli.solve(path, strategy=strategy, node_limit=20_000)) == []


@pytest.mark.parametrize("x", [[0, 9], whole(0, 9)], ids=["continuous", "integer"])
@pytest.mark.parametrize(("symbol", "truth"), {"<": 0, "<=": 1, ">": 0, ">=": 1, "==": 1, "!=": 0}.items())
@pytest.mark.parametrize("sign", [1, -1])
def test_a_comparison_of_equal_sides(x, symbol, truth, sign):
    assert_optimum(model(f"{sign}*(1 if x {symbol} 5 else 0)", "x == 5", x=x), sign * truth)


@pytest.mark.parametrize("symbol", oracle.RELATIONS)
@pytest.mark.parametrize("limit", [math.inf, -math.inf])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_comparison_with_infinity(symbol, limit, sign):
    holds = oracle.RELATIONS[symbol]
    objective = f"{sign}*((1 if x {symbol} {limit} else 0) + (2 if {limit} {symbol} x else 0))"
    assert_optimum(model(objective), sign * (holds(0, limit) + 2 * holds(limit, 0)))


def test_a_side_that_is_compared_with_infinity_must_be_defined():
    assert_optimum(model("x + (0 if sqrt(x - 2) < inf else 9)"), 2)


@each_strategy
@pytest.mark.parametrize(
    ("condition", "constraints"),
    [
        ("x + y < 5", ["x >= 2", "y >= 3"]),
        ("x < y", ["x == z", "z >= y"]),
        ("x < 2", ["x^2 >= 4"]),
        ("x^2 > 2", ["x == sqrt(2)"]),
        ("x > sqrt(2)", ["x^2 == 2"]),
        ("x > 0", ["exp(x) <= 1"]),
        ("x < 1", ["log(x) >= 0"]),
        ("3*x < 1", ["x == 1/3"]),
        ("3*x < 1", ["x == 0.333333333333333"]),
        ("x^2 > 2", ["x == 1.4142135623731"]),
        ("x + y < 1", ["x + y == 0.999999999999999"]),
        ("x^2 + y^2 > 1", ["x^2 + y^2 <= 1"]),
        ("x*y > 1", ["x + y <= 2"]),
        ("sin(x) > 1", []),
        ("max(x, y) < 2", ["x + y >= 4"]),
        ("abs(x - y) < 2", ["x >= y + 2"]),
        ("x/(y + 1) < 2", ["x >= 2*y + 2"]),
        ("x > 0", ["x + y <= 1", "y >= 1"]),
        ("x < 3 and x >= 3", []),
    ],
)
def test_a_branch_that_holds_nowhere_is_never_taken(condition, constraints, strategy):
    assert_optimum(model(f"1 if {condition} else 5", *constraints), 5, strategy=strategy)


@pytest.mark.parametrize(
    "document",
    [
        model("1 if d < 5 else 5", "b - a == d", "b >= a + 5", a=[UNIX, 4e9], b=[UNIX, 4e9], d=[0, 100]),
        model("1 if b - a < 5 else 5", "b >= a + 5", a=[UNIX, UNIX + 1000], b=[UNIX, UNIX + 1000]),
        model("1 if x < y else 5", "x >= y", x=[None, None], y=[None, None]),
        model("1 if n > 1e15 else 5", n=whole(0, 1e15)),
        model("1 if sqrt(n) > 2 else 5", n=whole(0, 4)),
        model("1 if n/m > 0.5 else 5", "2*n <= m", n=whole(0, 40), m=whole(1, 40)),
    ],
    ids=lambda document: document["minimize"],
)
def test_nor_is_it_far_from_the_origin_or_among_integers(document):
    assert_optimum(document, 5)


@pytest.mark.parametrize(
    "document",
    [
        model("1 if 3*x >= 1 else 5", "x == 0.333333333333333"),
        model("1 if 0.333333333333333*n >= 1 else 5", n=whole(0, 3)),
        model("1 if x < 5 else 5", "x >= 4.999999"),
        model("1 if x < 5 else 5", "x >= 4.9999999999", "3*y == x"),
        model("1 if x > 0 else 5", x=[0, 1e-12]),
        model("1 if n > 1e15 else 5", n=whole(0, 1e15 + 1)),
    ],
    ids=lambda document: " ".join([document["minimize"], *document["constraints"]]),
)
def test_a_branch_that_barely_holds_is_taken(document):
    assert_optimum(document, 1)


@each_strategy
@pytest.mark.parametrize(
    ("objective", "x", "best"),
    [
        ("(100 if x >= 5 else 0) - 3*x", [0, 10], -15),
        ("x + (0 if x*(x - 1) > 0 else 9)", [0, 3], 1),
        ("x^2 + (0 if x^2 > 0 else 9)", [-3, 3], 0),
        ("abs(x - 1) + (0 if x != 1 else 9)", [-3, 3], 0),
        ("1e6*x + (0 if x > 0 else 5)", [0, 1], 0),
        ("(1000 if x >= 1700000500 else 0) - (x - 1700000000)", [UNIX, UNIX + 1000], -500),
    ],
)
def test_a_value_that_is_only_approached_is_optimal_at_a_point_that_has_its_objective(
    objective, x, best, strategy
):
    document = model(objective, x=x)
    assert oracle.misreported(document, assert_optimum(document, best, strategy=strategy)) == ""


def test_the_terminal_shows_that_the_point_is_short_of_the_threshold(gdpsolve, folder):  # noqa: F811
    (folder / "p.json").write_text(json.dumps(model("(100 if x >= 5 else 0) - 3*x", x=[0, 10])))
    assert "x  4.9999" in gdpsolve("p.json").out


def test_branches_that_join_leave_the_point_on_the_threshold():
    assert assert_optimum(model("x - 2 if x >= 2 else 2 - x"), 0).variables["x"] == 2


@each_strategy
@pytest.mark.parametrize(
    ("objective", "constraints", "best"),
    [
        ("floor(x - y)", ["x >= y"], 0),
        ("floor(x*y)", ["x*y >= 1"], 1),
        ("floor((x - 2)*(y + 1))", [], -12),
        ("floor(sqrt(x))", ["x >= 4"], 2),
        ("floor(x/0.1)", ["x >= 0.3"], 3),
        ("-ceil(x/0.1)", ["x <= 0.3"], -3),
        ("floor(3*x)", ["x == 1/3"], 1),
        ("floor(log10(x + 100))", [], 2),
        ("sign(x - y)", ["x >= y"], 0),
    ],
)
def test_a_step_that_the_constraints_just_touch(objective, constraints, best, strategy):
    assert_optimum(model(objective, *constraints), best, strategy=strategy)


@pytest.mark.parametrize("constraints", [["x >= 3"], ["x + y >= 5", "y <= 2"]])
def test_the_tolerance_opens_no_branch_of_an_infeasible_model(constraints):
    assert gdpcli.solve(model("x", *constraints, "(1 if x < 3 else 0) >= 1")).status == "infeasible"


def test_nor_of_one_that_is_widened_for_another_cause():
    rounded = ["3*z == 1", "z == 0.3333333"]
    result = gdpcli.solve(model("1 if x < 3 else 5", "x + y >= 5", "y <= 2", *rounded))
    assert (result.objective, "widened" in result.warnings[0]) == (5, True)


@pytest.mark.parametrize("objective", ["-x if x > 0 else 0", "(1 if x > y else 0) - x"])
def test_a_ray_may_run_within_a_strict_branch(objective):
    assert gdpcli.solve(model(objective, x=[0, None], y=[0, 5])).status == "unbounded"


def test_a_named_curve_has_one_value_in_the_terms_of_two_disjunctions():
    choices = {
        "first": {"terms": {"high": ["bill >= 8"], "no_high": {"cost": 3}}},
        "second": {"terms": {"low": ["bill <= 2"], "no_low": {"cost": 4}}},
    }
    document = model("0", "x == 4") | {"expressions": {"bill": JUMP}, "disjunctions": choices}
    assert assert_optimum(document, 3).expressions == {"bill": 2}


def test_an_expression_that_nothing_uses_is_reported_as_typed():
    named = {
        "over": "1 if x + y > 0.3 else 0",
        "from": "1 if x + y >= 0.3 else 0",
        "tenths": "floor((x + y)/0.1)",
    }
    result = gdpcli.solve(model("z", "x == 0.1", "y == 0.2") | {"expressions": named})
    assert result.expressions == {"over": 0, "from": 1, "tenths": 3}


def test_terms_that_only_touch_exclude_each_other_before_any_search():
    program = program_of(model("1 if 2*x < 6 else 5", "x == 0 or x >= 3"))
    count = len(program.rows)
    exclude_touching_terms(program)
    names = [
        sorted(program.columns[j].source[0].partition("#")[0] for j in row.form)
        for row in program.rows[count:]
    ]
    assert names == [["the objective", "the objective"], ["constraints[1]", "the objective"]]
    assert [row.upper for row in program.rows[count:]] == [1, 1]


def test_many_charges_at_minimum_loads_need_no_search_of_their_ties():
    routes = range(25)
    objective = " + ".join(f"{1 + k / 10}*q{k} + ({10 + k} if q{k} >= 5 else 0)" for k in routes)
    rows = [" + ".join(f"q{k}" for k in routes) + " == 60", *(f"q{k} == 0 or q{k} >= 5" for k in routes)]
    assert assert_optimum(model(objective, *rows, **{f"q{k}": [0, 12] for k in routes}), 132).nodes < 100


@pytest.mark.parametrize(
    "path", [path for path in EDGES if "1e15" not in path.stem], ids=lambda path: path.stem
)
def test_a_proof_shows_the_true_optimum(path, tmp_path):
    result = gdpcli.solve(path, certify=tmp_path / "proof")
    verdict = checked(path, tmp_path / "proof")
    assert (verdict.status, verdict.objective, unmet(path, result)) == ("proved", result.objective, [])


@pytest.mark.parametrize(
    ("x", "objective", "code"), [(5, 85, 0), (4.999999999999999, 85, 0), (5, -15, 1), (4.99999, -14.99997, 0)]
)
def test_verify_takes_the_branch_of_the_point(gdpsolve, folder, x, objective, code):  # noqa: F811
    (folder / "p.json").write_text(json.dumps(model("(100 if x >= 5 else 0) - 3*x", x=[0, 10])))
    (folder / "r.json").write_text(json.dumps({"variables": {"x": x}, "objective": objective}))
    assert gdpsolve("p.json", "--verify", "r.json").code == code


def test_a_checkpoint_tells_a_strict_condition_from_a_closed_one(tmp_path):
    gdpcli.solve(model("1 if x > 5 else 5"), checkpoint=tmp_path / "saved")
    with pytest.raises(gdpcli.ProblemError, match="another model"):
        gdpcli.solve(model("1 if x >= 5 else 5"), checkpoint=tmp_path / "saved")


@pytest.mark.parametrize(("x", "count"), [([0, 9], 1), (whole(0, 9), 0)], ids=["continuous", "integer"])
def test_an_export_that_loses_a_strict_inequality_says_so(gdpsolve, folder, x, count):  # noqa: F811
    (folder / "p.json").write_text(json.dumps(model("1 if x < y else 5", "x >= y", x=x, y=x)))
    warnings = json.loads(gdpsolve("p.json", "--export", "p.nl", "--json").out)["warnings"]
    assert ["either value" in each for each in warnings] == [True] * count
    assert gdpcli.solve("p.nl").objective == (1 if count else 5)


@pytest.mark.parametrize(
    ("document", "best"),
    [
        (model("floor(x)", "x*y >= 25", "x + y <= 10", x=[0, 10], y=[0, 10]), 5),
        (model("0 if x > y else 100", "x^2 + y^2 <= 2", "x + y >= 2"), 100),
        (model("x + (0 if x < 5 else 100)", "x^3 - 15*x^2 + 75*x >= 125", x=[0, 10]), 105),
        (model("-(z if x > y else 0)", "x^2 + y^2 <= 2", "x + y >= 2", x=[0, 9], y=[0, 9], z=[0, None]), 0),
    ],
    ids=lambda each: each["minimize"] if isinstance(each, dict) else "",
)
def test_where_curves_only_touch_no_point_takes_a_branch_by_rounding(document, best):
    result = gdpcli.solve(document, node_limit=20_000)
    assert (result.status, result.objective) == ("unproven", pytest.approx(best))
    assert "at most within rounding" in result.message


def test_large_values_in_a_linear_row_open_no_branch():
    rows = "x + y - w >= 5", "y <= w", "w >= 1e9"
    assert_optimum(model("0 if x < 5 else 100", *rows, x=[0, 10], y=[0, 1e10], w=[0, 1e10]), 100)


@pytest.mark.parametrize(
    ("objective", "row", "best"),
    [("0 if x < 5 else 100", "x >= 4.99995", 0), ("floor(x)", "x == 0.99995", 0)],
)
def test_a_widening_for_another_cause_loses_no_narrow_branch(objective, row, best):
    result = gdpcli.solve(model(objective, row, "z >= 1.0000001", "z <= 1"))
    assert (result.status, result.objective) == ("optimal", best)


def test_ties_that_products_force_are_refuted_unit_by_unit():
    units = range(8)
    objective = " + ".join(f"x{k} + y{k} + (5 if y{k} >= 2 else 0)" for k in units)
    variables = {f"x{k}": [0, 2] for k in units} | {f"y{k}": [0, 5 + k] for k in units}
    assert assert_optimum(model(objective, *(f"x{k}*y{k} >= 4" for k in units), **variables), 72).nodes < 10


def test_plain_doubles_agree_with_the_step_that_the_point_takes():
    result = gdpcli.solve(model("x - 10*floor(x^2/3)", x=[0, 10]))
    assert math.floor(result.variables["x"] ** 2 / 3) == 33


def test_an_expression_agrees_with_the_objective_far_from_the_origin():
    fee = "0 if piecewise(x, (1000000, 0), (1000001, 3)) >= 2 else 100"
    document = model("x - 1000000 + fee", x=[1e6, 1e6 + 1]) | {"expressions": {"fee": fee}}
    assert assert_optimum(document, 2 / 3).expressions == {"fee": 0}


def test_verify_warns_of_a_branch_that_is_owed_to_the_tolerance(gdpsolve, folder):  # noqa: F811
    (folder / "p.json").write_text(json.dumps(model("0 if x < 3 else 100", "x >= 3")))
    (folder / "r.json").write_text(
        json.dumps({"variables": {"x": 2.9999995, "y": 0, "z": 0}, "objective": 0})
    )
    (warning,) = json.loads(gdpsolve("p.json", "--verify", "r.json", "--json").out)["warnings"]
    assert "only by its violation of constraints[1]" in warning


def test_deeply_nested_alternatives_are_walked_once(gdpsolve, folder):  # noqa: F811
    statement = "x >= 1"
    for k in range(40):
        statement = f"x >= {4 + k / 100} or (y <= 4 and ({statement}))"
    (folder / "p.json").write_text(json.dumps(model("x", statement)))
    (folder / "r.json").write_text(json.dumps({"variables": {"x": 1, "y": 0, "z": 0}, "objective": 1}))
    assert gdpsolve("p.json", "--verify", "r.json").code == 0


def test_a_curve_at_a_constant_beyond_its_points_is_undefined():
    curve = "piecewise(3, (0, 0), (1, 1), (2, 4))"
    assert gdpcli.solve(model(f"x + {curve}")).status == "infeasible"
    with pytest.raises(gdpcli.ProblemError, match="piecewise at 3, outside its points"):
        gdpcli.solve(model("x + p") | {"parameters": {"p": curve}})
