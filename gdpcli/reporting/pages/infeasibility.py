"""A conflict and a repair, on the page."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from gdpcli.events import Outcome
from gdpcli.infeasibility import Conflict, Repair, Shortfall
from gdpcli.model.problem import Model
from gdpcli.reporting import conflicts
from gdpcli.reporting.answer import tidy_values
from gdpcli.reporting.conflicts import Line
from gdpcli.reporting.families import choices
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.markup import bar, folded, remark, section, table, tag
from gdpcli.reporting.pages.values import choice_tables, value_tables
from gdpcli.reporting.text import number
from gdpcli.result import Result

LARGEST_OPEN = 12  # lines; with more, the table of bounds is folded


def infeasibility_sections(result: Result, model: Model, outcome: Outcome) -> Iterator[Element]:
    conflict, repair, legend = outcome.conflict, outcome.repair, Legend.of(result)
    if conflict:
        yield section("Conflict", *_conflict(conflict, model))
    if repair and result.repair:
        yield section("Repair", *_changes(repair, legend))
        if repair.point is not None:
            yield section(
                "The plan after the repair", *_plan(result.repair, tidy_values(model, repair.point), legend)
            )
    elif conflict and (flags := conflicts.repair_flags(conflict, model)):
        advice = "For the least change that makes it feasible, run the same command with"
        yield section("Repair", tag("p", advice), tag("pre", flags))


def _conflict(conflict: Conflict, model: Model) -> Iterator[Element]:
    if conflict.shortfall:
        yield from _shortfall(conflict.shortfall)
    yield tag("p", f"{conflicts.conflict_title(conflict)}.")
    if conflict.members:
        yield _lines("name", conflicts.member_lines(conflict, model, True))
    if bounds := conflicts.bound_lines(conflict, model, True):
        title, content = "The bounds that take part", _lines("bound", bounds)
        is_long = sum(map(len, bounds)) > LARGEST_OPEN
        yield folded(title, content) if is_long else tag("div", tag("p", f"{title}:"), content)


def _shortfall(shortfall: Shortfall) -> Iterator[Element]:
    yield tag("p", tag("strong", conflicts.shortfall_sentence(shortfall)))
    if shortfall.available > 0:
        share = shortfall.available / shortfall.needed
        yield table(("", ""), [("needed", bar(1.0, "s1")), ("can be had", bar(share))], "<<")


def _lines(heading: str, families: Sequence[Sequence[Line]]) -> Element:
    rows = [(text, f"{size:,}", role, place) for lines in families for text, size, role, place in lines]
    return table((heading, "count", "its part", "place"), rows, "<><<")


def _changes(repair: Repair, legend: Legend) -> Iterator[Element]:
    yield tag("p", tag("strong", f"{conflicts.repair_title(repair)}."))
    if repair.steps:
        yield table(
            ("name", "what is wrong", "change"),
            [conflicts.change_cells(each, legend) for each in repair.steps],
            "<<<",
        )
    if repair.message:
        yield tag("p", f"{repair.message[0].upper()}{repair.message[1:]}.")


def _plan(plan: Mapping[str, Any], values: Mapping[str, float], legend: Legend) -> Iterator[Element]:
    kind = "It is the best under these changes" if plan["status"] == "optimal" else "It is feasible"
    yield remark(f"{kind}, with the objective {number(plan['objective'])}.")
    if plan["selection"]:
        yield choice_tables(choices(plan["selection"]), legend)
    if values:
        yield value_tables(values, legend)
