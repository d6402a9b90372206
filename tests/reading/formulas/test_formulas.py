"""What a formula means: precedence, folding, loops and logic."""

import math
import random

import pytest

from gdpcli.model.evaluation import Evaluator
from gdpcli.reading import read_problem
from tests.reading.support import read, rows, spell

NAMES = {
    "sets": {"I": "1..3", "M": ["jan", "feb", "mar"], "L": [[1, 2], [1, 3], [2, 3]], "NONE": []},
    "parameters": {"d[i in I]": [5, 0, 7], "open_end": "inf"},
    "variables": {"x": None, "y": None, "z": None, "v[i in I]": None, "w[m in M]": None, "b": "binary"},
    "booleans": ["A", "B", "C", "Y[i in I]"],
}


def objective(formula):
    model = read_problem({**NAMES, "minimize": formula}).model
    return spell(model, model.objective)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("x - y + z", "(x + -y + z)"),
        ("x - (y + z)", "(x + -(y + z))"),
        ("(x + y) + z", "((x + y) + z)"),
        ("x/y*z", "((x/y)*z)"),
        ("-x^2", "-(x^2)"),
        ("-x*y", "(-x*y)"),
        ("x^y**z", "(x^(y^z))"),
        ("2^-x*y", "((2^-x)*y)"),
        ("+x", "x"),
        ("1e-3*x + -.5 + 010", "((0.001*x) + -0.5 + 10)"),
        ("2*3*x + sqrt(16) + cos(pi)", "((6*x) + 4 + -1)"),
        ("x/x + 0*log(y) + sqrt(z)^2", "((x/x) + (0*log(y)) + (sqrt(z)^2))"),
        ("max(x, 1, y) + min(2, 3)", "(max(x, 1, y) + 2)"),
        ("3*A + b", "((3*A) + b)"),
        ("x² − 3·y × z⁻¹", "((x^2) + -((3*y)*(z^-1)))"),
        ("1e−2*x", "(0.01*x)"),
        ("sum(d[i]*v[i] for i in I if d[i] > 0)", "((5*v[1]) + (7*v[3]))"),
        ("sum(v[i-1] for i in 2..card(I))", "(v[1] + v[2])"),
        ("prod(v[i] for i in I)", "((v[1]*v[2])*v[3])"),
        ("sum(v[i] for i in NONE) + prod(v[i] for i in 3..1)", "1"),
        ("sum(v[j] for i in I for j in i+1..3)", "(v[2] + v[3] + v[3])"),
        ("sum(v[j] for i in I, j in I if i < j)", "(v[2] + v[3] + v[3])"),
        ("sum(i*v[j] for (i, j) in L if j == 3)", "((1*v[3]) + (2*v[3]))"),
        ("sum(v[i] for n in 3..3 for (i, j) in L if n == j and i > 1)", "v[2]"),
        ("sum(v[i] for i in I if (i, 3) not in L)", "v[3]"),
        ("sum(v[i] for i in I if i in 2..9)", "(v[2] + v[3])"),
        ("sum(v[i] for i in I if i > 1 and d[i-1] > 0)", "v[2]"),
        ("sum(v[i] for i in I if mod(i, 2) = 1)", "(v[1] + v[3])"),
        ("sum(w[m] for m in M if m > jan)", "(w[feb] + w[mar])"),
        ("sum(w[m] for m in M if m != 'feb')", "(w[jan] + w[mar])"),
        ("max(x, v[i] for i in 1..2, y)", "max(x, v[1], v[2], y)"),
        ("floor(2.5) + ceil(2.5)", "5"),
    ],
)
def test_algebra(formula, expected):
    assert objective(formula) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A or B and not C", "or(A, and(B, not(C)))"),
        ("A or B xor C and b", "or(A, xor(B, and(C, b)))"),
        ("A -> B -> C", "implies(A, implies(B, C))"),
        ("A <-> B -> C or b", "iff(A, implies(B, or(C, b)))"),
        ("A ∧ ¬B → C", "implies(and(A, not(B)), C)"),
        ("A and atleast(2, B, C, b)", "and(A, atleast(2, B, C, b))"),
        ("exactly(1, A, Y[i] for i in I if i < 3)", "exactly(1, A, Y[1], Y[2])"),
        ("all(Y[i] -> Y[j] for (i, j) in L if i == 2)", "implies(Y[2], Y[3])"),
        ("any(i > 1 and Y[i-1] for i in I)", "or(Y[1], Y[2])"),
        ("all(Y[i] for i in NONE)", "1"),
        ("any(Y[i] for i in NONE)", "0"),
        ("true and A or false", "A"),
    ],
)
def test_logic(formula, expected):
    assert rows(read_problem({**NAMES, "logic": [formula]}).model) == [f"logic[1]: {expected}"]


def test_a_chain_is_one_constraint_a_link():
    model = read_problem({**NAMES, "constraints": {"band": "0 ≤ x = y >= z"}}).model
    assert rows(model) == ["band: 0 <= x", "band: x == y", "band: y >= z"]


def test_a_constraint_may_end_in_a_loop():
    model = read_problem({**NAMES, "constraints": ["v[i] <= d[i] for i in I if i != 2"]}).model
    assert rows(model) == ["constraints[1][1]: v[1] <= 5", "constraints[1][3]: v[3] <= 7"]


def test_an_infinite_side_leaves_only_the_domain():
    model = read_problem({**NAMES, "constraints": {"c": "log(x) <= 2*open_end"}}).model
    assert rows(model) == ["c: log(x) <= log(x)"]


def test_an_undefined_constant_stays_in_a_constraint_with_a_warning():
    problem = read("variables: {x: [0, 1]}\nconstraints:\n  c: x >= log(0) + 1/0")
    assert rows(problem.model) == ["c: x >= (log(0) + (1/0))"]
    assert [warning.cause for warning in problem.warnings] == ["log(0) is undefined", "1/0 is undefined"]


@pytest.mark.parametrize("name", ["Δt", "débit", "温度", "मात्रा", "NO", "on", "sum", "pi", "_1"])
def test_names_of_any_script(name):
    model = read(f"variables:\n  {name}: [0, 1]\nminimize: 2*{name}").model
    assert spell(model, model.objective) == f"(2*{name})"


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "2.0", "0.5", "3.0"])
    left, right = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    forms = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "-{} + {}", "({})*({})", "{}**-{}", "tanh({}) - {}"]
    return rng.choice(forms).format(left, right)


def test_algebra_agrees_with_python():
    rng, compared = random.Random(1), 0
    for _ in range(300):
        formula = random_formula(rng, 3)
        try:
            expected = eval(formula, {"x": 1.25, "y": 0.75, "tanh": math.tanh})
        except ArithmeticError, TypeError:
            continue
        if isinstance(expected, float):
            model = read_problem({"variables": {"x": None, "y": None}, "minimize": formula}).model
            assert Evaluator(model.graph, [1.25, 0.75])(model.objective) == pytest.approx(expected), formula
            compared += 1
    assert compared > 250
