"""A first point where only rows link the blocks: solve anew those that the root's LP leaves fractional.

A vertex has at most as many such blocks as there are linking rows, and mostly far fewer.
"""

from gdpcli.search.decomposition.jobs import Job
from gdpcli.search.decomposition.linking_rows import LinkingRows
from gdpcli.search.decomposition.whole import Whole

WHOLE = 1e-6
WORK_FOR_EACH_NONZERO = 10
LARGEST = 0.6  # of the nonzeros; a larger part is no easier than the whole


def repair(whole: Whole) -> None:
    """The other blocks keep their integers. Their flows are fixed too, until one local solve of all."""
    graph, columns = whole.graph, whole.program.columns
    rows = LinkingRows(graph, whole.structure.rows, whole.guide)

    def is_open(part: list[int]) -> bool:
        values = (rows.values[j] for j in graph.columns_of(part) if columns[j].integer)
        return not graph.weight_of(part) or any(abs(x - round(x)) > WHOLE for x in values)

    constraints = [k for part in whole.structure.parts if is_open(part) for k in part]
    if not 0 < (size := graph.size_of(constraints)) < LARGEST * graph.nonzeros:
        return
    free = graph.columns_of(constraints)
    cost = {j: a for j, a in whole.program.objective.items() if j in free}
    gap, hint = whole.gap(whole.run.bound()) / 20, {j: rows.values[j] for j in free}
    job = Job(constraints, cost, gap, WORK_FOR_EACH_NONZERO * size, rows=rows.left_for(free), hint=hint)
    (answer,) = whole.solver.map([job._replace(manner="lean")])
    if answer.point is not None:
        whole.descend(dict(enumerate(rows.values)) | answer.point, {})
