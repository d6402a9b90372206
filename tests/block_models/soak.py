"""Solve many small models of blocks with the decomposition off, and then forced on under that witness.

Those that fail are written out.
"""

import math
import sys
from dataclasses import replace
from time import perf_counter

from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from gdpcli.techniques import KINDS
from tests import soak
from tests.block_models.forcing import forced
from tests.block_models.generator import document, family

PROVEN = "optimal", "infeasible"
METHODS = KINDS["decomposition"]


def fault(plain, outcome, bounds):
    best = math.inf if plain.objective is None else plain.objective
    least = math.inf if plain.status == "infeasible" else plain.bound
    if outcome.objective is not None and outcome.objective + 1e-5 * (1 + abs(outcome.objective)) < least:
        return f"a point of {outcome.objective}, but the plain search has the bound {least}"
    highest = math.inf if outcome.status == "infeasible" else max([*bounds, outcome.bound or -math.inf])
    return (
        f"a bound of {highest}, but there is a point of {best}"
        if highest > best + 1e-6 * (1 + abs(best))
        else ""
    )


def examine(seed, settings):
    model, options = read_problem(document(seed)).model, Options(stats=True).updated(settings)
    started = perf_counter()
    plain = search(model, replace(options, without=METHODS), Limits(settings["time_limit"]))
    if plain.status not in PROVEN:
        return soak.finding_of(plain, "", PROVEN, perf_counter() - started)
    # Without the whole model's heuristics the witness stays in play for longer.
    options = replace(options, without=("diving", "fix-and-propagate") * (seed // 4 % 2))
    with forced(is_benders=bool(seed // 8 % 2), is_large=seed // 16 % 4 == 0) as bounds:
        outcome = search(model, options, Limits(settings["time_limit"]), witness=plain.point)
    found = "" if plain.is_widened else fault(plain, outcome, bounds)
    finding = soak.finding_of(outcome, found, PROVEN, perf_counter() - started)
    counts = {name: outcome.statistics[name].calls for name in METHODS}
    return replace(finding, successes=counts | {"blocks": outcome.statistics["blocks"].successes})


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "blocks", family))
