"""Results as an .xlsx workbook: their figures, and a sheet for each indexed name."""

import contextlib
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any

from openpyxl import LXML, Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from gdpcli.errors import OutputError
from gdpcli.reporting.families import Subscripts, as_matrix, choices, families
from gdpcli.reporting.files import Record, by_solution, fields_of
from gdpcli.reporting.text import abridged, harmless_lines, label_of

Rows = list[Sequence[object]]
"""The first holds the headings."""

# What a spreadsheet program opens:
MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT, LONGEST_TITLE = 1_048_576, 16_384, 32_767, 31

_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}|-?(0|[1-9]\d{0,6})\.\d{0,7}[1-9]", re.ASCII)


def as_xlsx(results: Sequence[Record], batch: bool) -> bytes:
    """Of several results, each row says whose it is."""
    sheets = list(_sheets([each for result in results for each in by_solution(result)], batch))
    if any(len(rows) > MOST_ROWS or len(rows[0]) > MOST_COLUMNS for _, rows in sheets):
        raise OutputError("the results are too large for a spreadsheet; write them as .json or .csv")
    try:
        return _saved(sheets)
    except _write_errors() as error:
        cause = getattr(error, "strerror", None) or error
        raise OutputError(f"its sheets cannot be kept in the temporary folder: {cause}") from error


def _saved(sheets: Iterable[tuple[str, Rows]]) -> bytes:
    """openpyxl writes each sheet to a temporary file, which stays open until the sheet is closed."""
    book, titles = Workbook(write_only=True), {"history"}  # Excel keeps that title for itself
    for name, rows in sheets:
        sheet = book.create_sheet(_title(name, titles))
        try:
            _fill(sheet, rows)
            sheet.close()
        except _write_errors():
            with contextlib.suppress(Exception):  # or it fails once more when it is collected, and aloud
                sheet.close()
            raise
    book.save(content := io.BytesIO())
    return content.getvalue()


def _write_errors() -> tuple[type[Exception], ...]:
    """openpyxl writes through lxml if that is installed, which has its own error for a full disk."""
    return (OSError, import_module("lxml.etree").SerialisationError) if LXML else (OSError,)


def _sheets(records: Sequence[Record], batch: bool) -> Iterator[tuple[str, Rows]]:
    fields = [fields_of(record) for record in records]
    keys = list(dict.fromkeys(key for each in fields for key in each))
    summary: Rows = [keys, *([each.get(key) for key in keys] for each in fields)]
    is_alone = len(records) == 1 and not batch
    yield "Result", [("field", "value"), *zip(*summary, strict=True)] if is_alone else summary
    lead = [] if is_alone else ["result"]
    alone: Rows = [[*lead, "name", "value"]]
    costs: Rows = [[*lead, "part", "cost"]]
    constraints: Rows = [[*lead, "constraint", "slack", "binding", "multiplier"]]
    indexed: dict[tuple[str, int, int], dict[Subscripts, object]] = {}
    for record in records:
        label = () if is_alone else (f"{label_of(record)} {record.get('solution', '')}".rstrip(),)
        for number, section in enumerate(_sections(record)):
            single, found = families(section)
            alone += [(*label, *pair) for pair in single.items()]
            for stem, family in found.items():
                sheet = indexed.setdefault((stem, number, len(next(iter(family)))), {})
                sheet.update({(*label, *key): value for key, value in family.items()})
        costs += [(*label, *pair) for pair in record.get("costs", {}).items()]
        constraints += [(*label, name, *row.values()) for name, row in record.get("constraints", {}).items()]
    general = [("Values", alone), ("Costs", costs), ("Constraints", constraints)]
    named = [(stem, _table(stem, family, lead)) for (stem, _, _), family in indexed.items()]
    yield from ((name, rows) for name, rows in (*named, *general) if len(rows) > 1)


def _sections(record: Record) -> Iterable[Mapping[str, Any]]:
    return (
        record["variables"],
        record.get("expressions", {}),
        choices(record["selection"]),
        record["booleans"],
    )


def _table(stem: str, family: Mapping[Subscripts, object], lead: list[str]) -> Rows:
    indices = len(next(iter(family))) - len(lead)
    matrix = as_matrix(family) if indices > 1 or lead else None
    if matrix and len(matrix.across) + indices <= MOST_COLUMNS:
        headings = [*lead, *[stem][: indices - 1], *[None] * (indices - 2), *_members(matrix.across)]
        return [headings, *([*_members(head), *row] for head, row in matrix.rows.items())]
    headings = [*lead, *(["index"] if indices == 1 else [f"index {k + 1}" for k in range(indices)]), stem]
    return [headings, *([*_members(key), value] for key, value in family.items())]


def _members(texts: Sequence[str]) -> list[object]:
    return [float(text) if _NUMBER.fullmatch(text) else text for text in texts]


def _title(name: str, taken: set[str]) -> str:
    stem = title = re.sub(r"[][:*?/\\']", "_", harmless_lines(name))[:LONGEST_TITLE]
    count = 1
    while title.casefold() in taken:
        count += 1
        title = f"{stem[: LONGEST_TITLE - 8]} ({count})"
    taken.add(title.casefold())
    return title


def _fill(sheet: Any, rows: Rows) -> None:
    for number, column in enumerate(zip(*rows[:100], strict=True), 1):
        longest = max(len(each) if isinstance(each, str) else 9 for each in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(60, longest + 3)
    sheet.freeze_panes = "A2"
    for number, row in enumerate(rows):
        sheet.append([_cell(sheet, value, number == 0) for value in row])


def _cell(sheet: Any, value: Any, is_heading: bool) -> Any:
    """Text stays text, even if it looks like a formula, an error, or an escape such as _x0041_."""
    if not (isinstance(value, str) or is_heading):
        return value
    if isinstance(value, str):
        value = abridged(re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", harmless_lines(value)), LONGEST_TEXT)
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"
    if is_heading:
        cell.font = Font(bold=True)
    return cell
