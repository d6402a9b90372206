"""A conflict and a repair, on the page."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gdpcli.events import Outcome
from gdpcli.model.problem import Model
from gdpcli.reporting.infeasibility import conflict_title
from gdpcli.reporting.pages.markup import section, table, tag
from gdpcli.result import Result


def infeasibility_sections(result: Result, model: Model, outcome: Outcome) -> Iterator[Element]:
    if (conflict := outcome.conflict) and conflict.members:
        rows = [(name, str(place or "")) for name, place in conflict.members]
        yield section(
            "Conflict", tag("p", f"{conflict_title(conflict)}."), table(("name", "place"), rows, "<<")
        )
