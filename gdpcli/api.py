"""The way from a problem to its result, for `gdpcli.solve` and the command alike.

The solver is imported when first needed, so that a task which only reads a file does without it.
"""

import contextlib
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from time import perf_counter
from typing import Any

from gdpcli.errors import ProblemError
from gdpcli.events import Listener, Outcome, Progress
from gdpcli.limits import GRACE_SECONDS, QUICK_NODES, Limits, Send, Stop
from gdpcli.model.problem import Model
from gdpcli.options import Number, Options
from gdpcli.output import is_same_file
from gdpcli.reading import Problem, read_problem
from gdpcli.reading.flat_files import reader_of
from gdpcli.reading.results import StoredResults, read_results
from gdpcli.result import Result
from gdpcli.snapshot import Snapshot
from gdpcli.supervision.guard import guarded
from gdpcli.supervision.handover import Handover
from gdpcli.supervision.processes import CAN_FORK, CrashError
from gdpcli.supervision.timer import enforced
from gdpcli.techniques import switched_off
lazy from gdpcli.certifying.proof_file import ProofFile
lazy from gdpcli.explaining.repair import check_targets
lazy from gdpcli.reading.starts import started_from, with_starts

Source = str | os.PathLike[str] | Mapping[str, Any]

_SOLUTIONS = Number("K", least=1, whole=True)


def solve(
    source: Source,
    /,
    *,
    data: Source | list[Source] | tuple[Source, ...] | None = None,
    set: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    start: Result | Source | None = None,
    solutions: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    cluster: str | None = None,
    certify: str | os.PathLike[str] | None = None,
    stats: bool = False,
    without: str | Sequence[str] = (),
    repair: str | Sequence[str] | Mapping[str, float] = (),
    **options: float | str | None,
) -> Result:
    """Solve a problem file, or a mapping with the same structure, to proven global optimality.

    `data` is a file or a mapping of sets and parameters to use, or a list of those. `set` overrides
    parameters and `fix` fixes variables and Booleans, both by name. `start` is an earlier
    result to begin from, or the path of one. `solutions` asks for that many of the best selections of
    terms. `checkpoint` is a file to save the search in and to resume from, and `cluster` the address of a
    Dask scheduler. `certify` is a file to write a proof in, for `gdpcheck`. `stats` fills the result's
    `statistics`, and `without` names techniques to switch off. The other keywords are the solver's flags with
    `_` for `-`, such as `time_limit=60`; they win over the file's `options`.

    Prints nothing. Raises `ProblemError` on bad input; every other ending is a `Result.status`.
    """
    count = _SOLUTIONS.parse(solutions)
    if count is None and solutions is not None:
        raise ProblemError(f"solutions must be {_SOLUTIONS}, not {solutions!r}")
    if checkpoint is not None and solutions is not None:
        raise ProblemError("checkpoint and solutions cannot be used together")
    stored = None if start is None else _stored(start)
    path = None if checkpoint is None else os.fspath(checkpoint)
    if path is not None and certify is not None and is_same_file(path, os.fspath(certify)):
        raise ProblemError(f"certify needs a file of its own, and checkpoint writes {path} too")
    files = tuple(data) if isinstance(data, list | tuple) else () if data is None else (data,)
    if not all(isinstance(each, str | os.PathLike | Mapping) for each in files):
        raise ProblemError("data must be a path, a mapping, or a list of those")
    request = Request(options, set or {}, fix or {}, stored, checkpoint=path, cluster=cluster, data=files)
    names = without if isinstance(without, list | tuple) else [without]
    request = replace(request, stats=bool(stats), without=switched_off(names), repair=_targets(repair))
    proof = proof_file(certify, source)
    limits = request.limits()
    load_solver()
    try:
        with enforced(limits):
            problem = request.read(source, limits)
    except Stop as stop:
        return stopped_early(source, stop)
    settings = request.options(problem)
    result, outcome = solve_problem(problem, settings, limits, solutions=int(count or 0), explain=True)
    shortfalls = write_proof(proof, problem.model, outcome, settings, limits) if proof else []
    return replace(result, warnings=[*map(str, problem.cautions), *result.warnings, *shortfalls])


def proof_file(path: str | os.PathLike[str] | None, source: Source) -> ProofFile | None:
    if path is None:
        return None
    return ProofFile(os.fspath(path), source_name(source))


def _targets(repair: str | Sequence[str] | Mapping[str, float]) -> tuple[str, ...]:
    if isinstance(repair, Mapping):
        return tuple(f"{name}={weight}" for name, weight in repair.items())
    return (repair,) if isinstance(repair, str) else tuple(repair)


def _stored(start: Result | Source) -> StoredResults:
    if isinstance(start, str | os.PathLike):
        return read_results(start)
    return StoredResults("start", [start.to_dict() if isinstance(start, Result) else start])


@dataclass(frozen=True, slots=True)
class Request:
    """What the user lays over each file: options by name, parameters to set, and variables to fix.

    `sweep` holds the parameters of a sweep's point, and `warm` the values found at an earlier one.
    """

    settings: Mapping[str, object] = field(default_factory=dict)
    overrides: Mapping[str, Any] = field(default_factory=dict)
    fixes: Mapping[str, Any] = field(default_factory=dict)
    start: StoredResults | None = None
    sweep: Mapping[str, float | str] = field(default_factory=dict)
    warm: Mapping[str, float] = field(default_factory=dict)
    jobs: int = 1
    checkpoint: str | None = None
    cluster: str | None = None
    data: Sequence[Source] = ()
    stats: bool = False
    without: tuple[str, ...] = ()
    repair: tuple[str, ...] = ()

    def limits(self) -> Limits:
        """Start the clock for one file."""
        options = Options().updated(self.settings)
        return Limits(options.time_limit, options.memory_limit, self.jobs)

    def options(self, problem: Problem) -> Options:
        options = Options(
            checkpoint=self.checkpoint,
            cluster=self.cluster,
            stats=self.stats,
            without=self.without,
            repair=self.repair,
        )
        return options.updated(problem.options).updated(self.settings)

    def read(self, source: Source, limits: Limits) -> Problem:
        """Read a file, and hold `limits` to its own options too, as soon as they are known."""
        overrides = {**self.overrides, **self.sweep}
        if (reader := reader_of(source)) is not None:
            problem = reader(self.data, overrides, self.fixes, limits)
        else:
            impose = partial(self._impose, limits)
            problem = read_problem(
                source,
                data=self.data,
                overrides=overrides,
                fixes=self.fixes,
                limits=limits,
                on_options=impose,
            )
        return self._started(problem) if self.start or self.warm else problem

    def _impose(self, limits: Limits, written: Mapping[str, object]) -> None:
        with contextlib.suppress(ProblemError):  # the reader tells of it, with its place
            options = Options().updated(written).updated(self.settings)
            limits.impose(options.time_limit, options.memory_limit)

    def _started(self, problem: Problem) -> Problem:
        problem = started_from(problem, self.start, self.sweep) if self.start else problem
        return with_starts(problem, self.warm)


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

    if options.repair:
        check_targets(problem.model, options.repair)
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
    return latest.result(problem.model, problem.file, options), latest.outcome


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


def stopped_early(source: Source, stop: Stop) -> Result:
    """The result of a run that ended before the search could give one."""
    return Result(file=source_name(source), status=stop.status, message=stop.message)


def source_name(source: Source) -> str:
    if isinstance(source, Mapping):
        return "<mapping>"
    return "<stdin>" if source == "-" else os.fspath(source)
