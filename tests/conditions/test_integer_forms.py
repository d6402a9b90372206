"""Subscripts that hold variables, `alldiff`, `mod`, membership, and comparisons as Booleans."""

import json
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.model.conditions.completion import completed
from gdpcli.options import Options
from gdpcli.reading import read_problem
from tests.conditions.integer_generator import FAMILIES
from tests.conditions.integer_soak import examine
from tests.exchange.support import export, gdpsolve, highs, saved, scip
from tests.proofs.support import checked

FORMS = Path(__file__).parents[1] / "forms"
LINEAR = (
    "all_different",
    "count_of_comparisons",
    "integers_that_differ",
    "remainder_of_a_variable",
    "value_from_a_list",
    "variable_as_subscript",
)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def integer(lower, upper):
    return {"bounds": [lower, upper], "type": "integer"}


def model(objective, *constraints, **sections):
    variables = {"n": integer(0, 5), "m": integer(-3, 5), "free": "integer", "x": [0, 10]}
    return {
        "sets": {"K": [1, 2, 5], "ARCS": [[1, 2], [2, 1], [2, 5]]},
        "parameters": {"p[k in K]": [7, 3, 5], "d[(i, j) in ARCS]": "10*i + j"},
        "variables": variables | {"v[k in K]": "0 .. k"},
        "booleans": ["Y", "open[k in K]"],
        "minimize": objective,
        "constraints": list(constraints),
    } | sections


def costs(size):
    random = Random(size)
    return [[random.randint(1, 99) for _ in range(size)] for _ in range(size)]


@pytest.mark.parametrize(
    ("document", "optimum"),
    [
        (model("-n", "n < 2.5"), -2),
        (model("-x", "0 <= x <= n < 3"), -2),
        (model("abs(free)", "free != 0", "alldiff(free, 1, -1, n)"), 2),
        (model("n + m", "n in 2..4", "m not in -3..3"), 6),
        (model("-free", "free in {10*k for k in K}"), -50),
        (model("(x - 3.6)^2", "x in [0.5, 2.5, 4]"), 0.16),
        (model("-n - m", "(n, m) in ARCS"), -7),
        (model("n + m", "3 in {n, m}"), 0),
        (model("p[free] + free"), 5),
        (model("n + p[n - 1]"), 6),
        (model("-d[n, m]"), -25),
        (model("v[5] - v[n]"), -2),
        (model("x/p[n] + p[n]", "x >= 9"), 6),
        (model("n + 9*open[1]", "open[n]"), 2),
        (model("n", "n == 0 or p[n] <= 4"), 0),
        (model("n + 9*Y", "not Y -> p[n] <= 4"), 2),
        (model("dear", expressions={"dear": "2*p[n]"}), 6),
        (model("f(n)", functions={"f(k)": "p[k]*k"}), 6),
        (model("mod(n - 7, 3) - n"), -4),
        (model("mod(7, m)"), -2),
        (model("-mod(free, m)", "0 <= free <= 3"), -3),
        (model("9*Y - x", "x > 3 -> Y"), -3),
        (model("9*Y + x", "x >= 3", "x >= 3 <-> Y"), 12),
        (model("-sum(v[k] for k in K)", "sum(v[k] > 0 for k in K) <= 2"), -7),
        (model("x + 9*Y", "hot or Y", "hot", expressions={"hot": "x >= 3"}), 3),
        (model("n", logic=["exactly(1, n < 1, n < 2, n == 0)"]), 1),
    ],
    ids=lambda each: "; ".join([each["minimize"], *each["constraints"]]) if isinstance(each, dict) else "",
)
def test_a_form_means_what_it_says(document, optimum):
    result = gdpcli.solve(document)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-3))
    assert "#" not in "".join([*result.variables, *result.booleans])


def test_tables_with_no_member_in_common_rule_out_only_their_term():
    terms = {"odd": {"cost": "(p[n] + p[n + 2] + p[n - 1])*x"}, "rent": {"cost": 6}}
    assert gdpcli.solve(model("0", disjunctions={"how": {"terms": terms}})).objective == 6


def test_a_subscript_need_be_a_member_only_where_its_term_is_selected():
    terms = {"buy": {"cost": "p[n]"}, "rent": {"cost": 6}}
    result = gdpcli.solve(model("0", "3 <= n <= 4", disjunctions={"how": {"terms": terms}}))
    assert (result.objective, result.booleans["rent"]) == (6, True)


