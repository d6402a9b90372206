"""The one description of a table that sets and parameters share, and the record of what they read."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.grid import Grid, Row, cell_at, line_of
from gdpcli.reading.tables.headings import columns_named

Reason = Literal[
    "title", "units", "total", "note", "comment", "repeated header", "another table", "empty", "other members"
]


class LeftOut(NamedTuple):
    row: Row
    reason: Reason


class Use(NamedTuple):
    """What a set or a parameter took from a table. `passed` has the rows of data that it had no use for."""

    name: str
    index_columns: list[int]
    value_columns: list[int]
    lines: list[int]
    passed: list[LeftOut]


@dataclass(slots=True, eq=False)
class Table:
    """Each row of it is the header, one of the `rows` of data, or in `left_out`."""

    grid: Grid
    header: Row
    """Empty if there is none."""
    width: int
    rows: list[Row] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    doubts: dict[int, Fault] = field(default_factory=dict)
    """By line, why a row that is not taken for data could be. A parameter that knows better removes one."""
    suspects: dict[int, Fault] = field(default_factory=dict)
    """By line, why a row that is taken for data may be none."""
    labelled: dict[int, Node] = field(default_factory=dict)
    """By line, the label of a total that does not add up, and so is among the rows."""
    uses: list[Use] = field(default_factory=list)

    def leave_out(self, row: Row, reason: Reason, doubt: Fault | None = None) -> None:
        self.left_out.append(LeftOut(row, reason))
        if doubt:
            self.doubts[line_of(row)] = doubt

    def width_for(self, indices: int) -> int:
        """A header with room for the indices and a value ends the table, whatever stands beyond it."""
        return len(self.header) if len(self.header) > indices else self.width

    def columns_named(self, name: str) -> list[int]:
        """By the header, by a second row of headings under it, or by both, as in ``Capacity max``."""
        found = columns_named(self.header, name)
        for second in (row for row, reason in self.left_out if reason == "units" and len(found) != 1):
            pairs = ((cell_at(self.header, k), cell) for k, cell in enumerate(second))
            both = [Node(None, f"{upper.text} {lower.text}", upper.source) for upper, lower in pairs]
            found = columns_named(both, name) or found or columns_named(second, name)
        return found

    def heading(self, column: int) -> str:
        """What to call a column: by its heading, or else by its place in the file."""
        has_heading = column < len(self.header) and self.header[column].text
        return self.header[column].text if has_heading else f"column {self.grid.columns[column]}"
