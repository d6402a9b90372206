"""How a table of the problem was read, for `--validate`."""

from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import abridged, counted, pairs

_MOST_ENTRIES = 12  # of the names, and of the runs of rows that are left out
_MOST_COLUMNS = 6  # a matrix may have hundreds
_TEXT_WIDTH = 40


def show_table_read(terminal: Terminal, table: Mapping[str, Any], complete: bool) -> None:
    header = "no header" if table["header_row"] is None else f"header in row {table['header_row']}"
    sheet = "" if table["sheet"] is None else f", sheet {table['sheet']}"
    terminal.line()
    terminal.line(
        f"Table {table['file']}{sheet}", "bold", f": {header}, {counted(table['rows_read'], 'row')} read"
    )
    readers = [(reader["name"], _taken(reader, table["rows_read"], complete)) for reader in table["readers"]]
    for entries in (readers, list(map(_left_out, table["left_out"]))):
        shown = entries if complete else entries[:_MOST_ENTRIES]
        for line in pairs(shown):
            terminal.line(line)
        terminal.remainder(len(entries) - len(shown))


def _taken(reader: Mapping[str, Any], rows_read: int, complete: bool) -> str:
    indices, values = (_listed(reader[key], complete) for key in ("index_columns", "value_columns"))
    rows = "" if reader["rows_read"] == rows_read else f" ({counted(reader['rows_read'], 'row')})"
    return f"values in {values}, by {indices}{rows}" if values else f"members in {indices}{rows}"


def _listed(headings: Sequence[str], complete: bool) -> str:
    quoted = [f"'{heading}'" for heading in headings]
    is_short = complete or len(quoted) <= _MOST_COLUMNS
    return ", ".join(quoted) if is_short else f"{len(quoted):,} columns from {quoted[0]} to {quoted[-1]}"


def _left_out(run: Mapping[str, Any]) -> tuple[str, str]:
    rows = f"row {run['first']}" if run["first"] == run["last"] else f"rows {run['first']} to {run['last']}"
    return f"{rows} left out", f"{run['reason']}: {abridged(run['text'], _TEXT_WIDTH)}"
