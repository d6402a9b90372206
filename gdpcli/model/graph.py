"""One hash-consed graph for all the formulas of a model, algebra and logic alike."""

from collections.abc import Container, Hashable, Iterable
from typing import Any, NamedTuple, Self

EITHER = 1
"""Marks a comparison whose truth does not matter where its sides are equal, as between joined branches."""

_PIECEWISE_LINEAR = frozenset(
    {"const", "var", "sum", "neg", "if", "case", "piecewise", "sign", "floor", "le", "lt", "ge", "gt", "eq"}
    | {"not", "and", "or", "xor", "implies", "iff", "exactly", "atleast", "atmost"}
)


class Folded(float):
    """A constant that is not the shortest decimal of its double, such as 1/3, pi or 1e17 + 1.

    The float is the nearest double, and `exact` the number itself. `stepwise` is what comes out if each
    operation is rounded, which stored checkpoints and results depend on. Arithmetic gives plain floats.
    """

    __slots__ = ("exact", "stepwise")
    exact: Any
    stepwise: float

    def __new__(cls, value: float, exact: Any, stepwise: float) -> Self:
        self = super().__new__(cls, value)
        self.exact, self.stepwise = exact, stepwise
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Folded, (float(self), self.exact, self.stepwise)

    def __neg__(self) -> Folded:
        return Folded(0.0 - self, -self.exact, -self.stepwise)


class Node(NamedTuple):
    """An operation on earlier nodes, which are named by their positions in the graph.

    ======================================  =========  ==================================
    op                                      operands   number
    ======================================  =========  ==================================
    const                                   none       the value; true is 1, false is 0
    var                                     none       the index in ``Model.variables``
    sum, min, max, and, or                  1 or more
    mul, div, pow, lmtd, xor, implies, iff  2
    neg, not, and the functions of one      1
    exactly, atleast, atmost                any        the count
    le, lt, ge, gt, eq                      2          `EITHER`, or 0 for the plain meaning
    if                                      3          (the condition comes first)
    piecewise                               odd        (x, then the points' coordinates)
    sign, floor                             1
    case                                    even       the node that it stands for
    ======================================  =========  ==================================

    The solver meets no comparison, `if`, `piecewise` or `sign`: `conditions` turns them into a `case`, whose
    operands are pairs of a Boolean and the value where that is true.
    """

    op: str
    operands: tuple[int, ...] = ()
    number: float = 0


class Graph:
    """Equal formulas are one node, and a node's operands always come before it."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._positions: dict[Hashable, int] = {}

    def add(self, op: str, operands: tuple[int, ...] = (), number: float = 0) -> int:
        node = tuple.__new__(Node, (op, operands, number))  # its own constructor is three times as slow
        key = (node, number.exact, number.stepwise) if type(number) is Folded else node
        position = self._positions.setdefault(key, len(self.nodes))
        if position == len(self.nodes):
            self.nodes.append(node)
        return position

    def copy(self) -> Graph:
        graph = Graph()
        graph.nodes, graph._positions = self.nodes.copy(), self._positions.copy()
        return graph

    def constant(self, value: float) -> int:
        return self.add("const", (), value if type(value) is Folded else float(value) + 0.0)

    def variable(self, index: int) -> int:
        return self.add("var", (), index)

    def below(
        self, roots: Iterable[int], known: Container[int] = (), leaves: Container[int] = ()
    ) -> list[int]:
        """The roots and all that they rest on, operands first. It stops before `known`, and at `leaves`."""
        stack = [root for root in roots if root not in known]
        seen = set(stack)
        while stack:
            position = stack.pop()
            for operand in () if position in leaves else self.nodes[position].operands:
                if operand not in seen and operand not in known:
                    seen.add(operand)
                    stack.append(operand)
        return sorted(seen)

    def is_linear(self, roots: Iterable[int]) -> bool:
        """Whether they are linear once all their conditions, steps and logic are decided."""
        for position in self.below(roots):
            op, operands, _ = self.nodes[position]
            is_constant = [self.nodes[k].op == "const" for k in operands[:2]]
            is_scaling = (op == "mul" and any(is_constant)) or (op == "div" and is_constant[1])
            if not (is_scaling or op in _PIECEWISE_LINEAR):
                return False
        return True

    def variables_in(self, roots: Iterable[int]) -> list[int]:
        nodes = (self.nodes[position] for position in self.below(roots))
        return [int(node.number) for node in nodes if node.op == "var"]
