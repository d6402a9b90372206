"""What a workbook's sheets hold: the figures, each indexed name as a grid and as a long table, the inputs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from gdpcli.model.names import Subscripts
from gdpcli.reporting.cases import by_file, side_by_side
from gdpcli.reporting.families import as_matrix, families
from gdpcli.reporting.files import Record, by_solution, fields_of
from gdpcli.reporting.fronts import designs_of, front_rows
from gdpcli.reporting.inputs import input_rows
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.long_tables import long_tables, sections_of, typed
from gdpcli.reporting.text import label_of

Rows = list[Sequence[object]]
"""The first holds the headings."""
Sheet = tuple[str, Rows]

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # that a spreadsheet program opens
LONG = " long"
"""Ends the title of a long table."""

_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}|-?(0|[1-9]\d{0,6})\.\d{0,7}[1-9]", re.ASCII)


def sheets_of(results: Sequence[Record], batch: bool) -> Iterator[Sheet]:
    """Of several results, each row says whose it is."""
    records, legend = [each for result in results for each in by_solution(result)], Legend.of(*results)
    fields = [fields_of(record) for record in records]
    keys = list(dict.fromkeys(key for each in fields for key in each))
    summary: Rows = [keys, *([each.get(key) for key in keys] for each in fields)]
    is_alone = len(records) == 1 and not batch
    yield "Result", [("field", "value"), *zip(*summary, strict=True)] if is_alone else summary
    yield from _comparisons(results)
    yield from (sheet for sheet in _values(records, legend, is_alone) if len(sheet[1]) > 1)
    yield from (sheet for sheet in _long_tables(records, legend) if len(sheet[1]) <= MOST_ROWS)
    lead = ["result"][: len(results) > 1]
    inputs = ((*[label_of(each)][: len(lead)], *row) for each in results for row in input_rows(each))
    yield "Inputs", [[*lead, "input", "value"], *inputs]


def _comparisons(results: Sequence[Record]) -> Iterator[Sheet]:
    for cases in by_file(results):
        rows = ([title, *(values or [None] * len(cases))] for title, values in side_by_side(cases, True))
        yield "Cases", [[cases[0]["file"], *(each["case"] for each in cases)], *rows]
    for result in filter(lambda each: each.get("front"), results):
        designs = designs_of(result)
        terms = ["selects", *(", ".join(designs.terms[letter]) for letter in designs.letters)]
        rows = (
            [*row, terms[k]] if designs.letters else row for k, row in enumerate(front_rows(result, designs))
        )
        yield "Front", list(rows)


def _values(records: Sequence[Record], legend: Legend, is_alone: bool) -> Iterator[Sheet]:
    lead, labelled = [] if is_alone else ["result"], ["label"][: bool(legend.labels)]
    alone: Rows = [[*lead, "name", "value", *labelled]]
    costs: Rows = [[*lead, "part", "cost", *labelled]]
    constraints: Rows = [[*lead, "constraint", "slack", "binding", "multiplier", *labelled]]
    bounds: Rows = [[*lead, "variable", "reduced cost", *labelled]]
    repairs: Rows = [[*lead, "name", "change", *labelled]]
    indexed: dict[tuple[str, int, int], dict[Subscripts, object]] = {}

    def rows(values: Mapping[str, object]) -> Iterator[Sequence[object]]:
        for name, value in values.items():
            cells = value.values() if isinstance(value, dict) else [value]
            yield *whose, name, *cells, *(legend.label(name) for _ in labelled)

    for record in records:
        whose = () if is_alone else (f"{label_of(record)} {record.get('solution', '')}".rstrip(),)
        for number, section in enumerate(sections_of(record)):
            single, found = families(section)
            alone += rows(single)
            for stem, family in found.items():
                sheet = indexed.setdefault((stem, number, len(next(iter(family)))), {})
                sheet.update({(*whose, *key): value for key, value in family.items()})
        costs += rows(record.get("costs", {}))
        constraints += rows(record.get("constraints", {}))
        repairs += rows(record.get("repair", {}).get("changes", {}))
        bounds += rows(record.get("reduced_costs", {}))
    yield from ((stem, _grid(stem, family, lead, legend)) for (stem, _, _), family in indexed.items())
    yield from {
        "Values": alone,
        "Costs": costs,
        "Constraints": constraints,
        "Reduced costs": bounds,
        "Repair": repairs,
    }.items()


def _grid(stem: str, family: Mapping[Subscripts, object], lead: list[str], legend: Legend) -> Rows:
    """Scripts read these headings, so only labels change them."""
    indices, title = len(next(iter(family))) - len(lead), legend.title(stem)
    matrix = as_matrix(family) if indices > 1 or lead else None
    if matrix and len(matrix.across) + indices <= MOST_COLUMNS:
        headings = [*lead, *[title][: indices - 1], *[None] * (indices - 2), *_members(matrix.across)]
        return [headings, *([*_members(head), *row] for head, row in matrix.rows.items())]
    headings = [*lead, *(legend if legend.labels else Legend()).index_titles(stem, indices), title]
    return [headings, *([*_members(key), value] for key, value in family.items())]


def _members(texts: Sequence[str]) -> list[object]:
    return [float(text) if _NUMBER.fullmatch(text) else text for text in texts]


def _long_tables(records: Sequence[Record], legend: Legend) -> Iterator[Sheet]:
    """What tells the results apart has a column for each part, to pivot on."""
    parts = [
        {
            "file": each["file"],
            "case": each.get("case"),
            **each.get("sweep", {}),
            "solution": each.get("solution"),
        }
        for each in records
    ]
    lead = [
        key
        for key in dict.fromkeys(key for each in parts for key in each)
        if len({each.get(key) for each in parts}) > 1
    ]
    sheets: dict[tuple[str, int], Rows] = {}
    for record, part in zip(records, parts, strict=True):
        for stem, family in long_tables(record).items():
            if columns := [_as_cells(column) for column in zip(*family, strict=True)]:
                headings = [
                    *map(legend.title, lead),
                    *legend.index_titles(stem, len(columns)),
                    legend.title(stem),
                ]
                whose, rows = list(map(part.get, lead)), sheets.setdefault((stem, len(columns)), [headings])
                rows += ([*whose, *row] for row in zip(*columns, family.values(), strict=True))
    yield from ((stem + LONG, rows) for (stem, _), rows in sheets.items())


def _as_cells(members: Sequence[str]) -> Sequence[object]:
    """A spreadsheet has no time zones, and no days before March 1900."""
    cells = typed(members)
    is_beyond = any(isinstance(x, datetime) and (x.tzinfo or x < datetime(1900, 3, 1)) for x in cells)
    return members if is_beyond else cells
