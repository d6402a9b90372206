"""The parts of a page that a study adds: what a run was given, cases side by side, and a front."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from gdpcli.reporting.cases import side_by_side, text_of
from gdpcli.reporting.files import Record
from gdpcli.reporting.fronts import as_texts, designs_of, front_rows, in_short
from gdpcli.reporting.inputs import changes_of, in_words, input_rows
from gdpcli.reporting.legend import objective_titles
from gdpcli.reporting.pages.charts import Dot, Line, numeric_axis, plot
from gdpcli.reporting.pages.markup import Content, bar, remark, section, table, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import abridged, number

LONGEST_VALUE = 200  # characters; the JSON has a table that was set in full


def what_if(record: Record) -> Element | None:
    """Stands under the title, so that no page passes for that of the base case."""
    changes = [f"{name}={abridged(in_words(value), 60)}" for name, value in changes_of(record).items()]
    parts = [f"case {record['case']}", *changes] if changes and "case" in record else changes
    return tag("p", tag("strong", "What if: ", class_="warning"), "; ".join(parts)) if parts else None


def inputs_section(*records: Record) -> Element | None:
    """What the records have in common."""
    first, *others = (dict(input_rows(each)) for each in records)
    shared = [
        (name, value) for name, value in first.items() if all(each.get(name) == value for each in others)
    ]
    rows = [
        (name, tag("span", abridged(value, LONGEST_VALUE), class_="digest" * name.startswith("SHA")))
        for name, value in shared
    ]
    return section("Inputs", table(("", ""), rows, "<<")) if rows else None


def cases_table(cases: Sequence[Record]) -> Element:
    rows: list[Sequence[Content]] = []
    for title, values in side_by_side(cases, False):
        cells = [abridged(text_of(each), LONGEST_VALUE) for each in values]
        rows.append([title, *cells] if values else [tag("strong", title), *[""] * len(cases)])
    return table(["", *(each["case"] for each in cases)], rows, "<" + ">" * len(cases), is_whole=True)


def cases_bars(cases: Sequence[Record]) -> Element | None:
    solved = [(each["case"], each["objective"]) for each in cases if each["objective"] is not None]
    longest = max((abs(value) for _, value in solved), default=0.0) or 1.0
    rows = [(name, number(value), bar(abs(value) / longest, f"s{int(value < 0)}")) for name, value in solved]
    title = objective_titles(*cases)[0]
    return section(title, table(("", "", ""), rows, "<><")) if rows else None


def front_table(result: Record) -> Element:
    headings, *rows = as_texts(front_rows(result, designs_of(result)))
    return table(headings, rows, ">>>".ljust(len(headings), "<"))


def front_section(result: Record, title: str = "Pareto front") -> Element | None:
    """The second objective runs across, as the cap that it is."""
    if not result.get("front"):
        return None
    designs, (up, across) = designs_of(result), objective_titles(result)
    colours = {letter: f"s{k % SERIES_COLOURS}" for k, letter in enumerate(designs.terms)}
    points = [
        (each["objectives"][1], each["objectives"][0])
        for each in result["front"]
        if None not in each["objectives"]
    ]
    if len(points) < len(result["front"]):
        return section(title, front_table(result))
    letters = designs.letters or [""] * len(points)
    dots = [
        Dot(point, colours.get(letter, "s0"), f"{k} {letter}: {number(point[1])} at {number(point[0])}")
        for k, (point, letter) in enumerate(zip(points, letters, strict=True), 1)
    ]
    chart = plot(
        numeric_axis(across, [x for x, _ in points]),
        numeric_axis(up, [y for _, y in points]),
        [Line(points, "guide")],
        dots,
        [(colours[letter], f"{letter}: {in_short(terms)}") for letter, terms in designs.terms.items()],
    )
    return section(
        title,
        chart,
        remark("The line only guides the eye: no plan need lie between two points."),
        front_table(result),
    )
