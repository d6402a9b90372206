"""Solve many small models that need cuts from integrality, with the enumeration's optimum as the witness.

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
from gdpcli.techniques import INTEGER_CUTS, switched_off
from tests import soak
from tests.exact_models.judge import PROVEN, bound_faults
from tests.integer_models.generator import family_of, generate
from tests.orderings.soak import fault as objective_fault


def fault(outcome, exact):
    if exact.best is None:
        return objective_fault(outcome, math.inf)
    faults = bound_faults(exact, outcome) if outcome.bound is not None else iter(())
    return objective_fault(outcome, float(exact.optimum)) or next(faults, "")


def examine(seed, settings):
    instance = generate(seed)
    model, best = read_problem(instance.document()).model, instance.model.best
    witness = best and [float(best[variable.name]) for variable in model.variables]
    options = Options(stats=True, without=switched_off(instance.without)).updated(settings)
    started = perf_counter()
    outcome = search(model, options, Limits(settings["time_limit"]), witness=witness)
    finding = soak.finding_of(outcome, fault(outcome, instance.model), PROVEN, perf_counter() - started)
    return replace(finding, successes={kind: outcome.statistics[kind].successes for kind in INTEGER_CUTS})


def document(seed):
    return generate(seed).document()


def family(seed):
    return family_of(seed).__name__


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "integer", family))
