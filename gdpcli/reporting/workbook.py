"""Results as an .xlsx workbook. `sheets` says what it holds."""

import contextlib
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from importlib import import_module
from typing import Any

from openpyxl import LXML, Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from gdpcli.errors import OutputError
from gdpcli.reporting.files import Record
from gdpcli.reporting.sheets import LONG, MOST_COLUMNS, MOST_ROWS, Rows, sheets_of
from gdpcli.reporting.text import abridged, harmless_lines

LONGEST_TEXT, LONGEST_TITLE = 32_767, 31  # that a spreadsheet program opens


def as_xlsx(results: Sequence[Record], batch: bool) -> bytes:
    sheets = list(sheets_of(results, batch))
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


def _title(name: str, taken: set[str]) -> str:
    stem = re.sub(r"[][:*?/\\']", "_", harmless_lines(name))
    ending = LONG if stem.endswith(LONG) else ""
    stem = title = stem.removesuffix(ending)[: LONGEST_TITLE - len(ending)] + ending
    count = 1
    while title.casefold() in taken:
        count += 1
        title = f"{stem[: LONGEST_TITLE - 8]} ({count})"
    taken.add(title.casefold())
    return title


def _fill(sheet: Any, rows: Rows) -> None:
    for number, column in enumerate(zip(*rows[:100], strict=True), 1):
        longest = max(len(str(each)) if isinstance(each, str | datetime) else 9 for each in column)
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
