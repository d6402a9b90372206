"""A CSV file or a sheet, with the one or more tables in it."""

import re
from collections.abc import Iterator

from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.tables import stacks
from gdpcli.reading.tables.description import describe
from gdpcli.reading.tables.grid import Grid, Row, cell_at, lead, line_of
from gdpcli.reading.tables.header import Clues
from gdpcli.reading.tables.summaries import Summary, summary_of
from gdpcli.reading.tables.table import LeftOut, Table

_NUMBERED = re.compile(r"# \d+")


class Sheet:
    """Each table is described once for all names, with the clues of the first that reads it."""

    def __init__(self, path: str, grid: Grid) -> None:
        self.path, self.grid = path, grid
        self.parts: list[list[Row]] = []
        self.tables: dict[int, Table] = {}

    def table(self, clues: Clues) -> Table:
        self.parts = self.parts or stacks.split(self.grid, clues)
        k = stacks.meant(self.parts, self.grid, clues)
        if k not in self.tables:
            self.tables[k] = describe(self.parts[k], self.grid, clues)
        return self.tables[k]

    def summaries(self) -> Iterator[Summary]:
        """The rows outside every table are listed with the first."""
        beside = [LeftOut(row, "another table") for part in self._unread() for row in part]
        beside += [LeftOut(row, "comment") for row in self.grid.comments]
        for k in sorted(self.tables):
            yield summary_of(self.tables[k], self.path, beside)
            beside = []

    def doubts(self) -> Iterator[Fault]:
        """Those that remain once every name has read its table."""
        for table in self.tables.values():
            yield from table.doubts.values()
            yield from _withdrawn(table)
            yield from _hidden_columns(table)
        for part in self._unread():
            cause = (
                f"lines {line_of(part[0])} to {line_of(part[-1])} are taken for another table, and left out"
            )
            yield Fault(cause, "give each table a file or a sheet of its own", node=lead(part[0]))
        for row in self.grid.comments:
            if _NUMBERED.fullmatch(row[0].text) and self.tables:
                cause = f"'{row[0].text}' is left out as a comment, but could be a member"
                yield Fault(cause, "in a member, write no space after the '#'", node=row[0])
                break

    def _unread(self) -> list[list[Row]]:
        return [part for k, part in enumerate(self.parts) if k not in self.tables]


def _withdrawn(table: Table) -> Iterator[Fault]:
    """A filter hides rows that are still data, and so does someone who means to drop them."""
    states = table.grid.withdrawn
    read = {line for use in table.uses for line in use.lines if line in states} if states else set()
    for state in sorted({states[line] for line in read}):
        rows = [row for row in table.rows if line_of(row) in read and states[line_of(row)] == state]
        if rows:
            subject = (
                "this row is" if len(rows) == 1 else f"this and {counted(len(rows) - 1, 'more row')} are"
            )
            hint = "delete the rows that are no data, and restore the others"
            yield Fault(f"{subject} {state}, but read all the same", hint, node=lead(rows[0]))


def _hidden_columns(table: Table) -> Iterator[Fault]:
    for column in dict.fromkeys(k for use in table.uses for k in (*use.index_columns, *use.value_columns)):
        if column < len(table.grid.columns) and table.grid.columns[column] in table.grid.hidden_columns:
            cause = f"'{table.heading(column)}' is a hidden column, but read all the same"
            hint = "show the column if it is the right one, or name another with 'column'"
            yield Fault(cause, hint, node=cell_at(table.header or table.rows[0], column))
