"""`--sweep`: the values of a parameter, and the points of a grid of them."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

Value = float | str
Sweep = Mapping[str, Sequence[Value]]

MOST_POINTS = 100_000  # a larger grid is a slip in a step, and would run for days
FORMS = "NAME=1,2,5 or NAME=START..STOP:STEP"


def parse_sweep(texts: Sequence[str]) -> Sweep:
    """Raises `ValueError` with the cause."""
    sweep: dict[str, list[Value]] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        if not (name and values):
            raise ValueError(f"write {FORMS}, not {text!r}")
        if name in sweep:
            raise ValueError(f"{name} is swept twice; list all its values at once")
        listed = (value for item in values.split(",") for value in _values(item.strip()))
        sweep[name] = list(dict.fromkeys(listed))
    _check_size(size_of(sweep))
    return sweep


def size_of(sweep: Sweep) -> int:
    return math.prod(map(len, sweep.values()))


def points(sweep: Sweep) -> Iterator[dict[str, Value]]:
    """Every combination, the last parameter changing fastest. Without parameters there is one."""
    return (dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values()))


def _values(item: str) -> list[Value]:
    """A range, a number, or a word such as a set's member."""
    if not item:
        raise ValueError(f"a value is missing; write {FORMS}")
    if ".." not in item:
        number = _decimal(item)
        return [item if number is None else _plain(number)]
    span, colon, stride = item.partition(":")
    first, _, last = span.partition("..")
    start, stop, step = _decimal(first), _decimal(last), _decimal(stride if colon else "1")
    if start is None or stop is None or step is None or not float(step) or "..." in item:
        hint = "write START..STOP:STEP, with numbers and a step that is not 0"
        raise ValueError(f"{item!r} is no range; {hint}")
    step = step.copy_abs().copy_sign(stop - start)
    count = int((stop - start) / step) + 1
    _check_size(count)
    return [_plain(start + k * step) for k in range(count)]


def _decimal(text: str) -> Decimal | None:
    """Decimal arithmetic, so that 0..0.3:0.1 ends at just 0.3."""
    try:
        return Decimal(text) if math.isfinite(float(text)) else None
    except ValueError, ArithmeticError:
        return None


def _plain(number: Decimal) -> float:
    return int(number) if number == int(number) and abs(number) < 10**15 else float(number)


def _check_size(count: int) -> None:
    if count > MOST_POINTS:
        raise ValueError(f"that is more than the limit of {MOST_POINTS:,} points; take larger steps")
