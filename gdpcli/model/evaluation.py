"""The value of a formula at a point, exactly as it is written. Undefined is NaN."""

import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

from gdpcli.model.graph import UNROUNDED, Graph
from gdpcli.operators.table import FUNCTIONS

COUNTS: dict[str, Callable[[float, float], bool]] = {
    "exactly": operator.eq,
    "atleast": operator.ge,
    "atmost": operator.le,
}
CONNECTIVES = frozenset({"not", "and", "or", "xor", "implies", "iff", *COUNTS})
JUMPS = frozenset({"le", "lt", "ge", "gt", "eq", "sign", "floor", "mod", "piecewise"})
"""The operations that may be discontinuous in a number."""
SETTLING = {"and": 0, "or": 1, "implies": 0}
"""The truth of an operand that settles a connective, so that those after it may be undefined."""


def _log_mean(a: float, b: float) -> float:
    small, large = sorted((a, b))
    logarithm = math.log(large) - math.log(small)
    if large < 1e3 * small:
        logarithm = math.log1p((large - small) / small)
    return (large - small) / logarithm if logarithm else a


def _interpolated(x: float, *coordinates: float) -> float:
    """At a jump, the later value."""
    xs, ys = coordinates[::2], coordinates[1::2]
    if not xs[0] <= x <= xs[-1]:
        return math.nan
    k = bisect_right(xs, x) - 1
    return ys[k] if x == xs[k] else ys[k] + (x - xs[k]) / (xs[k + 1] - xs[k]) * (ys[k + 1] - ys[k])


_OPERATIONS: dict[str, Callable[..., float]] = {
    **{name: function.value for name, function in FUNCTIONS.items()},
    "sum": lambda *terms: math.fsum(terms),
    "neg": operator.neg,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": math.pow,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "lmtd": _log_mean,
    "piecewise": _interpolated,
    "sign": lambda x: (x > 0) - (x < 0),
    "floor": math.floor,
    "mod": lambda n, m: round(n) % round(m),
    "alldiff": lambda *values: len(set(map(round, values))) == len(values),
    "le": operator.le,
    "lt": operator.lt,
    "ge": operator.ge,
    "gt": operator.gt,
    "eq": operator.eq,
    "not": operator.not_,
    "and": lambda *truths: all(truths),
    "or": lambda *truths: any(truths),
    "xor": operator.ne,
    "implies": lambda premise, conclusion=1.0: premise <= conclusion,
    "iff": operator.eq,
}


def read_operands(op: str, truths: Sequence[object]) -> int:
    """How many operands a connective reads: up to the first that settles it."""
    return next((k for k, truth in enumerate(truths, 1) if truth == SETTLING[op]), len(truths))


def entry_of[T](element: Sequence[T], member: int, otherwise: T) -> T:
    """From the values of an element's operands."""
    pairs = zip(element[1::2], element[2::2], strict=True)
    return next((entry for each, entry in pairs if each == member), otherwise)


def apply(op: str, operands: Sequence[float], number: float = 0) -> float:
    """One node's value from those of its operands; NaN when it is undefined or overflows."""
    if op in COUNTS:
        return float(COUNTS[op](sum(operands), number))
    if op == "case":
        return next((x for truth, x in zip(operands[::2], operands[1::2], strict=True) if truth), math.nan)
    if op == "if":
        return operands[0] if math.isnan(operands[0]) else operands[1 if operands[0] else 2]
    if op == "element":
        return entry_of(operands, round(operands[0]), math.nan) if math.isfinite(operands[0]) else math.nan
    if op in SETTLING:
        operands = operands[: read_operands(op, operands)]
    if any(map(math.isnan, operands)):
        return math.nan
    try:
        value = float(_OPERATIONS[op](*operands))
    except ArithmeticError, ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def _total(terms: list[float]) -> float:
    """As `apply` has it, without its search for the operation."""
    try:
        total = math.fsum(terms)
    except ArithmeticError, ValueError:
        return math.nan
    return total if total - total == 0 else math.nan


class Evaluator:
    """Evaluates formulas at one point, each node once."""

    def __init__(self, graph: Graph, point: Sequence[float]) -> None:
        self._graph = graph
        self._point = point
        self._values: dict[int, float] = {}

    def __call__(self, formula: int) -> float:
        if formula not in self._values:
            self.evaluate(self._graph.below((formula,), self._values))
        return self._values[formula]

    def largest(self) -> float:
        """Of the absolute values so far."""
        return max(0.0, 0.0, *map(abs, self._values.values()))  # NaN is never the larger

    def correct(self, values: dict[int, float]) -> None:
        """Give some nodes other values, and evaluate the later ones again."""
        self._values |= values
        self.evaluate(k for k in range(min(values), len(self._graph.nodes)) if k not in values)

    def evaluate(self, positions: Iterable[int]) -> None:
        """Evaluate nodes in an order that has each one's operands before it."""
        values, nodes, point = self._values, self._graph.nodes, self._point
        for position in positions:
            op, operands, number = nodes[position]
            if op == "const":
                values[position] = number
            elif op == "var":
                values[position] = float(point[int(number)])
            elif op == "mul":
                product = values[operands[0]] * values[operands[1]]
                values[position] = product if product - product == 0 else math.nan
            elif op == "neg":
                values[position] = -values[operands[0]]
            elif op == "sum" and number != UNROUNDED:
                values[position] = _total([values[k] for k in operands])
            elif op in JUMPS or op == "sum":
                values[position] = self.jump(position)
            else:
                values[position] = apply(op, [values[k] for k in operands], number)

    def jump(self, position: int) -> float:
        op, operands, _ = self._graph.nodes[position]
        return apply(op, [self._values[k] for k in operands])
