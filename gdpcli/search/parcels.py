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
from gdpcli.search.frontier import Node
from gdpcli.search.part import Part, Recipe, specialise
from gdpcli.search.run import Run

KEPT_PARTS = 200


class MismatchError(Exception):
    """Presolve has not given the program that some nodes were made for."""


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """How to make a part again, and what its nodes share.

    `base` has the lower bounds of the entries, then the upper ones. `legend` says which columns stand
    for a variable of the model: ``(column, variable, scale, shift)``, as ``scale * column + shift``.
    """

    recipe: Recipe | None
    fingerprint: str
    legend: list[tuple[int, int, float, float]]
    base: bytes
    hulls: list[int]
    pool: list[Cut]


class Parcel(NamedTuple):
    bound: float
    depth: int
    layout: Layout
    state: State
    branches: tuple[Branch, ...]


class Packer:
    """Turns nodes into parcels and back, for one presolved model."""

    def __init__(self, run: Run, top: Part) -> None:
        self.run = run
        self.top = top
        self.parts: OrderedDict[Recipe, Part] = OrderedDict()

    def pack(self, nodes: Iterable[Node]) -> list[Parcel]:
        layouts: dict[Part, Layout] = {}
        parcels = []
        for node in nodes:
            if node.part not in layouts:
                layouts[node.part] = layout_of(node.part)
                self.keep(node.part)
            parcels.append(Parcel(node.bound, node.depth, layouts[node.part], node.state, node.branches))
        return parcels

    def keep(self, part: Part) -> None:
        if part.recipe is not None:
            self.parts[part.recipe] = part
            self.parts.move_to_end(part.recipe)
            if len(self.parts) > KEPT_PARTS:
                self.parts.popitem(last=False)

    def unpack(self, parcels: Iterable[Parcel]) -> list[Node]:
        """No other node of these parts may be open here, since each part takes its layout's base."""
        parts: dict[Layout, Part] = {}
        nodes = []
        for bound, depth, layout, state, branches in parcels:
            if layout not in parts:
                parts[layout] = self.part_for(layout)
            basis = state.basis or bytes(parts[layout].bounder.matrix.basis)
            nodes.append(Node(parts[layout], state._replace(basis=basis), bound, depth, branches))
        return nodes

    def part_for(self, layout: Layout) -> Part:
        part = self.made_by(layout.recipe)
        if fingerprint(part) != layout.fingerprint:
            raise MismatchError
        self.keep(part)
        bounder, base = part.bounder, memoryview(layout.base).cast("d")
        memoryview(bounder.box.base_lower)[:] = base[: len(base) // 2]
        memoryview(bounder.box.base_upper)[:] = base[len(base) // 2 :]
        for choice, hull in enumerate(layout.hulls):
            bounder.relaxation.wants_hull[choice] = hull
        bounder.pool = layout.pool
        return part

    def made_by(self, recipe: Recipe | None) -> Part:
        if recipe is None or recipe in self.parts:
            return self.parts[recipe] if recipe else self.top
        parent = self.made_by(recipe.parent)
        fits = len(recipe.bounds) == 16 * parent.bounder.lifted.columns
        if (part := specialise(parent, recipe, self.run) if fits else None) is None:
            raise MismatchError
        return part


def layout_of(part: Part) -> Layout:
    bounder = part.bounder
    legend = [
        (column, variable, nearest(scale), nearest(offset(form)))
        for variable, form in enumerate(bounder.program.variables)
        if len(terms := variable_part(form)) == 1
        for column, scale in terms.items()
    ]
    base = bytes(bounder.box.base_lower) + bytes(bounder.box.base_upper)
    return Layout(
        part.recipe, fingerprint(part), legend, base, list(bounder.relaxation.wants_hull), bounder.pool
    )


def fingerprint(part: Part) -> str:
    """Equal for two parts in which each entry of a box means the same."""
    lifted = part.bounder.lifted
    rows = (lifted.row_start, lifted.row_column, lifted.row_value, lifted.row_lower)
    operations = (lifted.definition, lifted.operand, lifted.scale, lifted.shift)
    scopes = (lifted.indicator, lifted.owner, lifted.column_of)
    arrays: tuple[Any, ...] = rows + operations + scopes
    digest = hashlib.sha256(b"".join(map(bytes, arrays)))
    digest.update(repr(([each.key for each in lifted.operators], lifted.program.variables)).encode())
    return digest.hexdigest()
