"""Solve many small models with conditions, ties and steps, and judge each by an oracle that reads its text.

Those that fail are written out.
"""

import sys
from time import perf_counter

from gdpcli.bounding.witness import WitnessLostError
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check
from gdpcli.model.conditions.completion import completed
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.result import result_of
from gdpcli.search.pipeline import search
from tests import soak
from tests.conditions import oracle
from tests.conditions.generator import family_of, generate


def fault(result, best, is_whole):
    """A continuous variable may do better than the grid."""
    if best is None:
        return "a point, but enumeration finds none" if result.variables and is_whole else ""
    slack = 1e-6 * max(1, abs(best))
    if result.status == "infeasible" or (result.bound is not None and result.bound > best + slack):
        return f"{result.status} with the bound {result.bound}, but {best} is reached"
    if is_whole and result.objective is not None and result.objective < best - slack:
        return f"{result.status} at {result.objective}, but the optimum is {best}"
    return ""


def whole_point(model, values, objective):
    shown = [float(values[variable.name]) for variable in model.written.variables]
    return completed(model, shown, float(objective), Options(), Limits())


def unverified(model, values, objective):
    """The user's variables alone must show a point to be what it is."""
    verdict = check(model, whole_point(model, values, objective))
    is_same = abs(verdict.objective - objective) <= 1e-6 * max(1, abs(objective))
    return "" if verdict.feasible and is_same else f"{values} is worth {float(objective)}, but: {verdict}"


def examine(seed, settings):
    instance = generate(seed)
    return examined(instance, read_problem(instance.document).model, settings)


def examined(instance, model, settings):
    best, point = oracle.optimum(instance.document, instance.grid())
    best = None if best is None else float(best)
    options = Options().updated(settings)
    if point and (found := unverified(model, point, best)):
        return soak.Finding("wrong", found)
    witness, started = point and whole_point(model, point, best), perf_counter()
    try:
        outcome = search(model, options, Limits(settings["time_limit"]), witness=witness)
    except WitnessLostError as error:
        return soak.Finding("wrong", f"{error}; the witness is {point}")
    result = result_of(outcome, model, "", perf_counter() - started, options)
    found = fault(result, best, instance.is_whole)
    if outcome.point and not found:
        found = oracle.misreported(instance.document, result)
        found = found or unverified(model, result.variables | result.booleans, result.objective)
    return soak.finding_of(outcome, found, ("optimal", "infeasible"), result.seconds)


def document(seed):
    return generate(seed).document


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "conditions", family_of))
