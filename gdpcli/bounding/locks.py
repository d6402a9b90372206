"""Which side of each operation the program leans on.

If raising ``z = f(x)`` can only hurt, the LP would like z too low, and only the underestimator is
needed. The other side then needs no rows and no branching. A wrong lock costs time, never a point.
"""

import math

from gdpcli.bounding.relaxation import Relaxation
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Operation
from gdpcli.numerics.vectors import Integers

UNDER, OVER, BOTH = 1, 2, 3  # as the relaxation has them in C
MIRRORED = (0, OVER, UNDER, BOTH)


def find_locks(relaxation: Relaxation, needs: Integers) -> None:
    """Fill in `needs`, and the relaxation's `sides`, to which the implied rows add."""
    lifted = relaxation.lifted
    program = lifted.program
    relaxation.survey()
    locks = [_of_sides(column.floor, column.ceiling) for column in program.columns]
    _lock(locks, program.objective, UNDER)
    for row in program.rows:
        _lock(locks, row.form, _of_sides(row.lower, row.upper))
    _descend(relaxation, locks, needs)
    for row in lifted.implied:
        _lock(locks, row.form, BOTH)
    _descend(relaxation, locks, relaxation.sides)


def _of_sides(lower: float, upper: float) -> int:
    return (UNDER if upper < math.inf else 0) | (OVER if lower > -math.inf else 0)


def _lock(locks: list[int], form: Form, lock: int) -> None:
    for column, a in form.items():
        locks[column] |= lock if a > 0 else MIRRORED[lock]


def _descend(relaxation: Relaxation, locks: list[int], found: Integers) -> None:
    lifted = relaxation.lifted
    operation_of = {lifted.result[k]: k for k in range(lifted.operations)}
    for index in range(lifted.columns - 1, 0, -1):
        definition = lifted.program.columns[index].definition
        if isinstance(definition, dict):
            _lock(locks, definition, locks[index])
        elif isinstance(definition, Operation) and index in operation_of:
            operator, *arguments = definition
            lock = found[operation_of[index]] = locks[index]
            cell = relaxation.load(operation_of[index])
            total = operator.total(cell)
            for position, (column, scale, _) in enumerate(arguments[: operator.arity]):
                trend = operator.trend(cell, position) * ((scale > 0) - (scale < 0))
                if not total or (lock and not trend):
                    locks[column] = BOTH
                else:
                    locks[column] |= lock if trend > 0 else MIRRORED[lock]
