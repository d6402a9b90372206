"""Plots of lines and points, as inline SVG."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gdpcli.model.moments import moment_of
from gdpcli.reporting.pages.markup import tag
from gdpcli.reporting.text import number

WIDTH, LETTER = 950, 8
LEFT, RIGHT, TOP, BOTTOM = 100, 920, 28, 270

Point = tuple[float, float]


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Mapping[float, str]

    def share(self, value: float) -> float:
        """Where the value lies, from 0 to 1. What is out of range stays at the edge."""
        return min(max((value - self.low) / (self.high - self.low), 0.0), 1.0)


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    name: str = ""
    """Written above the line's last point."""
    is_filled: bool = False


class Dot(NamedTuple):
    point: Point
    colour: str
    tip: str


def numeric_axis(title: str, values: Sequence[float]) -> Axis:
    """Covers the values, with round ticks."""
    low, high = min(values), max(values)
    if high - low <= 1e-6 * abs(high) + 1e-300:
        margin = max(0.01 * abs(high), 1e-12) if high else 1.0
        low, high = low - margin, high + margin
    rough = (high - low) / 6
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= rough)
    ticks = [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return Axis(title, ticks[0], ticks[-1], {tick: number(tick, 8) for tick in ticks})


def named_axis(title: str, names: Sequence[str]) -> Axis:
    """The names stand at 0, 1, 2, and so on."""
    stride = math.ceil(len(names) * (max(map(len, names)) + 2) / 100)
    return Axis(title, -0.5, len(names) - 0.5, {k: names[k] for k in range(0, len(names), stride)})


def time_axis(title: str, members: Sequence[str]) -> Axis:
    """As `named_axis`. Over several days, the ticks are the dates at their first periods."""
    days = {k: text[:10] for k, text in enumerate(members) if isinstance(moment_of(text), datetime)}
    firsts = [k for k in days if k == 0 or days[k] != days.get(k - 1)]
    if len(days) < len(members) or len(firsts) < 3:
        return named_axis(title, members)
    return Axis(title, -0.5, len(members) - 0.5, {k: days[k] for k in firsts[:: math.ceil(len(firsts) / 8)]})


def as_steps(points: Sequence[Point]) -> list[Point]:
    """Each value holds until the next."""
    corners = [((x, before), (x, y)) for (_, before), (x, y) in itertools.pairwise(points)]
    return [*points[:1], *itertools.chain.from_iterable(corners)]


def plot(
    x: Axis, y: Axis, lines: Iterable[Line], dots: Iterable[Dot], legend: Iterable[tuple[str, str]]
) -> Element:
    """The legend has pairs of a colour and its meaning."""

    def place(point: Point) -> Point:
        across, up = x.share(point[0]), y.share(point[1])
        return round(LEFT + across * (RIGHT - LEFT), 1), round(BOTTOM - up * (BOTTOM - TOP), 1)

    marks = []
    for line in lines:
        corners = [place(point) for point in line.points]
        shape = "polygon" if line.is_filled else "polyline"
        marks.append(tag(shape, points=" ".join(f"{a},{b}" for a, b in corners), class_=line.colour))
        if line.name:
            marks.append(tag("text", line.name, x=corners[-1][0], y=corners[-1][1] - 10, text_anchor="end"))
    for dot in dots:
        cx, cy = place(dot.point)
        marks.append(tag("circle", tag("title", dot.tip), cx=cx, cy=cy, r=4.5, class_=dot.colour))
    picture = frame(f"{y.title or 'values'} against {x.title or 'the index'}", x, y, marks)
    return with_legend(picture, legend)


def with_legend(picture: Element, legend: Iterable[tuple[str, str]]) -> Element:
    keys = (tag("span", tag("span", "● ", class_=colour), meaning) for colour, meaning in legend)
    return tag("div", picture, tag("div", *keys, class_="legend"))


def frame(
    title: str, x: Axis, y: Axis, marks: Iterable[Element], right: int = RIGHT, bottom: int = BOTTOM
) -> Element:
    margin = max(0, LETTER * max(map(len, y.ticks.values()), default=0) + 10 - LEFT)  # for long names
    size = f"{-margin} 0 {WIDTH + margin} {bottom + (50 if x.title else 32)}"
    return tag("svg", tag("title", title), *_grid(x, y, right, bottom), *marks, viewBox=size, role="img")


def _grid(x: Axis, y: Axis, right: int, bottom: int) -> Iterator[Element]:
    for value, text in y.ticks.items():
        height = round(bottom - y.share(value) * (bottom - TOP), 1)
        yield tag("line", x1=LEFT, x2=right, y1=height, y2=height)
        yield tag("text", text, x=LEFT - 10, y=height + 4, text_anchor="end")
    for value, text in x.ticks.items():
        across = round(LEFT + x.share(value) * (right - LEFT), 1)
        yield tag("line", x1=across, x2=across, y1=bottom, y2=bottom + 6)
        yield tag("text", text, x=across, y=bottom + 22, text_anchor="middle")
    yield tag("text", x.title, x=(LEFT + right) // 2, y=bottom + 44, text_anchor="middle")
    yield tag("text", y.title, x=max(0, LEFT - 10 - LETTER * len(y.title)), y=TOP - 16)
