"""How the search went: the best objective and the bound over time, and the time by stage."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from gdpcli.events import Stage
from gdpcli.reporting.history import Sample
from gdpcli.reporting.pages.charts import Dot, Line, Point, as_steps, numeric_axis, plot
from gdpcli.reporting.pages.markup import bar, remark, section, table
from gdpcli.reporting.progress import work_of
from gdpcli.reporting.text import counted, duration, number

FARTHEST = 3.0
"""Early values further from the last than this many times its size would flatten the rest of the plot."""


def progress_section(samples: Sequence[Sample], title: str) -> Element | None:
    best = [(each.seconds, each.objective) for each in samples if each.objective is not None]
    bound = [(each.seconds, each.bound) for each in samples if each.bound is not None]
    named = (("s0", "best objective", best), ("s1", "proven bound", bound))
    series = [(colour, name, points) for colour, name, points in named if points]
    if not series or samples[-1][1:] == (None, None):
        return None
    values = [value for _, _, points in series for _, value in points]
    shown = _near(values, [points[-1] for _, _, points in series])
    chart = plot(
        numeric_axis("seconds", [0.0, samples[-1].seconds]),
        numeric_axis(title, shown),
        [Line(as_steps(points), colour) for colour, _, points in series],
        [
            Dot(points[-1], colour, f"{name}: {number(points[-1][1])}")
            for colour, name, points in series[::-1]
        ],
        [(colour, name) for colour, name, _ in series],
    )
    note = remark("Early values beyond the axis are drawn at its edge.") if len(shown) < len(values) else None
    return section("Progress", chart, note)


def _near(values: Sequence[float], ends: Sequence[Point]) -> list[float]:
    last = [value for _, value in ends]
    reach = FARTHEST * max(1.0, *map(abs, last))
    return [value for value in values if min(last) - reach <= value <= max(last) + reach]


def stages_section(stages: Sequence[Stage]) -> Element | None:
    if not stages:
        return None
    total = sum(stage.seconds for stage in stages) or 1.0
    rows = [(each.name, duration(each.seconds), bar(each.seconds / total), _effort(each)) for each in stages]
    return section("Time by stage", table(("stage", "time", "share", "work"), rows, "<><<"))


def _effort(stage: Stage) -> str:
    nodes = [counted(int(stage.counts["nodes"]), "node")] if "nodes" in stage.counts else []
    return ", ".join([*nodes, *work_of(stage)])


def contraction_section(stages: Sequence[Stage]) -> Element | None:
    reductions = [each.counts["reduction_percent"] for each in stages if "reduction_percent" in each.counts]
    if not reductions:
        return None
    left = 1 - reductions[0] / 100
    rows = [("before", "100%", bar(1.0)), ("after", f"{left:.1%}", bar(left))]
    summary = f"The ranges of the variables in nonconvex terms shrank by {reductions[0]:.1f}% on average."
    return section("Bound contraction", remark(summary), table(("", "", ""), rows, "<><"))
