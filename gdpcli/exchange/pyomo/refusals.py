"""What a Pyomo model may hold and ours cannot. It is refused by name, and never left out."""

from typing import Any

import pyomo.environ as pyo
from pyomo.dae import ContinuousSet
from pyomo.gdp import Disjunct, Disjunction
from pyomo.network import Port

from gdpcli.errors import Diagnostic, ProblemError

_TRANSLATED = (pyo.Block, pyo.Constraint, pyo.LogicalConstraint, pyo.Objective, Disjunct, Disjunction)
_ONLY_WHERE_USED = (pyo.Var, pyo.BooleanVar, pyo.Param, pyo.Expression, pyo.ExternalFunction, Port)
_SETS = (pyo.Set, pyo.SetOf, pyo.RangeSet, ContinuousSet)
_WITHOUT_EFFECT = (*_SETS, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)
_KNOWN = frozenset((*_TRANSLATED, *_ONLY_WHERE_USED, *_WITHOUT_EFFECT))

_REMEDIES = {
    "Arc": "apply TransformationFactory('network.expand_arcs') first",
    "Complementarity": "apply TransformationFactory('mpec.simple_disjunction') first",
    "DerivativeVar": "discretize the model first",
    "Integral": "discretize the model first",
    "SOSConstraint": "write it as a Disjunction; a Piecewise takes pw_repn='INC'",
}


def refusal(cause: str, hint: str = "") -> ProblemError:
    return ProblemError(Diagnostic(cause, None, hint))


def check_components(block: Any) -> None:
    """The active components of a block, and of the blocks in it."""
    for component in block.component_objects(active=True, descend_into=pyo.Block):
        if component.ctype is pyo.Suffix and component.local_name == "sosno":
            raise refusal(f"the suffix {component.name} is not supported", _REMEDIES["SOSConstraint"])
        if component.ctype not in _KNOWN and any(getattr(each, "active", True) for each in _parts(component)):
            kind = component.ctype.__name__
            cause = f"{component.name} is of the type {kind}, which is not supported"
            raise refusal(cause, _REMEDIES.get(kind, "deactivate it, or write it as constraints"))


def _parts(component: Any) -> Any:
    return component.values() if component.is_indexed() else [component]
