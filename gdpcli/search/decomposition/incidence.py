"""The incidence graph of a program: which columns each of its constraints holds together."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT, Choice, Row
from gdpcli.lifting.symmetry.breaking import SYMMETRY
from gdpcli.search.serialisation import fingerprint


class Constraint(NamedTuple):
    """What a block has whole or not at all: a row, a column's definition, or a choice with its terms.

    `columns` are those of the root scope that it uses, and `defined` those that it gives a meaning: the
    result of a definition, or the indicators and the local columns of a choice.
    """

    columns: list[int]
    rows: list[Row]
    defined: list[int]
    scopes: list[int]
    choices: list[Choice]

    def is_row(self) -> bool:
        return not self.defined


class Incidence:
    """`uses` has the constraints of each column. A constraint's `weight` counts what makes it hard.

    That is its integers and its nonconvex operations. Rows that only break a symmetry are left out, as they
    would tie like blocks together.
    """

    def __init__(self, bounder: Bounder) -> None:
        self.program = program = bounder.program
        self.lower, self.upper = list(bounder.box.base_lower), list(bounder.box.base_upper)
        self.constraints = _constraints(bounder)
        self.uses: list[list[int]] = [[] for _ in program.columns]
        self.definer: dict[int, int] = {}
        for number, constraint in enumerate(self.constraints):
            for j in constraint.columns:
                self.uses[j].append(number)
            self.definer.update(dict.fromkeys(constraint.defined, number))
        self.weight = [0] * len(self.constraints)
        for j in (*bounder.undecided(), *(bounder.lifted.result[k] for k in bounder.nonconvex())):
            if j in self.definer or self.uses[j]:
                self.weight[self.definer[j] if j in self.definer else self.uses[j][0]] += 1
        self.size = [
            len(each.columns) + len(each.defined) + sum(len(row.form) for row in each.rows if row.scope)
            for each in self.constraints
        ]
        self.nonzeros = sum(self.size)
        self.housed: list[int] = []
        self.lifted = bounder.lifted

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.lifted)

    def house(self, column: int) -> None:
        """Give a column a constraint of its own, which demands nothing."""
        self.housed.append(column)
        self.uses[column].append(len(self.constraints))
        self.constraints.append(Constraint([column], [], [column], [], []))
        self.weight.append(0)
        self.size.append(1)

    def columns_of(self, constraints: Iterable[int]) -> set[int]:
        return {j for k in constraints for j in self.constraints[k].columns}

    def weight_of(self, constraints: Iterable[int]) -> int:
        return sum(map(self.weight.__getitem__, constraints))

    def weight_for(self, nonzeros: float) -> float:
        """That of a typical piece of some size."""
        return nonzeros * sum(self.weight) / self.nonzeros

    def size_of(self, constraints: Iterable[int]) -> int:
        return sum(map(self.size.__getitem__, constraints))


def _constraints(bounder: Bounder) -> list[Constraint]:
    program = bounder.program
    columns, live = program.columns, program.live()
    found, of_scope = _choices(bounder)
    for row in program.rows:
        if row.scope != ROOT:
            of_scope[row.scope].rows.append(row)
        elif row.source != SYMMETRY:
            found.append(Constraint([], [row], [], [], []))
    for j, column in enumerate(columns):
        if live[j] and column.scope != ROOT:
            of_scope[column.scope].defined.append(j)
        elif live[j] and column.definition is not None:
            found.append(Constraint([], [], [j], [], []))
    for constraint in found:
        used = {j for row in constraint.rows for j in row.form}
        for j in constraint.defined:
            used.update((j, *columns[j].operands()))
        constraint.columns.extend(sorted(j for j in used if j != ONE and columns[j].scope == ROOT))
    return found


def _choices(bounder: Bounder) -> tuple[list[Constraint], dict[int, Constraint]]:
    """One for each choice of the root, and for each scope the one that it lies in."""
    program, lifted = bounder.program, bounder.lifted
    found, of_scope = [], {}
    for choice in program.choices:
        if choice.parent == ROOT and choice.terms:
            scopes = [scope for term in choice.terms for scope in range(term, lifted.scope_end[term])]
            found.append(Constraint([], [], [lifted.indicator[scope] for scope in scopes], scopes, []))
            of_scope.update(dict.fromkeys(scopes, found[-1]))
    for choice in program.choices:
        if choice.terms:
            of_scope[choice.terms[0]].choices.append(choice)
    return found, of_scope
