"""Explain and repair many small infeasible models, and judge each answer by enumeration.

Those that fail are written out, with their flags as the description.
"""

import math
import shlex
import sys
from time import perf_counter

import gdpcli
from tests import soak
from tests.explaining.models import BEYOND, family_of, generate, least, value


def conflict_fault(instance, result):
    conflict = instance.only(result.conflict)
    if least(conflict.within(result.conflict_bounds)) < math.inf:
        return f"{result.conflict} can hold within {result.conflict_bounds}"
    for member in result.conflict if result.conflict_is_minimal else ():
        if least(conflict.only(set(result.conflict) - {member})) == math.inf:
            return f"{result.conflict} is called minimal, but does without {member}"
    return ""


def repair_fault(instance, repair):
    smallest, changes = least(instance, instance.weights), repair["changes"]
    if repair["objective"] is None:
        is_wrong = repair["status"] == "infeasible" and smallest < math.inf
        return f"no repair, but one of {smallest} exists" if is_wrong else ""
    repaired, plan = instance.changed(changes), repair["variables"] | repair["booleans"]
    if repaired.violation(plan) > 1e-6 or abs(value(instance.objective, plan) - repair["objective"]) > 1e-6:
        return f"{changes} do not admit {plan} at {repair['objective']}"
    total = sum(
        instance.weights[name.removesuffix(".lower").removesuffix(".upper")] * abs(x)
        for name, x in changes.items()
    )
    if repair["status"] != "optimal":
        return ""
    is_beyond = any(name.startswith("n") and abs(x) > BEYOND for name, x in changes.items())
    if total > smallest * (1 + 2e-4) + 1e-5 or (total < smallest - 1e-4 and not is_beyond):
        return f"{changes} weigh {total}, but the least is {smallest}"
    best = least(repaired, objective=instance.objective)
    is_worse = repair["objective"] > best + 2e-4 * abs(best) + 1e-5
    return f"the plan is worth {repair['objective']}, but {changes} allow {best}" if is_worse else ""


def examine(seed, settings):
    instance, started = generate(seed), perf_counter()
    result = gdpcli.solve(instance.document, repair=instance.weights, **settings)
    seconds = perf_counter() - started
    if result.status != "infeasible":
        return soak.Finding("wrong", f"{result.status}, but enumeration finds no point")
    if fault := conflict_fault(instance, result) or repair_fault(instance, result.repair):
        return soak.Finding("wrong", fault, seconds)
    if not result.conflict_is_minimal:
        return soak.Finding("unproven", f"{result.conflict} is not proven minimal", seconds)
    if result.repair["status"] not in ("optimal", "infeasible"):
        return soak.Finding("unproven", result.repair["message"], seconds)
    counts = {"members": len(result.conflict), "changes": len(result.repair["changes"])}
    return soak.Finding("proven", result.repair["status"], seconds, counts)


def document(seed):
    instance = generate(seed)
    flags = (f"--repair {shlex.quote(f'{name}={weight}')}" for name, weight in instance.weights.items())
    return {"description": " ".join(flags)} | instance.document


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "explaining", family_of))
