"""What can be shown of a result without its model: in a notebook's cell, or on a page."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, tostring

from gdpcli.reporting.answer import cell_text
from gdpcli.reporting.families import choices
from gdpcli.reporting.files import Record
from gdpcli.reporting.legend import Legend, objective_titles
from gdpcli.reporting.long_tables import long_tables
from gdpcli.reporting.pages.markup import Page, section, table, tag
from gdpcli.reporting.pages.studies import cases_table, front_section, front_table, inputs_section, what_if
from gdpcli.reporting.pages.values import choice_tables, value_tables
from gdpcli.reporting.text import abridged, counted, duration, number, percent

MOST_NAMES = 30  # rows in a cell; more would bury the notebook
MOST_INSTANCES = 6  # of a name that is shown with its values


def result_view(record: Record) -> str:
    """Plain tables, which take the notebook's own style."""
    rows = list(_values(record))
    if len(rows) > MOST_NAMES:
        rows[MOST_NAMES:] = [(f"... and {len(rows) - MOST_NAMES:,} more", "")]
    values = table(("", ""), rows, "<>") if rows else None
    return _html(tag("div", *_summary(record), front_table(record) if record.get("front") else values))


def cases_view(records: Sequence[Record]) -> str:
    return _html(cases_table(records)) if records else ""


def result_page(record: Record) -> Page:
    legend = Legend.of(record)
    values = {**record["variables"], **record["booleans"], **record["expressions"]}
    selection = (
        section("Choices", choice_tables(choices(record["selection"]), legend))
        if record["selection"]
        else None
    )
    body = (
        front_section(record),
        selection,
        section("Values", value_tables(values, legend)),
        inputs_section(record),
    )
    return Page(record["name"], [*_summary(record), *body])


def _summary(record: Record) -> Iterator[Element | None]:
    values = zip(objective_titles(record), record.get("objectives", [record["objective"]]), strict=True)
    parts = [f"{title} {number(x)}" for title, x in values if x is not None]
    parts += [f"gap {percent(record['gap'])}"] * (record["gap"] is not None) + [duration(record["seconds"])]
    yield tag(
        "p",
        tag("strong", f"{record['name'] or record['file']}: {record['status']}"),
        f" · {' · '.join(parts)}",
    )
    yield what_if(record)
    conflict = abridged(", ".join([*record.get("conflict", ()), *record.get("conflict_bounds", ())]), 600)
    notes = (
        record.get("message"),
        conflict and f"conflict: {conflict}",
        *(f"warning: {each}" for each in record["warnings"]),
    )
    yield from (tag("p", note) for note in notes if note)


def _values(record: Record) -> Iterator[tuple[str, str]]:
    """A term's Boolean says no more than its disjunction does."""
    legend, selected = (
        Legend.of(record),
        {word.removeprefix("not ") for word in choices(record["selection"]).values()},
    )
    for stem, family in long_tables(record).items():
        if stem in selected:
            continue
        if len(family) > MOST_INSTANCES:
            yield legend.named(stem), f"{counted(len(family), 'value')}, in .table({stem!r})"
            continue
        for key, value in family.items():
            name = f"{stem}[{','.join(key)}]" if key else stem
            yield legend.named(name), value if isinstance(value, str) else cell_text(value)


def _html(element: Element) -> str:
    return tostring(element, "unicode", method="html")
