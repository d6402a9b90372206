"""The answer over days of hours: strips, stacks, times that run downwards, and sparse flows."""

import json

import pytest

HOURS = [f"2026-01-{12 + k // 24} {k % 24:02}:00" for k in range(20, 60)]
MODEL = {
    "sets": {"T": HOURS, "U": ["a", "b"]},
    "variables": {"p[u in U, t in T]": [0, 2], "flow[i in 1..9, j in 1..9]": "(i if j == 9 - i else 0) .. 9"},
    "expressions": {"hot[u in U, t in T]": "20 + p[u, t]"},
    "minimize": "sum(flow[i, j] for i in 1..9 for j in 1..9) + sum(p[b, t] for t in T)",
    "constraints": ["sum(p[u, t] for u in U) == (3 if ord(t, T) <= 6 else 2) for t in T"],
    "disjunctions": {"unit[u in U, t in T]": {"terms": {"on": ["p[u, t] >= 1"], "not on": ["p[u, t] == 0"]}}},
    "labels": {"p": "Power (MW)", "T": "Hour", "flow": "Flow (t)"},
}


@pytest.fixture
def done(gdpsolve, folder):
    (folder / "p.json").write_text(json.dumps(MODEL))
    return gdpsolve("p.json", "--report", "r.html")


def test_the_terminal(done):
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    first = lines.index("p: Power (MW)")
    assert lines[first + 1 : first + 4] == ["p a b", "2026-01-12 20:00 2 1", "2026-01-12 21:00 2 1"]
    assert {"2026-01-12 20:00 #### ####", f"2026-01-13 00:00 {'#' * 24} ##{'.' * 22}"} <= set(lines)
    first = lines.index("flow: Flow (t) (8 of 81 are not 0)")
    assert lines[first + 1 : first + 3] == ["1,8 1", "2,7 2"]


def test_the_page(done, folder):
    page = (folder / "r.html").read_text()
    assert (page.count("<polygon"), page.count('class="solid')) == (2 + 8, 2)
    for part in ("<h2>Power (MW), stacked</h2>", "<h2>hot</h2>", ">Hour</text>", "8 of 81 are not 0"):
        assert part in page
    assert "on: 2026-01-12 20:00 to 2026-01-13 01:00" in page


def test_a_missing_multiplier_is_explained_where_it_would_stand(gdpsolve, folder):
    model = {"variables": {"x": [0, 4], "y": [0, 1]}, "minimize": "sqrt(x) + y", "constraints": ["y <= x"]}
    (folder / "p.json").write_text(json.dumps(model))
    done = gdpsolve("p.json", "-v", "--report", "r.html")
    assert "warning:" not in done.out
    assert "There is none for 1 constraint" in done.out
    assert "There is none for 1 constraint" in (folder / "r.html").read_text()
