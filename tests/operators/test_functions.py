"""Each function of the table, through the whole solver."""

import math

import mpmath
import pytest

import gdpcli
from gdpcli.operators.table import FUNCTIONS
from tests.exchange.support import gdpsolve


def problem(objective, *constraints, x):
    return {"variables": {"x": x}, "minimize": objective, "constraints": list(constraints)}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_optimum_is_that_of_a_fine_grid(name, sign):
    lower = 0.01 if name in ("log", "log10", "sqrt") else -1
    grid = [lower + k * (1 - lower) / 20_000 for k in range(20_001)]
    best = min(sign * FUNCTIONS[name].value(x) * (x - 0.3) + 0.2 * x for x in grid)
    result = gdpcli.solve(problem(f"{sign}*{name}(x)*(x - 0.3) + 0.2*x", x=[lower, 1]))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=2e-4))
    assert result.bound <= best + 1e-12


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_constant_is_folded(name):
    result = gdpcli.solve(problem(f"x + {name}(0.25)", x=[0, 1]))
    assert result.objective == pytest.approx(float(getattr(mpmath, name, abs)(0.25)), rel=1e-12)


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


def test_a_format_that_lacks_a_function_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("variables: {x: [0, 1]}\nminimize: erf(x)\n")
    done = gdpsolve(tmp_path / "a.yaml", "--export", tmp_path / "a.nl")
    assert (done.code, "a .nl file has no erf" in done.err) == (2, True)
