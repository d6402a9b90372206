"""The page of a batch, of cases or of a sweep, and of a file that ended before its search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from xml.etree.ElementTree import Element

from gdpcli.reporting.cases import by_file
from gdpcli.reporting.comparison import changes_along, differing, distinct_of, line_of, terms_in
from gdpcli.reporting.files import Record
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.charts import Dot, Line, Point, named_axis, numeric_axis, plot
from gdpcli.reporting.pages.markup import Content, Page, figures, remark, section, table, tag
from gdpcli.reporting.pages.studies import cases_bars, cases_table, front_section, inputs_section
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import assignments, counted, duration, label_of, number, percent, variant_of
from gdpcli.reporting.verdicts import style_of, verdict_of

MOST_NAMED = 4
"""A legend names a selection by at most this many of its terms."""
MOST_TOTALS = 4
"""Named expressions that a sweep shows beside the objective."""


def overview_page(records: Sequence[Record]) -> Page:
    tally = Counter(map(_verdict, records)).most_common()
    counts = [(verdict, tag("span", f"{count:,}", class_=style_of(verdict))) for verdict, count in tally]
    totals = figures([*counts, ("time", duration(sum(record["seconds"] for record in records)))])
    fronts = [front_section(each, f"Pareto front of {label_of(each)}") for each in records]
    listing = [*fronts, section("Results", _results(records)), _messages(records), inputs_section(*records)]
    if "sweep" in records[0]:
        files = groupby(records, lambda each: each["file"])
        plots = [plot for file, points in files for plot in _sweep_plots(file, list(points))]
        return Page(
            f"Sweep of {', '.join(records[0]['sweep'])}", [totals, *plots, _changes(records), *listing]
        )
    if studies := list(by_file(records)):
        names = [cases[0]["name"] or cases[0]["file"] for cases in studies]
        parts = (
            (section(f"Side by side: {name}", cases_table(cases)), cases_bars(cases))
            for name, cases in zip(names, studies, strict=True)
        )
        return Page(f"Cases of {', '.join(names)}", [totals, *chain.from_iterable(parts), *listing])
    return Page(f"Results of {counted(len(records), 'file')}", [totals, _time_plot(records), *listing])


def _verdict(record: Record) -> str:
    return verdict_of(record["status"], record.get("differences"))


def _results(records: Sequence[Record]) -> Element:
    is_one_file = bool(variant_of(records[0])) and len({record["file"] for record in records}) == 1
    totals = _totals(records) if is_one_file and "sweep" in records[0] else []
    rows: list[Sequence[Content]] = [
        (
            str(position),
            variant_of(record) if is_one_file else label_of(record),
            tag("span", _verdict(record), class_=style_of(_verdict(record))),
            number(record["objective"]),
            *(number(record["expressions"].get(name)) for name in totals),
            number(record["bound"]),
            percent(record["gap"]),
            f"{record['nodes']:,}",
            duration(record["seconds"]),
        )
        for position, record in enumerate(records, 1)
    ]
    subject = "file" if not is_one_file else "point" if "sweep" in records[0] else "case"
    amounts = list(map(Legend.of(*records).title if is_one_file else str, ("objective", *totals)))
    headings = "", subject, "status", *amounts, "bound", "gap", "nodes", "time"
    return table(headings, rows, "><<".ljust(len(headings), ">"))


def _totals(records: Sequence[Record]) -> list[str]:
    """The named expressions without an index, those with labels first. The objective is none of them."""
    legend, solved = Legend.of(*records), [each for each in records if each["objective"] is not None]
    names = dict.fromkeys(name for each in solved for name in each["expressions"] if "[" not in name)
    others = [
        name for name in names if any(each["expressions"].get(name) != each["objective"] for each in solved)
    ]
    return sorted(others, key=lambda name: legend.label(name) is None)[:MOST_TOTALS]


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


def _sweep_plots(file: str, records: Sequence[Record]) -> Iterator[Element | None]:
    legend = Legend.of(*records)
    title = legend.label("objective") or "Objective"
    yield _sweep_plot(f"{title} of {file}", "objective", records, [each["objective"] for each in records])
    for name in _totals(records):
        yield _sweep_plot(
            legend.title(name), name, records, [each["expressions"].get(name) for each in records]
        )


def _sweep_plot(
    title: str, name: str, records: Sequence[Record], amounts: Sequence[float | None]
) -> Element | None:
    """An amount along the parameter with the most values, with a line for each setting of the others."""
    solved = [record for record, amount in zip(records, amounts, strict=True) if amount is not None]
    known, legend = [amount for amount in amounts if amount is not None], Legend.of(*records)
    if not solved:
        return None
    points = [record["sweep"] for record in records]
    grid = {name: list(dict.fromkeys(each[name] for each in points)) for name in points[0]}
    parameter = max(grid, key=lambda name: len(grid[name]))
    values, swept = grid[parameter], legend.title(parameter)
    is_numeric = not any(isinstance(value, str) for value in values)
    across = {value: value if is_numeric else k for k, value in enumerate(values)}
    designs = _designs(solved)
    colours = {design: f"s{k % SERIES_COLOURS}" for k, design in enumerate(dict.fromkeys(designs))}
    lines: dict[str, list[Point]] = {}
    dots = []
    for record, design, amount in zip(solved, designs, known, strict=True):
        point = across[record["sweep"][parameter]], amount
        lines.setdefault(line_of(record, parameter), []).append(point)
        dots.append(Dot(point, colours[design], f"{assignments(record['sweep'])}: {number(point[1])}"))
    chart = plot(
        numeric_axis(swept, values) if is_numeric else named_axis(swept, list(map(str, values))),
        numeric_axis(legend.title(name), known),
        [Line(sorted(points), "faint", name) for name, points in lines.items()],
        dots,
        [
            (colours[design], meaning)
            for design, meaning in _meanings(solved, designs).items()
            if name == "objective"
        ],
    )
    return section(title, chart)


def _designs(records: Sequence[Record]) -> list[tuple[str, ...]]:
    """Each record's selection, by the terms in which it differs from some other."""
    names = differing([record["selection"] for record in records], distinct_of(records[0]))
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
