"""What a Pyomo model may hold and ours cannot. It is refused by name, and never left out."""

from typing import Any

import pyomo.environ as pyo
from pyomo.core.kernel.block import IBlock
from pyomo.dae import ContinuousSet
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity
from pyomo.network import Port

from gdpcli.errors import Diagnostic, ProblemError

_TRANSLATED = (
    pyo.Block,
    pyo.Constraint,
    pyo.LogicalConstraint,
    pyo.Objective,
    pyo.SOSConstraint,
    Complementarity,
    Disjunct,
    Disjunction,
)
_ONLY_WHERE_USED = (pyo.Var, pyo.BooleanVar, pyo.Param, pyo.Expression, pyo.ExternalFunction, Port)
_SETS = (pyo.Set, pyo.SetOf, pyo.RangeSet, ContinuousSet)
_WITHOUT_EFFECT = (*_SETS, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)
_KNOWN = frozenset((*_TRANSLATED, *_ONLY_WHERE_USED, *_WITHOUT_EFFECT))
_OF_KERNEL = (
    "IBlock",
    "IConstraint",
    "IExpression",
    "IObjective",
    "IParameter",
    "ISOS",
    "ISuffix",
    "IVariable",
)

_REMEDIES = {
    "Arc": "apply TransformationFactory('network.expand_arcs') first",
    "DerivativeVar": "discretize the model first",
    "Integral": "discretize the model first",
}


def refusal(cause: str, hint: str = "") -> ProblemError:
    return ProblemError(Diagnostic(cause, None, hint))


def check_components(block: Any) -> set[type]:
    """The active components of a block, and of the blocks in it. Returns their kinds."""
    kinds: set[type] = set()
    if isinstance(block, IBlock):
        for component in block.components(active=True):
            if component.ctype.__name__ not in _OF_KERNEL:
                raise refusal(
                    f"{component.name} is of the type {component.ctype.__name__}, which is not supported"
                )
        return kinds
    for component in block.component_objects(active=True, descend_into=(pyo.Block, Complementarity)):
        kinds.add(component.ctype)
        if component.ctype not in _KNOWN and any(getattr(each, "active", True) for each in _parts(component)):
            kind = component.ctype.__name__
            cause = f"{component.name} is of the type {kind}, which is not supported"
            raise refusal(cause, _REMEDIES.get(kind, "deactivate it, or write it as constraints"))
    return kinds


def _parts(component: Any) -> Any:
    return component.values() if component.is_indexed() else [component]
