"""Says what each row of a table is: a title, the header, units, data, a total or a note."""

from collections.abc import Sequence

from gdpcli.reading.findings import Fault
from gdpcli.reading.tables.grid import Grid, Row, lead, line_of
from gdpcli.reading.tables.header import Clues, Top
from gdpcli.reading.tables.notes import Body
from gdpcli.reading.tables.suspects import Suspects
from gdpcli.reading.tables.table import Table
from gdpcli.reading.tables.totals import find_totals

_MOST_UNIT_ROWS = 2


def describe(rows: Sequence[Row], grid: Grid, clues: Clues) -> Table:
    top = Top(rows, grid, clues)
    header = top.row if top.has_header else []
    table = Table(grid, header, max(len(header), max(top.profile.usual, default=0) + 1))
    for row in rows[: top.position]:
        table.leave_out(row, "title")
    table.doubts.update((line_of(row), doubt) for row, doubt in top.doubts())
    start = top.position + top.has_header
    for row in rows[start : start + _MOST_UNIT_ROWS]:
        if not header or clues.starts_as_instance(row) or not top.is_units(row, header):
            break
        table.leave_out(row, "units")
        start += 1
    body = Body(table, top, rows[start:])
    table.rows = _without_totals(table, body.without_notes())
    for row, trait in Suspects(table, top, body).found():
        cause = f"'{lead(row).text}' {trait}, but is taken for a member"
        hint = "if it is no data, remove the row or start it with '# '"
        table.suspects.setdefault(line_of(row), Fault(cause, hint, node=lead(row)))
    return table


def _without_totals(table: Table, rows: list[Row]) -> list[Row]:
    kept = []
    totals = find_totals(rows, table.header)
    for position, row in enumerate(rows):
        total = totals.get(position)
        if total is None:
            kept.append(row)
        elif total.verdict == "labelled":
            kept.append(row)
            table.labelled[line_of(row)] = total.label
        else:
            named = f"'{total.label.text}'" if total.label.text else "this row"
            hint = "if it is a total, remove the row; if it is a member, list the set in the problem file"
            doubt = Fault(f"{named} is left out as a total, but could be data", hint, node=lead(row))
            table.leave_out(row, "total", doubt if total.verdict == "likely" else None)
    return kept
