"""Solve random models with and without `perspectives`, under the witness, and hold each to the other."""

import sys
from dataclasses import replace
from time import perf_counter

from gdpcli.bounding.witness import WitnessLostError
from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.lift import lift
from gdpcli.lifting.strengthening.perspectives.rewriting import rewrite_perspectives
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests import soak
from tests.lifting.support import violation
from tests.perspectives.generator import feasible_points, generate
from tests.random_models.judge import PROVEN

NODES_WITHOUT = 300
"""The search without the technique need not end: its point and its bound hold wherever it stops."""


def fault_of_rewriting(model, known):
    """Each known point must meet the rewritten program, and have its objective and its values there."""
    program = lift(model, Limits())
    rewrite_perspectives(program, Limits())
    for objective, point in known:
        values = program.image(point)
        differences = [a - b for a, b in zip(program.model_point(values), point, strict=True)]
        differences += [(evaluate(program.objective, values) - objective) / (1 + abs(objective))]
        if not all(abs(each) <= 1e-9 for each in (violation(program, values), *differences)):
            return f"the rewritten program loses or misjudges {point}"
    return None


def examine(seed, settings):
    model, known = feasible_points(generate(seed))
    options, started = Options().updated(settings), perf_counter()
    try:
        on = search(model, options, Limits(options.time_limit), witness=known[0][1] if known else None)
    except WitnessLostError as error:
        return soak.Finding("wrong", str(error))
    seconds, plain = (
        perf_counter() - started,
        replace(options, without=("perspectives",), node_limit=NODES_WITHOUT),
    )
    off = search(model, plain, Limits(options.time_limit))
    values = [
        each for each in (on.objective, off.objective, *(value for value, _ in known)) if each is not None
    ]
    fault = fault_of_rewriting(model, known)
    for outcome in (on, off) if values else ():
        bound, best = outcome.bound, min(values)
        if outcome.status == "infeasible" or (bound is not None and bound > best + 2e-4 * (1 + abs(best))):
            fault = f"{outcome.status} with the bound {bound}, but a point has {best}"
    return soak.finding_of(on, fault, PROVEN, seconds)


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, generate, soak.FOLDER / "perspectives"))
