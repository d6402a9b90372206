"""Solve many small orderings, with the enumeration's optimum as the witness.

Those that fail are written out.
"""

import math
import sys
from time import perf_counter

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from tests import soak
from tests.orderings.enumeration import enumerate_selections
from tests.orderings.generator import family_of, generate


def fault(outcome, optimum):
    if optimum == math.inf:
        return "" if outcome.point is None else "a point, but enumeration finds none"
    slack = 1e-6 * max(1, abs(optimum))
    if outcome.status == "infeasible" or (outcome.bound is not None and outcome.bound > optimum + slack):
        return f"{outcome.status} with the bound {outcome.bound}, but the optimum is {optimum}"
    most = optimum + 1e-4 * abs(optimum) + slack if outcome.status == "optimal" else math.inf
    if outcome.objective is not None and not optimum - 10 * slack <= outcome.objective <= most:
        return f"{outcome.status} at {outcome.objective}, but the optimum is {optimum}"
    return ""


def examine(seed, settings):
    instance = generate(seed)
    optimum, point = enumerate_selections(instance)
    model = read_problem(instance.document()).model
    witness = point and [point.get(variable.name, 0.0) for variable in model.variables]
    started = perf_counter()
    outcome = search(model, Options().updated(settings), Limits(settings["time_limit"]), witness=witness)
    return soak.finding_of(
        outcome, fault(outcome, optimum), ("optimal", "infeasible"), perf_counter() - started
    )


def document(seed):
    return generate(seed).document()


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "orderings", family_of))
