"""One task on one file. Whatever befalls it becomes its report."""

import traceback
from functools import partial

from gdpcli import __version__
from gdpcli.api import source_name, stopped_early, unsolved
from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session, Task
from gdpcli.errors import ProblemError
from gdpcli.limits import INTERRUPTED, Send, Stop
from gdpcli.reporting.answer import show_headline, show_warnings
from gdpcli.reporting.files import json_line
from gdpcli.reporting.rows import show_row
from gdpcli.result import Result
from gdpcli.supervision.processes import CrashError
from gdpcli.supervision.timer import enforced

ASK_FOR_REPORT = (
    f"This is a bug in gdpsolve {__version__}. Please report it, with the file and the output of -v."
)
LOWER_MEMORY = "If the system ran out of memory, lower --memory-limit or --jobs."


def attempt(session: Session, task: Task, source: str, supervisor: Send | None = None) -> Report:
    limits = session.request.limits()
    if supervisor:
        limits.answer_to(supervisor)
    try:
        with session.interrupts.stopping(limits), enforced(limits):
            return task(source, limits)
    except ProblemError as error:
        return failure(session, source, str(error), codes.BAD_INPUT)
    except Stop as stop:
        return stopped(session, source, stop)
    except CrashError as crash:
        advice = LOWER_MEMORY if crash.was_killed else ASK_FOR_REPORT
        return failure(session, source, f"{source_name(source)}: error: {crash}\n{advice}", codes.OUR_FAULT)
    except MemoryError:
        return stopped(session, source, Stop("memory_limit", "the system refused more memory"))
    except (KeyboardInterrupt, Exception) as error:
        # Native code may pass an interrupt on as an error of its own.
        if limits.interrupted or isinstance(error, KeyboardInterrupt):
            return stopped(session, source, Stop(*INTERRUPTED))
        return failure(session, source, bug_report(source, error, session.verbose), codes.OUR_FAULT)


def stopped(session: Session, source: str, stop: Stop) -> Report:
    result = stopped_early(session.request, source, stop)
    return Report(codes.exit_code(result), result.to_dict(), partial(show_verdict, session, result))


def failure(session: Session, source: str, message: str, code: int) -> Report:
    result = unsolved(session.request, source, "error", message)
    return Report(code, result.to_dict(), partial(show_verdict, session, result))


def show_verdict(session: Session, result: Result) -> None:
    """The result in one line. A lone file's error needs none, as its message follows."""
    if session.batch and session.brief:
        show_row(session.out, result, session.label)
    elif session.batch or result.status != "error":
        show_headline(session.out, result, session.label)
    show_warnings(session.err if session.brief else session.out, result.warnings)


def deliver(session: Session, report: Report) -> None:
    if session.as_json:
        session.out.write(json_line(report.record))
    else:
        report.show()
    if report.record["status"] == "error":
        session.err.paragraph(report.record["message"], "bad")


def bug_report(source: str, error: BaseException, verbose: bool) -> str:
    lines = [f"{source_name(source)}: internal error: {type(error).__name__}: {error}", ASK_FOR_REPORT]
    if verbose:
        lines.append("".join(traceback.format_exception(error)).rstrip())
    return "\n".join(lines)
