"""The stages in their order, and the status that they have earned."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.model.widening import LEAST, WIDENINGS, widened
from gdpcli.options import Options
from gdpcli.search import caveats
from gdpcli.search.auto import Auto
from gdpcli.search.checkpoint.keeper import Keeper
from gdpcli.search.conflict import find_conflict
from gdpcli.search.events import Conflict, Listener, Outcome
from gdpcli.search.parallel.muster import Muster, on_call
from gdpcli.search.parcels import Packer
from gdpcli.search.part import prepare_model
from gdpcli.search.run import Run, rare_collections
from gdpcli.search.tree import Tree
from gdpcli.search.two_level import TwoLevel

CONFLICT_WORK = 100_000
WIDENING_WORK = 30_000_000
"""A point within the tolerance is sought for this much work, and ten times that of the exact proof."""
NO_POINT = "no point meets all the constraints"
ALONE = 300_000
"""A search that needs less work than this starts no workers."""


def search(
    model: Model,
    options: Options,
    limits: Limits,
    listener: Listener | None = None,
    witness: Sequence[float] | None = None,
    *,
    widen: bool = True,
) -> Outcome:
    """Solve a model. A `witness` is a feasible point, against which each step is checked."""
    run = Run(model, options, limits, listener, witness)
    keeper = None if options.checkpoint is None else Keeper(run, Path(options.checkpoint))
    is_known = keeper is not None and keeper.saved.widening > 0
    result = Outcome("infeasible", NO_POINT) if is_known else attempt(run, keeper)
    if result.status == "infeasible" and widen and options.feas_tol:
        result = within_tolerance(run, keeper, result)
    limits.has_answer = limits.has_answer or keeper is not None
    return replace(result, conflict=explain(run)) if result.status == "infeasible" else result


def attempt(run: Run, keeper: Keeper | None) -> Outcome:
    try:
        with rare_collections(), on_call(run) as muster:
            status, message = solve(run, muster, keeper)
    except Stop as stop:
        status, message = stop.status, stop.message
    except KeyboardInterrupt:
        status, message = "interrupted", "interrupted"
    if keeper:
        run.limits.has_answer = True
        message = keeper.save_last(message)
        run.limits.has_answer = status != "infeasible"
    return outcome(run, status, message)


def within_tolerance(run: Run, keeper: Keeper | None, infeasible: Outcome) -> Outcome:
    """For an infeasible model. The first widening is the widest, and settles nearly all."""
    model, tolerance, judge = run.model, run.options.feas_tol, lru_cache(1)(run.incumbent.judge)

    def is_futile() -> bool:
        point = run.incumbent.point
        return run.tally.work > due if point is None else not judge(tuple(point)).feasible

    ending, doubts = infeasible, [caveats.UNDECIDED]
    for widening in range(max(1, keeper.saved.widening if keeper else 0), WIDENINGS.stop):
        run.take_up(widened(model, tolerance, widening))
        run.is_futile, due = is_futile, WIDENING_WORK + 10 * run.tally.work
        run.monitor.enter("presolve")
        if keeper:
            keeper.widen(widening)
        result = attempt(run, keeper)
        if result.point is not None and (found := judge(result.point)).feasible:
            warnings = (caveats.of_widening(found, tolerance), *result.warnings)
            return replace(result, max_violation=found.max_violation, warnings=warnings, is_widened=True)
        if result.status.endswith("_limit") or result.status == "interrupted":
            ending = Outcome(result.status, result.message)
            break
        if result.point is None and not (widening == LEAST and result.status == "infeasible"):
            doubts = [] if result.status == "infeasible" else doubts
            break
    if doubts:
        run.take_up(model)
    warnings = tuple(dict.fromkeys((*infeasible.warnings, *run.notes, *doubts)))
    return replace(ending, nodes=run.nodes, stages=run.monitor.stages(), warnings=warnings)


def explain(run: Run) -> Conflict:
    """The search for a small conflict may take a few times the work that the proof took."""
    budget = CONFLICT_WORK + 3 * run.tally.work
    any_point = Options(abs_gap=1e30, feas_tol=run.options.feas_tol, node_limit=100 + 2 * run.nodes)

    def is_infeasible(model: Model) -> bool | None:
        nonlocal budget
        run.limits.check()
        if budget <= 0:
            raise Stop("time_limit", "the budget is spent")
        trial = Run(model, any_point, run.limits)
        try:
            status, _ = solve(trial)
        except Stop as stop:
            status = stop.status
        budget -= trial.tally.work
        return True if status == "infeasible" else None if trial.incumbent.point is None else False

    return find_conflict(run.model, is_infeasible)


def solve(run: Run, muster: Muster | None = None, keeper: Keeper | None = None) -> tuple[str, str]:
    run.monitor.report()
    strategy = TwoLevel if run.options.strategy == "two-level" else Auto
    part = prepare_model(run, thorough=strategy.is_thorough)
    if part is None:
        run.frontier.finish()
        return verdict(run, "")
    policy = strategy(run, part)
    tree, packer, root = Tree(run, policy), Packer(run, part), policy.begin()
    for node in keeper.resume(tree, packer, root) if keeper else [root]:
        run.frontier.push(node)
    run.frontier.finish()
    if keeper:
        keeper.follow(tree, packer, lambda: packer.pack(run.frontier.nodes()))
    tree.search(ALONE if muster else math.inf)
    if muster and run.frontier:
        from gdpcli.search.parallel.coordinator import Coordinator

        coordinator = Coordinator(tree, packer, muster())
        if keeper:
            keeper.follow(tree, packer, lambda: coordinator.parcels() + packer.pack(run.frontier.nodes()))
        coordinator.search()
    with suppress(Stop):
        policy.end()
    return verdict(run, tree.stuck[1])


def verdict(run: Run, why_open: str) -> tuple[str, str]:
    if run.bound() == math.inf:
        return "infeasible", NO_POINT
    return ("optimal", "") if run.bound() >= run.enough(0.99999) else ("unproven", why_open)


def outcome(run: Run, status: str, message: str) -> Outcome:
    incumbent, for_user = run.incumbent, run.monitor.for_user
    if status not in ("optimal", "infeasible", "unbounded"):
        run.adopt_reserve(run.bound())
    bound = run.bound()
    incumbent.tidy(
        incumbent.objective + (max(0.0, bound - run.enough()) if status == "optimal" else math.inf)
    )
    stages, warnings = run.monitor.stages(), tuple(caveats.of_run(run))
    if incumbent.point is None:
        return Outcome(
            status, message, bound=for_user(bound), nodes=run.nodes, stages=stages, warnings=warnings
        )
    return Outcome(
        status,
        message,
        tuple(incumbent.point),
        for_user(incumbent.objective),
        for_user(min(bound, incumbent.objective)),
        incumbent.max_violation,
        run.nodes,
        stages,
        warnings=warnings,
    )
