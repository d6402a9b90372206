"""Reading .nl files. FUZZ_ROUNDS=100 makes a longer run of the fuzzing."""

import gzip
import math
import os
import random
from collections import Counter
from pathlib import Path

import pyomo.environ as pyo
import pytest

import gdpcli
from gdpcli.api import Request
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.reading import ceilings
from tests.exchange.support import LIBRARY, PYOMO_FUNCTIONS, export, gdpsolve
from tests.reading.mutations import damaged_bytes

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))

# Maximize v0 + 2 v1 with 1 <= v0^2 + v1 <= 5.5, v0 in [0, 2] and v1 a whole number in [0, 3].
SMALL = """\
g3 1 1 0\t# problem small
 2 1 1 1 0
 1 0
 0 0
 1 0 0
 0 0 0 1
 0 1 0 0 0
 2 2
 0 0
 0 0 0 0 0
C0
o5
v0
n2
O0 1
n0
x1
0 7
r
0 1 5.5
b
0 0 2
0 0 3
k1
1
J0 2
0 0
1 1
G0 2
0 1
1 2
"""
BEST = pytest.approx(6 + math.sqrt(2.5), rel=1e-4)


def small(*changes):
    text = SMALL
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    Path("small.nl").write_text(text)
    return "small.nl"


def read(path):
    return Request().read(path, Limits())


def test_a_file_without_names():
    result = gdpcli.solve(small())
    assert (result.name, result.objective, result.variables["v1"]) == ("small", BEST, 3)
    assert read("small.nl").model.variables[0].start == 2


def test_names_beside_a_packed_file_with_windows_line_ends():
    Path("small.nl.gz").write_bytes(gzip.compress(SMALL.replace("\n", "\r\n").encode()))
    Path("small.col").write_text("flow['New York']\ngröße\n", "utf-8")
    Path("small.row").write_text("band\nprofit\n")
    assert list(gdpcli.solve("small.nl.gz").variables) == ["flow['New York']", "größe"]
    assert gdpcli.solve("small.nl.gz", fix={"flow": 0, "größe": 0}).conflict == ["band"]


@pytest.mark.parametrize("names", ["x\n", "x\ny\nz\n", "x\nx\n", ""])
def test_names_of_another_model_are_not_used(names):
    Path("small.col").write_text(names)
    problem = read(small())
    assert [variable.name for variable in problem.model.variables] == ["v0", "v1"]
    assert str(problem.cautions[0]).startswith("small.col: warning: expected 2 different names")


def test_a_folder_holds_nl_files_too():
    small()
    done = gdpsolve(".")
    assert (done.code, "small.nl" in done.out) == (0, True)


@pytest.mark.parametrize(
    ("symbols", "value"),
    [
        ("o1 v0 n3", -2.5),
        ("o6 v0 n3", 0),
        ("o6 n3 v0", 2.5),
        ("o77 v0", 0.25),
        ("o76 v0 s3", 0.125),
        ("o78 l4 v0", 2),
        ("o11 3 v0 n1 n-2", -2),
        ("o12 1 v0", 0.5),
        ("o0 o0 v0 o54 3 v0 n1 o16 v0 o0 n2 v0", 4),
        ("o0 " * 5000 + "v0 " * 5001, 2500.5),
        ("o15 " * 5000 + "v0", 0.5),
    ],
    ids=lambda each: str(each)[:20],
)
def test_operators_that_pyomo_does_not_write(symbols, value):
    model = read(small(("O0 1\nn0", "\n".join(["O0 1", *symbols.split()])))).model
    assert check(model, [0.5, 0]).objective == value + 0.5


def test_what_pyomo_writes_means_what_pyomo_says():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(0.1, 1), initialize=lambda _, k: 0.2 * (k + 1))
    m.n = pyo.Var(range(4), within=pyo.Integers, bounds=(-3, 3), initialize=2)
    m.b = pyo.Var(within=pyo.Binary, initialize=1)
    m.shared = pyo.Expression(expr=m.x[0] * m.n[0] + 3 * m.x[3] + 1)
    m.row = pyo.Constraint(expr=(-50, m.shared**2 + m.x[1] / m.n[1] - m.n[3] + m.b, 50))
    m.goal = pyo.Objective(
        expr=sum(k * f(m.x[2] + int(f is pyo.acosh)) for k, f in enumerate(PYOMO_FUNCTIONS, 1))
        + m.shared * m.n[2]
        - 4
    )
    m.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.priority[m.b] = 3
    m.write("m.nl", io_options={"symbolic_solver_labels": True})
    model = read("m.nl").model
    theirs = [m.find_component(variable.name) for variable in model.variables]
    ours = [(each.lower, each.upper, each.kind == "integer", each.start) for each in model.variables]
    assert ours == [(each.lb, each.ub, each.is_integer(), each.value) for each in theirs]
    verdict = check(model, [each.value for each in theirs])
    assert (len(theirs), verdict.feasible, verdict.objective) == (9, True, pytest.approx(pyo.value(m.goal)))


def test_crossed_bounds_are_infeasible():
    assert gdpcli.solve(small(("0 0 2", "0 2 1"))).status == "infeasible"


