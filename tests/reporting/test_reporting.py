"""Text for terminals and logs."""

import io
import json

import pytest

from gdpcli.events import Progress
from gdpcli.reporting.families import parted
from gdpcli.reporting.progress import PlainDisplay
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import pairs


def test_names_stay_text(gdpsolve, folder):
    model = {"name": "[red]\x1b[2J\u202e", "description": "a\x9b1m\x07", "variables": {"x": [0, 1]}}
    (folder / "sly\x1b[0m.json").write_text(json.dumps(model))
    done = gdpsolve("sly\x1b[0m.json", "absent\r.yaml", "-v")
    assert r"[red]\x1b[2J\u202e" in done.err
    assert (done.out + done.err).replace("\n", "").isprintable()


def test_columns_align_with_wide_letters():
    assert list(pairs([("流量", "1"), ("x", "2")])) == ["  流量  1", "  x     2"]


def test_many_values_run_down_columns_within_the_width():
    lines = list(pairs([(f"x{k:02}", "1.25") for k in range(30)], width=30))
    assert lines[0] == "  x00  1.25    x15  1.25"
    assert len(lines) == 15


def logged(seconds, improved):
    stream = io.StringIO()
    display = PlainDisplay(Terminal(stream), abs_gap=1e-6)
    for tick in range(10 * seconds):
        display.update(Progress("spatial", tick / 10, tick, 5, 10.0, 9.0, improved(tick), ()))
    return [line.split() for line in stream.getvalue().splitlines()[2:]]


def test_a_log_gets_a_line_soon_after_a_better_point():
    assert logged(2, lambda tick: tick == 3) == [["spatial", "1.00", "s", "10", "5", "10", "9", "10%"]]


def test_a_long_run_does_not_flood_the_log():
    assert 60 <= len(logged(3600, lambda tick: False)) <= 90


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("open[north].pump[2]", ("open.pump", ("north", "2"))),
        ("open[n[1]].flow", ("open.flow", ("n[1]",))),
        ("x[a]b[c,v[1].5]", ("x", ("a]b[c", "v[1].5"))),
        ("x['a].b[,c',o'neil]", ("x", ("a].b[,c", "o'neil"))),
    ],
)
def test_a_name_is_parted_where_its_subscripts_end(name, parts):
    assert parted(name) == parts
