"""Random models in which a size multiplies curves of load fractions, and points that meet them."""

import random

from gdpcli.model.checking.check import Judge
from gdpcli.model.conditions.completion import with_branches
from gdpcli.model.evaluation import Evaluator
from gdpcli.options import Options
from gdpcli.reading import read_problem

SIZES = ["s", "s", "s", "(2*s + 1)", "(s + u)", "(9 - s)", "(3*n)", "(n*s)"]
SMOOTH = [
    *("R^2", "(R - 0.4)^2", "(R^3 - 1.4*R^2 + 0.6*R)", "R^1.5", "sqrt(R)", "sqrt(1 - R)", "exp(R)"),
    *("exp(-2*R)*R", "log(R + 0.5)", "log(R)", "1/(R + 0.3)", "sin(4*R)", "atanh(R)", "asinh(3*R - 1)"),
    *("abs(R - 0.5)", "max(0.2, R^2)", "sqrt(R^2 + 0.1)", "tanh(R^2)", "R/(0.5 + R)"),
    *("(R if R <= 0.5 else 0.3)", "(0.2 if R < 0.25 else (R^2 if R < 0.75 else 0.9))"),
]
PRODUCTS = [
    *("S*F", "S*F", "F*S*0.5", "S*(0.2 + F - 0.3*R)", "-S*F", "P*F", "P/(2 + F)", "S/(3 + F)", "S*R*F"),
    *("u*S*F", "S*F + 0.5*R", "S*F + F", "max(S*F, 1)", "S*F^2"),
]


def piecewise(rng):
    """It may have jumps, and need not begin at 0."""
    xs = sorted(
        [rng.choice((0, 0, 0.25, -0.5)), *rng.choices((0.25, 0.5, 0.5, 0.75), k=rng.randint(0, 3)), 1]
    )
    return f"piecewise(R, {', '.join(f'({x}, {rng.randint(0, 12) / 10})' for x in xs)})"


def generate(seed):
    """The rows that define a variable come first, each after those of the variables that it uses."""
    rng = random.Random(seed)
    size, style = rng.choice(SIZES), rng.choice(("ratio", "ratio", "ratio", "divided", "multiplied", "data"))
    variables = {"s": [rng.choice((0, 0, 1)), 8], "u": [0, 2], "n": {"bounds": [0, 3], "type": "integer"}}
    definitions, rows, costs = [], [], [f"{rng.choice((0.1, 0.4))}*{size}", "0.1*u"]
    for k in range(rng.randint(1, 3)):
        top = str(rng.randint(1, 3)) if style == "data" else f"p{k}"
        variables[f"p{k}"], ratio = [rng.choice((0, 0, 0, -1)), 6], f"({top}/{size})"
        if style in ("divided", "multiplied"):
            variables[f"r{k}"] = [rng.choice((0, 0.25)), 1]
            definitions.append(f"r{k} == {ratio}" if style == "divided" else f"p{k} == r{k}*{size}")
            ratio = f"r{k}"
        rows += rng.choice(
            (
                [f"{top} <= {size}"],
                [f"{top} <= {size}"],
                [f"{ratio} <= 1"],
                [f"4*{top} <= 3*{size}", f"{ratio} >= 0.125"],
            )
        )
        curve = piecewise(rng) if rng.random() < 0.5 else rng.choice(SMOOTH)
        product = rng.choice(PRODUCTS).replace("F", f"({curve})")
        costs += [product.replace("R", ratio).replace("S", size).replace("P", top)]
        costs += [f"{rng.choice((0.5, 1, 2))}*abs(p{k} - {rng.randint(1, 5)})"]
    document = {"variables": variables, "constraints": definitions}
    if rng.random() < 0.3:
        built = {"cost": " + ".join(costs[2::2]), "constraints": rows}
        document["disjunctions"] = {
            "unit": {"terms": {"built": built, "not built": {"cost": 3, "constraints": ["s <= 1"]}}}
        }
        del costs[2::2]
    else:
        document["constraints"] = definitions + rows
    return document | {"minimize": " + ".join(costs)}


def feasible_points(document, tries=60):
    """The model, and points that meet it exactly, each after its objective, the best first."""
    model, rng, found = read_problem(document).model, random.Random(0), []
    judge, written = Judge(model, Options()), model.written
    definitions = [row for row in written.root.constraints if row.relation == "=="]
    for _ in range(tries):
        point = [_draw(rng, variable) for variable in written.variables]
        for row in definitions:
            point[int(written.graph.nodes[row.left].number)] = Evaluator(written.graph, point)(row.right)
        point = with_branches(judge, point + [0.0] * (len(model.variables) - len(point)))
        if (verdict := judge(point)).feasible and verdict.max_violation == 0:
            found.append((verdict.objective, point))
    return model, sorted(found)


def _draw(rng, variable):
    """Often where a curve has a corner, or at a bound."""
    lower, upper = int(variable.lower), int(variable.upper)
    if variable.kind != "continuous":
        return float(rng.randint(lower, upper))
    if variable.name[0] == "p" and rng.random() < 0.5:
        upper = 2
    return rng.choice((rng.uniform(lower, upper), rng.randint(4 * lower, 4 * upper) / 4))
