"""Compare ordered objectives, fronts and distinct selections of small models with their enumeration.

Those that fail are written out.
"""

import sys
from time import perf_counter

import gdpcli
from tests import soak
from tests.studies.generator import generate


def signed(instance, objectives):
    return tuple(round(instance.sign * each, 6) for each in objectives)


def in_order(instance, settings):
    result = gdpcli.solve(instance.document, **settings)
    return (
        result,
        result.objective is not None and signed(instance, result.objectives),
        instance.best() or False,
    )


def whole_front(instance, settings):
    front = instance.front()
    result = gdpcli.solve(instance.document, pareto=max(2, len(front) + 1), **settings)
    return result, [signed(instance, point["objectives"]) for point in result.front], front


def part_of_front(instance, settings):
    """Both ends, and as many points as are asked for."""
    result, front = gdpcli.solve(instance.document, pareto=3, **settings), instance.front()
    found = [signed(instance, point["objectives"]) for point in result.front]
    facts = found[:1], found[-1:], len(found), set(found) <= set(front)
    return result, facts, (front[:1], front[-1:], min(3, len(front)), True)


def distinct(instance, settings):
    """By the last disjunction, which may be a nested one. None is the state in which it selects nothing."""
    choices = instance.document["disjunctions"]
    nested = [
        name
        for each in choices.values()
        for term in each["terms"].values()
        for name in term.get("disjunctions", ())
    ]
    if not choices:
        return in_order(instance, settings)
    name, best = [*choices, *nested][-1], {}
    for values, taken in instance.points:
        best[taken.get(name)] = min(values, best.get(taken.get(name), values))
    result = gdpcli.solve(instance.document, solutions=4, distinct=name, **settings)
    return result, [signed(instance, each["objectives"]) for each in result.solutions], sorted(best.values())


QUESTIONS = in_order, whole_front, part_of_front, distinct


def instance_of(seed):
    return generate(seed, 3 if seed % 8 == 0 else 2)


def examine(seed, settings):
    instance, started = instance_of(seed), perf_counter()
    result, found, expected = QUESTIONS[seed % len(QUESTIONS)](instance, settings)
    fault = found != expected and result.status in ("optimal", "infeasible") and f"{found}, not {expected}"
    return soak.finding_of(result, fault, ("optimal", "infeasible"), perf_counter() - started)


def family(seed):
    return QUESTIONS[seed % len(QUESTIONS)].__name__


def document(seed):
    return instance_of(seed).document


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "studies", family))
