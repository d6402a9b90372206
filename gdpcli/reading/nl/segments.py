"""The body of a .nl file: segments in any order, each of which begins with a letter."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

from gdpcli.errors import Place
from gdpcli.reading.building.formulas import Formulas
from gdpcli.reading.nl.expressions import Expressions
from gdpcli.reading.nl.lines import WRITE_AGAIN, Header, Lines

_SOS_SUFFIXES = ("sos", "sosref", "sosno", "ref")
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
    """A constraint that `complements` a variable has none of its own."""

    lower: float
    upper: float
    place: Place
    complements: int | None = None


@dataclass(slots=True)
class Content:
    constraints: list[Function]
    objectives: list[Function]
    logical: list[Function]
    suffixes: dict[str, dict[int, float]] = field(default_factory=dict)
    """Those of variables that state special ordered sets."""
    sides: list[Bounds] = field(default_factory=list)
    bounds: list[Bounds] = field(default_factory=list)
    starts: dict[int, float] = field(default_factory=dict)


class Segments:
    def __init__(
        self,
        lines: Lines,
        header: Header,
        graph: Formulas,
        row_names: Sequence[str],
        nonbinary: Container[int],
    ) -> None:
        """`row_names` are those of the constraints, the logical ones, and the objectives."""
        self.lines = lines
        self.header = header
        self.graph = graph
        self.names = row_names
        self.expressions = Expressions(lines, header, graph, nonbinary)
        counts = header.constraints, header.objectives, header.logical
        constraints, objectives, logical = ([Function() for _ in range(count)] for count in counts)
        self.content = Content(constraints, objectives, logical)

    def read(self) -> Content:
        while not self.lines.finished:
            self._segment(self.lines.keyed())
        if lack := next(self._lacks(), None):
            raise self.lines.fault(f"the file {lack}", WRITE_AGAIN)
        return self.content

    def _segment(self, letter: str) -> None:
        lines, header, content = self.lines, self.header, self.content
        match letter:
            case "C" | "O" | "L":
                self._formula(letter)
            case "J" | "G":
                self._linear_part(letter)
            case "V":
                self._defined_variable()
            case "r" if not content.sides:
                content.sides = [self._bounds(_COMPLEMENTARY + 1) for _ in range(header.constraints)]
            case "b" if not content.bounds:
                content.bounds = [self._bounds(_COMPLEMENTARY) for _ in range(header.variables)]
            case "x":
                for _ in self._entries(0):
                    index = lines.whole(0, "a variable's number", header.variables)
                    content.starts[index] = lines.real(1, "a start")
            case "d" | "k":  # dual starts, and the lengths of the Jacobian's columns
                for _ in self._entries(0):
                    lines.signed(0, "a number")
                    if letter == "d":
                        lines.real(1, "a start")
            case "S":
                self._suffix()
            case "F":
                number, _, _ = (lines.signed(k, "a function's number, type and arity") for k in range(3))
                self.expressions.functions[number] = lines.name(3)
            case _:
                raise lines.fault("expected a new segment here, such as C, O, J or G", WRITE_AGAIN)

    def _function(self, letter: str) -> tuple[Function, str]:
        content, first = self.content, self.header.constraints
        if letter in "OG":
            functions, first, what = content.objectives, first + self.header.logical, "an objective's number"
        else:
            functions, first = (content.logical, first) if letter == "L" else (content.constraints, 0)
            what = "a constraint's number"
        index = self.lines.whole(0, what, len(functions))
        return functions[index], self.names[first + index]

    def _formula(self, letter: str) -> None:
        function, name = self._function(letter)
        if function.formula is not None:
            raise self.lines.fault(f"{name} has a formula already", WRITE_AGAIN)
        function.place = self.lines.place
        function.maximize = letter == "O" and self.lines.whole(1, "the objective's sense") != 0
        formula = self.expressions.read(name)
        function.formula = self.expressions.truth(formula) if letter == "L" else formula

    def _linear_part(self, letter: str) -> None:
        function, name = self._function(letter)
        if function.linear is not None:
            raise self.lines.fault(f"{name} has a linear part already", WRITE_AGAIN)
        function.linear = self._terms()

    def _defined_variable(self) -> None:
        first, defined = self.header.variables, self.expressions.defined
        index = self.lines.whole(0, "a variable's number", first + self.header.defined_variables)
        if index < first or index in defined:
            raise self.lines.fault(f"the variable {index} exists already", WRITE_AGAIN, 0)
        self.lines.whole(1, "the number of entries")
        self.lines.whole(2, "the place of use")
        linear = self._terms()
        formula = self.expressions.read(f"the defined variable {index}")
        defined[index] = whole_formula(self.graph, Function(formula, linear))

    def _terms(self) -> list[tuple[float, int]]:
        pairs = [
            (self.expressions.variable(0), self.lines.real(1, "a coefficient")) for _ in self._entries(1)
        ]
        return [(a, variable) for variable, a in pairs]

    def _entries(self, count_field: int) -> Iterator[None]:
        """Advances to each line of a list, whose length the present line gives."""
        for _ in range(self.lines.whole(count_field, "the number of entries")):
            self.lines.advance()
            yield

    def _bounds(self, kinds: int) -> Bounds:
        """The kinds, from 0, are: both bounds, upper, lower, none, equal, and complementary."""
        lines = self.lines
        if (kind := lines.kind(kinds)) == _COMPLEMENTARY:
            lines.whole(1, "which bounds are finite", 4)
            if not (variable := lines.whole(2, "a variable's number", self.header.variables + 1)):
                raise lines.fault("variables count from 1 here", WRITE_AGAIN, 2)
            return Bounds(-math.inf, math.inf, lines.place, variable - 1)
        if kind == 4:
            return Bounds(value := lines.real(1, "a value"), value, lines.place)
        lower = lines.real(1, "a lower bound", infinite=-math.inf) if kind in (0, 2) else -math.inf
        upper = lines.real(2 - kind, "an upper bound", infinite=math.inf) if kind in (0, 1) else math.inf
        return Bounds(lower, upper, lines.place)

    def _suffix(self) -> None:
        """Suffixes are hints to a solver, but for those that state special ordered sets."""
        lines = self.lines
        kind, _, name = lines.whole(0, "the kind of suffix"), lines.whole(1, "a count"), lines.name(2)
        is_kept, values = kind & 3 == 0 and name in _SOS_SUFFIXES, {}
        for _ in self._entries(1):
            index = lines.whole(0, "an index", self.header.variables if is_kept else math.inf)
            values[index] = (
                lines.real(1, "a value", infinite=math.inf) if kind & 4 else lines.signed(1, "a value")
            )
        if is_kept:
            self.content.suffixes[name] = values

    def _lacks(self) -> Iterator[str]:
        """The header's counts show when a file is cut between two segments.

        Some writers count coefficients that they do not write. So too few of them are damage only if a
        linear part that is needed is missing altogether.
        """
        header, content = self.header, self.content
        for function, name in zip(
            [*content.constraints, *content.logical, *content.objectives], self.names, strict=True
        ):
            if function.formula is None:
                yield f"has no formula for {name}"
        if len(content.sides) < header.constraints:
            yield "has no sides for its constraints"
        if len(content.bounds) < header.variables:
            yield "has no bounds for its variables"
        for kind, functions, needed, stated in (
            ("constraints", content.constraints, content.constraints, header.jacobian_entries),
            ("objectives", content.objectives, content.objectives[:1], header.gradient_entries),
        ):
            found = sum(len(function.linear or ()) for function in functions)
            if found < stated and any(function.linear is None for function in needed):
                yield f"has {found:,} coefficients in its {kind}, and its header says {stated:,}"


def whole_formula(graph: Formulas, function: Function) -> int:
    """One flat sum, so that the tolerance of a constraint is scaled by its largest term."""
    assert function.formula is not None
    node = graph.nodes[function.formula]
    parts = node.operands if node.op == "sum" else (function.formula,)
    linear = [term for term in function.linear or () if term[0]]
    return graph.weighted([(1.0, part) for part in parts] + linear)
