"""The numbers that engineers type: the rule for points, its warnings, and the files in `magnitudes/`."""

import math

import pytest

import gdpcli
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.model.checking.check import Judge, check
from gdpcli.options import Options
from gdpcli.reporting.answer import tidy_values
from tests.bounding.support import bounder_of
from tests.lifting.support import BINARY, FREE, POSITIVE, model_of, problem, program_of, whole
from tests.test_cases import TESTS, unmet

FILES = TESTS / "magnitudes"


@pytest.mark.parametrize("path", sorted(FILES.glob("*.yaml")), ids=lambda path: path.stem)
@pytest.mark.parametrize("relaxation", ["auto", "hull", "bigm"])
@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_a_file_meets_its_expectation(path, strategy, relaxation):
    result = gdpcli.solve(path, strategy=strategy, relaxation=relaxation, node_limit=5000)
    assert unmet(path, result) == []
    assert bool(result.warnings) == (path.stem == "rounded_fractions")


@pytest.mark.parametrize(
    ("constraint", "x", "y", "is_met"),
    [
        ("x <= 10000000", 10000000.0000005, 0, True),
        ("x <= 10000000", 10000000.00001, 0, False),
        ("x - y >= 0.01", 1e12, 1e12, True),
        ("x - y >= 0.1", 1e12, 1e12, False),
        ("x*y >= 1e-6", 1e-4, 1e-4, False),
        ("x*y >= 1e-6", 1e-3, 0.9999995e-3, True),
        ("x <= y", 5e-7, 0, True),
        ("1e-15*x <= 1e-15*y", 1e7, 0, True),
        ("1e-15*x <= 1e-15*y", 1e8, 0, False),
        ("x - y >= 1e-8", 1, 1, True),
        ("x - y >= 1e-8", 0, 0, False),
    ],
)
def test_a_constraint_is_held_to_its_own_units_and_size(constraint, x, y, is_met):
    model = model_of(problem("x", constraint, x=[0, 2e13], y=[0, 2e13]))
    assert check(model, [x, y]).feasible == is_met


def test_whole_numbers_get_no_room_for_rounding():
    model = model_of(problem("n", "n*n - k*k == 0", n=whole(0, 1e10), k=whole(0, 1e10)))
    assert not check(model, [3e9 + 1, 3e9]).feasible
    model = model_of(problem("n", "n*n - (n - 1)*(n + 1) == 0", n=whole(0, 1e10)))
    assert not check(model, [3e9 + 1]).feasible


def test_the_tolerance_is_an_option_and_max_violation_stays_relative():
    model = model_of(problem("x", "x <= 1000", x=[0, 2000]))
    assert not check(model, [1000.001]).feasible
    verdict = check(model, [1000.001], Options(feas_tol=0.01))
    assert verdict.feasible
    assert verdict.max_violation == pytest.approx(1e-6, rel=1e-3)


def test_multipliers_go_to_the_constraint_that_binds():
    found = gdpcli.solve(FILES / "multipliers_in_ppb.yaml").constraints
    assert (found["lead"]["binding"], found["lead"]["multiplier"]) == (True, pytest.approx(-1e9))
    assert (found["zinc"]["binding"], found["zinc"]["multiplier"]) == (False, 0)


@pytest.mark.parametrize(
    ("document", "multiplier"),
    [
        (problem("R/1000 + 1e9*C", "R*C >= 1e-6", R=[100, 1e4], C=POSITIVE), 1e6),
        (problem("R/1000 + 1e15*C", "R >= 1e-12/C", R=[100, 1e4], C=[1e-18, 1]), 1e-3),
        (problem("3*(t - 1700000000) + w", "t + w >= 1700000600", t=[1700000000, None], w=[0, 100]), 3),
    ],
)
def test_a_multiplier_depends_on_neither_unit_nor_origin(document, multiplier):
    (found,) = gdpcli.solve(document).constraints.values()
    assert found["multiplier"] == pytest.approx(multiplier, rel=2e-2)


def test_a_small_value_that_matters_is_not_shown_as_zero():
    document = problem("R/1000 + 1e9*C", "R*C >= 1e-6", R=[100, 1e4], C=POSITIVE)
    assert tidy_values(model_of(document), [*gdpcli.solve(document).variables.values()])[
        "C"
    ] == pytest.approx(1e-9, rel=2e-2, abs=0)


def apart(miss):
    return problem("x", "x + y <= 1", f"x + y >= 1 + {miss}", x=[0, 5], y=[0, 5])


