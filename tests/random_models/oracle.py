"""The best points of an instance, found without any relaxation of its disjunctions.

Every selection of terms is enumerated, and what it enforces goes to SCIP as an ordinary MINLP. SCIP errs
too, so its points are only candidates: nothing is held against the solver until they have been checked.
"""

import hashlib
import itertools
import json
import math
import os

import pyscipopt as scip

from tests.random_models.instance import ARITHMETIC, fold

SECONDS_PER_SELECTION = 1.0
FEASIBILITY = 1e-7
CLEARANCE = 1e-6
"""How far SCIP is kept from the edge of an open domain."""


def candidates(instance, cache=None):
    """Points by name, each SCIP's best for one selection. A `cache` is a folder that keeps them."""
    if cache is None:
        return _solve(instance)
    file = cache / f"{hashlib.sha256(json.dumps(instance.document()).encode()).hexdigest()[:24]}.json"
    if not file.exists():
        draft = file.with_suffix(f".{os.getpid()}")
        cache.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps(_solve(instance)))
        draft.replace(file)
    return json.loads(file.read_text())


def selections(instance):
    """Each assignment of the Booleans and binaries that the logic allows, with what it enforces and costs."""
    binaries = [v.name for v in instance.variables if (v.lower, v.upper, v.integer) == (0, 1, True)]
    names = instance.booleans + binaries
    for truths in itertools.product((0, 1), repeat=len(names)):
        fixed = dict(zip(names, truths, strict=True))
        constraints, costs = [], []
        if _collect(instance.root, fixed, constraints, costs):
            yield fixed, constraints, costs


def _collect(scope, fixed, constraints, costs):
    """Gather what holds in an enforced scope; false when the assignment is not allowed."""
    constraints += scope.constraints
    for choice in scope.disjunctions:
        count = sum(term.holds(fixed) for term in choice.terms)
        if count == 0 or (count > 1 and choice.exclusive):
            return False
        for term in choice.terms:
            if not term.holds(fixed):
                if any(fixed[nested.boolean] for nested in term.scope.terms()):
                    return False
            elif _collect(term.scope, fixed, constraints, costs):
                costs.append(term.cost or 0)
            else:
                return False
    return all(fold(formula, fixed) for formula in scope.logic)


def _solve(instance):
    if instance.unbounded:
        return []
    points = (_Subproblem(instance, *selection).solve() for selection in selections(instance))
    return [point for point in points if point]


class _Subproblem:
    def __init__(self, instance, fixed, constraints, costs):
        self.instance, self.fixed = instance, fixed
        self.model = model = scip.Model()
        model.hideOutput()
        model.setParams({"limits/time": SECONDS_PER_SELECTION, "limits/gap": 1e-6, "limits/absgap": 1e-6})
        model.setParams({"numerics/feastol": FEASIBILITY, "heuristics/multistart/freq": -1})
        # SCIP would ask its LP solver for more accuracy than that has, and it complains past `hideOutput`.
        model.setParam("constraints/nonlinear/tightenlpfeastol", False)
        model.setParam("propagating/obbt/dualfeastol", FEASIBILITY)
        self.columns = {name: model.addVar(lb=value, ub=value) for name, value in fixed.items()}
        for variable in instance.variables:
            if variable.name not in fixed:
                lower, upper = (None if math.isinf(end) else end for end in (variable.lower, variable.upper))
                self.columns[variable.name] = model.addVar(lb=lower, ub=upper, vtype="CI"[variable.integer])
        for formula, relation, number in constraints:
            left = self.expression(formula)
            model.addCons(
                left == number if relation == "==" else left <= number if relation == "<=" else left >= number
            )
        level = model.addVar(lb=None)
        objective = instance.sign * self.expression(instance.objective) + self.expression(("+", 0, *costs))
        model.addCons(level >= objective)
        model.setObjective(level)

    def solve(self):
        try:
            self.model.optimize()
        except Exception:  # PySCIPOpt has no narrower class; the points found until then still count
            if self.model.getStage() < scip.SCIP_STAGE.TRANSFORMED:
                return None
        if not self.model.getNSols():
            return None
        solution, point = self.model.getBestSol(), dict(self.fixed)
        for variable in self.instance.variables:
            value = min(max(solution[self.columns[variable.name]], variable.lower), variable.upper)
            point[variable.name] = round(value) if variable.integer else value
        return point

    def expression(self, formula):
        operators = ARITHMETIC | {
            "^": self.power,
            "/": lambda a, b: a * (1 / b if isinstance(b, int | float) else self.column(b) ** -1),
            "min": lambda *values: -self.largest(*(-value for value in values)),
            "max": self.largest,
            "exp": scip.exp,
            "log": lambda a: scip.log(self.column(a, CLEARANCE)),
            "log10": lambda a: scip.log(self.column(a, CLEARANCE)) / math.log(10),
            "log2": lambda a: scip.log(self.column(a, CLEARANCE)) / math.log(2),
            "asinh": lambda a: scip.log(self.column(a + self.power(a * a + 1, 0.5), CLEARANCE)),
            "acosh": lambda a: scip.log(self.column(a, 1) + self.power(a * a - 1, 0.5)),
            "atanh": lambda a: (
                (scip.log(self.column(1 + a, CLEARANCE)) - scip.log(self.column(1 - a, CLEARANCE))) / 2
            ),
            "sqrt": lambda a: self.power(a, 0.5),
            "sin": scip.sin,
            "cos": scip.cos,
            "tan": lambda a: scip.sin(a) * self.column(scip.cos(a)) ** -1,
            "tanh": lambda a: 1 - 2 * (scip.exp(2 * a) + 1) ** -1,
        }
        return fold(formula, self.columns, operators)

    def column(self, expression, lower=None):
        """A variable equal to the expression, so that no simplification can lose its domain."""
        column = self.model.addVar(lb=lower)
        self.model.addCons(column == expression)
        return column

    def power(self, base, exponent):
        if isinstance(base, int | float):
            return scip.exp(exponent * math.log(base))
        if not isinstance(exponent, int | float):
            return scip.exp(exponent * scip.log(self.column(base, CLEARANCE)))
        if isinstance(exponent, int):
            return (base if exponent > 0 else self.column(base)) ** exponent
        return self.column(base, CLEARANCE if exponent < 1 else 0) ** exponent

    def largest(self, first, *others):
        for other in others:
            first = (first + other + abs(first - other)) / 2
        return first
