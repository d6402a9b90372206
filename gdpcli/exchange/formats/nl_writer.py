"""A MINLP as AMPL's text .nl file, with the names for the .col and .row files beside it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from gdpcli.errors import ProblemError, harmless
from gdpcli.exchange.formats.spelling import Names, number
from gdpcli.exchange.minlp.common import in_common_operators
from gdpcli.exchange.minlp.problem import Minlp, Sum
from gdpcli.model.problem import Variable
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading.building.formulas import Formulas
from gdpcli.reading.nl.operators import CODES

_SIDE_KINDS = {"<=": 1, ">=": 2, "==": 4}
_LONGEST_REPEATED = 100
"""A shared formula of more symbols than this is written once, as a defined variable."""


def nl_files(minlp: Minlp) -> dict[str, Iterable[str]]:
    """The lines of each file, by its suffix."""
    writer = _Writer(minlp)
    return {".nl": writer.lines(), ".col": writer.column_names, ".row": writer.row_names}


class _Writer:
    """The format fixes an order: nonlinear constraints and variables first, and integers last in a block."""

    def __init__(self, minlp: Minlp) -> None:
        self.minlp = minlp
        self.graph = graph = minlp.graph
        self.rows = sorted(minlp.rows, key=lambda row: not minlp.nonlinear(row.body))
        goal = minlp.nonlinear(minlp.objective) | {graph.one: minlp.constant(minlp.objective)}
        parts = [*(minlp.nonlinear(row.body) for row in self.rows), goal]
        *self.formulas, self.goal = roots = in_common_operators(minlp, [*map(minlp.formula, parts)])
        self.in_rows, self.in_goal = set(graph.below(self.formulas)), set(graph.below((self.goal,)))

        for op in (graph.nodes[node].op for node in self.in_rows | self.in_goal):
            if op in FUNCTIONS and op not in CODES:
                raise ProblemError(f"a .nl file has no {op}; export to .yaml or .json, or approximate it")

        self.blocks = [self._block(index) for index in range(len(minlp.variables))]
        self.order = sorted(range(len(self.blocks)), key=self.blocks.__getitem__)
        self.defined = sorted(_worth_defining(graph, roots), key=self._use)
        self.columns = {index: column for column, index in enumerate(self.order)}
        self.numbers = {node: n for n, node in enumerate([*map(graph.variable, self.order), *self.defined])}

        self.jacobian = [self._entries(row.body) for row in self.rows]
        self.gradient = self._entries(minlp.objective)
        names = Names(_one_line).all([variable.name for variable in minlp.variables])
        self.column_names = [names[index] for index in self.order]
        self.row_names = Names(_one_line).all([*(row.name for row in self.rows), "objective"])

    def _use(self, node: int) -> int:
        """Whose formulas hold a node: constraints' and the objective's (0), either's (1, 2), or none (3)."""
        return 2 * (node not in self.in_rows) + (node not in self.in_goal)

    def _block(self, index: int) -> tuple[int, int]:
        """A variable's use, and whether it is continuous (0), a linear binary (1) or another integer (2)."""
        variable, use = self.minlp.variables[index], self._use(self.graph.variable(index))
        if variable.kind == "continuous":
            return use, 0
        return use, 1 if use == 3 and (variable.lower, variable.upper) == (0, 1) else 2

    def _entries(self, body: Sum) -> list[tuple[int, float]]:
        """A variable of the nonlinear part is listed too, if only with 0."""
        entries = dict.fromkeys(self.graph.variables_in(self.minlp.nonlinear(body)), 0.0)
        entries |= self.minlp.linear(body)
        return sorted((self.columns[index], a) for index, a in entries.items())

    def lines(self) -> Iterator[str]:
        yield from self._header()
        for node in self.defined:
            yield f"V{self.numbers[node]} 0 0"
            yield from self._prefix(node, defining=True)
        for index, formula in enumerate(self.formulas):
            yield f"C{index}"
            yield from self._prefix(formula)
        yield f"O0 {int(self.minlp.maximize)}"
        yield from self._prefix(self.goal)
        yield from self._bounds()
        yield from self._linear_parts()

    def _header(self) -> Iterator[str]:
        blocks, uses = Counter(self.blocks), Counter(use for use, _ in self.blocks)
        shared = Counter(map(self._use, self.defined))
        in_rows = uses[0] + uses[1]
        in_goal = in_rows + uses[2] if uses[2] else uses[0]
        equations = sum(row.relation == "==" for row in self.rows)
        nonlinear = [self.graph.value(formula) is None for formula in (*self.formulas, self.goal)]
        names = self.row_names, self.column_names
        longest = [max((len(name.encode()) for name in each), default=0) for each in names]
        yield f"g3 1 1 0\t# problem {_one_line(self.minlp.name)[:40]}"
        for counts, meaning in (
            (
                (len(self.order), len(self.rows), 1, 0, equations),
                "vars, constraints, objectives, ranges, eqns",
            ),
            ((sum(nonlinear[:-1]), int(nonlinear[-1])), "nonlinear constraints, objectives"),
            ((0, 0), "network constraints: nonlinear, linear"),
            ((in_rows, in_goal, uses[0]), "nonlinear vars in constraints, objectives, both"),
            ((0, 0, 0, 0), "linear network variables; functions; arith, flags"),
            (
                (blocks[3, 1], blocks[3, 2], blocks[0, 2], blocks[1, 2], blocks[2, 2]),
                "discrete variables: binary, integer, nonlinear (b,c,o)",
            ),
            ((sum(map(len, self.jacobian)), len(self.gradient)), "nonzeros in Jacobian, gradients"),
            (longest, "max name lengths: constraints, variables"),
            ((shared[0], shared[1], shared[2], 0, 0), "common exprs: b,c,o,c1,o1"),
        ):
            yield f" {' '.join(map(str, counts))}\t# {meaning}"

    def _bounds(self) -> Iterator[str]:
        variables = [self.minlp.variables[index] for index in self.order]
        starts = [f"{n} {number(each.start)}" for n, each in enumerate(variables) if each.start is not None]
        yield from (f"x{len(starts)}", *starts) if starts else ()
        if self.rows:
            yield "r"
        for row in self.rows:
            yield f"{_SIDE_KINDS[row.relation]} {number(-self.minlp.constant(row.body))}"
        yield "b"
        yield from map(_bounds_line, variables)

    def _linear_parts(self) -> Iterator[str]:
        heights = Counter(column for entries in self.jacobian for column, _ in entries)
        yield f"k{len(self.order) - 1}"
        yield from map(str, accumulate(heights[column] for column in range(len(self.order) - 1)))
        parts = [*((f"J{k}", entries) for k, entries in enumerate(self.jacobian)), ("G0", self.gradient)]
        for title, entries in parts:
            if entries:
                yield f"{title} {len(entries)}"
                yield from (f"{column} {number(a)}" for column, a in entries)

    def _prefix(self, formula: int, *, defining: bool = False) -> Iterator[str]:
        stack = [formula]
        while stack:
            node = stack.pop()
            op, operands, value = self.graph.nodes[node]
            if op == "const":
                yield f"n{number(value)}"
            elif node in self.numbers and not (defining and node == formula):
                yield f"v{self.numbers[node]}"
            else:
                op = "add" if op == "sum" and len(operands) == 2 else op  # a list needs three
                yield f"o{CODES[op]}\n{len(operands)}" if op == "sum" else f"o{CODES[op]}"
                stack += reversed(operands)


def _bounds_line(variable: Variable) -> str:
    lower, upper = variable.lower, variable.upper
    if lower == upper:
        return f"4 {number(lower)}"
    kind = 2 * math.isinf(upper) + math.isinf(lower)
    return " ".join([str(kind), *(number(bound) for bound in (lower, upper) if math.isfinite(bound))])


def _one_line(name: str) -> str:
    return harmless(name).strip() or "_"


def _worth_defining(graph: Formulas, roots: Sequence[int]) -> Iterator[int]:
    """A formula is written as a tree, which can be exponentially larger than its graph."""
    nodes = graph.below(roots)
    users = Counter([*roots, *(operand for node in nodes for operand in graph.nodes[node].operands)])
    sizes: dict[int, int] = {}
    for node in nodes:
        sizes[node] = 1 + sum(sizes[operand] for operand in graph.nodes[node].operands)
        if users[node] > 1 and sizes[node] > _LONGEST_REPEATED:
            sizes[node] = 1
            yield node
