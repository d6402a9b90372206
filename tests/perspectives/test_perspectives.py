"""``size*f(p/size)`` in its spellings: the same optimum and the same domain, in few nodes."""

import pytest

import gdpcli
from gdpcli.lifting.strengthening.perspectives.rewriting import rewrite_perspectives
from gdpcli.limits import Limits
from tests.lifting.support import BINARY, problem, program_of, text, whole
from tests.perspectives.generator import feasible_points, generate
from tests.perspectives.soak import examine, fault_of_rewriting

CURVE = "piecewise(R, (0, 0), (0.3, 0.14), (0.6, 0.19), (1, 0.27))"
SQUARE = "(0.03 + 0.1*R + 0.15*R^2)"
LOADS = 20, 47, 84, 114, 77, 51
NODES = 60
"""Without the technique, the first curve takes thousands."""


def plant(fuel, *rows, size="s", ratio="(p[t]/SIZE)", **variables):
    def spelled(formula):
        return formula.replace("R", ratio).replace("SIZE", size)

    return {
        "sets": {"T": "1..6"},
        "parameters": {"load[t in T]": list(LOADS)},
        "variables": {"s": [1, 500], "p[t in T]": [0, 500], "grid[t in T]": [0, None]}
        | {name.replace("_", "[t in T]"): bounds for name, bounds in variables.items()},
        "minimize": spelled(f"0.6*SIZE + sum({fuel} + 0.6*grid[t] for t in T)"),
        "constraints": [f"{spelled(row)} for t in T" for row in ("p[t] + grid[t] >= load[t]", *rows)],
    }


def by_enumeration(curve, corners):
    """For a piecewise-linear curve, an optimum has some load at a corner, and each output at either."""

    def period(load, size):
        outputs = [p for p in (load, *(size * r for r in corners)) if p <= size]
        return min(size * curve(p / size) + 0.6 * max(load - p, 0) for p in outputs)

    sizes = [load / r for load in LOADS for r in corners if r]
    return min(0.6 * size + sum(period(load, size) for load in LOADS) for size in sizes)


def solved(document):
    result = gdpcli.solve(document, node_limit=NODES, stats=True)
    assert (result.status, result.statistics["perspectives"]["successes"]) == ("optimal", 1)
    return result


def spellings(f, *rows):
    return [
        plant(f"s*{f}", *rows),
        plant(f"0.5*(({f} + 0.1)*s*2 - 0.2*s)", *rows, s=[0, 500]),
        plant(f"SIZE*{f}", *rows, size="(600 - s)", s=[0, 590]),
        plant(f"SIZE*{f}", *rows, size="(s + 2*b)", b=[0, 9]),
        plant("fuel[t]", f"fuel[t] == s*{f}", *rows, fuel_=[0, None]),
        plant("s*rate[t]", f"rate[t] == {f}", *rows, rate_=[0, 1]),
        plant(f"s*{f}", "r[t] == p[t]/s", ratio="r[t]", r_=[0, 1]),
        plant(f"s*{f}", "p[t] == r[t]*s", ratio="r[t]", r_=[0, 1]),
        plant(f"s*{f}", "p[t] == r[t]*s", ratio="r[t]", r_=[0, 1], s=[0, 500]),
    ]


@pytest.mark.parametrize("document", spellings(CURVE))
def test_each_spelling_of_a_piecewise_curve_has_the_enumerated_optimum(document):
    def curve(r):
        return min(r * 14 / 30, 0.09 + r / 6) if r <= 0.6 else 0.07 + r / 5

    assert solved(document).objective == pytest.approx(by_enumeration(curve, (0, 0.3, 0.6, 1)), rel=1e-4)


def test_each_spelling_of_a_convex_curve_has_the_optimum_of_the_plain_search():
    documents = spellings(SQUARE, "p[t] <= SIZE")
    plain = gdpcli.solve(documents[0], without="perspectives")
    assert [solved(each).objective for each in documents] == pytest.approx([plain.objective] * 9, rel=2e-4)


def test_a_jump_allows_either_value():
    jump = "piecewise(R, (0, 0), (0, 0.05), (0.5, 0.15), (0.5, 0.2), (1, 0.3))"
    expected = by_enumeration(lambda r: r and (0.05 if r <= 0.5 else 0.1) + r / 5, (0, 0.5, 1))
    assert solved(plant(f"s*{jump}")).objective == pytest.approx(expected, rel=1e-4)


def test_a_load_fraction_that_is_a_variable_is_reported():
    values = solved(plant(f"s*{CURVE}", "p[t] == r[t]*s", ratio="r[t]", r_=[0, 1])).variables
    assert values["r[2]"] == pytest.approx(47 / values["s"])


def rewritten(document):
    program = program_of(document)
    count = rewrite_perspectives(program, Limits())
    operations = [
        each.operation() for each, live in zip(program.columns, program.live(), strict=True) if live
    ]
    return count, [each.operator.name for each in operations if each]


