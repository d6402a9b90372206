"""The tree of a Pyomo model's disjunctions. A Disjunct is placed by its Disjunction, not by its block."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pyomo.kernel  # noqa: F401 - it gives kernel blocks the usual methods
from pyomo.core import Block
from pyomo.core.kernel.block import IBlock
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity

from gdpcli.exchange.pyomo.refusals import check_components, refusal
from gdpcli.reading import ceilings


@dataclass(eq=False, slots=True)
class Region:
    """The model, or a Disjunct as a term of one disjunction."""

    block: Any
    parent: Region | None = None
    choices: list[Choice] = field(default_factory=list)
    kinds: set[type] = field(default_factory=set)
    """Of its active components. Most Disjuncts have few, and each search of one is slow."""

    def active(self, kind: type) -> Iterator[Any]:
        """Its own active components of a kind, with those of its Blocks."""
        if isinstance(self.block, IBlock):
            yield from self.block.component_data_objects(kind, active=True)
        elif kind in self.kinds:
            yield from self.block.component_data_objects(
                kind, active=True, descend_into=(Block, Complementarity)
            )

    def outwards(self) -> Iterator[Region]:
        region: Region | None = self
        while region:
            yield region
            region = region.parent


@dataclass(frozen=True, slots=True)
class Choice:
    """A Disjunction or, if `optional`, a Disjunct in none: its constraints hold when its indicator does."""

    name: str
    terms: list[Region]
    exclusive: bool = True
    optional: bool = False


def lay_out(model: Any) -> list[Region]:
    """All regions, each after its parent."""
    regions = _below(Region(model))
    placed = {id(region.block) for region in regions}
    for region in regions:  # the list grows on the way
        for disjunct in region.active(Disjunct):
            if id(disjunct) not in placed:
                added = _below(Region(disjunct, region))
                region.choices.append(Choice(disjunct.name, added[:1], optional=True))
                placed.update(id(each.block) for each in added)
                regions += added
    return regions


def _below(region: Region) -> list[Region]:
    """A region and all within it, with their choices."""
    if sum(1 for _ in region.outwards()) > ceilings.DISJUNCTION_DEPTH + 1:
        limit = ceilings.DISJUNCTION_DEPTH
        raise refusal(f"at {region.block.name}, disjunctions nest deeper than the limit of {limit}")
    if region.block.active:
        region.kinds = check_components(region.block)
    regions = [region]
    for disjunction in region.active(Disjunction):
        terms = [Region(_checked(disjunct, disjunction), region) for disjunct in disjunction.disjuncts]
        if not terms:
            raise refusal(f"the Disjunction {disjunction.name} has no Disjuncts", "skip or deactivate it")
        region.choices.append(Choice(disjunction.name, terms, bool(disjunction.xor)))
        regions += [inner for term in terms for inner in _below(term)]
    return regions


def _checked(disjunct: Any, disjunction: Any) -> Any:
    """`Disjunct.deactivate` fixes the indicator to False. Pyomo gives no other case a meaning."""
    indicator = disjunct.indicator_var
    if not disjunct.active and not (indicator.fixed and not indicator.value):
        cause = f"{disjunct.name} is deactivated, but its indicator_var is not fixed to False"
        raise refusal(cause, f"activate it, fix its indicator_var to False, or deactivate {disjunction.name}")
    return disjunct
