"""The optimum of an instance, by going through its selections. It shares nothing with the solver."""

import math
from functools import cache


@cache
def compiled(formula):
    return compile(formula.replace("^", "**"), "formula", "eval")


def earliest(instance, times, lags):
    """The least times from some on that keep the lags, or None if they leave their ranges."""
    times, moved = dict(times), True
    while moved:
        moved = False
        for earlier, later, lag in lags:
            if times[earlier] + lag > times[later]:
                times[later], moved = instance.rounded_up(later, times[earlier] + lag), True
                if times[later] > instance.ranges[later][1]:
                    return None
    return times


def enumerate_selections(instance):
    """The least objective and its point, with the Booleans; or infinity and None.

    Further terms only raise the times and the cost, so a selection that is no better so far is left.
    """
    best = math.inf, None

    def visit(selected, times, lags):
        nonlocal best
        if (times := earliest(instance, times, lags)) is None:
            return
        values = {name: instance.number(time) for name, time in times.items()}
        objective = eval(compiled(instance.objective), {}, values) + sum(term.cost for term in selected)
        if objective >= best[0] or any(eval(compiled(f), {}, values) > most for f, most in instance.limits):
            return
        names = {term.name for term in selected}
        if len(selected) == len(instance.choices):
            best = objective, values | dict.fromkeys(names, 1.0)
            return
        for term in instance.choices[len(selected)]:
            if term.name not in instance.forbidden and not any(
                a in names and b in names for a, b in term.apart
            ):
                visit([*selected, term], times, [*lags, *term.lags])

    first = {name: instance.rounded_up(name, lower) for name, (lower, _) in instance.ranges.items()}
    if all(first[name] <= upper for name, (_, upper) in instance.ranges.items()):
        visit([], first, instance.lags)
    return best