@pytest.mark.parametrize(
    ("document", "tolerance", "status"),
    [
        (apart("1e-8"), 1e-6, "optimal"),
        (apart("1.9e-6"), 1e-6, "optimal"),
        (apart("2.1e-6"), 1e-6, "infeasible"),
        (apart("1e-8"), 0, "infeasible"),
        (apart("1e-3"), 1e-2, "optimal"),
        (problem("x", "x - y >= 1e-8", "x + 2*y == 3*x", x=[0, 5], y=[0, 5]), 1e-6, "optimal"),
        (problem("x", "x >= 1e-8", x=[-1, 0]), 1e-6, "infeasible"),
        (problem("x", "x <= 5*b", "b == 0", x=[1e-8, 5], b=BINARY), 1e-6, "optimal"),
    ],
)
def test_a_model_is_infeasible_only_beyond_the_tolerance(document, tolerance, status):
    result = gdpcli.solve(document, feas_tol=tolerance)
    assert (result.status, result.feas_tol) == (status, tolerance)
    if status == "optimal":
        assert check(
            model_of(document), list(result.variables.values()), Options(feas_tol=tolerance)
        ).feasible
        assert "widened" in result.warnings[0]
        assert "constraints[" in result.warnings[0]
    else:
        assert result.warnings == []


def test_a_conflict_cannot_hold_within_the_tolerance_either():
    document = problem("x", "z >= 2", "y >= 1 + 1e-8", "z + x <= 1", "y <= 1", x=[0, 5], y=[0, 5], z=[0, 5])
    assert gdpcli.solve(document).conflict == ["constraints[1]", "constraints[3]"]


@pytest.mark.parametrize("miss", ["1e-7", "1e-10", "1e-12"])
def test_a_feasible_model_gains_nothing_from_the_tolerance(miss):
    terms = {"cheap": [f"x + y >= 1 + {miss}"], "dear": {"cost": 9}}
    result = gdpcli.solve(problem("x", "2*x + 2*y <= 2", terms=terms, x=[0, 5], y=[0, 5]))
    assert (result.status, result.objective, result.warnings) == ("optimal", 9, [])


@pytest.mark.parametrize("weight", [1, 1e3, 1e6])
@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_at_a_tangency_the_objective_is_right_or_the_result_warns(weight, strategy):
    circles = "x^2 + y^2 <= 1", "(x - 1.2)^2 + (y - 1.6)^2 <= 1"
    document = problem(f"{weight}*(x - 0.6)", *circles, x=[-3, 3], y=[-3, 3])
    result = gdpcli.solve(document, strategy=strategy, node_limit=5000)
    assert abs(result.objective) <= 1e-6 or "constraints[" in result.warnings[0]
    assert abs(result.objective) <= 1e-5 * weight


@pytest.mark.parametrize("strategy", ["auto", "two-level"])
@pytest.mark.parametrize(
    "document",
    [
        problem("x - y", "x >= (1 + 1e-11)*y", x=FREE, y=FREE),
        problem("y - 1.00000000001*x", "x <= y + 455", x=POSITIVE, y=POSITIVE),
    ],
)
def test_a_small_reduced_cost_is_not_taken_for_zero(document, strategy):
    result = gdpcli.solve(document, strategy=strategy, node_limit=1000)
    assert (result.status, result.bound) == ("unbounded", None)


@pytest.mark.parametrize(
    ("document", "optimum"),
    [
        (problem("x - y", "x - y >= 0.3", x=FREE, y=FREE), 0.3),
        (
            problem("0.3*x + 0.7*y", "0.1*x + 0.9*y >= 1", "0.6*x + 0.2*y >= 1", x=FREE, y=POSITIVE),
            0.4 / 0.52 + 0.16 / 0.52,
        ),
    ],
)
def test_a_proof_over_open_ranges_needs_no_assumption(document, optimum):
    result = gdpcli.solve(document)
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    "document",
    [
        problem("a", "6*a + 10*b + 14*c == 1000001", a=whole(0, 1e9), b=whole(0, 1e9), c=whole(0, 1e9)),
        problem("a", "0.15*a - 0.25*b == 0.01", a=whole(0, None), b=whole(0, None)),
        problem("a", "a == 6*b + 1", "a == 4*c + 2", a=whole(0, None), b=whole(0, None), c=whole(0, None)),
        problem("x", "3*x + 7*y <= 892855700.07", "3*x + 7*y >= 892855700.08", x=POSITIVE, y=[0, 1e20]),
    ],
    ids=lambda document: document["constraints"][0],
)
def test_an_easy_contradiction_is_proven(document):
    result = gdpcli.solve(document, node_limit=100)
    assert (result.status, result.warnings) == ("infeasible", [])


