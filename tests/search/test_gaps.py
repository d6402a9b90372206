"""What a search that stops with an open gap says of it."""

import math
from dataclasses import replace

import pytest

import gdpcli
from gdpcli.gaps import Movement, OpenGap
from gdpcli.limits import Limits, Stop
from gdpcli.model.names import stem_of
from gdpcli.options import Options
from gdpcli.reporting.gaps import advice
from gdpcli.result import Result
from gdpcli.search.gaps.course import Course, Moment
from gdpcli.search.gaps.survey import Survey
from gdpcli.search.pipeline import search
from gdpcli.snapshot import Snapshot
from tests.command import command, folder, gdpsolve  # noqa: F401
from tests.lifting.support import POSITIVE, model_of, problem
from tests.search.support import SPREAD

TWO_PLANTS = {
    "sets": {"I": "1..5"},
    "variables": {f"{name}[i in I]": [0, 1] for name in "uvxy"} | {"minor": [0, 2], "major": [0, 2]},
    "maximize": "major + 0.05*minor",
    "constraints": {
        "near[i in I, j in I if i < j]": "(u[i] - u[j])^2 + (v[i] - v[j])^2 >= minor",
        "far[i in I, j in I if i < j]": "(x[i] - x[j])^2 + 0.1*(y[i] - y[j])^2 >= major",
    },
}
"""The same shape twice, so that only the prices tell that `far` matters, and x more than y."""


def stopped(model, nodes=5, listener=None, **options):
    return search(model, Options(node_limit=nodes, **options), Limits(), listener)


def narrowed(model, point, family):
    variables = [
        replace(each, lower=max(0, x - 0.1), upper=min(1, x + 0.1)) if stem_of(each.name) == family else each
        for each, x in zip(model.variables, point, strict=True)
    ]
    return replace(model, variables=tuple(variables))


def test_narrowing_the_named_range_helps_the_bound_most():
    outcome = stopped(model := model_of(TWO_PLANTS))
    gap = outcome.open_gap
    assert (gap.causes[0].name, gap.ranges[0].name) == ("far", "x")
    assert sum(cause.share for cause in gap.causes) == pytest.approx(1, abs=0.01)
    bounds = {family: stopped(narrowed(model, outcome.point, family), 1).bound for family in "uvxy"}
    assert min(bounds, key=bounds.get) == "x"


def test_the_survey_leaves_the_search_as_it_is(monkeypatch):
    watched = stopped(model_of(SPREAD), 60)
    monkeypatch.setattr(Survey, "look", lambda *_: None)
    monkeypatch.setattr(Survey, "count", lambda *_: None)
    blind = stopped(model_of(SPREAD), 60)
    assert (watched.bound, watched.point, watched.work) == (blind.bound, blind.point, blind.work)


def test_a_proof_has_no_causes():
    assert "gap_causes" not in gdpcli.solve(problem("x*y", x=[-1, 1], y=[-1, 1])).to_dict()


def test_a_disjunction_is_named_for_its_terms():
    terms = {"before": ["t[i] + i <= t[j]"], "after": ["t[j] + j <= t[i]"]}
    document = {
        "sets": {"I": "1..7"},
        "variables": {"t[i in I]": [0, 40]},
        "minimize": "sum((t[i] - 10)^2 for i in I)",
        "disjunctions": {"order[i in I, j in I if i < j]": {"terms": terms}},
    }
    cause = stopped(model_of(document), 1).open_gap.causes[0]
    assert (cause.name, cause.fault, stem_of(cause.variables[0])) == ("order", "terms", "t")


def test_a_missing_bound_comes_first():
    document = problem("x*y - x*z + w*w*w", "y - z >= sin(x) - 1", x=POSITIVE, y=[0, 1], z=[0, 1], w=[-1, 1])
    outcome = stopped(model := model_of(document), 1)
    assert outcome.bound is None
    text = list(advice(Result(file="", status=outcome.status), model, outcome.open_gap))
    assert text[0] == "Give the missing bounds first: x has no upper bound."
    assert text[-1].startswith("There is no finite bound")