@pytest.mark.parametrize(
    ("formula", "lower", "operations"),
    [
        (f"s*{CURVE}", 1, []),
        (f"s*{CURVE}", 0, ["positive"]),
        ("s*exp(R)", 1, ["perspective of exp"]),
        ("s*(R^3 - R^2)", 1, ["perspective of curve"]),
        ("s*max(R, 0.3)", 1, ["max"]),
        ("p/piecewise(R, (0, 2), (0.5, 3), (1, 3.5))", 1, ["perspective of curve"] * 2),
        ("s*exp(R) + R", 1, ["quotient", "exp", "product", "perspective of exp"]),
    ],
)
def test_what_is_left_of_the_operations(formula, lower, operations):
    document = problem(formula.replace("R", "(p/s)"), "p <= s", p=[0, 9], s=[lower, 9])
    assert rewritten(document) == (1, operations)


@pytest.mark.parametrize(
    "document",
    [
        problem("s*exp(p/s)", p=[0, 9], s=[-9, 9]),
        problem("(s + 0.01)*exp(p/(s + 0.01))", p=[0, 9], s=BINARY),
        problem("s*exp(-2/s)", s=[1, 9]),
        problem("s*x + s*x^2 + x*y", x=[0, 1], y=[0, 1], s=[1, 9]),
        problem("p/(1 + (p/s)^2)", p=[0, None], s=[1, 9]),
    ],
)
def test_other_shapes_stay_as_they_are(document):
    program, before = program_of(document), program_of(document)
    assert rewrite_perspectives(program, Limits()) == 0
    assert (len(program.columns), program.rows) == (len(before.columns), before.rows)
    assert text(program, program.objective) == text(before, before.objective)


@pytest.mark.parametrize(
    ("formula", "row", "size", "optimum"),
    [
        (f"s*{CURVE}", "s <= 0", [0, 9], None),
        (f"s*{CURVE}", "p >= s + 0.1", [0, 9], None),
        (f"s + s*{CURVE}", "p >= 0", whole(0, 9), 1),
        ("s + s*sqrt(1 - R)", "p >= 4", [0, 9], 4),
        ("s + 0*sqrt(1 - R) + s*R^2", "p >= 4", [0, 3], None),
        (f"1 + s + s*{CURVE}", "p >= 0", [0, 9], 1),
    ],
)
def test_the_domain_is_kept(formula, row, size, optimum):
    result = gdpcli.solve(problem(formula.replace("R", "(p/s)"), row, p=[0, 9], s=size))
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert (result.objective, result.variables["s"] > 0) == (pytest.approx(optimum, rel=2e-4), True)


@pytest.mark.parametrize(("curve", "optimum"), [("tan(2*R)^2", 2.518526), ("abs(1/(R - 0.5))", 4)])
def test_a_curve_with_a_pole_within_its_range_is_still_solved(curve, optimum):
    formula = f"s*{curve} + abs(p - 3)".replace("R", "(p/s)")
    result = gdpcli.solve(problem(formula, "p <= s", p=[0, 5], s=[1, 8]), node_limit=300)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=2e-4))


@pytest.mark.parametrize(
    "document",
    [
        problem("-s*exp(p/s)", "p <= s", p=[0, None], s=[1, None]),
        problem("-s*r^2", "p == r*s", p=[0, None], s=[1, None], r=[0, 1]),
        problem("-s*(p/s)^2", p=[1, 6], s=[0, 8]),
    ],
)
def test_unboundedness_is_still_proved(document):
    assert gdpcli.solve(document, node_limit=NODES).status == "unbounded"


@pytest.mark.parametrize(("cost", "size"), [(1, 4), (9, 0)])
def test_a_unit_that_is_not_built_may_have_the_size_0(cost, size):
    built = {"cost": f"{cost} + s*{CURVE}".replace("R", "(p/s)"), "constraints": ["p == 4"]}
    terms = {"built": built, "not built": {"cost": 8, "constraints": ["s == 0"]}}
    assert solved(problem("s", terms=terms, p=[0, 9], s=[0, 9])).variables["s"] == pytest.approx(size)


@pytest.mark.parametrize("seed", range(40))
def test_the_rewritten_program_keeps_each_point(seed):
    assert fault_of_rewriting(*feasible_points(generate(seed), tries=25)) is None


@pytest.mark.parametrize("seed", range(6))
def test_a_random_model_has_the_same_answer_without_the_technique(seed):
    assert examine(seed, {"node_limit": 5000}).verdict == "proven"


def test_a_size_that_many_periods_share_is_branched_on():
    document = plant(f"s*{CURVE} + 0.08*s") | {
        "sets": {"T": "1..36"},
        "parameters": {"load[t in T]": [20 + 37 * t % 95 for t in range(36)]},
    }
    assert solved(document).statistics["reduced-space"]["successes"] > 0