def test_a_proof_that_takes_a_residue_for_zero_says_so():
    result = gdpcli.solve(problem("0.1*x - 0.1*y", "0.9 <= 0.3*x - 0.3*y <= 7", x=FREE, y=FREE))
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.3))
    assert "takes for 0 a reduced cost" in result.warnings[0]


@pytest.mark.parametrize("function", ["exp({})", "log({})", "{}^3", "sqrt({})", "{}^2"])
def test_equal_values_of_a_rising_function_have_equal_arguments(function):
    rows = f"{function.format('x')} == {function.format('y')}", "x >= y + 0.001"
    result = gdpcli.solve(problem("x", *rows, x=[1, 300], y=[1, 300]), feas_tol=0, node_limit=100)
    assert result.status == "infeasible"


def test_an_unbounded_direction_need_not_be_a_double():
    rows = "0.3333333*x + 0.1*y - 0.7*z == 1", "0.123456789*x - 0.987654321*y == 0"
    result = gdpcli.solve(problem("-z", *rows, x=POSITIVE, y=POSITIVE, z=POSITIVE), node_limit=1000)
    assert result.status == "unbounded"


def test_the_start_of_an_unbounded_curve_follows_the_rule_for_points():
    rows = "x + y <= 99999999.99", "y + x >= 100000000"
    assert gdpcli.solve(problem("-z", *rows, x=POSITIVE, y=POSITIVE, z=FREE)).status == "infeasible"


def test_the_objective_keeps_the_digits_that_doubles_cancel():
    result = gdpcli.solve(problem("t^2 - 3400000001*t + 1700000000.5^2 + 1", t=[1700000000, 1700000002]))
    assert result.status == "optimal"
    assert math.isclose(result.objective, 1, rel_tol=1e-4)


@pytest.mark.parametrize(
    ("document", "optimum"),
    [
        (problem("n", "log(0.1*n - 0.3) <= 5", n=whole(0, 10)), 4),
        (problem("log(0.1*n - 0.3)", n=whole(0, 10)), math.log(0.1)),
        (problem("-1/(0.1*n + 0.2*m - 0.3)", n=whole(0, 5), m=whole(0, 5)), -10),
        (problem("n - (0.1*n - 0.3)^0.1", n=whole(0, 10)), 3),
        (problem("-n - sqrt(0.3 - 0.1*n)", n=whole(0, 10)), -3),
        (problem("-tan(pi*n/6)", n=whole(0, 3)), -math.sqrt(3)),
        (
            problem(
                "log(x + y - 0.3)",
                terms={"A": ["x == 0.1", "y == 0.2"], "B": ["x == 0.5", "y == 0.5"]},
                x=[0, 1],
                y=[0, 1],
            ),
            math.log(0.7),
        ),
    ],
    ids=lambda value: value["minimize"] if isinstance(value, dict) else "",
)
@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_a_domain_ends_where_the_decimals_say(document, optimum, strategy):
    result = gdpcli.solve(document, strategy=strategy, node_limit=1000)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("x", [1 - 9e-15, 1 - 1.5e-14, 1 + 1.5e-14])
def test_the_steepness_of_a_pole_buys_no_slack(x):
    assert not check(model_of(problem("x", "(x - 1)^(-2) <= 4", x=[0, 2])), [x]).feasible


def test_an_overflow_in_presolve_is_no_fault():
    result = gdpcli.solve(problem("x^2 + x*y + y^2 - x", x=[0, 1e154], y=[0, 1e154]), node_limit=20)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-0.25, rel=1e-4))


def test_a_formula_that_overflows_everywhere_gets_no_false_proof():
    result = gdpcli.solve(problem("(x + 1e40)^8*1e-300", x=[-1, 1]), node_limit=20)
    assert (result.status, result.objective, result.bound) == ("node_limit", None, None)


@pytest.mark.parametrize("relaxation", ["hull", "bigm"])
def test_a_term_that_pins_a_variable_to_a_pole_is_ruled_out(relaxation):
    terms = {
        name: [f"m <= {most}", "z >= m - 4.29 + 9/(m - 4.29)"] for name, most in (("A", 4.29), ("B", 9.29))
    }
    result = gdpcli.solve(problem("z", terms=terms, m=[4.29, 1e4], z=POSITIVE), relaxation=relaxation)
    assert (result.status, result.objective) == ("optimal", pytest.approx(6, rel=1e-4))


def test_a_residue_of_zero_does_not_keep_a_quotient_defined():
    document = problem("-n", "n/y >= 0.2", "y + w == 1", "w == 1", n=whole(1, 3), y=FREE, w=FREE)
    bounder = bounder_of(program_of(document))
    assert not Refiner(bounder, bounder.program.image([3, 1e-30, 1])).refine()


