"""Propositions as linear rows over binary variables."""

from collections.abc import Sequence

from gdpcli.exchange.minlp.problem import Minlp, Row, Sum, combined, total
from gdpcli.model.problem import Proposition, Variable


class Logic:
    """Each connective is a count: how many of some truths hold lies between two numbers.

    A proposition's outermost count is required directly. One within it gets a binary that equals its truth.
    """

    def __init__(self, minlp: Minlp) -> None:
        self.minlp = minlp
        self._truths: dict[int, Sum] = {}

    def require(self, proposition: Proposition, indicator: Sum) -> None:
        """The proposition holds where the indicator is 1."""
        graph = self.minlp.graph
        op, operands, _ = graph.nodes[proposition.formula]
        for formula in operands if op == "and" else (proposition.formula,):
            for node in graph.below(graph.nodes[formula].operands, self._truths):
                self._truths[node] = self._truth(node, proposition)
            truths, least, most = self._count(formula)
            self._at_least(truths, least, indicator, proposition)
            self._at_most(truths, most, indicator, proposition)

    def _count(self, node: int) -> tuple[list[Sum], int, int]:
        """The truths that a node counts, and how many of them hold at least and at most if it is true."""
        op, operands, number = self.minlp.graph.nodes[node]
        if not operands:
            return [self.minlp.expanded((1.0, node))], 1, 1
        truths = [self._truths[operand] for operand in operands]
        if op in ("not", "implies", "iff"):
            truths[0] = self._opposite(truths[0])
        size, count = len(truths), int(number)
        spans = {"and": (size, size), "or": (1, size), "implies": (1, 2)}
        spans |= {"exactly": (count, count), "atleast": (count, size), "atmost": (0, count)}
        return truths, *spans.get(op, (1, 1))

    def _truth(self, node: int, source: Proposition) -> Sum:
        truths, least, most = self._count(node)
        if (len(truths), least, most) == (1, 1, 1):
            return truths[0]
        # Between least and most: at least `least`, and not at least `most + 1`.
        enough, too_many = (self._reaches(truths, count, source) for count in (least, max(least, most + 1)))
        return combined((1.0, enough), (-1.0, too_many))

    def _reaches(self, truths: Sequence[Sum], count: int, source: Proposition) -> Sum:
        """1 if at least `count` of the truths hold, and otherwise 0."""
        if not 0 < count <= len(truths):
            return self.minlp.one if count <= 0 else {}
        reached = {self.minlp.add_variable(Variable(f"{source.name}.part", 0.0, 1.0, "boolean")): 1.0}
        self._at_least(truths, count, reached, source)
        self._at_most(truths, count - 1, self._opposite(reached), source)
        return reached

    def _at_least(self, truths: Sequence[Sum], count: int, indicator: Sum, source: Proposition) -> None:
        """``sum(truths) >= count * indicator``. If all must hold, a row for each is tighter."""
        if count == len(truths):
            for truth in truths:
                self._nonnegative(combined((1.0, truth), (-1.0, indicator)), source)
        elif count > 0:
            needed = min(count, len(truths) + 1)
            self._nonnegative(combined((1.0, total(truths)), (-needed, indicator)), source)

    def _at_most(self, truths: Sequence[Sum], count: int, indicator: Sum, source: Proposition) -> None:
        self._at_least([self._opposite(truth) for truth in truths], len(truths) - count, indicator, source)

    def _opposite(self, truth: Sum) -> Sum:
        return combined((1.0, self.minlp.one), (-1.0, truth))

    def _nonnegative(self, body: Sum, source: Proposition) -> None:
        self.minlp.add_row(Row(source.name, body, ">=", source.place))
