"""Values with a row for each instance, and members of their own types, as pandas and pivots want them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from gdpcli.model.moments import moment_of
from gdpcli.model.names import Subscripts
from gdpcli.reporting.families import choices, families
from gdpcli.reporting.files import Record

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?", re.ASCII)


def sections_of(record: Record) -> Iterable[Mapping[str, Any]]:
    return (
        record["variables"],
        record.get("expressions", {}),
        choices(record["selection"]),
        record["booleans"],
    )


def long_tables(record: Record) -> dict[str, dict[Subscripts, Any]]:
    """By the names without subscripts. Any other name wins over that of a disjunction."""
    variables, expressions, selection, booleans = sections_of(record)
    tables: dict[str, dict[Subscripts, Any]] = {}
    for section in (selection, variables, expressions, booleans):
        alone, indexed = families(section)
        tables |= {name: {(): value} for name, value in alone.items()}
        tables |= indexed
    return tables


def typed(members: Sequence[str]) -> list[Any]:
    """A column of members: numbers as numbers, and dates or times as those if all the members are."""
    moments = {each: moment_of(each) for each in members}
    known: dict[str, Any]
    if all(isinstance(each, timedelta) and each.days == 0 for each in moments.values()):
        known = {
            text: (datetime.min + since).time()
            for text, since in moments.items()
            if isinstance(since, timedelta)
        }
    elif None not in moments.values() and len(set(map(type, moments.values()))) == 1:
        known = moments
    else:
        known = {text: _number_or_text(text) for text in moments}
    return [known[each] for each in members]


def _number_or_text(text: str) -> float | str:
    """007 and 1.50 are names, since no number is spelt so."""
    if not _NUMBER.fullmatch(text) or f"{float(text) + 0:.15g}" != text:
        return text
    return int(text) if text.lstrip("-").isdecimal() else float(text)
