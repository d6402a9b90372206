"""Finding a column by its heading."""

import re

from gdpcli.hints import did_you_mean, listing
from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.grid import Row

_UNIT = re.compile(r"\s*(\([^()]*(\([^()]*\)[^()]*)*\)|\[[^][]*\])$")


def folded(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def bare(heading: str) -> str:
    """``Capacity (t/h)`` as ``capacity``."""
    return folded(_UNIT.sub("", heading) or heading)


def headings_for(name: str) -> set[str]:
    """Those that would name a set's column: ``SITES`` may be headed ``site``."""
    plural = folded(name)
    return {plural, plural.removesuffix("s"), re.sub("ies$", "y", plural)} - {""}


def columns_named(header: Row, name: str) -> list[int]:
    """Those with just this heading or, failing that, with it and a unit."""
    exact = [k for k, cell in enumerate(header) if folded(cell.text) == folded(name)]
    if len(exact) > 1:
        exact = [k for k in exact if header[k].text == name] or exact
    return exact or [k for k, cell in enumerate(header) if bare(cell.text) == folded(name)]


def no_column(header: Row, wanted: Node) -> Fault:
    headings = [cell.text for cell in header if cell.text]
    hint = (
        did_you_mean(wanted.text, map(bare, headings)) or f"its headings are {listing(headings) or 'missing'}"
    )
    if len(columns_named(header, wanted.text)) > 1:
        hint = "several have this heading; give each its own"
    return Fault(f"the table has no single column '{wanted.text}'", hint, node=wanted)
