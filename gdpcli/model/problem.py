"""A generalized disjunctive program: a tree of scopes over one expression graph.

Every formula is the position of a node in ``Model.graph``. Sets and indices are already expanded,
and each name is the one that results show, such as ``flow[north,1]``.

Nothing here is changed once it is made. The numerous classes are not `frozen` only because that takes
three times as long to make them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gdpcli.errors import Place
from gdpcli.model.graph import Graph

Kind = Literal["continuous", "integer", "boolean"]
Relation = Literal["<=", ">=", "=="]


@dataclass(slots=True, unsafe_hash=True)
class Variable:
    """A variable or a Boolean. A binary variable is an integer within [0, 1]."""

    name: str
    lower: float
    upper: float
    kind: Kind = "continuous"
    start: float | None = None
    place: Place | None = None


@dataclass(slots=True, unsafe_hash=True)
class Constraint:
    """One comparison. The links of a chain such as ``0 <= x <= y`` share a name.

    It may be off by its `margin`, which is 0 unless the model was widened. The sides of a `strict` one may
    not be equal. A `hidden` one only says what a condition or a curve means, and has no tolerance: its sides
    are equal if rounding explains their difference, as it surely does one of at most `tie`. A `defining` one
    is hidden too, and holds wherever its sides have values. That of a floor has a `tie` that is a share.
    """

    name: str
    left: int
    relation: Relation
    right: int
    place: Place | None = None
    margin: float = 0.0
    strict: bool = False
    hidden: bool = False
    defining: bool = False
    tie: float = 0.0

    def admits(self, order: float) -> bool:
        """Whether it holds where ``left - right`` has some sign."""
        if order == 0:
            return not self.strict
        return order < 0 if self.relation == "<=" else self.relation == ">=" and order > 0


@dataclass(frozen=True, slots=True)
class Proposition:
    name: str
    formula: int
    place: Place | None = None


@dataclass(slots=True, unsafe_hash=True)
class Scope:
    """What holds together: at the root always, and in a term when the term is selected.

    The `conditional` statements are logic over comparisons. Only a model as written has any.
    """

    constraints: tuple[Constraint, ...] = ()
    logic: tuple[Proposition, ...] = ()
    disjunctions: tuple[Disjunction, ...] = ()
    conditional: tuple[Proposition, ...] = ()


@dataclass(slots=True, unsafe_hash=True)
class Term:
    """One alternative, selected when the variable `boolean` is true.

    A `negated` term (``not Y``) shares the Boolean of its one sibling, and is selected when that
    is false and the scope around them holds.
    """

    name: str
    boolean: int
    scope: Scope
    cost: int | None = None
    negated: bool = False
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Disjunction:
    """Selects exactly one term or, when not `exclusive`, at least one."""

    name: str
    terms: tuple[Term, ...]
    exclusive: bool = True
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Branching:
    """A hidden disjunction that the point decides: each of its Booleans is true where its test holds.

    `formula` is the written comparison, sign or curve, if any. At a curve's jump, two tests hold at once.
    """

    booleans: range
    tests: tuple[Scope, ...]
    formula: int | None = None


class Objective(NamedTuple):
    """One of several, named as it was typed."""

    name: str
    formula: int


class Index(NamedTuple):
    """A subscript as it was declared. `set` is None unless it runs over a named set."""

    name: str
    set: str | None = None


@dataclass(frozen=True, slots=True)
class Model:
    """`expressions` are the named formulas, and `summands` add up to the objective.

    `objectives` is empty unless there are several. The first of them is `objective` with the terms' costs.
    `sequences` are the sets whose order the formulas use. `indices` are by the names without subscripts.

    Where conditions have become disjunctions, `original` is the model before. Its variables come first.
    Each of the `branchings` rests only on earlier ones.
    """

    name: str
    graph: Graph
    variables: tuple[Variable, ...]
    root: Scope
    objective: int
    maximize: bool = False
    description: str = ""
    expressions: tuple[tuple[str, int], ...] = ()
    summands: tuple[tuple[str, int], ...] = ()
    sequences: tuple[tuple[str, ...], ...] = ()
    original: Model | None = None
    branchings: tuple[Branching, ...] = ()
    objectives: tuple[Objective, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)
    indices: Mapping[str, tuple[Index, ...]] = field(default_factory=dict, compare=False)
    objective_place: Place | None = None
    expression_places: tuple[tuple[str, Place], ...] = ()
    """By the names without their subscripts."""

    @property
    def written(self) -> Model:
        """What the user is told of."""
        return self.original or self

    @property
    def curves(self) -> dict[int, list[range]]:
        """For each written curve, the Booleans of its pieces in each scope that has it."""
        found: dict[int, list[range]] = {}
        for each in self.branchings:
            if each.formula is not None and self.graph.nodes[each.formula].op == "piecewise":
                found.setdefault(each.formula, []).append(each.booleans)
        return found

    @property
    def sign(self) -> int:
        """The factor that turns the user's objective into one to minimise, and back."""
        return -1 if self.maximize else 1

    def scopes(self) -> Iterator[Scope]:
        """Every scope in the order of the file, a parent before its terms."""
        stack = [self.root]
        while stack:
            scope = stack.pop()
            yield scope
            terms = [term for choice in scope.disjunctions for term in choice.terms]
            stack.extend(term.scope for term in reversed(terms))
