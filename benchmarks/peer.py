"""Solve a problem file as a Pyomo user would: reformulate it by big-M or hull, and hand the MINLP to SCIP.

Prints one JSON line. Its `seconds` are SCIP's alone: building and reformulating the model are not counted.
"""

import argparse
import json
import logging
import math
import operator
import tempfile
from pathlib import Path

import pyomo.environ as pyo
import pyscipopt
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.gdp import Disjunct, Disjunction

from gdpcli.model.evaluation import COUNTS
from gdpcli.options import Options
from gdpcli.reading import read_problem

FORMS = ("bigm", "hull")


def largest(first, *others):
    for other in others:
        first = (first + other + abs(first - other)) / 2
    return first


# SCIP's reader of .nl files knows no min, max, tan or hyperbolic function.
ALGEBRA = {
    **{name: getattr(pyo, name) for name in ("exp", "log", "log10", "sqrt", "sin", "cos")},
    **{name: getattr(pyo, name) for name in ("atan", "asin", "acos")},
    "sum": lambda *terms: sum(terms),
    "neg": operator.neg,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "abs": abs,
    "max": largest,
    "min": lambda *values: -largest(*(-value for value in values)),
    "tan": lambda x: pyo.sin(x) / pyo.cos(x),
    "sinh": lambda x: (pyo.exp(x) - pyo.exp(-x)) / 2,
    "cosh": lambda x: (pyo.exp(x) + pyo.exp(-x)) / 2,
    "log2": lambda x: pyo.log(x) / math.log(2),
    "asinh": lambda x: pyo.log(x + pyo.sqrt(x**2 + 1)),
    "acosh": lambda x: pyo.log(x + pyo.sqrt(x - 1) * pyo.sqrt(x + 1)),
    "atanh": lambda x: (pyo.log(1 + x) - pyo.log(1 - x)) / 2,
    "tanh": lambda x: 1 - 2 / (pyo.exp(2 * x) + 1),
}
LOGIC = {
    "not": pyo.lnot,
    "and": pyo.land,
    "or": pyo.lor,
    "xor": pyo.xor,
    "implies": pyo.implies,
    "iff": pyo.equivalent,
    **{name: getattr(pyo, name) for name in COUNTS},
}
RELATIONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}
STATUSES = {"gaplimit": "optimal", "timelimit": "time_limit"}


class Translation:
    """A model as a Pyomo GDP."""

    def __init__(self, model):
        self.model = model
        self.gdp = gdp = pyo.ConcreteModel()
        gdp.columns, gdp.truths = pyo.VarList(), pyo.BooleanVarList()
        self.columns, self.truths = {}, {}  # by the model's index: as a number, and in logic
        self.blocks = []
        self.declare(gdp, model.root)
        for index, variable in enumerate(model.variables):
            self.add_variable(index, variable)
        costs = [self.cost(block, term) for block, _, term in self.blocks if term and term.cost is not None]
        for block, scope, _ in self.blocks:
            self.fill(block, scope)
        gdp.objective = pyo.Objective(expr=model.sign * self.formula(model.objective) + sum(costs))

    def declare(self, block, scope, term=None):
        """Make the blocks first, since any formula may use any term's Boolean."""
        block.rows, block.logic = pyo.ConstraintList(), pyo.LogicalConstraintList()
        self.blocks.append((block, scope, term))
        for number, choice in enumerate(scope.disjunctions):
            disjuncts = Disjunct(range(len(choice.terms)))
            block.add_component(f"terms{number}", disjuncts)
            block.add_component(
                f"choice{number}", Disjunction(expr=list(disjuncts.values()), xor=choice.exclusive)
            )
            for disjunct, inner in zip(disjuncts.values(), choice.terms, strict=True):
                if not inner.negated:
                    self.truths[inner.boolean] = disjunct.indicator_var
                    self.columns[inner.boolean] = disjunct.binary_indicator_var
                self.declare(disjunct, inner.scope, inner)

    def add_variable(self, index, variable):
        if index not in self.columns:
            self.columns[index] = column = self.gdp.columns.add()
            if variable.kind != "continuous":
                column.domain = pyo.Binary if variable.lower >= 0 and variable.upper <= 1 else pyo.Integers
        self.columns[index].bounds = (variable.lower, variable.upper)

    def truth(self, index):
        if index not in self.truths:
            self.truths[index] = self.gdp.truths.add()
            self.truths[index].associate_binary_var(self.columns[index])
        return self.truths[index]

    def cost(self, disjunct, term):
        """A cost that varies gets a variable of its own, which is 0 outside its term."""
        cost, selected = self.formula(term.cost), disjunct.binary_indicator_var
        lower, upper = (cost, cost) if isinstance(cost, float) else compute_bounds_on_expr(cost)
        if None in (lower, upper) or lower == upper:
            return cost * selected
        charge = self.gdp.columns.add()
        charge.bounds = (min(lower, 0), max(upper, 0))
        disjunct.rows.add(charge >= cost)
        self.gdp.rows.add(charge >= lower * selected)
        return charge

    def fill(self, block, scope):
        for constraint in scope.constraints:
            row = RELATIONS[constraint.relation](
                self.formula(constraint.left), self.formula(constraint.right)
            )
            if row is not True:
                block.rows.add(pyo.Constraint.Infeasible if row is False else row)
        for proposition in scope.logic:
            block.logic.add(self.formula(proposition.formula, logical=True))

    def formula(self, root, logical=False):
        graph, values = self.model.graph, {}
        for position in graph.below((root,)):
            op, operands, number = graph.nodes[position]
            if op == "const":
                values[position] = bool(number) if logical else float(number)
            elif op == "var":
                values[position] = self.truth(int(number)) if logical else self.columns[int(number)]
            else:
                count = [int(number)] if op in COUNTS else []
                values[position] = (LOGIC if logical else ALGEBRA)[op](*count, *(values[k] for k in operands))
        return values[root]


def solve(model, form, time_limit):
    gdp = Translation(model).gdp
    pyo.TransformationFactory("core.logical_to_linear").apply_to(gdp)
    pyo.TransformationFactory(f"gdp.{form}").apply_to(gdp)
    scip, options = pyscipopt.Model(), Options()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "model.nl"))
        gdp.write(file)
        scip.readProblem(file)
    scip.setParams({"limits/time": time_limit, "limits/gap": options.gap, "limits/absgap": options.abs_gap})
    scip.optimize()
    objective = model.sign * scip.getObjVal() if scip.getNSols() else math.nan
    return {
        "status": STATUSES.get(scip.getStatus(), scip.getStatus()),
        "objective": objective if math.isfinite(objective) else None,
        "seconds": scip.getSolvingTime(),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--form", choices=FORMS, required=True)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    arguments = parser.parse_args()
    logging.getLogger("pyomo").setLevel(logging.CRITICAL)
    model = read_problem(arguments.file, overrides=dict(text.split("=", 1) for text in arguments.set)).model
    print(json.dumps(solve(model, arguments.form, arguments.time_limit)))


if __name__ == "__main__":
    main()
