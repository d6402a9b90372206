"""Short models, their programs as text, and points that meet them exactly."""

import math
import random

from gdpcli.lifting.forms import ONE
from gdpcli.lifting.lift import lift
from gdpcli.lifting.program import Operation
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.reading import read_problem

FREE = [None, None]
POSITIVE = [0, None]
BINARY = {"type": "binary"}


def whole(lower, upper):
    return {"bounds": [lower, upper], "type": "integer"}


def problem(minimize, *constraints, terms=None, **variables):
    """`terms` are those of one disjunction."""
    document = {"variables": variables, "minimize": minimize}
    if constraints:
        document["constraints"] = list(constraints)
    if terms:
        document["disjunctions"] = {"choice": {"terms": terms}}
    return document


def model_of(document):
    return read_problem(document).model


def program_of(document):
    return lift(model_of(document), Limits())


def text(program, form):
    """A form with each defined column spelt out."""
    terms = [
        f"{float(a):g}" if column == ONE else f"{float(a):g}*" * (a != 1) + _column_text(program, column)
        for column, a in sorted(form.items(), key=lambda term: term[0] or math.inf)
    ]
    return " + ".join(terms).replace("+ -", "- ").replace("- 1*", "- ") or "0"


def _column_text(program, index):
    definition = program.columns[index].definition
    if definition is None:
        return program.columns[index].source[0]
    if not isinstance(definition, Operation):
        return f"({text(program, definition)})"
    operator, *arguments = definition
    parts = [text(program, argument.form()) for argument in arguments[: operator.arity]]
    return f"{operator.name}({', '.join(parts + [f'{float(number):g}' for number in operator.key[1]])})"


