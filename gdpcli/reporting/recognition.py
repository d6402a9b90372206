"""Tells the CSV files and workbooks that hold our results from those that may hold a user's data."""

import re
from pathlib import Path
lazy from zipfile import ZipFile

_OPENING_BYTES = 65_536  # enough for a first row, or for a workbook's list of sheets
_CSV_HEADINGS = re.compile(rb"\W*(field\W+(value|solution 1)|(sweep\..*)?file\W+name\W+status)\b")
_FIRST_SHEET = re.compile(rb'<sheets>\s*<sheet [^>]*name="Result"')


def may_be_table(path: Path, suffix: str) -> bool:
    """Whether a file with that suffix is there, and holds something other than results."""
    if suffix not in (".csv", ".xlsx") or not path.is_file() or not path.stat().st_size:
        return False
    try:
        return not (_is_our_csv(path) if suffix == ".csv" else _is_our_workbook(path))
    except Exception:  # a damaged archive can raise nearly anything, and is none of ours
        return True


def _is_our_csv(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_CSV_HEADINGS.match(file.readline(_OPENING_BYTES)))


def _is_our_workbook(path: Path) -> bool:
    with ZipFile(path) as book, book.open("xl/workbook.xml") as contents:
        return bool(_FIRST_SHEET.search(contents.read(_OPENING_BYTES)))
