"""Special ordered sets, complementarity, and the other forms that are logic over comparisons."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from gdpcli.model.graph import EITHER
from gdpcli.reading.building.formulas import Formulas


def special_ordered_set(graph: Formulas, members: Sequence[tuple[int, bool]], level: int) -> int:
    """Only `level` neighbours may be other than 0. A member is a formula, and whether it is never negative.

    The windows get a Gray code, and each bit is one choice (Vielma and Nemhauser, 2011).
    """
    windows = len(members) - level + 1

    def zero(positions: Sequence[int]) -> int:
        chosen = [members[k] for k in positions]
        unsigned = [formula for formula, is_unsigned in chosen if is_unsigned]
        parts = [_is(graph, "eq", formula, 0) for formula, is_unsigned in chosen if not is_unsigned]
        return graph.build(
            "and", parts + [_is(graph, "le", graph.build("sum", unsigned), 0)] * bool(unsigned)
        )

    if windows <= 1:
        return graph.one
    if level > 2:
        return graph.build("or", [zero([*range(w), *range(w + level, len(members))]) for w in range(windows)])
    codes = [
        [w ^ (w >> 1) for w in range(max(0, k - level + 1), min(k + 1, windows))] for k in range(len(members))
    ]
    choices = []
    for bit in range((windows - 1).bit_length()):
        sides = (
            [k for k, own in enumerate(codes) if all(code >> bit & 1 == v for code in own)] for v in (0, 1)
        )
        choices.append(graph.build("or", [zero(side) for side in sides]))
    return graph.build("and", choices)


def numbered_sets(numbers: Mapping[int, float], weights: Mapping[int, float]) -> list[tuple[int, list[int]]]:
    """From the suffixes `sosno` and `ref`: each set's level (2 for a negative number), and members."""
    sets: dict[float, list[int]] = {}
    for member in sorted(numbers, key=lambda each: weights.get(each, 0.0)):
        sets.setdefault(numbers[member], []).append(member)
    return [(1 if number > 0 else 2, members) for number, members in sets.items() if number]


def complementarity(graph: Formulas, body: int, lower: float, x: int, upper: float) -> int:
    """The body is 0, unless x is at an end: then it may be above 0 at the lower, and below at the upper."""
    parts = []
    for end, at_end, within in ((lower, "le", "ge"), (upper, "ge", "le")):
        signed = _is(graph, at_end, body, 0)
        if math.isfinite(end):
            parts += [_is(graph, within, x, end), graph.build("or", [_is(graph, at_end, x, end), signed])]
        else:
            parts.append(signed)
    return graph.build("and", parts)


def compared(graph: Formulas, relation: str, left: int, right: int) -> int:
    """In its plain meaning, also where the sides are equal."""
    op = {"<=": "le", ">=": "ge", "==": "eq", ">": "le", "<": "ge", "!=": "eq"}[relation]
    truth = graph.build(op, (left, right))
    return truth if relation in ("<=", ">=", "==") else graph.build("not", (truth,))


def counted(graph: Formulas, truths: Sequence[int]) -> int:
    def as_number(truth: int) -> int:
        is_number = not graph.nodes[truth].operands
        return truth if is_number else graph.build("if", (truth, graph.one, graph.constant(0)))

    return graph.build("sum", [as_number(truth) for truth in truths])


def all_different(graph: Formulas, values: Sequence[int]) -> int:
    return graph.build("and", [compared(graph, "!=", a, b) for a, b in combinations(values, 2)])


def truncated(graph: Formulas, x: int) -> int:
    return graph.build("if", (_is(graph, "ge", x, 0), graph.build("floor", [x]), graph.imported("ceil", [x])))


def _is(graph: Formulas, op: str, formula: int, value: float) -> int:
    return graph.build(op, (formula, graph.constant(value)), EITHER)
