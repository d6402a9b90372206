"""The big-M form of a term: with its indicator y, ``g(x) <= 0`` becomes ``g(x) <= M (1 - y)``.

M is the most that g can be within the bounds. The row is evaluated when y is 0 too, so a `log` in it would
restrict x even then. Such an operation gets a *stand-in* for its argument: a variable that equals the
argument when y is 1, and a value well inside the domain when y is 0.
"""

import math
from dataclasses import replace

from gdpcli.exchange.minlp.problem import Minlp, Row, Sum, combined
from gdpcli.exchange.minlp.ranges import LARGEST, Range, Ranges, rounded_up
from gdpcli.exchange.minlp.shortfalls import no_range
from gdpcli.model.constants import added
from gdpcli.model.problem import Relation, Variable
from gdpcli.operators.table import FUNCTIONS

_SIDES: dict[Relation, tuple[int, ...]] = {">=": (0,), "<=": (1,), "==": (0, 1)}
_RELATIONS: tuple[Relation, Relation] = (">=", "<=")


class BigM:
    """Makes rows that hold when the indicator is 1, and say nothing when it is 0."""

    def __init__(self, minlp: Minlp, indicator: Sum) -> None:
        self.minlp = minlp
        self.indicator = indicator
        self._rests: dict[int, float] = {}  # by index, the value of each stand-in when the indicator is 0
        self._anywhere = Ranges(minlp.graph, minlp.bounds)
        self._when_off = Ranges(minlp.graph, self._bounds_when_off)
        self._guarded: dict[int, int] = {}

    def require(self, row: Row) -> None:
        if (body := self._guard(row)) is not None:
            self._relax(replace(row, body=body), f"no big-M can be derived for {row.name}")

    def charge(self, cost: Row) -> Sum:
        """What to add to the objective. The cost's relation is ``<=``: it is at most what is charged."""
        if (body := self._guard(cost)) is None:
            return {}
        cause = f"no big-M can be derived for {cost.name}"
        return {self._stand_in(replace(cost, body=body), self._anywhere.of_sum(body), 0.0, cause): 1.0}

    def _relax(self, row: Row, cause: str) -> None:
        off = combined((1.0, self.minlp.one), (-1.0, self.indicator))
        for side in _SIDES[row.relation]:
            big = self._big(row, self._when_off.of_sum(row.body), side, cause)
            body = combined((1.0, row.body), (-big, off))
            self.minlp.add_row(replace(row, body=body, relation=_RELATIONS[side]))

    def _big(self, row: Row, span: Range, side: int, cause: str) -> float:
        """One end of the span of a row's body. It is refused unless a solver can work with it."""
        big = rounded_up(span[1]) if side else -rounded_up(-span[0])
        if not abs(big) < LARGEST:
            raise no_range(self.minlp, row.body, side, cause, row.place)
        self.minlp.note_constant(big, row.name)
        return big

    def _guard(self, row: Row) -> Sum | None:
        """The body, made safe to evaluate. None if it is never defined, which rules the term out."""
        graph, guarded = self.minlp.graph, self._guarded
        for node in graph.below(row.body, guarded):
            op, operands, number = graph.nodes[node]
            safe = graph.add(op, tuple(guarded[operand] for operand in operands), number)
            lower, upper = self._anywhere(safe)
            if lower > upper:
                self.minlp.add_row(replace(row, body=self.indicator, relation="<="))
                return None
            guarded[node] = safe if self._anywhere.defined(safe) else self._with_stand_in(safe, row)
        return {guarded[node]: a for node, a in row.body.items()}

    def _with_stand_in(self, node: int, row: Row) -> int:
        op, operands, _ = self.minlp.graph.nodes[node]
        which = int(op == "div")
        argument = Row(f"{row.name}.{op}", self.minlp.expanded((1.0, operands[which])), "==", row.place)
        cause = f"the domain of '{op}' in {row.name} would hold even when its term is not selected"
        rest = 0.0 if op in FUNCTIONS and FUNCTIONS[op].image(-math.inf, math.inf).xu <= 1 else 1.0
        stand_in = self._stand_in(argument, self._anywhere.within_domain(node, which), rest, cause)
        return self.minlp.graph.add(op, (*operands[:which], stand_in, *operands[which + 1 :]))

    def _stand_in(self, row: Row, span: Range, rest: float, cause: str) -> int:
        """A variable w with ``body <relation> w`` when the indicator y is 1. When y is 0, w is `rest`.

        With the body within [l, u]: ``(l - rest) y <= w - rest <= (u - rest) y``.
        """
        minlp = self.minlp
        # A cost needs only the lower row, since the objective presses it down.
        ends = {side: self._big(row, span, side, cause) for side in range(1 + (row.relation == "=="))}
        lower, upper = min(ends[0], rest), max(ends.get(1, rounded_up(span[1])), rest)
        self._rests[len(minlp.variables)] = rest
        stand_in = minlp.add_variable(Variable(row.name, lower, upper))
        for side, end in ends.items():
            body = combined((1.0, {stand_in: 1.0}), (-rest, minlp.one), (added(rest, -end), self.indicator))
            minlp.add_row(Row(row.name, body, _RELATIONS[side], row.place))
        self._relax(replace(row, body={**row.body, stand_in: -1.0}), cause)
        return stand_in

    def _bounds_when_off(self, index: int) -> Range:
        return (self._rests[index], self._rests[index]) if index in self._rests else self.minlp.bounds(index)
