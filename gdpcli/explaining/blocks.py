"""The blocks that the search would find in a model, in the modeller's names."""

from typing import Any

from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.shapes import shape_of
from gdpcli.search.decomposition.structure import find_structure
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run


def describe_blocks(model: Model, limits: Limits) -> dict[str, Any] | None:
    """They are those of the presolved model. None if it has none, or presolve finds it infeasible."""
    if (top := prepare_model(Run(model, Options(), limits))) is None:
        return None
    structure = find_structure(graph := Incidence(top.bounder))
    if (shape := shape_of(structure)) is None:
        return None
    return {
        "shape": shape.kind,
        "count": shape.blocks,
        "text": str(shape),
        "variables": [graph.program.columns[j].source[0] for j in structure.columns],
        "rows": [graph.constraints[k].rows[0].source[0] for k in structure.rows],
    }
