"""CasADi expressions for a program's forms and operations, many in one call, since each call is slow."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import casadi

from gdpcli.exact.numbers import nearest
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Operation, Program


def linear(forms: Sequence[Form], columns: Sequence[Any]) -> Any:
    """The vector of the forms, given an expression for each column."""
    place: dict[int, int] = {}
    rows = [row for row, form in enumerate(forms) for _ in form]
    places = [place.setdefault(j, len(place)) for form in forms for j in form]
    values = casadi.DM([nearest(a) for form in forms for a in form.values()])
    matrix = casadi.DM.triplet(rows, places, values, len(forms), len(place))
    return casadi.densify(casadi.mtimes(matrix, stacked([columns[j] for j in place])))


def applied(family: Sequence[Operation], columns: Sequence[Any]) -> Any:
    """The vector of some operations that have one operator."""
    operator = family[0].operator
    x = linear([operation.x.form() for operation in family], columns)
    y = linear([operation.y.form() for operation in family], columns) if operator.arity == 2 else None
    return operator.symbolic(casadi, x, y)


def stacked(parts: Sequence[Any]) -> Any:
    return casadi.vcat([casadi.SX(0, 1), *parts])


def substitute(program: Program, defined: Iterable[int], columns: list[Any]) -> None:
    """Give the defined columns, in rising order, their expressions. Those of one depth are made together."""
    depths: dict[int, int] = {}
    families: dict[tuple[int, Any], list[int]] = defaultdict(list)
    for j in defined:
        column = program.columns[j]
        depths[j] = 1 + max((depths.get(k, 0) for k in column.operands()), default=0)
        families[depths[j], (operation := column.operation()) and operation.operator].append(j)
    for (_, operator), members in sorted(families.items(), key=lambda item: item[0][0]):
        definitions: list[Any] = [program.columns[j].definition for j in members]
        vector = linear(definitions, columns) if operator is None else applied(definitions, columns)
        for j, expression in zip(members, casadi.vertsplit(vector), strict=True):
            columns[j] = expression
