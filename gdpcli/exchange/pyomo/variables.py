"""The model's variables for Pyomo's, and the way back.

Under an unselected term our nested Booleans are false, while Pyomo leaves a nested indicator free. Within the
parent the two agree. So where an indicator is used outside its parent, it is a Boolean of its own, which is
*tied* to the term's: the two are equal when the parent is selected.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pyomo.core import Block, BooleanVar
from pyomo.core.base.component import Component, ComponentData
from pyomo.core.base.component_namer import index_repr
from pyomo.core.kernel.block import IBlock
from pyomo.gdp import Disjunct
from pyomo.gdp.disjunct import AutoLinkedBinaryVar

from gdpcli.exchange.formats.spelling import Names
from gdpcli.exchange.pyomo.layout import Region
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.model.checking.check import RELATIVE_TOLERANCE
from gdpcli.model.problem import Kind, Proposition, Variable
from gdpcli.reading.building.formulas import Formulas


class Variables:
    """Pyomo's components overload ``==``, so they are looked up by identity."""

    def __init__(self, graph: Formulas, model: Any, terms: Sequence[Region]) -> None:
        self.graph = graph
        self._twins = list(_booleans_with_binaries(model))
        self._held = {id(binary): boolean for boolean, binary in self._twins if boolean.fixed}
        self.all: list[Variable] = []
        self._names = Names(str)
        self._stems: dict[int, str] = {}
        self._own: dict[int, tuple[Any, int]] = {}
        self._terms: dict[int, list[Region]] = {}
        self.booleans = {term: self._add(self.name_of(term.block), 0.0, 1.0, "boolean") for term in terms}
        """The index of each term's Boolean."""
        for term in terms:
            self._terms.setdefault(id(term.block.binary_indicator_var), []).append(term)
        for first, *others in self._terms.values():
            binary = first.block.binary_indicator_var
            if not binary.fixed and (others or binary.bounds != (0, 1)):
                self._index(binary)

    def name_of(self, component: Any) -> str:
        """Its `name`, which Pyomo would spell anew from the top each time."""
        if not isinstance(component, Component | ComponentData) or component.parent_block() is None:
            return str(component.name)
        owner, block = component.parent_component(), component.parent_block()
        if id(owner) not in self._stems:
            prefix = "" if block.parent_block() is None else f"{self.name_of(block)}."
            self._stems[id(owner)] = prefix + owner.getname()
        stem = self._stems[id(owner)]
        return stem if owner is component else stem + index_repr(component.index())

    def formula(self, component: Any, region: Region) -> int:
        """What a Var or BooleanVar stands for in a region. A BooleanVar with a binary is that binary."""
        if component.fixed:
            is_indicator = id(component) in self._terms
            return self.graph.constant(_fixed_truth(component) if is_indicator else _fixed_value(component))
        if component.is_logical_type() and (binary := component.get_associated_binary()) is not None:
            if not (binary.is_binary() or id(binary) in self._terms):
                raise refusal(f"{component.name} stands for {binary.name}, which is not binary")
            return self.graph.constant(_fixed_truth(binary)) if binary.fixed else self.formula(binary, region)
        terms = self._terms.get(id(component), ())
        if len(terms) == 1 and any(outer is terms[0].parent for outer in region.outwards()):
            return self.graph.variable(self.booleans[terms[0]])
        return self.graph.variable(self._index(component))

    def ties(self, term: Region) -> Iterator[Proposition]:
        """What holds of a term's Boolean in its parent. Ask when all formulas are made."""
        binary, boolean = term.block.binary_indicator_var, self.graph.variable(self.booleans[term])
        name = self.name_of(term.block.indicator_var) if binary.fixed or id(binary) in self._own else ""
        if binary.fixed:
            truth = _fixed_truth(binary)
            yield Proposition(f"{name} is fixed", boolean if truth else self.graph.add("not", (boolean,)))
        elif id(binary) in self._own:
            _, index = self._own[id(binary)]
            yield Proposition(name, self.graph.add("iff", (self.graph.variable(index), boolean)))

    def values(self, point: Sequence[float]) -> list[tuple[Any, float]]:
        """The Vars and BooleanVars to which a point gives a value, with that value.

        A relaxed binary between 0 and 1 gives its BooleanVar none, which Pyomo would copy back to the binary.
        """
        binaries = ((term.block.binary_indicator_var, index) for term, index in self.booleans.items())
        indices = {id(binary): (binary, index) for binary, index in binaries} | self._own
        values = [(each, point[index]) for each, index in indices.values()]
        for boolean, binary in self._twins:
            if binary.fixed:
                truth = _truth_near(binary.value)
            else:
                truth = _typed(binary, point[indices[id(binary)][1]]) if id(binary) in indices else None
            if truth is not None and truth in (0, 1):
                values.append((boolean, truth))
        return [(each, _typed(each, value)) for each, value in values if not each.fixed]

    def indexed(self) -> Iterable[tuple[Any, int]]:
        return self._own.values()

    def _index(self, component: Any) -> int:
        if id(component) not in self._own:
            self._own[id(component)] = component, self._declare(component)
        return self._own[id(component)][1]

    def _declare(self, component: Any) -> int:
        if component.is_logical_type():
            return self._add(self.name_of(component), 0.0, 1.0, "boolean")
        if not (component.is_continuous() or component.is_integer()):
            cause = f"the domain of {component.name} is neither an interval nor a range of integers"
            raise refusal(cause, "choose among its values with a Disjunction")
        lower, upper = bounds_of(component)
        if id(component) in self._held:  # only an indicator's binary is fixed along with its Boolean
            truth = _fixed_value(self._held[id(component)])
            lower, upper = max(lower, truth), min(upper, truth)
        start = component.value
        start = min(max(float(start), lower), upper) if start is not None and math.isfinite(start) else None
        if id(component) in self._terms:
            return self._add(self.name_of(component), max(lower, 0.0), min(upper, 1.0), "integer", start)
        return self._add(
            self.name_of(component),
            lower,
            upper,
            "integer" if component.is_integer() else "continuous",
            start,
        )

    def _add(self, name: str, lower: float, upper: float, kind: Kind, start: float | None = None) -> int:
        self.all.append(Variable(self._names.new(name), lower, upper, kind, start))
        return len(self.all) - 1


