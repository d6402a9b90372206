"""Whether a saved tree still stands, if it was searched under another rule for points."""

import math
from contextlib import suppress
from dataclasses import replace

from gdpcli.limits import Stop
from gdpcli.model.checking.check import check_relatively
from gdpcli.search.checkpoint.file import Saved
from gdpcli.search.frontier import Node
from gdpcli.search.policies.auto import Auto
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from gdpcli.search.tree import Tree

AUDIT_WORK = 300_000  # a third of a second, which settles the small models that rounding misled


def review(saved: Saved, run: Run, root: Node) -> bool:
    """Refine the saved point if it needs that. False, with a warning, if the tree must be searched again."""
    incumbent, model = run.incumbent, run.model
    is_same_rule = saved.feas_tol == run.options.feas_tol
    if is_same_rule and (saved.point is None or incumbent.judge(saved.point).feasible):
        return True
    claimed = math.inf
    if saved.point is not None:
        is_relative = saved.feas_tol is None
        verdict = check_relatively(model, saved.point) if is_relative else incumbent.judge(saved.point)
        claimed = model.sign * verdict.objective
        incumbent.offer(root.bounder, root.bounder.program.image(saved.point))
    if saved.open_nodes is None:
        return True
    closed = min(saved.closed, claimed)
    if saved.point is not None and not incumbent.objective <= claimed + 0.0009 * run.allowed_gap(claimed):
        names = ", ".join(dict.fromkeys(each.name for each in incumbent.judge(saved.point).violations[:5]))
        cause = f"point violates {names}" if names else "point owes its objective to the tolerance"
    elif saved.feas_tol is None and _refutes(run, min([closed, *(node.bound for node in saved.open_nodes)])):
        cause = "bound is refuted by a better point"
    else:
        run.frontier.close(closed)
        return True
    run.notes.append(f"the checkpoint's {cause}, so what it had ruled out was searched again")
    return False


def _refutes(run: Run, bound: float) -> bool:
    """A checkpoint without `feas_tol` has bounds from rounded data, so a short search afresh tests them."""
    audit = Run(run.model, replace(run.options, strategy="auto"), run.limits)
    with suppress(Stop):
        if subproblem := prepare_model(audit):
            policy = Auto(audit, subproblem)
            audit.frontier.push(policy.begin())
            Tree(audit, policy).search(AUDIT_WORK)
    run.limits.check()
    if audit.incumbent.point is None:
        return False
    run.incumbent.offer_point(audit.incumbent.point)
    return audit.incumbent.objective + 0.01 * run.allowed_gap(audit.incumbent.objective) < bound
