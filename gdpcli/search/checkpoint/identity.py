"""A digest of what a model means. Checkpoints hold it, so it may never change for the same file."""

import hashlib

from gdpcli.model.constants import folded_stepwise
from gdpcli.model.problem import Model, Scope


def identity(model: Model, *, strictly: bool = True) -> str:
    """Start values, and the names and places of constraints, take no part.

    Before version 3, neither did whether an inequality is strict.
    """
    model = folded_stepwise(model)
    formulas: list[str] = []
    for op, operands, number in model.graph.nodes:
        detail = model.variables[int(number)].name if op == "var" else float(number)
        formulas.append(_digest(op, detail, *(formulas[operand] for operand in operands)))
    scopes: dict[int, str] = {}
    for scope in reversed(list(model.scopes())):
        scopes[id(scope)] = _of_scope(scope, formulas, scopes, strictly)
    variables = [(each.name, each.kind, float(each.lower), float(each.upper)) for each in model.variables]
    return _digest(variables, model.maximize, formulas[model.objective], scopes[id(model.root)])


def _of_scope(scope: Scope, formulas: list[str], scopes: dict[int, str], strictly: bool) -> str:
    constraints = [
        (
            formulas[row.left],
            row.relation[0] if row.strict and strictly else row.relation,
            formulas[row.right],
        )
        for row in scope.constraints
    ]
    choices = [
        (
            choice.exclusive,
            term.boolean,
            term.negated,
            term.cost is not None and formulas[term.cost],
            number,
            scopes[id(term.scope)],
        )
        for number, choice in enumerate(scope.disjunctions)
        for term in choice.terms
    ]
    return _digest(constraints, [formulas[each.formula] for each in scope.logic], choices)


def _digest(*subproblems: object) -> str:
    return hashlib.sha256(ascii(subproblems).encode()).hexdigest()
