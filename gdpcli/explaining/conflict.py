"""Reduces an infeasible model towards an irreducible infeasible subset (IIS) of its parts."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gdpcli.events import Outcome
from gdpcli.infeasibility import Conflict
from gdpcli.lifting.program import Source
from gdpcli.limits import Limits, Stop
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition, Scope
from gdpcli.options import Options
from gdpcli.search.pipeline import solve
from gdpcli.search.run import Run

LEAST_WORK = 100_000  # a tenth of a second, in which a small model's conflict is made minimal

type Verdict = bool | None
"""Whether a model is infeasible; None if that could not be decided."""


def explain(outcome: Outcome, options: Options, limits: Limits) -> Conflict:
    """The search for a small conflict may take a few times the work that the proof took."""
    budget = LEAST_WORK + 3 * outcome.work
    any_point = Options(abs_gap=1e30, feas_tol=options.feas_tol, node_limit=100 + 2 * outcome.nodes)

    def is_infeasible(model: Model) -> Verdict:
        nonlocal budget
        limits.check()
        if budget <= 0:
            raise Stop("time_limit", "the budget is spent")
        trial = Run(with_disjunctions(model, limits), any_point, limits)
        try:
            status, _ = solve(trial)
        except Stop as stop:
            status = stop.status
        budget -= trial.effort.total
        return True if status == "infeasible" else None if trial.incumbent.point is None else False

    assert outcome.searched is not None
    return find_conflict(outcome.searched.written, is_infeasible)


def find_conflict(model: Model, is_infeasible: Callable[[Model], Verdict]) -> Conflict:
    """A deletion filter that drops halves, then quarters, down to single members.

    The conflict is minimal if each member's removal was shown to leave a feasible model. That stays
    true as others go. `is_infeasible` raises `Stop` when its budget is spent.
    """
    root = model.root
    parts: list[Constraint | Proposition | Disjunction] = [*root.constraints, *root.conditional]
    parts += [*root.logic, *root.disjunctions]
    members = list({(part.name, part.place): None for part in parts})
    minimal = True
    chunk = len(members)
    try:
        while members and chunk > 0:
            chunk = (chunk + 1) // 2
            position = 0
            while position < len(members):
                rest = members[:position] + members[position + chunk :]
                verdict = is_infeasible(_restricted(model, rest))
                minimal = minimal and (chunk > 1 or verdict is not None)
                members, position = (rest, position) if verdict else (members, position + chunk)
            chunk = 0 if chunk == 1 else chunk
    except Stop:
        minimal = False
    return Conflict(tuple(members), minimal)


def _restricted(model: Model, members: Sequence[Source]) -> Model:
    kept = set(members)
    root = Scope(
        tuple(part for part in model.root.constraints if (part.name, part.place) in kept),
        tuple(part for part in model.root.logic if (part.name, part.place) in kept),
        tuple(part for part in model.root.disjunctions if (part.name, part.place) in kept),
        tuple(part for part in model.root.conditional if (part.name, part.place) in kept),
    )
    return replace(model, root=root)
