"""Why a gap is open, on the page."""

from xml.etree.ElementTree import Element

from gdpcli.gaps import OpenGap
from gdpcli.model.problem import Model
from gdpcli.reporting.gaps import TITLE, advice, fault_of, introduction, share_of
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.markup import bar, section, table, tag
from gdpcli.result import Result


def gap_section(result: Result, model: Model, gap: OpenGap) -> Element:
    rows = [
        (
            Legend.of(result).named(each.name),
            share_of(each),
            bar(each.share),
            fault_of(each),
            str(each.place or ""),
        )
        for each in gap.causes
    ]
    return section(
        TITLE,
        tag("p", introduction(gap)),
        table(("name", "share", "", "how", "place"), rows, "<><<<") if rows else None,
        *(tag("p", paragraph) for paragraph in advice(result, model, gap)),
    )
