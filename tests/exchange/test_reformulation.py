"""What `--export` writes for other solvers has the model's optimum, as SCIP and HiGHS read it."""

import itertools
import json
import math
import re
from pathlib import Path

import pytest

import gdpcli
from gdpcli.exchange.minlp.ranges import rounded_up
from gdpcli.exchange.minlp.reformulation import reformulate
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.model.evaluation import Evaluator
from gdpcli.reading import read_problem
from tests.exchange.support import CASES, FORMS, LIBRARY, ROOT, export, gdpsolve, highs, refusal, saved, scip
from tests.random_models.generator import generate

both_forms = pytest.mark.parametrize("form", FORMS)

WITHOUT_BOUNDS = ("free_variable_in_terms", "unbounded")
BEYOND_SCIP = "tiny_coefficient", "batch_schedule", "two_stage_design", "week_of_dispatch"
"""It drops the first one's coefficient of 1e-10, and needs too long for the others."""
LINEAR = [ROOT / "problems" / f"{name}.yaml" for name in ("job_shop", "strip_packing")]


def near(objective):
    return None if objective is None else pytest.approx(objective, rel=2e-4, abs=1e-5)


def with_terms(first, second=("x == 0",), **sections):
    """A model of one disjunction."""
    terms = {"A": list(first) if isinstance(first, list | tuple) else first, "B": list(second)}
    return {"variables": {"x": [-4, 4]}, "disjunctions": {"choice": {"terms": terms}}} | sections


@both_forms
@pytest.mark.parametrize(
    "path",
    [path for path in (*LIBRARY, *CASES) if path.stem not in (*WITHOUT_BOUNDS, *BEYOND_SCIP)],
    ids=lambda path: path.stem,
)
def test_scip_reaches_the_expected_objective(path, form):
    best, _ = scip(export(path, "model.nl", form), nodes=500)
    assert best == near(read_problem(path).expect.get("objective"))


@both_forms
def test_scip_proves_the_optimum_of_a_shorter_batch_schedule(form):
    path = ROOT / "problems/batch_schedule.yaml"
    best = gdpcli.solve(path, set={"batches": 3}).objective
    assert scip(export(path, "model.nl", form, "--set", "batches=3")) == (near(best), near(best))


@both_forms
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("path", LINEAR, ids=lambda path: path.stem)
def test_highs_reaches_the_expected_objective(path, suffix, form):
    assert highs(export(path, f"model{suffix}", form)) == near(read_problem(path).expect["objective"])


@both_forms
@pytest.mark.parametrize("seed", range(25))
def test_a_random_model_keeps_its_answer(seed, form):
    document = generate(seed).document()
    direct, exported = gdpcli.solve(document), gdpcli.solve(export(document, "model.nl", form))
    assert exported.status == direct.status
    if direct.status != "unbounded":  # there the point is an arbitrary one
        assert exported.objective == near(direct.objective)


@both_forms
@pytest.mark.parametrize(
    ("constraint", "lowest"),
    [
        ("log(x) >= 0", 1),
        ("log10(x - 1) >= 0", 2),
        ("acosh(x - 1) >= 0", 2),
        ("atanh(x - 2) >= 0", 2),
        ("sqrt(x - 2) <= 5", 2),
        ("sqrt(x)^2 <= 9", 0),
        ("(x - 1)^1.5 <= 9", 1),
        ("1/x >= 0.5", 0),
        ("x^-2 >= 0.25", -2),
        ("x^(x + 0.5) >= 5.6568542495", 2),
        ("sqrt(log(x)) <= 1", 1),
        ("sqrt(-(x - 3)^2) <= 1", 3),
        ("log(x - 9) <= 1", 4),
        ("x <= 1/0", 4),
    ],
)
def test_a_domain_holds_in_its_term_alone(constraint, lowest, form):
    """B is first x = 4, and then x = -4, where the constraint is undefined or false."""
    confined = export(with_terms([constraint], ["x == 4"], minimize="x"), "confined.nl", form)
    assert gdpcli.solve(confined, node_limit=5000).objective == pytest.approx(lowest, abs=2e-3)
    free = export(with_terms([constraint], ["x == -4"], minimize="x"), "free.nl", form)
    assert gdpcli.solve(free).objective == near(-4)


@pytest.mark.parametrize("formula", ["log(x)", "1/x", "exp(x) + x^2", "x*log(x + 0.3)/sqrt(x - 1)"])
def test_the_hull_is_exact_at_0_and_1(formula):
    model = read_problem(with_terms([f"{formula} <= 99"])).model
    minlp = reformulate(model, Limits(), hull=True)
    body = minlp.formula(next(row.body for row in minlp.rows if row.name == "A.constraints[1]"))

    def at(values):
        return Evaluator(minlp.graph, [values.get(each.name, 0.0) for each in minlp.variables])(body)

    assert at({"B": 1}) == 0
    for x in (1.25, 2.0, 3.7):
        written = Evaluator(model.graph, [x])(model.root.disjunctions[0].terms[0].scope.constraints[0].left)
        assert at({"A": 1, "A.x": x}) == pytest.approx(written - 99, rel=1e-14)


