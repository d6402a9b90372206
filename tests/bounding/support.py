"""A bounder on a program as it is lifted, with no presolve."""

from gdpcli.bounding.bounder import Bounder
from gdpcli.lifting.lifted import Lifted
from gdpcli.limits import Limits
from gdpcli.lp.fallback import Fallback
from gdpcli.scheduling import Effort


def bounder_of(program, hull=True, multiply=False):
    limits = Limits()
    bounder = Bounder(Lifted(program, multiply), Fallback(limits), limits, Effort())
    bounder.is_thorough = multiply
    for choice in range(bounder.lifted.choices):
        bounder.relaxation.wants_hull[choice] = hull
    return bounder


def entries_at(lifted, point):
    """The value at a point of the model of each entry that is live and in a selected scope."""
    values = lifted.program.image(point)
    return {
        entry: values[column]
        for entry, column in enumerate(lifted.column_of)
        if lifted.live[column] and values[lifted.indicator[lifted.owner[entry]]] > 0.5
    }
