"""What people would draw by hand: bars of the costs, and a Gantt chart or a floor plan."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gdpcli.events import Layout
from gdpcli.reporting.answer import largest_costs
from gdpcli.reporting.families import in_order
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.charts import (
    LEFT,
    RIGHT,
    TOP,
    Axis,
    frame,
    numeric_axis,
)
from gdpcli.reporting.pages.markup import bar, section, table, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import abridged, number
from gdpcli.result import Result

MOST_BARS = 15
ROW_HEIGHT, TALLEST = 36, 560


def costs_section(result: Result) -> Element | None:
    parts = largest_costs(result, MOST_BARS)
    longest = max((abs(cost) for _, cost in parts), default=0.0) or 1.0
    rows = [
        (abridged(name, 200), number(cost), bar(abs(cost) / longest, f"s{int(cost < 0)}"))
        for name, cost in parts
    ]
    return (
        section(
            Legend.of(result).label("objective") or "Objective", table(("part", "amount", ""), rows, "<><")
        )
        if rows
        else None
    )


def layout_section(layout: Layout) -> Element:
    tiles, rows = layout
    x = numeric_axis("", [end for tile in tiles for end in (tile.left, tile.right)])
    if rows:
        y = Axis("", len(rows), 0, {k + 0.5: abridged(name, 13) for k, name in enumerate(rows)})
        right, bottom = RIGHT, TOP + ROW_HEIGHT * len(rows)
    else:
        y = numeric_axis("", [end for tile in tiles for end in (tile.bottom, tile.top)])
        scale = min((RIGHT - LEFT) / (x.high - x.low), TALLEST / (y.high - y.low))
        right, bottom = round(LEFT + scale * (x.high - x.low)), round(TOP + scale * (y.high - y.low))
    title = "Schedule" if rows else "Floor plan"
    return section(title, frame(title, x, y, _boxes(layout, x, y, right, bottom), right, bottom))


def _boxes(layout: Layout, x: Axis, y: Axis, right: int, bottom: int) -> Iterator[Element]:
    colours = {
        label: k % SERIES_COLOURS for k, label in enumerate(in_order(tile.label for tile in layout.tiles))
    }
    margin = 4 * bool(layout.rows)
    for tile in layout.tiles:
        left, end = sorted(
            round(LEFT + x.share(each) * (right - LEFT), 1) for each in (tile.left, tile.right)
        )
        top, base = sorted(
            round(bottom - y.share(each) * (bottom - TOP), 1) for each in (tile.bottom, tile.top)
        )
        tip = f"{tile.label}: {number(tile.left, 5)} to {number(tile.right, 5)}"
        tip += "" if layout.rows else f" by {number(tile.bottom, 5)} to {number(tile.top, 5)}"
        size = {"width": round(end - left, 1), "height": round(base - top - 2 * margin, 1)}
        yield tag("rect", tag("title", tip), x=left, y=top + margin, **size, class_=f"s{colours[tile.label]}")
        if end - left >= 8 * len(tile.label) + 2 and base - top >= 14:
            centre = {"x": round((left + end) / 2, 1), "y": round((top + base) / 2 + 4, 1)}
            yield tag("text", tile.label, **centre, text_anchor="middle", class_="label")