def test_a_file_keeps_its_own_meaning_of_the_new_words():
    functions = {"mod(a, b)": "a + b", "hour(a)": "2*a", "alldiff(a, b)": "a >= b", "element(a)": "a"}
    document = model("mod(x, 1) + hour(x) + element(x)", "alldiff(x, 2.5)", functions=functions)
    assert gdpcli.solve(document).objective == pytest.approx(11)


def test_an_expression_may_be_named_as_a_quantifier_is():
    document = model("all", "all(n >= k for k in 1..2)", expressions={"all": "2*n"})
    assert gdpcli.solve(document).objective == 4


@pytest.mark.parametrize(
    "sets",
    [
        {"S": ["steel", "wood"]},
        {"K": [1, 2], "G[k in K]": [["steel"], ["wood"]], "S": "union(G[1], G[2])"},
    ],
    ids=["written out", "computed"],
)
def test_a_word_that_is_a_member_and_a_variable_stays_the_member_in_a_subscript(sets):
    document = {
        "sets": sets,
        "parameters": {"price[s in S]": [7, 3], "twice": "2*cost"},
        "expressions": {"cost": "price[steel]"},
        "variables": {"steel": integer(1, 2)},
        "minimize": "twice*steel",
    }
    assert gdpcli.solve(document).objective == 14


def test_such_a_word_stays_the_member_beside_a_number_of_its_set():
    document = {
        "sets": {"T": [1, 2, "end"]},
        "variables": {"end": integer(1, 2)},
        "minimize": "end + sum(5*(t == end) for t in T)",
    }
    assert gdpcli.solve(document).objective == 6


def test_any_number_but_zero_is_true_in_the_data_of_mod():
    assert gdpcli.solve(model("n + mod((p[1] and 1), 2)")).objective == 1


@pytest.mark.parametrize(
    ("dividend", "divisor"), [(7 * 10**14 + 6, 7), (7 * 10**14 + 1, -7), (10**15 - 1, 10**15)]
)
def test_the_remainder_of_a_large_integer_is_exact(dividend, divisor):
    variables = {"n": integer(0, 1e15), "m": integer(-1e15, 1e15)}
    solved = read_problem({"variables": variables, "minimize": "mod(n, m)"}).model
    verdict = check(solved, completed(solved, [float(dividend), float(divisor)], None, Options(), Limits()))
    assert (verdict.feasible, verdict.objective) == (True, dividend % divisor)


def test_a_quotient_just_short_of_a_whole_number_is_not_rounded_up():
    n = 2 * 10**15 - 1
    result = gdpcli.solve({"variables": {"n": integer(n, n)}, "minimize": "mod(n, 2e9)"})
    assert (result.status, result.objective) == ("optimal", 2e9 - 1)


def test_a_remainder_keeps_the_digits_that_doubles_lose():
    document = {
        "variables": {"n": integer(17, 24)},
        "expressions": {"r": "mod(n^15, 7)"},
        "minimize": "n",
        "constraints": ["1e7*mod(n^15, 11) <= 5e7"],
    }
    result = gdpcli.solve(document)
    assert (result.status, result.objective, result.expressions) == ("optimal", 20, {"r": 20**15 % 7})


def test_verify_accepts_alternatives_that_always_hold():
    document = {
        "sets": {"EVEN": [0, 2, 4]},
        "parameters": {"q[k in EVEN]": [1, 2, 1]},
        "variables": {"n": integer(0, 2), "m": integer(0, 2)},
        "minimize": "n + m",
        "constraints": ["q[2*n] in {1, 2} or q[2*m] in {1, 2}"],
    }
    Path("point.json").write_text(json.dumps({"variables": {"n": 0, "m": 0}}))
    assert gdpsolve(saved(document), "--verify", "point.json").code == 0


def test_alldiff_of_one_integer_keeps_its_domain_in_a_flat_export():
    path = saved(model("n", "alldiff(p[n] for k in 1..1)"))
    assert gdpcli.solve(export(path, "flat.yaml")).objective == 1


def test_a_listed_integer_that_is_also_a_boolean_survives_a_conflict_and_a_repair():
    document = {
        "variables": {"b": integer(0, 1), "x": [0, 1]},
        "minimize": "x",
        "constraints": ["b in {0, 1, 5}", "b and x >= 0.5", "b + x >= 4"],
    }
    assert gdpcli.solve(document, repair="x").repair["changes"] == {"x.upper": pytest.approx(2)}


