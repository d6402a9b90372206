"""Which integer variables get a Boolean for each value, and what formulas of one such variable come to.

With those Booleans, ``q + 3``, ``mod(q, 7)`` and ``price[q] <= 9`` need none of their own.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from gdpcli.exact.numbers import Number
from gdpcli.model.checking.rounding import WHOLE_DOUBLES
from gdpcli.model.constants import exact_value
from gdpcli.model.graph import BY_VALUE
from gdpcli.model.spans import Spans

NARROW = 64
"""So many values are always worth their Booleans in a subscript, in `alldiff` and as a divisor."""
SPARSE = 4
"""More are, if the formulas tell one in this many apart."""
NARROW_PAIR = 32  # values; ``x != y`` takes a row for each, where a choice of sides takes two

_CONSTANT, _OTHER = -1, -2
_TABULATED = frozenset(("sum", "neg", "mul", "div", "pow", "abs", "min", "max", "floor", "mod", "element"))


def most_values(distinguished: int) -> int:
    return max(NARROW, SPARSE * distinguished)


class Tabulation:
    """Variables are named by their positions in the graph."""

    def __init__(self, spans: Spans) -> None:
        self.spans, self.grids, self.graph = spans, spans.grids, spans.graph
        self._soles: dict[int, int] = {}
        self.encoded = {
            variable
            for formula, most in self._demands()
            if (variable := self._sole(formula)) >= 0 and spans.width(variable) <= most
        }

    def variable_of(self, *formulas: int) -> int | None:
        """The encoded variable of which they are exact functions, if there is one."""
        if not self.encoded:
            return None
        variable = _merged(map(self._sole, formulas))
        return variable if variable in self.encoded else None

    def value(self, formula: int, variable: int, at: int) -> Number | None:
        """None where it is undefined."""
        if formula == variable:
            return at
        with suppress(ArithmeticError):
            return exact_value(self.graph, formula, {int(self.graph.nodes[variable].number): float(at)})
        return None

    def _demands(self) -> Iterator[tuple[int, int]]:
        """Formulas, each with the most values for which its variable is to be encoded."""
        nodes, compared = self.graph.nodes, Counter[int]()
        for position, (op, operands, number) in enumerate(nodes):
            if op == "element":
                yield operands[0], most_values(len(operands) // 2)
            elif op == "alldiff":
                yield from ((each, most_values(len(operands))) for each in operands)
            elif op == "mod" and nodes[operands[1]].op != "const":
                yield position, NARROW
            elif op == "eq" and number == BY_VALUE:
                if (variable := _merged(map(self._sole, operands))) >= 0:
                    compared[variable] += 1
                elif all(self._sole(k) >= 0 and self.spans.width(k) <= NARROW_PAIR for k in operands):
                    yield from ((each, NARROW_PAIR) for each in operands)
        yield from ((variable, SPARSE * count) for variable, count in compared.items())

    def _sole(self, formula: int) -> int:
        if formula not in self._soles:
            self.grids.spacing(formula)
            for position in self.graph.below((formula,), self._soles):
                self._soles[position] = self._derived(position)
        return self._soles[formula]

    def _derived(self, position: int) -> int:
        op, operands, _ = self.graph.nodes[position]
        if self.grids.spacings[position] is None:
            return _OTHER
        if op == "var":
            least, most = self.spans(position)
            return position if max(-least, most) < WHOLE_DOUBLES else _OTHER
        if op == "const":
            return _CONSTANT
        return _merged(self._soles[k] for k in operands) if op in _TABULATED else _OTHER


def _merged(soles: Iterable[int]) -> int:
    found = set(soles) - {_CONSTANT}
    return _OTHER if len(found) > 1 else found.pop() if found else _CONSTANT
