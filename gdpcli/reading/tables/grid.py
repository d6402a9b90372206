"""The cells of a CSV file or of a sheet, before anything is known of their meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gdpcli.reading.nodes import SPREAD, Node, Source

Row = list[Node]

SAMPLE_ROWS = 200  # enough to tell which column holds what


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """The rows that hold anything, without wholly empty columns, and without empty cells at their ends."""

    file: Node
    rows: list[Row]
    comments: list[Row]
    columns: list[int]
    """Where each column stands in the file, from 1."""
    gaps: set[int]
    """The lines of the rows that follow an empty one."""
    delimiter: str = ""
    sheet: str | None = None
    hidden_columns: frozenset[int] = frozenset()
    withdrawn: Mapping[int, str] = field(default_factory=dict)
    """The lines of a sheet that are 'hidden' or 'struck through'."""

    def is_apart(self, row: Row) -> bool:
        return line_of(row) in self.gaps


def grid_of(rows: list[Row], gaps: set[int], source: Source) -> Grid:
    comments = [row for row in rows if row[0].text.startswith("# ")]
    rows = [row for row in rows if not row[0].text.startswith("# ")]
    filled = sorted({k for row in rows for k, cell in enumerate(row) if cell.text})
    trimmed = [[row[k] for k in filled if k < len(row)] for row in rows]
    for row in trimmed:
        while not row[-1].text:
            row.pop()
    is_double_spaced = all(line_of(row) in gaps for row in rows[1:])
    columns = [k + 1 for k in filled]
    return Grid(Node(None, "", source), trimmed, comments, columns, set() if is_double_spaced else gaps)


def line_of(row: Row) -> int:
    return row[0].line


def cell_at(row: Row, column: int) -> Node:
    return row[column] if column < len(row) else Node(None, "", row[0].source, row[0].line, 1)


def filled(row: Row) -> list[Node]:
    """The cells that hold anything. Text that is merged across columns counts once."""
    return [cell for cell in row if cell.text and cell.style != SPREAD]


def lead(row: Row) -> Node:
    """The first cell that holds anything."""
    return next(cell for cell in row if cell.text)


def texts_of(row: Row) -> tuple[str, ...]:
    return tuple([cell.text for cell in row])