def bounds_of(component: Any) -> tuple[float, float]:
    """Of a Var or a Constraint."""
    try:
        lower, upper = component.lb, component.ub
    except ValueError as error:
        cause = " ".join(str(error).split())
        raise refusal(f"the bounds of {component.name} cannot be evaluated: {cause}") from None
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)


def sides_of(constraint: Any) -> tuple[float, Any, float]:
    """Its bounds and its body, which Pyomo would work out anew for each."""
    try:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    except AttributeError, TypeError, ValueError:  # not every kind and release has that
        (lower, upper), body = bounds_of(constraint), constraint.body
    return -math.inf if lower is None else float(lower), body, math.inf if upper is None else float(upper)


def _fixed_value(component: Any) -> float:
    if component.value is None or not math.isfinite(component.value):
        raise refusal(f"{component.name} is fixed, but has no finite value")
    lower, upper = (0, 1) if component.is_logical_type() else bounds_of(component)
    beyond = max(lower - component.value, component.value - upper)
    if beyond > RELATIVE_TOLERANCE * max(1, abs(component.value)):
        raise refusal(f"{component.name} is fixed at {component.value}, outside its bounds")
    return float(component.value)


def _fixed_truth(binary: Any) -> float:
    if (truth := _truth_near(binary.value)) is None:
        raise refusal(f"{binary.name} is fixed at {_fixed_value(binary):g}", "fix it at 0 or 1")
    return truth


def _truth_near(value: float | None) -> float | None:
    """Solvers leave a binary a little off 0 or 1, and users fix it there. Pyomo allows for that as we do."""
    tolerance = AutoLinkedBinaryVar.INTEGER_TOLERANCE
    return next((end for end in (0.0, 1.0) if value is not None and abs(value - end) <= tolerance), None)


def _booleans_with_binaries(model: Any) -> Iterator[tuple[Any, Any]]:
    kinds = Block, Disjunct
    for boolean in (
        () if isinstance(model, IBlock) else model.component_data_objects(BooleanVar, descend_into=kinds)
    ):
        if (binary := boolean.get_associated_binary()) is not None:
            yield boolean, binary


def _typed(component: Any, value: float) -> float:
    if component.is_logical_type():
        return bool(value)
    return round(value) if component.is_integer() else float(value) + 0.0