def test_relaxed_the_hull_of_convex_terms_is_still_tight():
    problem = with_terms(["(x + 2*z)^2 <= 1"], ["(x - 2*z)^2 <= 1"], maximize="x - 2*z")
    problem["variables"]["z"] = [0, 1]

    def relaxed(form):
        lines = export(problem, "model.nl", form).read_text().split("\n")
        lines[6] = " 0 0 0 0 0"  # no variable is an integer
        Path("model.nl").write_text("\n".join(lines))
        return scip("model.nl", nodes=50)[0]

    assert relaxed("hull") == pytest.approx(1, abs=0.05)
    assert relaxed("bigm") > 1.5


@pytest.mark.parametrize(
    "proposition",
    [
        "a and (b or not c)",
        "not (a and b and c)",
        "(a -> b) -> c",
        "(a xor b) <-> (c or a)",
        "a xor b xor c",
        "exactly(2, a, b, c) or exactly(0, a, b, c)",
        "atleast(2, a, not b, c and a) -> atmost(1, a, b, c)",
        "atleast(4, a, b, c) or atmost(5, a, b) and c",
        "not exactly(5, a, b) and exactly(1, a, true)",
        "atleast(3, a, b)",
    ],
)
def test_logic_in_a_term_allows_just_the_points_that_it_should(proposition):
    problem = with_terms({"logic": [proposition]}, (), booleans=["a", "b", "c"])
    model = read_problem(problem).model
    minlp = reformulate(model, Limits(), hull=False)
    bodies = [(minlp.formula(row.body), row.relation) for row in minlp.rows]

    def allowed(point):
        value = Evaluator(minlp.graph, point)
        return all(value(body) >= 0 if relation == ">=" else value(body) == 0 for body, relation in bodies)

    for point in itertools.product([0], *[(0, 1)] * 5):
        helpers = itertools.product((0, 1), repeat=len(minlp.variables) - len(point))
        assert any(allowed(point + more) for more in helpers) == check(model, point).feasible


def test_a_big_m_is_the_most_that_the_row_can_be():
    problem = with_terms({"cost": 3, "constraints": ["2*x <= y + 1"]}, ["y >= 2"], maximize="x + 0.5")
    problem |= {"variables": {"x": [0, 4], "y": [0, None]}, "constraints": {"cap": "y <= x + 1"}}
    assert export(problem, "model.lp").read_text() == LP


LP = """\
\\ source
Maximize
 objective: + 1 x - 3 A + 0.5 one
Subject To
 cap: - 1 x + 1 y <= 1
 choice: + 1 A + 1 B = 1
 A_constraints_1: + 2 x - 1 y + 7 A <= 8
 B_constraints_1: + 1 y - 2 B >= 0
 one: + 1 one = 1
Bounds
 0 <= x <= 4
 0 <= y <= 5
 0 <= A <= 1
 0 <= B <= 1
 1 <= one <= 1
Generals
 A
 B
End
"""


@pytest.mark.parametrize("bound", [0.1 + 0.2, 1 / 3, -1 / 3, 1e-9, -1e-9, 123456789.5, 2.5, 0.0, math.inf])
def test_a_bound_is_rounded_outward_and_not_far(bound):
    assert bound - 1e-12 * min(abs(bound), 1) <= rounded_up(bound) <= bound + 1e-5 * max(abs(bound), 0.1)


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".nl"])
def test_awkward_names_bounds_and_constants_survive(suffix):
    names = ["inflow", "e1", "free", "End", "größe", "量", "a_b", "MARKER", "bounds"]
    problem = {
        "name": "two\nlines",
        "sets": {"S": ["b", "New York", "x:y"]},
        "variables": {name: [-3, -1] for name in names}
        | {"a[s in S]": [None, 2], "n": {"bounds": [0, None], "type": "integer"}, "idle": None},
        "maximize": f"7 + {' + '.join(names)} + sum(a[s] for s in S) + n",
        "constraints": {"objective": "2*n <= 7", "st": "1 <= 2", "a: <= b": "-9 <= a[b] <= 1"},
    }
    path = export(problem, f"model{suffix}")
    best = (7 - len(names) + 5 + 3) * (-1 if suffix == ".mps" else 1)
    assert scip(path)[0] == near(best)
    if suffix == ".nl":
        assert {"größe", "a[New York]"} <= gdpcli.solve(path).variables.keys()
    else:
        assert highs(path) == near(best)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_false_comparison_of_numbers_stays_infeasible(suffix):
    assert highs(export({"variables": {"x": [0, 1]}, "constraints": ["2 <= 1"]}, f"model{suffix}")) is None