def test_only_the_first_objective_counts_and_a_warning_says_so():
    path = small((" 2 1 1 1", " 2 1 2 1"), ("x1\n", "O1 0\nv0\nx1\n"))
    assert gdpcli.solve(path).objective == BEST
    assert "only the first, o0, is used" in str(read(path).cautions[0])


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("g3", "b3", " error: a constraint's number cannot be"),
        ("g3", "variables:", "1:1: error: this is no .nl file"),
        (" 2 1 1", " 2000000 1 1", "2:2: error: the model has more than the limit of 1,000,000 variables"),
        (" 0 1 0 0 0", " 0 3 0 0 0", "7:1: error: the header's counts of variables do not add up"),
        ("o5", "o48", "12:1: error: c0 uses atan2, which is not supported"),
        ("C0\no5", "F0 1 2 steam\nC0\nf0 2", "13:1: error: c0 uses the external function steam"),
        ("v0", "v2", "13:2: error: a variable's number must be less than 2, and this is 2"),
        ("n2", "nnan", "14:2: error: expected a number here"),
        ("n2", "n1e999", "14:2: error: a number cannot be inf"),
        ("n2\n", "", "14:1: error: expected more of the formula of c0"),
        ("O0 1", "C0", "15:1: error: c0 has a formula already"),
        ("x1", "L0", "17:2: error: a constraint's number must be less than 0"),
        ("x1", "x999999999999", "19:1: error: expected a variable's number"),
        ("0 1 5.5", "5 1 0", "20:5: error: variables count from 1"),
        ("0 1 5.5", "0 1", "20:4: error: expected an upper bound here"),
        ("G0 2\n0 1\n1 2\n", "", "28:1: error: the file has 0 coefficients in its objectives"),
    ],
)
def test_an_error_has_its_place_and_cause(old, new, error):
    done = gdpsolve(small((old, new)))
    assert (done.code, done.err[: len(error) + 9]) == (2, f"small.nl:{error}")


@pytest.mark.parametrize("counts", [" 2 1", " 2 3", " 2 0", " 1 2", " 3 2"])
def test_a_header_may_count_other_coefficients_than_follow(counts):
    assert gdpcli.solve(small(("\n 2 2\n", f"\n{counts}\n"))).objective == BEST


def test_a_header_that_misplaces_integers_is_refused():
    with pytest.raises(gdpcli.ProblemError, match="leaves open which variables are integers"):
        read(small((" 0 1 0 0 0", " 0 0 0 1 0"), ("v0", "v1")))


@pytest.mark.parametrize(
    ("flags", "error"),
    [
        (["--set", "p=1"], "a .nl file has no parameters"),
        (["--fix", "v11=1"], "did you mean 'v1'"),
        (["--fix", "v1=4"], "its bounds are 0 and 3"),
        (["--fix", "v1=0.5"], "it is an integer"),
        (["--fix", "v1=one"], "not a number"),
    ],
)
def test_bad_adjustments(flags, error):
    done = gdpsolve(small(), *flags)
    assert (done.code, error in done.err) == (2, True)


@pytest.mark.parametrize(("ceiling", "value"), [("FILE_BYTES", 100), ("OPERATIONS", 2), ("INSTANCES", 1)])
def test_the_ceilings_hold(monkeypatch, ceiling, value):
    monkeypatch.setattr(ceilings, ceiling, value)
    with pytest.raises(gdpcli.ProblemError, match="than the limit of"):
        read(small())


def test_the_time_limit_holds_while_reading():
    result = gdpcli.solve(small(), time_limit=0)
    assert (result.status, result.name) == ("time_limit", None)


def test_a_file_that_is_cut_anywhere_is_refused():
    for length in range(len(SMALL)):
        Path("cut.nl").write_text(SMALL[:length])
        with pytest.raises(gdpcli.ProblemError):
            read("cut.nl")


def damaged_lines(rng, data):
    lines = data.split(b"\n")
    here, there = rng.randrange(len(lines)), rng.randrange(len(lines))
    symbol = f"{rng.choice('onvsfCOVJGSFLrbxdk ')}{rng.choice([0, 1, 2, 5, 54, 11, -1, 10**20, 1e308])} 1 0"
    lines[here : here + rng.randint(0, 1)] = rng.choice([[], [lines[there]], [symbol.encode()]])
    return b"\n".join(lines)


def test_whatever_goes_in_a_model_or_an_error_with_a_place_comes_out():
    texts = [SMALL.encode(), *(export(path, "whole.nl", "hull").read_bytes() for path in LIBRARY[:6:5])]
    outcomes = Counter()
    for seed in range(500 * ROUNDS):
        rng = random.Random(seed)
        Path("p.nl").write_bytes(rng.choice([damaged_bytes, damaged_lines])(rng, rng.choice(texts)))
        try:
            model = read("p.nl").model
            check(model, [0.0] * len(model.variables))
            outcomes["read"] += 1
        except gdpcli.ProblemError as error:
            outcomes["refused" if str(error).startswith("p.nl:") else "refused without a place"] += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert outcomes.keys() == {"read", "refused"}
