"""Probing for the integers that both values of a binary fix, and that so are linear in it."""

from gdpcli.bounding.box import Box
from gdpcli.exact.rationals import binary
from gdpcli.lifting.forms import Form, constant


def find_equivalences(box: Box, binaries: list[int], reach: int, work: int) -> dict[int, Form]:
    """Each such column as a form of a binary that stays. A term's indicator always stays."""
    found: dict[int, Form] = {}
    leaders = set()
    end = box.work + work
    for column in binaries:
        if box.work > end:
            break
        if column in found:
            continue
        at_one = _fixed_by(box, column, 1, reach)
        at_zero = _fixed_by(box, column, 0, reach) if at_one else {}
        for other, value in at_zero.items():
            if other in at_one and at_one[other] != value and other not in leaders and other not in found:
                found[other] = {column: binary(at_one[other]) - binary(value), **constant(binary(value))}
                leaders.add(column)
    return found


def _fixed_by(box: Box, column: int, value: float, reach: int) -> dict[int, float]:
    """The other free integers of the root scope that a value of a binary fixes."""
    lifted = box.lifted
    return {
        j: x
        for j, x in box.integers_fixed_by(column, value, reach).items()
        if lifted.owner[j] == 0 and lifted.definition[j] < 0 and not lifted.scope_of_indicator[j]
    }
