"""What a checkpoint of version 1 or 2 still says of the model, whose conditions now have one meaning."""

import math
from contextlib import suppress

from gdpcli.exact.numbers import nearest
from gdpcli.lifting.lift import lift
from gdpcli.lifting.symmetry.breaking import break_symmetry
from gdpcli.lifting.symmetry.verification import Verifier
from gdpcli.model.checking.check import check
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.checking.suspicion import may_owe_a_branch
from gdpcli.model.conditions.completion import completed
from gdpcli.model.conditions.former import former_model
from gdpcli.model.constants import exact_value
from gdpcli.model.problem import Model
from gdpcli.search.checkpoint.file import Saved
from gdpcli.search.checkpoint.identity import identity
from gdpcli.search.run import Run

OTHER_BRANCH = (
    "the checkpoint's point took the other branch of a condition whose sides are equal, so what it had ruled "
    "out was searched again"
)
FALSE_SYMMETRY = "the checkpoint may rest on a false symmetry, so what it had ruled out was searched again"


def migrated(saved: Saved, blank: Saved, run: Run) -> Saved:
    """`blank` names the model as it is now. A checkpoint of another model is returned as it is."""
    model = run.model
    candidates = (former_model(model, run.limits, from_problem_file=each) for each in (True, False))
    former = next((each for each in candidates if identity(each, strictly=False) == saved.model), None)
    if former is None or len(saved.point or saved.variables) != len(former.variables):
        return saved
    if saved.symmetry and _may_be_false(saved.symmetry, former, run):
        run.notes.append(FALSE_SYMMETRY)
        saved = _without_tree(saved, -math.inf)
    if former is model:
        return saved
    return _with_plain_ties(saved, former, run)._replace(model=blank.model, variables=blank.variables)


def _may_be_false(symmetry: str, former: Model, run: Run) -> bool:
    """Twin operations were counted once. That matters if the same symmetries are not found again."""
    program = lift(former, run.limits, run.options.basic_steps)
    return Verifier(program).has_twins() and break_symmetry(program, run.limits) != symmetry


def _with_plain_ties(saved: Saved, former: Model, run: Run) -> Saved:
    """The open nodes are kept if the point is as good as it was, and the hidden Booleans are the same."""
    model, claimed = run.model, math.inf
    if saved.point is not None:
        claimed, values = _claimed(former, saved.point), saved.point[: len(model.written.variables)]
        point = completed(model, values, model.sign * claimed, run.options, run.limits)
        saved = saved._replace(point=None if may_owe_a_branch(run.incumbent.judge, point) else point)
    if saved.open_nodes is None:
        return saved
    now = run.incumbent.judged(saved.point).objective if saved.point else math.inf
    has_worsened = now > claimed + 0.0009 * run.allowed_gap(claimed)
    if has_worsened and not saved.widening:
        run.notes.append(OTHER_BRANCH)
    if has_worsened or len(former.variables) != len(model.variables):
        return _without_tree(saved, min([saved.closed, claimed, *(node.bound for node in saved.open_nodes)]))
    return saved._replace(closed=min(saved.closed, claimed))


def _claimed(former: Model, point: list[float]) -> float:
    """The objective that the nodes were cut off at. A floor was then that of the exact decimals."""
    costs = [
        term.cost for each in selection_at(former, point) for term in each.terms if term.cost is not None
    ]
    claimed = former.sign * check(former, point).objective
    with suppress(ArithmeticError):
        objective, *charges = (exact_value(former.graph, each, point) for each in (former.objective, *costs))
        claimed = min(claimed, nearest(former.sign * objective + sum(charges)))
    return -math.inf if math.isnan(claimed) else claimed


def _without_tree(saved: Saved, bound: float) -> Saved:
    return saved._replace(
        global_bound=bound, closed=math.inf, stuck=(math.inf, ""), top=None, open_nodes=None, symmetry=""
    )
