"""Finds the blocks that are left when a few long rows are taken out, and makes a program of each."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.rationals import UNIT, binary
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.program import ROOT, Choice, Column, Disjunct, Operation, Program, Row
from gdpcli.lifting.symmetry.breaking import SYMMETRY
from gdpcli.model.components import components

MOST_LINKS = 6  # rows; each is one more dimension in which a block's hull must be found
FEWEST_HARD = 2  # integers and nonconvex operations in a block; the LP has the hull of one
LARGEST_SHARE = 0.7  # of those, in one block; beyond it the block is nearly as hard as the whole


class Block(NamedTuple):
    """`forms` are its part of the objective, and of each linking row in which it has one."""

    columns: list[int]
    rows: list[Row]
    forms: list[Form]


def find_blocks(bounder: Bounder) -> list[Block]:
    """The hard ones, for the fewest linking rows that leave enough; none if the program hangs together."""
    program = bounder.program
    hard = {*bounder.undecided(), *(bounder.lifted.result[k] for k in bounder.nonconvex())}
    rows = sorted((row for row in program.rows if row.source != SYMMETRY), key=_length_at_root, reverse=True)
    most = min(MOST_LINKS, sum(_length_at_root(row) > 0 for row in rows))
    for links in range(most + 1) if _hard_groups(bounder, rows[most:], hard) else ():
        groups = _hard_groups(bounder, rows[links:], hard)
        if len(groups) > max(1, links):
            return _blocks(groups, rows[links:], [program.objective, *(row.form for row in rows[:links])])
    return []


def _length_at_root(row: Row) -> int:
    return len(row.form) if row.scope == ROOT else 0


def _hard_groups(bounder: Bounder, rows: list[Row], hard: set[int]) -> list[set[int]]:
    """The connected sets of columns that have enough hard ones; none if one has too many."""
    ties = dict(enumerate(set(tie) - {ONE} for tie in _ties(bounder, rows)))
    groups = [{j for tie in group for j in ties[tie]} for group in components(ties)]
    groups = [group for group in groups if len(group & hard) >= FEWEST_HARD]
    sizes = [len(group & hard) for group in groups]
    return groups if max(sizes, default=0) <= LARGEST_SHARE * sum(sizes) else []


def _ties(bounder: Bounder, rows: list[Row]) -> Iterator[list[int]]:
    """The columns that each row, definition and choice holds together."""
    program, indicator = bounder.program, bounder.lifted.indicator
    for row in rows:
        yield [*row.form, indicator[row.scope]]
    for index, column in enumerate(program.columns):
        if bounder.lifted.live[index]:
            yield [index, *column.operands(), indicator[column.scope]]
    for parent, terms in program.choices:
        yield [indicator[scope] for scope in (parent, *terms)]


def _blocks(groups: list[set[int]], rows: list[Row], forms: list[Form]) -> list[Block]:
    blocks = [Block(sorted(group), [], [{} for _ in forms]) for group in groups]
    block_of = {j: block for block in blocks for j in block.columns}
    for row in rows:
        if row.form and (block := block_of.get(min(row.form))):
            block.rows.append(row)
    for number, form in enumerate(forms):
        for j in form.keys() & block_of.keys():
            block_of[j].forms[number][j] = form[j]
    return [block._replace(forms=[block.forms[0], *filter(None, block.forms[1:])]) for block in blocks]


def program_of(
    block: Block, whole: Program, lower: Sequence[float], upper: Sequence[float], cost: Form
) -> Program:
    """The block alone, within a box of the whole. Its variables are its columns; 0 for those of a term."""
    columns = {j: new for new, j in enumerate([ONE, *block.columns])}
    kept = (scope for scope, (indicator, _) in enumerate(whole.scopes) if indicator in columns)
    scopes = {scope: new for new, scope in enumerate(kept)}
    program = Program([whole.columns[ONE]], objective=_renumbered(cost, columns))
    for place, j in enumerate(block.columns):
        program.columns.append(column := _moved(whole.columns[j], columns, scopes[whole.columns[j].scope]))
        program.variables.append({columns[j]: UNIT} if column.scope == ROOT else {})
        if column.definition is None:
            column.origin = itemgetter(place)
            if column.scope == ROOT:
                column.confine(binary(lower[j]), binary(upper[j]))
    program.rows = [r._replace(form=_renumbered(r.form, columns), scope=scopes[r.scope]) for r in block.rows]
    program.scopes = [
        Disjunct(columns[whole.scopes[s].indicator], scopes[whole.scopes[s].parent]) for s in scopes
    ]
    for parent, terms in whole.choices:
        if terms[0] in scopes:
            program.choices.append(Choice(scopes[parent], [scopes[term] for term in terms]))
    return program


def _renumbered(form: Form, columns: dict[int, int]) -> Form:
    return {columns[j]: a for j, a in form.items()}


def _moved(old: Column, columns: dict[int, int], scope: int) -> Column:
    definition = old.definition
    if isinstance(definition, Operation):
        x, y = (argument._replace(column=columns[argument.column]) for argument in definition[1:])
        definition = Operation(definition.operator, x, y)
    elif definition is not None:
        definition = _renumbered(definition, columns)
    new = Column(scope, old.source, definition, None, old.integer, old.lower, old.upper)
    new.confine(old.floor, old.ceiling)
    return new
