"""The page of a batch or a sweep, and of a file that ended before its search."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from gdpcli.reporting.comparison import changes_along, differing, line_of, terms_in
from gdpcli.reporting.files import Record
from gdpcli.reporting.pages.charts import Dot, Line, Point, named_axis, numeric_axis, plot
from gdpcli.reporting.pages.markup import Content, Page, figures, remark, section, table, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import assignments, counted, duration, label_of, number, percent
from gdpcli.reporting.verdicts import style_of, verdict_of

MOST_NAMED = 4
"""A legend names a selection by at most this many of its terms."""


def overview_page(records: Sequence[Record]) -> Page:
    tally = Counter(map(_verdict, records)).most_common()
    counts = [(verdict, tag("span", f"{count:,}", class_=style_of(verdict))) for verdict, count in tally]
    totals = figures([*counts, ("time", duration(sum(record["seconds"] for record in records)))])
    listing = [section("Results", _results(records)), _messages(records)]
    if "sweep" not in records[0]:
        return Page(f"Results of {counted(len(records), 'file')}", [totals, _time_plot(records), *listing])
    plots = [_sweep_plot(file, list(points)) for file, points in groupby(records, lambda each: each["file"])]
    return Page(f"Sweep of {', '.join(records[0]['sweep'])}", [totals, *plots, _changes(records), *listing])


def _verdict(record: Record) -> str:
    return verdict_of(record["status"], record.get("differences"))


def _results(records: Sequence[Record]) -> Element:
    one_swept_file = "sweep" in records[0] and len({record["file"] for record in records}) == 1
    rows = [
        (
            str(position),
            assignments(record["sweep"]) if one_swept_file else label_of(record),
            tag("span", _verdict(record), class_=style_of(_verdict(record))),
            number(record["objective"]),
            number(record["bound"]),
            percent(record["gap"]),
            f"{record['nodes']:,}",
            duration(record["seconds"]),
        )
        for position, record in enumerate(records, 1)
    ]
    subject = "point" if one_swept_file else "file"
    return table(("", subject, "status", "objective", "bound", "gap", "nodes", "time"), rows, "><<>>>>>")


def _messages(records: Sequence[Record]) -> Element | None:
    parts: list[Content] = []
    for record in records:
        conflict = record.get("conflict") and f"conflict: {', '.join(record['conflict'])}"
        if lines := list(filter(None, (record.get("message"), conflict, *record.get("differences", ())))):
            parts += [tag("h3", label_of(record)), tag("pre", "\n".join(lines))]
    return section("Messages", *parts) if parts else None


def _time_plot(records: Sequence[Record]) -> Element | None:
    if len(records) < 2:
        return None
    dots = [
        Dot((k, each["seconds"]), style_of(_verdict(each)), f"{label_of(each)}: {duration(each['seconds'])}")
        for k, each in enumerate(records)
    ]
    chart = plot(
        named_axis("file, as numbered below", [str(k + 1) for k in range(len(records))]),
        numeric_axis("seconds", [0.0, 0.01, *(record["seconds"] for record in records)]),
        [Line([(dot.point[0], 0.0), dot.point], dot.colour) for dot in dots],
        dots,
        [(style_of(verdict), verdict) for verdict in dict.fromkeys(map(_verdict, records))],
    )
    return section("Time by file", chart)


def _sweep_plot(file: str, records: Sequence[Record]) -> Element | None:
    """The objective along the parameter with the most values, with a line for each setting of the others."""
    solved = [record for record in records if record["objective"] is not None]
    if not solved:
        return None
    points = [record["sweep"] for record in records]
    grid = {name: list(dict.fromkeys(each[name] for each in points)) for name in points[0]}
    parameter = max(grid, key=lambda name: len(grid[name]))
    values = grid[parameter]
    is_numeric = not any(isinstance(value, str) for value in values)
    across = {value: value if is_numeric else k for k, value in enumerate(values)}
    designs = _designs(solved)
    colours = {design: f"s{k % SERIES_COLOURS}" for k, design in enumerate(dict.fromkeys(designs))}
    lines: dict[str, list[Point]] = {}
    dots = []
    for record, design in zip(solved, designs, strict=True):
        point = across[record["sweep"][parameter]], record["objective"]
        lines.setdefault(line_of(record, parameter), []).append(point)
        dots.append(Dot(point, colours[design], f"{assignments(record['sweep'])}: {number(point[1])}"))
    chart = plot(
        numeric_axis(parameter, values) if is_numeric else named_axis(parameter, list(map(str, values))),
        numeric_axis("objective", [record["objective"] for record in solved]),
        [Line(sorted(points), "faint", name) for name, points in lines.items()],
        dots,
        [(colours[design], meaning) for design, meaning in _meanings(solved, designs).items()],
    )
    return section(f"Objective of {file}", chart)


def _designs(records: Sequence[Record]) -> list[tuple[str, ...]]:
    """Each record's selection, by the terms in which it differs from some other."""
    names = differing([record["selection"] for record in records])
    selections = (record["selection"] for record in records)
    return [tuple(terms_in(each, name) for name in names if name in each) for each in selections]


def _meanings(records: Sequence[Record], designs: Sequence[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """Each design by the first point that has it, and by what is new in it."""
    meanings, before = {}, tuple[str, ...]()
    for record, design in zip(records, designs, strict=True):
        if design not in meanings:
            new = [terms for terms in design if terms not in before] or list(design)
            more = f" and {len(new) - MOST_NAMED:,} more" if len(new) > MOST_NAMED else ""
            named = f"from {assignments(record['sweep'])}: {', '.join(new[:MOST_NAMED])}{more}"
            meanings[design], before = named if design else "the same selection throughout", design
    return meanings


def _changes(records: Sequence[Record]) -> Element:
    rows = [
        ("" if position else title, *difference)
        for title, differences in changes_along(records)
        for position, difference in enumerate(differences)
    ]
    content = table(("step", "what", "before", "after"), rows, "<<<<") if rows else remark("Nowhere.")
    return section("Where the best selection changes", content)
