"""Makes a program of some of another's constraints."""

from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import UNIT, binary
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.program import ROOT, Choice, Column, Disjunct, Operation, Program, Row
from gdpcli.search.decomposition.incidence import Incidence

ROUNDING = 1e-13  # of a fixed column's term; the point that it comes from meets its rows no better

type Values = dict[int, float]
type Box = Mapping[int, tuple[float, float]]


class Block:
    """Some constraints, with the `columns` that they use, but for those that are defined within a term.

    A column whose definition or choice lies outside is a free one here, so a block is a relaxation.
    """

    def __init__(self, graph: Incidence, constraints: Iterable[int], more: Iterable[int] = ()) -> None:
        """It may have `more` columns than its constraints use."""
        self.graph, self.constraints = graph, sorted(constraints)
        whole = graph.program.columns
        self.defined = {j for k in self.constraints for j in graph.constraints[k].defined}
        free = (j for j in self.defined if whole[j].definition is None)
        self.columns = sorted(graph.columns_of(self.constraints).union(free, more))

    def program(
        self,
        cost: Form,
        box: Box,
        fixed: Mapping[int, float],
        rows: Sequence[Row] = (),
    ) -> Program:
        """Within a box of the whole, with more rows. Its variables are the `columns`, a term's as 0."""
        whole, parts = self.graph.program, [self.graph.constraints[k] for k in self.constraints]
        columns = {j: new for new, j in enumerate(sorted({ONE, *self.columns, *self.defined}))}
        scopes = {s: new for new, s in enumerate(sorted([ROOT, *(s for part in parts for s in part.scopes)]))}
        program = Program([whole.columns[ONE]], _renumbered(cost, columns))
        for j in list(columns)[1:]:
            old = whole.columns[j]
            program.columns.append(new := _moved(old, columns, scopes[old.scope], j in self.defined))
            if old.scope == ROOT:
                new.lower, new.upper = self.graph.lower[j], self.graph.upper[j]
        for place, j in enumerate(self.columns):
            column = program.columns[columns[j]]
            program.variables.append({columns[j]: UNIT} if column.scope == ROOT else {})
            if column.definition is None:
                column.origin = itemgetter(place)
            if j in fixed:
                _fix(column, fixed[j])
            elif j in box:
                column.confine(*map(binary, box[j]))
            if column.definition is None and column.scope == ROOT:
                column.confine(binary(column.lower), binary(column.upper))
        for row in (*(row for part in parts for row in part.rows), *rows):
            error = row.error + binary(_rounding(row.form, fixed, whole)) if fixed else row.error
            form = _renumbered(row.form, columns)
            program.rows.append(Row(form, row.lower, row.upper, scopes[row.scope], error, row.source))
        program.scopes = [Disjunct(columns[whole.scopes[s][0]], scopes[whole.scopes[s][1]]) for s in scopes]
        for parent, terms in (choice for part in parts for choice in part.choices):
            program.choices.append(Choice(scopes[parent], [scopes[term] for term in terms]))
        return program


def _renumbered(form: Form, columns: dict[int, int]) -> Form:
    return {columns[j]: a for j, a in form.items()}


def _moved(old: Column, columns: dict[int, int], scope: int, is_defined: bool) -> Column:
    definition = old.definition if is_defined else None
    if isinstance(definition, Operation):
        operator, x, y = definition
        definition = Operation(operator, *(each._replace(column=columns[each.column]) for each in (x, y)))
    elif definition is not None:
        definition = _renumbered(definition, columns)
    new = Column(scope, old.source, definition, None, old.integer, old.lower, old.upper)
    new.floor, new.ceiling, new.start = old.floor, old.ceiling, old.start
    return new


def _fix(column: Column, value: float) -> None:
    room = 0.0 if column.definition is None else ROUNDING * abs(value)
    column.lower, column.upper = value - room, value + room
    column.floor, column.ceiling = binary(column.lower), binary(column.upper)


def _rounding(form: Form, fixed: Mapping[int, float], whole: Program) -> float:
    terms = (nearest(a) * fixed[j] for j, a in form.items() if j in fixed and not whole.columns[j].integer)
    return ROUNDING * sum(map(abs, terms))
