"""Cases side by side: their objectives, named expressions, and the choices and sizes that differ."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gdpcli.model.names import stem_of
from gdpcli.reporting.comparison import differing, distinct_of
from gdpcli.reporting.families import choices
from gdpcli.reporting.files import Record
from gdpcli.reporting.grids import folded
from gdpcli.reporting.inputs import changes_of, in_words
from gdpcli.reporting.legend import Legend, objective_titles
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import UNKNOWN, abridged, number, percent, table

MOST_INSTANCES = 12
"""A name with more is an operation, not a design. It is left to the workbook, or only counted."""
LONGEST_CELL = 40


class Row(NamedTuple):
    """A value for each case, or None. A row without values is a heading."""

    title: str
    values: Sequence[object] = ()


def by_file(records: Sequence[Record]) -> Iterator[list[Record]]:
    """The cases of each file that has several."""
    files: dict[str, list[Record]] = {}
    for record in records:
        if "case" in record and "sweep" not in record:
            files.setdefault(record["file"], []).append(record)
    return (cases for cases in files.values() if len(cases) > 1)


def side_by_side(cases: Sequence[Record], complete: bool) -> Iterator[Row]:
    legend, shown = Legend.of(*cases), objective_titles(*cases)
    yield from _objectives(cases)
    expressions = _values([each["expressions"] for each in cases], legend, complete)
    sections = {
        "Changes": _changes(cases),
        "Expressions": (row for row in expressions if row.title not in shown),
        "Choices that differ": _choices(cases, legend, complete),
        "Variables that differ": (
            row for row in _values([each["variables"] for each in cases], legend, False) if _differs(row)
        ),
    }
    for title, section in sections.items():
        if rows := list(section):
            yield from (Row(title), *rows)


def _objectives(cases: Sequence[Record]) -> Iterator[Row]:
    values, titles = [each["objective"] for each in cases], objective_titles(*cases)
    yield Row("status", [each["status"] for each in cases])
    yield Row(titles[0], values)
    if first := values[0]:
        changes = (None if each is None else f"{(each - first) / abs(first):+.2%}" for each in values[1:])
        yield Row(f"against {cases[0]['case']}", ["", *changes])
    if any(each["status"] != "optimal" and each["gap"] for each in cases):
        yield Row("gap", [percent(each["gap"]) for each in cases])
    for k, title in enumerate(titles[1:], 1):
        yield Row(title, [each["objectives"][k] if "objectives" in each else None for each in cases])


def _changes(cases: Sequence[Record]) -> Iterator[Row]:
    changes = list(map(changes_of, cases))
    for name in dict.fromkeys(name for each in changes for name in each):
        yield Row(name, [in_words(each.get(name, "")) for each in changes])


def _values(sections: Sequence[Mapping[str, Any]], legend: Legend, complete: bool) -> Iterator[Row]:
    for names in _by_stem([name for each in sections for name in each]).values():
        for name in names if complete or len(names) <= MOST_INSTANCES else ():
            yield Row(legend.title(name), [each.get(name) for each in sections])


def _differs(row: Row) -> bool:
    """By more than the points of two searches would, which are known less well than their objectives."""
    known = [value for value in row.values if isinstance(value, int | float)]
    return bool(known) and max(known) - min(known) > max(1e-3 * max(map(abs, known)), 1e-6)


def _choices(cases: Sequence[Record], legend: Legend, complete: bool) -> Iterator[Row]:
    solved = [each["selection"] for each in cases if each["objective"] is not None]
    terms = [choices(each["selection"]) if each["objective"] is not None else None for each in cases]
    for stem, names in _by_stem(differing(solved, distinct_of(cases[0]))).items():
        if complete or len(names) <= MOST_INSTANCES:
            yield from (
                Row(legend.title(name), [each and each.get(name) for each in terms]) for name in names
            )
            continue
        first = next(each for each in terms if each is not None)
        yield Row(legend.title(stem), [each and _count_of_changes(first, each, names) for each in terms])


def _count_of_changes(first: Mapping[str, str], other: Mapping[str, str], names: Sequence[str]) -> str:
    count = sum(other.get(name) != first.get(name) for name in names)
    return f"{count:,} differ" if count else ""


def _by_stem(names: Sequence[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        found.setdefault(stem_of(name), []).append(name)
    return found


def text_of(value: object) -> str:
    if isinstance(value, float):
        return number(value)
    return UNKNOWN if value is None else str(value)


def show_cases(terminal: Terminal, records: Sequence[Record], *, complete: bool) -> None:
    for cases in by_file(records):
        cells, room = [["", *(each["case"] for each in cases)]], max(20, terminal.width // 2)
        for title, values in side_by_side(cases, complete):
            texts = [abridged(text_of(each), LONGEST_CELL) for each in values] or [""] * len(cases)
            indent = "  " if values else ""
            lines = textwrap.wrap(title, room, initial_indent=indent, subsequent_indent=2 * indent)
            first, *rest = lines or [""]
            cells += [[first, *texts], *([line, *[""] * len(cases)] for line in rest)]
        terminal.line()
        terminal.line(f"Cases of {cases[0]['name'] or cases[0]['file']}", "bold")
        for block in folded(cells, terminal.width, gap=2):
            terminal.table(table(block, "<" + ">" * (len(block[0]) - 1)))
