"""Conditions, curves and lmtd: what they mean, and that no result shows their choices."""

import json
from pathlib import Path

import pytest
from pyscipopt import Model as Scip

import gdpcli
from gdpcli import ProblemError
from tests.command import folder, gdpsolve  # noqa: F401
from tests.conditions import oracle
from tests.conditions.generator import FAMILIES, generate
from tests.conditions.soak import examine

LANGUAGE = sorted((Path(__file__).parents[1] / "language").glob("*.yaml"))
JUMP = "piecewise(x, (0, 0), (4, 8), (4, 2), (10, 8))"


def model(objective, *constraints, x=(0, 10), **sections):
    return {
        "variables": {"x": list(x), **sections.pop("variables", {})},
        "minimize": objective,
        "constraints": list(constraints),
        **sections,
    }


def optimum(*arguments, **sections):
    result = gdpcli.solve(model(*arguments, **sections), time_limit=30)
    assert result.status == "optimal", result.message
    return pytest.approx(result.objective, rel=2e-4, abs=1e-5)


@pytest.mark.parametrize("seed", range(120))
def test_it_agrees_with_the_oracle(seed):
    finding = examine(seed, {"time_limit": 60, "node_limit": 3000})
    assert finding.verdict == "proven", finding.detail


@pytest.mark.parametrize("seed", range(0, 120, len(FAMILIES)))
def test_a_flat_export_means_the_same(gdpsolve, folder, seed):  # noqa: F811
    instance = generate(seed)
    best, _ = oracle.optimum(instance.document, instance.grid())
    (folder / "p.json").write_text(json.dumps(instance.document))
    gdpsolve("p.json", "--export", "flat.yaml")
    expected = None if best is None else pytest.approx(float(best), rel=2e-4, abs=1e-5)
    assert gdpcli.solve("flat.yaml").objective == expected


@pytest.mark.parametrize("relaxation", ["bigm", "hull"])
@pytest.mark.parametrize("path", LANGUAGE, ids=lambda path: path.stem)
def test_scip_agrees_on_the_export(gdpsolve, path, relaxation):  # noqa: F811
    assert gdpsolve(str(path), "--export", "p.nl", "--relaxation", relaxation).code == 0
    scip = Scip()
    scip.hideOutput()
    scip.readProblem("p.nl")
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(gdpcli.solve(path).objective, rel=1e-3)


@pytest.mark.parametrize("path", LANGUAGE, ids=lambda path: path.stem)
def test_a_result_verifies_and_starts_without_the_hidden_choices(gdpsolve, path):  # noqa: F811
    result = gdpsolve(str(path), "--json", "-o", "r.json").result
    assert not any("#" in name for key in ("variables", "booleans", "selection") for name in result[key])
    assert sum(result["costs"].values()) == pytest.approx(result["objective"])
    assert gdpsolve(str(path), "--verify", "r.json").code == 0
    assert "warning" not in gdpsolve(str(path), "--start", "r.json", "-v").err


def test_a_value_that_no_branch_gives_is_rejected(gdpsolve, folder):  # noqa: F811
    (folder / "p.json").write_text(json.dumps(model(JUMP)))
    for objective, code in ((8, 0), (2, 0), (5, 1)):
        (folder / "r.json").write_text(json.dumps({"variables": {"x": 4}, "objective": objective}))
        assert gdpsolve("p.json", "--verify", "r.json").code == code


def test_a_named_curve_has_one_value_at_its_jump():
    result = gdpcli.solve(
        model("-bill", "x == 4", "bill <= 5", expressions={"bill": JUMP, "twice": "2*bill"})
    )
    assert (result.objective, result.expressions) == (-2, {"bill": 2, "twice": 4})


def test_an_unused_expression_restricts_nothing_and_may_be_undefined():
    result = gdpcli.solve(model("x", x=(-1, 1), expressions={"bill": JUMP, "side": "1 if x >= 0 else 2"}))
    assert (result.objective, result.expressions) == (-1, {"bill": None, "side": 2})


def test_a_curve_in_an_unselected_term_restricts_nothing():
    terms = {"on": {"cost": JUMP}, "off": []}
    assert optimum("x", x=(-5, 10), disjunctions={"d": {"terms": terms}}) == -5


def test_a_conflict_names_the_statement_whose_curve_ends_too_soon():
    constraints = {"curve": f"{JUMP} >= 0", "spare": "x <= 3 or x >= 5", "need": "x >= 11"}
    result = gdpcli.solve({"variables": {"x": [0, 20]}, "constraints": constraints})
    assert (result.status, sorted(result.conflict)) == ("infeasible", ["curve", "need"])


def test_solutions_differ_in_the_users_terms():
    document = model("x", "x <= 3 or x >= 1", disjunctions={"d": {"terms": {"a": [], "b": ["x >= 2"]}}})
    assert [each["objective"] for each in gdpcli.solve(document, solutions=5).solutions] == [0, 2]