@pytest.mark.parametrize("formula", ["tan(x)", "tanh(3*x)", "min(x, 1 - x, 0.4)", "-max(x, x^2)", "log10(x)"])
def test_scip_reads_every_function(formula):
    problem = {"variables": {"x": [0.1, 1.2]}, "maximize": formula}
    assert scip(export(problem, "model.nl"))[0] == near(gdpcli.solve(problem).objective)


def test_integers_keep_their_kind_in_every_block_of_the_file():
    whole, real = {"bounds": [0, 2.5], "type": "integer"}, [0, 2.5]
    problem = {
        "variables": {f"{kind}{k}": each for k in range(4) for kind, each in (("n", whole), ("x", real))},
        "maximize": "n0*x0 + n1 + x1 + n2*x2 + n3 + x3 + b",
        "constraints": ["n0*x0 + n1*x1 <= 99"],
        "booleans": ["b"],
    }
    path = export(problem, "model.nl")
    assert [scip(path)[0], gdpcli.solve(path).objective] == [near(20)] * 2


def test_a_shared_formula_is_written_once():
    levels = {f"e{k + 1}": f"sqrt(e{k} + 1)*sqrt(e{k} + 2)/2" for k in range(40)}
    problem = {"variables": {"x": [1, 1]}, "expressions": {"e0": "x"} | levels, "minimize": "e40"}
    path = export(problem, "model.nl")
    assert path.stat().st_size < 20_000
    assert gdpcli.solve(path).objective == near(gdpcli.solve(problem).objective)


@pytest.mark.parametrize(
    ("constraint", "form", "cause", "hint"),
    [
        ("x - y <= 1", "bigm", "no big-M can be derived for A.constraints[1]", "give y a lower bound\n"),
        ("exp(y) <= 2", "bigm", "no big-M can be derived for A.constraints[1]", "give y an upper bound\n"),
        (
            "exp(20*x) <= 2",
            "bigm",
            "no big-M can be derived for A.constraints[1]",
            "narrow those of x, or use",
        ),
        (
            "log(y) <= 1",
            "bigm",
            "the domain of 'log' in A.constraints[1] would hold",
            "give y an upper bound",
        ),
        ("y <= 1", "hull", "the hull of A.constraints[1] needs a lower and an upper bound on y", "give y"),
    ],
)
def test_a_missing_bound_is_named_with_its_constraint(constraint, form, cause, hint):
    error = refusal(with_terms([constraint], [], variables={"x": [-4, 4], "y": None}), "model.nl", form)
    assert error.startswith("source.yaml:1:")
    assert cause in error
    assert hint in error.partition("hint:")[2]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_nonlinear_model_has_no_linear_file(suffix):
    assert "A.constraints[1] is nonlinear" in refusal(with_terms(["x^2 <= 1"]), f"model{suffix}")


def test_the_error_that_the_manual_shows():
    page = (ROOT / "docs" / "exchange.md").read_text("utf-8")
    text, shown = re.search(r"```yaml\n(.*?)```\s*```console\n.*?\n(.*?)```", page, re.S).groups()
    Path("open.yaml").write_text(text)
    assert refusal(Path("open.yaml"), "open.nl") == shown


def test_a_coefficient_that_overflows_is_refused():
    problem = {"variables": {"x": [0, 1]}, "minimize": "1e300*(1e300*x)"}
    assert "a coefficient of the objective is too large" in refusal(problem, "model.nl")


def test_a_constant_that_may_leak_is_warned_of():
    done = gdpsolve(
        saved(with_terms(["x <= 1"], [], variables={"x": [0, 1e9]})), "--export", "m.lp", "--json"
    )
    record = json.loads(done.out)
    assert (done.code, record["status"], record["form"], record["files"]) == (0, "exported", "bigm", ["m.lp"])
    assert "A.constraints[1] is switched by a constant of 1e+09" in record["warnings"][0]


def test_fixed_booleans_and_set_parameters_are_exported():
    problem = with_terms(["x <= p"], parameters={"p": 1}, maximize="x")
    assert highs(export(problem, "model.lp", "hull", "--set", "p=3")) == near(3)
    assert highs(export(problem, "model.mps", "hull", "--fix", "A=false")) == near(0)


def test_nothing_is_lost_to_a_failed_export():
    Path("model.lp").write_text("earlier")
    source = saved(with_terms(["x^2 <= 1"]))
    for arguments, words in [
        (["--export", "model.lp"], "nonlinear"),
        (["--export", source], "it is the problem file"),
        (["--export", "model.gms"], "must end in .nl"),
        (["--export", "nowhere/model.nl"], "its folder does not exist"),
        ([source, "--export", "model.nl"], "takes one problem file"),
        (["--export", "model.nl", "--check"], "cannot be used together"),
    ]:
        done = gdpsolve(source, *arguments)
        assert (done.code, words in done.err) == (2, True), done.err
    assert Path("model.lp").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["model.lp", "source.yaml"]
