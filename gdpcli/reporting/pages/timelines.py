"""Values over time: lines, stacked areas for what adds up, and a strip for each unit that is on or off."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gdpcli.model.names import Subscripts, parted
from gdpcli.model.problem import Model
from gdpcli.reporting.families import are_times, families, in_order, is_off
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.pages.charts import (
    LEFT,
    RIGHT,
    TOP,
    Axis,
    Dot,
    Line,
    Point,
    frame,
    numeric_axis,
    plot,
    time_axis,
    with_legend,
)
from gdpcli.reporting.pages.markup import section, tag
from gdpcli.reporting.pages.style import SERIES_COLOURS
from gdpcli.reporting.text import abridged, number

MOST_PLOTS = 12
FEWEST_PERIODS = 4
MOST_DOTS = 50  # on a line; more would hide it
MOST_STRIPS, STRIP_HEIGHT = 60, 24


class Timeline[T](NamedTuple):
    """A family with its index of time taken out: for each of the other subscripts, a value in each period."""

    stem: str
    position: int
    periods: list[str]
    series: dict[Subscripts, list[T | None]]

    def axis(self, legend: Legend) -> Axis:
        titles = legend.index_titles(self.stem, len(next(iter(self.series))) + 1)
        return time_axis(titles[self.position], self.periods)

    def key(self, head: Subscripts, period: str) -> Subscripts:
        return *head[: self.position], period, *head[self.position :]


def timeline_sections(
    values: Mapping[str, float | None], choices: Mapping[str, str], model: Model, legend: Legend
) -> Iterator[Element]:
    """`values` may hold Booleans. When there are too many plots, those with labels are kept."""
    strips = list(_timelines(choices, model))
    lines = []
    for each in _timelines(values, model):
        known = [value for series in each.series.values() for value in series]
        if all(isinstance(value, int) and value in (0, 1) for value in known):
            words: dict[Subscripts, list[str | None]] = {
                head: ["on" if x else "off" for x in series] for head, series in each.series.items()
            }
            strips.append(Timeline(each.stem, each.position, each.periods, words))
        elif None not in known and any(known):
            lines.append(each)
    yield from (_strips(each, legend) for each in strips[:MOST_PLOTS] if len(each.series) <= MOST_STRIPS)
    lines.sort(key=lambda each: legend.label(each.stem) is None)
    sums = Sums(model)
    plots = ((each, sums.has(each)) for each in lines)
    shown = [(each, adds_up) for each, adds_up in plots if adds_up or len(each.series) <= SERIES_COLOURS]
    yield from ((_stack if adds_up else _lines)(each, legend) for each, adds_up in shown[:MOST_PLOTS])


def _timelines[T](values: Mapping[str, T], model: Model) -> Iterator[Timeline[T]]:
    for stem, family in families(values)[1].items():
        columns = [in_order(column) for column in zip(*family, strict=True)]
        if (position := _position_of_time(columns, model.sequences)) is not None:
            heads = dict.fromkeys(key[:position] + key[position + 1 :] for key in family)
            made = Timeline[T](stem, position, columns[position], {})
            made.series.update(
                {head: [family.get(made.key(head, t)) for t in made.periods] for head in heads}
            )
            yield made


def _position_of_time(columns: Sequence[list[str]], sequences: Sequence[Subscripts]) -> int | None:
    """Dates or times; or the last index, if it is a range or a set in which the model looks ahead or back."""
    if timed := [k for k, members in enumerate(columns) if len(members) > 1 and are_times(members)]:
        return timed[-1]
    last = columns[-1]
    is_range = len(last) >= FEWEST_PERIODS and all(map(str.isdecimal, last))
    is_ordered = is_range or (len(last) > 1 and any(set(last) <= set(each) for each in sequences))
    return len(columns) - 1 if is_ordered else None


class Sums:
    """Tells which families the model itself adds up, as in ``sum(p[u, t] for u in U)``."""

    def __init__(self, model: Model) -> None:
        nodes, self._positions = model.graph.nodes, {parted(name): k for name, k in model.expressions}
        self._sums: dict[int, list[tuple[int, ...]]] = {}
        for position, (op, operands, index) in enumerate(nodes):
            if op == "var":
                self._positions[parted(model.variables[int(index)].name)] = position
            for operand in operands if op == "sum" else ():
                self._sums.setdefault(operand, []).append(operands)

    def has(self, timeline: Timeline[float | None]) -> bool:
        """An area cannot show a negative part."""
        if len(timeline.series) < 2 or any((x or 0) < 0 for each in timeline.series.values() for x in each):
            return False
        keys = (timeline.key(head, timeline.periods[-1]) for head in timeline.series)
        parts = {self._positions.get((timeline.stem, key), -1) for key in keys}
        return any(parts.issubset(operands) for operands in self._sums.get(max(parts), ()))


def _lines(timeline: Timeline[float | None], legend: Legend) -> Element:
    lines, dots, title = [], [], legend.title(timeline.stem)
    for colour, (head, series) in enumerate(timeline.series.items()):
        lines.append(Line([(float(k), value or 0.0) for k, value in enumerate(series)], f"s{colour}"))
        for point, period in (
            zip(lines[-1].points, timeline.periods, strict=True) if len(series) <= MOST_DOTS else ()
        ):
            name = f"{timeline.stem}[{','.join(timeline.key(head, period))}]"
            dots.append(Dot(point, f"s{colour}", f"{name}: {number(point[1])}"))
    keys = [(f"s{colour}", ",".join(head)) for colour, head in enumerate(timeline.series) if head]
    y = numeric_axis(title, [value for line in lines for _, value in line.points])
    return section(title, plot(timeline.axis(legend), y, lines, dots, keys))


def _stack(timeline: Timeline[float | None], legend: Legend) -> Element:
    """Each part keeps its colour from plot to plot. If there are too many, the smallest share the last."""
    layers = {",".join(head): [x or 0.0 for x in series] for head, series in timeline.series.items()}
    if len(layers) > SERIES_COLOURS:
        layers = {name: layer for name, layer in layers.items() if any(layer)}
    if len(layers) > SERIES_COLOURS:
        rest = [
            layers.pop(name)
            for name in sorted(layers, key=lambda name: -sum(layers[name]))[SERIES_COLOURS - 1 :]
        ]
        layers[f"{len(rest):,} others"] = list(map(sum, zip(*rest, strict=True)))
    areas, below, title = [], [0.0] * len(timeline.periods), legend.title(timeline.stem)
    for colour, layer in enumerate(layers.values()):
        above = [base + part for base, part in zip(below, layer, strict=True)]
        areas.append(Line([*_outline(above), *reversed(_outline(below))], f"s{colour}", is_filled=True))
        below = above
    keys = [(f"s{colour}", name) for colour, name in enumerate(layers)]
    return section(
        f"{title}, stacked", plot(timeline.axis(legend), numeric_axis(title, [0.0, *below]), areas, (), keys)
    )


def _outline(heights: Sequence[float]) -> list[Point]:
    """Each holds for the whole of its period."""
    return [(k + side, height) for k, height in enumerate(heights) for side in (-0.5, 0.5)]


def _strips(timeline: Timeline[str], legend: Legend) -> Element:
    words = dict.fromkeys(
        word for series in timeline.series.values() for word in series if word and not is_off(word)
    )
    colours = {word: f"s{k % SERIES_COLOURS}" for k, word in enumerate(words)}
    width, marks, title = (RIGHT - LEFT) / len(timeline.periods), [], legend.title(timeline.stem)
    for row, series in enumerate(timeline.series.values()):
        for word, group in groupby(enumerate(series), lambda pair: pair[1]):
            first, *_, last = [k for k, _ in group] * 2
            if word in colours:
                tip = tag("title", f"{word}: {timeline.periods[first]} to {timeline.periods[last]}")
                place = {"x": round(LEFT + first * width, 1), "y": TOP + row * STRIP_HEIGHT + 4}
                size = {"width": round((last + 1 - first) * width, 1), "height": STRIP_HEIGHT - 8}
                marks.append(tag("rect", tip, **place, **size, class_=f"solid {colours[word]}"))
    names = {k + 0.5: abridged(",".join(head) or timeline.stem, 30) for k, head in enumerate(timeline.series)}
    bottom = TOP + STRIP_HEIGHT * len(names)
    picture = frame(title, timeline.axis(legend), Axis("", len(names), 0, names), marks, bottom=bottom)
    return section(title, with_legend(picture, [(colour, word) for word, colour in colours.items()]))
