"""The stages in their order, and the status that they have earned."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from gdpcli.events import UNFINISHED, Listener, Outcome
from gdpcli.heuristics.crossover import can_cross_over, cross_over
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.polishing import polish_incumbent
from gdpcli.limits import Limits, Stop
from gdpcli.model.checking.suspicion import may_owe_a_branch
from gdpcli.model.problem import Model
from gdpcli.model.widening import CLEARED, LARGEST, LEAST, POINTWISE, widened
from gdpcli.options import Options
from gdpcli.search import caveats
from gdpcli.search.checkpoint.checkpointer import Checkpointer
from gdpcli.search.gaps.survey import Survey
from gdpcli.search.parallel.pools import PoolFactory, block_solver, worker_pool
from gdpcli.search.policies.auto import Auto
from gdpcli.search.policies.two_level import TwoLevel
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run, rare_collections
from gdpcli.search.serialisation import Serialiser
from gdpcli.search.tree import Tree

WIDENING_WORK = 30_000_000
"""A point within the tolerance is sought for this much work, and ten times that of the exact proof."""
PROVEN = "optimal", "infeasible", "unbounded"
NO_POINT = "no point meets all the constraints"
ALONE = 150_000
"""A search that needs less work than this starts no workers."""
CHECKING_SECONDS, CLEANING_SECONDS = 1e-5, 8e-5  # for each node of the model: to judge a point; to clean it
CLEANING_OVERTIME, LONGEST_CLEANING = 0.4, 2.0  # seconds: those that may come after a stop, and before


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
    run.monitor.outcome_so_far = partial(outcome_so_far, run)
    checkpointer = None if options.checkpoint is None else Checkpointer(run, Path(options.checkpoint))
    if checkpointer:
        run.on_point = checkpointer.save_early
        if not checkpointer.path.exists():
            checkpointer.save_early()
    is_known = checkpointer is not None and checkpointer.saved.widening > 0
    result = Outcome("infeasible", NO_POINT) if is_known else attempt(run, checkpointer)
    if result.status == "infeasible" and widen and options.feas_tol:
        result = within_tolerance(run, checkpointer, result)
    result = replace(result, statistics=run.statistics())
    return replace(result, searched=run.model, work=run.effort.total, ruled_out=run.ruled_out)


def attempt(run: Run, checkpointer: Checkpointer | None, *, is_widened: bool = False) -> Outcome:
    """A widened model's point stays as it is, since a vertex would use up all of the tolerance."""
    run.survey = Survey(run.model, run.effort)
    cleaning = min(CLEANING_SECONDS * len(run.model.graph.nodes) - CLEANING_OVERTIME, LONGEST_CLEANING)

    def reserve_cleaning(designs: Designs) -> None:
        if can_cross_over(designs):
            reserved.enter_context(run.limits.reserving(cleaning))

    try:
        with ExitStack() as reserved, rare_collections(), worker_pool(run) as make_pool:
            status, message = solve(run, make_pool, checkpointer, reserve_cleaning)
    except Stop as stop:
        status, message = stop.status, stop.message
    if status not in (*PROVEN, "memory_limit") and not is_widened:
        clean_point(run)
    if checkpointer:
        message = checkpointer.save_last(message)
    return outcome(run, status, message)


def clean_point(run: Run) -> None:
    """Of a search that has stopped, perhaps in the middle of an interior-point method."""
    with suppress(Stop), run.limits.overtime(CLEANING_OVERTIME):
        if run.designs and CHECKING_SECONDS * len(run.model.graph.nodes) < run.limits.remaining():
            run.frontier.close(run.incumbent.objective)  # the vertex may be a little worse
            cross_over(run.designs)


def within_tolerance(run: Run, checkpointer: Checkpointer | None, infeasible: Outcome) -> Outcome:
    """For an infeasible model. The first widening is the widest, and settles nearly all."""
    model, tolerance, as_written = run.model, run.options.feas_tol, run.incumbent.judge
    judge, widening = (
        lru_cache(1)(as_written),
        max(LARGEST, checkpointer.saved.widening if checkpointer else 0),
    )

    def is_futile() -> bool:
        point = run.incumbent.point
        return run.effort.total > due if point is None else not judge(tuple(point)).feasible

    def opens_a_branch(result: Outcome) -> bool:
        return widening != CLEARED and result.point is not None and may_owe_a_branch(as_written, result.point)

    def accepted(result: Outcome) -> Outcome | None:
        """An outcome of the widened model counts only if the model as written takes its point."""
        if result.point is None or not (found := judge(result.point)).feasible or opens_a_branch(result):
            return None
        warnings = (caveats.of_widening(found, tolerance), *result.warnings)
        return replace(result, max_violation=found.max_violation, warnings=warnings, is_widened=True)

    def widened_so_far() -> Outcome:
        result = outcome_so_far(run)
        undecided = Outcome(
            UNFINISHED, nodes=result.nodes, stages=result.stages, warnings=(caveats.UNDECIDED,)
        )
        return accepted(result) or undecided

    run.monitor.outcome_so_far = widened_so_far
    ending, doubts = infeasible, [caveats.UNDECIDED]
    while True:
        run.take_up(widened(model, tolerance, widening))
        run.is_futile, due = is_futile, WIDENING_WORK + 10 * run.effort.total
        run.monitor.enter("presolve")
        if checkpointer:
            checkpointer.widen(widening)
        result = attempt(run, checkpointer, is_widened=True)
        if answer := accepted(result):
            return answer
        if result.status.endswith("_limit") or result.status == "interrupted":
            ending = Outcome(result.status, result.message)
            break
        if result.point is None and not (widening == LEAST and result.status == "infeasible"):
            doubts = [] if result.status == "infeasible" else doubts
            break
        if widening >= POINTWISE and not opens_a_branch(result):
            break
        widening = CLEARED if opens_a_branch(result) else widening + 1
    if doubts:
        run.take_up(model)
    warnings = tuple(dict.fromkeys((*infeasible.warnings, *run.notes, *doubts)))
    return replace(ending, nodes=run.nodes, stages=run.monitor.stages(), warnings=warnings)


