"""The body of a .nl file: segments in any order, each of which begins with a letter."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gdpcli.errors import Place
from gdpcli.exchange.formats.nl_expressions import Expressions
from gdpcli.exchange.formats.nl_lines import WRITE_AGAIN, Header, Lines
from gdpcli.exchange.formulas import Formulas

_AS_DISJUNCTION = "write it with binary variables, or as a disjunction in a problem file"
_SOS_SUFFIXES = ("sos", "sosno")
_COMPLEMENTARY = 5


@dataclass(slots=True)
class Function:
    """A constraint's body or an objective: a formula, plus multiples of variables."""

    formula: int | None = None
    linear: list[tuple[float, int]] | None = None
    place: Place | None = None
    maximize: bool = False


@dataclass(frozen=True, slots=True)
class Bounds:
    lower: float
    upper: float
    place: Place


@dataclass(slots=True)
class Content:
    constraints: list[Function]
    objectives: list[Function]
    sides: list[Bounds] = field(default_factory=list)
    bounds: list[Bounds] = field(default_factory=list)
    starts: dict[int, float] = field(default_factory=dict)


class Segments:
    def __init__(self, lines: Lines, header: Header, graph: Formulas, row_names: Sequence[str]) -> None:
        """`row_names` are those of the constraints, and then of the objectives."""
        self.lines = lines
        self.header = header
        self.graph = graph
        self.names = row_names
        self.expressions = Expressions(lines, header, graph)
        constraints = [Function() for _ in range(header.constraints)]
        self.content = Content(constraints, [Function() for _ in range(header.objectives)])

    def read(self) -> Content:
        while not self.lines.finished:
            self._segment(self.lines.keyed())
        if lack := next(self._lacks(), None):
            raise self.lines.fault(f"the file {lack}", WRITE_AGAIN)
        return self.content

    def _segment(self, letter: str) -> None:
        lines, header, content = self.lines, self.header, self.content
        match letter:
            case "C" | "O":
                self._formula(objective=letter == "O")
            case "J" | "G":
                self._linear_part(objective=letter == "G")
            case "V":
                self._defined_variable()
            case "r" if not content.sides:
                content.sides = [self._bounds(self.names[index]) for index in range(header.constraints)]
            case "b" if not content.bounds:
                content.bounds = [self._bounds(None) for _ in range(header.variables)]
            case "x":
                for _ in self._entries(0):
                    index = lines.whole(0, "a variable's number", header.variables)
                    content.starts[index] = lines.real(1, "a start")
            case "d" | "k":  # dual starts, and the lengths of the Jacobian's columns
                for _ in self._entries(0):
                    lines.real(0, "a number")
            case "S":
                self._suffix()
            case "F":
                name = " ".join(lines.fields[3:4])
                self.expressions.functions[lines.whole(0, "a function's number")] = name
            case "L":
                raise lines.fault("logical constraints are not supported in a .nl file", _AS_DISJUNCTION)
            case _:
                raise lines.fault("expected a new segment here, such as C, O, J or G", WRITE_AGAIN)

    def _function(self, objective: bool) -> tuple[Function, str]:
        functions = self.content.objectives if objective else self.content.constraints
        what = "an objective's number" if objective else "a constraint's number"
        index = self.lines.whole(0, what, len(functions))
        return functions[index], self.names[index + objective * self.header.constraints]

    def _formula(self, *, objective: bool) -> None:
        function, name = self._function(objective)
        if function.formula is not None:
            raise self.lines.fault(f"{name} has a formula already", WRITE_AGAIN)
        function.place = self.lines.place
        function.maximize = objective and self.lines.whole(1, "the objective's sense") != 0
        function.formula = self.expressions.read(name)

    def _linear_part(self, *, objective: bool) -> None:
        function, name = self._function(objective)
        if function.linear is not None:
            raise self.lines.fault(f"{name} has a linear part already", WRITE_AGAIN)
        function.linear = self._terms()

    def _defined_variable(self) -> None:
        first, defined = self.header.variables, self.expressions.defined
        index = self.lines.whole(0, "a variable's number", first + self.header.defined_variables)
        if index < first or index in defined:
            raise self.lines.fault(f"the variable {index} exists already", WRITE_AGAIN, 0)
        linear = self._terms()
        formula = self.expressions.read(f"the defined variable {index}")
        defined[index] = whole_formula(self.graph, Function(formula, linear))

    def _terms(self) -> list[tuple[float, int]]:
        return [(self.lines.real(1, "a coefficient"), self.expressions.variable(0)) for _ in self._entries(1)]

    def _entries(self, count_field: int) -> Iterator[None]:
        """Advances to each line of a list, whose length the present line gives."""
        for _ in range(self.lines.whole(count_field, "the number of entries")):
            self.lines.advance()
            yield

    def _bounds(self, constraint: str | None) -> Bounds:
        """The kinds, from 0, are: both bounds, upper, lower, none, and equal."""
        lines = self.lines
        lines.advance()
        kind = lines.whole(0, "the kind of bounds", _COMPLEMENTARY + bool(constraint))
        if kind == _COMPLEMENTARY:
            cause = f"{constraint} is a complementarity condition, which is not supported"
            raise lines.fault(cause, _AS_DISJUNCTION)
        if kind == 4:
            return Bounds(value := lines.real(1, "a value"), value, lines.place)
        lower = lines.real(1, "a lower bound", infinite=-math.inf) if kind in (0, 2) else -math.inf
        upper = lines.real(2 - kind, "an upper bound", infinite=math.inf) if kind in (0, 1) else math.inf
        return Bounds(lower, upper, lines.place)

    def _suffix(self) -> None:
        """Suffixes are hints to a solver, but for those that state special ordered sets."""
        if any(name in self.lines.fields[2:3] for name in _SOS_SUFFIXES):
            raise self.lines.fault("special ordered sets (SOS) are not supported", _AS_DISJUNCTION, 2)
        for _ in self._entries(1):
            self.lines.whole(0, "an index")

    def _lacks(self) -> Iterator[str]:
        """The header's counts show when a file is cut between two segments."""
        header, content = self.header, self.content
        for function, name in zip([*content.constraints, *content.objectives], self.names, strict=True):
            if function.formula is None:
                yield f"has no formula for {name}"
        if len(content.sides) < header.constraints:
            yield "has no sides for its constraints"
        if len(content.bounds) < header.variables:
            yield "has no bounds for its variables"
        for kind, functions, stated in (
            ("constraints", content.constraints, header.jacobian_entries),
            ("objectives", content.objectives, header.gradient_entries),
        ):
            if (found := sum(len(function.linear or ()) for function in functions)) != stated:
                yield f"has {found:,} coefficients in its {kind}, and its header says {stated:,}"


def whole_formula(graph: Formulas, function: Function) -> int:
    """One flat sum, so that the tolerance of a constraint is scaled by its largest term."""
    assert function.formula is not None
    node = graph.nodes[function.formula]
    parts = node.operands if node.op == "sum" else (function.formula,)
    linear = [term for term in function.linear or () if term[0]]
    return graph.weighted([(1.0, part) for part in parts] + linear)
