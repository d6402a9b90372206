"""The way from a problem to its result, for Python and the command alike.

The solver is imported when first needed, so that a task which only reads a file does without it.
"""

import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from time import perf_counter
from typing import Any

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.events import Listener, Outcome, Progress
from gdpcli.hints import did_you_mean, listing
from gdpcli.limits import GRACE_SECONDS, QUICK_NODES, Limits, Send, Stop
from gdpcli.model.names import is_named, stem_of
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.reading import Problem
from gdpcli.request import Request, Source
from gdpcli.result import FORMAT_VERSION, Result
from gdpcli.snapshot import Snapshot
from gdpcli.supervision.guard import guarded
from gdpcli.supervision.handover import Handover
from gdpcli.supervision.processes import CAN_FORK, CrashError
lazy from gdpcli.certifying.proof_file import ProofFile
lazy from gdpcli.explaining.repair import check_targets


def proof_file(path: str | os.PathLike[str] | None, source: Source) -> ProofFile | None:
    if path is None:
        return None
    return ProofFile(os.fspath(path), source_name(source))


def load_solver() -> None:
    """Import the solver before the file is read, or the first file's `seconds` would be mostly that."""
    import_module("gdpcli.steps")


def solve_problem(
    problem: Problem,
    options: Options,
    limits: Limits,
    listener: Listener | None = None,
    *,
    solutions: int = 0,
    explain: bool = False,
) -> tuple[Result, Outcome]:
    """With `explain`, the result has the slacks and multipliers of the constraints.

    If the solve has to be ended by force, the result is that of its last snapshot.
    """
    from gdpcli.steps import Steps  # before the fork; a lazy import would come after it

    _check_wishes(problem, options)
    is_apart = _is_solved_apart(problem.model, options, limits)
    hands_over = limits.supervisor is not None and not is_apart
    if hands_over:
        limits.tell(Handover.of("problem", problem))
    latest = Snapshot(perf_counter())

    def work(send: Send) -> Snapshot:
        return Steps(problem.model, options, limits, solutions, latest, send).take(explain)

    def receive(message: object) -> None:
        nonlocal latest
        if isinstance(message, Snapshot):
            latest = message
            if hands_over:
                limits.tell(Handover.of("snapshot", message))
        elif listener and isinstance(message, Progress):
            listener(message)

    try:
        receive(guarded(work, limits, receive, apart=is_apart))
    except (Stop, CrashError) as cause:
        latest = latest.ended_by(cause, problem.model, options)
    return result_from(latest, problem, options), latest.outcome


def result_from(snapshot: Snapshot, problem: Problem, options: Options) -> Result:
    result = snapshot.result(problem.model, problem.file, options)
    return replace(result, case=problem.case, inputs=dict(problem.inputs))


def _check_wishes(problem: Problem, options: Options) -> None:
    """What the flags ask of this model, before any time is spent on it."""
    model = problem.model.written
    if options.repair:
        check_targets(problem.model, options.repair)
    if options.pareto and len(model.objectives) != 2:
        cause = f"--pareto needs two objectives, and the problem has {len(model.objectives) or 1}"
        raise ProblemError(Diagnostic(cause, Place(problem.file), "write them as in minimize: [cost, co2]"))
    for wanted in options.distinct:
        names = [each.name for scope in model.scopes() for each in scope.disjunctions]
        if not any(is_named(name, [wanted]) for name in names):
            stems = list(dict.fromkeys(stem_of(name) for name in names))
            hint = did_you_mean(wanted, stems) or (f"it has {listing(stems)}" if stems else "")
            cause = f"the problem has no disjunction '{wanted}' for --distinct"
            raise ProblemError(Diagnostic(cause, Place(problem.file), hint))


def write_proof(
    proof: ProofFile,
    model: Model,
    outcome: Outcome,
    options: Options,
    limits: Limits,
    listener: Callable[[int, float], None] | None = None,
) -> list[str]:
    """Returns a warning unless gdpcheck will say `proved`. The listener may be called in a child."""
    try:
        return guarded(
            lambda _: proof.write(model, outcome, options, limits, listener),
            limits,
            apart=_is_solved_apart(model, options, limits),
            grace=2 * GRACE_SECONDS,  # even a proof that begins after the limit gets time for its root
        )
    except (Stop, CrashError) as cause:
        return [unfinished_proof(cause)]


def unfinished_proof(cause: Stop | CrashError) -> str:
    return f"no proof was written: {cause}"


def is_large(model: Model) -> bool:
    return len(model.graph.nodes) > QUICK_NODES


def _is_solved_apart(model: Model, options: Options, limits: Limits) -> bool:
    """Whether to solve in a child, which shares the model at no cost. A small one is cheaper to hand over.

    A user's program is forked only for a limit that was asked for, and if no thread can hold a lock then.
    The program may have left threads in HiGHS, for which the MILPs of `two-level` would wait in vain.
    """
    if not CAN_FORK or not is_large(model):
        return False
    if limits.supervisor is not None:
        return True
    is_limited = options.time_limit is not None or options.memory_limit is not None
    return is_limited and threading.active_count() == 1 and options.strategy != "two-level"


def stopped_early(request: Request, source: Source, stop: Stop) -> Result:
    """The result of a run that ended before the search could give one."""
    return unsolved(request, source, stop.status, stop.message)


def unsolved(request: Request, source: Source, status: str, message: str) -> Result:
    return Result(
        file=source_name(source), status=status, message=message, case=request.case, inputs=request.inputs()
    )


def record_of(problem: Problem, status: str) -> dict[str, Any]:
    """How the record begins of a task that solves nothing."""
    return {"version": FORMAT_VERSION, "file": problem.file, "name": problem.model.name, "status": status}


def source_name(source: Source) -> str:
    if isinstance(source, Mapping):
        return "<mapping>"
    return "<stdin>" if source == "-" else os.fspath(source)
