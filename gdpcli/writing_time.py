"""The time that the slow outputs of a large model take, which must fit within its time limit."""

from collections.abc import Collection

from gdpcli.api import is_large
from gdpcli.events import Layout
from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.reporting.history import Details
from gdpcli.supervision.guard import guarded
from gdpcli.supervision.processes import CAN_FORK, CrashError

WORKBOOK_SECONDS = (
    2e-4  # for each variable, which is in two sheets; openpyxl writes some 10,000 rows a second
)
TABLES_SECONDS = 1e-5  # for each node of the model, to lay out the values in a terminal or on a page
CHARTS_SECONDS = 3e-5  # for each node of the model, which is lifted anew to find its charts
CHARTS_SHARE = 0.1  # of the time that is left; the charts are not worth more of the search
LATE_SECONDS = 0.5  # of the writing may come after the limit, so that most models set nothing aside


def seconds_to_write(suffixes: Collection[str], is_shown: bool, model: Model, limits: Limits) -> float:
    """What must be set aside for files of these kinds, and for the terminal if the values are shown there."""
    nodes = len(model.graph.nodes)
    seconds = TABLES_SECONDS * nodes if is_shown else 0.0
    if ".xlsx" in suffixes:
        seconds += WORKBOOK_SECONDS * len(model.written.variables)
    if ".html" in suffixes or ".htm" in suffixes:
        seconds += TABLES_SECONDS * nodes + min(CHARTS_SECONDS * nodes, CHARTS_SHARE * limits.remaining())
    return max(0.0, seconds - LATE_SECONDS)


def layouts_in_time(details: Details) -> list[Layout]:
    """The page does without those that cannot be found within the limits."""
    from gdpcli.explaining.layouts import layouts  # before the fork; a lazy import would come after it

    model, point = details.model, details.outcome.point
    if point is None:
        return []
    limits, apart = details.limits or Limits(), CAN_FORK and is_large(model)
    limits.set_aside(TABLES_SECONDS * len(model.graph.nodes))
    try:
        return guarded(lambda _: layouts(model, point), limits, apart=apart, grace=LATE_SECONDS)
    except Stop, CrashError:
        return []
