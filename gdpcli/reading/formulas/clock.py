"""The functions of dates and times. Their arguments are data."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from operator import attrgetter

from gdpcli.model.constants import fold
from gdpcli.model.moments import Moment, moment_of
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.moments import seconds_between
from gdpcli.reading.formulas.ordering import MATCH_MOMENTS
from gdpcli.reading.formulas.symbols import Member, show
from gdpcli.reading.formulas.syntax import Syntax

_PARTS: dict[str, Callable[[datetime], int]] = {
    **{name: attrgetter(name) for name in ("year", "month", "day", "hour", "minute")},
    "weekday": datetime.isoweekday,
}
CLOCK = {**dict.fromkeys(_PARTS, 1), "hours": 2}
"""With the numbers of their arguments."""

_HOUR = 3600  # seconds


def read_clock(call: Syntax, members: Sequence[Member]) -> float:
    moments = [_moment(call.text, *each) for each in zip(members, call.operands, strict=True)]
    if call.text == "hours":
        if (seconds := seconds_between(*moments)) is None:
            cause = f"there are no hours between '{show(members[0])}' and '{show(members[1])}'"
            raise Fault(cause, MATCH_MOMENTS, at=call.at)
        return fold("div", (seconds, float(_HOUR)))
    (moment,) = moments
    if isinstance(moment, datetime):
        return float(_PARTS[call.text](moment))
    if call.text not in ("hour", "minute"):
        hint = "write the members with their dates, as in '2026-01-13 08:00'"
        raise Fault(f"{call.text} needs a date, and '{show(members[0])}' is a time of day", hint, at=call.at)
    hour, minute = divmod(moment // timedelta(minutes=1), 60)
    return float(hour if call.text == "hour" else minute)


def _moment(function: str, member: Member, tree: Syntax) -> Moment:
    if (moment := moment_of(member)) is not None:
        return moment
    hint = "a moment is written '2026-01-13', '2026-01-13 08:00' or '08:00', with quotes in a formula"
    if function == "hour" and not isinstance(member, str):
        hint += "; if hours are numbered from 0, the hour of the day is mod(t, 24)"
    raise Fault(f"{function} needs a date or a time, and '{show(member)}' is neither", hint, at=tree.at)
