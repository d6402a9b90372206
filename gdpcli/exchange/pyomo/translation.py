"""From an untransformed Pyomo.GDP model, which is only read, to a `Model`."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from gdpcli.exchange.formulas import Formulas
from gdpcli.exchange.pyomo.expressions import Expressions
from gdpcli.exchange.pyomo.layout import Choice, Region, lay_out
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.exchange.pyomo.variables import Variables, bounds_of
from gdpcli.limits import Limits
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition, Scope, Term


@dataclass(frozen=True, slots=True)
class Translation:
    model: Model
    variables: Variables


def translate(model: Any, limits: Limits) -> Translation:
    """Raises `ProblemError` for whatever cannot be expressed."""
    if not isinstance(model, BlockData):
        cause = f"expected a Pyomo model, not a {type(model).__name__}"
        raise refusal(cause, "pyomo.kernel is not supported")
    if not model.is_constructed():
        raise refusal(f"the model {model.name} is abstract", "solve what its create_instance() returns")
    if not model.active:
        raise refusal(f"the model {model.name} is deactivated")
    return _Translator(model, limits).translation()


class _Translator:
    def __init__(self, model: Any, limits: Limits) -> None:
        self.limits = limits
        self.regions = lay_out(model)
        self.root = self.regions[0]
        self.graph = Formulas()
        self.variables = Variables(self.graph, model, self.regions[1:])
        self.constraints: dict[Region, list[Constraint]] = {}
        self.logic: dict[Region, list[Proposition]] = {}

    def translation(self) -> Translation:
        goal = self.objective()
        objective = self.graph.constant(0) if goal is None else self.formulas(self.root)(goal.expr, goal.name)
        for region in self.regions:
            self.fill(region)
        self.constraints[self.root] += self.graph.uncross(self.variables.all)
        block, root = self.root.block, self.scope(self.root)
        maximize = goal is not None and not goal.is_minimizing()
        name = block.name.strip("'")  # Pyomo quotes a name that has spaces
        model = Model(name, self.graph, tuple(self.variables.all), root, objective, maximize, block.doc or "")
        return Translation(model, self.variables)

    def objective(self) -> Any:
        for region in self.regions[1:]:
            for goal in region.active(pyo.Objective):
                raise refusal(f"the objective {goal.name} is in a Disjunct", "move it to the model")
        goals = list(self.root.active(pyo.Objective))
        if len(goals) > 1:
            raise refusal(f"both {goals[0].name} and {goals[1].name} are active objectives", "keep only one")
        return goals[0] if goals else None

    def formulas(self, region: Region) -> Expressions:
        return Expressions(self.graph, partial(self.variables.formula, region=region))

    def fill(self, region: Region) -> None:
        formula = self.formulas(region)
        self.constraints[region], self.logic[region] = [], []
        for constraint in region.active(pyo.Constraint):
            self.limits.check()
            name, (lower, upper) = constraint.name, bounds_of(constraint)
            self.constraints[region] += self.graph.between(name, lower, formula(constraint.body, name), upper)
        for proposition in region.active(pyo.LogicalConstraint):
            self.limits.check()
            name = proposition.name
            self.logic[region].append(Proposition(name, formula(proposition.expr, name)))

    def scope(self, region: Region) -> Scope:
        terms = (term for choice in region.choices for term in choice.terms)
        ties = [tie for term in terms for tie in self.variables.ties(term)]
        disjunctions = tuple(map(self.disjunction, region.choices))
        return Scope(tuple(self.constraints[region]), (*self.logic[region], *ties), disjunctions)

    def disjunction(self, choice: Choice) -> Disjunction:
        booleans = self.variables.booleans
        terms = [Term(term.block.name, booleans[term], self.scope(term)) for term in choice.terms]
        if choice.optional:
            terms.append(Term(f"not {terms[0].name}", terms[0].boolean, Scope(), negated=True))
        return Disjunction(choice.name, tuple(terms), choice.exclusive)
