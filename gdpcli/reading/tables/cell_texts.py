"""The values of a workbook's cells as text. Members are spelt so in results, and scripts depend on it."""

import re
from datetime import datetime, time, timedelta

from gdpcli.reading.files import tidy

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^]]{3,}\]')
_ELAPSED = re.compile(r"\[(hh?|mm?|ss?)\]", re.IGNORECASE)
_DRIFT = 0.02  # seconds by which a column of times that a spreadsheet has filled in may miss a whole second
_FEW_DAYS = 60  # a smaller number in the format of a time is no date in early 1900, but 24:00 or later


def text_of(value: object, form: str = "") -> str:
    """A number has the 15 digits that a spreadsheet shows, so that its 0.1 + 0.2 is 0.3."""
    if isinstance(value, datetime):
        value = value.replace(microsecond=0) + _steadied(value.microsecond / 1e6, form)
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    # A workbook stores a control character as _x000D_, and an underscore that would start one as _x005F_.
    text = "" if value is None else _ESCAPE.sub(lambda found: chr(int(found[1], 16)), str(value))
    return tidy(text).strip()


def is_time_of_day(days: float, form: str) -> bool:
    """Whether a number in a format of dates or times stands for a time without a date."""
    has_date = any(letter in _LITERALS.sub("", form).lower() for letter in "dy")
    return days >= 0 and (bool(_ELAPSED.search(form)) or days < (1 if has_date else _FEW_DAYS))


def time_text(days: float, form: str) -> str:
    """``08:00:00``, or ``8:00:00`` in a format of elapsed time. The hours go on past 23."""
    span = _steadied(round(days * 86_400, 3), form)
    hours, rest = divmod(span, timedelta(hours=1))
    return f"{hours:0{1 if _ELAPSED.search(form) else 2}}:{str(rest).partition(':')[2]}"


def _steadied(seconds: float, form: str) -> timedelta:
    is_drift = abs(seconds - round(seconds)) <= _DRIFT and "s.0" not in form.lower()
    return timedelta(seconds=round(seconds) if is_drift else seconds)
