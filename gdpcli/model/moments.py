"""The moment that a member stands for, if it is a date or a time."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

Moment = datetime | timedelta
"""A date stands for its first instant. A time of day is the time since midnight, so 24:00 is not 00:00."""

_MOMENT = re.compile(
    r"(?P<date>\d{4}-\d\d-\d\d)?"
    r"(?:(?(date)(?:T| +)|T?)(?P<hours>\d\d?):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d{1,9})?))?"
    r"(?(date) ?(?P<zone>Z|[-+]\d\d(?::?\d\d)?)?))?",
    re.ASCII | re.IGNORECASE,
)
_REMEMBERED = 2**16  # texts; several years of hours


@lru_cache(_REMEMBERED)
def moment_of(member: float | str) -> Moment | None:
    """The moment that an ISO date, a date with a time, or a time of day stands for."""
    parts = _MOMENT.fullmatch(member) if isinstance(member, str) and member else None
    if parts is None:
        return None
    time = timedelta(**{unit: float(parts[unit] or 0) for unit in ("hours", "minutes", "seconds")})
    if not parts["date"]:
        return time
    try:
        midnight = datetime.fromisoformat(f"{parts['date']}T00:00{(parts['zone'] or '').upper()}")
        return midnight + time if time <= timedelta(days=1) else None
    except ValueError, OverflowError:
        return None


def meaning(key: Iterable[float | str]) -> tuple[float | str | Moment, ...]:
    """What all the spellings of a key have in common."""
    return tuple([part if (moment := moment_of(part)) is None else moment for part in key])
