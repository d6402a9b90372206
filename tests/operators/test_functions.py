"""Each function of the table, through the whole solver."""

import json
import math

import pytest

import gdpcli
from gdpcheck import command
from gdpcli.operators.table import FUNCTIONS
from tests.exchange.support import gdpsolve
from tests.operators.table import by_mpmath

RANGES = dict.fromkeys(("log", "log2", "log10", "sqrt"), (0.01, 1)) | {
    "acosh": (1, 3),
    "atanh": (-0.99, 0.99),
}


def problem(objective, *constraints, x):
    return {"variables": {"x": x}, "minimize": objective, "constraints": list(constraints)}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_optimum_is_that_of_a_fine_grid(name, sign):
    lower, upper = RANGES.get(name, (-1, 1))
    grid = [lower + k * (upper - lower) / 20_000 for k in range(20_001)]
    best = min(sign * FUNCTIONS[name].value(x) * (x - 0.3) + 0.2 * x for x in grid)
    result = gdpcli.solve(problem(f"{sign}*{name}(x)*(x - 0.3) + 0.2*x", x=[lower, upper]))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=2e-4))
    assert result.bound <= best + 1e-12


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_constant_is_folded(name):
    number = 1.25 if name == "acosh" else 0.25
    result = gdpcli.solve(problem(f"x + {name}({number})", x=[0, 1]))
    assert result.objective == pytest.approx(float(by_mpmath(name)(number, None)), rel=1e-12)


@pytest.mark.parametrize(
    ("objective", "constraints", "status", "optimum"),
    [
        ("x", ["asin(x) <= 9"], "optimal", -1),
        ("acos(x/3)", [], "optimal", 0),
        ("x", ["acos(x) >= 3.2"], "infeasible", None),
        ("x", ["atan(x) >= 1.6"], "infeasible", None),
        ("x", ["atan(x) >= 1.5"], "optimal", math.tan(1.5)),
        ("x", ["erf(x) >= 0.5"], "optimal", 0.4769362762044699),
        ("cosh(x) - 2*x", [], "optimal", math.sqrt(5) - 2 * math.asinh(2)),
        ("-x", ["sinh(x) <= 1e300"], "optimal", -math.asinh(1e300)),
        ("x", ["acosh(x) <= 9"], "optimal", 1),
        ("x", ["acosh(x) <= -0.1"], "infeasible", None),
        ("-x", ["acosh(x) <= 3"], "optimal", -math.cosh(3)),
        ("x", ["asinh(x) >= -20"], "optimal", math.sinh(-20)),
        ("x", ["atanh(x) >= 2"], "optimal", math.tanh(2)),
        ("x", ["atanh(x) <= 2"], "optimal", -1),
        ("atanh(x)^2 - x", [], "optimal", math.atanh(0.3977022) ** 2 - 0.3977022),
        ("x", ["log2(x) >= 10"], "optimal", 1024),
        ("x + asinh(x)", [], "unbounded", None),
        ("x + erf(x) + atan(x)", [], "unbounded", None),
    ],
)
def test_domains_and_limits_at_infinity(objective, constraints, status, optimum):
    result = gdpcli.solve(problem(objective, *constraints, x=["-inf", "inf"]))
    assert result.status == status
    assert optimum is None or result.objective == pytest.approx(optimum, rel=2e-4, abs=1e-6)


def test_the_name_of_a_function_may_also_be_a_variable():
    result = gdpcli.solve({"variables": {"erf": [1, 2]}, "minimize": "erf + erf(erf)"})
    assert result.objective == pytest.approx(1 + math.erf(1))


def test_a_file_with_its_own_log2_keeps_its_meaning():
    document = problem("log2(x) + asinh", x=[4, 8]) | {"parameters": {"asinh": 100}}
    assert gdpcli.solve(document | {"functions": {"log2(u)": "3*u"}}).objective == pytest.approx(112)


def test_the_log2_of_a_power_of_two_is_whole():
    document = problem("sum(x*k for k in log2(1/4)..log2(2^5))", x=[1, 2])
    assert gdpcli.solve(document).objective == 12


@pytest.mark.parametrize("formula", ["acosh(0.5)", "atanh(1)", "atanh(-0.1*3/0.3)", "log2(0)"])
def test_a_constant_outside_the_domain_leaves_no_point(formula):
    assert gdpcli.solve(problem(f"x + {formula}", x=[0, 1])).status == "infeasible"


def test_a_pole_that_doubles_miss_is_no_point():
    assert gdpcli.solve(problem("atanh(x)", x=[1, 2])).status == "infeasible"
    result = gdpcli.solve(problem("-atanh(0.7*x - 1.1)", x={"bounds": [2, 3], "type": "integer"}))
    assert (result.status, result.variables) == ("optimal", {"x": 2})


@pytest.mark.parametrize("name", ["asinh", "acosh", "atanh", "log2"])
def test_an_optimum_is_certified(name, tmp_path):
    document = problem(f"(x - 0.8)*{name}(x)^2 - x", f"{name}(x) >= -1", x=[-1, 3])
    (path := tmp_path / "a.json").write_text(json.dumps(document))
    assert gdpcli.solve(path, certify=tmp_path / "a.proof").warnings == []
    assert command.run([str(path), str(tmp_path / "a.proof")]) == 0


def test_a_format_that_lacks_a_function_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("variables: {x: [0, 1]}\nminimize: erf(x)\n")
    done = gdpsolve(tmp_path / "a.yaml", "--export", tmp_path / "a.nl")
    assert (done.code, "a .nl file has no erf" in done.err) == (2, True)