def test_a_multiplier_sees_through_a_curve():
    result = gdpcli.solve({"variables": {"x": [0, 10]}, "minimize": JUMP, "constraints": {"need": "x >= 6"}})
    assert result.constraints == {"need": {"slack": 0, "binding": True, "multiplier": pytest.approx(1)}}


@pytest.mark.parametrize(
    ("objective", "x", "best"),
    [
        ("sign(x) + x", (0, 5), 0),
        ("sign(x) - x", (-5, 0.5), -1),
        ("sign(x)*sqrt(abs(x)) + x^2", (-4, 4), -0.4724704),
        ("2*abs(x)^2*sign(x) - x", (-1, 4), -1),
        ("floor(x)", (0, 5), 0),
        ("3*ceil(x/2) - 2*x", (0, 5), -2),
        ("2*floor(x) - x", (0, 5), -1),
        ("(x if x >= 0.5 and log(x) >= 1 else 5 + x)", (-4, 5), 1),
        ("lmtd(x, 20) - x/2", (20, 80), 3.280851),
        ("x - 2*lmtd(x, 20)", (0, 80), -20),
    ],
)
def test_an_objective_has_its_least_value(objective, x, best):
    assert optimum(objective, x=x) == best


@pytest.mark.parametrize("mean", ["(a - b)/log(a/b)", "(b - a)/(log(b) - log(a))"])
def test_the_spelled_mean_is_relaxed_as_one_and_draws_a_warning(mean):
    variables = {"a": [10, 100], "b": [10, 60]}
    spelled, named = (
        gdpcli.solve(model("x + 0.3*a + 0.2*b", f"x*{m} >= 800", x=(0, 100), variables=variables))
        for m in (mean, "lmtd(a, b)")
    )
    assert (spelled.status, spelled.objective) == ("optimal", pytest.approx(named.objective, rel=2e-4))
    assert spelled.nodes < 200
    assert ("undefined where a = b" in spelled.warnings[0], named.warnings) == (True, [])


def test_a_term_that_only_an_undefined_formula_rules_out_is_named(folder):  # noqa: F811
    text = next(path for path in LANGUAGE if path.stem == "equal_end_differences").read_text()
    (folder / "p.yaml").write_text(
        text.replace("lmtd(hot_end, cold_end)", "(hot_end - cold_end)/log(hot_end/cold_end)")
    )
    result = gdpcli.solve("p.yaml")
    assert result.objective == 120000
    assert "the term exchanger is ruled out only because a formula is undefined" in result.warnings[1]


@pytest.mark.parametrize(("row", "count"), [("log(x - 10) >= -5", 1), ("log(x) >= 5", 0), ("x >= 11", 0)])
def test_a_term_that_fails_for_another_reason_draws_no_warning(row, count):
    document = model("x", disjunctions={"d": {"terms": {"a": [row], "b": []}}})
    assert len(gdpcli.solve(document).warnings) == count


def test_a_long_chain_of_conditions_grows_in_step():
    stock = "0 if t == 0 else (stock[t-1] + 1 if Y[t] else stock[t-1])"
    sections = {"booleans": ["Y[t in 1..300]"], "expressions": {"stock[t in 0..300]": stock}}
    assert optimum("-stock[300]", **sections) == -300


def test_a_function_that_doubles_at_each_level_is_refused():
    functions = {"f0(a)": "a"} | {f"f{k}(a)": f"f{k - 1}(a + 1) + f{k - 1}(2*a)" for k in range(1, 60)}
    with pytest.raises(ProblemError, match="limit of 100,000"):
        gdpcli.solve(model("f59(x)", functions=functions))


def test_a_long_chain_of_functions_is_refused():
    functions = {"f0(a)": "a"} | {f"f{k}(a)": f"f{k - 1}(a) + 1" for k in range(1, 5000)}
    with pytest.raises(ProblemError, match="nests deeper"):
        gdpcli.solve(model("f4999(x)", functions=functions))


def test_functions_take_members_and_may_be_conditions_or_constraints():
    functions = {"price(f)": "cost[f]", "is_hot(t)": "t >= 6", "outside(v, a, b)": "v <= a or v >= b"}
    data = {"sets": {"F": ["gas", "oil"]}, "parameters": {"cost[f in F]": [2, 3]}, "functions": functions}
    assert optimum("x*(price(gas) if is_hot(x) else price(oil))", "outside(x, 1, 5)", x=(2, 10), **data) == 12


def test_the_new_words_are_not_reserved():
    variables = {name: [1, 2] for name in ("sign", "first", "else", "piecewise", "lmtd", "union")}
    objective = "sign + first + piecewise + lmtd + union + (else if first(1..3) == 1 else else)"
    assert optimum(objective, variables=variables) == 6


def test_a_variable_may_have_a_members_name():
    data = {"sets": {"F": ["x", "oil"]}, "parameters": {"fuel": "oil"}}
    assert optimum("(9 if fuel == x else 1) + (x if x >= 2 else 5)", "x <= 1 or x >= 3", **data) == 4