def test_each_snapshot_after_presolve_has_causes_that_outlive_a_forced_end():
    reports, model = [], model_of(SPREAD)
    stopped(model, 1, reports.append)
    first, last = next(each for each in reports if each.stage == "heuristic"), reports[-1]
    assert (first.outcome.open_gap.is_measured, last.outcome.open_gap.is_measured) == (False, True)
    for report in (first, last):
        ended = Snapshot(0.0, report.outcome).ended_by(Stop("time_limit", ""), model, Options())
        assert ended.result(model, "", Options()).gap_causes[0]["name"] == "apart"


def test_workers_report_what_they_see(eager, midway):
    reports = midway(lambda: None)
    gap = stopped(model_of(SPREAD), 40, threads=2).open_gap
    assert (gap.is_measured, gap.causes[0].name) == (True, "apart")
    assert any(report.tally and report.tally.faults for report in reports)


def movements(objectives, bounds, work=10**7, nodes=(5, 10, 15, 20)):
    course = Course()
    *earlier, now = [
        Moment(work * k // 4, k, *ends, nodes[k - 1])
        for k, ends in enumerate(zip(objectives, bounds, strict=True), 1)
    ]
    for moment in earlier:
        course.note(moment)
    return course.movements(now, is_tree_leading=True)


def test_only_the_later_half_of_the_search_says_what_moves():
    point, bound = movements([200, 110, 110, 100], [0, 90, 90, 90])
    assert (point, bound) == (Movement("moving", 0.5, 4), Movement("still", 0, 2))
    point, bound = movements([math.inf] * 4, [0, 95, 97, 100])
    assert (point.trend, bound.trend) == ("missing", "creeping")
    assert movements([100] * 4, [90] * 4, work=10**5)[1].trend == "early"


def test_the_gains_of_the_root_do_not_count_as_a_moving_bound():
    assert movements([100] * 4, [0, 10, 90, 90], nodes=(0, 1, 2, 9))[1].trend == "early"


@pytest.mark.parametrize(
    ("point", "bound", "focus", "said", "ending"),
    [
        ("still", "still", "balanced", "more time will not help", "try --focus points."),
        ("still", "moving", "balanced", "more time should help", "Try --focus bound."),
        ("still", "moving", "bound", "more time should help", "has not improved since 0.00 s."),
        ("missing", "moving", "balanced", "No point", "give start values."),
    ],
)
def test_the_advice_follows_what_still_moves(point, bound, focus, said, ending):
    gap = OpenGap(point=Movement(point), bound=Movement(bound, 0.5), focus=focus)
    (text,) = advice(Result(file="", status="time_limit"), model_of(SPREAD), gap)
    assert said in text
    assert text.endswith(ending)


def test_the_terminal_the_page_and_the_record_say_the_same(gdpsolve, folder):  # noqa: F811
    (folder / "five.yaml").write_text((folder / "slow.yaml").read_text().replace("19", "5"))
    out = gdpsolve("five.yaml", "--node-limit", "3", "--report", "page.html").out
    (record,) = gdpsolve("five.yaml", "--node-limit", "3", "--json").records
    assert [(each["name"], each["place"], each["share"]) for each in record["gap_causes"]] == [
        ("apart", "five.yaml:8:35", 1)
    ]
    for text in (out, (folder / "page.html").read_text()):
        assert all(each in text for each in ("Why the gap is open", "five.yaml:8:35", "Narrow these ranges"))


def test_the_focus_shifts_the_work_between_the_heuristics_and_the_tree():
    work = {
        focus: stopped(model_of(SPREAD), 100, focus=focus).work for focus in ("points", "balanced", "bound")
    }
    assert work["points"] > 2 * work["balanced"]
    assert work["bound"] < work["balanced"]
