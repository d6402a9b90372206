"""Holds a result of `gdpcli.solve` against the exact answer. A warning excuses nothing."""

from fractions import Fraction

from tests.exact_models import allowance

PROVEN = ("optimal", "infeasible")
NO_PROOF = ("unproven", "time_limit", "node_limit", "memory_limit")


def fault(model, result):
    """The first thing that is false in a result, or None."""
    return next(faults(model, result), None)


def faults(model, result):
    truth = "infeasible" if model.best is None else "optimal"
    if result.status not in (truth, *NO_PROOF):
        known = "is infeasible" if model.best is None else f"has the optimum {float(model.optimum)}"
        yield f"{result.status}, but the model {known}"
    if result.status == "optimal" and not (result.variables and result.bound is not None):
        yield "optimal, without a point or without a bound"
    if result.variables:
        point = {name: printed(number) for name, number in (result.variables | result.booleans).items()}
        yield from point_faults(model, point)
        yield from objective_faults(model, result, point)
    if result.bound is not None and model.best is not None:
        yield from bound_faults(model, result)


def printed(number):
    return Fraction(repr(number)) if isinstance(number, float) else Fraction(number)


def point_faults(model, point):
    for variable in model.variables:
        number, (lower, upper) = point[variable.name], variable.bounds
        if not lower <= number <= upper or (variable.integer and number.denominator > 1):
            yield f"{variable.name} = {float(number)} is outside its domain"
    for choice in model.choices:
        if sum(point[term.name] for term in choice) != 1:
            yield f"not exactly one of {', '.join(term.name for term in choice)} is selected"
    for row in model.enforced(point):
        excess = row.excess(point)
        if excess > allowance.tolerance(row, point, model) + allowance.rounding(row, point, model):
            yield f"the point is off by {float(excess):.3g}: {row}"


def objective_faults(model, result, point):
    if model.best is None or result.objective is None:
        yield "a point, in an infeasible model or without an objective"
        return
    objective, worth = printed(result.objective), model.worth(point)
    loss = model.sign * (objective - model.optimum)
    if loss < -2 * model.gap or (result.status == "optimal" and loss > 2 * model.gap):
        yield f"the objective is {result.objective}, but the optimum is {float(model.optimum)}"
    slack = model.gap + abs(worth) / 10**6 + allowance.blur(model.objective, point, model)
    if abs(objective - worth) > slack:
        yield f"the objective is {result.objective}, but the point is worth {float(worth)}"


def bound_faults(model, result):
    beyond = model.sign * (printed(result.bound) - model.optimum)
    if beyond > abs(model.optimum) / 10**9 + model.abs_gap / 1000:
        yield f"the bound {result.bound} excludes the optimum {float(model.optimum)}"
    # A gap from the bound to the objective, and two more from there to the optimum.
    if result.status == "optimal" and beyond < -3 * model.gap:
        yield f"optimal, with the bound {result.bound} far from the optimum {float(model.optimum)}"
