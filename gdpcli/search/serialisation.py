"""Open nodes as plain data, for another process or a later run."""

import hashlib
from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from gdpcli.bounding.bounder import State
from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.exact.numbers import nearest
from gdpcli.lifting.forms import offset, variable_part
from gdpcli.lifting.lifted import Lifted
from gdpcli.search.frontier import Node
from gdpcli.search.presolving import presolve_box
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Restriction, Subproblem

KEPT_SUBPROBLEMS = 200  # each saves a presolve, and holds an LP


class MismatchError(Exception):
    """Presolve has not given the program that some nodes were made for."""


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """How to make a subproblem again, and what its nodes share.

    `base` has the lower bounds of the entries, then the upper ones. `legend` says which columns stand
    for a variable of the model: ``(column, variable, scale, shift)``, as ``scale * column + shift``.
    """

    restriction: Restriction | None
    fingerprint: str
    legend: list[tuple[int, int, float, float]]
    base: bytes
    hulls: list[int]
    pool: list[Cut]


class SerialisedNode(NamedTuple):
    bound: float
    depth: int
    layout: Layout
    state: State
    branches: tuple[Branch, ...]


class Serialiser:
    """For the nodes of one presolved model."""

    def __init__(self, run: Run, top: Subproblem) -> None:
        self.run = run
        self.top = top
        self.subproblems: OrderedDict[Restriction, Subproblem] = OrderedDict()

    def serialise(self, nodes: Iterable[Node]) -> list[SerialisedNode]:
        layouts: dict[Subproblem, Layout] = {}
        open_nodes = []
        for node in nodes:
            if node.subproblem not in layouts:
                layouts[node.subproblem] = layout_of(node.subproblem)
                self.keep(node.subproblem)
            layout = layouts[node.subproblem]
            open_nodes.append(SerialisedNode(node.bound, node.depth, layout, node.state, node.branches))
        return open_nodes

    def keep(self, subproblem: Subproblem) -> None:
        if subproblem.restriction is not None:
            self.subproblems[subproblem.restriction] = subproblem
            self.subproblems.move_to_end(subproblem.restriction)
            if len(self.subproblems) > KEPT_SUBPROBLEMS:
                self.subproblems.popitem(last=False)

    def deserialise(self, open_nodes: Iterable[SerialisedNode]) -> list[Node]:
        """No other node of their subproblems may be open here, since each takes its layout's base."""
        subproblems: dict[Layout, Subproblem] = {}
        nodes = []
        for bound, depth, layout, state, branches in open_nodes:
            if layout not in subproblems:
                subproblems[layout] = self.subproblem_for(layout)
            basis = state.basis or bytes(subproblems[layout].bounder.matrix.basis)
            nodes.append(Node(subproblems[layout], state._replace(basis=basis), bound, depth, branches))
        return nodes

    def subproblem_for(self, layout: Layout) -> Subproblem:
        subproblem = self.made_by(layout.restriction)
        if fingerprint(subproblem.bounder.lifted) != layout.fingerprint:
            raise MismatchError
        self.keep(subproblem)
        bounder, base = subproblem.bounder, memoryview(layout.base).cast("d")
        memoryview(bounder.box.base_lower)[:] = base[: len(base) // 2]
        memoryview(bounder.box.base_upper)[:] = base[len(base) // 2 :]
        for choice, hull in enumerate(layout.hulls):
            bounder.relaxation.wants_hull[choice] = hull
        bounder.relaxation.pool = layout.pool
        return subproblem

    def made_by(self, restriction: Restriction | None) -> Subproblem:
        if restriction is None or restriction in self.subproblems:
            return self.subproblems[restriction] if restriction else self.top
        parent = self.made_by(restriction.parent)
        fits = len(restriction.bounds) == 16 * parent.bounder.lifted.columns
        if (subproblem := presolve_box(parent.bounder, restriction, self.run) if fits else None) is None:
            raise MismatchError
        return subproblem


def layout_of(subproblem: Subproblem) -> Layout:
    bounder = subproblem.bounder
    legend = [
        (column, variable, nearest(scale), nearest(offset(form)))
        for variable, form in enumerate(bounder.program.variables)
        if len(terms := variable_part(form)) == 1
        for column, scale in terms.items()
    ]
    base = bytes(bounder.box.base_lower) + bytes(bounder.box.base_upper)
    hulls, pool = list(bounder.relaxation.wants_hull), bounder.relaxation.pool
    return Layout(subproblem.restriction, fingerprint(subproblem.bounder.lifted), legend, base, hulls, pool)


def fingerprint(lifted: Lifted) -> str:
    """Equal for two programs in which each entry of a box means the same."""
    rows = (lifted.row_start, lifted.row_column, lifted.row_value, lifted.row_lower)
    operations = (lifted.definition, lifted.operand, lifted.scale, lifted.shift)
    scopes = (lifted.indicator, lifted.owner, lifted.column_of)
    arrays: tuple[Any, ...] = rows + operations + scopes
    digest = hashlib.sha256(b"".join(map(bytes, arrays)))
    digest.update(repr(([each.key for each in lifted.operators], lifted.program.variables)).encode())
    return digest.hexdigest()
