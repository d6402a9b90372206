# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""One hash-consed graph for all the formulas of a model, algebra and logic alike."""

from collections.abc import Container, Hashable, Iterable
from typing import Any, NamedTuple, Self

EITHER = 1
"""Marks a comparison whose truth does not matter where its sides are equal, as between joined branches."""

BY_VALUE = 2
"""Marks an equation that may be decided by a Boolean for each value of its integers.

One in the condition of an `if` has no mark, since stored checkpoints and proofs know it as a choice of sides.
"""

UNROUNDED = 1
"""Marks the `floor` and the `sum` in the remainder ``n - m*floor(n/m)``, which are computed exactly."""

SCALING = "scaling"

_PIECEWISE_LINEAR = frozenset(
    {"const", "var", "sum", "neg", "if", "case", "piecewise", "sign", "floor", "le", "lt", "ge", "gt", "eq"}
    | {"not", "and", "or", "xor", "implies", "iff", "exactly", "atleast", "atmost"}
    | {"element", "alldiff", "mod"}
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
    le, lt, ge, gt, eq                      2          `EITHER`, `BY_VALUE` or 0
    if                                      3          (the condition comes first)
    piecewise                               odd        (x, then the points' coordinates)
    sign, floor                             1
    mod                                     2          (integers; it has the sign of the second)
    alldiff                                 2 or more  (integers)
    element                                 odd        (an integer, then each member and its entry)
    case                                    even       the node that it stands for
    ======================================  =========  ==================================

    The solver meets no comparison, `if`, `piecewise`, `sign`, `mod`, `alldiff` or `element`: `conditions`
    turns them into Booleans and a `case`, whose operands are pairs of a Boolean and the value where that is
    true.
    """

    op: str
    operands: tuple[int, ...] = ()
    number: float = 0


_new: Any = tuple.__new__  # a named tuple's own constructor is three times as slow


class Graph:
    """Equal formulas are one node, and a node's operands always come before it."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._positions: dict[Hashable, int] = {}
        self._kinds: set[str] = set()
        self._surveyed = 0

    def add(self, op: str, operands: tuple[int, ...] = (), number: float = 0) -> int:
        if not self._positions:
            self._positions = {_key(node): position for position, node in enumerate(self.nodes)}
        node = _new(Node, (op, operands, number))
        position: int = self._positions.setdefault(
            _key(node) if type(number) is Folded else node, len(self.nodes)
        )
        if position == len(self.nodes):
            self.nodes.append(node)
        return position

    def compact(self) -> None:
        """Free the index that `add` needs. It is made again if a node is added."""
        self._positions = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _graph_of, (self.nodes,)

    def copy(self) -> Graph:
        return _graph_of(self.nodes.copy())

    def constant(self, value: float) -> int:
        return self.add("const", (), value if type(value) is Folded else float(value) + 0.0)

    def variable(self, index: int) -> int:
        return self.add("var", (), index)

    def kinds(self) -> set[str]:
        """Those of all the nodes, as `kind` names them. A large graph is walked only once."""
        for position in range(self._surveyed, len(self.nodes)):
            self._kinds.add(self.kind(position))
        self._surveyed = len(self.nodes)
        return self._kinds

    def kind(self, position: int) -> str:
        """A node's operation, or `SCALING` for a constant times something."""
        node = self.nodes[position]
        op = node.op
        return SCALING if op == "mul" and self.nodes[node.operands[0]].op == "const" else op

    def below(
        self, roots: Iterable[int], known: Container[int] = (), leaves: Container[int] = ()
    ) -> list[int]:
        """The roots and all that they rest on, operands first. It stops before `known`, and at `leaves`."""
        seen = {root for root in roots if root not in known}
        found = list(seen)
        for position in found:
            for operand in () if position in leaves else self.nodes[position].operands:
                if operand not in seen and operand not in known:
                    seen.add(operand)
                    found.append(operand)
        found.sort()
        return found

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
        nodes = [self.nodes[position] for position in self.below(roots)]
        return [int(node.number) for node in nodes if node.op == "var"]


def _key(node: Node) -> Hashable:
    number = node.number
    return (node, number.exact, number.stepwise) if type(number) is Folded else node


def _graph_of(nodes: list[Node]) -> Graph:
    graph = Graph()
    graph.nodes = nodes
    return graph
