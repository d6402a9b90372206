"""Solve many small models with conditions and curves, and compare with enumeration.

Those that fail are written out.
"""

import sys
from time import perf_counter

from gdpcli.limits import Limits
from gdpcli.model.check import check
from gdpcli.model.completion import completed
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from tests import soak
from tests.conditions.generator import generate


def fault(outcome, instance):
    """A continuous variable may do better than the grid."""
    best = instance.best
    if best is None:
        return "a point, but enumeration finds none" if outcome.point and instance.is_whole else ""
    slack = 1e-6 * max(1, abs(best))
    if outcome.status == "infeasible" or (outcome.bound is not None and outcome.bound > best + slack):
        return f"{outcome.status} with the bound {outcome.bound}, but {float(best)} is reached"
    if instance.is_whole and outcome.objective is not None and outcome.objective < best - slack:
        return f"{outcome.status} at {outcome.objective}, but the optimum is {float(best)}"
    return ""


def unverified(model, outcome):
    """The user's variables alone must show the point to be what it is."""
    if outcome.point is None:
        return ""
    shown = outcome.point[: len(model.written.variables)]
    verdict = check(model, completed(model, shown, outcome.objective, Options(), Limits()))
    is_same = abs(verdict.objective - outcome.objective) <= 1e-6 * max(1, abs(outcome.objective))
    return "" if verdict.feasible and is_same else f"its point does not verify: {verdict}"


def examine(seed, settings):
    instance = generate(seed)
    model, started = read_problem(instance.document).model, perf_counter()
    outcome = search(model, Options().updated(settings), Limits(settings["time_limit"]), widen=False)
    found = fault(outcome, instance) or unverified(model, outcome)
    return soak.finding_of(outcome, found, ("optimal", "infeasible", "unbounded"), perf_counter() - started)


def document(seed):
    return generate(seed).document


def family_of(seed):
    return "whole" if seed % 2 == 0 else "continuous"


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "conditions", family_of))
