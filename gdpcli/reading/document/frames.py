"""pandas data as nodes. It is known by its attributes, so pandas is never imported."""

import math
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from gdpcli.reading.files import tidy
from gdpcli.reading.nodes import NUMBER, Node, Source


@dataclass(frozen=True)
class Frame(Source):
    """A `DataFrame`, which is read as a sheet is. The headings are its first row."""

    rows: list[list[Node]] = field(default_factory=list, compare=False, repr=False)


@dataclass(frozen=True)
class Series(Source):
    """The source of a list whose items have labels, with the same items as a mapping `by_label`.

    `levels` are the names of the labels' parts, and `labels` each item's parts.
    """

    by_label: Node | None = field(default=None, compare=False, repr=False)
    levels: tuple[str, ...] = field(default=(), compare=False, repr=False)
    labels: list[list[str]] = field(default_factory=list, compare=False, repr=False)


def is_frame(data: object) -> bool:
    return hasattr(data, "columns") and hasattr(data, "itertuples")


def has_labels(data: Any) -> bool:
    """Whether it is pandas data whose index is more than the 0, 1, 2 that pandas gives unasked."""
    if not hasattr(data, "iloc"):
        return False
    index = data.index
    return index.name is not None or (getattr(index, "start", None), getattr(index, "step", None)) != (0, 1)


def plain_values(data: Any) -> Any:
    """Python's own lists and scalars for NumPy's. Nanoseconds would become whole numbers."""
    is_numpy_time = not hasattr(data, "isna") and getattr(getattr(data, "dtype", None), "kind", "") == "M"
    return (data.astype("datetime64[us]") if is_numpy_time else data).tolist()


def is_missing(value: object) -> bool:
    return type(value).__name__ in ("NAType", "NaTType")


def moment_text(value: Any) -> str | None:
    """A date or a time as a workbook's cell is spelt, so that a midnight is just its date."""
    if hasattr(value, "start_time") and hasattr(value, "freqstr"):  # a Period
        value = value.start_time
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() and not value.tzinfo else value)
    if isinstance(value, timedelta) and value >= timedelta():
        hours, rest = divmod(timedelta(seconds=value.total_seconds()), timedelta(hours=1))
        return f"{hours:02}:{str(rest).partition(':')[2]}"
    return str(value) if isinstance(value, date | time) else None


def frame_node(data: Any, path: str) -> Node:
    """It stands where a table's file name would. An index of labels comes first among the columns."""
    source, is_labelled = Frame(path), has_labels(data)
    if is_labelled and not any(data.index.names) and data.index.dtype.kind in "iu" and _names_its_rows(data):
        is_labelled = False
    names = [name or "" for name in data.index.names] if is_labelled else []
    rows = [[*names, *data.columns]]
    for label, *values in data.itertuples(name=None):
        rows.append([*(label if len(names) > 1 else [label][: len(names)]), *values])
    for line, row in enumerate(rows, 1):
        source.rows.append([_cell(value, source, line, column) for column, value in enumerate(row, 1)])
    return Node(path, path, source)


def _names_its_rows(data: Any) -> bool:
    """Then an unnamed index of whole numbers is what filtering or sorting has left of 0, 1, 2."""
    return len(data.columns) > 1 and any(each.kind not in "iufb" for each in data.dtypes)


def _cell(value: Any, source: Source, line: int, column: int) -> Node:
    value = plain_values(value) if hasattr(value, "tolist") else value
    if value is None or is_missing(value) or (isinstance(value, float) and math.isnan(value)):
        return Node(None, "", source, line, column)
    if isinstance(value, int | float):
        text = repr(value + 0).removesuffix(".0")
        return Node(text, text, source, line, column, NUMBER)
    text = moment_text(value) or tidy(str(value)).strip()
    return Node(text or None, text, source, line, column)
