"""From the flags to the task that they ask for, done on one file or on a batch."""

import sys
from dataclasses import replace
from functools import partial

import click

from gdpcli.cli import codes
from gdpcli.cli.batch.cases import variants_of
from gdpcli.cli.batch.sweep import size_of
from gdpcli.cli.destinations import GuardedRequest, destinations_of
from gdpcli.cli.flags import Flags
from gdpcli.cli.session import Session, Task, TaskMaker, Wrapper
from gdpcli.cli.signals import Interrupts
from gdpcli.cli.sources import is_folder, listed_files
from gdpcli.cli.tasks.attempt import attempt, deliver
from gdpcli.output import Destinations
from gdpcli.outputs import Outputs
from gdpcli.reading.results import read_results
from gdpcli.reporting.terminal import Terminal
lazy from gdpcli.cli.batch.running import Batch
lazy from gdpcli.cli.tasks.ampl import answering, stub_and_settings
lazy from gdpcli.cli.tasks.export import Export
lazy from gdpcli.cli.tasks.solving import Solve
lazy from gdpcli.cli.tasks.validation import Validate
lazy from gdpcli.cli.tasks.verification import Verify
lazy from gdpcli.numerics import arithmetic

INTERPRETED = "note: the kernels run interpreted, and slowly; install a C compiler, then gdpsolve again"


def dispatch(flags: Flags, interrupts: Interrupts, wrap: Wrapper | None) -> int:
    """Returns the exit code. `wrap` is a supervisor's hold on the task of a single file."""
    shows_values = True
    if flags.ampl:
        stubs, settings, shows_values = stub_and_settings(flags.files, flags.settings)
        flags = replace(flags, files=stubs, settings=settings)
    files = listed_files(flags.files)
    variants = list(variants_of(files, flags.cases))
    runs = len(variants) * size_of(flags.sweep)
    session = _session(flags, interrupts, runs, destinations_of(flags, [file.path for file in files]))
    session = replace(session, is_embedded=not shows_values)
    for_one = {"-AMPL": flags.ampl or None, "--export": flags.export, "--checkpoint": flags.checkpoint}
    for flag, value in (*for_one.items(), ("--certify", flags.certify)):
        if session.batch and value is not None:
            raise click.UsageError(f"{flag} takes one problem file, and no --sweep or list of cases")
    outputs = Outputs(flags.output, flags.junit, flags.report, runs)
    make_task = _task_maker(flags, outputs)
    if flags.solving and not flags.quiet:
        _note_slow_kernels(session.err)
    if session.batch:
        return Batch(session, variants, flags.sweep, outputs).run(make_task, solving=flags.solving)
    task = wrap(make_task(session)) if wrap else make_task(session)
    if flags.ampl:
        task = answering(task)
    return _run_one(session, task, flags.files[0], outputs)


def _session(flags: Flags, interrupts: Interrupts, runs: int, destinations: Destinations) -> Session:
    start = None if flags.start is None else read_results(flags.start)
    request = GuardedRequest(
        settings=flags.settings,
        overrides=flags.overrides,
        fixes=flags.fixes,
        start=start,
        jobs=min(flags.jobs or 1, runs),
        checkpoint=flags.checkpoint,
        cluster=flags.cluster,
        data=flags.data,
        stats=flags.stats,
        without=flags.without,
        repair=flags.repair,
        case=flags.cases[0] if flags.cases and not flags.compares_cases else None,
        pareto=flags.pareto,
        distinct=flags.distinct,
        destinations=destinations,
    )
    return Session(
        request=request,
        interrupts=interrupts,
        out=Terminal(sys.stdout, essential=True),
        err=Terminal(sys.stderr),
        as_json=flags.as_json,
        quiet=flags.quiet,
        verbose=flags.verbose,
        batch=len(flags.files) > 1 or is_folder(flags.files[0]) or bool(flags.sweep) or flags.compares_cases,
    )


def _task_maker(flags: Flags, outputs: Outputs) -> TaskMaker:
    if flags.validate:
        return Validate
    if flags.verify is not None:
        return partial(Verify, stored=read_results(flags.verify))
    if (path := flags.export) is not None:
        return lambda session: Export(session, path)

    return partial(
        Solve,
        check=flags.check or flags.baseline is not None,
        baseline=None if flags.baseline is None else read_results(flags.baseline),
        solutions=flags.solutions or 0,
        proof=flags.certify,
        suffixes={file.suffix for file in outputs.files},
        explain=bool(flags.verbose or flags.as_json or flags.output or flags.report),
    )


def _note_slow_kernels(terminal: Terminal) -> None:
    if not arithmetic.COMPILED:
        terminal.line(INTERPRETED, "warning")


def _run_one(session: Session, task: Task, source: str, outputs: Outputs) -> int:
    report = attempt(session, task, source)
    try:
        deliver(session, report)
    finally:  # a closed pipe must not cost the result
        outputs.write([report.record], batch=False, details=report.details)
    return codes.INTERRUPTED if session.interrupts.received else report.code