def solve(
    run: Run,
    make_pool: PoolFactory | None = None,
    checkpointer: Checkpointer | None = None,
    on_presolved: Callable[[Designs], None] = lambda _: None,
) -> tuple[str, str]:
    run.monitor.report()
    run.on_pause = checkpointer.save_when_due if checkpointer else None
    strategy = TwoLevel if run.options.strategy == "two-level" else Auto
    subproblem = prepare_model(run, thorough=strategy.is_thorough)
    if subproblem is None:
        run.frontier.finish()
        return verdict(run, "")
    run.designs = subproblem.designs
    on_presolved(subproblem.designs)
    if run.survey:
        run.survey.count(subproblem)
    auto = Auto(run, subproblem, partial(block_solver, make_pool)) if strategy is Auto else None
    if auto and checkpointer:
        auto.blocks.may_lead = checkpointer.saved.open_nodes is None
    policy = auto or TwoLevel(run, subproblem)
    tree, serialiser, root = Tree(run, policy), Serialiser(run, subproblem), policy.begin()
    for node in checkpointer.resume(tree, serialiser, root) if checkpointer else [root]:
        run.frontier.push(node)
    run.frontier.finish()
    if checkpointer:
        checkpointer.follow(tree, serialiser, lambda: serialiser.serialise(run.frontier.nodes()))
    tree.search(ALONE if make_pool else math.inf)
    if auto and make_pool and run.frontier:
        from gdpcli.search.parallel.coordinator import Coordinator

        coordinator = Coordinator(tree, serialiser, make_pool(), auto.blocks.between_nodes)
        if checkpointer:
            checkpointer.follow(
                tree,
                serialiser,
                lambda: coordinator.open_nodes() + serialiser.serialise(run.frontier.nodes()),
            )
        coordinator.search()
    with suppress(Stop):
        run.frontier.close(run.incumbent.objective)  # the point may yet give way to a cleaner one
        polish = partial(polish_incumbent, subproblem.designs, run.bound(), run.cutoff_bound())
        run.incumbent.seek(run.techniques["polishing"], polish)
    return verdict(run, tree.stuck[1])


def verdict(run: Run, why_open: str) -> tuple[str, str]:
    if run.bound() == math.inf:
        return "infeasible", NO_POINT
    return ("optimal", "") if run.bound() >= run.cutoff_bound(0.99999) else ("unproven", why_open)


def outcome(run: Run, status: str, message: str) -> Outcome:
    incumbent = run.incumbent
    if status not in PROVEN:
        run.adopt_reserve(run.bound())
    bound = run.bound()
    room = max(0.0, bound - run.cutoff_bound()) if status == "optimal" else math.inf
    if not run.limits.is_late_for(len(run.model.graph.nodes)):
        incumbent.tidy(incumbent.objective + room)
    return standing(run, Outcome(status, message, warnings=tuple(caveats.of_run(run))), bound)


def outcome_so_far(run: Run) -> Outcome:
    """It changes nothing and does no work, so the search takes the same course whenever it is asked for."""
    warnings = tuple(caveats.of_run(run, may_refine=False))
    return standing(run, Outcome(UNFINISHED, warnings=warnings, statistics=run.statistics()), run.bound())


def standing(run: Run, ending: Outcome, bound: float) -> Outcome:
    """The ending, with the run's figures and its best point."""
    incumbent, for_user = run.incumbent, run.monitor.for_user
    bound = min(bound, incumbent.objective)
    result = replace(ending, bound=for_user(bound), nodes=run.nodes, stages=run.monitor.stages())
    if ending.status not in PROVEN and bound < run.cutoff_bound(0.99999):
        result = replace(result, open_gap=run.open_gap())
    if incumbent.point is None:
        return result
    point, objective = tuple(incumbent.point), for_user(incumbent.objective)
    return replace(result, point=point, objective=objective, max_violation=incumbent.max_violation)
