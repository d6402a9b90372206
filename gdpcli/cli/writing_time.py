"""The time that the slow outputs of a large model take, which must fit within its time limit."""

from collections.abc import Collection

from gdpcli.api import is_large
from gdpcli.events import Layout
from gdpcli.limits import GRACE_SECONDS, Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.reporting.history import Details
from gdpcli.supervision.guard import guarded
from gdpcli.supervision.processes import CAN_FORK, CrashError

WORKBOOK_SECONDS = 1e-4  # for each variable; openpyxl writes some 10,000 rows a second
PAGE_SECONDS = 4e-5  # for each node of the model, which is lifted anew to find its charts
PAGE_SHARE = 0.1  # of the time that is left; the charts are not worth more of the search


def seconds_to_write(suffixes: Collection[str], model: Model, limits: Limits) -> float:
    """What must be set aside for files of these kinds. A little may come after the limit."""
    seconds = WORKBOOK_SECONDS * len(model.written.variables) if ".xlsx" in suffixes else 0.0
    if ".html" in suffixes or ".htm" in suffixes:
        seconds += min(PAGE_SECONDS * len(model.graph.nodes), PAGE_SHARE * limits.remaining())
    return max(0.0, seconds - GRACE_SECONDS / 2)


def layouts_in_time(details: Details) -> list[Layout]:
    """The page does without those that cannot be found within the limits."""
    from gdpcli.explaining.layouts import layouts

    model, point = details.model, details.outcome.point
    if point is None:
        return []
    try:
        limits, apart = details.limits or Limits(), CAN_FORK and is_large(model)
        return guarded(lambda _: layouts(model, point), limits, apart=apart, grace=GRACE_SECONDS / 2)
    except (Stop, CrashError):
        return []
