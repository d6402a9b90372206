"""From an MPS or LP file to a `Model`."""

import math
from collections.abc import Iterator
from pathlib import Path

from gdpcli.limits import Limits, paused_collection
from gdpcli.lp.files import ReadColumn, ReadModel
from gdpcli.model.constants import times
from gdpcli.model.graph import EITHER
from gdpcli.model.problem import Constraint, Model, Proposition, Variable
from gdpcli.reading import ceilings
from gdpcli.reading.building.formulas import Formulas
from gdpcli.reading.files import load_file
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.linear.lp import read_lp
from gdpcli.reading.linear.mps import read_mps
from gdpcli.reading.linear.screening import MARK, Screen

_INFINITE = "a number of 1e20 or more counts as infinite"


def linear_model(file: str, findings: Findings, limits: Limits) -> Model:
    path = Path(file[:-3] if file.lower().endswith(".gz") else file)
    screen = Screen(load_file(Path(file), findings), findings, limits)
    with paused_collection():
        read = read_lp(screen) if path.name.lower().endswith(".lp") else read_mps(screen)
        if not read.columns:
            raise Fault("the file has no variables", node=screen.at())
        if max(len(read.columns), len(read.rows)) > ceilings.INSTANCES:
            cause = f"the model has more than the limit of {ceilings.INSTANCES:,} variables or constraints"
            raise TooLarge(cause, node=screen.at())
        return _Builder(screen, read).model(path.stem)


class _Builder:
    def __init__(self, screen: Screen, read: ReadModel) -> None:
        self.screen, self.read, self.graph = screen, read, Formulas()
        self.columns = [column for column in read.columns if MARK not in column.name]
        nodes = {column.name: self.graph.variable(k) for k, column in enumerate(self.columns)}
        self.nodes = [nodes.get(column.name.partition(MARK)[0], self.graph.one) for column in read.columns]
        """For each column that was read: its variable, or 1 for the alias of a constant."""

    def model(self, name: str) -> Model:
        variables = [self.variable(column) for column in self.columns]
        constraints = (*self.graph.uncross(variables), *self.constraints())
        root = self.graph.scope(constraints, list(self.semicontinuities()))
        return Model(name, self.graph, tuple(variables), root, self.objective(), self.read.maximize)

    def variable(self, column: ReadColumn) -> Variable:
        name, lower, upper = column.name, column.lower, column.upper
        node = self.screen.columns.get(name) or self.screen.at()
        if lower == math.inf or upper == -math.inf:
            raise Fault(f"an infinite bound leaves {name} no value", _INFINITE, node=node)
        if lower > upper:
            cause = f"the upper bound of {name}, {upper:.15g}, is below its lower bound, {lower:.15g}"
            self.screen.findings.caution(Fault(cause, "a lower bound is 0 unless it is given", node=node))
        if column.is_semi:
            lower, upper = min(lower, 0.0), max(upper, 0.0)
        return Variable(
            name, lower, upper, "integer" if column.is_integer else "continuous", None, node.place
        )

    def constraints(self) -> Iterator[Constraint]:
        terms: list[list[tuple[float, int]]] = [[] for _ in self.read.rows]
        for column, x in zip(self.read.columns, self.nodes, strict=True):
            for row, a in column.entries:
                terms[row].append((self.finite(a, column), x))
        for (name, lower, upper), own in zip(self.read.rows, terms, strict=True):
            self.screen.limits.check()
            node = self.screen.rows.get(name) or self.screen.at()
            if not (lower < math.inf and upper > -math.inf):
                raise Fault(f"an infinite side leaves {name} no solution", _INFINITE, node=node)
            yield from self.graph.between(name, lower, self.graph.weighted(own), upper, node.place)

    def objective(self) -> int:
        graph, read = self.graph, self.read
        terms = [(self.finite(c.cost, c), x) for c, x in zip(read.columns, self.nodes, strict=True) if c.cost]
        for i, j, q in read.hessian:
            x, y = sorted((self.nodes[i], self.nodes[j]))
            product = graph.build("pow", (x, graph.constant(2))) if x == y else graph.build("mul", (x, y))
            terms.append((self.finite(times(0.5, q) if i == j else q, read.columns[j]), product))
        if not math.isfinite(read.offset):
            raise Fault("the objective's constant is infinite", node=self.screen.at())
        return graph.weighted([*terms, (read.offset, graph.one)])

    def finite(self, a: float, column: ReadColumn) -> float:
        if math.isfinite(a):
            return a
        name = column.name.partition(MARK)[0]
        cause = f"a coefficient of {name} is infinite" if name else "a constant is infinite"
        raise Fault(cause, node=self.screen.columns.get(name) or self.screen.at())

    def semicontinuities(self) -> Iterator[Proposition]:
        """Such a variable is 0 or within its bounds. It has those already on the side away from 0."""
        graph = self.graph
        for index, column in enumerate(self.columns):
            if column.is_semi and not column.lower <= 0 <= column.upper:
                x, zero = graph.variable(index), graph.constant(0)
                off, on, end = ("le", "ge", column.lower) if column.lower > 0 else ("ge", "le", column.upper)
                sides = [
                    graph.build(off, (x, zero), EITHER),
                    graph.build(on, (x, graph.constant(end)), EITHER),
                ]
                place = (self.screen.columns.get(column.name) or self.screen.at()).place
                yield Proposition(f"the bounds of {column.name}", graph.build("or", sides), place)