@pytest.mark.parametrize("power", ["exp(x)", "(1 + x/1001)^400"])
def test_an_underflow_does_not_leave_a_logarithm_undefined(power):
    result = gdpcli.solve(problem("x", f"log({power}) <= 0", x=[-1000, -900]), node_limit=50)
    assert (result.status, result.bound) == ("node_limit", -1000)


def test_a_limit_that_ends_the_widened_search_is_the_status():
    document = problem("x", "exp(x) == exp(y)", "x >= y + 0.001", x=[1, 300], y=[1, 300])
    result = gdpcli.solve(document, node_limit=20)
    assert (result.status, result.conflict) == ("node_limit", None)
    assert "infeasible as it is written" in result.warnings[0]


def test_a_small_constraint_is_widened_by_its_own_size():
    result = gdpcli.solve(
        problem(
            "z", "x + y <= 1", "x + y >= 1 + 1e-8", "z + w >= 0.001", **dict.fromkeys("xyz", (0, 5)), w=[0, 0]
        )
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.001, rel=1.1e-6))


def test_the_objective_that_caps_the_bound_keeps_its_digits():
    result = gdpcli.solve(problem("5e-8*n + 497.89794265", n=whole(-9957958817, 0)), abs_gap=5e-14)
    assert result.bound <= result.objective == 1.8e-6


@pytest.mark.parametrize("law", ["log(p) == 15.2243 - 897.84/t", "p == exp(15.2243 - 897.84/t)"])
def test_a_printed_value_of_a_function_rules_no_term_out(law):
    pressure = math.exp(15.2243 - 897.84 / 445.9483577421665)
    document = problem("x", x=[0, 1], t=[445.9483577421665] * 2, p=[pressure] * 2)
    terms = {"column": [law], "flash": ["x == 1"]}
    result = gdpcli.solve(document | {"disjunctions": {"unit": {"terms": terms}}})
    assert (result.status, result.objective, result.warnings) == ("optimal", 0, [])


def test_a_row_that_pins_a_shifted_argument_to_a_pole_rules_its_case_out():
    cost = "2*(x + 3)^3 - 0.5*y - 3*(x + 1)*log(2*(x + 1)/(x + 1.5)) + 0.5*x^2/(b + 0.01)"
    result = gdpcli.solve(problem(cost, "x <= 4 - 5*b", "x + y <= 1.2", x=[-1, 4], y=[0, 5], b=BINARY))
    assert (result.status, result.variables["b"]) == ("optimal", 0)


def test_two_printed_equations_for_one_value_rule_no_term_out():
    law = "3*n - 3*log(n) - 0.3*x - 1.5 == 3.39416313399567"
    terms = {"A": ["3*n + 18 + 0.25*exp(-0.25*n) - 1.3*x == 23.60809163818525"], "B": ["y >= 5"]}
    result = gdpcli.solve(problem("y", law, terms=terms, x=[0, 4], y=[0, 9], n=whole(3, 3)))
    assert (result.status, result.objective) == ("optimal", 0)


@pytest.mark.parametrize(
    ("objective", "constraint", "optimum"),
    [
        ("1e-100*x", "1e-400*x >= 1e-300", 1),
        ("x", "7e-324*1e300*x >= 1e-24", 1 / 7),
        ("x", "x >= 1 + 1e-99999999999", 1),
        ("x + (5 if 1.00000000000000000001 <= 1 else 0)", "x >= 1", 1),
        ("x + (5 if sqrt(2)^2 == 2 else 0)", "x >= 1", 6),
        ("x + floor(1 - exp(-100)) + floor(sqrt(2)^2)", "x >= 1", 3),
    ],
)
def test_constants_beyond_a_doubles_digits_and_range_keep_their_values(objective, constraint, optimum):
    result = gdpcli.solve({"variables": {"x": [0, None]}, "minimize": objective, "constraints": [constraint]})
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert result.bound <= optimum


@pytest.mark.parametrize("point", [[1, 2], [1, 2.001], [1e3, 2e3 + 0.001], [0, 1e-7], [4e3, 8e3]])
@pytest.mark.parametrize("share", [1e-15, 1e-6, 1e-2])
def test_a_point_is_turned_down_early_just_if_its_verdict_would(point, share):
    judge = Judge(model_of(problem("x", "y == 2*x", "x <= 3000", x=FREE, y=FREE)), Options())
    assert judge.is_plainly_off(point, share) == (judge(point).max_violation > share)