@pytest.mark.parametrize(("domain", "said"), [("[2, 8]", "2 or 8"), ("2..8", "a whole number from 2 to 8")])
def test_a_set_that_looks_like_an_interval_draws_a_warning(domain, said):
    (caution,) = read_problem(model("x", f"x in {domain}")).cautions
    assert said in caution.cause
    assert not read_problem(model("x", "x in {2, 8}", "n in 2..4")).cautions


def test_an_assignment_has_one_boolean_for_each_value_and_needs_no_branching():
    document = {
        "parameters": {"c[i in 1..6, j in 1..6]": (c := costs(6))},
        "variables": {"x[i in 1..6]": integer(1, 6)},
        "minimize": "sum(c[i, x[i]] for i in 1..6)",
        "constraints": ["alldiff(x[i] for i in 1..6)", "x[i] != i for i in 1..6"],
    }
    deranged = (x for x in permutations(range(6)) if all(j != i for i, j in enumerate(x)))
    result = gdpcli.solve(document)
    assert (result.objective, result.nodes) == (
        min(sum(c[i][j] for i, j in enumerate(x)) for x in deranged),
        0,
    )
    assert len(read_problem(document).model.variables) == 6 + 36


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        (
            "sum(c[i, x[i]] for i in N)",
            ["u[1] == 1", "x[i] != 1 -> u[x[i]] == u[i] + 1 for i in N", "x[1] != 1"],
        ),
        ("sum(c[x[k], x[nextw(k, N)]] for k in N)", []),
    ],
    ids=["successors", "positions"],
)
def test_a_tour_is_the_shortest(objective, constraints):
    document = {
        "sets": {"N": "1..5"},
        "parameters": {"c[i in N, j in N]": (c := costs(5))},
        "variables": {"x[i in N]": integer(1, 5), "u[i in N]": integer(1, 5)},
        "minimize": objective,
        "constraints": ["alldiff(x[i] for i in N)", *constraints],
    }
    lengths = (sum(c[tour[k - 1]][tour[k]] for k in range(5)) for tour in permutations(range(5)))
    assert gdpcli.solve(document).objective == min(lengths)


def test_a_long_recurrence_of_subscripts_needs_no_deep_stack():
    document = {
        "parameters": {"after[s in 1..2, a in 0..1]": [[1, 2], [2, 1]]},
        "variables": {"a[t in 1..400]": "binary"},
        "expressions": {"state[t in 0..400]": "1 if t == 0 else after[state[t-1], a[t]]"},
        "maximize": "state[400]",
    }
    assert len(read_problem(document).model.written.variables) == 400


def test_a_conflict_names_the_constraints_as_written():
    named = {"apart": "alldiff(n, m)", "listed": "n in K", "same": "m == n", "cheap": "p[n] <= 9"}
    assert sorted(gdpcli.solve(model("x", constraints=named)).conflict) == ["apart", "same"]


@pytest.mark.parametrize(
    ("values", "fault"),
    [({"n": 2, "m": 0}, None), ({"n": 3, "m": 0}, "cheap"), ({"n": 2, "m": 2}, "apart is false")],
)
def test_verify_judges_a_point_by_the_variables_that_it_shows(values, fault):
    document = model("n", constraints={"cheap": "p[n] <= 5", "apart": "n != m"}, booleans=[])
    document["variables"] = {"n": integer(0, 5), "m": integer(0, 5)}
    Path("point.json").write_text(json.dumps({"variables": values}))
    done = gdpsolve(saved(document), "--verify", "point.json")
    assert (fault or "verified") in done.out
    assert bool(done.code) == bool(fault)


@pytest.mark.parametrize("name", LINEAR)
def test_a_form_is_exported_and_certified(name):
    path = FORMS / f"{name}.yaml"
    problem = read_problem(path)
    optimum = pytest.approx(problem.expect["objective"])
    assert highs(export(path, "m.lp")) == optimum
    assert highs(export(path, "m.mps", "hull")) * problem.model.sign == optimum  # MPS always minimises
    assert scip(export(path, "m.nl"))[0] == optimum
    assert gdpcli.solve(export(path, "flat.yaml"), certify="proof").objective == optimum
    assert checked("flat.yaml", Path("proof")).status == "proved"


@pytest.mark.parametrize("seed", range(4 * len(FAMILIES)))
def test_a_random_model_agrees_with_enumeration(seed):
    finding = examine(seed, {"time_limit": 60})
    assert finding.verdict == "proven", finding.detail
