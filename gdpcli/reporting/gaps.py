"""Why a gap is open: in words, and in the terminal."""

from collections.abc import Iterator

from gdpcli.gaps import GapCause, Movement, OpenGap, WideRange
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Model
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import duration, percent, table
from gdpcli.result import Result

TITLE = "Why the gap is open"
MOST_CAUSES, MOST_RANGES = 4, 3
LEAST_RANGE = 0.1  # the share of a range that is worth naming beside the first


def show_open_gap(terminal: Terminal, result: Result, model: Model, gap: OpenGap, complete: bool) -> None:
    terminal.line()
    terminal.line(TITLE, "bold")
    terminal.wrapped(introduction(gap))
    causes = gap.causes if complete else gap.causes[:MOST_CAUSES]
    rows = [
        (share_of(each), Legend.of(result).named(each.name), fault_of(each), str(each.place or ""))
        for each in causes
    ]
    for line in table(rows, "><<<"):
        terminal.line(f"  {line}")
    terminal.remainder(len(gap.causes) - len(causes), indent=4)
    for paragraph in advice(result, model, gap):
        terminal.wrapped(paragraph)


def introduction(gap: OpenGap) -> str:
    if not gap.causes:
        return "The search stopped before a relaxation showed a cause."
    if gap.is_measured:
        return "The relaxation cheats on these, with their estimated shares of the gap:"
    return "No relaxation of the whole model showed a cause. These have the most nonconvex terms and choices:"


def share_of(cause: GapCause) -> str:
    return f"{cause.share:.0%}" if cause.share >= 0.01 else "<1%"


def fault_of(cause: GapCause) -> str:
    stems = ", ".join(list(dict.fromkeys(map(stem_of, cause.variables)))[:MOST_RANGES])
    if cause.fault == "terms":
        return "its terms are mixed"
    if cause.fault == "integers":
        return f"fractional {stems or 'Booleans'}"
    return f"nonlinear in {stems}" if stems else "nonlinear"


def advice(result: Result, model: Model, gap: OpenGap) -> Iterator[str]:
    """A paragraph each on missing bounds, on wide ranges, and on more time."""
    if unbounded := [each for each in gap.ranges if each.missing]:
        lacks = (
            f"{model.variables[x.variable].name} has no {' or '.join(x.missing)} bound" for x in unbounded
        )
        yield f"Give the missing bounds first: {'; '.join(lacks)}."
    wide = [x for x in gap.ranges if not x.missing and (x is gap.ranges[0] or x.share >= LEAST_RANGE)]
    if wide:
        ranges = ", then ".join(_range(each, model) for each in wide[:MOST_RANGES])
        yield f"Narrow these ranges if you can: {ranges}."
    if result.status == "unproven":
        yield "The search has ended by itself, so more time will not help."
    else:
        yield " ".join(filter(None, (_of_bound(gap.bound), _of_point(gap.point), _next_step(gap))))


def _range(wide: WideRange, model: Model) -> str:
    variable = model.variables[wide.variable]
    extent = f"{variable.lower + 0.0:.6g} .. {variable.upper + 0.0:.6g}"
    leader = "" if wide.name == variable.name else f"above all {variable.name}, now "
    return f"{wide.name} ({leader}{extent})"


def _of_bound(bound: Movement) -> str:
    match bound.trend:
        case "missing":
            return "There is no finite bound yet."
        case "early":
            return "The run was too short to tell whether the bound will move."
        case "still":
            return f"The bound has not moved since {duration(bound.since)}, and more time will not help it."
        case "creeping":
            return f"The bound has hardly moved ({_closed(bound)}), and more time will help it little."
    if bound.closed == 1:
        return "The first bound came late in the run, so more time may help."
    return f"The bound was still moving ({_closed(bound)}), so more time should help."


def _closed(movement: Movement) -> str:
    return f"it closed {percent(round(movement.closed, 2))} of the gap in the later half of the search"


def _of_point(point: Movement) -> str:
    if point.trend == "missing":
        return "No point has been found."
    if point.trend in ("moving", "creeping"):
        return f"The point was still improving at {duration(point.since)}."
    return f"The point has not improved since {duration(point.since)}."


def _next_step(gap: OpenGap) -> str:
    """Effort is best moved to the side that still responds to it."""
    is_bound_stuck = gap.bound.trend in ("still", "creeping")
    if gap.point.trend == "missing":
        focus, step = "points", "Try --focus points, or give start values."
    elif gap.bound.trend == "moving" and gap.point.trend != "moving":
        focus, step = "bound", "Try --focus bound."
    elif is_bound_stuck or gap.point.trend == "moving":
        focus, step = "points", "For a better point, try --focus points."
    else:
        return ""
    return "" if focus == gap.focus else step