SAMPLED = {
    "domains": problem(
        "x + y*y",
        "x*y <= 3",
        terms={
            "A": {"cost": "exp(y)", "constraints": ["log(x) >= y - 1"]},
            "B": {"cost": 2, "constraints": ["1/x <= -0.4", "abs(y) >= 0.5"]},
            "C": ["sqrt(x - 1) + y^3 <= 1", "y >= -1"],
        },
        x=[-4, 4],
        y=[-2, 2],
    ),
    "integers": problem(
        "n*x - 3*k + x^4 - 2*x^2",
        "2*n + 3*k <= 11",
        "n^2 + x >= 1",
        terms={"A": ["n >= k + 1", "x*k <= 2"], "not A": ["max(x, n - 2) <= 0.5"]},
        n=whole(0, 6),
        k=whole(-1, 4),
        x=[-2, 2],
    ),
    "open bounds": problem(
        "x^2 + x*y + y^2 - z",
        "z <= 3 + tanh(x)",
        terms={"A": ["x + y >= 1", "z >= 0"], "B": {"cost": "y^2", "constraints": ["x <= -1", "z <= y"]}},
        x=FREE,
        y=POSITIVE,
        z=FREE,
    ),
    "nested": problem(
        "sin(x) + x*y",
        terms={
            "A": {
                "constraints": ["x^2 + y^2 <= 9"],
                "disjunctions": {
                    "inner": {
                        "terms": {
                            "P": ["x^2 >= 1 + y"],
                            "Q": {"cost": "x/(y + 5)", "constraints": ["y >= 0"]},
                        }
                    }
                },
            },
            "B": ["x - y >= 1", "cos(x*y) <= 0.5"],
        },
        x=[-4, 4],
        y=[-3, 3],
    ),
    "on and off": problem(
        "(2 + x^2)*b + 3*y^2 - 4*x - 5*y + 2*c + (b + 0.01)*exp(x/(b + 0.01))/20",
        "x <= 3*b",
        "y <= 2*c",
        "x + y >= 0.5",
        x=[0, 3],
        y=[0, 2],
        b=BINARY,
        c=BINARY,
    ),
    "rows times bounds": problem(
        "-x*v - 2*y*v + x*w + y*w + 3*v", "x + y <= 3", "v + w >= 1", x=[0, 3], y=[-1, 3], v=[0, 2], w=[0, 4]
    ),
    "a cycle": problem(
        "2*(a*b + b*c + c*d + d*x + x*a) - 2*(a + b + c + d + x)",
        **dict.fromkeys("abcd", BINARY),
        x=[0, 1],
    ),
    "whole curves": problem(
        "q*abs(q)^0.852 - 2*q + abs(sin(2*q + 1)) + x*log(x/y) + x*log(x + 0.001) + y",
        q=[-3, 3],
        x=[0.1, 4],
        y=[0.5, 3],
    ),
    "signomials": problem(
        "3/(x*y*z) + x^0.7*y^-1.3 + y*z - 4*x^0.3*w^0.5",
        "x^0.4*y^0.5*z^0.6 >= 0.9",
        "x*y*z*(w + 1) >= 1",
        x=[0.5, 4],
        y=[0.2, 3],
        z=[1, 5],
        w=[0, 2],
    ),
    "cleared fractions": problem(
        "s - 2*r + u*t",
        "r*(2 + s) <= 5*s",
        "(t + u)*(v - 9) + 3*(t + u) >= -20",
        r=[0, 4],
        s=[0, 6],
        t=[0, 2],
        u=[1, 3],
        v=[0, 5],
    ),
    "cones": problem(
        "s + t + (x^2 + 2*y^2)/(s + 1) + sqrt(2*x^2 + 2*x*y + 3*y^2) + log(1 + 2*exp(x) + exp(y - s))",
        "(x - 1)^2 + y^2 + 0.5 <= s*t",
        "4*w^2 >= x^2 + (y + 1)^2",
        x=[-2, 2],
        y=[-2, 2],
        s=[0, 5],
        t=[0, 4],
        w=[-3, 0],
    ),
    "curves in pieces": problem(
        "5/(1 + exp(2 - 3*x)) - y*exp(-y) + log(y + 1) + x*z^2/(1 + z^2) + y*log(1 + x/y)",
        "sin(w) + w^2/9 <= 0.8",
        x=[0, 3],
        y=[0.1, 5],
        z=[-2, 3],
        w=[-3, 4],
    ),
    "regrouped": problem(
        "t*(k*a - 2*m*b) - a*(k*t) + b",
        terms={"A": ["k*(a*t) <= 3"], "B": ["(m*t)*b + (k*a)*m >= 1"]},
        **{name: [-1, 2] for name in "tkamb"},
    ),
    "phasors": problem(
        "x*(x - y*(2*cos(b - a) + 3*sin(a - b + 0.4))) + y^2 + (x*sin(-2*a))*y - cos(2*a)*y*x",
        terms={"A": ["z*cos(a) >= 0.2", "z*sin(a) <= 1"], "B": ["x*y*cos(b) + y*sin(b)*x <= 1"]},
        x=[-1, 2],
        y=[0.5, 2],
        z=[0, 2],
        a=[-1, 1],
        b=[0, 2],
    ),
    "minors": problem(
        "x^2 + y^2 - u^2 - v^2 + 3*(x*u + y*v) - 2*(x*v - y*u)",
        "x*u - y*v + x^2 + y^2 <= 3",
        **{name: [-1, 2] for name in "xyuv"},
    ),
    "switched minors": problem(
        "b*(x^2 + y^2 - x*u - y*v) + (1 - b)*(x*v - y*u) + x*u",
        "(u^2 + v^2 - x*u - y*v + 2*(x*v - y*u))*b <= 3",
        b=BINARY,
        **{name: [-1, 2] for name in "xyuv"},
    ),
    "nearly convex": problem("x^2 + 2.001*x*y + y^2 - x", x=[-3, 3], y=[-2, 4]),
    "sizes": problem(
        "h - q",
        terms={f"S{k}": {"cost": k, "constraints": [f"h >= q*abs(q)/{k}"]} for k in range(1, 5)},
        q=[-2, 3],
        h=[-4, 6],
    ),
    "inclusive": {
        "variables": {"x": [0, 5], "y": [0.5, 3], "fixed": [2, 2]},
        "maximize": "x^y - fixed*x",
        "disjunctions": {
            "any": {
                "exclusive": False,
                "terms": {
                    "A": ["x*fixed <= 6"],
                    "B": {"cost": 1, "constraints": ["x/y >= 1"]},
                    "C": ["y <= 1"],
                },
            }
        },
        "logic": ["C -> (A xor B)"],
    },
}


def feasible_points(model, count=40):
    """Each with its objective, to be minimised. Many lie on a bound or on a whole number."""
    rng, found = random.Random(1), []
    while len(found) < count:
        point = [_draw(rng, variable) for variable in model.variables]
        verdict = check(model, point)
        if verdict.feasible and verdict.max_violation == 0:
            found.append((point, model.sign * verdict.objective))
    return found


def _draw(rng, variable):
    lower, upper = max(variable.lower, -9), min(variable.upper, 9)
    if variable.kind != "continuous":
        return float(rng.randint(int(lower), int(upper)))
    value = rng.uniform(lower, upper)
    return float(min(max(rng.choice((value, value, round(value), lower, upper)), lower), upper))


def violation(program, values):
    """The most by which the columns' values miss a selected row or bound."""
    selected = [values[scope.indicator] > 0.5 for scope in program.scopes]
    ranges = [
        (sum(a * values[j] for j, a in row.form.items()), row.lower, row.upper)
        for row in program.rows
        if selected[row.scope]
    ]
    ranges += [
        (value, column.lower, column.upper)
        for value, column, live in zip(values, program.columns, program.live(), strict=True)
        if live and selected[column.scope]
    ]
    return max(
        max(lower - value, value - upper, 0) / max(1, abs(value)) if math.isfinite(value) else math.inf
        for value, lower, upper in ranges
    )
