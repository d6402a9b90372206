# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""What a scalar without quotes means: `no` stays a name, and `010` is ten."""

import math
import re
from typing import Any

from gdpcli.model.constants import literal
from gdpcli.reading.nodes import Node

_NUMBER = re.compile(r"[-+]?(?:(\d{1,18})|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)", re.ASCII)
_WORDS: dict[str, bool | float | None] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **{sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in (".inf", ".Inf", ".INF")},
    **dict.fromkeys((".nan", ".NaN", ".NAN"), math.nan),
}
_LONGEST_SHARED = 12  # characters; longer scalars are mostly formulas, which differ
_RECENT = 1024  # scalars that are remembered


def typed(text: str) -> bool | float | str | None:
    """A number too large for a float stays text, which the parser refuses."""
    if len(text) <= 5 and text in _WORDS:
        return _WORDS[text]
    number = _NUMBER.fullmatch(text) if text[0] <= "9" else None
    if number is None:
        return text
    if number.lastindex:
        return int(text)
    return text if math.isinf(value := literal(text)) else value


class BareScalars:
    """A file repeats few numbers and keys many times, and their nodes share one text and one value."""

    def __init__(self) -> None:
        self.recent: dict[str, tuple[Any, str]] = {}

    def give_value(self, node: Node) -> None:
        if len(node.text) > _LONGEST_SHARED:
            node.value = typed(node.text)
        elif (twin := self.recent.get(node.text)) is not None:
            node.value, node.text = twin
        else:
            if len(self.recent) >= _RECENT:
                self.recent.clear()
            node.value = typed(node.text)
            self.recent[node.text] = node.value, node.text
