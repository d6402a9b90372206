"""Why a reformulation lacks a number that it needs, and which bound would supply it."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.exchange.minlp.problem import Minlp, Sum
from gdpcli.exchange.minlp.ranges import LARGEST, Range, Ranges

SIDES = ("a lower", "an upper")

_MOST_NAMED = 5  # variables in a hint, which must stay one line
_MOST_TRIED = 100  # bounds; each try evaluates the whole row again


def no_range(minlp: Minlp, body: Sum, side: int, cause: str, place: Place | None) -> ProblemError:
    """The error for a sum that has no usable lower (0) or upper (1) bound."""
    indices = minlp.graph.variables_in(body)
    if needed := list(islice(_needed_bounds(minlp, body, side, indices), _MOST_NAMED)):
        hint = f"give {', and '.join(needed)}"
    else:
        names = ", ".join(minlp.variables[index].name for index in indices[:_MOST_NAMED])
        hint = f"within the bounds it reaches a size of {LARGEST:g}; narrow those of {names}"
        if minlp.nonlinear(body):
            hint += ", or use --relaxation hull"
    return ProblemError(Diagnostic(cause, place, hint))


def _needed_bounds(minlp: Minlp, body: Sum, side: int, indices: list[int]) -> Iterator[str]:
    """The missing bounds that leave the sum without one, even if all the others were given."""
    missing = ((index, end) for index in indices for end in (0, 1) if math.isinf(minlp.bounds(index)[end]))
    for index, end in islice(missing, _MOST_TRIED):
        ranges = Ranges(minlp.graph, partial(_closed_but_for, minlp, (index, end)))
        if not abs(ranges.of_sum(body)[side]) < LARGEST:
            yield f"{minlp.variables[index].name} {SIDES[end]} bound"


def _closed_but_for(minlp: Minlp, exception: tuple[int, int], index: int) -> Range:
    """A trial box, used for the message alone."""
    lower, upper = minlp.bounds(index)
    near_lower = min(1.0, upper - 1) if math.isinf(lower) else lower
    near_upper = max(2.0, lower + 1) if math.isinf(upper) else upper
    return lower if exception == (index, 0) else near_lower, upper if exception == (index, 1) else near_upper
