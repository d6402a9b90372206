"""What the model's constants mean exactly, and their folding.

A plain float stands for the shortest decimal that reads as it. Any other number is a `Folded`.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Context
from functools import lru_cache, reduce

from gdpcli.exact import functions
from gdpcli.exact.numbers import (
    Ball,
    Number,
    UndefinedError,
    between,
    centre,
    high,
    may_be_zero,
    nearest,
    shortened,
)
from gdpcli.exact.rationals import RECENT, UNIT, ZERO, decimal, rational
from gdpcli.model.evaluation import SETTLING, apply, entry_of, read_operands
from gdpcli.model.graph import Folded, Graph, Node
from gdpcli.model.problem import Model
from gdpcli.operators.table import FUNCTIONS

Point = Sequence[float] | Mapping[int, float]
"""Values by the indices of variables."""

PI = Folded(math.pi, functions.PI, math.pi)

_LONGEST_LITERAL = 400  # characters; a longer number is read as its double, to bound the work
_LEAST_PLACE = -2000  # decimal; of a smaller number only that is kept
_EXACT: dict[str, Callable[..., Number]] = {
    **{name: function.exact for name, function in FUNCTIONS.items()},
    "sum": lambda *terms: reduce(lambda total, term: shortened(total + term), terms),
    "neg": operator.neg,
    "mul": operator.mul,
    "div": functions.divide,
    "pow": functions.power,
    "lmtd": functions.log_mean,
    "floor": functions.floor,
    "mod": lambda n, m: rational(round(centre(n)) % round(centre(m))),
    "max": lambda *values: reduce(functions.maximum, values),
    "min": lambda *values: -reduce(functions.maximum, map(operator.neg, values)),
}
_WHOLE_IN_DOUBLES = frozenset(("sum", "neg", "mul", "min", "max", "abs"))
_WITH_INFINITY: dict[str, Callable[..., float]] = {
    "neg": operator.neg,
    "abs": abs,
    "mul": operator.mul,
    "div": operator.truediv,
    "sum": lambda *terms: sum(terms),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}
"""Bounds and the parameters behind them may be infinite, and these operations make sense of that."""


def exact(value: float) -> Number:
    """An infinity stays as it is."""
    if type(value) is Folded:
        return value.exact
    return decimal(value) if math.isfinite(value) else value


def stepwise(value: float) -> float:
    return value.stepwise if type(value) is Folded else value


def constant(number: Number, in_doubles: float | None = None) -> float:
    """The float that stands for a number. `in_doubles` is what rounding at each step makes of it."""
    value = 0.0 if may_be_zero(number) else nearest(number)
    if in_doubles is None or math.isnan(in_doubles):
        in_doubles = value
    if math.isinf(value):
        return math.nan
    is_plain = value == in_doubles and number == decimal(value)
    return in_doubles if is_plain else Folded(value, number, in_doubles)


@lru_cache(RECENT)
def literal(text: str) -> float:
    """A number as it was typed, which may have more digits than a double."""
    value = float(text)
    is_short = len(text) <= 15 and (abs(value) > 1e-300 or "e" not in text.lower())
    if is_short or len(text) >= _LONGEST_LITERAL or not math.isfinite(value):
        return value
    digits, _, exponent = text.lower().partition("e")
    whole, _, fraction = digits.partition(".")
    count, places = rational(int(whole + fraction)), int(exponent or 0) - len(fraction)
    if count and places < _LEAST_PLACE:
        return constant(between(*sorted((ZERO, count * rational(10) ** _LEAST_PLACE))))
    return constant(count * rational(10) ** places) if count else value


def compared(a: float, b: float) -> int:
    """The sign of a - b. Irrational numbers that cannot be told apart count as equal."""
    if a != b or math.isinf(a):
        return (a > b) - (a < b)
    difference = exact(a) - exact(b)
    return 0 if may_be_zero(difference) else 1 if centre(difference) > 0 else -1


def fold(op: str, values: Sequence[float], count: float = 0) -> float:
    """An operation of the graph on constants. NaN if it is undefined or too large, or may be."""
    if op not in _EXACT or (op in _WHOLE_IN_DOUBLES and _are_small_and_whole(values)):
        return apply(op, values, count)
    if any(map(math.isinf, values)):
        return _with_infinity(op, values)
    try:
        number = shortened(_EXACT[op](*map(exact, values)))
    except ArithmeticError:
        return math.nan
    return constant(number, apply(op, [stepwise(value) for value in values]))


def _are_small_and_whole(values: Sequence[float]) -> bool:
    for value in values:
        if not (type(value) is float and -3e7 < value < 3e7 and value.is_integer()):
            return False
    return True


def _with_infinity(op: str, values: Sequence[float]) -> float:
    value = apply(op, values)
    if op not in _WITH_INFINITY or (op == "div" and values[1] == 0):
        return value
    return _WITH_INFINITY[op](*values) if math.isnan(value) or op in ("min", "max") else value


def times(a: float, b: float) -> float:
    return b if a == 1 else a if b == 1 else -b if a == -1 else _finite_or(fold("mul", (a, b)), a * b)


def added(a: float, b: float) -> float:
    return b if a == 0 and type(a) is not Folded else _finite_or(fold("sum", (a, b)), a + b)


def _finite_or(value: float, overflow: float) -> float:
    return overflow if math.isnan(value) else value


def at_least(value: float) -> float:
    """The least double whose shortest decimal is sure to be at least a constant."""
    if type(value) is not Folded:
        return value
    near = nearest(most := high(value.exact))
    return near if decimal(near) >= most else math.nextafter(near, math.inf)


def spelled(value: Folded) -> str:
    """As a formula: exactly if that is short, and else to 40 digits."""
    number = value.exact
    if functions.PI.is_multiple_of(number):
        factor = number.factor
        return {1: "pi", -1: "-pi"}.get(factor) or f"{factor.numerator}*pi/{factor.denominator}"
    top, bottom = int(centre(number).numerator), int(centre(number).denominator)
    digits = Context(prec=40).divide(top, bottom)
    is_short = type(number) is not Ball and max(abs(top), bottom) < 10**40
    return f"{top}/{bottom}" if is_short and digits.as_integer_ratio() != (top, bottom) else f"{digits:g}"


def rounded(name: str, values: Sequence[float]) -> float:
    """``floor``, ``ceil`` or ``mod`` of constants. A ball that holds its nearest double counts as that.

    So ``floor(sqrt(2)^2)`` is 2, and ``floor(1 - exp(-100))`` is 0.
    """
    function = operator.mod if name == "mod" else getattr(math, name)
    if _are_small_and_whole(values):
        return float(function(*values))
    in_doubles = float(function(*map(stepwise, values))) if all(map(stepwise, values[1:])) else None
    if math.isinf(values[-1]):
        return values[0] % values[1]
    numbers = [decimal(value) if type(exact(value)) is Ball else exact(value) for value in values]
    if name != "mod" and not may_be_zero(exact(values[0]) - numbers[0]):
        numbers = [centre(exact(values[0]))]
    return constant(rational(function(*numbers)), in_doubles)


def exact_value(graph: Graph, formula: int, point: Point) -> Number:
    """A formula at the decimals that a point is printed as. Raises `ArithmeticError` if undefined."""
    values: dict[int, Number | None] = {}
    for position in graph.below((formula,)):
        values[position] = None
        with suppress(ArithmeticError):  # it may be in a branch that is not taken
            values[position] = exact_node(graph.nodes[position], values, point)
    if values[formula] is None:
        raise UndefinedError
    return values[formula]


def exact_node(node: Node, values: Mapping[int, Number | None], point: Point) -> Number:
    """From the values of its operands, which are None where they are undefined."""
    op, operands, number = node
    if op in ("const", "var"):
        return exact(number) if op == "const" else decimal(point[int(number)])
    known = [values[k] for k in operands]
    if op == "case":
        known = [next((x for truth, x in zip(known[::2], known[1::2], strict=True) if truth), None)]
    elif op == "if":
        known = [None if known[0] is None else known[1 if known[0] else 2]]
    elif op == "element":
        known = [None if known[0] is None else entry_of(known, round(centre(known[0])), None)]
    elif op in SETTLING:
        known = known[: read_operands(op, known)]
    if any(x is None for x in known):
        raise UndefinedError
    if op in ("case", "if", "element"):
        return known[0]
    if op in _EXACT:
        return shortened(_EXACT[op](*known))
    if math.isnan(truth := apply(op, [nearest(x) for x in known], number)):
        raise UndefinedError
    return UNIT if truth else ZERO


def folded_stepwise(model: Model) -> Model:
    """The model that results without `feas_tol`, and the digests in checkpoints, speak of."""
    graph = Graph()
    graph.nodes = [node._replace(number=stepwise(node.number)) for node in model.graph.nodes]
    variables = [replace(v, lower=stepwise(v.lower), upper=stepwise(v.upper)) for v in model.variables]
    return replace(model, graph=graph, variables=tuple(variables))
