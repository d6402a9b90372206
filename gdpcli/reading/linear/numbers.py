"""Carries numbers through HiGHS that a double would round, or that it would drop as small."""

import math
import re

from gdpcli.model.constants import literal, times

NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
INFINITE = 1e20
"""In both formats, a bound or a side of this size stands for none."""

_LONGEST = 14  # characters; such a decimal, and half of it, is the shortest one of its double
_SMALLEST, _LARGEST = 1e-9, 1e13
_FIRST_CODE = 4e14
"""Codes count up from here. Each, and its half and its double, is larger than any number that needs none."""


class Numbers:
    """HiGHS only changes a number's sign or, in a quadratic term, halves or doubles it."""

    def __init__(self) -> None:
        self._codes: dict[str, str] = {}
        self._values: dict[float, float] = {}

    def encoded(self, text: str) -> str:
        """A decimal without a sign, as HiGHS is to read it. Raises `OverflowError` beyond the doubles."""
        if len(text) <= _LONGEST and _SMALLEST < float(text) < _LARGEST:
            return text
        if text not in self._codes:
            self._codes[text] = self._code(text)
        return self._codes[text]

    def _code(self, text: str) -> str:
        if not text.lower().partition("e")[0].strip("0."):
            return "0"
        if float(text) == 0:
            raise OverflowError
        code = _FIRST_CODE + len(self._values)
        self._values[code] = literal(text)
        return f"{code:.0f}"

    def decoded(self, value: float) -> float:
        if abs(value) < _LARGEST * 2 or math.isinf(value):
            return value
        factor = math.copysign(2.0 ** round(math.log2(abs(value) / _FIRST_CODE)), value)
        return times(factor, self._values[value / factor])

    def side(self, value: float) -> float:
        """A bound or a side, which may stand for none."""
        return as_side(self.decoded(value))


def as_side(value: float) -> float:
    return value if abs(value) < INFINITE else math.copysign(math.inf, value)
